package paper

import (
	"bytes"
	"crypto/fips140"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"

	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
)

// randomText returns n numbered lines and as many repair lines as they would
// have. They depend only on n and seed.
func randomText(n int, seed uint64) []byte {
	const digits = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
	rng := rand.New(rand.NewPCG(uint64(n), seed))
	var text []byte
	for i := range n + repairsFor(n) {
		if i < n {
			text = fmt.Appendf(text, "%03d:", i+1)
		} else {
			text = fmt.Appendf(text, "R%03d %03d:", i-n+1, n)
		}
		for j := range 40 {
			if j%4 == 0 {
				text = append(text, ' ')
			}
			text = append(text, digits[rng.IntN(len(digits))])
		}
		text = append(text, '\n')
	}
	return text
}

func repairsFor(n int) int { return max(4, (n+4)/5) }

// plain returns an everyday sheet of n lines.
func plain(n int) Sheet {
	return Sheet{
		Holder: "ann", Place: "directors", Label: "Root signing key", Date: "2026-03-14",
		Fingerprint: "3f2a-91c0-77be-04d1-aa10-5c3e-9b72-e08f",
		Policy:      []string{"Any 3 holders are needed.", "At least 1 of them must be from directors (ann, bo)."},
		Title:       "The keys of Example Ltd",
		OwnerNote:   "This opens the safe in the cellar.\nCall the law office first.",
		Text:        randomText(n, 0),
	}
}

// wordy returns a sheet of n lines with the longest name and label.
func wordy(n int) Sheet {
	s := plain(n)
	s.Holder, s.Place = strings.Repeat("W", 64), strings.Repeat("Mm", 32)
	s.Label = strings.Repeat("The offline root key of the Zürich office. ", 5)[:200]
	s.Policy = append(s.Policy, "At least 2 must be from "+s.Place+" ("+s.Holder+").", "The others may be any holders.")
	s.Notes = []string{"The sealed file backup.tar.age is needed too: the shares hold only its key."}
	return s
}

// foreign returns a sheet of n lines whose texts are spelled out at great length.
func foreign(n int) Sheet {
	s := plain(n)
	s.Holder, s.Place, s.Label = strings.Repeat("王😀", 32), strings.Repeat("م", 64), strings.Repeat("🔑", 200)
	s.Policy = nil
	for i := range 70 {
		more := strings.Repeat(" and Nguyễn", i%12)
		s.Policy = append(s.Policy, fmt.Sprintf("Group %d needs 2 of Ζωή, Дмитрий, Łukasz, 王伟%s.", i, more))
	}
	return s
}

// some returns its cases, or with -short the first two.
func some[T any](cases ...T) []T {
	if testing.Short() {
		return cases[:2]
	}
	return cases
}

func draw(t *testing.T, s Sheet) []byte {
	t.Helper()
	var pdf bytes.Buffer
	if _, err := Write(&pdf, s); err != nil {
		t.Fatal(err)
	}
	return pdf.Bytes()
}

// save writes s to a new file and returns its path.
func save(t *testing.T, s Sheet) string {
	t.Helper()
	return saveBytes(t, draw(t, s))
}

func saveBytes(t *testing.T, pdf []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "sheet.pdf")
	if err := os.WriteFile(path, pdf, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// run returns what a program prints.
func run(t *testing.T, program string, args ...string) string {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		if os.Getenv("CI") != "" {
			t.Fatal(err)
		}
		t.Skip(err)
	}
	var stderr bytes.Buffer
	cmd := exec.Command(program, args...)
	cmd.Stderr = &stderr
	// zbarimg announces what it reads on the system's D-Bus. Leave it none.
	cmd.Dir, cmd.Env = t.TempDir(), append(os.Environ(), "DBUS_SYSTEM_BUS_ADDRESS=unix:path=none")
	out, err := cmd.Output()
	// Poppler mends a faulty PDF, and only says so.
	if err != nil || strings.Contains(stderr.String(), "Syntax") {
		t.Fatalf("%s: %v\n%s", program, err, &stderr)
	}
	return strings.ReplaceAll(string(out), "\r\n", "\n")
}

func TestExtractedTextHasEachLineOnce(t *testing.T) {
	for _, s := range some(plain(13), wordy(27), plain(60)) {
		pdf := save(t, s)
		for _, args := range [][]string{{pdf, "-"}, {"-layout", pdf, "-"}} {
			text := strings.Join(strings.Fields(run(t, "pdftotext", args...)), " ")
			for line := range strings.Lines(string(s.Text)) {
				if n := strings.Count(text, strings.TrimSpace(line)); n != 1 {
					t.Errorf("pdftotext %v has %q %d times", args, line, n)
				}
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	good := string(randomText(12, 0))
	for name, c := range map[string]struct{ text, want string }{
		"empty":            {"", "has 0 lines"},
		"7 lines":          {good[:7*55], "has 7 lines"},
		"991 lines":        {string(randomText(991, 0)), "has 991 lines"},
		"short line":       {good[:60] + good[61:], "line 2 "},
		"wrong character":  {good[:60] + "(" + good[61:], "line 2 "},
		"carriage returns": {strings.ReplaceAll(good, "\n", "\r\n"), "has 0 lines"},
	} {
		var pdf bytes.Buffer
		_, err := Write(&pdf, Sheet{Holder: "ann", Text: []byte(c.text)})
		message := fmt.Sprint(err)
		if !strings.Contains(message, c.want) || strings.Contains(message, good[65:69]) || pdf.Len() > 0 {
			t.Errorf("%s: wrote %d bytes with error %v, want none and %q", name, pdf.Len(), err, c.want)
		}
	}
	if _, err := linesOf(randomText(990, 0)); err != nil {
		t.Errorf("990 lines: %v", err)
	}
}

func TestWriteUnderFIPS(t *testing.T) {
	if fips140.Enforced() {
		draw(t, plain(10))
		return
	}
	cmd := exec.Command(os.Args[0], "-test.run=^TestWriteUnderFIPS$")
	cmd.Env = append(os.Environ(), "GODEBUG=fips140=only")
	out, err := cmd.CombinedOutput()
	if errors.Is(err, syscall.ENOEXEC) {
		t.Skip("the test runs under an emulator")
	}
	if err != nil {
		t.Errorf("%v\n%s", err, out)
	}
}

func TestWriteErrorIsReturned(t *testing.T) {
	r, w := io.Pipe()
	r.Close()
	if _, err := Write(w, plain(10)); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v", err)
	}
}

func TestWritesAtOnceLeaveTheirInputsAlone(t *testing.T) {
	sheet := func() Sheet {
		s := plain(10)
		s.Policy, s.Notes = []string{"王"}, []string{"伟"}
		return s
	}
	fonts := func() []byte { return slices.Concat(goregular.TTF, gobold.TTF) }
	s, before := sheet(), fonts()
	var wg sync.WaitGroup
	for range 3 {
		wg.Go(func() {
			if _, err := Write(io.Discard, s); err != nil {
				t.Error(err)
			}
		})
	}
	wg.Wait()
	if !reflect.DeepEqual(s, sheet()) {
		t.Error("the sheet changed")
	}
	if !bytes.Equal(fonts(), before) {
		t.Error("the fonts changed")
	}
}

func TestPrintingHidesText(t *testing.T) {
	s, other := plain(10), plain(11)
	for _, verb := range []string{"%v", "%+v", "%#v", "%s", "%q", "%x", "%d"} {
		format := strings.Repeat(verb, 2)
		if got := fmt.Sprintf(format, s, []Sheet{s}); got != fmt.Sprintf(format, &other, []Sheet{other}) {
			t.Errorf("%s depends on Text: %s", verb, got)
		}
	}
}

func BenchmarkWrite(b *testing.B) {
	for _, n := range []int{13, 180, 500} {
		b.Run(fmt.Sprint(n, "-lines"), func(b *testing.B) {
			s := plain(n)
			var pdf bytes.Buffer
			b.ReportAllocs()
			for b.Loop() {
				pdf.Reset()
				if _, err := Write(&pdf, s); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(pdf.Len()), "PDF-bytes")
		})
	}
}
