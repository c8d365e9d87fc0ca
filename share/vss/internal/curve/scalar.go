package curve

import (
	"crypto/rand"
	"crypto/subtle"
	"encoding/binary"
	"slices"

	"filippo.io/bigmod"
)

// A Scalar is a number below its group's order, big-endian on every curve.
// The zero value is 0.
type Scalar [32]byte

// Small returns k, which must not be negative, as a scalar of any group.
func Small(k int) Scalar {
	var s Scalar
	binary.BigEndian.PutUint64(s[len(s)-8:], uint64(k))
	return s
}

// IsZero reports whether s is 0.
func (s *Scalar) IsZero() bool {
	var zero Scalar
	return subtle.ConstantTimeCompare(s[:], zero[:]) == 1
}

// MulAdd returns a·b + c.
func (g *Group) MulAdd(a, b, c Scalar) Scalar {
	x := must(bigmod.NewNat().SetBytes(a[:], g.order))
	y := must(bigmod.NewNat().SetBytes(b[:], g.order))
	z := must(bigmod.NewNat().SetBytes(c[:], g.order))
	encoded := x.Mul(y, g.order).Add(z, g.order).Bytes(g.order)
	result := Scalar(encoded)
	clear(encoded)
	clear(x.Bits())
	clear(y.Bits())
	clear(z.Bits())
	return result
}

// Mul returns a·b.
func (g *Group) Mul(a, b Scalar) Scalar { return g.MulAdd(a, b, Scalar{}) }

// Add returns a + b.
func (g *Group) Add(a, b Scalar) Scalar { return g.MulAdd(a, Small(1), b) }

// Negate returns -a.
func (g *Group) Negate(a Scalar) Scalar {
	minusOne := bigmod.NewNat().ExpandFor(g.order).SubOne(g.order)
	return g.Mul(a, Scalar(minusOne.Bytes(g.order)))
}

// PowVarTime returns a^k, for a k that is not negative.
func (g *Group) PowVarTime(a Scalar, k int) Scalar {
	if k == 0 {
		return Small(1)
	}
	x := must(bigmod.NewNat().SetBytes(a[:], g.order))
	return Scalar(bigmod.NewNat().ExpShortVarTime(x, uint(k), g.order).Bytes(g.order))
}

// Reduce returns a big-endian number modulo the order.
func (g *Group) Reduce(wide *[64]byte) Scalar {
	// Horner's rule, in digits of 128 bits, which are below every order.
	const size = 16
	base := Scalar{size - 1: 1}
	var sum, digit Scalar
	for part := range slices.Chunk(wide[:], size) {
		copy(digit[size:], part)
		sum = g.MulAdd(sum, base, digit)
	}
	clear(digit[:])
	return sum
}

// ReduceLittleEndian returns a little-endian number of at most 64 bytes, modulo
// the order.
func (g *Group) ReduceLittleEndian(number []byte) Scalar {
	var wide [64]byte
	defer clear(wide[:])
	copy(wide[:], number)
	slices.Reverse(wide[:])
	return g.Reduce(&wide)
}

// Random returns a scalar that is within 2^-256 of uniform.
func (g *Group) Random() Scalar {
	var wide [64]byte
	defer clear(wide[:])
	rand.Read(wide[:])
	return g.Reduce(&wide)
}

// ParseScalar accepts the one encoding of each scalar.
func (g *Group) ParseScalar(encoded []byte) (s Scalar, ok bool) {
	if len(encoded) != len(s) {
		return Scalar{}, false
	}
	copy(s[:], encoded)
	if g.littleEndian {
		slices.Reverse(s[:])
	}
	n := bigmod.NewNat()
	_, err := n.SetBytes(s[:], g.order)
	clear(n.Bits())
	if err != nil {
		return Scalar{}, false
	}
	return s, true
}

// ScalarBytes encodes s in a new slice.
func (g *Group) ScalarBytes(s Scalar) []byte {
	encoded := slices.Clone(s[:])
	if g.littleEndian {
		slices.Reverse(encoded)
	}
	return encoded
}
