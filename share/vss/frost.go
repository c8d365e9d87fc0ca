package vss

import (
	"crypto/sha512"
	"fmt"
	"maps"
	"slices"

	"github.com/hss/hss/share/vss/internal/curve"
)

// This file is the arithmetic of FROST(Ed25519, SHA-512), and cites the sections
// of RFC 9591. A seat's identifier is seat+1, and the policy's coefficients
// stand in for Lagrange's.

const frostContext = "FROST-ED25519-SHA512-v1"

// frostHash is H4 for the label "msg", and H5 for "com" (section 6.1).
func frostHash(label string, data []byte) []byte {
	return sha512Of([]byte(frostContext+label), data)
}

func sha512Of(parts ...[]byte) []byte {
	h := sha512.New()
	for _, part := range parts {
		h.Write(part)
	}
	return h.Sum(nil)
}

// nonceRandomness is the random input of the hiding nonce, and then that of the
// binding nonce.
type nonceRandomness [2][32]byte

// nonces is nonce_generate (section 4.1), twice.
func (r *nonceRandomness) nonces(group *curve.Group, share *curve.Scalar) (nonces [2]curve.Scalar) {
	encoded := group.ScalarBytes(*share)
	defer clear(encoded)
	for i := range nonces {
		input := slices.Concat([]byte(frostContext+"nonce"), r[i][:], encoded)
		digest := sha512.Sum512(input)
		nonces[i] = group.ReduceLittleEndian(digest[:])
		clear(input)
		clear(digest[:])
	}
	return nonces
}

// A noncePoints is a signer's hiding and binding nonces, times the generator.
type noncePoints struct{ hiding, binding curve.Point }

// A signing has the public values of one signature's second round.
type signing struct {
	commitment     *Commitment
	signers        []int // sorted
	points         map[int]noncePoints
	coefficients   map[int]curve.Scalar
	bindingPrefix  []byte // covers the public key, the message and all the points
	bindingFactors map[int]curve.Scalar
	groupNonce     curve.Point // R
	challenge      curve.Scalar
}

// newSigning follows sections 4.3 to 4.6, for a quorum with nobody to spare.
func (c *Commitment) newSigning(message []byte, points map[int]noncePoints) (*signing, error) {
	group := c.scheme.group
	s := &signing{commitment: c, signers: slices.Sorted(maps.Keys(points)), points: points}
	var err error
	s.coefficients, err = c.scheme.minimalCoefficients(s.signers)
	if err != nil {
		return nil, err
	}

	var list []byte
	for _, seat := range s.signers {
		list = append(list, s.identifier(seat)...)
		list = append(list, points[seat].hiding.Bytes()...)
		list = append(list, points[seat].binding.Bytes()...)
	}
	s.bindingPrefix = slices.Concat(c.PublicKey(), frostHash("msg", message), frostHash("com", list))

	s.bindingFactors = map[int]curve.Scalar{}
	var factors []curve.Scalar
	var bindingPoints []curve.Point
	for _, seat := range s.signers {
		s.bindingFactors[seat] = group.ReduceLittleEndian(frostHash("rho", s.bindingInput(seat)))
		factors = append(factors, s.bindingFactors[seat])
		bindingPoints = append(bindingPoints, points[seat].binding)
	}
	s.groupNonce = group.SumVarTime(factors, bindingPoints)
	for _, seat := range s.signers {
		s.groupNonce = s.groupNonce.Add(points[seat].hiding)
	}
	if s.groupNonce.IsIdentity() {
		return nil, fmt.Errorf("the request %w: its nonces add up to zero", ErrWrong)
	}
	s.challenge = group.ReduceLittleEndian(sha512Of(s.groupNonce.Bytes(), c.PublicKey(), message))
	return s, nil
}

func (s *signing) identifier(seat int) []byte {
	return s.commitment.scheme.group.ScalarBytes(curve.Small(seat + 1))
}

func (s *signing) bindingInput(seat int) []byte {
	return slices.Concat(s.bindingPrefix, s.identifier(seat))
}

// respond returns a signature share (section 5.2): z = d + ρ·e + c·λ·s, where d
// and e are the nonces and s is the share.
func (s *signing) respond(seat int, share *curve.Scalar, random *nonceRandomness) curve.Scalar {
	group := s.commitment.scheme.group
	nonces := random.nonces(group, share)
	defer clear(nonces[:])
	nonce := group.MulAdd(s.bindingFactors[seat], nonces[1], nonces[0])
	defer clear(nonce[:])
	return group.MulAdd(group.Mul(s.challenge, s.coefficients[seat]), *share, nonce)
}

// checkResponse checks that z·G = D + ρ·E + c·λ·P (section 5.3), where D and E
// are the nonces' points and P is the public share.
func (s *signing) checkResponse(seat int, z curve.Scalar) error {
	group := s.commitment.scheme.group
	public, err := s.commitment.usablePublicShare(seat)
	if err != nil {
		return err
	}
	scalars := []curve.Scalar{s.bindingFactors[seat], group.Mul(s.challenge, s.coefficients[seat])}
	want := group.SumVarTime(scalars, []curve.Point{s.points[seat].binding, public}).Add(s.points[seat].hiding)
	if !group.BaseMult(z).Equal(want) {
		return fmt.Errorf("the signature share %w: it was not made from this seat's share and nonce", ErrWrong)
	}
	return nil
}

// signature returns the signature whose shares add up to z, once it has checked it.
func (s *signing) signature(z curve.Scalar) ([]byte, error) {
	group := s.commitment.scheme.group
	want := s.commitment.points[0].MultVarTime(s.challenge).Add(s.groupNonce)
	if !group.BaseMult(z).Equal(want) {
		return nil, fmt.Errorf("the signature %w, though its shares pass: the machine faulted", ErrWrong)
	}
	return slices.Concat(s.groupNonce.Bytes(), group.ScalarBytes(z)), nil
}
