package main

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/cmd/hss/internal/joint/jointcheck"
	"github.com/hss/hss/cmd/hss/internal/joint/jointkey"
	"github.com/hss/hss/cmd/hss/internal/joint/jointreport"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/report"
	"github.com/hss/hss/cmd/hss/internal/terminal"
	"github.com/hss/hss/share"
)

// This file reads a joint key's files, for "hss joint" and for the commands that take any share.

// jointPublic reads a joint key's public file.
func (in *inputs) jointPublic(path string) (*jointkey.Public, error) {
	f, err := in.files.Open(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the key's public file: %w", err)
	}
	defer f.Close()
	return jointkey.ReadPublic(path, f)
}

// oneJointShare reads the identities given with -i, and then the one share of a
// joint key that the paths hold, in any form. No path at all means standard
// input. The caller wipes the share.
func (in *inputs) oneJointShare(c *cli.Context, paths []string) (*jointkey.Share, error) {
	if err := in.addShares(c, paths); err != nil {
		return nil, err
	}
	return in.takeJointShare()
}

// takeJointShare is oneJointShare for inputs that have been read.
func (in *inputs) takeJointShare() (*jointkey.Share, error) {
	found := jointcheck.Read(in.Inputs)
	defer found.Wipe()
	one, leftOut, err := found.One()
	if err != nil {
		return nil, err
	}
	for _, fault := range leftOut {
		terminal.Warn("left out " + report.Fault(fault))
	}
	if mended := jointreport.Mended(found, one); mended != "" {
		terminal.Notef("%s", mended)
	}
	return found.Keep(one), nil
}

// areJoint reports whether the inputs are about a joint key, and about no split.
func (in *inputs) areJoint() bool {
	isJoint := func(r *share.Reader) bool { return gather.JointOf(r) != nil }
	ofSplit := func(r *share.Reader) bool { return r.Header() != nil }
	return (in.PublicFiles != nil || slices.ContainsFunc(in.Shares, isJoint)) && !slices.ContainsFunc(in.Shares, ofSplit)
}

func wantedJointFingerprint(c *cli.Context) (*jointkey.Fingerprint, error) {
	if !c.IsSet("fingerprint") {
		return nil, nil
	}
	want, err := jointkey.ParseFingerprint(c.String("fingerprint"))
	if err != nil {
		return nil, problem.Usagef("--fingerprint: %w", err)
	}
	return &want, nil
}

// verifyJoint is "hss verify" for the files of a joint key.
func verifyJoint(c *cli.Context, in *inputs) error {
	if c.IsSet("unseal") {
		return problem.Usagef("these are the files of a joint key, which verify does not put together\n" +
			`Leave out --unseal. "hss joint open" opens a file.`)
	}
	want, err := wantedJointFingerprint(c)
	if err != nil {
		return problem.Distrustf("these are the files of a joint key, and --fingerprint is a split's")
	}
	found := jointcheck.Read(in.Inputs)
	defer found.Wipe()
	result := jointreport.Verified{Found: found, OnRecord: want != nil, Err: found.Verify(want)}
	return cmp.Or(printReport(c, result.JSON(), result.String()), result.Err)
}
