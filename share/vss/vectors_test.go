package vss

import (
	"bytes"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/hex"
	"errors"
	"maps"
	"math/big"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	decred "github.com/decred/dcrd/dcrec/secp256k1/v4"
	"github.com/fxamacker/cbor/v2"

	"github.com/hss/hss/internal/vssfile"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/share"
)

const (
	vectorsPath = "testdata/v1.json"
	vectorsHash = "d1645ce4be789b8c2642befcf1714f2a0d16af8b717c0d0bbf60dcc60ee670fa"
)

type vectors struct {
	Good []goodVector `json:"good"`
	Bad  []badVector  `json:"bad"`
}

type goodVector struct {
	Curve  Curve          `json:"curve"`
	Key    string         `json:"key"`
	KeyGen ceremonyVector `json:"keygen"`
	Redeal ceremonyVector `json:"redeal"`
}

// A ceremonyVector is a ceremony as one seat saw it.
type ceremonyVector struct {
	ID          string         `json:"id"`
	Policy      string         `json:"policy"`
	Seat        int            `json:"seat"`
	Inbox       map[int]string `json:"inbox"`
	Share       string         `json:"share"`
	Commitment  string         `json:"commitment"`
	Fingerprint string         `json:"fingerprint"`
}

type badVector struct {
	Fault string `json:"fault"`
	Error string `json:"error"`
	Share string `json:"share"`
}

func (v ceremonyVector) senders() []int { return slices.Sorted(maps.Keys(v.Inbox)) }

func unhexAll(bySeat map[int]string) map[int][]byte {
	decoded := map[int][]byte{}
	for seat, digits := range bySeat {
		decoded[seat] = unhex(digits)
	}
	return decoded
}

func (v ceremonyVector) files() [][]byte {
	return [][]byte{unhex(v.Commitment), unhex(v.Share), unhex(v.Inbox[2])}
}

func (g goodVector) ceremonies() (*KeyGen, *Redeal) {
	old := must(ParseCommitment(unhex(g.KeyGen.Commitment)))
	k := must(must(New(named(g.KeyGen.Policy), g.Curve)).KeyGen([]byte(g.KeyGen.ID), g.KeyGen.senders()))
	r := must(must(New(named(g.Redeal.Policy), g.Curve)).Redeal([]byte(g.Redeal.ID), old, g.Redeal.senders()))
	return k, r
}

func TestVectorsAreFrozen(t *testing.T) {
	sum := sha256.Sum256(must(os.ReadFile(vectorsPath)))
	wantHex(t, "the hash of the vectors", sum[:], vectorsHash)
}

func TestGoodVectors(t *testing.T) {
	for _, g := range readJSON[vectors](vectorsPath).Good {
		check := func(want ceremonyVector, finish func(int, map[int][]byte) (*Share, error)) {
			s := must(finish(want.Seat, unhexAll(want.Inbox)))
			wantHex(t, "the share", s.Bytes(), want.Share)
			wantHex(t, "the commitment", s.Commitment().Bytes(), want.Commitment)
			c := must(ParseCommitment(unhex(want.Commitment)))
			if err := c.Verify(must(ParseShare(unhex(want.Share)))); err != nil || c.Fingerprint() != want.Fingerprint {
				t.Errorf("%s: the fingerprint is %s, and the error %v", g.Curve, c.Fingerprint(), err)
			}
			dealt, _ := mustSplit(c.scheme, unhex(g.Key))
			if !bytes.Equal(c.PublicKey(), dealt.PublicKey()) || c.Curve() != g.Curve {
				t.Errorf("%s: it commits to another key", g.Curve)
			}
		}
		k, r := g.ceremonies()
		check(g.KeyGen, k.Finish)
		check(g.Redeal, r.Finish)
	}
}

func TestBadVectors(t *testing.T) {
	causes := map[string]error{"malformed": ErrMalformed, "newer": ErrNewer, "wrong": ErrWrong}
	for _, bad := range readJSON[vectors](vectorsPath).Bad {
		if s, err := ParseShare(unhex(bad.Share)); s != nil || !errors.Is(err, causes[bad.Error]) {
			t.Errorf("%s: got %v, want %s", bad.Fault, err, bad.Error)
		}
	}
}

// This follows docs/vss-format.md with plain CBOR and another curve library.
//
//nolint:staticcheck // decred deprecates its math/big interface, which is the plainest oracle
func TestVectorAgainstTheSpecification(t *testing.T) {
	g := readJSON[vectors](vectorsPath).Good[2]
	hash := func(domain string, v any) []byte {
		sum := sha256.Sum256(append([]byte(domain), must(cbor.Marshal(v))...))
		return sum[:]
	}
	items := func(digits string) (items []any) {
		must(0, cbor.Unmarshal(unhex(digits), &items))
		return items
	}
	old := hash("hss/1 commitment", items(g.KeyGen.Commitment)[3])
	wantHex(t, "the fingerprint", old, strings.ReplaceAll(g.KeyGen.Fingerprint, "-", ""))

	k := decred.S256()
	for sender, digits := range g.Redeal.Inbox {
		m := items(digits)
		commitment, ceremony, nonce, z := m[3].([]any), m[4], m[6].([]byte), m[7].([]byte)
		start := []any{"hss-verifiable", uint64(1), "message"}
		if len(m) != 10 || !slices.Equal(m[:3], start) || m[5] != uint64(sender) || m[8] != uint64(g.Redeal.Seat) {
			t.Fatalf("the message is %v", m)
		}
		terms := []any{[]byte(g.Redeal.ID), "secp256k1", commitment[1], old, g.Redeal.senders()}
		wantHex(t, "the ceremony", ceremony.([]byte), hex.EncodeToString(hash("hss/1 ceremony", terms)))

		statement := must(cbor.Marshal([]any{ceremony, sender, hash("hss/1 commitment", commitment), nonce}))
		digest := sha512.Sum512(append([]byte("hss/1 proof"), statement...))
		r := must(decred.ParsePubKey(nonce))
		x, y := r.X(), r.Y()
		for j, encoded := range commitment[2].([]any) {
			power := new(big.Int).Exp(new(big.Int).SetBytes(digest[:]), big.NewInt(int64(j+1)), k.N)
			p := must(decred.ParsePubKey(encoded.([]byte)))
			px, py := k.ScalarMult(p.X(), p.Y(), power.Bytes())
			x, y = k.Add(x, y, px, py)
		}
		if zx, zy := k.ScalarBaseMult(z); zx.Cmp(x) != 0 || zy.Cmp(y) != 0 {
			t.Errorf("the proof of seat %d is not as specified", sender)
		}
	}
}

func TestDescribe(t *testing.T) {
	for _, g := range readJSON[vectors](vectorsPath).Good {
		c := must(ParseCommitment(unhex(g.Redeal.Commitment)))
		_, r := g.ceremonies()
		wants := []vssfile.Description{
			{Kind: "commitment", Fingerprint: g.Redeal.Fingerprint, PublicKey: c.PublicKey(), Seat: -1, Sender: -1},
			{Kind: "share", Fingerprint: g.Redeal.Fingerprint, PublicKey: c.PublicKey(), Seat: 5, Sender: -1},
			{Kind: "message", Seat: 5, Sender: 2, Ceremony: r.ceremony.digest.String()},
		}
		for i, data := range g.Redeal.files() {
			got := must(vssfile.Describe(data))
			if !slices.Equal(got.Scheme.Describe(), named(g.Redeal.Policy).Describe()) {
				t.Errorf("the policy is %q", got.Scheme.Describe())
			}
			wants[i].Curve, wants[i].Scheme = string(g.Curve), got.Scheme
			if !reflect.DeepEqual(got, wants[i]) {
				t.Errorf("got %+v, want %+v", got, wants[i])
			}
		}
	}
}

func TestNotTakenForOrdinaryShares(t *testing.T) {
	// Package share looks for "hss" and a byte of 1 near the start of a file.
	lure := scheme.Policy{Levels: []scheme.Level{{Name: "hss", Holders: scheme.Named("ann"), Threshold: 1}}}
	v := must(New(must(scheme.New(lure)), P256))
	_, shares := mustSplit(v, randomKey(v))
	files := [][]byte{shares[0].Bytes()}
	for _, g := range readJSON[vectors](vectorsPath).Good {
		files = append(files, g.KeyGen.files()...)
	}
	for _, data := range files {
		if r := share.Open("file", bytes.NewReader(data)); len(r) != 1 || !errors.Is(r[0].Err(), share.ErrNotShare) {
			t.Errorf("package share says %v", r[0].Err())
		}
	}
	if ordinary := must(share.Split([]byte("secret"), named("bank"), nil)); vssfile.HasMagic(ordinary[0].Bytes()) {
		t.Error("an ordinary share has the magic")
	}
}

func TestEveryByteOfAMessageMatters(t *testing.T) {
	g := readJSON[vectors](vectorsPath).Good[1]
	k, _ := g.ceremonies()
	sound := unhex(g.KeyGen.Inbox[2])
	for i := range sound {
		flipped := slices.Clone(sound)
		flipped[i] ^= 1 << (i % 8)
		for _, data := range [][]byte{flipped, sound[:i]} {
			if _, err := k.ceremony.receive(2, g.KeyGen.Seat, data); err == nil {
				t.Errorf("a change at byte %d goes unnoticed", i)
			}
		}
	}
}

// Whatever is accepted must have just one encoding, and be usable.
func FuzzParse(f *testing.F) {
	all := readJSON[vectors](vectorsPath)
	var redeals []*Redeal
	for _, g := range all.Good {
		_, r := g.ceremonies()
		redeals = append(redeals, r)
		for _, data := range append(g.KeyGen.files(), g.Redeal.files()...) {
			f.Add(data)
		}
	}
	for _, bad := range all.Bad {
		f.Add(unhex(bad.Share))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		original := slices.Clone(data)
		_, undescribed := vssfile.Describe(data)
		if c, err := ParseCommitment(data); err == nil {
			if !bytes.Equal(c.Bytes(), data) || undescribed != nil {
				t.Fatal("a commitment encodes to other bytes, or has no description")
			}
			everyone := seatRange(0, len(c.Policy().Holders()))
			must(c.Coefficients(everyone))
			c.publicShare(len(everyone) - 1)
		}
		if s, err := ParseShare(data); err == nil {
			if !bytes.Equal(s.Bytes(), data) || undescribed != nil || s.Commitment().Verify(s) != nil {
				t.Fatal("a share encodes to other bytes, has no description, or fails")
			}
		}
		for i, r := range redeals {
			want := all.Good[i].Redeal
			_, err := r.ceremony.receive(2, want.Seat, data)
			if err == nil && hex.EncodeToString(data) != want.Inbox[2] {
				t.Fatal("a changed message is accepted")
			}
		}
		if !bytes.Equal(data, original) {
			t.Fatal("the input is changed")
		}
	})
}
