package jointkey

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/hss/hss/internal/jointfile"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

type badVector struct{ Fault, Hex, Error string }

// The vectors were made from docs/joint-format.md by a program that shares no code with this one.
var vectors = func() (v struct {
	Good []struct {
		Public, Fingerprint string
		PublicKey           string `json:"public_key"`
		Shares              []string
	}
	BadPublics  []badVector `json:"bad_publics"`
	BadShares   []badVector `json:"bad_shares"`
	NotInRoster []badVector `json:"not_in_roster"`
}) {
	must(0, json.Unmarshal(must(os.ReadFile("testdata/v1.json")), &v))
	return v
}()

func TestVectorsAreFrozen(t *testing.T) {
	const want = "1ef1ac5c1f3423d11ff577d3065aaca37e7763893b6376efd5bdc3f139e958e5"
	if got := fmt.Sprintf("%x", sha256.Sum256(must(os.ReadFile("testdata/v1.json")))); got != want {
		t.Errorf("the vectors have the hash %s; they are never edited", got)
	}
}

func TestGoodVectors(t *testing.T) {
	for _, v := range vectors.Good {
		read := must(ParsePublicText([]byte("\ufeff\r\n" + strings.ReplaceAll(v.Public, "\n", "\r\n"))))
		made := must(NewPublic(read.About, must(ParseRoster(read.Roster.Bytes())), read.Commitment))
		if string(made.Text()) != v.Public || made.Fingerprint.String() != v.Fingerprint || made.PublicKey != v.PublicKey {
			t.Errorf("got %v, %s and\n%s", made.Fingerprint, made.PublicKey, made.Text())
		}
		for _, digits := range v.Shares {
			s := must(ParseShare(must(hex.DecodeString(digits))))
			must(0, made.Check(s))
			if again := must(made.NewShare(s.Holder, s.Parts)); hex.EncodeToString(again.Bytes()) != digits {
				t.Errorf("the share of %s is written as %x", s.Holder, again.Bytes())
			}
		}
	}
}

func TestBadVectors(t *testing.T) {
	causes := map[string]error{"malformed": ErrMalformed, "newer": ErrNewer, "wrong": ErrWrong, "foreign": ErrForeign}
	refuses := func(list []badVector, read func([]byte) error) {
		for _, v := range list {
			if err := read(must(hex.DecodeString(v.Hex))); err == nil || !errors.Is(err, causes[v.Error]) {
				t.Errorf("%s: got %v, want %s", v.Fault, err, v.Error)
			}
		}
	}
	public := must(ParsePublicText([]byte(vectors.Good[0].Public)))
	refuses(vectors.BadPublics, func(data []byte) error { _, err := ParsePublic(data); return err })
	refuses(vectors.BadShares, func(data []byte) error { _, err := ParseShare(data); return err })
	refuses(vectors.NotInRoster, func(data []byte) error { return public.Check(must(ParseShare(data))) })
}

func TestEveryChangeIsNoticed(t *testing.T) {
	for kind, data := range map[string][]byte{
		"share":  must(hex.DecodeString(vectors.Good[2].Shares[0])),
		"public": must(jointfile.Unarmor([]byte(vectors.Good[1].Public))),
	} {
		for i := range data {
			changed := bytes.Clone(data)
			changed[i] ^= 1 << (i % 8)
			for _, bad := range [][]byte{changed, data[:i]} {
				_, notShare := ParseShare(bad)
				_, notPublic := ParsePublic(bad)
				if notShare == nil || notPublic == nil {
					t.Errorf("a %s that is changed or cut at byte %d is accepted", kind, i)
				}
			}
		}
	}
}

// FuzzParse puts a share's checksum right, so as to get past it.
func FuzzParse(f *testing.F) {
	for _, v := range vectors.Good {
		public := must(ParsePublicText([]byte(v.Public)))
		f.Add(public.Text())
		f.Add(public.Bytes())
		f.Add(public.Roster.Bytes())
		f.Add(must(hex.DecodeString(v.Shares[0])))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		data = bytes.Clone(data)
		if end := len(data) - 16; end > 0 && jointfile.HasMagic(data) {
			sum := sha256.Sum256(append([]byte("hss/1 joint share"), data[:end]...))
			copy(data[end:], sum[:])
		}
		_, _ = ParsePublicText(data)
		if s, err := ParseShare(data); err == nil && !bytes.Equal(s.Bytes(), data) {
			t.Error("a share has two encodings")
		}
		if p, err := ParsePublic(data); err == nil && !bytes.Equal(p.Bytes(), data) {
			t.Error("a public file has two encodings")
		}
		if r, err := ParseRoster(data); err == nil && !bytes.Equal(r.Bytes(), data) {
			t.Error("a roster has two encodings")
		}
	})
}
