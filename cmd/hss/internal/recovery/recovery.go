package recovery

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/share"
)

// A Confirmation is what shows that a split is the real one, and not a planted one.
type Confirmation int

// The confirmations, from the weakest.
const (
	Unconfirmed Confirmation = iota // nothing does
	ByEye                           // a person says that its fingerprint is the one on record
	ByRecord                        // it has the fingerprint that was given, or opens the record that was
)

// A Recovery is a quorum of one split that has passed the guard against planted shares.
type Recovery struct {
	*share.Combiner
	Inputs       *gather.Inputs
	Confirmation Confirmation

	shares   []*share.Reader
	recorded *share.Fingerprint
	opened   []string // the names of the files that have turned out to be for the secret to open
}

// Start is [Session.Start] for inputs that came all at once, with no one to ask.
func Start(in *gather.Inputs, recorded *share.Fingerprint) (*Recovery, error) {
	return NewSession(in, recorded).Start(false)
}

// Start checks that the shares are a quorum of one split. If a fingerprint is on
// record it must be that split's, and otherwise there must be no doubt, whether or
// not a person has compared the fingerprint by eye. Its error is a [*Failure].
func (s *Session) Start(compared bool) (*Recovery, error) {
	if s.stale {
		s.refresh()
	}
	s.stale = s.Rereads // a recovery spends the long shares
	r := &Recovery{Inputs: s.Inputs, shares: s.candidates(s.Inputs), recorded: s.recorded}
	switch {
	case s.recorded != nil:
		r.Confirmation = ByRecord
	case compared:
		r.Confirmation = ByEye
	}
	var err error
	if len(s.leftOut) > 0 { // otherwise the Combiner sees all that the guard would
		err = s.guard()
	}
	if err == nil {
		r.Combiner, err = share.NewCombiner(r.shares, s.recorded)
	}
	if err != nil {
		return nil, r.Explain(err)
	}
	return r, nil
}

// Again returns a fresh recovery from the same shares, of a secret of one chunk.
func (r *Recovery) Again() (*Recovery, error) {
	again := *r
	var err error
	again.Combiner, err = share.NewCombiner(r.shares, &r.Report().Fingerprint)
	return &again, r.Explain(err)
}

// Others returns the splits that are passed over, since another is on record.
func (r *Recovery) Others() []*Split { return slices.DeleteFunc(BySplit(r.shares), r.wants) }

func (r *Recovery) wants(s *Split) bool { return r.recorded == nil || *r.recorded == s.Fingerprint }

// SetAside returns the faults of what was given as shares of this split.
func (r *Recovery) SetAside() []*share.Error {
	return slices.DeleteFunc(r.Report().SetAside, func(fault *share.Error) bool {
		return errors.Is(fault, share.ErrOtherSplit) || slices.Contains(r.opened, fault.Name)
	})
}

// WriteSecret writes the secret to w. Its error is a [*Failure].
func (r *Recovery) WriteSecret(w io.Writer) error {
	_, err := r.WriteTo(w)
	return r.Explain(err)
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
	r.Confirmation = ByRecord // the record is of one split, and was kept apart from the shares
	return record, nil
}
