package main

import (
	"errors"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/hss/hss/cmd/hss/internal/deal"
	"github.com/hss/hss/cmd/hss/internal/invitation"
	"github.com/hss/hss/cmd/hss/internal/joint/jointkey"
	"github.com/hss/hss/cmd/hss/internal/joint/jointreport"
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
			&cli.BoolFlag{Name: "for-export", Usage: "send the share of a joint key, which is to be put together for good"},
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
	if err := in.addShares(c, c.Args().Slice()); err != nil {
		return err
	}
	own, err := oneHolding(c, in)
	if err != nil {
		return err
	}
	defer own.joint.Wipe()
	warning, err := sendingWarning(own, c.Bool("for-export"))
	if err != nil {
		return err
	}
	form := deal.Form{Format: deal.CBOR, Recipient: recipient, Armored: true}
	out, err := shareOutput(c, in, own.holder(), form)
	if err != nil {
		return err
	}
	defer out.Abort()
	terminal.Notef("%s", warning)
	if err := confirmCode(c, spelling); err != nil {
		return err
	}
	return writeShare(in, own, form, out)
}

// sendingWarning says what is about to be handed over, unless it should not be.
func sendingWarning(own holding, forExport bool) (string, error) {
	const refusal = "this is the share of a joint key, which is used without anyone handing over a share\n" +
		`Nothing was written. Ask for a request, and answer it with "hss joint answer".`
	switch {
	case own.joint == nil && forExport:
		return "", problem.Usagef("this is the share of a split, and not of a joint key\nLeave out --for-export.")
	case own.joint == nil:
		return report.Sending(own.split.Headers), nil
	case own.joint.Use != jointkey.Open:
		return "", problem.Usagef(refusal)
	case !forExport:
		return "", problem.Usagef(refusal + " If the holders have agreed to give up the key itself, add --for-export.")
	}
	return jointreport.Sending(own.joint), nil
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
