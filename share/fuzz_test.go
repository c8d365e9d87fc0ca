package share

import (
	"bytes"
	"slices"
	"testing"

	"github.com/hss/hss/internal/plaintext"
	"github.com/hss/hss/internal/shape"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/share/internal/wire"
)

func fuzzSeeds(f *testing.F, text bool) {
	inner := scheme.Threshold(2, 3)
	groups := must(scheme.New(scheme.Policy{Levels: []scheme.Level{
		{Name: "a", Holders: scheme.Named("p", "q"), Require: 1},
		{Name: "b", Holders: []scheme.Holder{{Name: "g", Group: &inner}}, Threshold: 2},
	}}))
	for _, s := range []*scheme.Scheme{bank, groups, threshold(1, 1)} {
		shares := splitWithKey([]byte("secret"), s, &Options{Text: text, Label: "l", Kind: SealedKey, SealedFile: "f.age"})
		f.Add(shares[0])
		f.Add(bytes.Join(shares[:min(3, len(shares))], nil))
	}
}

// fuzzOpen returns the binary form of each sound share in data. Errors must be
// safe to show, and any secret that comes out must be the seeds' own.
func fuzzOpen(t *testing.T, data []byte) (sound [][]byte) {
	readers := Open("x", bytes.NewReader(data))
	if len(readers) == 0 {
		t.Fatal("no Reader")
	}
	for _, r := range readers {
		var b bytes.Buffer
		if err := r.WriteBinary(&b); err == nil {
			sound = append(sound, b.Bytes())
		} else if !plaintext.Safe(err.Error()) {
			t.Fatalf("%q", err)
		}
	}
	if got, _, err := Combine([][]byte{data}, nil); err == nil && string(got) != "secret" {
		t.Fatalf("got the secret %q", got)
	}
	return sound
}

// FuzzBinary signs each mutation with the dealer's key, since the signature would
// otherwise stop them all.
func FuzzBinary(f *testing.F) {
	fuzzSeeds(f, false)
	f.Fuzz(func(t *testing.T, data []byte) {
		data = signAgain(data)
		for _, share := range fuzzOpen(t, data) {
			// Encode it afresh from the values that a caller sees.
			r := open(share)
			h, c := r.Header(), r.stream.Chunk()
			split := must(wire.NewCommon(wire.Split{
				PublicKey: r.header.PublicKey, KeyHash: r.header.KeyHash, Created: uint64(h.Created.Unix()), Modulus: h.Scheme.Modulus(),
				Policy: shape.Encode(h.Scheme.Policy()), Kind: uint64(h.Kind), Label: h.Label, File: h.SealedFile,
			}, h.Scheme))
			again := slices.Concat(must(split.Header(h.Seat, h.Holder)).Raw, must(encoding.Marshal([]any{c.Last, c.Data, c.Frame[len(c.Frame)-64:]})))
			if !bytes.Equal(again, share) || !bytes.Contains(data, again) && len(numbered(data)) == 0 {
				t.Fatal("it encodes to other bytes")
			}
		}
	})
}

func FuzzText(f *testing.F) {
	fuzzSeeds(f, true)
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, share := range fuzzOpen(t, data) {
			var text, back bytes.Buffer
			must(0, open(share).WriteText(&text))
			must(0, open(text.Bytes()).WriteBinary(&back))
			if !bytes.Equal(back.Bytes(), share) {
				t.Fatal("it encodes to other bytes")
			}
		}
	})
}
