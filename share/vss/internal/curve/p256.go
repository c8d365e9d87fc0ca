package curve

import "filippo.io/nistec"

// compressedSize is the length of a compressed point of SEC 1. The identity
// and the uncompressed form have other lengths.
const compressedSize = 33

// p256 is NIST P-256. Every point on the curve is in the group.
type p256 struct{}

type p256Point struct{ v nistec.P256Point }

func (p256) BaseMult(s Scalar) Point {
	defer clear(s[:])
	r := new(p256Point)
	must(r.v.ScalarBaseMult(s[:]))
	return r
}

func (g p256) ParsePoint(encoded []byte) (Point, bool) {
	if len(encoded) != compressedSize {
		return nil, false
	}
	return g.ParseECDHKey(encoded)
}

func (p256) ParseECDHKey(encoded []byte) (Point, bool) {
	p := new(p256Point)
	if _, err := p.v.SetBytes(encoded); err != nil || p.IsIdentity() {
		return nil, false
	}
	return p, true
}

func (p256) SumVarTime(scalars []Scalar, points []Point) Point { return addProducts(scalars, points) }

func (p *p256Point) Add(q Point) Point {
	r := new(p256Point)
	r.v.Add(&p.v, &q.(*p256Point).v)
	return r
}

func (p *p256Point) Double() Point {
	r := new(p256Point)
	r.v.Double(&p.v)
	return r
}

func (p *p256Point) MultVarTime(s Scalar) Point { return p.Mult(s) }

func (p *p256Point) Mult(s Scalar) Point {
	defer clear(s[:])
	r := new(p256Point)
	must(r.v.ScalarMult(&p.v, s[:]))
	return r
}

func (p *p256Point) Equal(q Point) bool { return p.v.Equal(&q.(*p256Point).v) == 1 }

func (p *p256Point) IsIdentity() bool { return p.v.IsInfinity() == 1 }

func (p *p256Point) Bytes() []byte { return p.v.BytesCompressed() }

func (p *p256Point) ECDHKey() []byte { return p.v.Bytes() }

func (p *p256Point) ECDHSecret() []byte { return must(p.v.BytesX()) }
