package main

import (
	"errors"
	"fmt"
	"os"

	"filippo.io/age"
	"github.com/urfave/cli/v2"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/disk"
	"github.com/hss/hss/cmd/hss/internal/keyprompt"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/process"
	"github.com/hss/hss/cmd/hss/internal/terminal"
)

// This file joins the flags for keys and passphrases to the ring.

// readPassphrases reads the file or descriptor that is given, once.
func (in *inputs) readPassphrases(c *cli.Context) (err error) {
	var f *os.File
	switch {
	case in.answers != nil:
		return nil
	case c.IsSet("passphrase-file") && c.IsSet("passphrase-fd"):
		return problem.Usagef("--passphrase-file and --passphrase-fd are given together\nUse only one of them.")
	case c.IsSet("passphrase-file"):
		f, err = in.files.OpenFile(c.String("passphrase-file"))
	case c.IsSet("passphrase-fd"):
		f, err = in.files.OpenDescriptor(c.String("passphrase-fd"))
	default:
		return nil
	}
	if err != nil {
		return fmt.Errorf("cannot read the passphrases: %w", err)
	}
	in.answers, err = keyprompt.ReadFile(f.Name(), f)
	if err != nil {
		return err
	}
	keptBack := 0
	if c.Bool("passphrase") {
		keptBack = 1 // the last line is a new one, and must not be taken for the old
	}
	in.answers.Answer(in.Ring, keptBack)
	return nil
}

// refuseIdlePassphrases refuses passphrases that opened nothing. They were
// probably meant for the output, which would be in the clear without --passphrase.
func (in *inputs) refuseIdlePassphrases(c *cli.Context) error {
	hasUse := in.Encrypted || c.Bool("passphrase")
	if in.answers == nil || hasUse {
		return nil
	}
	return problem.Usagef("passphrases are given, but no share needs one to be opened\n" +
		"To encrypt what is written under them, add --passphrase. Otherwise leave them out.")
}

// newPassphrases answers --passphrase.
func (in *inputs) newPassphrases(holders []string) ([]age.Recipient, error) {
	if in.answers != nil {
		return in.answers.NewPassphrases(holders)
	}
	recipients, err := keyprompt.NewPassphrases(holders)
	if errors.Is(err, terminal.ErrAbsent) {
		return nil, problem.Usagef("--passphrase: %w\n"+
			"Run it on a terminal, give --passphrase-file FILE, or encrypt to a key instead.", terminal.ErrAbsent)
	}
	return recipients, err
}

func (in *inputs) addIdentities(c *cli.Context) error {
	if err := in.readPassphrases(c); err != nil {
		return err
	}
	for _, path := range disk.Expand(c.StringSlice("identity")) {
		if err := in.AddIdentity(path); err != nil {
			return err
		}
	}
	return nil
}

func newRing() *agekeys.Ring {
	ring := keyprompt.NewRing(func() { process.Die(os.Interrupt) })
	ring.PublicKey = func(name string) []byte {
		text, _ := os.ReadFile(name + ".pub") // the key can do without it
		return text
	}
	return ring
}
