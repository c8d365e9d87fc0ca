package main

import (
	"cmp"

	"github.com/urfave/cli/v2"

	"github.com/hss/hss/cmd/hss/internal/joint/jointcheck"
	"github.com/hss/hss/cmd/hss/internal/joint/jointreport"
	"github.com/hss/hss/cmd/hss/internal/recovery"
	"github.com/hss/hss/cmd/hss/internal/report"
)

func inspectCommand() *cli.Command {
	return &cli.Command{
		Name:      "inspect",
		Usage:     "say whose a share is, what it is for, and how to recover",
		ArgsUsage: "SHARE|DIR...",
		Description: `Example:
  hss inspect shares/ann.hss`,
		Flags: append(unlockFlags(), jsonFlag(),
			&cli.StringFlag{Name: "fingerprint", Usage: "accept only a receipt of the joint key with the fingerprint `FP`"}),
		Action: runInspect,
	}
}

func runInspect(c *cli.Context) error {
	in := newInputs()
	defer in.close()
	if err := in.addShares(c, c.Args().Slice()); err != nil {
		return err
	}
	in.progress.Start("checking")
	joint := jointcheck.Read(in.Inputs)
	defer joint.Wipe()
	faults := cmp.Or(recovery.Alone(in.Inputs), joint.Faults())
	in.progress.Stop()
	jobs, err := inspectJobs(c, joint)
	if err != nil {
		return err
	}
	err = printReport(c,
		report.InspectedJSON(in.Inputs, append(jointreport.FilesJSON(joint), jobs.entries...)...),
		report.Inspected(in.Inputs, append(jointreport.Inspected(joint), jobs.paragraphs...)...))
	return cmp.Or(err, faults, jobs.fault)
}
