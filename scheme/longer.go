package scheme

import "slices"

// Bounds on the search for ways that are not the shortest, in each group.
const (
	maxWaysKept  = 4 * maxWays
	maxGroupSets = 2048
)

// headcount returns how many people a way takes.
func headcount(way []Need) (people int) {
	for _, need := range way {
		people += need.Count
	}
	return people
}

// A wayList has ways to finish, shortest first.
type wayList struct {
	ways [][]Need
	cut  bool // there may be others
}

func (w *wayList) add(more wayList) {
	w.ways = append(w.ways, more.ways...)
	slices.SortStableFunc(w.ways, func(a, b []Need) int { return headcount(a) - headcount(b) })
	w.cut = w.cut || more.cut || len(w.ways) > maxWaysKept
	w.ways = w.ways[:min(len(w.ways), maxWaysKept)]
}

// and returns the ways that join one of w to one of tails.
func (w wayList) and(tails wayList) (both wayList) {
	joined := wayList{cut: w.cut || tails.cut}
	for _, head := range w.ways {
		for _, tail := range tails.ways {
			joined.ways = append(joined.ways, slices.Concat(head, tail))
		}
	}
	both.add(joined)
	return both
}

// addLonger takes from every way those that need more than the fewest people.
func (e *QuorumError) addLonger(every wayList) {
	e.LongerCut = every.cut
	for _, way := range every.ways {
		switch {
		case headcount(way) == e.More:
		case len(e.Ways)+len(e.Longer) < maxWays:
			e.Longer = append(e.Longer, way)
		default:
			e.LongerCut = true
		}
	}
}

// everyWay returns the ways to satisfy n that have nobody to spare. It tries
// each set of absent groups with each finish of the node's own people.
func (y layout) everyWay(n *node, present []bool) (every wayList) {
	inner := map[*node]wayList{}
	f := n.shortfall(n.offers(func(m member) (cost int) {
		switch {
		case m.here(present):
			return 0
		case m.group == nil:
			return 1
		}
		inner[m.group] = y.everyWay(m.group, present)
		if len(inner[m.group].ways) == 0 { // its search gave up
			return maxHolders
		}
		return headcount(inner[m.group].ways[0])
	}))

	tries := 0
	var try func(chosen, rest []offer)
	try = func(chosen, rest []offer) {
		tries++
		counts, _ := f.with(chosen)
		for _, end := range f.finishes(counts) {
			demands := f.demands(counts, end)
			if !f.minimal(counts, f.meet(demands, make([]int, len(counts)))) {
				continue
			}
			ways := wayList{ways: [][]Need{y.needs(f, counts, demands, true)}}
			for _, g := range chosen {
				ways = ways.and(inner[g.group])
			}
			every.add(ways)
		}
		if n.admits(counts) {
			return
		}
		for i, g := range rest {
			most, _ := f.with(slices.Concat(chosen, rest[i:]))
			if f.finishes(most) == nil {
				return
			}
			if tries >= maxGroupSets || len(every.ways) == maxWaysKept {
				every.cut = true
				return
			}
			try(append(chosen, g), rest[i+1:])
		}
	}
	try(nil, f.groups)
	return every
}
