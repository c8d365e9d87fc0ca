package main

import (
	"bytes"
	"fmt"
	"io"

	"github.com/urfave/cli/v2"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/joint/jobreport"
	"github.com/hss/hss/cmd/hss/internal/joint/keyfile"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/internal/wiping"
)

func jointCodeCommand() *cli.Command {
	return &cli.Command{
		Name:      "code",
		Usage:     "show the code of your own key, to read to those who redeal to it",
		ArgsUsage: "KEYFILE",
		Description: `KEYFILE is your age identity or SSH key, or your own copy of its public key: never
a file that you were sent. A key's code comes from this command and nowhere else.

Example:
  hss joint code flo.key`,
		Flags:  append(passphraseFlags(), jsonFlag()),
		Action: runJointCode,
	}
}

func runJointCode(c *cli.Context) error {
	if c.NArg() != 1 {
		return problem.Usagef("one key is needed\nName the file of your own key, and nothing else.")
	}
	path := c.Args().First()
	in := newInputs()
	defer in.close()
	if err := in.readPassphrases(c); err != nil {
		return err
	}
	var file wiping.Buffer
	defer file.Wipe()
	if err := in.readOwnKey(path, &file); err != nil {
		return fmt.Errorf("cannot read the key %s: %w", path, err)
	}
	key, err := keyfile.PublicKey(file.Data)
	if err != nil {
		return problem.Usagef("%s: %w\nGive a file with just your public key, which you have made yourself.", path, err)
	}
	code := jobreport.NewKeyCode(key)
	return printReport(c, code, code.String())
}

// readOwnKey reads a file, and opens it if it is under a passphrase.
func (in *inputs) readOwnKey(path string, into *wiping.Buffer) error {
	if err := agekeys.Available(); err != nil {
		return err
	}
	f, err := in.files.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	_, err = wiping.Copy(into, io.LimitReader(f, agekeys.MaxIdentityFile))
	if err != nil || !agekeys.IsEncrypted(into.Data) {
		return err
	}
	plain, err := in.Ring.DecryptNamed(path, bytes.NewReader(bytes.Clone(into.Data)))
	if err != nil {
		return err
	}
	into.Data = into.Data[:0]
	_, err = wiping.Copy(into, plain)
	return err
}
