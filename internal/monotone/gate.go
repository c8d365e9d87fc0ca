// Package monotone answers exact questions about who opens a secret, where a
// person may count in several places: whether two formulas mean the same, who
// matters most, and which quorums are minimal.
//
// Such questions are hard in general, so it works on binary decision diagrams,
// within a budget of steps. Their size follows the counts of interchangeable
// people, not the number of sets. It sees no secret, and no split or combine
// depends on it.
package monotone

import "fmt"

// A Gate is a person, or is satisfied when its satisfied inputs have at least
// Need votes. A gate may be an input of several others.
type Gate struct {
	Person int // a number from 0, or -1 if the gate is not a person
	Need   int
	Inputs []Input
}

// An Input is a gate with its votes.
type Input struct {
	*Gate
	Votes int
}

// Person returns the gate that one person satisfies.
func Person(id int) *Gate { return &Gate{Person: id} }

// AtLeast returns the gate that need of the inputs satisfy, with a vote each.
func AtLeast(need int, inputs ...*Gate) *Gate {
	g := &Gate{Person: -1, Need: need}
	for _, in := range inputs {
		g.Inputs = append(g.Inputs, Input{Gate: in, Votes: 1})
	}
	return g
}

// A Level is a level of a policy, with both of its numbers filled in.
type Level struct {
	Members            []*Gate
	Require, Threshold int
}

// Levels returns the gate of a policy.
func Levels(levels []Level) *Gate { return levelsBelow(nil, levels) }

func levelsBelow(above []*Gate, levels []Level) *Gate {
	l := levels[0]
	members := append(above, l.Members...)
	enough := AtLeast(l.Threshold, members...)
	if len(levels) == 1 {
		return enough
	}
	required := AtLeast(l.Require, members...)
	return AtLeast(1, enough, AtLeast(2, required, levelsBelow(members, levels[1:])))
}

// IsPerson reports whether g is a person.
func (g *Gate) IsPerson() bool { return g.Person >= 0 }

// Total returns the votes of all the inputs.
func (g *Gate) Total() (votes int) {
	for _, in := range g.Inputs {
		votes += in.Votes
	}
	return votes
}

// Satisfied reports whether the people who are marked satisfy g. It visits a
// shared gate once for each use.
func (g *Gate) Satisfied(present []bool) bool {
	if g.IsPerson() {
		return present[g.Person]
	}
	votes := 0
	for _, in := range g.Inputs {
		if in.Satisfied(present) {
			votes += in.Votes
		}
	}
	return votes >= g.Need
}

// Dual returns the gate that people satisfy when all the others cannot satisfy g.
func (g *Gate) Dual() *Gate { return g.dual(map[*Gate]*Gate{}) }

func (g *Gate) dual(done map[*Gate]*Gate) *Gate {
	if g.IsPerson() {
		return g
	}
	if done[g] == nil {
		dual := AtLeast(g.Total() - g.Need + 1)
		for _, in := range g.Inputs {
			dual.Inputs = append(dual.Inputs, Input{Gate: in.dual(done), Votes: in.Votes})
		}
		done[g] = dual
	}
	return done[g]
}

// Classes returns the people of g in order of appearance, with those together
// who have the same votes in the same gates, and so are interchangeable.
func (g *Gate) Classes() (classes [][]int) {
	var people []int
	places := map[int][]byte{} // by person
	numbers := map[*Gate]int{}
	var visit func(g *Gate)
	visit = func(g *Gate) {
		numbers[g] = len(numbers) + 1
		for _, in := range g.Inputs {
			switch {
			case in.IsPerson():
				if places[in.Person] == nil {
					people = append(people, in.Person)
				}
				places[in.Person] = fmt.Appendf(places[in.Person], "%d*%d ", numbers[g], in.Votes)
			case numbers[in.Gate] == 0:
				visit(in.Gate)
			}
		}
	}
	visit(AtLeast(1, g))

	index := map[string]int{}
	for _, person := range people {
		key := string(places[person])
		if _, known := index[key]; !known {
			index[key] = len(classes)
			classes = append(classes, nil)
		}
		classes[index[key]] = append(classes[index[key]], person)
	}
	return classes
}
