package recovery

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/share"
)

// This file is about holders who have several seats, and so several shares in
// one file. Shares of a split that have the same name are one holder's.

// An IncompleteError says that a holder has more shares than are here and sound.
type IncompleteError struct {
	Holder     string
	Here, Held int
}

func (e *IncompleteError) Error() string {
	return fmt.Sprintf("%s has %d shares, and only %d could be read", e.Holder, e.Held, e.Here)
}

// Incomplete returns the present holders who are known to have further shares.
func (s *Split) Incomplete() (incomplete []*IncompleteError) {
	for _, own := range ByHolder(s.Present()) {
		if name := own[0].Holder; s.held[name] > len(own) {
			incomplete = append(incomplete, &IncompleteError{Holder: name, Here: len(own), Held: s.held[name]})
		}
	}
	return incomplete
}

// ByHolder sorts the headers of one split by their holders, in the order in which those came.
func ByHolder(headers []*share.Header) (holders [][]*share.Header) {
	for _, h := range headers {
		i := slices.IndexFunc(holders, func(own []*share.Header) bool { return own[0].Holder == h.Holder })
		if i < 0 {
			i = len(holders)
			holders = append(holders, nil)
		}
		holders[i] = append(holders[i], h)
	}
	return holders
}

// SplitsOf is [BySplit] for shares of these inputs, which tell how many each holder has.
func SplitsOf(in *gather.Inputs, shares []*share.Reader) []*Split {
	type holderIn struct {
		name   string
		source gather.Source
	}
	unreadable := map[holderIn]int{}
	for _, r := range shares {
		if fault, ok := errors.AsType[*share.Error](r.Err()); ok && r.Header() == nil && len(in.Sources(r)) == 1 {
			unreadable[holderIn{name: fault.Holder, source: in.Sources(r)[0]}]++
		}
	}
	splits := BySplit(shares)
	for _, split := range splits {
		split.held = map[string]int{}
		seats := map[holderIn]map[int]bool{}
		for _, r := range split.Shares {
			h := r.Header()
			if m := in.Mends[r]; m != nil {
				split.held[h.Holder] = max(split.held[h.Holder], m.Lines.SetSize)
			}
			for _, source := range in.Sources(r) {
				at := holderIn{name: h.Holder, source: source}
				if seats[at] == nil {
					seats[at] = map[int]bool{}
				}
				seats[at][h.Seat] = true
				split.held[h.Holder] = max(split.held[h.Holder], len(seats[at])+unreadable[at])
			}
		}
	}
	return splits
}

// FewerMayDo reports whether there is reason to think that what is missing could
// come from fewer people than it has shares. A share does not say who holds the other
// seats, so the reasons are a holder who is known to have several, and groups,
// in more than one of which a person may stand.
func (s *Split) FewerMayDo() bool {
	missing := s.Missing()
	if missing == nil || missing.More == 1 && missing.Longer == nil {
		return false
	}
	present := s.Present()
	someHaveSeveral := len(ByHolder(present)) < len(present) || s.Incomplete() != nil
	isGroup := func(h scheme.Holder) bool { return h.Group != nil }
	hasGroup := func(l scheme.Level) bool { return slices.ContainsFunc(l.Holders, isGroup) }
	return someHaveSeveral || slices.ContainsFunc(s.Scheme.Policy().Levels, hasGroup)
}

// Merge makes one finding of those about a holder's shares that came in one file,
// where there is nothing to tell them apart.
func Merge(findings []Finding) (merged []Finding) {
	for _, next := range findings {
		last := len(merged) - 1
		if last < 0 || !merged[last].goesWith(next) {
			merged = append(merged, next)
			continue
		}
		var names []string
		for _, source := range next.Sources {
			names = append(names, source.Name)
		}
		merged[last].Name = strings.Join(names, " + ")
		merged[last].Further = append(merged[last].Further, next.Header)
	}
	return merged
}

// Headers returns Header, and then Further.
func (f Finding) Headers() []*share.Header { return append([]*share.Header{f.Header}, f.Further...) }

func (f Finding) goesWith(next Finding) bool {
	if !f.isFlawless() || !next.isFlawless() {
		return false
	}
	sameHolder := f.Header.Fingerprint == next.Header.Fingerprint && f.Header.Holder == next.Header.Holder
	sameSeat := func(h *share.Header) bool { return h.Seat == next.Header.Seat }
	isNewSeat := !slices.ContainsFunc(f.Headers(), sameSeat)
	return sameHolder && isNewSeat && f.State == next.State && slices.Equal(f.Sources, next.Sources)
}

func (f Finding) isFlawless() bool {
	m := f.Mending
	worn := m != nil && (m.Mended() || m.Slipped() || !m.Scanned && len(m.Lines.RepairLost) > 0)
	return f.Header != nil && f.Err == nil && !worn
}

// Checked returns merged findings on shares that were checked as copies: see
// [gather.Inputs.Fault]. Their states are not set.
func Checked(in *gather.Inputs, shares []*share.Reader) (findings []Finding) {
	for _, r := range shares {
		findings = append(findings,
			Finding{Name: r.Name(), Sources: in.Sources(r), Header: r.Header(), Mending: in.Mends[r], Err: in.Fault(r)})
	}
	return Merge(findings)
}

// A Holding is the shares of one holder, to be written out again.
type Holding struct {
	Shares  []*share.Reader // one for each seat, in order
	Headers []*share.Header // theirs
	LeftOut []error         // what else in the inputs could not be read

	// Incomplete is not nil if the holder is known to have further shares. If not,
	// MayBeIncomplete says that something unreadable was in a file with these.
	Incomplete      *IncompleteError
	MayBeIncomplete bool
}

// One returns the shares of the one holder that the inputs are of, of which there may be several copies.
func One(in *gather.Inputs) (*Holding, error) {
	own := new(Holding)
	var sound, faulty []gather.Source
	for _, r := range in.Shares {
		h := r.Header()
		switch {
		case h == nil:
			own.LeftOut = append(own.LeftOut, r.Err())
			faulty = append(faulty, in.Sources(r)...)
			continue
		case own.Shares != nil && (h.Fingerprint != own.Headers[0].Fingerprint || h.Holder != own.Headers[0].Holder):
			return nil, problem.Usagef("%s is a second share\nGive one share at a time.", r.Name())
		}
		sound = append(sound, in.Sources(r)...)
		i, isCopy := slices.BinarySearchFunc(own.Headers, h.Seat, func(h *share.Header, seat int) int { return h.Seat - seat })
		if !isCopy {
			own.Shares, own.Headers = slices.Insert(own.Shares, i, r), slices.Insert(own.Headers, i, h)
		}
	}
	switch {
	case own.Shares == nil && own.LeftOut == nil:
		return nil, ErrNoShares
	case own.Shares == nil:
		return nil, &Failure{Faults: own.LeftOut, Err: errors.New("there is no sound share")}
	}
	if incomplete := SplitsOf(in, in.Shares)[0].Incomplete(); incomplete != nil {
		own.Incomplete = incomplete[0]
	} else {
		own.MayBeIncomplete = slices.ContainsFunc(faulty, func(s gather.Source) bool { return slices.Contains(sound, s) })
	}
	return own, nil
}
