package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/hss/hss/cmd/hss/internal/disk"
	"github.com/hss/hss/cmd/hss/internal/joint/job"
	"github.com/hss/hss/cmd/hss/internal/joint/jobreport"
	"github.com/hss/hss/cmd/hss/internal/joint/jointkey"
	"github.com/hss/hss/cmd/hss/internal/joint/shown"
	"github.com/hss/hss/cmd/hss/internal/joint/signable"
	"github.com/hss/hss/cmd/hss/internal/policy"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/staging"
	"github.com/hss/hss/cmd/hss/internal/terminal"
)

// This file has the commands that start a job. Each only fills in a plan.

func askFlags(more ...cli.Flag) []cli.Flag {
	return slices.Concat([]cli.Flag{
		&cli.StringFlag{Name: "key", Aliases: []string{"k"}, Usage: "use the joint key with the public file `PUBLIC`"},
		&cli.StringFlag{Name: "purpose", Usage: "tell the holders why, in one line of `TEXT`"},
		&cli.StringFlag{Name: "output", Aliases: []string{"o"}, Usage: "keep the job in the new folder `JOB`"},
	}, more, []cli.Flag{jsonFlag()})
}

func jointOpenCommand() *cli.Command {
	return &cli.Command{
		Name:      "open",
		Usage:     "ask a quorum to open files that age encrypted to the key",
		ArgsUsage: "FILE.age...",
		Description: `Holders grant as many files of your choice as the files have age1... recipients,
and not the key. The files stay where they are until the job is finished.

Example:
  hss joint open -k key.public --purpose "Restore March" -o job backup.age`,
		Flags:  askFlags(),
		Action: ask(job.Open, planOpen),
	}
}

func jointSignCommand() *cli.Command {
	return &cli.Command{
		Name:      "sign",
		Usage:     `ask a quorum to sign a file, for "ssh-keygen -Y verify"`,
		ArgsUsage: "FILE",
		Description: `Example:
  hss joint sign -k key.public --purpose "Release 2.0" -o job release.tar`,
		Flags:  askFlags(&cli.StringFlag{Name: "namespace", Value: "file", Usage: "sign in the SSH namespace `N`"}),
		Action: ask(job.Sign, planSign),
	}
}

func jointCertifyCommand() *cli.Command {
	return &cli.Command{
		Name:      "certify",
		Usage:     "ask a quorum to issue an SSH or X.509 certificate, or a revocation list",
		ArgsUsage: "DRAFT",
		Description: `Make the draft with ssh-keygen or openssl, under any throwaway key. hss puts in
the issuer. Without --issuer, an X.509 draft becomes the joint key's own root.
A draft for SSH is made by: ssh-keygen -s throwaway -I ann -n ann -V +8h ann.pub

Example:
  hss joint certify -k key.public --purpose "On call" -o job ann-cert.pub`,
		Flags:  askFlags(&cli.StringFlag{Name: "issuer", Usage: "issue it under the joint key's X.509 certificate `CERT`"}),
		Action: ask(job.Certify, planCertify),
	}
}

func jointCheckCommand() *cli.Command {
	return &cli.Command{
		Name:  "check",
		Usage: "ask each holder to show that they still have their share",
		Description: `Nothing is opened or signed.

Example:
  hss joint check -k key.public -o job`,
		Flags:  askFlags(),
		Action: ask(job.Check, func(c *cli.Context, _ *inputs, _ *job.Plan) error { return noArguments(c) }),
	}
}

func jointRedealCommand() *cli.Command {
	return &cli.Command{
		Name:  "redeal",
		Usage: "ask a quorum to deal the same key afresh, to the same people or to others",
		Description: `The policy must give every holder a key of their own. The public key stays.

Example:
  hss joint redeal -k key.public --purpose "Flo joins" -o job -p policy.yaml --with ann,cy,di`,
		Flags: askFlags(
			&cli.StringFlag{Name: "policy", Aliases: []string{"p"}, Usage: "read the new policy from `FILE`"},
			&cli.StringFlag{Name: "with", Usage: "have a quorum among the present holders `NAMES` deal, such as ann,cy,di"},
		),
		Action: ask(job.Redeal, planRedeal),
	}
}

func noArguments(c *cli.Context) error {
	if c.Args().Present() {
		return problem.Usagef("%q is not expected\nThis command takes only flags.", c.Args().First())
	}
	return nil
}

// ask returns the action of a command that uses a key.
func ask(kind job.Kind, fill func(*cli.Context, *inputs, *job.Plan) error) cli.ActionFunc {
	return func(c *cli.Context) (err error) {
		plan := job.Plan{Kind: kind, Purpose: c.String("purpose")}
		switch {
		case c.String("key") == "":
			return problem.Usagef("the joint key is needed\nGive its file %s with -k.", jointkey.PublicName)
		case plan.Purpose == "" && kind != job.Check:
			return problem.Usagef("a purpose is needed\nTell the holders why you ask, with --purpose.")
		}
		in := newInputs()
		defer in.close()
		plan.Key, err = in.jointPublic(c.String("key"))
		if err != nil {
			return err
		}
		if err := fill(c, in, &plan); err != nil {
			return err
		}
		return startJob(c, plan)
	}
}

var errNoFolder = problem.Usagef("a job is kept in a folder\nName a new one with -o JOB.")

func startJob(c *cli.Context, plan job.Plan) error {
	folder := job.Folder(c.String("output"))
	if folder == "" || folder == "-" {
		return errNoFolder
	}
	plan.Now, plan.Ring = time.Now(), newRing()
	j, err := job.Start(plan)
	if err != nil {
		return err
	}
	if err := refuseHidden(j.Describe()); err != nil {
		return err
	}
	if err := folder.Create(j); err != nil {
		return err
	}
	started := jobreport.NewStarted(j, folder)
	if err := printReport(c, started, started.String()); err != nil {
		return err
	}
	terminal.Notef("%s", started.Advice())
	return nil
}

// refuseHidden refuses a request of which the terminal would leave some out. It looks at
// the values whole, and as they are broken into lines.
func refuseHidden(fields shown.Fields) error {
	if text := fmt.Sprint([]shown.Field(fields), fields); terminal.Printable(text) != text {
		return problem.Distrustf("the request holds what looks like a private key, so it cannot be shown whole")
	}
	return nil
}

func planOpen(c *cli.Context, in *inputs, plan *job.Plan) error {
	if err := plan.Key.Require(jointkey.Open); err != nil {
		return err
	}
	if !c.Args().Present() {
		return problem.Usagef("no file is given\nName the files to open.")
	}
	names := map[string]bool{}
	for _, path := range disk.Expand(c.Args().Slice()) {
		if names[openedName(path)] {
			return problem.Usagef("two files would be opened as %s\nGive each a name of its own.", openedName(path))
		}
		names[openedName(path)] = true
		err := in.readAgeFile(path, func(file io.Reader) error {
			points, err := job.Points(plan.Key, file)
			plan.Points = append(plan.Points, points...)
			return err
		})
		if errors.Is(err, job.ErrNoStanza) {
			return problem.Usagef("%s: %w\nGive a file that was encrypted to %s.", path, err, plan.Key.PublicKey)
		}
		if err == nil {
			path, err = staging.Resolve(path)
		}
		if err == nil {
			path, err = filepath.Abs(path)
		}
		if err != nil {
			return err
		}
		plan.Files = append(plan.Files, path)
	}
	return nil
}

// readAgeFile has read take an age file, in binary.
func (in *inputs) readAgeFile(path string, read func(io.Reader) error) error {
	info, err := os.Stat(path)
	if path == disk.Stdin || err == nil && !info.Mode().IsRegular() {
		return problem.Usagef("%s is not a file, and is to be read more than once\nSave it as a file.", path)
	}
	f, err := in.files.OpenFile(path)
	if err != nil {
		return fmt.Errorf("cannot read the file to open: %w", err)
	}
	defer f.Close()
	sealed, err := in.Sealed(path, in.progress.Watch(f, info))
	if err != nil {
		return err
	}
	return read(sealed.Binary())
}

func planSign(c *cli.Context, in *inputs, plan *job.Plan) error {
	if err := plan.Key.Require(jointkey.Sign); err != nil {
		return err
	}
	if c.NArg() != 1 {
		return problem.Usagef("one file is signed at a time\nName it, and nothing else.")
	}
	f, err := in.files.Open(c.Args().First())
	if err == nil {
		defer f.Close()
		plan.Message, err = signable.ForFile(c.String("namespace"), f)
	}
	if err != nil {
		return fmt.Errorf("cannot read the file to sign: %w", err)
	}
	return nil
}

func planCertify(c *cli.Context, in *inputs, plan *job.Plan) error {
	key, err := job.SigningKey(plan.Key)
	if err != nil {
		return err
	}
	if c.NArg() != 1 {
		return problem.Usagef("one draft is certified at a time\nName it, and nothing else.")
	}
	var issuer []byte
	draft, err := in.readDraft(c.Args().First())
	if err == nil && c.IsSet("issuer") {
		issuer, err = in.readDraft(c.String("issuer"))
	}
	if err != nil {
		return fmt.Errorf("cannot read the certificate: %w", err)
	}
	plan.Message, err = signable.ForDraft(draft, issuer, key)
	fix := "Make the draft with ssh-keygen or openssl, under any throwaway key."
	switch {
	case err == nil:
		return nil
	case errors.Is(err, signable.ErrTooMuch):
		fix = "Make a draft with fewer or shorter names and fields."
	case errors.Is(err, signable.ErrIssuerIdle):
		fix = "Leave out --issuer."
	case errors.Is(err, signable.ErrIssuerNeeded), errors.Is(err, signable.ErrIssuerWrong):
		fix = "Give the joint key's own certificate with --issuer."
	}
	return problem.Usagef("%s: %w\n%s", c.Args().First(), err, fix)
}

func (in *inputs) readDraft(path string) ([]byte, error) {
	f, err := in.files.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return io.ReadAll(io.LimitReader(f, signable.MaxSize+1))
}

func planRedeal(c *cli.Context, _ *inputs, plan *job.Plan) error {
	if !c.IsSet("policy") || !c.IsSet("with") {
		return problem.Usagef("a redeal needs a new policy, and a quorum to deal\nGive -p FILE and --with NAMES.")
	}
	if err := noArguments(c); err != nil {
		return err
	}
	p, err := loadPolicyFile(c.String("policy"))
	if err != nil {
		return err
	}
	plan.With = policy.List(c.String("with"))
	plan.Roster, err = jointkey.NewRoster(p)
	return err
}

// askForNewKey is "hss joint new --no-dealer".
func askForNewKey(c *cli.Context, use jointkey.Use) error {
	for _, flag := range []string{"from", "format", "note", "passphrase", "passphrase-file", "passphrase-fd"} {
		if c.IsSet(flag) {
			return problem.Usagef("--%s is for a dealer, and --no-dealer is given\nLeave out one of them.", flag)
		}
	}
	if !c.IsSet("output") {
		return errNoFolder
	}
	p, err := loadPolicy(c)
	if err != nil {
		return err
	}
	roster, err := jointkey.NewRoster(p)
	if err != nil {
		return err
	}
	return startJob(c, job.Plan{Kind: job.New, Use: use, Label: c.String("label"), Roster: roster})
}
