package vss

import (
	"bytes"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/sha512"
	"encoding/hex"
	"math/big"
	"slices"
	"testing"

	"filippo.io/edwards25519"
	decred "github.com/decred/dcrd/dcrec/secp256k1/v4"

	"github.com/hss/hss/share/vss/internal/curve"
)

func splitRows(t *testing.T, v *Scheme, encoded []string) (*Commitment, []*Share) {
	t.Helper()
	var rows []curve.Scalar
	for _, digits := range encoded {
		row, ok := v.group.ParseScalar(unhex(digits))
		if !ok {
			t.Fatalf("row %s is refused", digits)
		}
		rows = append(rows, row)
	}
	if len(rows) != v.matrix.height {
		t.Fatalf("the matrix has %d rows, want %d", v.matrix.height, len(rows))
	}
	c, shares, err := v.split(rows)
	if err != nil {
		t.Fatal(err)
	}
	key, refused, err := c.Combine(shares)
	if err != nil || refused != nil {
		t.Fatal(err, refused)
	}
	wantHex(t, "the recovered key", key, encoded[0])
	return c, shares
}

func wantHex(t *testing.T, what string, got []byte, want string) {
	t.Helper()
	if hex.EncodeToString(got) != want {
		t.Errorf("%s is %x, want %s", what, got, want)
	}
}

func TestKnownAnswers(t *testing.T) {
	type answer struct {
		Policy, Alpha    string
		Curve            Curve
		Rows, Commitment []string
		Shares           map[string]string
	}
	for _, a := range readJSON[[]answer]("testdata/scalars.json") {
		t.Run(a.Policy+"/"+string(a.Curve), func(t *testing.T) {
			v := must(New(named(a.Policy), a.Curve))
			wantHex(t, "α", v.group.ScalarBytes(v.matrix.alpha), a.Alpha)
			c, shares := splitRows(t, v, a.Rows)
			for j, want := range a.Commitment {
				wantHex(t, "a point", c.wire.Points[j], want)
			}
			for seat, name := range v.holders {
				wantHex(t, name, shares[seat].Scalar(), a.Shares[name])
			}
		})
	}
}

func TestRFC9591(t *testing.T) {
	type vector struct {
		Curve        Curve
		Public       string
		Rows, Shares []string
	}
	for _, want := range readJSON[[]vector]("testdata/rfc9591.json") {
		c, shares := splitRows(t, must(New(threshold(2, 3), want.Curve)), want.Rows)
		wantHex(t, "the public key", c.PublicKey(), want.Public)
		for seat, share := range shares {
			wantHex(t, "a share", share.Scalar(), want.Shares[seat])
		}
	}
}

func TestWeierstrassPublicKeys(t *testing.T) {
	oracles := map[Curve]func(key []byte) []byte{
		P256: func(key []byte) []byte {
			whole := must(must(ecdsa.ParseRawPrivateKey(elliptic.P256(), key)).PublicKey.Bytes())
			return append([]byte{2 + whole[64]&1}, whole[1:33]...)
		},
		Secp256k1: func(key []byte) []byte { return decred.PrivKeyFromBytes(key).PubKey().SerializeCompressed() },
	}
	eachCurve(t, func(t *testing.T, name Curve) {
		public := oracles[name]
		if public == nil {
			return // TestEd25519Signature has it
		}
		v := must(New(named("group-in-a-level"), name))
		last := new(big.Int).Sub(v.group.Order(), big.NewInt(1))
		keys := [][]byte{encodeNumber(name, big.NewInt(1)), encodeNumber(name, last)}
		for range 10 {
			keys = append(keys, randomKey(v))
		}
		for _, key := range keys {
			c, shares := mustSplit(v, key)
			if !bytes.Equal(c.PublicKey(), public(key)) {
				t.Errorf("the public key of %x differs", key)
			}
			for seat, share := range shares {
				if !bytes.Equal(must(c.PublicShare(seat)), public(share.Scalar())) {
					t.Errorf("the public share of seat %d differs", seat)
				}
			}
		}
	})
}

// Additive shares are for other signers than ours. These ones trust each other.
func TestEd25519Signature(t *testing.T) {
	v := must(New(named("bank"), Ed25519))
	message := []byte("pay 10 to bo")
	for i, quorum := range [][]int{{0, 2, 4}, {4, 1, 0}, {0, 1, 2, 3, 4}} {
		seed := bytes.Repeat([]byte{byte(i)}, ed25519.SeedSize)
		digest := sha512.Sum512(seed)
		c, shares := mustSplit(v, must(edwards25519.NewScalar().SetBytesWithClamping(digest[:32])).Bytes())
		public := ed25519.NewKeyFromSeed(seed).Public().(ed25519.PublicKey)
		if !bytes.Equal(c.PublicKey(), public) {
			t.Fatalf("the public key is %x, want %x", c.PublicKey(), public)
		}

		nonces := map[int]*edwards25519.Scalar{}
		r := edwards25519.NewIdentityPoint()
		for _, seat := range quorum {
			rand.Read(digest[:])
			nonces[seat] = must(edwards25519.NewScalar().SetUniformBytes(digest[:]))
			r.Add(r, new(edwards25519.Point).ScalarBaseMult(nonces[seat]))
		}
		digest = sha512.Sum512(slices.Concat(r.Bytes(), public, message))
		k := must(edwards25519.NewScalar().SetUniformBytes(digest[:]))
		s := edwards25519.NewScalar()
		for _, seat := range quorum {
			additive := must(edwards25519.NewScalar().SetCanonicalBytes(must(shares[seat].Additive(quorum))))
			s.Add(s, additive.MultiplyAdd(k, additive, nonces[seat]))
		}
		if !ed25519.Verify(public, message, slices.Concat(r.Bytes(), s.Bytes())) {
			t.Errorf("the signature of %v is refused", quorum)
		}
	}
}
