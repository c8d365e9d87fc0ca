package scheme

import (
	"fmt"
	"math/big"
	"strings"
)

// plainly returns sentences that list what n takes, for the two sorts of node
// whose counts are hard to follow. For any other it returns nil.
func (y layout) plainly(n *node) (sentences []string) {
	ways := y.mixedWay(n)
	if len(n.levels) > 1 {
		ways = y.fixedWays(n)
	}
	for i, way := range ways {
		var lead string
		switch place := y.within[n.id]; {
		case n.id == 0 && i == 0:
			lead = "The secret opens"
		case n.id == 0:
			lead = "It also opens"
		case i > 0:
			lead = "The group " + y.groups[n.id] + " also counts"
		case len(place.node.levels) > 1:
			lead = "The group " + y.groups[n.id] + " counts as 1 from " + y.place(place)
		default:
			lead = "The group " + y.groups[n.id] + " counts"
		}
		sentences = append(sentences, lead+" with "+way+".")
	}
	return sentences
}

// mixedWay says what the first level of n takes, if it has people and groups.
func (y layout) mixedWay(n *node) []string {
	l, groups := n.levels[0], y.groupsUpTo(n, 0)
	people := len(l.members) - len(groups)
	if people == 0 || groups == nil {
		return nil
	}
	the := "the"
	if n.id > 0 {
		the = "its"
	}
	who := fmt.Sprintf("%s %d holders %s", the, people, notIn(people, groups))
	if people == 1 {
		who = the + " holder " + notIn(1, groups)
	}
	theGroups := agree(len(groups), "the group ", "the groups ")
	switch {
	case l.threshold == len(l.members):
		return []string{theGroups + shortList(groups, "and") + ", together with " + who}
	case len(l.members) == 2:
		return []string{"either the group " + groups[0] + ", or " + who}
	}
	return []string{fmt.Sprintf("any %d of these %d: %s%s, and %s",
		l.threshold, len(l.members), theGroups, shortList(groups, "and"), who)}
}

// fixedWays lists the minimal quorums of a node of people in which no senior
// can usefully stand in for a junior, so that each threshold has one kind.
func (y layout) fixedWays(n *node) (ways []string) {
	if y.groupsUpTo(n, len(n.levels)-1) != nil {
		return nil
	}
	thresholds := big.NewInt(int64(len(n.corridors((*node).winning))))
	if n.countMinimal((*node).winning, true).Cmp(thresholds) != 0 {
		return nil
	}
	w := walker{bounds: (*node).winning, kinds: true}
	w.all(n, func(seats []int) bool {
		counts := y.count(seats)
		var parts []string
		for i := range n.levels {
			if count := counts[spot{node: n, level: i}]; count > 0 {
				parts = append(parts, n.outOf(count, i))
			}
		}
		ways = append(ways, list(parts, "and"))
		return true
	})
	return ways
}

// outOf is the words for count members of level i, as in "any 2 of the 3 children".
func (n *node) outOf(count, i int) string {
	size := len(n.levels[i].members)
	whole := n.some(size, i)
	switch {
	case size == 1 && strings.HasPrefix(whole, "1 in "):
		return theHolderIn(n.label(i))
	case size == 1 && isRole(n.label(i)):
		return n.theLabel(i)
	case size == 1:
		return whole
	case count == size:
		return "the " + whole
	}
	return fmt.Sprintf("any %d of the %s", count, whole)
}
