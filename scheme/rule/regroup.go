package rule

import (
	"slices"

	"github.com/hss/hss/internal/monotone"
)

// The rewritings here keep a gate's meaning, and save seats or depth.

func isAny(g *monotone.Gate) bool { return !g.IsPerson() && g.Need == 1 }
func isAll(g *monotone.Gate) bool { return !g.IsPerson() && g.Need == g.Total() }

// simplify drops needless brackets and votes from g.
func simplify(g *monotone.Gate) *monotone.Gate {
	if g.IsPerson() {
		return g
	}
	if len(g.Inputs) == 1 {
		return simplify(g.Inputs[0].Gate)
	}
	fewest, divisor := g.Need, 0
	for _, in := range g.Inputs {
		fewest = min(fewest, in.Votes)
		divisor = gcd(divisor, min(in.Votes, g.Need))
	}
	oneIsEnough, allAreNeeded := fewest == g.Need, g.Total()-fewest < g.Need
	if !oneIsEnough && !allAreNeeded {
		simple := monotone.AtLeast((g.Need + divisor - 1) / divisor)
		for _, in := range g.Inputs {
			votes := min(in.Votes, g.Need) / divisor
			simple.Inputs = append(simple.Inputs, monotone.Input{Gate: simplify(in.Gate), Votes: votes})
		}
		return simple
	}
	var parts []*monotone.Gate
	for _, in := range g.Inputs {
		part := simplify(in.Gate)
		if oneIsEnough && isAny(part) || allAreNeeded && isAll(part) {
			parts = append(parts, partsOf(part)...)
		} else {
			parts = append(parts, part)
		}
	}
	return join(allAreNeeded, parts...)
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

func partsOf(g *monotone.Gate) (parts []*monotone.Gate) {
	for _, in := range g.Inputs {
		parts = append(parts, in.Gate)
	}
	return parts
}

// join returns the gate that needs all of the parts, or any one of them.
func join(all bool, parts ...*monotone.Gate) *monotone.Gate {
	switch {
	case len(parts) == 1:
		return parts[0]
	case all:
		return monotone.AtLeast(len(parts), parts...)
	}
	return monotone.AtLeast(1, parts...)
}

// A cluster is some parts of an "and" or an "or", with their people.
type cluster struct {
	parts  []*monotone.Gate
	people []bool
}

func (a cluster) overlaps(b cluster) bool {
	for id, in := range a.people {
		if in && b.people[id] {
			return true
		}
	}
	return false
}

func (a cluster) plus(b cluster) cluster {
	sum := cluster{parts: slices.Concat(a.parts, b.parts), people: slices.Clone(a.people)}
	for id, in := range b.people {
		sum.people[id] = sum.people[id] || in
	}
	return sum
}

// regroup merges the parts of an "and" or an "or" that have people in common
// and together make levels, which gives those people one seat for them all.
func (c *compiler) regroup(g *monotone.Gate) *monotone.Gate {
	all := isAll(g)
	if !all && !isAny(g) {
		return g
	}
	var singles []cluster
	for _, part := range partsOf(g) {
		singles = append(singles, cluster{parts: []*monotone.Gate{part}, people: c.mark(slices.Concat(part.Classes()...))})
	}
	makesLevels := func(both cluster) bool {
		if c.mergeSteps <= 0 {
			return false
		}
		p, _ := c.asLevels(join(all, both.parts...), &c.mergeSteps)
		return p != nil
	}

	var parts []*monotone.Gate
	for _, connected := range merge(singles, func(cluster) bool { return true }) {
		if len(connected.parts) == 1 || len(connected.parts) < len(singles) && makesLevels(connected) {
			parts = append(parts, join(all, connected.parts...))
			continue
		}
		within := slices.DeleteFunc(slices.Clone(singles), func(s cluster) bool { return !s.overlaps(connected) })
		for _, merged := range merge(within, makesLevels) {
			parts = append(parts, join(all, merged.parts...))
		}
	}
	switch {
	case len(parts) == 1:
		return monotone.AtLeast(1, parts...)
	case len(parts) <= maxLevelSize:
		return join(all, parts...)
	}
	var chunks []*monotone.Gate
	for chunk := range slices.Chunk(parts, maxLevelSize) {
		chunks = append(chunks, join(all, chunk...))
	}
	return join(all, chunks...)
}

// merge adds each cluster to the earlier ones that it overlaps, where allowed.
func merge(clusters []cluster, allowed func(cluster) bool) (merged []cluster) {
	for _, next := range clusters {
		var rest []cluster
		place := len(merged)
		for _, earlier := range merged {
			if !earlier.overlaps(next) || !allowed(earlier.plus(next)) {
				rest = append(rest, earlier)
				continue
			}
			next = earlier.plus(next)
			place = min(place, len(rest))
		}
		merged = slices.Insert(rest, min(place, len(rest)), next)
	}
	return merged
}
