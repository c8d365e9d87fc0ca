package paper

import (
	"bytes"
	"compress/zlib"
	"flag"
	"fmt"
	"image"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var sweep = flag.Int("sweep", 0, "scan this many more random sheets, of 10 to 500 lines")

// render returns the files of a PDF's pages at 150 dpi, in order.
func render(t *testing.T, pdf string, options ...string) []string {
	t.Helper()
	dir := t.TempDir()
	run(t, "pdftoppm", slices.Concat([]string{"-r", "150"}, options, []string{pdf, filepath.Join(dir, "page")})...)
	pages, err := filepath.Glob(filepath.Join(dir, "page*"))
	if err != nil || len(pages) == 0 {
		t.Fatalf("no pages: %v", err)
	}
	return pages
}

// readGray reads a page that was rendered with -gray.
func readGray(t *testing.T, path string) *image.Gray {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var w, h int
	if _, err := fmt.Fscanf(bytes.NewReader(data), "P5\n%d %d\n255\n", &w, &h); err != nil {
		t.Fatal(err)
	}
	return &image.Gray{Pix: data[len(data)-w*h:], Stride: w, Rect: image.Rect(0, 0, w, h)}
}

// checkScan checks that zbarimg finds the lines of text in pages, each twice.
func checkScan(t *testing.T, text []byte, pages []string, options ...string) {
	t.Helper()
	var codes []string
	for code := range strings.Lines(run(t, "zbarimg", slices.Concat(options, pages)...)) {
		codes = append(codes, strings.TrimPrefix(strings.TrimSuffix(code, "\n"), "QR-Code:"))
	}
	got := strings.Split(strings.Join(codes, " "), " ")
	want := strings.Fields(strings.Repeat(strings.ReplaceAll(string(text), " ", ""), 2))
	slices.Sort(got)
	slices.Sort(want)
	if !slices.Equal(got, want) {
		t.Errorf("zbarimg %v found %d lines, want %d; its codes start %.20q", options, len(got), len(want), codes)
	}
}

func TestScanGivesEveryLine(t *testing.T) {
	// Between them, these have codes of every level, and a second page.
	counts := some(10, 27, 36)
	for i := range *sweep {
		counts = append(counts, 10+i*197%491)
	}
	for seed, n := range counts {
		t.Run(fmt.Sprintf("%d lines, seed %d", n, seed), func(t *testing.T) {
			s := plain(n)
			s.Text = randomText(n, uint64(seed))
			checkScan(t, s.Text, render(t, save(t, s), "-gray"), "-Sdisable", "-Sqrcode.enable")
		})
	}
}

func TestEveryLengthIsSharedOutSoundly(t *testing.T) {
	line, repair := [][]byte{make([]byte, 44)}, [][]byte{make([]byte, 48)} // as they are in a code
	for n := minLines; n <= maxLines; n++ {
		lines := portion{numbered: slices.Repeat(line, n), repair: slices.Repeat(repair, repairsFor(n))}
		total := 0
		for _, page := range lines.pages() {
			for _, code := range page.divide(codesPerRow) {
				total += code.len()
				// The first release refuses a share in which exactly one line comes twice.
				// Only a joint key has shares of under 10 lines, and that release reads none.
				if len(code.numbered) < 2 && n >= 10 || code.len() < 2 || len(bytes.Join(code.all(), []byte(" "))) > 335 {
					t.Fatalf("%d lines: a code has %d and %d", n, len(code.numbered), len(code.repair))
				}
			}
		}
		if total != lines.len() {
			t.Fatalf("%d lines: the codes have %d of %d", n, total, lines.len())
		}
	}
}

// A drawnCode is a code as a PDF has it, in points from the top left.
type drawnCode struct {
	x, y, module float64
	modules      int
	path         string
}

// drawnCodes returns the codes of each page that has any.
func drawnCodes(t *testing.T, pdf []byte) map[int][]drawnCode {
	t.Helper()
	code := regexp.MustCompile(`(\S+) \S+ \S+ \S+ (\S+) (\S+) cm\n([0-9 re\n]+)f`)
	pages := map[int][]drawnCode{}
	for i, part := range bytes.Split(pdf, []byte("<</Type /Page\n"))[1:] {
		_, stream, _ := bytes.Cut(part, []byte("stream\n"))
		r, err := zlib.NewReader(bytes.NewReader(stream))
		if err != nil {
			t.Fatal(err)
		}
		content, _ := io.ReadAll(r)
		for _, m := range code.FindAllStringSubmatch(string(content), -1) {
			c := drawnCode{path: m[4]}
			runs := strings.Split(strings.TrimSpace(c.path), "\n")
			var column, lastRow int
			numbers := strings.Join([]string{m[1], m[2], m[3], runs[len(runs)-1]}, " ")
			if _, err := fmt.Sscan(numbers, &c.module, &c.x, &c.y, &column, &lastRow); err != nil {
				t.Fatal(err)
			}
			c.y, c.modules = pageHeight-c.y, lastRow+1
			pages[i] = append(pages[i], c)
		}
	}
	return pages
}

// pixels returns the code's square at 150 dpi, with a margin in modules.
func (c drawnCode) pixels(margin float64) image.Rectangle {
	at := func(start, modules float64) int { return int(math.Round((start + modules*c.module) * 150 / 72)) }
	far := float64(c.modules) + margin
	return image.Rect(at(c.x, -margin), at(c.y, -margin), at(c.x, far), at(c.y, far))
}

// Each blot is a step larger than it need be, so that it covers every blot of
// the true size that lies between its place and the next.
func TestNoBlotReachesBothCopiesOfACode(t *testing.T) {
	const step, band, square, whole = 6, 60, 296, 2000 // pixels at 150 dpi: 1, 10 and 50 mm
	var blots []image.Rectangle
	for a := -square; a < whole; a += step {
		blots = append(blots, image.Rect(a, 0, a+band+step, whole), image.Rect(0, a, whole, a+band+step))
		for b := -square; b < whole; b += step {
			blots = append(blots, image.Rect(a, b, a+square+step, b+square+step))
		}
	}
	for _, n := range some(14, 28, 10, 20, 27, 83) {
		pages := drawnCodes(t, draw(t, plain(n)))
		if want := (n + repairsFor(n) + 32) / 33; len(pages) != want {
			t.Fatalf("%d lines: %d pages have codes, want %d", n, len(pages), want)
		}
		for _, codes := range pages {
			copies := map[string][]image.Rectangle{}
			for _, c := range codes {
				copies[c.path] = append(copies[c.path], c.pixels(4))
			}
			for _, at := range copies {
				if len(at) != 2 {
					t.Fatalf("%d lines: a code has %d copies", n, len(at))
				}
				reachesBoth := func(blot image.Rectangle) bool { return blot.Overlaps(at[0]) && blot.Overlaps(at[1]) }
				if i := slices.IndexFunc(blots, reachesBoth); i >= 0 {
					t.Fatalf("%d lines: %v reaches both %v", n, blots[i], at)
				}
			}
		}
	}
}
