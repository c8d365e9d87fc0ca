package main

import (
	"errors"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/hss/hss/cmd/hss/internal/deal"
	"github.com/hss/hss/cmd/hss/internal/invitation"
	"github.com/hss/hss/cmd/hss/internal/keyprompt"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/report"
	"github.com/hss/hss/cmd/hss/internal/terminal"
)

func sendCommand() *cli.Command {
	return &cli.Command{
		Name:      "send",
		Usage:     "encrypt your share to a coordinator's invitation, to mail it back",
		ArgsUsage: "SHARE...",
		Description: `It asks for the invitation's code. Get that from the coordinator by another
route than the invitation came. The share may be in any form, or in several parts.

Example:
  hss send --to age1... -i ann.key ann.hss.age`,
		Flags: slices.Concat([]cli.Flag{
			&cli.StringFlag{Name: "to", Usage: "encrypt to the invitation's `RECIPIENT`"},
			&cli.StringFlag{Name: "code", Usage: "take the invitation's `CODE` from here, and do not ask"},
			&cli.StringFlag{Name: "output", Aliases: []string{"o"}, Usage: "write to `PATH`, not to standard output"},
			partialFlag(),
		}, unlockFlags()),
		Action: runSend,
	}
}

func runSend(c *cli.Context) error {
	if !c.IsSet("to") {
		return problem.Usagef("a recipient is needed\nGive the one in the coordinator's invitation, with --to.")
	}
	recipient, spelling, err := recipientOf(c)
	if err != nil {
		return err
	}
	in := newInputs()
	defer in.close()
	own, err := oneHolding(c, in)
	if err != nil {
		return err
	}
	form := deal.Form{Format: deal.CBOR, Recipient: recipient, Armored: true}
	out, err := shareOutput(c, in, own.Headers[0].Holder, form)
	if err != nil {
		return err
	}
	defer out.Abort()
	terminal.Notef("%s", report.Sending(own.Headers))
	if err := confirmCode(c, spelling); err != nil {
		return err
	}
	return writeShare(in, own, form, out)
}

func confirmCode(c *cli.Context, recipient string) (err error) {
	if c.IsSet("code") {
		err = invitation.Check(c.String("code"), recipient)
	} else {
		err = keyprompt.Code(recipient)
	}
	switch {
	case errors.Is(err, terminal.ErrAbsent):
		return problem.Usagef("the invitation's code is needed, and %w\nGive it with --code.", err)
	case errors.Is(err, invitation.ErrNotCode):
		return problem.Usagef("%w\nNothing was written.", err)
	case errors.Is(err, invitation.ErrWrongCode):
		return problem.Distrustf("%w\nNothing was written. If you heard it right, the invitation may be forged: "+
			"tell the coordinator.", err)
	}
	return err
}
