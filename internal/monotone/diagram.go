package monotone

import (
	"math/big"
	"slices"
)

// A ref is a node of a diagram, and the Boolean function that it stands for.
// Equal functions have equal refs, and a node's ref is above its children's.
type ref int32

const (
	never ref = iota
	always
)

// A node asks whether the person with this variable is present.
type node struct {
	variable        int32
	absent, present ref
}

// A diagram is a reduced ordered binary decision diagram. Once it is out of
// steps, its results mean nothing.
type diagram struct {
	variables int32
	nodes     []node
	refs      table // of nodes
	choices   table // the results of choose
	steps     int   // how many are left
}

func newDiagram(variables, steps int) *diagram {
	end := node{variable: int32(variables)}
	return &diagram{variables: end.variable, nodes: []node{never: end, always: end}, steps: steps}
}

func (d *diagram) exhausted() bool { return d.steps <= 0 }

func (d *diagram) ask(variable int32, absent, present ref) ref {
	if absent == present {
		return absent
	}
	key := [3]ref{ref(variable), absent, present}
	r, known := d.refs.get(key)
	if !known {
		r = ref(len(d.nodes))
		d.nodes = append(d.nodes, node{variable: variable, absent: absent, present: present})
		d.refs.put(key, r)
	}
	return r
}

// branches returns what f becomes without and with a variable, which must not
// come after f's own.
func (d *diagram) branches(f ref, variable int32) (absent, present ref) {
	if n := d.nodes[f]; n.variable == variable {
		return n.absent, n.present
	}
	return f, f
}

// choose returns the function "if f then yes else no".
func (d *diagram) choose(f, yes, no ref) ref {
	switch {
	case f == always || yes == no:
		return yes
	case f == never || d.exhausted():
		return no
	case yes == always && no == never:
		return f
	}
	key := [3]ref{f, yes, no}
	if r, known := d.choices.get(key); known {
		return r
	}
	d.steps--
	variable := min(d.nodes[f].variable, d.nodes[yes].variable, d.nodes[no].variable)
	f0, f1 := d.branches(f, variable)
	yes0, yes1 := d.branches(yes, variable)
	no0, no1 := d.branches(no, variable)
	r := d.ask(variable, d.choose(f0, yes0, no0), d.choose(f1, yes1, no1))
	d.choices.put(key, r)
	return r
}

// atLeast returns the function that the inputs satisfy with need votes.
func (d *diagram) atLeast(need int, inputs []ref, votes []int) ref {
	if need <= 0 {
		return always
	}
	before := 0 // the votes of the inputs that are still to be taken in
	for _, v := range votes {
		before += v
	}
	reach := make([]ref, need+1) // reach[k]: the inputs so far have k votes
	reach[0] = always
	for i, in := range slices.Backward(inputs) {
		before -= votes[i]
		for k := need; k >= max(need-before, 1) && !d.exhausted(); k-- {
			reach[k] = d.choose(in, reach[max(k-votes[i], 0)], reach[k])
		}
	}
	return reach[need]
}

// minimal returns the function that just the minimal sets of the monotone f
// satisfy, among the variables from this one on.
func (d *diagram) minimal(f ref, variable int32, done *table) ref {
	if f == never || variable == d.variables || d.exhausted() {
		return f
	}
	key := [3]ref{f, ref(variable)}
	if r, known := done.get(key); known {
		return r
	}
	d.steps--
	absent, present := d.branches(f, variable)
	needed := never
	if absent != present {
		needed = d.choose(absent, never, d.minimal(present, variable+1, done))
	}
	r := d.ask(variable, d.minimal(absent, variable+1, done), needed)
	done.put(key, r)
	return r
}

// counts returns, for f and each node under it, how many sets of all the
// variables satisfy that node. Other entries are nil.
func (d *diagram) counts(f ref) []*big.Int {
	counts := make([]*big.Int, max(f, always)+1)
	counts[never] = new(big.Int)
	counts[always] = new(big.Int).Lsh(big.NewInt(1), uint(d.variables))
	var count func(f ref) *big.Int
	count = func(f ref) *big.Int {
		if counts[f] == nil {
			sum := new(big.Int).Add(count(d.nodes[f].absent), count(d.nodes[f].present))
			counts[f] = sum.Rsh(sum, 1)
		}
		return counts[f]
	}
	count(f)
	return counts
}
