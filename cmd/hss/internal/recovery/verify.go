package recovery

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/share"
)

// A Result is the outcome of checking shares together.
type Result struct {
	Inputs   *gather.Inputs // each share has its own fault
	OnRecord bool           // a fingerprint was given
	Trials   []Trial        // one for each split

	// Err is nil only if every share is sound, all are of the one split that is
	// wanted, and every quorum among them gives the same secret.
	Err error
}

// A Trial is the outcome of trying the shares of one split together.
type Trial struct {
	*Split
	Lacking *scheme.QuorumError // nil if the sound shares are a quorum
	Tried   []string            // the holders whose shares gave the secret
	Err     error               // why they do not fit together, unless that is put down to single shares
	Sealed  []Sealed            // the files that the secret was tried on
}

// Sealed is the outcome of opening a sealed file to its end.
type Sealed struct {
	Name string
	Err  error
}

// Verify checks the shares. If want is not nil, any other split is a failure. With
// a quorum it also checks the sealed file: that one if it is not nil, or else
// any copies among the inputs.
func Verify(in *gather.Inputs, want *share.Fingerprint, sealed *gather.Sealed) *Result {
	if len(in.Shares) == 0 {
		return &Result{Inputs: in, Err: ErrNoShares}
	}
	result := &Result{Inputs: in, OnRecord: want != nil}
	for _, split := range SplitsOf(in, in.Shares) {
		result.Trials = append(result.Trials, try(split))
	}
	result.Err = checkTrials(result.Trials, want)
	if result.Err == nil && result.Trials != nil {
		result.Err = result.Trials[0].checkSealed(in, sealed)
	}
	if faults := summarize(in); faults != nil && !errors.As(result.Err, new(*problem.Distrust)) {
		result.Err = faults
	}
	return result
}

// Alone checks each share by itself, and returns an error if any is faulty.
func Alone(in *gather.Inputs) error {
	readToEnd(in.Shares)
	return summarize(in)
}

func readToEnd(shares []*share.Reader) {
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, r := range shares {
		group.Go(r.Check)
	}
	_ = group.Wait() // each share keeps its own error
}

func (t *Trial) checkSealed(in *gather.Inputs, named *gather.Sealed) error {
	if t.Lacking != nil && named != nil {
		return fmt.Errorf("%s was not checked: %w", named.Name, t.Lacking)
	}
	if t.Lacking != nil {
		return nil
	}
	files := []*gather.Sealed{named}
	if named == nil {
		files = in.FindSealed(t.Info)
	}
	if files == nil {
		return nil
	}
	key, err := recoverKey(in, t.Fingerprint)
	if err != nil {
		return err
	}
	defer clear(key)
	for _, file := range files {
		fault := discard(file.Open(key))
		t.Sealed = append(t.Sealed, Sealed{Name: file.Name, Err: fault})
		if errors.Is(fault, gather.ErrSealedDamaged) || errors.Is(fault, gather.ErrOtherKey) {
			fault = problem.Distrustf("the sealed file %s failed the check", file.Name)
		}
		err = cmp.Or(err, fault)
	}
	return err
}

func recoverKey(in *gather.Inputs, split share.Fingerprint) ([]byte, error) {
	quorum, err := Start(in, &split)
	if err != nil {
		return nil, gather.ErrNoKey // only the shares of a long secret cannot be read twice
	}
	return quorum.Key()
}

func try(split *Split) Trial {
	trial := Trial{Split: split}
	report, err := share.Verify(split.Shares)
	readToEnd(split.Shares) // a failure may have stopped them short
	trial.Lacking = split.Missing()
	if report == nil {
		trial.Err = err
		return trial
	}
	trial.Tried = report.Used
	isMisfit := func(e *share.Error) bool { return errors.Is(e, share.ErrInconsistent) }
	finished := len(report.Used) > 0 || trial.Lacking != nil
	switch {
	case report.Doubt != nil:
		trial.Err = report.Doubt
	case !finished || !slices.ContainsFunc(report.SetAside, isMisfit):
		trial.Err = err
	}
	return trial
}

func checkTrials(trials []Trial, want *share.Fingerprint) error {
	if len(trials) > 1 {
		return problem.Distrustf("the shares belong to %d different splits", len(trials))
	}
	for _, trial := range trials {
		switch {
		case want != nil && *want != trial.Fingerprint:
			return problem.Distrustf("the split %v is not the one on record", trial.Fingerprint)
		case trial.Err != nil && trial.Lacking != nil:
			return problem.Distrustf("the shares do not fit together")
		case trial.Err != nil:
			return problem.Distrustf("a trial recovery failed")
		}
	}
	return nil
}

// summarize returns an error that counts the faulty shares, and matches their own.
func summarize(in *gather.Inputs) error {
	shares := in.Shares
	var faults []error
	for _, r := range shares {
		if err := in.Fault(r); err != nil {
			faults = append(faults, err)
		}
	}
	if faults == nil {
		return nil
	}
	noun := "shares"
	if len(shares) == 1 {
		noun = "share"
	}
	return problem.Summarize(fmt.Sprintf("%d of %d %s failed the check", len(faults), len(shares), noun), faults...)
}
