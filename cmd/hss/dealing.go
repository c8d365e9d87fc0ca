package main

import (
	"errors"
	"path/filepath"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/hss/hss/cmd/hss/internal/deal"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/process"
	"github.com/hss/hss/cmd/hss/internal/report"
	"github.com/hss/hss/cmd/hss/internal/sharedir"
	"github.com/hss/hss/cmd/hss/internal/staging"
	"github.com/hss/hss/cmd/hss/internal/terminal"
)

// This file has the flags and steps of every command that makes a split.

func dealFlags(dir string, more ...cli.Flag) []cli.Flag {
	return slices.Concat(policyFlags(), []cli.Flag{
		&cli.StringFlag{Name: "output", Aliases: []string{"o"}, Value: dir, Usage: "write the shares in the folder `DIR`"},
		&cli.StringFlag{Name: "format", Value: "cbor", Usage: "write shares in this `FORM`: cbor, text or pdf"},
		&cli.StringFlag{Name: "label", Usage: "put this `TEXT` in every share, where anyone can read it"},
		&cli.BoolFlag{Name: "passphrase", Usage: "encrypt the share of each holder who has no key under a passphrase"},
		noteFlag(),
		nameHoldersFlag(),
		&cli.StringFlag{Name: "record", Usage: "also write the record `FILE`, from which a quorum can reissue a share; " +
			"for a secret of up to 512 KiB, and 256 MiB of shares in all"},
	}, more, []cli.Flag{jsonFlag()})
}

func nameHoldersFlag() cli.Flag {
	return &cli.BoolFlag{Name: "name-holders", Usage: "print the rule, with everyone's name, on text shares and sheets"}
}

// splitFolder returns where a new split goes.
func splitFolder(c *cli.Context) *sharedir.Folder {
	return &sharedir.Folder{Dir: c.String("output"), Record: c.String("record")}
}

// dealRequest reads the flags that say how shares are written.
func dealRequest(c *cli.Context, in *inputs, folder *sharedir.Folder) (request deal.Request, err error) {
	request = deal.Request{To: folder, Record: folder.Record != "", Label: c.String("label"), UI: in.Ring.UI}
	switch folder.Dir {
	case "":
		return request, problem.Usagef("the new shares need a folder of their own\nName it with -o DIR.")
	case "-":
		return request, problem.Usagef("shares go to files, one for each holder\nName their folder with -o DIR.")
	}
	dirs := []string{folder.Dir}
	if c.IsSet("record") {
		dirs = append(dirs, filepath.Dir(c.String("record")))
	}
	terminal.Warn(staging.Leftovers(dirs...)...)
	if c.Bool("passphrase") {
		request.Passphrases = in.newPassphrases
	}
	request.Format, err = shareFormat(c)
	if err != nil {
		return request, err
	}
	request.NameHolders = c.Bool("name-holders")
	if request.NameHolders && request.Format == deal.CBOR {
		return request, problem.Usagef("a binary share has no place for the holders' names\nAdd --format text or --format pdf.")
	}
	request.Note, err = noteOf(c, in, request.Format)
	return request, err
}

// planDeal checks the flags of a first split. It reads no secret and writes no file.
func planDeal(c *cli.Context, in *inputs) (*deal.Deal, error) {
	request, err := dealRequest(c, in, splitFolder(c))
	if err != nil {
		return nil, err
	}
	request.Policy, err = loadPolicy(c)
	if err != nil {
		return nil, err
	}
	if err := in.readPassphrases(c); err != nil {
		return nil, err
	}
	if in.answers != nil { // here they can only be new ones
		request.Passphrases = in.answers.Exactly
	}
	return deal.Plan(request)
}

// beginDeal shows the policy, and then begins the files.
func beginDeal(d *deal.Deal) error {
	terminal.Notef("%s", d.Policy())
	if d.HidesNames() {
		terminal.Notef("Each share names only its own holder. With --name-holders, it would also say who the others are.")
	}
	return beginFiles(d)
}

// beginFiles checks that the files can be written, and asks for any passphrases.
func beginFiles(d *deal.Deal) error {
	warnings, err := d.Begin()
	if errors.As(err, new(*staging.ExistsError)) {
		return problem.WithHint(err, "Nothing is overwritten. "+
			"Choose another folder with -o or, if you are sure that no one needs them, remove those files.")
	}
	if err != nil {
		return err
	}
	terminal.Warn(warnings...)
	return d.AskPassphrases()
}

// finishDeal gives the files their names and reports. If the data on standard
// output cannot be delivered, the split is taken back.
func finishDeal(c *cli.Context, in *inputs, d *deal.Deal, summary func(*report.Dealt) string) error {
	process.YieldToSignals()
	dealt, err := d.Commit()
	if err != nil {
		return err
	}
	if in.Encrypted && !c.Bool("decrypt") {
		dealt.FromEncrypted()
	}
	if c.Bool("json") || dealt.Recipient != "" {
		err = printReport(c, dealt.JSON(), dealt.Recipient)
	}
	if err != nil {
		d.Undo()
		return problem.WithHint(err, "The shares were removed again.")
	}
	terminal.Notef("%s", summary(dealt))
	return nil
}
