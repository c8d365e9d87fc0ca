package share

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
)

func textsOf(data ...string) (texts []Text) {
	for i, d := range data {
		texts = append(texts, Text{Name: fmt.Sprint("t", i), Data: []byte(d)})
	}
	return texts
}

func binaryOf(r *Reader) []byte {
	var b bytes.Buffer
	if r.WriteBinary(&b) != nil {
		return nil
	}
	return b.Bytes()
}

func paperFile(name string) string {
	return string(must(os.ReadFile("testdata/paper/" + name + ".txt")))
}

// summary leaves out what is empty.
func summary(results []Mended) string {
	var all []string
	for _, m := range results {
		s := m.Reader.Name()
		if e, ok := errors.AsType[*LineError](m.Reader.Err()); ok {
			s += fmt.Sprintf("; lacks %v", Lines(e.Lines))
		} else if m.Reader.Err() != nil {
			s += "; " + errorClass(m.Reader.Err())
		}
		lists := []Lines{m.Corrected, m.Repeated, m.Borrowed, m.Rebuilt, m.RepairCorrected, m.RepairLost}
		for i, name := range []string{"corrected", "repeated", "borrowed", "rebuilt", "R corrected", "R lost"} {
			if len(lists[i]) > 0 {
				s += fmt.Sprintf("; %s %v", name, lists[i])
			}
		}
		if m.Margin != 0 {
			s += fmt.Sprint("; margin ", m.Margin)
		}
		all = append(all, s)
	}
	return strings.Join(all, " | ")
}

func wantMended(t *testing.T, want string, known []*Reader, data ...string) []Mended {
	t.Helper()
	results := Mend(textsOf(data...), known)
	if got := summary(results); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	return results
}

func rows(lists ...[]string) string { return strings.Join(slices.Concat(lists...), "\n") + "\n" }

func TestMendTheFirstReleasesPaper(t *testing.T) {
	quorum := []*Reader{open([]byte(paperFile("noah"))), open([]byte(paperFile("lawyer")))}
	for name, want := range map[string]string{
		"maya-11-bad-lines":   "t0; corrected 002, 004, 006, 008, 010, 012, 014, 016, 018, 020, 021",
		"maya-line5-lost":     "t0; borrowed 005",
		"maya-one-wrong-char": "t0; corrected 012",
		"maya-ocr-300dpi":     "t0; corrected 002, 003, 005 to 010, 012, 015 to 021",
	} {
		var secret bytes.Buffer
		shares := [][]byte{binaryOf(wantMended(t, want, quorum, paperFile(name))[0].Reader), []byte(paperFile("noah")), []byte(paperFile("lawyer"))}
		got, _, err := Combine(shares, nil)
		if secret.Write(got); err != nil || !strings.HasPrefix(secret.String(), "legal winner") {
			t.Errorf("%s: %v", name, err)
		}
	}
	wantMended(t, "t0; corrected 002, 003, 005 to 010, 012, 015 to 021", nil, paperFile("maya-ocr-300dpi"))
	wantMended(t, "t0; lacks 005; margin -1", nil, paperFile("maya-line5-lost"))
	wantMended(t, "t0; borrowed 005 | t1", nil, paperFile("maya-line5-lost"), paperFile("noah"))
	wantMended(t, "t0; lacks 055 to 072; margin -18", nil, paperFile("code-missing"))
	wantMended(t, "t0 + t1 + t2 + t3 + t4", nil,
		paperFile("page3"), paperFile("page1"), paperFile("page4"), paperFile("page2"), paperFile("page1"))
	wantLine(t, paperFile("maya-11-bad-lines"), LineError{Lines: []int{2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 21}})
}

// These are tesseract's readings of 300 dpi sheets.
func TestMendOCR(t *testing.T) {
	for name, fingerprint := range map[string]string{
		"ocr-last-column": "5fe1-efd0-eb2a-32fc-1db5-326a-c2de-d16e",
		"ocr-all-columns": "7858-f1e7-ae18-c6bd-7829-d04d-bc93-8884",
		"ocr-zeros":       "04e6-08a7-93c9-ce7b-c5b5-f06f-d360-e32d",
		"ocr-beside-code": "7858-f1e7-ae18-c6bd-7829-d04d-bc93-8884",
	} {
		m := Mend(textsOf(paperFile(name)), nil)
		if len(m) != 1 || m[0].Reader.Check() != nil || m[0].Reader.Header().Fingerprint.String() != fingerprint {
			t.Errorf("%s: %s", name, summary(m))
		}
	}
}

func TestMendReports(t *testing.T) {
	s := dealt(t, 1, testSecret(32), bank, &Options{Text: true})
	l, r, other := numbered(s[ann]), repairsOf(s[ann]), numbered(s[bo])
	typo := func(line string) []string { return []string{line[:20] + "?" + line[21:]} }
	ruined := func(line string) []string { return []string{line[:10] + strings.Repeat("XXXX ", 9)} }
	whole := binaryOf(open(s[ann]))
	for _, c := range []struct {
		want  string
		texts []string
	}{
		{"t0; margin 4", []string{string(s[ann])}},
		{"t0; margin 4", []string{utf16Of(string(s[ann]), true)}},
		{"t0; repeated 003", []string{rows(l[:3], l[2:])}},
		{"t0; corrected 002", []string{rows(l[:1], []string{l[1][2:]}, l[2:])}},
		{"t0; rebuilt 001, 007, 012, 013", []string{rows(l[1:6], l[7:11], r)}},
		{"t0; corrected 009; rebuilt 010; R corrected 001; R lost 004; margin 2",
			[]string{rows(l[:8], typo(l[8]), ruined(l[9]), l[10:], typo(r[0]), r[1:3])}},
		{"t0; rebuilt 013; R corrected 002; R lost 001, 003, 004", []string{rows(l[:12], typo(r[1]))}},
		{"t0; borrowed 001 to 005; rebuilt 010 to 013 | t1", []string{rows(l[5:9], r), rows(other)}},
		{"t0; borrowed 002 | t1; borrowed 003", []string{rows(l[:1], l[2:]), rows(other[:2], other[3:])}},
		{"t0 + t1 + t2; rebuilt 013; margin 3", []string{rows(r), rows(l[4:12]), rows(l[:6])}},
		{"t0 + t1 | t1", []string{rows(l[:6]), rows(other, l[5:])}},
		{"t0 + t1", []string{rows(l), rows(l[3:6])}},
		{"t0; corrected 001 | t1", []string{rows(typo(l[0]), l[1:]), rows(l)}},
	} {
		if got := binaryOf(wantMended(t, c.want, nil, c.texts...)[0].Reader); !bytes.Equal(got, whole) {
			t.Errorf("%s: another share", c.want)
		}
	}
	wantMended(t, "t0; lacks 002 to 006; margin -1", nil, rows(l[:1], l[6:], r))
	wantMended(t, "t0; lacks 009 to 013; margin -5", nil, rows(l[:8]))
	wantMended(t, "t0; lacks 002; margin -1", nil, rows(typo(l[0])))
	wantMended(t, "t0; not-a-share", nil, strings.Repeat("Some prose.\n", 500)+rows(typo(l[8])))
	wantMended(t, "t0; lacks 001 to 013; margin -12", nil, rows(r[:1]))
	wantMended(t, "t0; lacks 002, 012, 013; margin -3", nil, rows(l[:1], ruined(l[1]), l[2:11], ruined(l[11]), ruined(l[12])))
	wantMended(t, "t0; not-a-share | t1; not-a-share | t2 | t3; damaged", nil, "", "hello", string(whole), string(whole[:200]))
	wantMended(t, "t0 #1 | t0 #2; corrected 001", nil, string(whole)+rows(typo(other[0]), other[1:]))
	wantMended(t, "t0 #1 | t0 #2; damaged", nil, rows(l, []string{plainLine(make([]byte, 20), open(whole).Header().Mark(), 14)}))
	if got := Mend(nil, []*Reader{nil, {}}); got != nil {
		t.Error(got)
	}
	if got := fmt.Sprintf("%v %x %#v", textsOf(l[8]), textsOf(l[8]), textsOf(l[8])); strings.Contains(got, l[8][5:9]) {
		t.Error("a Text prints its data")
	}
}

// A line that passes its own checks is still only a guess.
func TestMendTrustsOnlyTheSignature(t *testing.T) {
	text := dealt(t, 1, testSecret(32), bank, &Options{Text: true})[ann]
	l, r, mark := numbered(text), repairsOf(text), open(text).Header().Mark()
	forged := plainLine(testSecret(20), mark, 9)
	slipped := []string{forged[:20] + "?" + forged[21:]}
	wantMended(t, "t0; lacks 009; margin -1", nil, rows(l[:8], slipped, l[9:]))
	wantMended(t, "t0; damaged; margin -1", nil, rows(l[:8], []string{forged}, l[9:]))
	wantMended(t, "t0; rebuilt 009; margin 3", nil, rows(l[:8], slipped, l[9:], r))
	wantMended(t, "t0; corrected 009", nil, rows(l[:8], slipped, []string{l[8][:8] + l[8][9:]}, l[9:]))
	wantMended(t, "t0; lacks 009; margin -1", nil, rows(l[:8], l[9:], []string{plainLine(testSecret(20), mark, 1, 13)}))

	// One repair line finds the wrong guess among thirteen.
	var all []string
	for _, line := range slices.Concat(l[:8], []string{forged}, l[9:]) {
		all = append(all, line[:20]+"?"+line[21:])
	}
	wantMended(t, "t0; corrected 001 to 008, 010 to 013; rebuilt 009; R lost 002 to 004", nil, rows(all, r[:1]))
}

func TestMendSharesWithOneMark(t *testing.T) {
	first, second := withOneMark(t, []byte("a"), []byte("b"))
	a, b := numbered(first), numbered(second)
	wantMended(t, "t0 #1; margin 4 | t0 #2; margin 4", nil, string(first)+string(second))
	wantMended(t, "t0 + t3 | t1 + t2", nil, rows(a[:5]), rows(b[:5]), rows(b[5:]), rows(a[5:]))
}

func TestMendLongShares(t *testing.T) {
	sizes := []int{25_000}
	if !testing.Short() {
		sizes = append(sizes, chunkSize+100)
	}
	for _, size := range sizes {
		text := dealt(t, 1, testSecret(size), threshold(2, 2), &Options{Text: true})[0]
		lines := numbered(text)
		slips := 0
		for i := range lines {
			if i < 1200 || i == len(lines)-1 {
				lines[i] = lines[i][:20] + "?" + lines[i][21:]
				slips++
			}
		}
		m := Mend(textsOf(rows(lines)), nil)
		if len(m) != 1 || len(m[0].Corrected) != slips || !bytes.Equal(binaryOf(m[0].Reader), binaryOf(open(text))) {
			t.Errorf("%d bytes: %s", size, summary(m))
		}
	}
	text := must(os.ReadFile("testdata/repair/longest.hss.txt"))
	l := numbered(text)
	wantMended(t, "t0; rebuilt 001 to 198", nil, rows(l[198:], repairsOf(text)))
}

func TestMendPassesOverPlainWords(t *testing.T) {
	for _, entry := range must(os.ReadDir("testdata/words")) {
		text := string(must(os.ReadFile("testdata/words/" + entry.Name())))
		wantMended(t, "t0", nil, text)
		wantMended(t, "t0; corrected 001", nil, strings.Replace(text, "001: V7CZ", "001: V7C2", 1))
	}
	other := dealt(t, 1, testSecret(32), bank, &Options{Text: true})[ann]
	for _, note := range []string{string(other), strings.ReplaceAll(string(other), ": ", ": X")} {
		text := dealt(t, 2, testSecret(32), bank, &Options{Text: true, Note: note})[ann]
		wantMended(t, "t0; margin 4", nil, string(text))
	}
	// An encrypted share is not lost behind one that needed mending.
	slipped := strings.ReplaceAll(rows(numbered(other)), ": ", ": X")
	wantMended(t, "t0 #1; not-a-share | t0 #2; corrected 001 to 013", nil, slipped+"-----BEGIN AGE ENCRYPTED FILE-----\n")
}

func TestCheckLine(t *testing.T) {
	text := must(os.ReadFile("testdata/repair/ann.hss.txt"))
	l, r := numbered(text)[1], repairsOf(text)[2]
	const mark = 1012 // from the format's page
	for entered, want := range map[string]Line{
		l:                         {Number: 2, Mark: mark},
		"> " + strings.ToLower(l): {Number: 2, Mark: mark},
		l[2:]:                     {Number: 2, Mark: mark, Slip: true},
		l[:30] + l[31:]:           {Number: 2, Mark: mark, Slip: true},
		r:                         {Number: 3, Repair: true, Count: 13, Mark: mark},
		r[1:]:                     {Number: 3, Repair: true, Count: 13, Mark: mark, Slip: true},
		"R3 13:" + r[9:]:          {Number: 3, Repair: true, Count: 13, Mark: mark, Slip: true},
		l[:30]:                    {},
		"":                        {},
		"shares/ann.hss.txt":      {},
	} {
		if got, ok := CheckLine([]byte(entered)); got != want || ok != (want != Line{}) {
			t.Errorf("%q: %+v, %v", entered, got, ok)
		}
	}
}
