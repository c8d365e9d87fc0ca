package vss

import (
	"math/big"
	"sync"

	"github.com/hss/hss/field"
	"github.com/hss/hss/share/vss/internal/curve"
)

// coefficients picks a minimal quorum from a quorum, and returns the
// coefficient of each of its seats. All of this is public.
func (s *Scheme) coefficients(quorum []int) (map[int]curve.Scalar, error) {
	quorum, err := s.sortQuorum(quorum)
	if err != nil {
		return nil, err
	}
	minimal, err := s.policy.Recovery(quorum)
	if err != nil {
		return nil, err
	}
	f, err := scalarField(s.curve)
	if err != nil {
		return nil, err
	}
	v := solver{field: f, chosen: map[*member]bool{}, bySeat: map[int]curve.Scalar{}}
	for _, seat := range minimal.Seats() {
		for who := s.matrix.people[seat]; who != nil; who = who.level.node.place {
			v.chosen[who] = true
		}
	}
	if err := v.solve(s.matrix.top, f.Element(1)); err != nil {
		return nil, err
	}
	return v.bySeat, nil
}

// minimalCoefficients is coefficients for a quorum that must have nobody to
// spare. A spare's coefficient would be zero, so anyone could pose as them.
func (s *Scheme) minimalCoefficients(quorum []int) (map[int]curve.Scalar, error) {
	coefficients, err := s.coefficients(quorum)
	if err != nil {
		return nil, err
	}
	for _, seat := range quorum {
		if _, needed := coefficients[seat]; !needed {
			return nil, s.blame(seat, ErrSpare)
		}
	}
	return coefficients, nil
}

// fields holds each curve's *field.Field, as making one tests a prime.
var fields sync.Map

func scalarField(c Curve) (*field.Field, error) {
	if f, ok := fields.Load(c); ok {
		return f.(*field.Field), nil
	}
	f, err := field.New(curve.ByName(string(c)).Order())
	if err != nil {
		return nil, err
	}
	fields.Store(c, f)
	return f, nil
}

// A solver finds the coefficients of a minimal quorum, one node at a time.
type solver struct {
	field  *field.Field
	chosen map[*member]bool // the quorum's people, and the groups that they are in
	bySeat map[int]curve.Scalar
}

// solve finds the coefficients that give factor times the value of n.
func (v *solver) solve(n *node, factor field.Element) error {
	var quorum []*member
	for _, l := range n.levels {
		for _, who := range l.members {
			if v.chosen[who] {
				quorum = append(quorum, who)
			}
		}
	}
	method := v.eliminate
	if quorum[len(quorum)-1].level == n.levels[0] {
		method = v.lagrange
	}
	x, err := method(quorum, factor)
	if err != nil {
		return err
	}
	for i, who := range quorum {
		if who.group == nil {
			var coefficient curve.Scalar
			x[i].Int().FillBytes(coefficient[:])
			v.bySeat[who.seat] = coefficient
			continue
		}
		if err := v.solve(who.group, x[i]); err != nil {
			return err
		}
	}
	return nil
}

// lagrange solves a quorum that lies within a node's first level. Its shares
// are values of one polynomial at the labels.
func (v *solver) lagrange(quorum []*member, factor field.Element) ([]field.Element, error) {
	f := v.field
	x := make([]field.Element, len(quorum))
	for i, who := range quorum {
		above, below := factor, f.Element(1)
		for _, other := range quorum {
			if other != who {
				above = f.Mul(above, f.Element(other.label))
				below = f.Mul(below, f.Element(other.label-who.label))
			}
		}
		x[i] = f.Mul(above, f.Inv(below))
	}
	return x, nil
}

// eliminate solves any minimal quorum of one node. It has as many members as
// the threshold of its last, so they touch that many rows.
func (v *solver) eliminate(quorum []*member, factor field.Element) ([]field.Element, error) {
	f := v.field
	m, err := f.NewMatrix(len(quorum), len(quorum))
	if err != nil {
		return nil, err
	}
	for i, who := range quorum {
		label := f.Element(who.label)
		power := f.Pow(label, who.level.first)
		for j, factor := range who.level.factors {
			m.Set(who.level.first+j, i, f.Mul(power, f.FromInt(new(big.Int).SetBytes(factor[:]))))
			power = f.Mul(power, label)
		}
	}
	target := make([]field.Element, len(quorum))
	target[0] = factor
	return m.Solve(target)
}
