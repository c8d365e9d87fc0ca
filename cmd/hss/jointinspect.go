package main

import (
	"cmp"

	"github.com/urfave/cli/v2"

	"github.com/hss/hss/cmd/hss/internal/envelope"
	"github.com/hss/hss/cmd/hss/internal/joint/jobreport"
	"github.com/hss/hss/cmd/hss/internal/joint/jointcheck"
	"github.com/hss/hss/cmd/hss/internal/problem"
)

// inspectedJobs is what "hss inspect" says of the messages of jobs.
type inspectedJobs struct {
	entries    []any
	paragraphs []string
	fault      error // the first
}

func inspectJobs(c *cli.Context, found *jointcheck.Found) (all inspectedJobs, err error) {
	fingerprint, err := wantedJointFingerprint(c)
	if err != nil {
		return all, err
	}
	hasReceipt := false
	for _, e := range found.Inputs.Envelopes {
		one := jobreport.Inspect(e, found, fingerprint)
		all.entries = append(all.entries, one)
		all.paragraphs = append(all.paragraphs, one.String())
		all.fault = cmp.Or(all.fault, one.Err)
		hasReceipt = hasReceipt || e.Kind == envelope.Receipt
	}
	if fingerprint != nil && !hasReceipt {
		return all, problem.Usagef("--fingerprint is for a receipt, and none is given\n" + `To check shares against it, use "hss verify".`)
	}
	return all, nil
}
