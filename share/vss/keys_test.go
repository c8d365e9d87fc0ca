package vss

import (
	"bytes"
	"crypto"
	"crypto/ecdh"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/elliptic"
	"crypto/rand"
	"errors"
	"math/big"
	"slices"
	"testing"

	decred "github.com/decred/dcrd/dcrec/secp256k1/v4"
)

func mustSplitKey(v *Scheme, key crypto.PrivateKey) (*Commitment, []*Share) {
	c, shares, err := v.SplitKey(key)
	return must(c, err), shares
}

// One seed in 16 is below the group's order, and would pass for a scalar.
func TestEverySeedKeepsItsPublicKey(t *testing.T) {
	reseed(t)
	v := must(New(threshold(2, 3), Ed25519))
	likeScalars := 0
	for i := range 160 {
		public, private, _ := ed25519.GenerateKey(rand.Reader)
		if _, ok := v.group.ParseScalar(private.Seed()); ok {
			likeScalars++
		}
		c, _ := mustSplitKey(v, []crypto.PrivateKey{private, &private}[i%2])
		if !public.Equal(must(c.VerifyingKey())) {
			t.Fatalf("the seed %x gives another key", private.Seed())
		}
	}
	if likeScalars == 0 {
		t.Error("no seed looks like a scalar")
	}
}

func TestKnownKeysGoInAndOut(t *testing.T) {
	reseed(t)
	x25519 := must(New(named("bank"), Ed25519))
	for _, encoded := range [][]byte{make([]byte, 32), bytes.Repeat([]byte{0xff}, 32), []byte(rand.Text() + "123456")} {
		key := must(ecdh.X25519().NewPrivateKey(encoded))
		c, shares := mustSplitKey(x25519, key)
		back, refused, err := c.CombineECDH(pick(shares, 1, 2, 4))
		encoded[0] &= 248
		encoded[31] = encoded[31]&127 | 64
		if err != nil || refused != nil || !bytes.Equal(back.Bytes(), encoded) || !must(c.ECDHKey()).Equal(key.PublicKey()) {
			t.Errorf("the X25519 key %x does not come back: %v", encoded, err)
		}
	}

	key := must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	for _, form := range []crypto.PrivateKey{key, must(key.ECDH())} {
		c, shares := mustSplitKey(must(New(named("bank"), P256)), form)
		back, _, err := c.CombineECDH(shares)
		samePublic := key.PublicKey.Equal(must(c.VerifyingKey())) && must(key.PublicKey.ECDH()).Equal(must(c.ECDHKey()))
		if err != nil || !samePublic || !back.Equal(must(key.ECDH())) {
			t.Errorf("a %T does not come back: %v", form, err)
		}
	}

	koblitz := must(decred.GeneratePrivateKey())
	c, shares := mustSplitKey(must(New(named("bank"), Secp256k1)), koblitz.ToECDSA())
	samePublic := bytes.Equal(c.PublicKey(), koblitz.PubKey().SerializeCompressed())
	if !samePublic || !bytes.Equal(keyOf(t, shares), koblitz.Serialize()) {
		t.Error("a key on secp256k1 does not come back")
	}
}

// About half of all scalars are the negative of a clamped key's.
func TestAnyKeyHasAnX25519Form(t *testing.T) {
	reseed(t)
	v := must(New(threshold(2, 3), Ed25519))
	signs := map[bool]int{}
	for range 64 {
		scalar := randomKey(v)
		c, shares := mustSplit(v, scalar)
		key, _, err := c.CombineECDH(shares)
		if err != nil || !key.PublicKey().Equal(must(c.ECDHKey())) {
			t.Fatalf("the scalar %x gives another key, or the error %v", scalar, err)
		}
		n := number(Ed25519, key.Bytes())
		signs[n.Mod(n, v.group.Order()).Cmp(number(Ed25519, scalar)) == 0]++
	}
	if len(signs) != 2 {
		t.Errorf("only one sign was tried: %v", signs)
	}

	c, shares := mustSplit(v, encodeNumber(Ed25519, big.NewInt(8)))
	if _, _, err := c.CombineECDH(shares); !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("the scalar 8: %v", err)
	}
	if key, _, err := c.CombineECDH(shares[:1]); key != nil || !isShort(err) {
		t.Errorf("one share: %v", err)
	}
}

//nolint:staticcheck // it builds broken keys
func TestRefusedKeys(t *testing.T) {
	reseed(t)
	public, private, _ := ed25519.GenerateKey(rand.Reader)
	p256 := must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	withD := func(d *big.Int) *ecdsa.PrivateKey { return &ecdsa.PrivateKey{PublicKey: p256.PublicKey, D: d} }
	refuses := func(name Curve, cause error, keys ...crypto.PrivateKey) {
		for i, key := range keys {
			if _, _, err := must(New(threshold(2, 3), name)).SplitKey(key); !errors.Is(err, cause) {
				t.Errorf("%s, key %d, a %T: got %v, want %q", name, i, key, err, cause)
			}
		}
	}
	refuses(Ed25519, errors.ErrUnsupported, nil, private.Seed(), []byte(private), public, p256)
	refuses(Secp256k1, errors.ErrUnsupported, p256, private)
	refuses(P256, errors.ErrUnsupported, new(ecdh.PrivateKey), must(ecdh.X25519().GenerateKey(rand.Reader)),
		must(ecdh.P384().GenerateKey(rand.Reader)), must(ecdsa.GenerateKey(elliptic.P224(), rand.Reader)))
	refuses(Ed25519, ErrMalformed, private[:32], (*ed25519.PrivateKey)(nil), (*ecdh.PrivateKey)(nil),
		slices.Concat(private[:32], private[:32]))
	refuses(P256, ErrMalformed, (*ecdsa.PrivateKey)(nil), new(ecdsa.PrivateKey),
		withD(big.NewInt(5)), withD(new(big.Int)), withD(new(big.Int).Neg(p256.D)), withD(new(big.Int).Lsh(p256.D, 256)))

	v := must(New(threshold(2, 3), Secp256k1))
	c, shares := mustSplit(v, randomKey(v))
	_, _, errCombine := c.CombineECDH(shares)
	for _, err := range []error{errCombine, errOf(c.VerifyingKey()), errOf(c.ECDHKey())} {
		if !errors.Is(err, errors.ErrUnsupported) {
			t.Errorf("a Go type for secp256k1: %v", err)
		}
	}
}
