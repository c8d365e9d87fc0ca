package monotone

import (
	"math/big"
	"slices"
)

// A Family is some sets of people, none of which contains another. So every
// path through its diagram asks about every person.
type Family struct {
	f      *Function
	root   ref
	counts []*big.Int
}

func (f *Function) family(root ref) Family {
	if f.Exhausted() {
		root = never
	}
	return Family{f: f, root: root, counts: f.d.counts(root)}
}

// Count returns how many sets there are.
func (m Family) Count() *big.Int { return new(big.Int).Set(m.counts[m.root]) }

// Set returns the people of the set with this index, from 0 to below Count.
func (m Family) Set(index *big.Int) (people []int) {
	index = new(big.Int).Set(index)
	var without big.Int
	for r := m.root; r > always; {
		n := m.f.d.nodes[r]
		without.Rsh(m.counts[n.absent], uint(n.variable)+1)
		r = n.absent
		if index.Cmp(&without) >= 0 {
			index.Sub(index, &without)
			people = append(people, m.f.people[n.variable])
			r = n.present
		}
	}
	return people
}

// Smallest returns the sets with the fewest people, smallest first, and no
// more of them than the limit.
func (m Family) Smallest(limit int) (sets [][]int) {
	// sizes has the sizes of the smallest sets that lead on from a node.
	done := map[ref][]int16{never: nil, always: {0}}
	var sizes func(r ref) []int16
	sizes = func(r ref) []int16 {
		if known, ok := done[r]; ok {
			return known
		}
		n := m.f.d.nodes[r]
		both := slices.Clone(sizes(n.absent))
		for _, size := range sizes(n.present) {
			both = append(both, size+1)
		}
		slices.Sort(both)
		done[r] = both[:min(len(both), limit)]
		return done[r]
	}

	var collect func(r ref, size int16, people []int)
	collect = func(r ref, size int16, people []int) {
		switch n := m.f.d.nodes[r]; {
		case len(sets) == limit || !slices.Contains(sizes(r), size):
		case r == always:
			sets = append(sets, slices.Clone(people))
		default:
			collect(n.present, size-1, append(people, m.f.people[n.variable]))
			collect(n.absent, size, people)
		}
	}
	for _, size := range slices.Compact(slices.Clone(sizes(m.root))) {
		collect(m.root, size, nil)
	}
	return sets
}
