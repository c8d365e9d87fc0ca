package rule

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/hss/hss/scheme"
)

// A namer names levels and groups. Every share records those names, so each is
// made of teams' names or a neutral word, and none is a person's.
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
	for i := range p.Levels {
		l := &p.Levels[i]
		l.Name = ""
		if len(p.Levels) > 1 {
			people := namesIn(l.Holders...)
			l.Name = n.unique(n.levelName(people, above, i), taken)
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

func (n *namer) levelName(people, above []string, i int) string {
	if name := n.teamsOf(people, nil); name != "" {
		return name
	}
	if name := n.teamsOf(people, above); name != "" {
		return "other " + name
	}
	return fmt.Sprint("level ", i+1)
}

func (n *namer) groupName(people []string) string {
	if name := n.teamsOf(people, nil); name != "" {
		return name
	}
	n.parts++
	return fmt.Sprint("part ", n.parts)
}

// teamsOf names up to three teams that, less those left out, are just these
// people. It returns "" if there are none.
func (n *namer) teamsOf(people, leftOut []string) string {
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
	return strings.Join(names, " and ")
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
