package scheme

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A spot is a level of the top policy or of a group.
type spot struct {
	node  *node
	level int
}

// A layout says where everything in a scheme is, and has the words for it.
type layout struct {
	seats  []spot   // by seat
	within []spot   // by node: the level that a group is a member of
	groups []string // by node: a group's name
	names  []string // by seat
}

func (s *Scheme) layout() layout {
	y := layout{
		seats:  make([]spot, len(s.names)),
		within: make([]spot, len(s.nodes)),
		groups: make([]string, len(s.nodes)),
		names:  s.names,
	}
	for _, n := range s.nodes {
		for i, l := range n.levels {
			for _, m := range l.members {
				if m.group == nil {
					y.seats[m.seat] = spot{node: n, level: i}
					continue
				}
				y.within[m.group.id], y.groups[m.group.id] = spot{node: n, level: i}, m.name
				if m.name == "" {
					y.groups[m.group.id] = "#" + strconv.Itoa(m.group.id)
				}
			}
		}
	}
	return y
}

// Place says in words where a seat is: "tellers", or "clerks in firm". It
// returns "" for a seat that does not exist, or is in the only level of the
// top policy.
func (s *Scheme) Place(seat int) string {
	if s.empty() || seat < 0 || seat >= len(s.names) {
		return ""
	}
	y := s.layout()
	return y.place(y.seats[seat])
}

func (y layout) place(at spot) string { return y.locate(at.node, at.node.label(at.level)) }

// locate adds to the words for some levels of n the group that they are in.
func (y layout) locate(n *node, levels string) string {
	switch {
	case len(n.levels) == 1:
		return y.groups[n.id]
	case n.id == 0:
		return levels
	}
	return levels + " in " + y.groups[n.id]
}

// label is the name of level i, which a share need not record.
func (n *node) label(i int) string {
	if name := n.levels[i].name; name != "" {
		return name
	}
	return "level " + strconv.Itoa(i+1)
}

// neutral reports whether a level's or group's name, such as "level 2" or
// "group 1", says nothing of who is in it.
func neutral(name string) bool {
	word, number, _ := strings.Cut(name, " ")
	_, err := strconv.Atoi(number)
	return err == nil && (word == "level" || word == "group")
}

// isRole reports whether a level's name, such as "senior holder" or "junior
// holders", reads well after "the".
func isRole(name string) bool {
	role, noun, _ := strings.Cut(name, " ")
	isKnown := slices.Contains([]string{"essential", "senior", "middle", "junior", "other"}, role)
	return isKnown && (noun == "holder" || noun == "holders")
}

// theLabel is label, as the words for the level's people.
func (n *node) theLabel(i int) string {
	if isRole(n.label(i)) {
		return "the " + n.label(i)
	}
	return n.label(i)
}

// someOf is the words for count of these people, joined by and if that is all of them.
func someOf(count int, names []string, and string) string {
	if count == len(names) && count <= maxListed {
		return strings.Join(names, and)
	}
	return fmt.Sprintf("%d of (%s)", count, shortList(names, "or"))
}

// some is the words for count members of level i, as in "3 tellers".
func (n *node) some(count, i int) string {
	if label := n.label(i); neutral(label) {
		return strconv.Itoa(count) + " in " + label
	}
	return n.someByName(count, i)
}

// someByName is some, with no care for a name such as "level 2".
func (n *node) someByName(count, i int) string {
	name := n.levels[i].name
	startsWithDigit := name != "" && '0' <= name[0] && name[0] <= '9'
	switch {
	case name == "" || startsWithDigit:
		name = "in " + n.label(i)
	case count == 1:
		name = singular(name)
	}
	return strconv.Itoa(count) + " " + name
}

// singular drops the plural ending from the commonest English words for
// people, and leaves any other name alone.
func singular(name string) string {
	for _, ending := range []string{
		"ers", "ors", "ents", "ants", "ees", "ists", "ians", "ends",
		"erks", "mins", "ices", "ives", "eads", "eirs", "ings",
	} {
		if strings.HasSuffix(name, ending) {
			return name[:len(name)-1]
		}
	}
	for plural, one := range map[string]string{"children": "child", "deputies": "deputy", "witnesses": "witness"} {
		if stem, ok := strings.CutSuffix(name, plural); ok {
			return stem + one
		}
	}
	return name
}

// sum is the words for so many members of each level, as in "1 director + 3
// managers".
func (n *node) sum(counts []int) string {
	var parts []string
	for i, count := range counts {
		if count > 0 {
			parts = append(parts, n.some(count, i))
		}
	}
	return strings.Join(parts, " + ")
}

// maxListedLevels is the most levels that are named one by one.
const maxListedLevels = 3

// upTo is the words for level i and those above it.
func (n *node) upTo(i int) string {
	if i >= maxListedLevels {
		return n.label(i) + " or above"
	}
	labels := make([]string, i+1)
	for k := range labels {
		labels[k] = n.label(k)
	}
	return list(labels, "or")
}

// groupsUpTo names the groups in level i of n and those above it.
func (y layout) groupsUpTo(n *node, i int) (names []string) {
	for _, l := range n.levels[:i+1] {
		for _, m := range l.members {
			if m.group != nil {
				names = append(names, y.groups[m.group.id])
			}
		}
	}
	return names
}

// list joins items as in "a, b and c".
func list(items []string, conjunction string) string {
	last := len(items) - 1
	if last < 1 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:last], ", ") + " " + conjunction + " " + items[last]
}

// maxListed is the most names that a sentence lists.
const maxListed = 8

// shortList is list, with a count in place of the items past maxListed.
func shortList(items []string, conjunction string) string {
	if len(items) > maxListed {
		items = append(slices.Clone(items[:maxListed-1]), fmt.Sprintf("%d others", len(items)-maxListed+1))
	}
	return list(items, conjunction)
}

// agree picks the word that goes with the number n.
func agree(n int, one, many string) string {
	if n == 1 {
		return one
	}
	return many
}
