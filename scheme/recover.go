package scheme

import (
	"cmp"
	"slices"
)

// A Recovery holds the coefficients by which one minimal quorum gets the
// secret from its shares. They are public. A Recovery never changes, and is
// safe for concurrent use.
type Recovery struct {
	scheme       *Scheme
	seats        []int
	coefficients []byte // one field element for each of seats
}

// Recovery picks a minimal quorum among the seats, earlier seats first, and
// solves for its coefficients. If they hold none, the error is a
// [*QuorumError].
func (s *Scheme) Recovery(seats []int) (*Recovery, error) {
	if s.empty() {
		return nil, s.Missing(seats)
	}
	present := s.mark(seats)
	if !s.nodes[0].opens(present) {
		return nil, s.Missing(seats)
	}
	r := &Recovery{scheme: s, seats: make([]int, 0, len(seats)), coefficients: make([]byte, 0, len(seats)*s.degree)}
	r.solve(s.nodes[0], present, nil)
	return r, nil
}

// Seats returns the seats of the quorum, in increasing order.
func (r *Recovery) Seats() []int { return slices.Clone(r.seats) }

// Coefficient returns the field element by which a seat's share is
// multiplied: the secret is the sum of those products. It is zero for a seat
// outside the quorum.
func (r *Recovery) Coefficient(seat int) []byte {
	s := r.scheme.Degree()
	coefficient := make([]byte, s)
	if i := slices.Index(r.seats, seat); i >= 0 {
		copy(coefficient, r.coefficients[i*s:])
	}
	return coefficient
}

// solve adds the people of a minimal quorum of n, with their coefficients
// times factor. A nil factor is 1.
func (r *Recovery) solve(n *node, present []bool, factor []byte) {
	var buffer [16]position
	quorum := n.firstQuorum(buffer[:0], present)
	c, s := r.scheme.code(), r.scheme.degree
	var x []byte
	if quorum[len(quorum)-1].level == 0 {
		x = lagrange(quorum, s)
	} else {
		x = c.eliminate(quorum, c.field.secretColumn(len(quorum)))[0]
	}
	if x == nil {
		panic("scheme: a quorum does not span the secret") // the construction rules it out
	}
	for i, p := range quorum {
		coefficient := x[i*s:][:s]
		if factor != nil {
			coefficient = c.field.multiplier().mulVarTime(coefficient, factor)
		}
		if m := p.member(); m.group != nil {
			r.solve(m.group, present, coefficient)
		} else {
			r.seats = append(r.seats, m.seat)
			r.coefficients = append(r.coefficients, coefficient...)
		}
	}
}

// firstQuorum appends the members present, in order, until they reach a
// threshold. n must be open. No fewer of them would do, as thresholds never
// fall down the levels.
func (n *node) firstQuorum(quorum []position, present []bool) []position {
	for i, l := range n.levels {
		for k, m := range l.members {
			if !m.here(present) {
				continue
			}
			quorum = append(quorum, position{node: n, level: i, index: k})
			if len(quorum) == l.threshold {
				return quorum
			}
		}
	}
	return quorum
}

// lagrange solves a quorum that lies within the top level. Its shares are
// values of one polynomial at points β·α^e, and α^e cancels.
func lagrange(quorum []position, degree int) []byte {
	x := make([]byte, len(quorum)*degree)
	for i, p := range quorum {
		log := 0
		for j, q := range quorum {
			if j != i {
				a, b := p.point(), q.point()
				log += 255 + int(logTable[b]) - int(logTable[a^b])
			}
		}
		x[i*degree] = expTable[log%255]
	}
	return x
}

// eliminate writes each target as a combination of the columns of independent
// members of one node. A solution has one field element for each member, and is
// nil if there is none. The targets are of one height, and are overwritten.
func (c *code) eliminate(members []position, targets ...vector) [][]byte {
	var count [maxLevels]int
	order := make([]int, len(members))
	levels := make([]int, len(members))
	for i, p := range members {
		order[i], levels[i] = i, p.level
		count[p.level]++
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(count[levels[b]], count[levels[a]]) })
	columns := make([]vector, len(members))
	for i, from := range order {
		p := members[from]
		columns[i] = c.column(p.node, p.level, p.index, len(targets[0]))
	}
	s := c.field.degree
	solutions := make([][]byte, len(targets))
	for t, solution := range c.field.solveAllVarTime(columns, targets) {
		if solution == nil {
			continue
		}
		solutions[t] = make([]byte, len(members)*s)
		for i, to := range order {
			copy(solutions[t][to*s:], solution[i])
		}
	}
	return solutions
}
