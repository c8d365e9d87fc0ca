package recovery

import (
	"slices"

	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/share"
)

// A Split is the shares that have one fingerprint.
type Split struct {
	*share.Info
	Shares  []*share.Reader
	Foreign bool // in a [Status], another fingerprint is on record

	held map[string]int // how many shares each holder is known to have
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

// Settle makes shares of the inputs. If they are no quorum, it looks harder.
func Settle(in *gather.Inputs) {
	in.Settle()
	isQuorum := func(split *Split) bool { return split.Missing() == nil }
	if !slices.ContainsFunc(BySplit(in.Shares), isQuorum) && in.SearchSkimmed() {
		in.Settle()
	}
}
