package scheme

import (
	"math/big"
	"slices"
	"strings"

	"github.com/hss/hss/internal/monotone"
)

// countingSteps bounds each count by person, to about a second.
const countingSteps = 1 << 20

// byPerson answers questions by person, for a scheme in which some have several
// seats. A person is known by their index in people.
type byPerson struct {
	s      *Scheme
	people []Person
	owner  []int // by seat
}

func (s *Scheme) byPerson() byPerson {
	r := byPerson{s: s, people: s.People(), owner: make([]int, len(s.names))}
	for id, person := range r.people {
		for _, seat := range person.Seats {
			r.owner[seat] = id
		}
	}
	return r
}

func (r byPerson) severalSeats() bool { return len(r.people) < len(r.owner) }

func (r byPerson) seatsOf(people []int) (seats []int) {
	for _, id := range people {
		seats = append(seats, r.people[id].Seats...)
	}
	slices.Sort(seats)
	return seats
}

// gate returns the policy as a formula over people. The seats that are marked
// in fixed are instead taken to be present, or to be absent.
func (r byPerson) gate(n *node, fixed []bool, present bool) *monotone.Gate {
	constant := monotone.AtLeast(1)
	if present {
		constant = monotone.AtLeast(0)
	}
	levels := make([]monotone.Level, len(n.levels))
	for i, l := range n.levels {
		levels[i] = monotone.Level{Require: l.require, Threshold: l.threshold}
		for _, m := range l.members {
			g := constant
			if m.group != nil {
				g = r.gate(m.group, fixed, present)
			} else if !fixed[m.seat] {
				g = monotone.Person(r.owner[m.seat])
			}
			levels[i].Members = append(levels[i].Members, g)
		}
	}
	return monotone.Levels(levels)
}

// without returns the policy as a formula, with nobody in these seats.
func (r byPerson) without(absent []int) *monotone.Gate {
	return r.gate(r.s.nodes[0], r.s.mark(absent), false)
}

// minimalSets are the sets of people, with nobody to spare, that satisfy a formula.
type minimalSets struct {
	*monotone.Function
	sets, kinds monotone.Family
}

func findMinimal(g *monotone.Gate) minimalSets {
	c := minimalSets{Function: monotone.Build(g, countingSteps)}
	c.sets, c.kinds = c.Minimal()
	return c
}

// A portion is so many people from a class of interchangeable ones.
type portion struct {
	count int
	class []int
}

func (c minimalSets) portions(people []int) (portions []portion) {
	for _, class := range c.Classes {
		p := portion{class: class}
		for _, id := range class {
			if slices.Contains(people, id) {
				p.count++
			}
		}
		if p.count > 0 {
			portions = append(portions, p)
		}
	}
	return portions
}

// words names the people of a portion, joined by and if all are taken.
func (r byPerson) words(p portion, and string) string {
	names := make([]string, len(p.class))
	for i, id := range p.class {
		names[i] = r.people[id].Name
	}
	return someOf(p.count, names, and)
}

func (r byPerson) kind(c minimalSets, people []int) Kind {
	k := Kind{People: len(people), Seats: r.seatsOf(people), Sets: big.NewInt(1)}
	var parts []string
	for _, p := range c.portions(people) {
		k.Sets.Mul(k.Sets, new(big.Int).Binomial(int64(len(p.class)), int64(p.count)))
		parts = append(parts, r.words(p, " + "))
	}
	k.Text = strings.Join(parts, " + ")
	return k
}

// summary returns all of a Summary but Indispensable, unless that takes too long.
func (r byPerson) summary(absent []int) (sum Summary, counted bool) {
	quorums := findMinimal(r.without(nil))
	if quorums.Exhausted() {
		return sum, false
	}
	sum.Kinds, sum.MinimalSets = quorums.kinds.Count(), quorums.sets.Count()
	for _, people := range quorums.kinds.Smallest(maxKindsListed) {
		sum.Quorums = append(sum.Quorums, r.kind(quorums, people))
	}
	sum.Smallest = sum.Quorums[0]

	lockouts := findMinimal(r.without(absent).Dual())
	if lockouts.Exhausted() {
		return sum, false
	}
	sum.Lockout = r.kind(lockouts, lockouts.kinds.Smallest(1)[0])
	return sum, true
}

// indispensable returns the people without whom those who have shares, if they
// are a quorum, are none.
func (r byPerson) indispensable(absent []int) (people []int) {
	opensWithout := func(seats []int) bool { return r.s.Opens(r.s.others(slices.Concat(absent, seats))) }
	if !opensWithout(nil) {
		return nil
	}
	for id, person := range r.people {
		if !opensWithout(person.Seats) {
			people = append(people, id)
		}
	}
	return people
}

// missing returns what the marked seats, which are no quorum, lack. It returns
// nil if seats can be counted instead, or must be.
func (r byPerson) missing(present []bool) *QuorumError {
	if !r.severalSeats() {
		return nil
	}
	c := findMinimal(r.gate(r.s.nodes[0], present, true))
	if c.Exhausted() {
		return nil
	}
	every := wayList{cut: c.kinds.Count().Cmp(big.NewInt(maxWaysKept)) > 0}
	for _, people := range c.kinds.Smallest(maxWaysKept) {
		var way []Need
		for _, p := range c.portions(people) {
			way = append(way, r.need(p, present))
		}
		every.ways = append(every.ways, way)
	}
	e := &QuorumError{More: headcount(every.ways[0])}
	for _, way := range every.ways {
		switch {
		case headcount(way) > e.More:
		case len(e.Ways) < maxWays:
			e.Ways = append(e.Ways, way)
		default:
			e.Cut = true
		}
	}
	e.addLonger(every)
	return e
}

func (r byPerson) need(p portion, present []bool) Need {
	need := Need{Count: p.count, Text: r.words(p, " and ")}
	var names []string
	for _, id := range p.class {
		seats := r.people[id].Seats
		firstAbsent := slices.IndexFunc(seats, func(seat int) bool { return !present[seat] })
		need.Seats = append(need.Seats, seats[firstAbsent])
		names = append(names, r.people[id].Name)
	}
	need.From = shortList(names, "or")
	return need
}
