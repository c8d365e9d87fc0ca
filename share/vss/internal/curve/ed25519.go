package curve

import (
	"bytes"
	"slices"

	"filippo.io/edwards25519"
)

// edwards is the subgroup of prime order of edwards25519. The curve has eight
// times as many points, and ParsePoint is what keeps the others out.
type edwards struct{}

type edwardsPoint struct{ v edwards25519.Point }

func edwardsScalar(s Scalar) *edwards25519.Scalar {
	defer clear(s[:])
	slices.Reverse(s[:])
	return must(edwards25519.NewScalar().SetCanonicalBytes(s[:]))
}

func (edwards) BaseMult(s Scalar) Point {
	k := edwardsScalar(s)
	r := new(edwardsPoint)
	r.v.ScalarBaseMult(k)
	*k = edwards25519.Scalar{}
	return r
}

func (edwards) ParsePoint(encoded []byte) (Point, bool) {
	p := new(edwardsPoint)
	if _, err := p.v.SetBytes(encoded); err != nil {
		return nil, false
	}
	canonical := bytes.Equal(p.Bytes(), encoded)
	if !canonical || p.IsIdentity() || !p.inSubgroup() {
		return nil, false
	}
	return p, true
}

func (edwards) SumVarTime(scalars []Scalar, points []Point) Point {
	ks := make([]*edwards25519.Scalar, len(points))
	ps := make([]*edwards25519.Point, len(points))
	for i, p := range points {
		ks[i] = edwardsScalar(scalars[i])
		ps[i] = &p.(*edwardsPoint).v
	}
	r := new(edwardsPoint)
	r.v.VarTimeMultiScalarMult(ks, ps)
	return r
}

// inSubgroup reports whether the order times p is the identity. The order is
// no scalar, so this takes one less, which is -1, and adds p.
func (p *edwardsPoint) inSubgroup() bool {
	minusOne := edwards25519.NewScalar().Negate(edwardsScalar(Small(1)))
	return p.multVarTime(minusOne).Add(p).IsIdentity()
}

func (p *edwardsPoint) Add(q Point) Point {
	r := new(edwardsPoint)
	r.v.Add(&p.v, &q.(*edwardsPoint).v)
	return r
}

func (p *edwardsPoint) Double() Point {
	r := new(edwardsPoint)
	r.v.Double(&p.v)
	return r
}

func (p *edwardsPoint) Mult(s Scalar) Point {
	k := edwardsScalar(s)
	r := new(edwardsPoint)
	r.v.ScalarMult(k, &p.v)
	*k = edwards25519.Scalar{}
	return r
}

func (p *edwardsPoint) MultVarTime(s Scalar) Point { return p.multVarTime(edwardsScalar(s)) }

func (p *edwardsPoint) multVarTime(s *edwards25519.Scalar) Point {
	r := new(edwardsPoint)
	r.v.VarTimeDoubleScalarBaseMult(s, &p.v, edwards25519.NewScalar())
	return r
}

func (p *edwardsPoint) Equal(q Point) bool { return p.v.Equal(&q.(*edwardsPoint).v) == 1 }

func (p *edwardsPoint) IsIdentity() bool { return p.v.Equal(edwards25519.NewIdentityPoint()) == 1 }

func (p *edwardsPoint) Bytes() []byte { return p.v.Bytes() }
