package main

import (
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/cmd/hss/internal/output"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/recovery"
	"github.com/hss/hss/cmd/hss/internal/report"
	"github.com/hss/hss/cmd/hss/internal/terminal"
	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/share"
)

func combineCommand() *cli.Command {
	return &cli.Command{
		Name:      "combine",
		Usage:     "get the secret back from a quorum of shares",
		ArgsUsage: "[SHARE | DIR | -]...",
		Description: `With no arguments on a terminal, it asks for the shares one at a time.

Examples:
  hss combine -o root.key shares/ann.hss shares/cy.hss shares/ed.hss
  hss combine -i ann.key --unseal shares/backup.tar.age -o backup.tar shares
  hss combine -o root.key`,
		Flags: slices.Concat([]cli.Flag{
			&cli.StringFlag{
				Name: "output", Aliases: []string{"o"},
				Usage: "write the secret to `FILE`, not to standard output",
			},
			&cli.BoolFlag{Name: "force", Usage: "replace that file if it exists"},
			fingerprintFlag(),
			&cli.StringFlag{Name: "unseal", Usage: "decrypt the age `FILE` with the secret, and output that instead"},
		}, unlockFlags()),
		Action: runCombine,
	}
}

func runCombine(c *cli.Context) error {
	want, err := wantedFingerprint(c)
	if err != nil {
		return err
	}
	in := newInputs()
	defer in.close()
	if err := in.addSharesOrGuide(c); err != nil {
		return err
	}
	sealed, err := sealedFile(c, in)
	if err != nil {
		return err
	}
	out, err := secretOutput(c, in) // before anyone types a share, in case it cannot be opened
	if err != nil {
		return err
	}
	defer out.Abort()
	quorum, err := in.quorum(want)
	if err != nil {
		return err
	}
	opened, err := deliver(in, quorum, sealed, out)
	if err != nil && out.Partial() {
		return problem.WithHint(err, "What went to "+out.Name+" is incomplete. Do not use it.")
	}
	if err != nil {
		return err
	}
	terminal.Notef("%s", report.Combined{Recovery: quorum, Opened: opened, File: out.File(), Again: sourceArgs(c)})
	return nil
}

// sourceArgs returns the arguments that would find the same shares again.
func sourceArgs(c *cli.Context) (args []string) {
	for _, path := range c.StringSlice("identity") {
		args = append(args, "-i", path)
	}
	for _, flag := range []string{"fingerprint", "passphrase-file"} {
		if c.IsSet(flag) {
			args = append(args, "--"+flag, c.String(flag))
		}
	}
	return append(args, c.Args().Slice()...)
}

// sealedFile returns the file given with --unseal, or nil.
func sealedFile(c *cli.Context, in *inputs) (*gather.Sealed, error) {
	if !c.IsSet("unseal") {
		return nil, nil
	}
	return in.OpenSealed(c.String("unseal"))
}

func secretOutput(c *cli.Context, in *inputs) (*output.Output, error) {
	out, err := in.openOutput(output.Request{
		Path:    c.String("output"),
		Replace: c.Bool("force"),
		Hint:    "Choose another name, or replace it with --force.",
	})
	if err != nil {
		return nil, err
	}
	out.IsSecret = true
	if in.guide == nil {
		return out, nil
	}
	out.Instead = func() (file *output.Output, err error) {
		err = in.guide.AskOutput(func(path string) (err error) {
			file, err = in.openOutput(output.Request{Path: path})
			return err
		})
		return file, err
	}
	return out, nil
}

// deliver writes the secret, or else the sealed file that it opens, whose name it returns.
func deliver(in *inputs, quorum *recovery.Recovery, sealed *gather.Sealed, out *output.Output) (string, error) {
	mayAskForFile := in.guide != nil && quorum.Report().Kind != share.PlainBytes
	if sealed == nil && !mayAskForFile {
		return "", in.write(out, "combining", quorum.WriteSecret)
	}
	key, err := quorum.Key()
	if err != nil {
		return "", err
	}
	defer clear(key)
	open := quorum.Open
	if in.guide != nil {
		open = func(given *gather.Sealed, key []byte) (io.Reader, string, error) {
			return in.guide.Unseal(given, quorum, key)
		}
	}
	plain, opened, err := open(sealed, key)
	if err != nil {
		return "", err
	}
	return opened, in.write(out, "combining", func(w io.Writer) error {
		_, err := wiping.Copy(w, plain)
		return err
	})
}
