package share

import (
	"maps"
	"slices"
)

// This file detects planted shares, when no fingerprint is given. Anyone can make
// a sound split. An attacker who adds such shares to the real ones, and damages
// the real ones, would otherwise get a secret of their own recovered, with only warnings.

// A source is one place that shares came from. Only its address matters.
type source struct{ _ byte }

// FromOneSource declares that the shares came from one file, archive or sender,
// as [Open] does for those that it finds in one input. With no fingerprint
// given, a quorum that is all from one source counts for no more than one share
// that opens the secret alone: see [ErrUnconfirmed].
func FromOneSource(shares []*Reader) {
	s := new(source)
	for _, r := range shares {
		if r != nil {
			r.source = s
		}
	}
}

// oneHolderOpens reports whether the shares in some one name are a quorum.
func (c *Combiner) oneHolderOpens() bool {
	seats := map[string][]int{}
	for _, r := range c.live {
		seats[r.holder] = append(seats[r.holder], r.header.Seat)
	}
	return slices.ContainsFunc(slices.Collect(maps.Values(seats)), c.header.Scheme.Opens)
}

// mayBePlanted reports whether some share that could not be read gives reason
// to doubt the sound ones.
func (c *Combiner) mayBePlanted() bool {
	var unknown []*Reader // unreadable, and of no known split
	for _, r := range c.given {
		switch {
		case r.err == nil:
		case c.plantable:
			return true
		case r.claim == nil:
			unknown = append(unknown, r)
		case !r.claim.Resembles(c.header.Common):
			return true
		}
	}
	if unknown == nil {
		return false
	}
	seats := map[*source][]int{}
	for _, r := range c.live {
		seats[r.source] = append(seats[r.source], r.header.Seat)
	}
	for s, supplied := range seats {
		elsewhere := func(r *Reader) bool { return r.source != s }
		if c.header.Scheme.Opens(supplied) && slices.ContainsFunc(unknown, elsewhere) {
			return true
		}
	}
	return false
}
