package main

import (
	"cmp"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/hss/hss/cmd/hss/internal/recovery"
	"github.com/hss/hss/cmd/hss/internal/report"
)

func verifyCommand() *cli.Command {
	return &cli.Command{
		Name:      "verify",
		Usage:     "check shares, and try them if they make a quorum",
		ArgsUsage: "SHARE|DIR...",
		Description: `Nothing of the secret is shown. The exit status is 0 when every share is
sound and of one split, quorum or not, and every quorum among them gives one
secret. A quorum also checks a sealed file that is among what is given.
The shares of a joint key are each checked against its commitment.

Examples:
  hss verify shares
  hss verify --fingerprint 3f2a-91c0-77be-04d1-aa10-5c3e-9b72-e08f ann.hss`,
		Flags: slices.Concat(unlockFlags(), []cli.Flag{
			fingerprintFlag(),
			&cli.StringFlag{Name: "unseal", Usage: "check that the secret opens the age `FILE`, to its end"},
			jsonFlag(),
		}),
		Action: runVerify,
	}
}

func runVerify(c *cli.Context) error {
	want, err := wantedFingerprint(c)
	_, notJoint := wantedJointFingerprint(c)
	if err != nil && notJoint != nil {
		return err
	}
	isJoints := err != nil // the fingerprint is a joint key's
	in := newInputs()
	defer in.close()
	if err := in.addShares(c, c.Args().Slice()); err != nil {
		return err
	}
	if in.areJoint() || isJoints {
		return verifyJoint(c, in)
	}
	sealed, err := sealedFile(c, in)
	if err != nil {
		return err
	}
	in.progress.Start("verifying")
	result := recovery.Verify(in.Inputs, want, sealed)
	in.progress.Stop()
	err = printReport(c, report.VerifiedJSON(result), report.Verified(result))
	return cmp.Or(err, result.Err)
}
