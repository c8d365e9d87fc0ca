package rule

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/hss/hss/scheme"
)

// A namer names levels and groups. Every share records those names, so each is
// made of teams' names or neutral words, and none is a person's.
type namer struct {
	*parsed
	people map[string]bool // folded names
	groups map[string]bool
	parts  int // groups with neutral names so far
}

// named returns a copy of p with a name for each level and group.
func (p *parsed) named(policy scheme.Policy) scheme.Policy {
	n := &namer{parsed: p, people: map[string]bool{}, groups: map[string]bool{}}
	for _, who := range p.people {
		n.people[fold(who.name)] = true
	}
	return n.policy(policy)
}

func (n *namer) policy(p scheme.Policy) scheme.Policy {
	p.Levels = slices.Clone(p.Levels)
	var above []string
	taken := map[string]bool{}
	hasRanks := false // a level above is named after its rank
	for i := range p.Levels {
		l := &p.Levels[i]
		l.Name = ""
		if len(p.Levels) > 1 {
			people := namesIn(l.Holders...)
			name := n.levelName(people, above)
			if name == "" {
				name = roleName(p.Levels, i, hasRanks)
				hasRanks = hasRanks || !isEssential(p.Levels, i)
			}
			l.Name = n.unique(name, taken)
			above = append(above, people...)
		}
		l.Holders = slices.Clone(l.Holders)
		for k, h := range l.Holders {
			if h.Group != nil {
				name := n.unique(n.groupName(namesIn(h)), n.groups)
				group := n.policy(*h.Group)
				l.Holders[k] = scheme.Holder{Name: name, Group: &group}
			}
		}
	}
	return p
}

// levelName names a level after its teams, and returns "" if it has none.
func (n *namer) levelName(people, above []string) string {
	if name := n.teamsOf(people, nil, " and "); name != "" {
		return name
	}
	if name := n.teamsOf(people, above, " and "); name != "" {
		return "other " + name
	}
	return ""
}

// isEssential reports whether every quorum has all of level i.
func isEssential(levels []scheme.Level, i int) bool {
	return i == 0 && levels[0].Require == len(levels[0].Holders)
}

// roleName names level i after the part that it plays, which every share shows
// anyway. The last level is "junior" only if there is a "senior" to tell it from.
func roleName(levels []scheme.Level, i int, hasRanks bool) string {
	first, last := 0, len(levels)-1 // of the levels that are not essential
	if isEssential(levels, 0) {
		first = 1
	}
	var role string
	switch {
	case i < first:
		role = "essential"
	case i == last && !hasRanks:
		role = "other"
	case i == last:
		role = "junior"
	case i == first:
		role = "senior"
	case last-first == 2:
		role = "middle"
	default:
		return fmt.Sprint("level ", i+1)
	}
	if len(levels[i].Holders) == 1 {
		return role + " holder"
	}
	return role + " holders"
}

func (n *namer) groupName(people []string) string {
	if name := n.teamsOf(people, nil, "+"); name != "" { // groups are listed with "and" between them
		return name
	}
	n.parts++
	return fmt.Sprint("group ", n.parts)
}

// teamsOf names up to three teams that, less those left out, are just these
// people. It returns "" if there are none.
func (n *namer) teamsOf(people, leftOut []string, separator string) string {
	covered := map[string]bool{} // for each of the people
	for _, name := range people {
		covered[name] = false
	}
	var names []string
	for left := len(covered); left > 0; {
		best, most := team{}, 0
		for _, t := range n.teams {
			if gain := n.gain(t, covered, leftOut); gain > most {
				best, most = t, gain
			}
		}
		if most == 0 || len(names) == 3 {
			return ""
		}
		for _, id := range best.members {
			covered[n.parsed.people[id].name] = true
		}
		names = append(names, best.name)
		left -= most
	}
	return strings.Join(names, separator)
}

// gain returns how many more people a team covers, or 0 if it has others too.
func (n *namer) gain(t team, covered map[string]bool, leftOut []string) (gain int) {
	for _, id := range t.members {
		name := n.parsed.people[id].name
		done, wanted := covered[name]
		switch {
		case wanted && !done:
			gain++
		case !wanted && !slices.Contains(leftOut, name):
			return 0
		}
	}
	return gain
}

// unique returns name, with a number after it if it is taken or is a person's,
// and cut if it is too long. It marks the result as taken.
func (n *namer) unique(name string, taken map[string]bool) string {
	unique := name
	for k := 2; ; k++ {
		fits := utf8.RuneCountInString(unique) <= maxNameLength
		if fits && !taken[fold(unique)] && !n.people[fold(unique)] {
			taken[fold(unique)] = true
			return unique
		}
		unique = fmt.Sprintf("%.*s (%d)", maxNameLength-len(" (9999)"), name, k)
	}
}
