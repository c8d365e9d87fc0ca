package vss

import (
	"crypto/rand"
	"crypto/sha512"
	"fmt"
	"slices"

	"github.com/hss/hss/internal/vssfile"
	"github.com/hss/hss/share/vss/internal/curve"
)

// A holder proves that they know the share s behind their public share P = s·G,
// and that D = s·E for each of some points E. With no such point this is
// Schnorr's proof, and with one it is Chaum and Pedersen's. For a random r,
//
//	e = H(binding, D, r·G, r·E)    z = r + e·s
//
// and the checker finds r·G as z·G − e·P, and r·E as z·E − e·D. The binding
// fixes P by the fingerprint and the seat, and E by the subject.

// proveShare returns the reply that has each D, and then e and z.
func (b binding) proveShare(share *curve.Scalar, bases ...curve.Point) []byte {
	group := b.group()
	r := b.proofNonce(share)
	defer clear(r[:])
	var products []curve.Point
	nonces := []curve.Point{group.BaseMult(r)}
	for _, base := range bases {
		products = append(products, base.Mult(*share))
		nonces = append(nonces, base.Mult(r))
	}
	values := encodePoints(products)
	e := b.challenge(values, encodePoints(nonces))
	z := group.MulAdd(e, *share, r)
	return b.encode(append(values, group.ScalarBytes(e), group.ScalarBytes(z))...)
}

// proofNonce returns r. It depends on the share and the binding too, so that a
// generator that repeats itself does not give the share away.
func (b binding) proofNonce(share *curve.Scalar) curve.Scalar {
	var random [32]byte
	rand.Read(random[:])
	input := slices.Concat([]byte("hss/1 proof nonce"), random[:], share[:], b.encode())
	defer clear(input)
	digest := sha512.Sum512(input)
	defer clear(digest[:])
	return b.group().Reduce(&digest)
}

// checkShareProof checks what proveShare returned, and returns each D.
func (b binding) checkShareProof(data []byte, bases ...curve.Point) ([]curve.Point, error) {
	products, scalars, err := b.parse(data, len(bases), 2)
	if err != nil {
		return nil, err
	}
	public, err := b.commitment.usablePublicShare(b.seat)
	if err != nil {
		return nil, err
	}
	group := b.group()
	e, z := scalars[0], scalars[1]
	minusE := group.Negate(e)
	nonces := []curve.Point{group.BaseMult(z).Add(public.MultVarTime(minusE))}
	for i, base := range bases {
		nonces = append(nonces, group.SumVarTime([]curve.Scalar{z, minusE}, []curve.Point{base, products[i]}))
	}
	encodable := !slices.ContainsFunc(nonces, curve.Point.IsIdentity)
	if !encodable || b.challenge(encodePoints(products), encodePoints(nonces)) != e {
		return nil, fmt.Errorf("the %s %w: it was not made from this seat's share, for this context", b.kind, ErrWrong)
	}
	return products, nil
}

func (b binding) challenge(products, nonces [][]byte) curve.Scalar {
	statement := vssfile.Marshal([]any{b.kind, b.commitment.digest, b.seat, b.subject, products, nonces})
	digest := sha512.Sum512(slices.Concat([]byte("hss/1 share proof"), statement))
	return b.group().Reduce(&digest)
}

func encodePoints(points []curve.Point) (encoded [][]byte) {
	for _, p := range points {
		encoded = append(encoded, p.Bytes())
	}
	return encoded
}
