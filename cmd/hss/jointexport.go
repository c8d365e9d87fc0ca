package main

import (
	"fmt"
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/joint/jointcheck"
	"github.com/hss/hss/cmd/hss/internal/joint/jointreport"
	"github.com/hss/hss/cmd/hss/internal/terminal"
	"github.com/hss/hss/internal/wiping"
)

func jointExportCommand() *cli.Command {
	return &cli.Command{
		Name:      "export",
		Usage:     "put a key that opens together, as an ordinary age identity",
		ArgsUsage: "SHARE|DIR...",
		Description: `This is the way out: whoever gets the identity needs no quorum ever again.
A key that signs has no such form.

Example:
  hss joint export -o identity.txt ann.hss bo.hss`,
		Flags: slices.Concat([]cli.Flag{
			&cli.StringFlag{
				Name: "output", Aliases: []string{"o"},
				Usage: "write the identity to `FILE`, not to standard output",
			},
			&cli.BoolFlag{Name: "force", Usage: "replace that file if it exists"},
			&cli.StringFlag{Name: "fingerprint", Usage: "accept only the key with the fingerprint `FP`"},
		}, unlockFlags()),
		Action: runJointExport,
	}
}

func runJointExport(c *cli.Context) error {
	want, err := wantedJointFingerprint(c)
	if err != nil {
		return err
	}
	if err := agekeys.Available(); err != nil {
		return fmt.Errorf("a joint key cannot be exported: %w", err)
	}
	in := newInputs()
	defer in.close()
	if err := in.addShares(c, c.Args().Slice()); err != nil {
		return err
	}
	found := jointcheck.Read(in.Inputs)
	defer found.Wipe()
	out, err := secretOutput(c, in)
	if err != nil {
		return err
	}
	defer out.Abort()
	quorum, err := found.Quorum(want)
	if err != nil {
		return err
	}
	identity, err := quorum.Identity()
	if err != nil {
		return err
	}
	defer clear(identity)
	if err := in.write(out, "exporting", func(w io.Writer) error { return wiping.WriteAll(w, identity) }); err != nil {
		return err
	}
	terminal.Notef("%s", jointreport.Exported(found, quorum, out.File()))
	return nil
}
