package rule

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hss/hss/scheme"
)

// FromScheme returns a rule that means the same as s, with a team for each level
// of several people. It has been checked as by [Rule.Check]. The result is not
// ok if s lacks people's names, or if the rule would pass the limits.
func FromScheme(s *scheme.Scheme) (r Rule, ok bool) {
	if s.Holders() == nil {
		return Rule{}, false
	}
	w := newWriter(s.Policy())
	r = Rule{Text: w.policy(s.Policy(), "").text, Teams: w.teams}
	return r, r.Check(s) == nil
}

// FromQuorums returns the rule that just these quorums satisfy. They are as for
// [scheme.FromQuorums], but here seniors stand in only where a quorum takes more
// from a level than it has. The result is not ok if the rule would be refused.
func FromQuorums(levels []scheme.Level, quorums [][]int) (r Rule, ok bool) {
	whole := scheme.Policy{Levels: slices.Clone(levels)}
	for i := range whole.Levels {
		whole.Levels[i].Require, whole.Levels[i].Threshold = 0, 1
	}
	if _, err := scheme.Restore(whole); err != nil {
		return Rule{}, false
	}
	w := newWriter(whole)
	lists := make([]members, len(levels))
	for i, l := range levels {
		lists[i] = w.level(l, l.Name)
	}
	var ways []phrase
	for _, quorum := range quorums {
		var parts []phrase
		var soFar members
		running := 0
		for i, count := range quorum[:min(len(quorum), len(levels))] {
			soFar = soFar.plus(lists[i])
			running += count
			switch {
			case count > lists[i].size:
				parts = append(parts, some(running, soFar))
			case count > 0:
				parts = append(parts, some(count, lists[i]))
			}
		}
		ways = append(ways, joinPhrases("and", parts))
	}
	r = Rule{Text: joinPhrases("or", ways).text, Teams: w.teams}
	_, err := r.Compile()
	return r, err == nil
}

// FromSets returns the rule that any of these sets of people satisfies.
func FromSets(sets [][]string) Rule {
	var ways []phrase
	for _, set := range sets {
		var people []phrase
		for _, name := range set {
			people = append(people, phrase{text: quote(name)})
		}
		ways = append(ways, joinPhrases("and", people))
	}
	return Rule{Text: joinPhrases("or", ways).text}
}

// A phrase is a part of a rule's text.
type phrase struct {
	text string
	word string // "and" or "or" if that joins it outside any bracket
}

func (p phrase) bracketed() string {
	if p.word == "" {
		return p.text
	}
	return "(" + p.text + ")"
}

func joinPhrases(word string, parts []phrase) phrase {
	if len(parts) == 1 {
		return parts[0]
	}
	var b strings.Builder
	for i, part := range parts {
		if i > 0 {
			b.WriteString(" " + word + " ")
		}
		if part.word == word {
			part.word = ""
		}
		b.WriteString(part.bracketed())
		if b.Len() > maxText { // it will be refused
			break
		}
	}
	return phrase{text: b.String(), word: word}
}

// members are the holders of some levels, as the items of a list.
type members struct {
	items []phrase
	size  int // a team counts as its people
	teams int
}

func (m members) plus(more members) members {
	return members{items: slices.Concat(m.items, more.items), size: m.size + more.size, teams: m.teams + more.teams}
}

// some is the phrase for count of the members.
func some(count int, m members) phrase {
	word := fmt.Sprint(count)
	switch {
	case m.teams == 0 && count == m.size:
		return joinPhrases("and", m.items)
	case m.teams == 0 && count == 1:
		return joinPhrases("or", m.items)
	case count == m.size:
		word = "all"
	case count == 1:
		word = "any"
	}
	if len(m.items) == 1 && m.teams == 1 {
		return phrase{text: word + " of " + m.items[0].text}
	}
	var items []string
	for _, item := range m.items {
		items = append(items, item.bracketed())
	}
	text := word + " of (" + strings.Join(items, ", ") + ")"
	return phrase{text: text[:min(len(text), maxText+1)]} // if it is cut, it will be refused
}

type writer struct {
	teams []Team
	taken map[string]bool // the folded names of people and teams
}

func newWriter(p scheme.Policy) *writer {
	w := &writer{taken: map[string]bool{}}
	for _, name := range namesIn(scheme.Holder{Group: &p}) {
		w.taken[fold(name)] = true
	}
	return w
}

// level returns the holders of l. Its people are a team, if they are several
// and the name is free.
func (w *writer) level(l scheme.Level, name string) members {
	var people []string
	var groups []phrase
	for _, h := range l.Holders {
		if h.Group == nil {
			people = append(people, h.Name)
		} else {
			groups = append(groups, w.policy(*h.Group, h.Name))
		}
	}
	m := members{size: len(l.Holders)}
	if len(people) > 1 && groups == nil && nameFault(name) == nil && !w.taken[fold(name)] {
		w.taken[fold(name)] = true
		w.teams = append(w.teams, Team{Name: name, Members: people})
		m.items, m.teams = []phrase{{text: quote(name)}}, 1
		return m
	}
	for _, person := range people {
		m.items = append(m.items, phrase{text: quote(person)})
	}
	m.items = append(m.items, groups...)
	return m
}

// policy returns a phrase with a way for each threshold of p that matters.
func (w *writer) policy(p scheme.Policy, group string) phrase {
	var ways, required []phrase
	var counted members    // the levels so far, but for those that are needed whole
	settled, above := 0, 0 // how many people those have, and the require so far
	for i, l := range p.Levels {
		last := i == len(p.Levels)-1
		name := l.Name
		if len(p.Levels) == 1 {
			name = group
		}
		counted = counted.plus(w.level(l, name))
		require, threshold := numbers(p, i)
		_, below := numbers(p, min(i+1, len(p.Levels)-1))
		if threshold-settled <= counted.size && (last || threshold < below) {
			ways = append(ways, joinPhrases("and", append(slices.Clone(required), some(threshold-settled, counted))))
		}
		if require > above {
			required = append(required, some(require-settled, counted))
			above = require
		}
		if require-settled == counted.size {
			settled, counted = require, members{}
		}
	}
	return joinPhrases("or", ways)
}
