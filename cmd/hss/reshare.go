package main

import (
	"github.com/urfave/cli/v2"

	"github.com/hss/hss/cmd/hss/internal/deal"
	"github.com/hss/hss/cmd/hss/internal/recovery"
	"github.com/hss/hss/cmd/hss/internal/report"
	"github.com/hss/hss/cmd/hss/internal/terminal"
)

func reshareCommand() *cli.Command {
	return &cli.Command{
		Name:      "reshare",
		Usage:     "make a new split from a quorum of an old one",
		ArgsUsage: "[SHARE | DIR | -]...",
		Description: `The secret reaches neither a disk nor the screen. The old shares are left
alone, and still work until they are destroyed. The label is kept unless
--label gives another. With no arguments on a terminal, it asks for the shares.
With -p and the old split's record, the holders and their keys stay as they were.

Examples:
  hss reshare -p split.record --record next.record -o next shares
  hss reshare -p new-policy.yaml -o new-shares shares/ann.hss shares/cy.hss shares/di.hss`,
		Flags:  dealFlags("", append(unlockFlags(), fingerprintFlag())...),
		Action: runReshare,
	}
}

func runReshare(c *cli.Context) error {
	in := newInputs()
	defer in.close()
	request, err := dealRequest(c, in, splitFolder(c))
	if err != nil {
		return err
	}
	begin := beginWithPolicy
	fromRecord := len(policyWays(c)) == 1 && in.IsRecord(c.String("policy"))
	if fromRecord {
		begin = beginWithRecord
	}
	d, old, err := begin(c, in, request)
	if d != nil {
		defer d.Abort()
	}
	if err != nil {
		return err
	}
	in.progress.Start("resharing")
	if err := d.Reshare(old); err != nil {
		return err
	}
	in.progress.Stop()
	terminal.Notef("%s", report.Recovered("Read the old split", old))
	if err := finishDeal(c, in, d, (*report.Dealt).Summary); err != nil {
		return err
	}
	terminal.Notef("The old shares still work until they are destroyed.")
	if fromRecord {
		terminal.Notef("%s", report.AsRecorded)
	}
	return nil
}

// beginWithPolicy begins a new split under the policy that the flags give.
func beginWithPolicy(c *cli.Context, in *inputs, request deal.Request) (d *deal.Deal, old *recovery.Recovery, err error) {
	request.Policy, err = loadPolicy(c)
	if err != nil {
		return nil, nil, err
	}
	d, err = deal.Plan(request)
	if err != nil {
		return nil, nil, err
	}
	old, err = oldQuorum(c, in, func() error { return beginDeal(d) })
	return d, old, err
}

// beginWithRecord begins a new split under the policy in the old one's record.
func beginWithRecord(c *cli.Context, in *inputs, request deal.Request) (d *deal.Deal, old *recovery.Recovery, err error) {
	old, record, err := openRecord(c, in, c.String("policy"), splitFolder(c), &request)
	if err != nil {
		return nil, nil, err
	}
	record.Wipe()
	old, err = old.Again()
	if err != nil {
		return nil, nil, err
	}
	d, err = deal.Plan(request)
	if err != nil {
		return nil, nil, err
	}
	return d, old, beginDeal(d)
}

// oldQuorum gathers a quorum, and calls prepare: before shares are typed, so that
// a bad destination wastes no typing, or else after the files are read.
func oldQuorum(c *cli.Context, in *inputs, prepare func() error) (*recovery.Recovery, error) {
	want, err := wantedFingerprint(c)
	if err != nil {
		return nil, err
	}
	if err := in.addSharesOrGuide(c); err != nil {
		return nil, err
	}
	if in.guide != nil {
		if err := prepare(); err != nil {
			return nil, err
		}
		return in.quorum(want)
	}
	if err := in.refuseIdlePassphrases(c); err != nil {
		return nil, err
	}
	old, err := in.quorum(want)
	if err != nil {
		return nil, err
	}
	return old, prepare()
}
