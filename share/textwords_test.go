package share

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/hss/hss/internal/textform/line"
	textform "github.com/hss/hss/internal/textform/text"
	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/scheme"
)

func wantSound(t *testing.T, what string, text []byte, shares int) {
	t.Helper()
	readers := Open("x", bytes.NewReader(text))
	for _, r := range readers {
		if err := r.Check(); err != nil {
			t.Errorf("%s: %v", what, err)
		}
	}
	if len(readers) != shares {
		t.Errorf("%s: %d shares, want %d", what, len(readers), shares)
	}
}

// asFirstRelease rewrites a text share with its plain words as they are.
func asFirstRelease(text []byte) []byte {
	return []byte(preface(open(text).Header(), &Options{}, part{}) + strings.Join(numbered(text), "\n") + "\n\nEnd of the share.\n\n")
}

// noticed returns how many lines are in a text, and what else a search notices.
// The first release's reader goes by those alone.
func noticed(text []byte) (lines int, err error) {
	c := textform.NewCollector(wiping.NewInput(bytes.NewReader(text)), textFormat)
	err = c.Collect().Passed
	for values, l := line.AppendValues(nil, text), new(line.Line); len(values) >= lineSymbols; values = values[1:] {
		if l.Parse(values) {
			lines++
		}
	}
	return lines, err
}

func TestWordsOfTheFirstRelease(t *testing.T) {
	paths := must(filepath.Glob("testdata/words/*"))
	var all []byte
	splits := map[string]bool{}
	for _, path := range paths {
		text := must(os.ReadFile(path))
		var binary bytes.Buffer
		_ = open(text).WriteBinary(&binary) // a failure is reported below
		if lines, err := noticed(text); err == nil && lines == (binary.Len()+lineBytes-1)/lineBytes {
			t.Errorf("%s has no misleading words", path)
		}
		wantSound(t, path, text, 1)
		wantSound(t, path+", quoted", bytes.ReplaceAll(text, []byte("\n"), []byte("\r\n> ")), 1)
		wantSound(t, path+", in UTF-16", []byte(utf16Of(string(text), false)), 1)
		if h := open(text).Header(); h != nil && !splits[h.Fingerprint.String()+h.Holder] {
			splits[h.Fingerprint.String()+h.Holder] = true
			all = append(all, text...)
		}
	}
	if len(paths) == 0 {
		t.Fatal("no files")
	}
	wantSound(t, "all in one", all, len(splits))
}

func TestWordsWithTheSameMark(t *testing.T) {
	sizes := []int{32, 25_000}
	if !testing.Short() {
		sizes = append(sizes, maxHeldLines*lineBytes)
	}
	for _, numbers := range [][]int{{1}, {2, 3}, {5, 5}, {500}, {995}, {0, 1, 2, 3}} {
		var label string
		for i, n := range numbers {
			label += strings.ReplaceAll(plainLine(testSecret(20 + i)[:20], 77, n), " ", "")
		}
		for _, size := range sizes {
			share := dealt(t, 1, testSecret(size), threshold(1, 1), &Options{Label: label})[0]
			text := []byte(preface(open(share).Header(), &Options{}, part{}))
			share = append(share, make([]byte, lineBytes-1)...)
			l := line.Line{Mark: 77} // which no reader checks
			for i := range len(share) / lineBytes {
				l.Number, l.Data = (i+1)%1000, [lineBytes]byte(share[i*lineBytes:])
				text = l.Append(text)
			}
			wantSound(t, label, text, 1)
		}
		sizes = sizes[:2]
	}
}

func TestWordsHideNoShare(t *testing.T) {
	real := dealt(t, 1, testSecret(32), bank, &Options{Text: true})[ann]
	lines := numbered(real)
	body := strings.Repeat("YWdlLWVuY3J5cHRpb24ub3JnL3YxCi0+IFgyNTUxOSB", 2)
	for _, b := range testSecret(500) {
		body += crockford[b%32:][:1]
	}
	armored := "-----BEGIN AGE ENCRYPTED FILE-----\n" + body + "\n-----END AGE ENCRYPTED FILE-----\n"
	binary := "age-encryption.org/v1\n-> X25519 abc\n--- abc\n" + string(testSecret(250))
	for _, c := range []struct{ label, other string }{
		{"Begin age encryption rollout", armored},
		{"Begin age encryption rollout", binary},
		{strings.ReplaceAll(armored, "\n", "")[:200], armored},
		{"age-encryption.org/v1 -> X25519 abc --- abc", binary},
		{lines[0], lines[4]},
		{lines[0] + lines[1], strings.Join(lines[:3], "\n")},
	} {
		planted := asFirstRelease(dealt(t, 2, []byte("x"), threshold(1, 1), &Options{Text: true, Label: c.label})[0])
		wantSound(t, c.label, planted, 1)
		for _, data := range []string{string(planted) + c.other, c.other + string(planted)} {
			if _, _, err := Combine([][]byte{[]byte(data)}, nil); !errors.Is(err, ErrUnconfirmed) {
				t.Errorf("%.30q beside %.30q: %v", c.label, c.other, err)
			}
		}
		wantSound(t, c.label+", beside a share", slices.Concat(planted, real), 2)
	}
}

func TestNewWordsAreInert(t *testing.T) {
	other := dealt(t, 1, testSecret(32), bank, &Options{Text: true})[ann]
	bare := strings.NewReplacer(" ", "", ":", "").Replace(numbered(other)[3])
	s := must(scheme.New(scheme.Policy{Levels: []scheme.Level{
		{Name: bare, Holders: scheme.Named("begin age encryption", bare), Require: 1},
		{Name: "age-encryption.org v1", Holders: scheme.Named("c", "d"), Threshold: 3},
	}}))
	for _, note := range []string{
		string(other),
		"one\r\n\r\n\ttwo\n",
		bare[:20] + "\n" + bare[20:],
		"-----BEGIN AGE ENCRYPTED FILE-----\nage-encryption.org/v1\n-----END AGE ENCRYPTED FILE-----",
		plainLine([]byte(strings.Repeat("\xc8\x59\x90\xb3\x21", 4)), 0, 1),
	} {
		options := &Options{Text: true, Label: bare, Kind: SealedKey, SealedFile: bare, Title: note, Note: note}
		for _, text := range dealt(t, 2, []byte("x"), s, options) {
			wantSound(t, note, text, 1)
			body := strings.Split(string(text), "\n\n")[1]
			if lines, err := noticed(text); err != nil || lines != len(numbered([]byte(body))) {
				t.Errorf("%.20q: the scanner finds %d lines, and %v", note, lines, err)
			}
			var again bytes.Buffer
			must(0, open(text).WriteTextWithNote(&again, note, note))
			if !bytes.Equal(again.Bytes(), text) {
				t.Errorf("%.20q: a Reader is written otherwise", note)
			}
		}
	}
}

func TestNotes(t *testing.T) {
	text := dealt(t, 1, []byte("x"), bank, &Options{Text: true, Title: "The vault", Note: "Call Bo.\n\nSchlüssel: 根\n"})[ann]
	for _, want := range []string{"\nTitle:       The vault\n", "\nNote:        Call Bo.\nNote:\nNote:        Schlüssel: 根\n"} {
		if !bytes.Contains(text, []byte(want)) {
			t.Errorf("%q is not in\n%s", want, text)
		}
	}
	for _, bad := range []string{"\x1b[2J", "a\rb", "\xff", "a\u202eb", "hss\x01", strings.Repeat("a", 4001)} {
		var out bytes.Buffer
		err := open(text).WriteTextWithNote(&out, "", bad)
		if err == nil || out.Len() > 0 || (&Options{Title: bad}).Check() == nil {
			t.Errorf("%.10q is taken", bad)
		}
	}
}

func TestOpenListsEveryLine(t *testing.T) {
	lines := numbered(dealt(t, 1, testSecret(2000), bank, &Options{Text: true})[ann])
	text := strings.Join(slices.Concat(lines[:20], lines[21:54], lines[72:100]), "\n")
	want := "lines 021, 055 to 072, 101 to " + lines[len(lines)-1][:3] + " are"
	if err := open([]byte(text)).Err(); !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %s", err, want)
	}

	// Without the header, the numbers of mistyped rows say how far the share goes.
	lines = numbered(dealt(t, 1, testSecret(32), bank, &Options{Text: true})[ann])
	for _, i := range []int{1, 11, 12} {
		lines[i] = lines[i][:8] + lines[i][9:]
	}
	wantLine(t, strings.Join(lines, "\n"), LineError{Lines: []int{2, 12, 13}})
}
