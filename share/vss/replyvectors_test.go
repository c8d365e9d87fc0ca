package vss

import (
	"bytes"
	"crypto/ed25519"
	"crypto/hmac"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/hex"
	"errors"
	"math/big"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	decred "github.com/decred/dcrd/dcrec/secp256k1/v4"
	"github.com/fxamacker/cbor/v2"

	"github.com/hss/hss/internal/vssfile"
	"github.com/hss/hss/share"
)

const (
	replyVectorsPath = "testdata/replies-v1.json"
	replyVectorsHash = "d71b54d28e91a41f055b9f0572651b34dcf1bc0b846b4e94818f55770c7faac1"

	// vectorSeat has the vectors' share, proof of custody, stored nonce and bad parts.
	vectorSeat = 3
)

type replyVectors struct {
	Good []replyVector   `json:"good"`
	Bad  []badPartVector `json:"bad"`
}

type replyVector struct {
	Curve   Curve          `json:"curve"`
	Share   string         `json:"share"`
	Context string         `json:"context"`
	Custody string         `json:"custody"`
	Peer    string         `json:"peer"`
	Parts   map[int]string `json:"parts"`
	Secret  string         `json:"secret"`
	Signing *signingVector `json:"signing,omitempty"`
}

type signingVector struct {
	Message          string         `json:"message"`
	NonceCommitments map[int]string `json:"nonceCommitments"`
	StoredNonce      string         `json:"storedNonce"`
	SignatureShares  map[int]string `json:"signatureShares"`
	Signature        string         `json:"signature"`
}

type badPartVector struct {
	Fault string `json:"fault"`
	Error string `json:"error"`
	Part  string `json:"part"`
}

func (g replyVector) request() *SignRequest {
	return &SignRequest{
		Context: []byte(g.Context), Message: []byte(g.Signing.Message), NonceCommitments: unhexAll(g.Signing.NonceCommitments),
	}
}

// A replyReader is a sound reply, and the public function that takes it.
type replyReader struct {
	sound []byte
	read  func([]byte) error
}

// readers returns one for each kind of reply. The first is for a part.
func (g replyVector) readers() []replyReader {
	s := must(ParseShare(unhex(g.Share)))
	c, context := s.Commitment(), []byte(g.Context)
	readers := []replyReader{
		{sound: unhex(g.Parts[vectorSeat]), read: func(data []byte) error {
			if _, refused, _ := c.SharedSecret(context, unhex(g.Peer), map[int][]byte{vectorSeat: data}); refused != nil {
				return refused[0]
			}
			return nil
		}},
		{sound: unhex(g.Custody), read: func(data []byte) error { return c.VerifyCustody(vectorSeat, context, data) }},
	}
	if g.Signing == nil {
		return readers
	}
	signature := func(nonceCommitment, signatureShare []byte) error {
		request, replies := g.request(), unhexAll(g.Signing.SignatureShares)
		request.NonceCommitments[vectorSeat], replies[vectorSeat] = nonceCommitment, signatureShare
		return errOf(c.Signature(request, replies))
	}
	first, second := unhex(g.Signing.NonceCommitments[vectorSeat]), unhex(g.Signing.SignatureShares[vectorSeat])
	return append(readers,
		replyReader{sound: first, read: func(data []byte) error { return signature(data, second) }},
		replyReader{sound: second, read: func(data []byte) error { return signature(first, data) }},
		replyReader{sound: unhex(g.Signing.StoredNonce), read: func(data []byte) error {
			return errOf(s.ImportNonceRiskingReuse(context, data))
		}})
}

func TestReplyVectors(t *testing.T) {
	sum := sha256.Sum256(must(os.ReadFile(replyVectorsPath)))
	wantHex(t, "the hash of the vectors", sum[:], replyVectorsHash)
	all := readJSON[replyVectors](replyVectorsPath)
	for _, g := range all.Good {
		for _, r := range g.readers() {
			must(0, r.read(r.sound))
			opened := share.Open("reply", bytes.NewReader(r.sound))
			if vssfile.HasMagic(r.sound) || !errors.Is(opened[0].Err(), share.ErrNotShare) {
				t.Errorf("a reply is taken for a share: %v", opened[0].Err())
			}
		}
		c := must(ParseShare(unhex(g.Share))).Commitment()
		secret, _, err := c.SharedSecret([]byte(g.Context), unhex(g.Peer), unhexAll(g.Parts))
		wantHex(t, "the secret", must(secret, err), g.Secret)
	}

	g := all.Good[0]
	s := must(ParseShare(unhex(g.Share)))
	n := must(s.ImportNonceRiskingReuse([]byte(g.Context), unhex(g.Signing.StoredNonce)))
	wantHex(t, "the nonce commitment", n.Commitment(), g.Signing.NonceCommitments[vectorSeat])
	wantHex(t, "the signature share", must(n.Sign(g.request())), g.Signing.SignatureShares[vectorSeat])
	signature := must(s.Commitment().Signature(g.request(), unhexAll(g.Signing.SignatureShares)))
	wantHex(t, "the signature", signature, g.Signing.Signature)
	if !ed25519.Verify(s.Commitment().PublicKey(), []byte(g.Signing.Message), signature) {
		t.Error("the signature is refused")
	}

	causes := map[string]error{"malformed": ErrMalformed, "newer": ErrNewer, "foreign": ErrForeign, "wrong": ErrWrong}
	readPart := g.readers()[0].read
	for _, bad := range all.Bad {
		if err := readPart(unhex(bad.Part)); err == nil || !errors.Is(err, causes[bad.Error]) {
			t.Errorf("%s: got %v, want %s", bad.Fault, err, bad.Error)
		}
	}
}

// specifiedValues checks a reply's header with plain CBOR, and returns all its
// items and its values.
func specifiedValues(t *testing.T, g replyVector, digits, kind string, asked []byte) (items []any, values [][]byte) {
	t.Helper()
	must(0, cbor.Unmarshal(unhex(digits), &items))
	fingerprint := unhex(strings.ReplaceAll(must(ParseShare(unhex(g.Share))).Commitment().Fingerprint(), "-", ""))
	subject := sha256.Sum256(append([]byte("hss/1 subject"), must(cbor.Marshal([][]byte{[]byte(g.Context), asked}))...))
	want := []any{"hss-threshold", uint64(1), kind, fingerprint, uint64(vectorSeat), subject[:]}
	if len(items) != 7 || !reflect.DeepEqual(items[:6], want) {
		t.Fatalf("the %s is %v", kind, items)
	}
	for _, value := range items[6].([]any) {
		values = append(values, value.([]byte))
	}
	return items, values
}

// This follows docs/vss-format.md with plain CBOR and another curve library.
//
//nolint:staticcheck // decred deprecates its math/big interface, which is the plainest oracle
func TestProofVectorsAgainstTheSpecification(t *testing.T) {
	g := readJSON[replyVectors](replyVectorsPath).Good[2]
	k := decred.S256()
	key := decred.PrivKeyFromBytes(must(ParseShare(unhex(g.Share))).Scalar())
	generator, peer := decred.PrivKeyFromBytes([]byte{1}).PubKey(), must(decred.ParsePubKey(unhex(g.Peer)))
	nonce := func(e, z []byte, base, product *decred.PublicKey) []byte {
		zx, zy := k.ScalarMult(base.X(), base.Y(), z)
		ex, ey := k.ScalarMult(product.X(), product.Y(), new(big.Int).Sub(k.N, new(big.Int).SetBytes(e)).Bytes())
		x, y := k.Add(zx, zy, ex, ey)
		return append([]byte{2 + byte(y.Bit(0))}, x.FillBytes(make([]byte, 32))...)
	}
	check := func(items []any, e []byte, products, nonces [][]byte) {
		statement := must(cbor.Marshal(append(slices.Clone(items[2:6]), products, nonces)))
		digest := sha512.Sum512(append([]byte("hss/1 share proof"), statement...))
		want := new(big.Int).SetBytes(digest[:])
		if want.Mod(want, k.N).Cmp(new(big.Int).SetBytes(e)) != 0 {
			t.Errorf("the %s is not as specified", items[2])
		}
	}

	items, v := specifiedValues(t, g, g.Custody, "custody proof", []byte{})
	check(items, v[0], [][]byte{}, [][]byte{nonce(v[0], v[1], generator, key.PubKey())})

	items, v = specifiedValues(t, g, g.Parts[vectorSeat], "part", peer.SerializeCompressed())
	product := must(decred.ParsePubKey(v[0]))
	check(items, v[1], v[:1], [][]byte{nonce(v[1], v[2], generator, key.PubKey()), nonce(v[1], v[2], peer, product)})
	wantHex(t, "the part's x", v[0][1:], hex.EncodeToString(decred.GenerateSharedSecret(key, peer)))
}

func TestEd25519VectorsAgainstTheSpecification(t *testing.T) {
	g := readJSON[replyVectors](replyVectorsPath).Good[0]
	s := must(ParseShare(unhex(g.Share)))

	prime := new(big.Int).Sub(new(big.Int).Lsh(big.NewInt(1), 255), big.NewInt(19))
	u := number(Ed25519, unhex(g.Peer))
	y := new(big.Int).ModInverse(new(big.Int).Add(u, big.NewInt(1)), prime)
	y.Mul(y, u.Sub(u, big.NewInt(1))).Mod(y, prime)
	specifiedValues(t, g, g.Parts[vectorSeat], "part", encodeNumber(Ed25519, y))

	specifiedValues(t, g, g.Signing.NonceCommitments[vectorSeat], "nonce commitment", []byte{})
	items, v := specifiedValues(t, g, g.Signing.StoredNonce, "stored nonce", []byte{})
	tag := hmac.New(sha256.New, s.Scalar())
	tag.Write(must(cbor.Marshal(append(items[:6:6], v[:2]))))
	wantHex(t, "the tag", v[2], hex.EncodeToString(tag.Sum(nil)))

	list := []byte("FROST-ED25519-SHA512-v1com")
	for _, seat := range []int{0, 2, 3} {
		points := must(vssfile.DecodeReply(unhex(g.Signing.NonceCommitments[seat]), "nonce commitment")).Values
		list = slices.Concat(list, encodeNumber(Ed25519, big.NewInt(int64(seat+1))), points[0], points[1])
	}
	h4, h5 := sha512.Sum512([]byte("FROST-ED25519-SHA512-v1msg"+g.Signing.Message)), sha512.Sum512(list)
	asked := slices.Concat(s.Commitment().PublicKey(), h4[:], h5[:])
	specifiedValues(t, g, g.Signing.SignatureShares[vectorSeat], "signature share", asked)
}

func TestRequestVector(t *testing.T) {
	request := readJSON[replyVectors](replyVectorsPath).Good[0].request()
	sound := request.Bytes()
	encode := func(version int, kind string, commitments any) []byte {
		items := []any{"hss-threshold", version, kind, request.Context, request.Message, commitments}
		return must(must(cbor.CoreDetEncOptions().EncMode()).Marshal(items))
	}
	wantHex(t, "the request", sound, hex.EncodeToString(encode(1, "sign request", request.NonceCommitments)))
	if !reflect.DeepEqual(must(ParseSignRequest(sound)), request) {
		t.Error("the request does not come back")
	}
	if first := must(ParseSignRequest(encode(1, "sign request", map[int]int{}))); first.NonceCommitments != nil {
		t.Error("a request for nonces has nonce commitments")
	}

	if _, err := ParseSignRequest(encode(2, "other", nil)); !errors.Is(err, ErrNewer) {
		t.Errorf("version 2: %v", err)
	}
	for what, data := range map[string][]byte{
		"nothing":       nil,
		"cut short":     sound[:len(sound)-1],
		"a byte more":   append(slices.Clip(sound), 0),
		"a reply":       request.NonceCommitments[0],
		"null":          encode(1, "sign request", nil),
		"seat -1":       encode(1, "sign request", map[int][]byte{-1: {}}),
		"seat 1024":     encode(1, "sign request", map[int][]byte{1024: {}}),
		"a seat twice":  encode(1, "sign request", cbor.RawMessage("\xa2\x01\x40\x01\x40")),
		"falling seats": encode(1, "sign request", cbor.RawMessage("\xa2\x02\x40\x01\x40")),
	} {
		if _, err := ParseSignRequest(data); !errors.Is(err, ErrMalformed) {
			t.Errorf("%s: %v", what, err)
		}
	}
}

// Whatever request is accepted has one encoding, and is signed or refused.
func FuzzSignRequest(f *testing.F) {
	g := readJSON[replyVectors](replyVectorsPath).Good[0]
	s := must(ParseShare(unhex(g.Share)))
	f.Add(g.request().Bytes())
	f.Fuzz(func(t *testing.T, data []byte) {
		request, err := ParseSignRequest(data)
		if err != nil {
			return
		}
		if !bytes.Equal(request.Bytes(), data) {
			t.Fatal("a request encodes to other bytes")
		}
		n := must(s.ImportNonceRiskingReuse([]byte(g.Context), unhex(g.Signing.StoredNonce)))
		_, err = n.Sign(request)
		if usedUp := errOf(n.ExportRiskingReuse()) != nil; usedUp != (err == nil) {
			t.Fatalf("the error is %v, and the nonce is used up: %v", err, usedUp)
		}
	})
}

// wantTypedRefusal fails unless a changed reply gets one of the package's errors.
func (r replyReader) wantTypedRefusal(t *testing.T, data []byte) {
	t.Helper()
	original := slices.Clone(data)
	err := r.read(data)
	typed := slices.ContainsFunc([]error{ErrMissing, ErrMalformed, ErrNewer, ErrForeign, ErrWrong}, func(cause error) bool {
		return errors.Is(err, cause)
	})
	if typed == bytes.Equal(data, r.sound) || !bytes.Equal(data, original) {
		t.Fatalf("%x gives the error %v, or is changed", original, err)
	}
}

func TestEveryByteOfAReplyMatters(t *testing.T) {
	for _, r := range readJSON[replyVectors](replyVectorsPath).Good[0].readers() {
		for i := range r.sound {
			flipped := slices.Clone(r.sound)
			flipped[i] ^= 1 << (i % 8)
			r.wantTypedRefusal(t, flipped)
		}
	}
}

func FuzzReplies(f *testing.F) {
	var readers []replyReader
	for _, g := range readJSON[replyVectors](replyVectorsPath).Good {
		readers = append(readers, g.readers()...)
	}
	for i, r := range readers {
		f.Add(uint8(i), r.sound)
	}
	f.Fuzz(func(t *testing.T, i uint8, data []byte) { readers[int(i)%len(readers)].wantTypedRefusal(t, data) })
}

// Whatever peer is accepted must have one encoding in each form.
func FuzzPeer(f *testing.F) {
	var commitments []*Commitment
	for _, g := range readJSON[replyVectors](replyVectorsPath).Good {
		commitments = append(commitments, must(ParseShare(unhex(g.Share))).Commitment())
		f.Add(unhex(g.Peer))
	}
	f.Fuzz(func(t *testing.T, peer []byte) {
		for _, c := range commitments {
			p, err := c.parsePeer(peer)
			if err == nil && !bytes.Equal(p.ECDHKey(), peer) && (c.Curve() == Ed25519 || !bytes.Equal(p.Bytes(), peer)) {
				t.Fatalf("%s accepts another encoding", c.Curve())
			}
		}
	})
}
