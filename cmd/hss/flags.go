package main

import (
	"fmt"
	"os"
	"slices"

	"filippo.io/age"
	"github.com/urfave/cli/v2"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/deal"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/staging"
	"github.com/hss/hss/share"
)

// This file has the flags that several commands take, and reads them.

func jsonFlag() cli.Flag {
	return &cli.BoolFlag{Name: "json", Usage: "write the report to standard output as JSON"}
}

// unlockFlags open encrypted shares.
func unlockFlags() []cli.Flag {
	return append([]cli.Flag{&cli.StringSliceFlag{
		Name: "identity", Aliases: []string{"i"}, KeepSpace: true,
		Usage: "open encrypted shares with the age identity or SSH private key in `FILE`",
	}}, passphraseFlags()...)
}

func passphraseFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "passphrase-file", Usage: "take passphrases from `FILE`, one on each line, and do not ask"},
		&cli.StringFlag{Name: "passphrase-fd", Usage: "take them from the open file descriptor `N`"},
	}
}

// encryptFlags say to whom one share is encrypted.
func encryptFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "to", Usage: "encrypt the share to the age `RECIPIENT` or SSH public key"},
		&cli.BoolFlag{Name: "passphrase", Usage: "encrypt the share under a new passphrase"},
		&cli.BoolFlag{Name: "decrypt", Usage: "allow an encrypted share to be written in the clear"},
	}
}

// recipientOf returns the key given with --to, or nil, and its canonical spelling.
func recipientOf(c *cli.Context) (age.Recipient, string, error) {
	switch {
	case !c.IsSet("to"):
		return nil, "", nil
	case c.Bool("passphrase"):
		return nil, "", problem.Usagef("--to and --passphrase are given together\nUse only one of them.")
	case agekeys.Available() != nil:
		return nil, "", fmt.Errorf("--to: %w", agekeys.Available())
	}
	recipient, spelling, err := agekeys.ParseRecipient(c.String("to"), newRing().UI)
	if err != nil {
		return nil, "", problem.Usagef("--to: %w", err)
	}
	return recipient, spelling, nil
}

func noteFlag() cli.Flag {
	return &cli.StringFlag{
		Name:  "note",
		Usage: "print the words in `FILE` on each sheet or text share; they are not signed",
	}
}

// noteOf returns what is given with --note, if anything.
func noteOf(c *cli.Context, in *inputs, format deal.Format) (deal.Note, error) {
	path := c.String("note")
	if path == "" {
		return deal.Note{}, nil
	}
	if format == deal.CBOR {
		return deal.Note{}, problem.Usagef("a binary share has no place for a note\nAdd --format text or --format pdf.")
	}
	f, err := in.files.OpenFile(path)
	if err != nil {
		return deal.Note{}, fmt.Errorf("cannot read the note: %w", err)
	}
	passphrases := c.String("passphrase-file")
	info, _ := os.Stat(passphrases) // nil if there is none
	if staging.IsInput(passphrases, info, []staging.Input{f}) {
		return deal.Note{}, problem.Usagef("%s has the passphrases, and is also given as the note\nGive each a file of its own.", path)
	}
	return deal.ReadNote(path, f)
}

func fingerprintFlag() cli.Flag {
	return &cli.StringFlag{Name: "fingerprint", Usage: "accept only the split with the fingerprint `FP`"}
}

func wantedFingerprint(c *cli.Context) (*share.Fingerprint, error) {
	if !c.IsSet("fingerprint") {
		return nil, nil
	}
	want, err := share.ParseFingerprint(c.String("fingerprint"))
	if err != nil {
		return nil, problem.Usagef("--fingerprint: %w", err)
	}
	return &want, nil
}

func shareFormat(c *cli.Context) (deal.Format, error) {
	format := deal.Format(c.String("format"))
	if !slices.Contains(deal.Formats, format) {
		return "", problem.Usagef("--format must be cbor, text or pdf")
	}
	return format, nil
}
