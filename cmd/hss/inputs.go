package main

import (
	"errors"
	"io"
	"os"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/hss/hss/cmd/hss/internal/disk"
	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/cmd/hss/internal/guide"
	"github.com/hss/hss/cmd/hss/internal/keyprompt"
	"github.com/hss/hss/cmd/hss/internal/output"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/recovery"
	"github.com/hss/hss/cmd/hss/internal/report"
	"github.com/hss/hss/cmd/hss/internal/terminal"
	"github.com/hss/hss/share"
)

// inputs joins package gather to this machine's files and terminal.
type inputs struct {
	*gather.Inputs
	files    *disk.Files
	progress *terminal.Progress
	answers  *keyprompt.File // nil unless passphrases are given in a file
	guide    *guide.Guide    // nil unless the shares are to be entered one at a time
}

func newInputs() *inputs {
	in := &inputs{files: new(disk.Files), progress: new(terminal.Progress)}
	in.Inputs = &gather.Inputs{FS: in.files, Ring: newRing(), Watch: in.progress.Watch, Reading: in.progress.Reading}
	return in
}

func (in *inputs) close() {
	in.progress.Stop()
	in.Close()
	if in.answers != nil {
		in.answers.Wipe()
	}
}

// addShares reads the identities given with -i, and then the shares in files,
// folders and "-". No path at all means standard input.
func (in *inputs) addShares(c *cli.Context, paths []string) error {
	typed := terminal.Is(os.Stdin)
	switch {
	case typed && len(paths) == 0:
		return problem.Usagef("no shares are given\nName their files, or their folder.")
	case typed && slices.Contains(paths, disk.Stdin):
		return problem.Usagef("shares typed here would stay on the screen\n" +
			`Run "hss combine" with no arguments to enter them.`)
	case len(paths) == 0:
		paths = []string{disk.Stdin}
	}
	if err := in.addIdentities(c); err != nil {
		return err
	}
	in.progress.StartClock("reading")
	defer in.progress.Stop()
	paths = disk.Expand(paths)
	for _, path := range paths {
		isSealed := path == c.String("unseal") && len(paths) > 1 // as in "combine dir/* --unseal dir/x.age"
		if isSealed {
			continue
		}
		if err := in.AddPath(path); err != nil {
			return err
		}
	}
	recovery.Settle(in.Inputs)
	describesOthers := c.Command.Name == "inspect" && (in.Others != nil || in.Envelopes != nil)
	checksPublic := (c.Command.Name == "inspect" || c.Command.Name == "verify") && in.PublicFiles != nil
	if len(in.Shares) == 0 && !describesOthers && !checksPublic {
		return errors.New(report.NoShares(paths, in.Passed))
	}
	return nil
}

// addSharesOrGuide is addShares, but for no arguments on a terminal it leaves
// the shares to be entered in a guided recovery.
func (in *inputs) addSharesOrGuide(c *cli.Context) error {
	if c.Args().Present() || !terminal.Is(os.Stdin) {
		return in.addShares(c, c.Args().Slice())
	}
	in.guide = &guide.Guide{Console: console{}}
	return in.addIdentities(c)
}

// quorum returns a quorum of the wanted split, asking for it if the recovery is guided.
func (in *inputs) quorum(want *share.Fingerprint) (*recovery.Recovery, error) {
	if in.guide == nil {
		return recovery.Start(in.Inputs, want)
	}
	restore, err := terminal.Raw()
	if err != nil {
		return nil, err
	}
	defer restore()
	in.guide.Session = recovery.NewSession(in.Inputs, want)
	return in.guide.Collect()
}

// openOutput starts an output that never replaces one of the inputs.
func (in *inputs) openOutput(request output.Request) (*output.Output, error) {
	request.Inputs = in.files.Inputs()
	out, err := output.Open(request)
	if err != nil {
		return nil, err
	}
	terminal.Warn(out.Warnings()...)
	return out, nil
}

// write has fill write the whole output, and shows progress.
func (in *inputs) write(out *output.Output, what string, fill func(io.Writer) error) error {
	if err := out.Spare(in.files.Inputs()); err != nil { // a guided recovery adds some
		return err
	}
	out.BeforeScreen = in.progress.Stop
	in.progress.Start(what)
	err := fill(out)
	in.progress.Stop()
	if err != nil {
		return err
	}
	return out.Commit()
}
