package curve

import (
	"bytes"
	"crypto/subtle"
	"math/big"
	"slices"

	"filippo.io/edwards25519/field"
)

// X25519 is the group of Ed25519 in other coordinates: u = (1+y)/(1−y). A point
// and its negative have the same u, and so do their multiples.

func (p *edwardsPoint) ECDHKey() []byte { return p.v.BytesMontgomery() }

func (p *edwardsPoint) ECDHSecret() []byte { return p.v.BytesMontgomery() }

func (g edwards) ParseECDHKey(encoded []byte) (Point, bool) {
	u, err := new(field.Element).SetBytes(encoded)
	if err != nil || !bytes.Equal(u.Bytes(), encoded) {
		return nil, false
	}
	one := new(field.Element).One()
	above := new(field.Element).Subtract(u, one)
	below := new(field.Element).Add(u, one)
	y := new(field.Element).Invert(below)
	y.Multiply(y, above)

	// A u on the twist gives a y that is on no point. The exception is u = −1,
	// which gives y = 0, and so a point of order 4. ParsePoint refuses both.
	return g.ParsePoint(y.Bytes())
}

// ClampedScalar returns the scalar of an X25519 private key, or of the first
// half of an Ed25519 seed's hash.
func ClampedScalar(key [32]byte) Scalar {
	defer clear(key[:])
	key[0] &= 0xf8
	key[31] &= 0x7f
	key[31] |= 0x40
	return edwardsGroup().ReduceLittleEndian(key[:])
}

// X25519Key returns an X25519 private key whose scalar is k or −k, and k if it
// can be. Such a key is 8·m for an m in [2^251, 2^252). About one scalar in
// 2^126 has none.
func X25519Key(k Scalar) (key []byte, ok bool) {
	g := edwardsGroup()
	var eighth Scalar
	new(big.Int).ModInverse(big.NewInt(8), g.Order()).FillBytes(eighth[:])
	m := g.Mul(k, eighth)
	defer clear(m[:])
	negated := g.Negate(m)
	defer clear(negated[:])
	inRange := func(m *Scalar) int { return subtle.ConstantTimeByteEq(m[0]>>3, 1) }
	subtle.ConstantTimeCopy(1-inRange(&m), m[:], negated[:])
	if inRange(&m) == 0 {
		return nil, false
	}

	// Multiply by 8 as an integer, and not modulo the order.
	key = make([]byte, len(m))
	var carry byte
	slices.Reverse(m[:])
	for i, digit := range m {
		key[i] = digit<<3 | carry
		carry = digit >> 5
	}
	return key, true
}
