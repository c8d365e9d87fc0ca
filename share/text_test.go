package share

import (
	"bytes"
	"encoding/base32"
	"encoding/binary"
	"errors"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"
)

const crockford = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"

var linePattern = regexp.MustCompile(`(?m)^\d{3}:( [0-9A-Z]{4}){10}$`)

func numbered(text []byte) []string { return linePattern.FindAllString(string(text), -1) }

func utf16Of(s string, bigEndian bool) string {
	var order binary.AppendByteOrder = binary.LittleEndian
	if bigEndian {
		order = binary.BigEndian
	}
	var out []byte
	for _, unit := range utf16.Encode([]rune("\ufeff" + s)) {
		out = order.AppendUint16(out, unit)
	}
	return string(out)
}

func wantLine(t *testing.T, text string, want LineError) {
	t.Helper()
	readers := Open("x", strings.NewReader(text))
	err := readers[0].Check()
	if got, ok := errors.AsType[*LineError](err); !ok || !slices.Equal(got.Lines, want.Lines) || got.Repeated != want.Repeated || len(readers) != 1 || !errors.Is(err, ErrDamaged) {
		t.Fatalf("got %d shares and %v, want %v", len(readers), err, &want)
	}
}

func TestTextIsTheSameBytes(t *testing.T) {
	share := dealt(t, 1, testSecret(50), bank, nil)[cy]
	var text, back bytes.Buffer
	must(0, open(share).WriteText(&text))
	must(0, open(text.Bytes()).WriteBinary(&back))
	digits := ""
	for _, l := range numbered(text.Bytes()) {
		digits += strings.ReplaceAll(l, " ", "")[4:36]
	}
	plain := must(base32.NewEncoding(crockford).DecodeString(digits))
	if !bytes.Equal(back.Bytes(), share) || !bytes.Equal(plain, append(share, make([]byte, (20-len(share)%20)%20)...)) {
		t.Error("the two forms differ")
	}
}

func TestEveryTypoIsReportedWithItsLine(t *testing.T) {
	text := string(dealt(t, 1, testSecret(32), bank, &Options{Text: true})[ann])
	lines := numbered([]byte(text))
	for n, l := range lines {
		want := LineError{Lines: []int{n + 1}}
		edit := func(to string, want LineError) {
			t.Helper()
			wantLine(t, strings.Replace(text, l, to, 1), want)
		}
		edit("", want)
		edit(l+"\n"+l, LineError{Lines: []int{n + 1}, Repeated: true})
		bare := strings.NewReplacer(" ", "", ":", "").Replace(l)
		for i := range bare {
			wrong := crockford
			if testing.Short() || n%4 != 0 {
				wrong = crockford[(i+n)%32:][:1]
			}
			for _, c := range strings.ReplaceAll(wrong, bare[i:i+1], "") {
				edit(bare[:i]+string(c)+bare[i+1:], want)
			}
			if i > 0 && bare[i-1] != bare[i] {
				edit(bare[:i-1]+bare[i:i+1]+bare[i-1:i]+bare[i+1:], want)
			}
			// At either end, a lost or doubled symbol may be made good by a neighbour.
			if strings.Trim(bare[:i], bare[i:i+1]) != "" && strings.Trim(bare[i:], bare[i:i+1]) != "" {
				edit(bare[:i]+"U"+bare[i+1:], want)
				edit(bare[:i+1]+bare[i:], want)
			}
		}
	}
	wantLine(t, strings.Join(slices.Concat(lines[:2], lines[3:7], lines[8:]), "\n"), LineError{Lines: []int{3, 8}})
}

func TestALostLastZeroBlamesNoOtherLine(t *testing.T) {
	secret := testSecret(32)
	for _, fromEnd := range []int{2, 5} {
		for seed, done := 0, false; !done; seed++ {
			lines := numbered(dealt(t, seed, secret, threshold(1, 1), &Options{Text: true})[0])
			if n := len(lines) - fromEnd; strings.HasSuffix(lines[n], "0") {
				lines[n], done = strings.TrimSuffix(lines[n], "0"), true
				wantSecret(t, secret, []byte(strings.Join(lines, "\n")))
			}
		}
	}
}

func TestTextAsPeopleHaveIt(t *testing.T) {
	secret := testSecret(32)
	s := dealt(t, 1, secret, bank, &Options{Text: true, Label: "Wurzelschlüssel 根"})
	replace := func(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }
	for name, change := range map[string]func(string) string{
		"Notepad":    func(s string) string { return "\ufeff" + replace("\n", "\r\n")(s) },
		"PowerShell": func(s string) string { return utf16Of(replace("\n", "\r\n")(s), false) },
		"UTF-16BE":   func(s string) string { return utf16Of(s, true) },
		"reply": func(s string) string {
			return "On 3 May 2031 at 10:15, Ann wrote:\n> > " + replace("\n", "\n> > ")(s) + "-- \nAnn"
		},
		"joined":      replace("\n", " "),
		"no spaces":   replace("\n", "", " ", ""),
		"processor":   replace(" ", "\u00a0", ":", " \u2014", "\n", "\u2028\t"),
		"dashes":      replace(" ", "\u2013"),
		"lower case":  strings.ToLower,
		"look-alikes": replace("0", "O", "1", "l"),
		"page breaks": replace("007:", "\fPage 2 of 2, share of ann\n007:"),
		"lines only":  func(s string) string { return strings.Join(numbered([]byte(s)), "\n") },
		"re-wrapped": func(s string) string {
			return regexp.MustCompile(`.{17}`).ReplaceAllString(replace("\n", " ")(s), "$0\n> ")
		},
		"codes scanned out of order, one twice": func(s string) string {
			l := numbered([]byte(s))
			return "QR-Code:" + strings.Join(slices.Concat(l[9:], l[:4], l[4:9], l[:4]), " ")
		},
	} {
		t.Run(name, func(t *testing.T) {
			a, c, e := []byte(change(string(s[ann]))), []byte(change(string(s[cy]))), []byte(change(string(s[ed])))
			for _, report := range []*Report{wantSecret(t, secret, a, c, e), wantSecret(t, secret, slices.Concat(a, c, a, e))} {
				if report.SetAside != nil {
					t.Error(report.SetAside)
				}
			}
		})
	}
}

func TestSeveralSharesInOneInput(t *testing.T) {
	secret := testSecret(25_000) // past line 999
	s := dealt(t, 1, secret, bank, nil)
	text := func(seat int) []byte {
		var b bytes.Buffer
		must(0, open(s[seat]).WriteText(&b))
		return b.Bytes()
	}
	if report := wantSecret(t, secret, slices.Concat(text(ann), text(ann), s[cy], text(di), s[cy])); report.SetAside != nil {
		t.Error(report.SetAside)
	}
	typo := bytes.Replace(text(bo), []byte("\n050:"), []byte("\n055:"), 1)
	report := wantSecret(t, secret, slices.Concat(text(ann), typo, text(cy), text(di)))
	if len(report.SetAside) != 1 || report.SetAside[0].Holder != "bo" {
		t.Error(report.SetAside)
	}

	// Shares of two splits may have one mark.
	first, second := withOneMark(t, []byte("a"), []byte("b"))
	_ = wantError[*MixedError](t, slices.Concat(first, second))
}

// withOneMark returns text shares of two splits that have the same mark.
func withOneMark(t *testing.T, a, b []byte) (first, second []byte) {
	first = dealt(t, 0, a, threshold(1, 1), &Options{Text: true})[0]
	mark := open(first).Header().Mark()
	for seed := 1; ; seed++ {
		shares := dealt(t, seed, b, threshold(1, 64), &Options{Text: true})
		if seat := mark ^ open(shares[0]).Header().Mark(); seat < 64 {
			return first, shares[seat]
		}
	}
}

func TestTheMostLinesInAnyOrder(t *testing.T) {
	secret := testSecret(19_584)
	lines := numbered(dealt(t, 1, secret, threshold(1, 1), &Options{Text: true})[0])
	if slices.Reverse(lines); len(lines) != 990 {
		t.Fatalf("%d lines", len(lines))
	}
	wantSecret(t, secret, []byte(strings.Join(lines, "\n")))
}
