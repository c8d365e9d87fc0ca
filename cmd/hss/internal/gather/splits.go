package gather

import (
	"errors"
	"io"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/share"
)

// ErrNoShares means that nothing among the inputs even claims to be a share.
var ErrNoShares = errors.New("no share was given")

// A Split is the shares that have one fingerprint.
type Split struct {
	*share.Info
	Shares []*share.Reader
}

// BySplit sorts the shares that have a sound start by their fingerprints.
func BySplit(shares []*share.Reader) (splits []*Split) {
	for _, r := range shares {
		h := r.Header()
		if h == nil {
			continue
		}
		i := slices.IndexFunc(splits, func(s *Split) bool { return s.Fingerprint == h.Fingerprint })
		if i < 0 {
			i = len(splits)
			splits = append(splits, &Split{Info: &h.Info})
		}
		splits[i].Shares = append(splits[i].Shares, r)
	}
	return splits
}

// Present returns the headers of the sound shares, one for each seat.
func (s *Split) Present() (present []*share.Header) {
	for _, r := range s.Shares {
		h := r.Header()
		sameSeat := func(other *share.Header) bool { return other.Seat == h.Seat }
		if r.Err() == nil && !slices.ContainsFunc(present, sameSeat) {
			present = append(present, h)
		}
	}
	return present
}

// Missing returns nil if the sound shares are a quorum, and else what they lack.
func (s *Split) Missing() *scheme.QuorumError {
	var seats []int
	for _, h := range s.Present() {
		seats = append(seats, h.Seat)
	}
	return s.Scheme.Missing(seats)
}

// A Failure is a recovery that failed, with what was there at the time.
type Failure struct {
	Faults []error  // of single shares
	Err    error    // what stopped the recovery
	Splits []*Split // those that the recovery could have been of
	Passed []error

	Warnings []string // as in [Inputs]

	// Hidden means that the only input starts with a long share, so that any
	// others in it have not been read.
	Hidden bool
}

func (f *Failure) Error() string   { return f.Err.Error() }
func (f *Failure) Unwrap() []error { return append(slices.Clone(f.Faults), f.Err) }

// A Recovery is a quorum of one split among the inputs.
type Recovery struct {
	*share.Combiner
	inputs *Inputs
	want   *share.Fingerprint
}

// Recover checks that the shares are a quorum of one split, which must be the
// one that is wanted unless that is nil. Its error is a [*Failure].
func (in *Inputs) Recover(want *share.Fingerprint) (*Recovery, error) {
	r := &Recovery{inputs: in, want: want}
	var err error
	r.Combiner, err = share.NewCombiner(in.Shares, want)
	if err != nil {
		return nil, r.Explain(err)
	}
	return r, nil
}

// Inputs returns what the recovery is from.
func (r *Recovery) Inputs() *Inputs { return r.inputs }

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
		Hidden:   len(in.items) == 1 && in.items[0].unread,
	}
}

// WriteSecret writes the secret to w. Its error is a [*Failure].
func (r *Recovery) WriteSecret(w io.Writer) error {
	_, err := r.WriteTo(w)
	return r.Explain(err)
}

// One returns the one share that the inputs hold, perhaps in several copies, and
// what else in them could not be read.
func (in *Inputs) One() (one *share.Reader, leftOut []error, err error) {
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
