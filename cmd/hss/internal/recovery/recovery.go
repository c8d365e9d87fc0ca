package recovery

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/share"
)

// ErrNoShares means that nothing among the inputs even claims to be a share.
var ErrNoShares = errors.New("no share was given")

// A Failure is a recovery that failed, with what was there at the time.
type Failure struct {
	Faults []error  // of single shares
	Err    error    // what stopped the recovery
	Splits []*Split // those that the recovery could have been of
	Passed []gather.Note

	Warnings []gather.Note // as in [gather.Inputs]

	// Hidden means that the only input starts with a long share, so that any
	// others in it have not been read.
	Hidden bool
}

func (f *Failure) Error() string   { return f.Err.Error() }
func (f *Failure) Unwrap() []error { return append(slices.Clone(f.Faults), f.Err) }

// A Recovery is a quorum of one split among the inputs.
type Recovery struct {
	*share.Combiner
	inputs *gather.Inputs
	want   *share.Fingerprint
}

// Start checks that the shares are a quorum of one split, which must be the
// one that is wanted unless that is nil. Its error is a [*Failure].
func Start(in *gather.Inputs, want *share.Fingerprint) (*Recovery, error) {
	r := &Recovery{inputs: in, want: want}
	var err error
	r.Combiner, err = share.NewCombiner(in.Shares, want)
	if err != nil {
		return nil, r.Explain(err)
	}
	return r, nil
}

// Inputs returns what the recovery is from.
func (r *Recovery) Inputs() *gather.Inputs { return r.inputs }

// Others returns the splits that are passed over, since another is wanted.
func (r *Recovery) Others() []*Split { return slices.DeleteFunc(BySplit(r.inputs.Shares), r.wants) }

func (r *Recovery) wants(s *Split) bool { return r.want == nil || *r.want == s.Fingerprint }

// Explain makes a [*Failure] of an error of the Combiner. It keeps nil.
func (r *Recovery) Explain(err error) error {
	if err == nil {
		return nil
	}
	in := r.inputs
	unwanted := func(s *Split) bool { return !r.wants(s) }
	causes := []error{err}
	if joined, ok := err.(interface{ Unwrap() []error }); ok && errors.As(err, new(*share.Error)) {
		causes = joined.Unwrap()
	}
	return &Failure{
		Faults:   slices.Clip(causes[:len(causes)-1]),
		Err:      causes[len(causes)-1],
		Splits:   slices.DeleteFunc(BySplit(in.Shares), unwanted),
		Passed:   in.Passed,
		Warnings: in.Warnings,
		Hidden:   in.HidesShares(),
	}
}

// WriteSecret writes the secret to w. Its error is a [*Failure].
func (r *Recovery) WriteSecret(w io.Writer) error {
	_, err := r.WriteTo(w)
	return r.Explain(err)
}

// One returns the one share that the inputs hold, perhaps in several copies, and
// what else in them could not be read.
func One(in *gather.Inputs) (one *share.Reader, leftOut []error, err error) {
	for _, r := range in.Shares {
		h := r.Header()
		switch {
		case h == nil:
			leftOut = append(leftOut, r.Err())
		case one == nil:
			one = r
		case h.Fingerprint != one.Header().Fingerprint || h.Seat != one.Header().Seat:
			return nil, nil, problem.Usagef("%s is a second share\nGive one share at a time.", r.Name())
		}
	}
	if one == nil {
		if leftOut == nil {
			return nil, nil, ErrNoShares
		}
		return nil, nil, &Failure{Faults: leftOut, Err: errors.New("there is no sound share")}
	}
	return one, leftOut, nil
}

// Key recovers the secret into memory, as the key of an age file. The caller wipes it.
func (r *Recovery) Key() ([]byte, error) {
	key := &wiping.Buffer{Limit: agekeys.MaxIdentityFile, Full: gather.ErrNoKey}
	if _, err := r.WriteTo(key); err != nil {
		key.Wipe()
		return nil, r.Explain(err)
	}
	return key.Data, nil
}

// OpenRecord opens the split's record, which the caller wipes. That spends the
// recovery: see [Recovery.Again].
func (r *Recovery) OpenRecord(sealed *gather.SealedRecord) (*share.Record, error) {
	record, err := r.Combiner.OpenRecord(sealed.Data)
	_, ofShares := errors.AsType[*share.Error](err)
	switch {
	case ofShares || errors.Is(err, share.ErrInconsistent):
		return nil, r.Explain(err)
	case errors.Is(err, share.ErrOtherSplit):
		return nil, problem.Distrustf("%s: %w\nThese shares are of the split %v. Give its record, or that split's shares.",
			sealed.Name, err, r.Report().Fingerprint)
	case err != nil:
		return nil, fmt.Errorf("%s: %w", sealed.Name, err)
	}
	return record, nil
}

// Again returns a fresh recovery from the same shares, of a secret of one chunk.
func (r *Recovery) Again() (*Recovery, error) { return Start(r.inputs, &r.Report().Fingerprint) }
