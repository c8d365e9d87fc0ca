package rule

import (
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/hss/hss/internal/monotone"
	"github.com/hss/hss/scheme"
)

// partSteps bounds the work on the meaning of one part, to about a second.
const partSteps = 1 << 20

// checkEveryoneMatters refuses a rule with a person whom no quorum needs. If
// the rule is too intricate to tell, it looks only for those it never names.
func (p *parsed) checkEveryoneMatters() *Error {
	meaning := monotone.Build(p.root, partSteps)
	matter := slices.Concat(meaning.Classes...)
	if !meaning.Exhausted() {
		matter = slices.Concat(meaning.Ranks()...)
	}
	for id := range p.people {
		if !slices.Contains(matter, id) {
			return p.neverMatters(id)
		}
	}
	return nil
}

func (p *parsed) neverMatters(id int) *Error {
	who := p.people[id]
	const fix = "Check the counts, and each \"and\" and \"or\". Or leave them out."
	if who.offset >= 0 {
		return faultAt(p.text, who.offset, who.name+" would never matter: every quorum is one without them", fix)
	}
	return teamFault(who.team, who.name+", of the team "+who.team+", would never matter: every quorum is one without them",
		"Check that the rule uses the team. "+fix)
}

// check compares a scheme with the rule. It shares only the rule's formula with
// the compiler.
func (p *parsed) check(s *scheme.Scheme) *Error {
	mismatch := wholeFault("the levels and groups do not mean what the rule says", "Do not use them.")
	ids := map[string]int{}
	for id, who := range p.people {
		ids[who.name] = id
	}
	seats := make([][]int, len(p.people)) // by person
	for _, who := range s.People() {
		id, known := ids[who.Name]
		if !known {
			return mismatch
		}
		seats[id] = who.Seats
	}
	if id := slices.IndexFunc(seats, func(seats []int) bool { return seats == nil }); id >= 0 {
		return p.neverMatters(id)
	}

	meaning := monotone.Build(p.root, 2*partSteps)
	named := len(slices.Concat(meaning.Classes...)) == len(p.people)
	same := named && meaning.Same(policyGate(s.Policy(), ids))
	if !same && !meaning.Exhausted() || !p.agreesAtEdges(s, seats, meaning.Exhausted()) {
		return mismatch
	}
	return nil
}

// agreesAtEdges adds people in random orders, and checks that the same person
// completes a quorum of the rule and of the scheme. It tries many orders if
// there is no other check.
func (p *parsed) agreesAtEdges(s *scheme.Scheme, seats [][]int, many bool) bool {
	orders := 8
	if many {
		orders = 2000
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range orders {
		order := random.Perm(len(p.people))
		size := sort.Search(len(order), func(n int) bool { return p.root.Satisfied(p.mark(order[:n])) })
		var short []int
		for _, id := range order[:size-1] {
			short = append(short, seats[id]...)
		}
		if s.Opens(short) || !s.Opens(append(short, seats[order[size-1]]...)) {
			return false
		}
	}
	return true
}

// mark returns, for each person, whether they are among these.
func (p *parsed) mark(people []int) []bool {
	present := make([]bool, len(p.people))
	for _, id := range people {
		present[id] = true
	}
	return present
}

// policyGate returns a valid policy as a formula, given each name's person.
func policyGate(p scheme.Policy, ids map[string]int) *monotone.Gate {
	levels := make([]monotone.Level, len(p.Levels))
	for i, l := range p.Levels {
		levels[i].Require, levels[i].Threshold = numbers(p, i)
		for _, h := range l.Holders {
			member := monotone.Person(ids[h.Name])
			if h.Group != nil {
				member = policyGate(*h.Group, ids)
			}
			levels[i].Members = append(levels[i].Members, member)
		}
	}
	return monotone.Levels(levels)
}

// numbers returns those of level i of a valid policy, with the defaults filled in.
func numbers(p scheme.Policy, i int) (require, threshold int) {
	for _, l := range p.Levels[:i+1] {
		require = max(require, l.Require)
	}
	for p.Levels[i].Threshold == 0 {
		i++
	}
	return require, p.Levels[i].Threshold
}
