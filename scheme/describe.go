package scheme

import (
	"fmt"
	"strings"
)

// onceGroup is for a group with a name such as "group 1".
var onceGroup = strings.NewReplacer("The group group ", "Group ", "the group group ", "group ", "the groups group ", "group ")

// Describe returns the policy in plain sentences: those of the top policy, then
// those of each group. It names levels and groups, and never a person.
// The wording may change.
func (s *Scheme) Describe() (sentences []string) {
	if s.empty() {
		return nil
	}
	y := s.layout()
	for _, n := range s.nodes {
		own := y.plainly(n)
		if own == nil {
			own = y.describe(n, (*node).some)
		}
		for _, sentence := range own {
			sentences = append(sentences, onceGroup.Replace(sentence))
		}
	}
	return sentences
}

// DescribeAsFirstRelease returns the sentences that the first release printed
// above a text share, which a reader of such shares must recognise. Their
// wording never changes. To show a policy, use [Scheme.Describe].
func (s *Scheme) DescribeAsFirstRelease() (sentences []string) {
	if s.empty() {
		return nil
	}
	y := s.layout()
	for _, n := range s.nodes {
		sentences = append(sentences, y.describe(n, (*node).someByName)...)
	}
	return sentences
}

// A clause is one way to satisfy a node, in the parts of a sentence.
type clause struct {
	count     int
	who       string // "any 3 of the 5 holders"
	everyone  bool   // who is every holder, and there are several
	condition string // ", if at least 1 is from managers"
}

// describe says n by its counts, with some for the words for a level's members.
// A test holds this wording to the first release's.
func (y layout) describe(n *node, some func(n *node, count, level int) string) (sentences []string) {
	ends := n.distinctEnds()
	roster := y.roster(n, some)
	if len(ends) > 1 || ends[0] < len(n.levels)-1 {
		owner := "The policy"
		if n.id > 0 {
			owner = "The group " + y.groups[n.id]
		}
		sentences = append(sentences,
			fmt.Sprintf("%s has %d holders, most senior first: %s.", owner, n.size(), roster))
		roster = ""
	}
	for k, i := range ends {
		if r := y.clause(n, i, roster); n.id == 0 {
			sentences = append(sentences, r.opens(k > 0))
		} else {
			sentences = append(sentences, y.counts(n, r, k > 0))
		}
	}
	return sentences
}

// distinctEnds returns the levels whose thresholds can be reached and say
// something that the next level's does not.
func (n *node) distinctEnds() (levels []int) {
	for i, ends := range n.ends() {
		distinct := i == len(n.levels)-1 || n.levels[i].threshold < n.levels[i+1].threshold
		if ends && distinct {
			levels = append(levels, i)
		}
	}
	return levels
}

func (n *node) size() (size int) {
	for _, l := range n.levels {
		size += len(l.members)
	}
	return size
}

// roster says what the holders of n are, unless they are just people of one
// level.
func (y layout) roster(n *node, some func(n *node, count, level int) string) string {
	var parts []string
	if len(n.levels) > 1 {
		for i, l := range n.levels {
			parts = append(parts, some(n, len(l.members), i))
		}
		return strings.Join(parts, ", ")
	}
	groups := y.groupsUpTo(n, 0)
	people := n.size() - len(groups)
	if people == 0 || len(groups) == 0 {
		return shortList(groups, "and")
	}
	return fmt.Sprintf("%d %s and the %s %s", people, agree(people, "person", "people"),
		agree(len(groups), "group", "groups"), shortList(groups, "and"))
}

// clause is the way to satisfy n by the threshold of level i.
func (y layout) clause(n *node, i int, roster string) clause {
	r := clause{count: n.levels[i].threshold, condition: n.condition(i)}
	if i < len(n.levels)-1 {
		r.who = fmt.Sprintf("any %d from %s", r.count, n.upTo(i))
		return r
	}
	size, the, noun := n.size(), "the", "holder"
	if n.id > 0 {
		the = "its"
	}
	if len(n.levels) == 1 && len(y.groupsUpTo(n, 0)) == size {
		noun = "group"
	}
	switch {
	case size == 1:
		r.who = fmt.Sprintf("%s only %s", the, noun)
	case r.count < size:
		r.who = fmt.Sprintf("any %d of %s %d %ss", r.count, the, size, noun)
	case size == 2:
		r = clause{count: size, everyone: true, who: fmt.Sprintf("both of %s %ss", the, noun)}
	default:
		r = clause{count: size, everyone: true, who: fmt.Sprintf("all %d of %s %ss", size, the, noun)}
	}
	if roster != "" {
		r.who += " (" + roster + ")"
	}
	return r
}

// condition says what the levels above level i require.
func (n *node) condition(i int) string {
	var parts []string
	above := 0
	for k, l := range n.levels[:i] {
		if l.require > above {
			parts = append(parts,
				fmt.Sprintf("at least %d %s from %s", l.require, agree(l.require, "is", "are"), n.upTo(k)))
		}
		above = l.require
	}
	if parts == nil {
		return ""
	}
	return ", if " + list(parts, "and")
}

// opens is the sentence for a clause of the top policy.
func (r clause) opens(also bool) string {
	who, verb := strings.ToUpper(r.who[:1])+r.who[1:], agree(r.count, "opens", "open")
	switch {
	case also:
		return fmt.Sprintf("%s also %s it%s.", who, verb, r.condition)
	case r.everyone:
		return who + " are needed to open the secret."
	}
	return fmt.Sprintf("%s %s the secret%s.", who, verb, r.condition)
}

// counts is the sentence for a clause of the group n.
func (y layout) counts(n *node, r clause, also bool) string {
	counts := "counts"
	if also {
		counts = "also counts"
	} else if place := y.place(y.within[n.id]); place != "" {
		counts = "counts as 1 from " + place
	}
	return fmt.Sprintf("The group %s %s when %s %s part%s.",
		y.groups[n.id], counts, r.who, agree(r.count, "takes", "take"), r.condition)
}
