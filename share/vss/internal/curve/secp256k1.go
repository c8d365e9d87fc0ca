//go:build !hss_no_secp256k1

package curve

import (
	"sync"

	secp256k1 "gitlab.com/yawning/secp256k1-voi"
)

var koblitzGroup = sync.OnceValue(func() *Group {
	order := modulus("fffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141")
	return &Group{points: koblitz{}, order: order}
})

// koblitz is secp256k1. Every point on the curve is in the group.
//
// Dealing and checking multiply the generator by secrets. This library does
// that in constant time, with complete formulas on fiat-crypto's arithmetic.
// decred's is better kept but indexes a table by the scalar's bytes, so it
// serves only as the tests' oracle.
type koblitz struct{}

type koblitzPoint struct{ v secp256k1.Point }

func koblitzScalar(s Scalar) *secp256k1.Scalar {
	defer clear(s[:])
	return must(secp256k1.NewScalarFromCanonicalBytes((*[32]byte)(&s)))
}

func (koblitz) BaseMult(s Scalar) Point {
	k := koblitzScalar(s)
	r := new(koblitzPoint)
	r.v.ScalarBaseMult(k)
	k.Zero()
	return r
}

func (koblitz) ParsePoint(encoded []byte) (Point, bool) {
	p := new(koblitzPoint)
	if _, err := p.v.SetCompressedBytes(encoded); err != nil {
		return nil, false
	}
	return p, true
}

func (koblitz) ParseECDHKey(encoded []byte) (Point, bool) {
	p := new(koblitzPoint)
	if _, err := p.v.SetBytes(encoded); err != nil || p.IsIdentity() {
		return nil, false
	}
	return p, true
}

func (koblitz) SumVarTime(scalars []Scalar, points []Point) Point {
	return addProducts(scalars, points)
}

func (p *koblitzPoint) Add(q Point) Point {
	r := new(koblitzPoint)
	r.v.Add(&p.v, &q.(*koblitzPoint).v)
	return r
}

func (p *koblitzPoint) Double() Point {
	r := new(koblitzPoint)
	r.v.Double(&p.v)
	return r
}

func (p *koblitzPoint) Mult(s Scalar) Point {
	k := koblitzScalar(s)
	r := new(koblitzPoint)
	r.v.ScalarMult(k, &p.v)
	k.Zero()
	return r
}

func (p *koblitzPoint) MultVarTime(s Scalar) Point {
	r := new(koblitzPoint)
	r.v.MultiScalarMultVartime([]*secp256k1.Scalar{koblitzScalar(s)}, []*secp256k1.Point{&p.v})
	return r
}

func (p *koblitzPoint) Equal(q Point) bool { return p.v.Equal(&q.(*koblitzPoint).v) == 1 }

func (p *koblitzPoint) IsIdentity() bool { return p.v.IsIdentity() == 1 }

func (p *koblitzPoint) Bytes() []byte { return p.v.CompressedBytes() }

func (p *koblitzPoint) ECDHKey() []byte { return p.v.UncompressedBytes() }

func (p *koblitzPoint) ECDHSecret() []byte { return must(p.v.XBytes()) }
