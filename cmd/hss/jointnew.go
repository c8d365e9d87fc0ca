package main

import (
	"crypto"
	"crypto/ed25519"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/deal"
	"github.com/hss/hss/cmd/hss/internal/joint/jointkey"
	"github.com/hss/hss/cmd/hss/internal/joint/jointreport"
	"github.com/hss/hss/cmd/hss/internal/joint/keyfile"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/process"
	"github.com/hss/hss/cmd/hss/internal/terminal"
	"github.com/hss/hss/internal/jointfile"
)

func jointNewCommand() *cli.Command {
	flags := dealFlags("shares", append(passphraseFlags(),
		&cli.StringFlag{Name: "for", Usage: "make a key with this one `USE`: open or sign"},
		&cli.StringFlag{Name: "from", Usage: "keep the public key of the age identity or Ed25519 key in `KEYFILE`"},
		&cli.BoolFlag{Name: "no-dealer", Usage: "have the holders make the key together, in a job that is kept in DIR"},
	)...)
	return &cli.Command{
		Name:  "new",
		Usage: "make a joint key, and a share for each holder",
		Description: `Prints the public key, and writes the shares and DIR/key.public. The key is
whole in this machine's memory while it is dealt.

Examples:
  hss joint new --for open -p policy.yaml -o shares > recipient.txt
  hss joint new --for sign -t 2 --holders ann,bo,cy --from ca_key -o shares`,
		Flags:  slices.DeleteFunc(flags, func(f cli.Flag) bool { return f.Names()[0] == "record" }),
		Action: runJointNew,
	}
}

func runJointNew(c *cli.Context) error {
	use := jointkey.Use(c.String("for"))
	switch {
	case ruleIsCut(c):
		return errRuleCut
	case c.Args().Present():
		return problem.Usagef("joint new takes no file\nTo import a key that you have, give it with --from.")
	case use != jointkey.Open && use != jointkey.Sign:
		return problem.Usagef("a joint key has one use\nGive --for open to open age files, or --for sign to sign.")
	}
	if err := agekeys.Available(); err != nil {
		return fmt.Errorf("a joint key cannot be made: %w", err)
	}
	if c.Bool("no-dealer") {
		return askForNewKey(c, use)
	}
	return dealJointKey(c, jointkey.About{Use: use, Label: c.String("label"), Created: time.Now()})
}

func dealJointKey(c *cli.Context, about jointkey.About) error {
	in := newInputs()
	defer in.close()
	d, roster, err := planJointDeal(c, in)
	if err != nil {
		return err
	}
	defer d.Abort()
	key, err := keyToDeal(c, in, about.Use)
	if err != nil {
		return err
	}
	if seed, ok := key.(ed25519.PrivateKey); ok { // Go gives no way to wipe an X25519 key
		defer clear(seed)
	}
	public, shares, err := jointkey.Deal(about, roster, key)
	if errors.Is(err, jointkey.ErrMalformed) {
		return &problem.Usage{Err: err}
	}
	if err != nil {
		return err
	}
	defer jointkey.WipeAll(shares)
	if err := beginDeal(d); err != nil {
		return err
	}
	var files []*jointfile.Share
	for _, s := range shares {
		files = append(files, s.File())
	}
	if err := d.Joint(public.Text(), files); err != nil {
		return err
	}
	return finishJointDeal(c, in, d, public)
}

// planJointDeal checks the flags. It reads no key and writes no file.
func planJointDeal(c *cli.Context, in *inputs) (*deal.Deal, *jointkey.Roster, error) {
	request, err := dealRequest(c, in, splitFolder(c))
	if err != nil {
		return nil, nil, err
	}
	request.Policy, err = loadPolicy(c)
	if err != nil {
		return nil, nil, err
	}
	roster, err := jointkey.NewRoster(request.Policy)
	if err != nil {
		return nil, nil, err
	}
	if err := in.readPassphrases(c); err != nil {
		return nil, nil, err
	}
	if in.answers != nil && !c.IsSet("from") { // they can only be new ones
		request.Passphrases = in.answers.Exactly
	}
	d, err := deal.Plan(request)
	if err != nil {
		return nil, nil, err
	}
	d.PlanJoint()
	return d, roster, nil
}

// keyToDeal returns the key that is given with --from, or else a new one.
func keyToDeal(c *cli.Context, in *inputs, use jointkey.Use) (crypto.PrivateKey, error) {
	if !c.IsSet("from") {
		return jointkey.Generate(use)
	}
	f, err := in.files.Open(c.String("from"))
	if err != nil {
		return nil, fmt.Errorf("cannot read the key: %w", err)
	}
	defer f.Close()
	key, err := keyfile.Read(c.String("from"), f, use, in.Ring)
	if err != nil {
		return nil, err
	}
	in.Encrypted = key.Encrypted
	return key.Private, in.refuseIdlePassphrases(c)
}

// finishJointDeal is finishDeal for a joint key.
func finishJointDeal(c *cli.Context, in *inputs, d *deal.Deal, public *jointkey.Public) error {
	process.YieldToSignals()
	dealt, err := d.Commit()
	if err != nil {
		return err
	}
	made := jointreport.Made{Key: public, Dealt: dealt, From: c.String("from"), FromEncrypted: in.Encrypted}
	if err := printReport(c, made.JSON(), public.PublicKey); err != nil {
		d.Undo()
		return problem.WithHint(err, "The shares were removed again.")
	}
	terminal.Notef("%s", made)
	return nil
}
