package vss

import (
	"crypto/sha512"
	"fmt"
	"slices"

	"github.com/hss/hss/internal/vssfile"
	"github.com/hss/hss/share/vss/internal/curve"
)

// A message has a Schnorr proof that its sender knows the value a_j behind
// each point C_j of its commitment. With a random r and the challenge e, it is
//
//	R = r·G    z = r + Σ e^(j+1)·a_j
//
// and is checked by z·G = R + Σ e^(j+1)·C_j. Answers to enough challenges fix
// a polynomial in e, and so every a_j; z alone is as random as r.
//
// So a sender cannot cancel a value of the others' that they do not know, such
// as their part of the key. They can cancel what they do know: the shares that
// the others dealt to them and their accomplices, and whatever those determine.

// prove fills in the proof of a message that has its ceremony and sender.
func prove(f *vssfile.File, c *Commitment, rows []curve.Scalar) {
	group := c.scheme.group
	r := group.Random()
	defer clear(r[:])
	f.Nonce = group.BaseMult(r).Bytes()
	e := challenge(f, c)
	var sum curve.Scalar
	defer clear(sum[:])
	for j := len(rows) - 1; j >= 0; j-- {
		sum = group.MulAdd(sum, e, rows[j])
	}
	copy(f.Response[:], group.ScalarBytes(group.MulAdd(sum, e, r)))
}

func checkProof(f *vssfile.File, c *Commitment) error {
	group := c.scheme.group
	nonce, nonceOK := group.ParsePoint(f.Nonce)
	z, responseOK := group.ParseScalar(f.Response[:])
	if !nonceOK || !responseOK {
		return fmt.Errorf("%w: its proof is missing, or is not a point and a scalar", ErrMalformed)
	}
	e := challenge(f, c)
	sum := c.points[len(c.points)-1]
	for j := len(c.points) - 2; j >= 0; j-- {
		sum = sum.MultVarTime(e).Add(c.points[j])
	}
	if !group.BaseMult(z).Equal(sum.MultVarTime(e).Add(nonce)) {
		return fmt.Errorf("the proof %w: it is not this sender's, for this commitment and ceremony", ErrWrong)
	}
	return nil
}

// challenge binds a proof to the ceremony, the sender and the whole commitment.
func challenge(f *vssfile.File, c *Commitment) curve.Scalar {
	statement := vssfile.Marshal([]any{f.Ceremony, f.Sender, c.digest, f.Nonce})
	digest := sha512.Sum512(slices.Concat([]byte("hss/1 proof"), statement))
	return c.scheme.group.Reduce(&digest)
}
