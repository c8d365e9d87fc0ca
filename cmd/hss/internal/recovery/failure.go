package recovery

import (
	"errors"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/share"
)

// ErrNoShares means that nothing among the inputs even claims to be a share.
var ErrNoShares = errors.New("no share was given")

// A Failure is a recovery that failed, with what was there at the time. Its
// message is that of Err alone.
type Failure struct {
	Err    error   // what stopped the recovery
	Faults []error // of single shares

	Splits   []*Split // those that the recovery could have been of
	Passed   []gather.Note
	Warnings []gather.Note

	// Hidden means that the only input starts with a long share, so that any
	// others in it have not been read.
	Hidden bool
}

func (f *Failure) Error() string   { return f.Err.Error() }
func (f *Failure) Unwrap() []error { return append(slices.Clone(f.Faults), f.Err) }

// Explain makes a [*Failure] of an error of the Combiner. It keeps nil.
func (r *Recovery) Explain(err error) error {
	if err == nil {
		return nil
	}
	unwanted := func(s *Split) bool { return !r.wants(s) }
	failure := &Failure{
		Err:      err,
		Splits:   slices.DeleteFunc(SplitsOf(r.Inputs, r.shares), unwanted),
		Passed:   r.Inputs.Passed,
		Warnings: r.Inputs.Warnings,
		Hidden:   r.Inputs.HidesShares(),
	}
	// The Combiner joins the faults of single shares, and then the cause.
	joined, isJoined := err.(interface{ Unwrap() []error })
	if isJoined && errors.As(err, new(*share.Error)) {
		parts := joined.Unwrap()
		failure.Faults, failure.Err = parts[:len(parts)-1], parts[len(parts)-1]
	}
	return failure
}
