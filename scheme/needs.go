package scheme

import (
	"fmt"
	"slices"
	"strings"
)

// A finish is a number of a node's own absent people who satisfy it by the
// threshold of one level.
type finish struct{ people, level int }

// finishes returns the finish at each level that can be reached along with
// these counts of members. Of two with as many people it keeps the lower,
// which leaves the wider choice.
func (f shortfall) finishes(counts []int) (finishes []finish) {
	count, absent, required := 0, 0, 0
	for i, l := range f.node.levels {
		count += counts[i]
		absent += len(f.absent[i])
		if people := max(required, l.threshold-count); people <= absent {
			finishes = slices.DeleteFunc(finishes, func(above finish) bool { return above.people >= people })
			finishes = append(finishes, finish{people: people, level: i})
		}
		required = max(required, l.require-count)
		if required > absent {
			break
		}
	}
	return finishes
}

// fewest returns the finish with the fewest people. If there is none, it has
// more people than any policy.
func (f shortfall) fewest(counts []int) finish {
	if finishes := f.finishes(counts); finishes != nil {
		return finishes[0]
	}
	return finish{people: 2*maxHolders + 1}
}

// A demand is for so many absent people from a level or those above it.
type demand struct{ count, level int }

// demands returns what a finish asks of the node's own people, most senior first.
func (f shortfall) demands(counts []int, end finish) (demands []demand) {
	count, asked := 0, 0
	widened := true // there are people to choose from that the last demand lacks
	for i, l := range f.node.levels[:end.level+1] {
		count += counts[i]
		widened = widened || len(f.absent[i]) > 0
		lack := l.require - count
		if i == end.level {
			lack = end.people
		}
		if lack <= asked {
			continue
		}
		if widened {
			demands = append(demands, demand{level: i})
		}
		demands[len(demands)-1].count += lack - asked
		asked, widened = lack, false
	}
	return demands
}

// meet adds to taken, which counts absent people by level, the most junior ones
// who meet the demands. It returns taken, or nil if there are too few.
func (f shortfall) meet(demands []demand, taken []int) []int {
	for _, d := range demands {
		for i := d.level; i >= 0; i-- {
			take := min(d.count, len(f.absent[i])-taken[i])
			taken[i] += take
			d.count -= take
		}
		if d.count > 0 {
			return nil
		}
	}
	return taken
}

// allNeeded reports whether the node is no longer satisfied if it loses any one
// of the added members, which are counted by level and are part of counts.
func (f shortfall) allNeeded(counts, added []int) bool {
	for i := range added {
		fewer := slices.Clone(counts)
		fewer[i]--
		if added[i] > 0 && f.node.admits(fewer) {
			return false
		}
	}
	return true
}

// minimal reports whether all that is added to those present is needed: these
// people, who are counted by level, and the further groups in counts.
func (f shortfall) minimal(counts, people []int) bool {
	if people == nil {
		return false
	}
	all, added := slices.Clone(counts), slices.Clone(people)
	for i := range all {
		all[i] += people[i]
		added[i] += counts[i] - f.here[i]
	}
	return f.allNeeded(all, added)
}

// useful returns the levels whose people can meet demand k without making
// someone else needless.
func (f shortfall) useful(counts []int, demands []demand, k int) (levels []int) {
	rest := slices.Clone(demands)
	rest[k].count--
	for i, seats := range f.absent[:demands[k].level+1] {
		taken := make([]int, len(counts))
		taken[i] = 1
		if len(seats) > 0 && f.minimal(counts, f.meet(rest, taken)) {
			levels = append(levels, i)
		}
	}
	return levels
}

// needs puts demands in words. If onlyUseful is set, their seats leave out the
// levels that the words do.
func (y layout) needs(f shortfall, counts []int, demands []demand, onlyUseful bool) (needs []Need) {
	for k, d := range demands {
		levels := f.useful(counts, demands, k)
		need := Need{Count: d.count, Text: y.needText(f, d, levels)}
		if !onlyUseful {
			levels = nil
			for i, seats := range f.absent[:d.level+1] {
				if len(seats) > 0 {
					levels = append(levels, i)
				}
			}
		}
		for _, i := range levels {
			need.Seats = append(need.Seats, f.absent[i]...)
		}
		need.From = y.from(f.node, d.level, levels)
		needs = append(needs, need)
	}
	return needs
}

// among is the words for some levels of n, as in "managers or tellers".
func (y layout) among(n *node, levels []int) string {
	labels := make([]string, len(levels))
	for k, i := range levels {
		labels[k] = n.theLabel(i)
	}
	if len(labels) > maxListedLevels {
		labels = []string{labels[len(labels)-1], "above"}
	}
	return y.locate(n, list(labels, "or"))
}

// from is [Need.From] for the people of some levels, down to the last.
func (y layout) from(n *node, last int, levels []int) string {
	from, groups := y.among(n, levels), y.groupsUpTo(n, last)
	if len(groups) > maxListedLevels {
		groups = []string{"the groups"}
	}
	switch {
	case groups == nil:
		return from
	case from == "":
		return "outside " + list(groups, "and")
	}
	return from + " (outside " + list(groups, "and") + ")"
}

// needText is [Need.Text] for a demand that the people of these levels can meet.
func (y layout) needText(f shortfall, d demand, levels []int) string {
	place, groups := y.among(f.node, levels), y.groupsUpTo(f.node, d.level)
	if groups == nil {
		if len(levels) == 1 && isRole(f.node.label(levels[0])) && len(f.node.levels[levels[0]].members) == 1 {
			return place
		}
		return moreFrom(d.count, place)
	}
	people := 0
	for _, i := range levels {
		seats, _ := f.node.levels[i].split()
		people += len(seats)
	}
	if people == 1 {
		return theHolderIn(place) + " " + notIn(1, groups)
	}
	return moreFrom(d.count, place) + " " + notIn(d.count, groups)
}

// theHolderIn is the words for the only person in a place, which may be "".
func theHolderIn(place string) string { return strings.TrimSuffix("the holder in "+place, " in ") }

// notIn is the words that set count people apart from the groups beside them.
func notIn(count int, groups []string) string {
	if len(groups) > maxListedLevels {
		groups = []string{"one of the groups"}
	}
	return fmt.Sprintf("who %s not in %s", agree(count, "is", "are"), list(groups, "or"))
}
