package scheme

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// A QuorumError reports that the holders present are not a quorum, and how the
// fewest further people would make them one.
type QuorumError struct {
	// More is the fewest further people who complete a quorum.
	More int

	// Ways are ways to do it with that many, each a list of needs to be met
	// together, by different people. There are at most five, and none only if
	// the scheme is empty.
	Ways [][]Need

	// Cut reports that there are further ways with as few people.
	Cut bool

	// Longer are the ways that take more people, shortest first, for when those
	// in Ways cannot be had. With Ways there are at most five.
	Longer [][]Need

	// LongerCut reports that Longer may leave some out.
	LongerCut bool
}

// A Need is met by any Count of the people in Seats. A person who has several
// seats is listed by one of them, and is to bring them all.
type Need struct {
	Count int
	Seats []int

	// From says in words where the seats are, as in "managers or tellers". It
	// is empty if they are simply everyone absent from a policy of one level.
	From string

	// Text is the whole need in words, as in "1 more from managers".
	Text string
}

const maxWays = 5

func (e *QuorumError) Error() string { return "not enough shares: need " + e.Needed() }

// Needed says the ways in words, the longer ones too, as in "1 more from
// spouse; or 2 more from children".
func (e *QuorumError) Needed() string {
	if len(e.Ways) == 0 {
		return "a quorum, and the policy is not known"
	}
	var ways []string
	for _, way := range slices.Concat(e.Ways, e.Longer) {
		needs := make([]string, len(way))
		for k, need := range way {
			needs[k] = cmp.Or(need.Text, moreFrom(need.Count, need.From))
		}
		ways = append(ways, list(needs, "and"))
	}
	switch {
	case e.Cut:
		ways = append(ways, "as many in other ways")
	case e.LongerCut:
		ways = append(ways, "more in other ways")
	}
	return strings.Join(ways, "; or ")
}

// moreFrom is the words for count more people from a place, which may be "".
func moreFrom(count int, place string) string {
	if place == "" {
		return strconv.Itoa(count) + " more"
	}
	return strconv.Itoa(count) + " more from " + place
}

// Missing returns nil if the people in these seats are a quorum, and else what
// they lack. It reads seats as [Scheme.Opens] does.
//
// It counts people by their names. The scheme in a share has none, so there
// each seat counts as a person, as it does where [Summary.BySeat] is set.
func (s *Scheme) Missing(seats []int) *QuorumError {
	if s.empty() {
		return new(QuorumError)
	}
	present := s.mark(seats)
	if s.nodes[0].opens(present) {
		return nil
	}
	if e := s.byPerson().missing(present); e != nil {
		return e
	}
	y := s.layout()
	more, ways := y.complete(s.nodes[0], present)
	e := &QuorumError{More: more, Ways: ways[:min(len(ways), maxWays)], Cut: len(ways) > maxWays}
	e.addLonger(y.everyWay(s.nodes[0], present))
	return e
}

// A shortfall is the state of a node that is not yet satisfied.
type shortfall struct {
	node   *node
	here   []int   // by level: how many members are present
	absent [][]int // by level: the seats of the absent people
	groups []offer // the absent groups
}

// shortfall sorts the offers of n, in which those present cost nothing.
func (n *node) shortfall(offers []offer) shortfall {
	f := shortfall{node: n, here: make([]int, len(n.levels)), absent: make([][]int, len(n.levels))}
	for _, o := range offers {
		switch {
		case o.cost == 0:
			f.here[o.level]++
		case o.group == nil:
			f.absent[o.level] = append(f.absent[o.level], o.seat)
		default:
			f.groups = append(f.groups, o)
		}
	}
	return f
}

// complete returns the fewest further people who satisfy n, and ways for them
// to do it: one more than maxWays at most, to show that there are more.
func (y layout) complete(n *node, present []bool) (more int, ways [][]Need) {
	inner := map[*node][][]Need{}
	offers := n.offers(func(m member) (cost int) {
		switch {
		case m.here(present):
			return 0
		case m.group == nil:
			return 1
		}
		cost, inner[m.group] = y.complete(m.group, present)
		return cost
	})
	f := n.shortfall(offers)
	more, choices := cover(offers, n.winning())
	for _, groups := range f.groupSets(more, choices) {
		counts, _ := f.with(groups)
		product := [][]Need{y.needs(f, counts, f.demands(counts, f.fewest(counts)), false)}
		for _, g := range groups {
			product = extend(product, inner[g.group])
		}
		ways = append(ways, product...)
	}
	return more, ways[:min(len(ways), maxWays+1)]
}

// extend returns the first ways that join one of heads to one of tails.
func extend(heads, tails [][]Need) (ways [][]Need) {
	for _, head := range heads {
		for _, tail := range tails {
			if len(ways) <= maxWays {
				ways = append(ways, slices.Concat(head, tail))
			}
		}
	}
	return ways
}

// groupSets returns the first sets of absent groups that, with the node's own
// people, satisfy it at the least cost. All such sets are reached from the
// choices by exchanging members of equal cost, one pair at a time.
func (f shortfall) groupSets(least int, choices [][]offer) (sets [][]offer) {
	try := func(set []offer) {
		if len(sets) > maxWays {
			return
		}
		set = slices.DeleteFunc(set, func(o offer) bool { return o.group == nil || o.cost == 0 })
		slices.SortFunc(set, func(a, b offer) int { return a.group.id - b.group.id })
		if !slices.ContainsFunc(sets, func(s []offer) bool { return slices.Equal(s, set) }) {
			sets = append(sets, set)
		}
	}
	for _, choice := range choices {
		try(choice)
	}
	person := offer{cost: 1}
	for i := 0; i < len(sets) && len(sets) <= maxWays; i++ {
		counts, cost := f.with(sets[i])
		for _, in := range append(slices.Clone(f.groups), person) {
			if slices.Contains(sets[i], in) {
				continue
			}
			for k, out := range append(slices.Clone(sets[i]), person) {
				if in.cost == out.cost && len(sets) <= maxWays && cost+f.exchange(counts, out, in) == least {
					set := append(slices.Clone(sets[i]), person)
					set[k] = in
					try(set)
				}
			}
		}
	}
	return sets
}

// with returns how many members of each level are present once these groups
// are, and what the groups cost.
func (f shortfall) with(groups []offer) (counts []int, cost int) {
	counts = slices.Clone(f.here)
	for _, g := range groups {
		counts[g.level]++
		cost += g.cost
	}
	return counts, cost
}

// exchange returns the further cost of finishing with the group in where the
// group out was. Either may be a person, who stands for no group.
func (f shortfall) exchange(counts []int, out, in offer) (cost int) {
	counts = slices.Clone(counts)
	if out.group != nil {
		counts[out.level]--
		cost -= out.cost
	}
	if in.group != nil {
		counts[in.level]++
		cost += in.cost
	}
	return cost + f.fewest(counts).people
}
