package share

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"
	"testing/cryptotest"
	"testing/synctest"

	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/share/internal/wire"
)

// dealt is split with seeded randomness and a fixed clock, so that the shares
// are the same in every run.
func dealt(t *testing.T, seed int, secret []byte, s *scheme.Scheme, options *Options) (shares [][]byte) {
	t.Helper()
	cryptotest.SetGlobalRandom(t, uint64(seed))
	synctest.Test(t, func(*testing.T) { shares = split(secret, s, options) })
	return shares
}

func TestConvertedLineEndsAreNeverNewer(t *testing.T) {
	inHeader := 0
	for seed := range 600 {
		share := dealt(t, seed, testSecret(32), threshold(2, 2), nil)[0]
		if !bytes.Contains(share, []byte("\n")) {
			continue
		}
		converted := bytes.ReplaceAll(share, []byte("\n"), []byte("\r\n"))
		if _, err := wire.PeekHeader(wiping.NewInput(bytes.NewReader(converted))); errors.Is(err, ErrNewer) {
			inHeader++
		}
		err := open(converted).Err()
		if !errors.Is(err, ErrDamaged) || errors.Is(err, ErrNewer) || !strings.Contains(err.Error(), "line ends") {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
	if inHeader == 0 {
		t.Error("no header looked newer, so that was not tried")
	}
	if err := open([]byte("\xd9\xd9\xf7\x83\x63hss\x02\x42\r\n")).Err(); !errors.Is(err, ErrNewer) {
		t.Errorf("a newer share that holds a CRLF: %v", err)
	}
}

func TestWrongFiles(t *testing.T) {
	share := dealt(t, 1, testSecret(4000), bank, nil)[ann]
	var latin1 []rune
	for _, b := range share {
		latin1 = append(latin1, rune(b))
	}
	for _, c := range []struct{ data, want string }{
		{"", "empty"},
		{"\xef\xbb\xbf\r\n", "empty"},
		{"age-encryption.org/v1\n-> X25519 abc\n", "encrypted with age"},
		{"-----BEGIN AGE ENCRYPTED FILE-----\n", "encrypted with age"},
		{"1: V7CZ F1B3 D1SQ 60D6 05C2 0158 D4Q9 JE05 ZMJP 0ARM\n", "line numbers"},
		{"<p>This&nbsp;is", "web page"},
		{"\x1f\x8b\x08\x00", "archive"},
		{"%PDF-1.3\n", "QR codes"},
		{"PK\x03\x04", "word processor"},
		{"\x89PNG\r\n\x1a\n", "picture"},
		{"-----BEGIN RSA PRIVATE KEY-----\n", "private key"},
		{"levels:\n  - name: a\n", "a policy"},
		{"2-fbc74a03a50e14ab406c225afb5f45c4\n", "ssss"},
		{strings.Repeat("Ab+9", 11) + "\n", "Vault"},
		{strings.Repeat("academic ", 20), "SLIP-39"},
		{string(testSecret(32)), "the secret itself"},
		{preface(open(share).Header(), &Options{}, part{}), "numbered lines"},
		{utf16Of(string(latin1), false), "PowerShell"},
		{utf16Of(string(bytes.Runes(share)), false), "PowerShell"},
		{string(latin1), "saved as text"},
		{strings.ReplaceAll(string(share), "\n", "\r\n"), "line ends"},
	} {
		if err := open([]byte(c.data)).Err(); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.20q: got %v, want %q", c.data, err, c.want)
		}
	}
}

// A planted share must not hide the real ones that follow it in one input.
func TestNoShareHidesAnother(t *testing.T) {
	real := dealt(t, 1, testSecret(32), bank, nil)[ann]
	realText := dealt(t, 2, testSecret(32), bank, &Options{Text: true})[ann]
	planted := func(size int, text bool) []byte {
		return dealt(t, 3, testSecret(size), threshold(1, 1), &Options{Text: text})[0]
	}
	text := planted(1, true)
	cases := map[string][]byte{
		"behind spaces":        slices.Concat(text, bytes.Repeat([]byte(" "), 2<<20), real),
		"behind repeats":       slices.Concat(bytes.Repeat(text, maxHeldLines/10), real),
		"encrypted":            slices.Concat(text, []byte("age-encryption.org/v1\n")),
		"armored":              slices.Concat(text, []byte("> -----BEGIN AGE ENCRYPTED FILE-----\n")),
		"damaged at the start": slices.Concat(text, flip(real, 0, 1)),
		"damaged in the name":  slices.Concat(text, flip(real, 6, 1)),
		"behind a long one":    slices.Concat(planted(chunkSize+1, false), real),
	}
	if !testing.Short() {
		long := planted(maxHeldLines*lineBytes+1000, true)
		cases["text behind long text"], cases["binary behind long text"] = slices.Concat(long, realText), slices.Concat(long, real)
	}
	for name, data := range cases {
		if _, _, err := Combine([][]byte{data}, nil); !errors.Is(err, ErrUnconfirmed) {
			t.Errorf("%s: %v", name, err)
		}
	}
	wantSecret(t, testSecret(1), slices.Concat(text, []byte("This message encrypted files, at the age of 90.")))
}
