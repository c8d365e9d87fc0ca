package share

import (
	"bytes"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/fxamacker/cbor/v2"

	"github.com/hss/hss/internal/plaintext"
	textform "github.com/hss/hss/internal/textform/text"
	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/share/internal/wire"
)

func flip(data []byte, at int, mask byte) []byte {
	data = bytes.Clone(data)
	data[at] ^= mask
	return data
}

// items cuts a share into its header and chunks.
func items(share []byte) (list [][]byte) {
	for len(share) > 0 {
		rest := must(cbor.UnmarshalFirst(share, new(cbor.RawMessage)))
		list, share = append(list, share[:len(share)-len(rest)]), rest
	}
	return list
}

// wantSetAside gives a bad share in place of ann's. With a spare one the
// secret comes back, and without there is a refusal. Both name the bad one,
// and nothing but the secret's start is ever released.
func wantSetAside(t *testing.T, what string, secret, bad []byte, good [][]byte) {
	t.Helper()
	got, report, err := Combine([][]byte{bad, good[bo], good[cy], good[di]}, nil)
	if err != nil || !bytes.Equal(got, secret) || len(report.SetAside) == 0 || !strings.HasPrefix(report.SetAside[0].Name, "share 1") {
		t.Fatalf("%s, with a spare: %v, %+v", what, err, report)
	}
	var out bytes.Buffer
	c, err := NewCombiner(append(Open("bad", bytes.NewReader(bad)), open(good[cy]), open(good[di])), nil)
	if err == nil {
		_, err = c.WriteTo(&out)
	}
	if e, ok := errors.AsType[*Error](err); !ok || !strings.HasPrefix(e.Name, "bad") || !errors.As(err, new(*scheme.QuorumError)) {
		t.Fatalf("%s, with no spare: %v", what, err)
	}
	if out.Len() == len(secret) || !bytes.HasPrefix(secret, out.Bytes()) {
		t.Fatalf("%s: %d bytes released", what, out.Len())
	}
}

func TestEveryByteAndLength(t *testing.T) {
	secret := testSecret(32)
	s := split(secret, bank, &Options{Label: "x"})
	masks := []byte{1, 2, 4, 8, 0x10, 0x20, 0x40, 0x80, 0xff}
	if testing.Short() {
		masks = masks[:1]
	}
	for i := range s[ann] {
		for _, mask := range masks {
			wantSetAside(t, fmt.Sprintf("byte %d ^ %#x", i, mask), secret, flip(s[ann], i, mask), s)
		}
		wantSetAside(t, fmt.Sprint("cut at ", i), secret, s[ann][:i], s)

		// In a stream, the shares around a bad one are still found.
		for _, bad := range [][]byte{flip(s[ann], i, 1), s[ann][:max(i, 1)]} {
			report := wantSecret(t, secret, slices.Concat(s[cy], bad, s[bo], s[di]))
			if len(report.SetAside) != 1 || report.SetAside[0].Name != "share 1 #2" {
				t.Fatalf("byte %d in a stream: %v", i, report.SetAside)
			}
		}
	}
}

func TestAppendedDataIsNamed(t *testing.T) {
	for _, size := range []int{32, chunkSize + 1} {
		secret := testSecret(size)
		s := split(secret, bank, nil)
		chunks := items(s[ann])
		for _, extra := range [][]byte{{0}, []byte("\n"), []byte("hello"), chunks[len(chunks)-1], chunks[0]} {
			report := wantSecret(t, secret, slices.Concat(s[ann], extra), s[cy], s[di])
			if len(report.SetAside) != 1 || !errors.Is(report.SetAside[0], ErrDamaged) {
				t.Errorf("%d bytes, %d appended: %v", size, len(extra), report.SetAside)
			}
		}
	}
}

func TestLineEndsBetweenShares(t *testing.T) {
	s := split(testSecret(32), bank, nil)
	if report := wantSecret(t, testSecret(32), bytes.Join(s, []byte("\n"))); !errors.Is(report.SetAside[0], errTrailing) {
		t.Error(report.SetAside)
	}
}

func TestChunksOutOfPlace(t *testing.T) {
	secret := testSecret(3*chunkSize + 100)
	s := split(secret, bank, nil)
	a, b, other := items(s[ann]), items(s[bo]), items(split(secret, bank, nil)[ann])
	for what, parts := range map[string][][]byte{
		"first two swapped":      {a[0], a[2], a[1], a[3], a[4]},
		"middle two swapped":     {a[0], a[1], a[3], a[2], a[4]},
		"repeated":               {a[0], a[1], a[2], a[2], a[3], a[4]},
		"dropped":                {a[0], a[1], a[2], a[4]},
		"no last":                {a[0], a[1], a[2], a[3]},
		"made last":              {a[0], a[1], flip(a[2], 1, 1)},
		"made not last":          {a[0], a[1], a[2], a[3], flip(a[4], 1, 1)},
		"another holder's":       {a[0], a[1], b[2], a[3], a[4]},
		"another holder's first": {a[0], b[1], a[2], a[3], a[4]},
		"another holder's head":  {b[0], a[1], a[2], a[3], a[4]},
		"another split's":        {a[0], a[1], a[2], a[3], other[4]},
		"a changed byte":         {a[0], a[1], a[2], flip(a[3], 1000, 1), a[4]},
		"cut inside":             {a[0], a[1], a[2][:1000]},
		"cut in a head":          {a[0], a[1], a[2][:3]},
		"a huge length":          {a[0], a[1], flip(a[2], 3, 0xff)},
	} {
		wantSetAside(t, what, secret, bytes.Join(parts, nil), s)
	}

	// A second copy takes over from a damaged one in mid-stream.
	report := wantSecret(t, secret, flip(s[ann], 2*chunkSize, 1), s[ann], s[cy], s[di])
	if len(report.SetAside) != 1 || !slices.Equal(report.Used, []string{"ann", "cy", "di"}) {
		t.Errorf("a second copy: %+v", report)
	}
}

type wireHeader struct {
	_       struct{} `cbor:",toarray"`
	Magic   string
	Version int
	Split   cbor.RawMessage
	Seat    uint16
	Holder  string
}

// forge rewrites a share of one chunk, and signs it with another key.
func forge(share []byte, edit func(h *wireHeader, split map[any]any, public []byte)) []byte {
	key := ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize))
	parts := items(share)
	var h wireHeader
	var split map[any]any
	must(0, cbor.Unmarshal(parts[0], &h))
	must(0, cbor.Unmarshal(h.Split, &split))
	edit(&h, split, key[ed25519.SeedSize:])
	h.Split = must(encoding.Marshal(split))
	raw := append([]byte(magic[:tagLength]), must(encoding.Marshal(h))...)
	c := open(share).stream.Chunk()
	c.Sign(&wire.Header{Digest: sha256.Sum256(raw)}, key)
	return append(raw, c.Frame...)
}

// with returns a share that is sound but for one field of its header.
func with(share []byte, key, value any) []byte {
	if n, ok := key.(int); ok {
		key = uint64(n)
	}
	return forge(share, func(h *wireHeader, split map[any]any, public []byte) {
		split[uint64(1)] = public
		switch key {
		case "holder":
			h.Holder = value.(string)
		case "seat":
			h.Seat = uint16(value.(int))
		case "version":
			h.Version = value.(int)
		default:
			split[key] = value
		}
	})
}

func TestSignedWithAnotherKey(t *testing.T) {
	secret := testSecret(32)
	s := split(secret, bank, nil)
	wantSetAside(t, "the old public key", secret, forge(s[ann], func(*wireHeader, map[any]any, []byte) {}), s)
	_ = wantError[*MixedError](t, with(s[ann], 6, 0), s[bo], s[cy], s[di])
	if _, _, err := Combine([][]byte{with(s[ann], 6, 0), with(s[bo], 6, 0), with(s[cy], 6, 0)}, nil); !errors.Is(err, ErrInconsistent) {
		t.Errorf("a whole quorum signed anew: %v", err)
	}
}

func level(name string, size, require, threshold int, groups ...any) []any {
	return []any{name, size, require, threshold, append([]any{}, groups...)}
}

// headerFaults are validly signed headers that must be refused.
func headerFaults(share []byte) (damaged, newer map[string][]byte) {
	deep := []any{level("x", 1, 0, 1)}
	for range 5 {
		deep = []any{level("x", 1, 0, 1, []any{0, "g", deep})}
	}
	damaged = map[string][]byte{
		"holder-path":       with(share, "holder", "../ann"),
		"holder-backslash":  with(share, "holder", `..\ann`),
		"holder-escape":     with(share, "holder", "ann\x1b[2J"),
		"holder-empty":      with(share, "holder", ""),
		"holder-long":       with(share, "holder", strings.Repeat("a", 65)),
		"seat-past-end":     with(share, "seat", 5),
		"version-zero":      with(share, "version", 0),
		"label-bidi":        with(share, 7, "a\u202eb"),
		"label-c1":          with(share, 7, "a\u009bb"),
		"label-empty":       with(share, 7, ""),
		"file-unasked":      with(share, 8, "x.age"),
		"file-missing":      with(share, 6, 2),
		"date-huge":         with(share, 3, uint64(1)<<63),
		"hash-short":        with(share, 2, make([]byte, 15)),
		"modulus-other":     with(share, 4, []int{3, 2, 0}),
		"modulus-huge":      with(share, 4, []int{1 << 30, 1, 0}),
		"level-escape":      with(share, 5, []any{level("\x1b", 2, 1, 3), level("b", 3, 1, 3)}),
		"threshold-falls":   with(share, 5, []any{level("a", 2, 1, 4), level("b", 3, 1, 3)}),
		"threshold-default": with(share, 5, []any{level("a", 2, 1, 0), level("b", 3, 1, 3)}),
		"require-falls":     with(share, 5, []any{level("a", 2, 1, 3), level("b", 3, 0, 3)}),
		"require-reaches":   with(share, 5, []any{level("a", 3, 3, 3), level("b", 3, 3, 3)}),
		"never-opens":       with(share, 5, []any{level("a", 1, 1, 3), level("b", 1, 1, 3)}),
		"no-levels":         with(share, 5, []any{}),
		"size-huge":         with(share, 5, []any{level("a", 1<<30, 0, 3)}),
		"too-many-holders":  with(share, 5, slices.Repeat([]any{level("a", 255, 0, 1)}, 5)),
		"too-many-levels":   with(share, 5, slices.Repeat([]any{level("a", 1, 0, 1)}, 17)),
		"too-deep":          with(share, 5, deep),
		"degree-huge":       with(share, 5, slices.Repeat([]any{level("a", 64, 0, 64)}, 16)),
		"group-past-end":    with(share, 5, []any{level("a", 3, 0, 3, []any{3, "g", []any{level("x", 1, 0, 1)}})}),
		"length-huge":       slices.Concat(items(share)[0], []byte("\x83\xf5\x5b\x7f\xff\xff\xff\xff\xff\xff\xff")),
		"header-huge":       []byte(magic + "\x01\x5b\x00\x00\x01\x00\x00\x00\x00\x00"),
	}
	newer = map[string][]byte{
		"version-two":  with(share, "version", 2),
		"version-1000": with(share, "version", 1000),
		"unknown-key":  with(share, 9, 1),
		"text-key":     with(share, "expires", 1),
		"unknown-kind": with(share, 6, 3),
		"other-layout": []byte("\xd9\xd9\xf7\x83\x63hss\x02\x40"),
	}
	return damaged, newer
}

func TestHeaderFaults(t *testing.T) {
	share := split(testSecret(32), bank, nil)[ann]
	if err := open(with(share, 7, "control")).Err(); err != nil {
		t.Fatal(err)
	}
	damaged, newer := headerFaults(share)
	for want, shares := range map[error]map[string][]byte{ErrDamaged: damaged, ErrNewer: newer} {
		for name, share := range shares {
			err := open(share).Err()
			if !errors.Is(err, want) || errors.Is(err, ErrDamaged) == errors.Is(err, ErrNewer) || !plaintext.Safe(err.Error()) {
				t.Errorf("%s: %q", name, err)
			}
		}
	}
}

// A policy that an author may not write stays readable in a share.
func TestStoredPolicyIsNotReviewed(t *testing.T) {
	s := must(scheme.Restore(scheme.Policy{Levels: []scheme.Level{
		{Name: "a", Holders: scheme.Named("p", "q"), Threshold: 2},
		{Name: "b", Holders: scheme.Named("r"), Threshold: 5},
	}}))
	wantSecret(t, []byte("x"), split([]byte("x"), s, nil)...)
}

type endless struct {
	pattern string
	read    int
}

func (e *endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = e.pattern[(e.read+i)%len(e.pattern)]
	}
	e.read += len(p)
	return len(p), nil
}

func TestEndlessInputIsRefused(t *testing.T) {
	share := split(testSecret(32), bank, nil)[ann]
	line := numbered(split(testSecret(32), bank, &Options{Text: true})[ann])[3]
	for _, pattern := range []string{"\x00", "0", magic, magic + "\x01\x5a\x7f\xff\xff\xff", string(share[:150]), line} {
		src := &endless{pattern: pattern}
		if err := Open("x", io.LimitReader(src, 64<<20))[0].Err(); err == nil || src.read > 8<<20 {
			t.Errorf("%.12q: %v after %d bytes", pattern, err, src.read)
		}
	}
}

// dealerKey signs the splits that splitWithKey makes.
var dealerKey = ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize))

func splitWithKey(secret []byte, s *scheme.Scheme, options *Options) (shares [][]byte) {
	d := newDealer(bytes.NewReader(secret), s)
	d.random = io.MultiReader(io.LimitReader(rand.Reader, keySize), bytes.NewReader(dealerKey.Seed()))
	buffers := make([]bytes.Buffer, len(s.Holders()))
	var writers []io.Writer
	for seat := range buffers {
		writers = append(writers, &buffers[seat])
	}
	must(d.split(writers, options))
	for _, b := range buffers {
		shares = append(shares, b.Bytes())
	}
	return shares
}

// signAgain signs, with dealerKey, whatever in data is laid out as a binary share.
func signAgain(data []byte) []byte {
	data = bytes.Clone(data)
	for at := range data {
		if !wire.HasMagic(data[at:]) {
			continue
		}
		h, err := wire.PeekHeader(wiping.NewInput(bytes.NewReader(data[at:])))
		if err != nil {
			continue
		}
		var c wire.Chunk
		for index, rest := uint64(0), data[at+len(h.Raw):]; !c.Last; index++ {
			var item struct {
				_               struct{} `cbor:",toarray"`
				Last            bool
				Data, Signature []byte
			}
			if _, err := cbor.UnmarshalFirst(rest, &item); err != nil {
				break
			}
			c.Reset(index, item.Last, len(item.Data))
			copy(c.Data, item.Data)
			c.Sign(h, dealerKey)
			rest = rest[copy(rest, c.Frame):]
		}
	}
	return data
}

// Someone who can forge signatures, but has no quorum, can shift the payload by
// anything they like. The tag must catch it.
func TestForgedSignatures(t *testing.T) {
	split := func(secret []byte, s *scheme.Scheme, _ *Options) [][]byte { return splitWithKey(secret, s, &Options{}) }
	refused := func(what string, shares ...[]byte) {
		t.Helper()
		for i := range shares {
			shares[i] = signAgain(shares[i])
			if err := open(shares[i]).Check(); err != nil {
				t.Fatalf("%s: the forgery fails: %v", what, err)
			}
		}
		if got, _, err := Combine(shares, nil); got != nil || !errors.Is(err, ErrInconsistent) {
			t.Fatalf("%s: %d bytes, %v", what, len(got), err)
		}
	}
	for _, s := range []*scheme.Scheme{bank, threshold(1, 3)} {
		shares := split(testSecret(20), s, nil)
		size := len(open(shares[0]).stream.Chunk().Data)
		for i := range size { // key, tag, length, piece and padding
			bad := flip(shares[0], len(shares[0])-chunkTail-size+i, 1)
			refused(fmt.Sprint("payload byte ", i), append([][]byte{bad}, shares[1:len(must(s.Recovery([]int{0, 1, 2})).Seats())]...)...)
		}
	}

	// The last flag, in one share and in all.
	shares := split(testSecret(2*chunkSize+1), bank, nil)
	var cut, swapped [][]byte
	for _, share := range shares[:3] {
		a := items(share)
		cut, swapped = append(cut, slices.Concat(a[0], a[1], flip(a[2], 1, 1))), append(swapped, slices.Concat(a[0], a[1], a[2], a[2], a[3]))
	}
	refused("one cut", cut[0], shares[1], shares[2])
	refused("all cut", cut...)
	refused("a chunk repeated in all", swapped...)

	// A payload of their own making, with their own tag key.
	real, theirs := split([]byte("real"), threshold(1, 1), nil)[0], open(split([]byte("fake"), threshold(1, 1), nil)[0])
	c, tag := theirs.stream.Chunk(), wire.NewTagger(open(real).header.Common)
	tag.SetKey(c.Data[:keySize])
	tag.Seal(c.Data, 0, true, 4)
	refused("another tag key", slices.Concat(items(real)[0], c.Frame))

	// Verify uses the surplus share that a recovery would pass over.
	shares = split(testSecret(32), bank, nil)
	shares[ed] = signAgain(flip(shares[ed], len(shares[ed])-chunkTail-1, 1))
	if err := must(NewCombiner(Open("x", bytes.NewReader(bytes.Join(shares, nil))), nil)).Verify(); !errors.Is(err, ErrInconsistent) {
		t.Errorf("Verify: %v", err)
	}
}

func TestVerifyCatchesADealerWithTwoSecrets(t *testing.T) {
	d := newDealer(strings.NewReader("one"), threshold(1, 2))
	must(0, d.begin(&Options{}))
	must(d.deal(d.current, 0))
	copy(d.current[0].Data[wire.PieceOffset(0):], "two")
	d.tagger.Seal(d.current[0].Data, 0, true, 3)
	var readers []*Reader
	for seat, secret := range []string{"two", "one"} {
		d.current[seat].Sign(d.headers[seat], d.key)
		share := slices.Concat(d.headers[seat].Raw, d.current[seat].Frame)
		wantSecret(t, []byte(secret), share)
		readers = append(readers, open(share))
	}
	if err := must(NewCombiner(readers, nil)).Verify(); !errors.Is(err, ErrInconsistent) {
		t.Errorf("got %v", err)
	}
}

func TestSharesInsideADamagedShareAreNotTaken(t *testing.T) {
	outer := split(bytes.Join(split([]byte("inner"), threshold(2, 2), nil), nil), threshold(1, 2), nil)[0]
	for _, bad := range [][]byte{outer[:len(outer)-5], flip(outer, len(outer)-1, 1)} {
		_ = wantError[*Error](t, bad)
	}
}

func TestManySplitsInOneInputAreRefused(t *testing.T) {
	pair := slices.Concat(split(testSecret(1), bank, nil)[ann], split(testSecret(1), bank, nil)[ann])
	readers := Open("x", bytes.NewReader(bytes.Repeat(pair, 2000)))
	if len(readers) > 2*textform.MaxFamilyChanges || !errors.Is(readers[len(readers)-1].Err(), ErrDamaged) {
		t.Errorf("%d shares are read", len(readers))
	}
}
