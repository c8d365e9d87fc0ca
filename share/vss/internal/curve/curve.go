// Package curve puts three groups of prime order behind one interface, with
// the encodings of RFC 9591. It knows nothing of policies or shares, and does
// no arithmetic of its own on limbs or coordinates.
//
// A function may be given a secret scalar unless its name ends in VarTime.
// Points are not wiped.
package curve

import (
	"encoding/hex"
	"math/big"
	"sync"

	"filippo.io/bigmod"
)

// A Group is a curve's group of prime order, and its field of scalars.
type Group struct {
	points
	order        *bigmod.Modulus
	littleEndian bool // in the encoding of scalars
}

type points interface {
	// BaseMult returns s times the generator.
	BaseMult(s Scalar) Point

	// ParsePoint accepts the one encoding of each point of the group other
	// than the identity.
	ParsePoint(encoded []byte) (p Point, ok bool)

	// ParseECDHKey accepts the same points in the form of key agreement: a
	// canonical u of X25519, or either form of SEC 1. A u stands for a point and
	// its negative, and gives the one whose x is even.
	ParseECDHKey(encoded []byte) (p Point, ok bool)

	// SumVarTime returns the sum of each scalar times its point. There must be
	// at least one.
	SumVarTime(scalars []Scalar, points []Point) Point
}

// A Point is an element of a Group, and meets only others of the same group.
// It never changes.
type Point interface {
	Add(Point) Point
	Double() Point
	Mult(Scalar) Point
	MultVarTime(Scalar) Point
	Equal(Point) bool
	IsIdentity() bool

	// These encode a point other than the identity. ECDHKey and ECDHSecret give
	// the forms that package crypto/ecdh has for a public key and a shared secret.
	Bytes() []byte
	ECDHKey() []byte
	ECDHSecret() []byte
}

// ByName returns the group "ed25519", "p256" or "secp256k1", or else nil.
func ByName(name string) *Group {
	switch name {
	case "ed25519":
		return edwardsGroup()
	case "p256":
		return p256Group()
	case "secp256k1":
		return koblitzGroup()
	}
	return nil
}

var (
	edwardsGroup = sync.OnceValue(func() *Group {
		order := modulus("1000000000000000000000000000000014def9dea2f79cd65812631a5cf5d3ed")
		return &Group{points: edwards{}, order: order, littleEndian: true}
	})
	p256Group = sync.OnceValue(func() *Group {
		order := modulus("ffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551")
		return &Group{points: p256{}, order: order}
	})
)

func modulus(digits string) *bigmod.Modulus {
	return must(bigmod.NewModulus(must(hex.DecodeString(digits))))
}

// Order returns the number of points, which is the modulus of the scalars.
func (g *Group) Order() *big.Int { return new(big.Int).SetBytes(g.order.Nat().Bytes(g.order)) }

// SmallMultVarTime returns k·p for a positive k. For a holder's label it takes
// a few additions, where MultVarTime takes hundreds.
func SmallMultVarTime(p Point, k int) Point {
	if k == 1 {
		return p
	}
	even := SmallMultVarTime(p, k/2).Double()
	if k%2 == 0 {
		return even
	}
	return even.Add(p)
}

// addProducts is SumVarTime for a library that has nothing faster.
func addProducts(scalars []Scalar, points []Point) Point {
	sum := points[0].MultVarTime(scalars[0])
	for i := 1; i < len(points); i++ {
		sum = sum.Add(points[i].MultVarTime(scalars[i]))
	}
	return sum
}

// must is for errors that constants, or the invariant of Scalar, rule out.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}
