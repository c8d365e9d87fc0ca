package scheme

import (
	"errors"
	"slices"
	"sync"

	"github.com/hss/hss/matroid"
)

// A Scheme is a checked policy together with its generator matrix. It never
// changes, and is safe for concurrent use. Get one from [New] or [Restore].
// A nil or zero Scheme is empty: it has no holders, nobody opens it, and it
// refuses to split.
//
// A seat is a place for a person in the policy, and has one share. Seats are
// numbered from 0 in the order in which the policy lists them, with a group's
// members in the group's place. A person has one seat, unless the scheme is
// from [NewWithSeats].
type Scheme struct {
	nodes  []*node  // the top policy, then its groups, depth first
	names  []string // by seat
	degree int
	byValue

	once  sync.Once
	built *code // use the code method
}

// build compiles a policy that is within the limits on size and depth.
func build(p Policy) *Scheme {
	s := new(Scheme)
	s.byValue.Policy.top = s.grow(p)
	for _, n := range s.nodes {
		s.degree = max(s.degree, n.parts().Degree()|1)
	}
	return s
}

// empty reports whether s has no policy.
func (s *Scheme) empty() bool { return s == nil || len(s.nodes) == 0 }

var errEmpty = errors.New("the scheme has no policy: make one with scheme.New")

// Policy returns a copy of the policy, with only those numbers that differ
// from their defaults.
func (s *Scheme) Policy() Policy {
	if s.empty() {
		return Policy{}
	}
	return s.nodes[0].policy()
}

// Holders returns the names of the people who get shares, by seat. One who has
// several seats is named for each.
func (s *Scheme) Holders() []string {
	if s.empty() {
		return nil
	}
	return slices.Clone(s.names)
}

// Degree returns s, where the scheme works in the field of 256^s elements.
// An element of that field is s bytes.
func (s *Scheme) Degree() int {
	if s.empty() {
		return 1
	}
	return s.degree
}

// Presentation returns the lattice path presentation of the top policy: the
// secret, then each level. A group is one element of it.
func (s *Scheme) Presentation() matroid.Parts {
	if s.empty() {
		return nil
	}
	return s.nodes[0].parts()
}

// Opens reports whether the people in these seats are a quorum. A repeated
// seat counts once, and one that does not exist is ignored.
func (s *Scheme) Opens(seats []int) bool {
	if s.empty() {
		return false
	}
	return s.nodes[0].opens(s.mark(seats))
}

// mark returns, for each seat of s, whether it is among these.
func (s *Scheme) mark(seats []int) []bool {
	if s.empty() {
		return nil
	}
	present := make([]bool, len(s.names))
	for _, seat := range seats {
		if seat >= 0 && seat < len(present) {
			present[seat] = true
		}
	}
	return present
}
