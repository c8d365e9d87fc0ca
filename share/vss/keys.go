package vss

import (
	"bytes"
	"crypto"
	"crypto/ecdh"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/elliptic"
	"crypto/sha512"
	"errors"
	"fmt"

	"github.com/hss/hss/share/vss/internal/curve"
)

// SplitKey deals a private key, and returns its commitment and the shares, by
// seat. The key must be on the scheme's curve:
//
//   - for [Ed25519], an [ed25519.PrivateKey], a pointer to one, or an
//     [*ecdh.PrivateKey] of X25519;
//   - for [P256], an [*ecdsa.PrivateKey] or an [*ecdh.PrivateKey];
//   - for [Secp256k1], an [*ecdsa.PrivateKey] with another library's curve.
//
// Any other gives [errors.ErrUnsupported]. The public key stays the same. An
// Ed25519 seed is not shared, only its scalar, so it cannot be had back.
func (s *Scheme) SplitKey(key crypto.PrivateKey) (*Commitment, []*Share, error) {
	if s.unset() {
		return nil, nil, errUnset
	}
	name, scalar, err := scalarOf(key)
	defer clear(scalar)
	if err != nil {
		return nil, nil, err
	}
	if name != s.curve {
		return nil, nil, fmt.Errorf("%w: the key is on %s, and the scheme on %s", errors.ErrUnsupported, name, s.curve)
	}
	return s.SplitScalar(scalar)
}

var (
	errKeyCurve  = fmt.Errorf("%w: the key is on none of this package's curves", errors.ErrUnsupported)
	errKeyBroken = fmt.Errorf("the key is %w: it is incomplete, or its public half is another key's", ErrMalformed)
)

// scalarOf returns a private key's curve, and its scalar in a new slice.
func scalarOf(key crypto.PrivateKey) (Curve, []byte, error) {
	switch key := key.(type) {
	case ed25519.PrivateKey:
		return scalarOfEd25519(&key)
	case *ed25519.PrivateKey:
		return scalarOfEd25519(key)
	case *ecdh.PrivateKey:
		return scalarOfECDH(key)
	case *ecdsa.PrivateKey:
		return scalarOfECDSA(key)
	}
	return "", nil, fmt.Errorf("%w: a %T is no private key of crypto/ed25519, crypto/ecdh or crypto/ecdsa",
		errors.ErrUnsupported, key)
}

func scalarOfEd25519(key *ed25519.PrivateKey) (Curve, []byte, error) {
	if key == nil || len(*key) != ed25519.PrivateKeySize {
		return "", nil, errKeyBroken
	}
	seed, public := (*key)[:ed25519.SeedSize], (*key)[ed25519.SeedSize:]
	digest := sha512.Sum512(seed)
	defer clear(digest[:])
	scalar := curve.ClampedScalar([32]byte(digest[:32]))
	defer clear(scalar[:])
	group := curve.ByName(string(Ed25519))
	if !bytes.Equal(group.BaseMult(scalar).Bytes(), public) {
		return "", nil, errKeyBroken
	}
	return Ed25519, group.ScalarBytes(scalar), nil
}

func scalarOfECDH(key *ecdh.PrivateKey) (Curve, []byte, error) {
	if key == nil {
		return "", nil, errKeyBroken
	}
	switch key.Curve() {
	case ecdh.P256():
		return P256, key.Bytes(), nil
	case ecdh.X25519():
		encoded := key.Bytes()
		defer clear(encoded)
		scalar := curve.ClampedScalar([32]byte(encoded))
		defer clear(scalar[:])
		return Ed25519, curve.ByName(string(Ed25519)).ScalarBytes(scalar), nil
	}
	return "", nil, errKeyCurve
}

// scalarOfECDSA tells curves by their order, as Go has no value for secp256k1.
//
//nolint:staticcheck // the methods that replace D, X and Y refuse secp256k1
func scalarOfECDSA(key *ecdsa.PrivateKey) (Curve, []byte, error) {
	if key == nil || key.Curve == nil || key.D == nil || key.X == nil || key.Y == nil {
		return "", nil, errKeyBroken
	}
	for _, name := range []Curve{P256, Secp256k1} {
		group := curve.ByName(string(name))
		if group.Order().Cmp(key.Params().N) != 0 {
			continue
		}
		if key.D.Sign() <= 0 || key.D.Cmp(group.Order()) >= 0 || key.X.BitLen() > 256 || key.Y.BitLen() > 256 {
			return "", nil, errKeyBroken
		}
		var scalar curve.Scalar
		defer clear(scalar[:])
		key.D.FillBytes(scalar[:])
		public := [65]byte{4} // uncompressed, as in SEC 1
		key.X.FillBytes(public[1:33])
		key.Y.FillBytes(public[33:])
		if !bytes.Equal(group.BaseMult(scalar).ECDHKey(), public[:]) {
			return "", nil, errKeyBroken
		}
		return name, group.ScalarBytes(scalar), nil
	}
	return "", nil, errKeyCurve
}

var errNoGoType = fmt.Errorf("%w: Go has no type for a key on secp256k1; use its bytes", errors.ErrUnsupported)

// VerifyingKey returns the public key that checks signatures: an
// [ed25519.PublicKey] or, for [P256], an [*ecdsa.PublicKey]. For [Secp256k1] the
// error is [errors.ErrUnsupported]: use [Commitment.PublicKey].
func (c *Commitment) VerifyingKey() (crypto.PublicKey, error) {
	switch c.Curve() {
	case Ed25519:
		return ed25519.PublicKey(c.PublicKey()), nil
	case P256:
		return ecdsa.ParseUncompressedPublicKey(elliptic.P256(), c.points[0].ECDHKey())
	case Secp256k1:
		return nil, errNoGoType
	}
	return nil, errUnset
}

// ECDHKey returns the public key that peers agree with. For [Ed25519] it is an
// X25519 key. For [Secp256k1] the error is [errors.ErrUnsupported]: use
// [Commitment.PublicKey].
func (c *Commitment) ECDHKey() (*ecdh.PublicKey, error) {
	switch c.Curve() {
	case Ed25519:
		return ecdh.X25519().NewPublicKey(c.points[0].ECDHKey())
	case P256:
		return ecdh.P256().NewPublicKey(c.points[0].ECDHKey())
	case Secp256k1:
		return nil, errNoGoType
	}
	return nil, errUnset
}

// CombineECDH is [Commitment.Combine], and gives the private key of
// [Commitment.ECDHKey]. An X25519 key that was split comes back clamped.
func (c *Commitment) CombineECDH(shares []*Share) (key *ecdh.PrivateKey, refused []*Error, err error) {
	public, err := c.ECDHKey()
	if err != nil {
		return nil, nil, err
	}
	encoded, refused, err := c.Combine(shares)
	if err != nil {
		return nil, refused, err
	}
	defer clear(encoded)
	if c.scheme.curve == Ed25519 {
		scalar := c.scheme.group.ReduceLittleEndian(encoded)
		defer clear(scalar[:])
		clamped, ok := curve.X25519Key(scalar)
		if !ok {
			return nil, refused, fmt.Errorf("%w: the key was chosen so that it has no X25519 form", errors.ErrUnsupported)
		}
		defer clear(clamped)
		encoded = clamped
	}
	key, err = public.Curve().NewPrivateKey(encoded)
	return key, refused, err
}
