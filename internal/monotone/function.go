package monotone

import (
	"math/big"
	"slices"
)

// A Function is the meaning of a gate. It is not safe for concurrent use.
type Function struct {
	// Classes are those of the gate.
	Classes [][]int

	d         *diagram
	root      ref
	people    []int         // by variable
	variables map[int]int32 // by person
	built     map[*Gate]ref
	budget    int
}

// Build works out the meaning of g. It and the methods of the result together
// take at most so many steps, each of about 100 bytes of memory.
func Build(g *Gate, steps int) *Function {
	f := &Function{Classes: g.Classes(), variables: map[int]int32{}, built: map[*Gate]ref{}, budget: steps}
	f.people = slices.Concat(f.Classes...)
	for variable, person := range f.people {
		f.variables[person] = int32(variable)
	}
	f.d = newDiagram(len(f.people), steps)
	f.root = f.build(g)
	return f
}

// Exhausted reports whether the steps ran out. No answer then means anything.
func (f *Function) Exhausted() bool { return f.d.exhausted() }

// Steps returns how many steps were taken so far.
func (f *Function) Steps() int { return f.budget - f.d.steps }

func (f *Function) build(g *Gate) ref {
	if g.IsPerson() {
		return f.d.ask(f.variables[g.Person], never, always)
	}
	if r, known := f.built[g]; known {
		return r
	}
	inputs, votes := make([]ref, len(g.Inputs)), make([]int, len(g.Inputs))
	for i, in := range g.Inputs {
		inputs[i], votes[i] = f.build(in.Gate), in.Votes
	}
	f.built[g] = f.d.atLeast(g.Need, inputs, votes)
	return f.built[g]
}

// Same reports whether g has just the same quorums as f. All the people of g
// must be among those of f.
func (f *Function) Same(g *Gate) bool { return f.build(g) == f.root && !f.Exhausted() }

// Satisfied reports whether the people who are marked are a quorum.
func (f *Function) Satisfied(present []bool) bool {
	r := f.root
	for r > always {
		n := f.d.nodes[r]
		r = n.absent
		if present[f.people[n.variable]] {
			r = n.present
		}
	}
	return r == always
}

// Ranks returns the people who matter, by how many sets each turns into a
// quorum, most first. One who can replace another is never ranked lower, and
// has the same rank only if the two are interchangeable.
func (f *Function) Ranks() (ranks [][]int) {
	if f.Exhausted() {
		return nil
	}
	counts := f.d.counts(f.root)
	reaching := make([]big.Int, len(counts)) // by node: how many sets lead to it
	reaching[f.root].Set(counts[always])
	power := make([]big.Int, len(f.people)) // by variable
	var half, gain big.Int
	for r := f.root; r > always; r-- {
		if counts[r] == nil {
			continue
		}
		n := f.d.nodes[r]
		half.Rsh(&reaching[r], 1)
		reaching[n.absent].Add(&reaching[n.absent], &half)
		reaching[n.present].Add(&reaching[n.present], &half)
		gain.Sub(counts[n.present], counts[n.absent])
		power[n.variable].Add(&power[n.variable], gain.Mul(&gain, &half))
	}

	powerOf := func(person int) *big.Int { return &power[f.variables[person]] }
	people := slices.DeleteFunc(slices.Clone(f.people), func(person int) bool { return powerOf(person).Sign() == 0 })
	slices.Sort(people)
	slices.SortStableFunc(people, func(a, b int) int { return powerOf(b).Cmp(powerOf(a)) })
	for i, person := range people {
		if i == 0 || powerOf(person).Cmp(powerOf(people[i-1])) != 0 {
			ranks = append(ranks, nil)
		}
		ranks[len(ranks)-1] = append(ranks[len(ranks)-1], person)
	}
	return ranks
}

// Minimal returns the quorums that have nobody to spare, and one of each kind
// of them. Two are of a kind if they take as many people from each class.
func (f *Function) Minimal() (sets, kinds Family) {
	all := f.d.minimal(f.root, 0, new(table))
	inOrder := always // of each class, only the first few are present
	for _, class := range slices.Backward(f.Classes) {
		none := inOrder
		for _, person := range slices.Backward(class) {
			inOrder = f.d.ask(f.variables[person], none, inOrder)
			none = f.d.ask(f.variables[person], none, never)
		}
	}
	return f.family(all), f.family(f.d.choose(inOrder, all, never))
}
