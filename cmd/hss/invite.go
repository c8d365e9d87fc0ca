package main

import (
	"github.com/urfave/cli/v2"

	"github.com/hss/hss/cmd/hss/internal/invitation"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/report"
	"github.com/hss/hss/cmd/hss/internal/terminal"
)

func inviteCommand() *cli.Command {
	return &cli.Command{
		Name:  "invite",
		Usage: "make a one-time key, to which distant holders send their shares",
		Description: `Prints the key's recipient and a short code. Send holders the recipient, and
give them the code by another route, such as a call. Anyone can write a reply,
so use replies only with the fingerprint that was recorded at the split.

Example:
  hss invite -o invite.key
  hss combine --fingerprint FP -i invite.key replies/`,
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "output", Aliases: []string{"o"}, Usage: "write the key to the new `FILE`"},
			jsonFlag(),
		},
		Action: runInvite,
	}
}

func runInvite(c *cli.Context) error {
	path := c.String("output")
	if path == "" || path == "-" || c.Args().Present() {
		return problem.Usagef("an invitation is a private key, and goes to a file\nName it with -o FILE, and nothing else.")
	}
	key, recipient, err := invitation.New()
	if err != nil {
		return err
	}
	defer clear(key)
	if err := writeNewFile(path, key); err != nil {
		return err
	}
	invited := report.Invitation{Recipient: recipient, Code: invitation.Code(recipient), File: path}
	if err := printReport(c, invited, invited.String()); err != nil {
		return err
	}
	terminal.Notef("%s", invited.Advice())
	return nil
}
