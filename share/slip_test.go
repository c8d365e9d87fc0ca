package share

import (
	"bytes"
	"flag"
	"fmt"
	mrand "math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/hss/hss/internal/plaintext"
	"github.com/hss/hss/internal/textform/line"
)

var corruptions = flag.Int("corruptions", 300, "how many random corruptions TestRandomCorruptions mends")

// slipsAt returns a printed line with each kind of slip at its i-th symbol.
func slipsAt(line string, i int, wrong byte) []string {
	var at []int
	for k := range len(line) {
		if line[k] != ' ' && line[k] != ':' {
			at = append(at, k)
		}
	}
	i %= len(at)
	k := at[i]
	slips := []string{
		line[:k] + string(wrong) + line[k+1:],
		line[:k] + line[k+1:],
		line[:k+1] + line[k:],
	}
	swapped, unknown := []byte(line), []byte(line)
	next := at[min(i+1, len(at)-1)]
	swapped[k], swapped[next] = line[next], line[k]
	for n := range 3 {
		unknown[at[min(i+n, len(at)-1)]] = '?'
		slips = append(slips, string(unknown))
	}
	return append(slips, string(swapped))
}

var layouts = map[string]func(string) string{
	"as printed":     func(s string) string { return s },
	"lower case":     strings.ToLower,
	"no spaces":      strings.NewReplacer(" ", "").Replace,
	"no colons":      strings.NewReplacer(":", "").Replace,
	"symbols alone":  strings.NewReplacer(":", "", " ", "").Replace,
	"as in a code":   strings.NewReplacer(" ", "", "\n", " ").Replace,
	"line ends lost": strings.NewReplacer("\n", " ").Replace,
	"quoted":         strings.NewReplacer("\n", "\r\n> ").Replace,
}

func TestEverySlipInEveryLineAtOnce(t *testing.T) {
	text := must(os.ReadFile("testdata/repair/ann.hss.txt"))
	want, lines := binaryOf(open(text)), numbered(text)
	for name, layout := range layouts {
		for i := range lineSymbols {
			for kind := range 7 {
				var slipped []string
				for n, l := range lines {
					slipped = append(slipped, slipsAt(l, i+n, "X7U.K0@"[(i+n)%7])[kind])
				}
				m := Mend(textsOf(layout(rows(slipped))), nil)
				if len(m) != 1 || !bytes.Equal(binaryOf(m[0].Reader), want) {
					t.Errorf("%s, slip %d from %d on: %s", name, kind, i, summary(m))
				}
			}
		}
	}
}

func TestEverySlipInARepairLine(t *testing.T) {
	text := must(os.ReadFile("testdata/repair/ann.hss.txt"))
	want, lines := binaryOf(open(text)), numbered(text)
	for name, layout := range layouts {
		for i := range repairSymbols {
			for _, slipped := range slipsAt(repairsOf(text)[1], i, 'X') {
				m := Mend(textsOf(layout(rows(lines[1:], []string{slipped}))), nil)
				if len(m) != 1 || !bytes.Equal(binaryOf(m[0].Reader), want) {
					t.Errorf("%s, %s: %s", name, slipped, summary(m))
				}
			}
		}
	}
}

// corrupt does some random harm to the rows of a text.
func corrupt(rng *mrand.Rand, text, other []byte) string {
	list := slices.Concat(numbered(text), repairsOf(text)[:rng.IntN(5)])
	for range 1 + rng.IntN(12) {
		i := rng.IntN(len(list))
		row := []byte(list[i])
		switch rng.IntN(8) {
		case 0:
			list = slices.Delete(list, i, i+1)
		case 1:
			list = slices.Insert(list, rng.IntN(len(list)), list[i])
		case 2: // another share's line
			list[i] = numbered(other)[rng.IntN(13)]
		case 3: // a forged line with a slip, so that the guess is wrong
			data := testSecret(20 + rng.IntN(200))[:20]
			list[i] = slipsAt(plainLine(data, open(text).Header().Mark(), 1+rng.IntN(13)), rng.IntN(43), 'X')[rng.IntN(7)]
		case 4:
			for range 2 + rng.IntN(5) {
				row[rng.IntN(len(row))] = (crockford + "??@: \n")[rng.IntN(38)]
			}
			list[i] = string(row)
		default:
			list[i] = slipsAt(list[i], rng.IntN(47), crockford[rng.IntN(32)])[rng.IntN(7)]
		}
	}
	return rows(list)
}

// For the full run: go test ./share -run RandomCorruptions -corruptions 100000 -v
func TestRandomCorruptions(t *testing.T) {
	rng := mrand.New(mrand.NewPCG(7, 8))
	var shares [][]byte
	mended := 0
	for n := range *corruptions {
		if n%100 == 0 {
			shares = dealt(t, n, testSecret(32), bank, &Options{Text: true})
		}
		var known []*Reader
		if n%2 == 0 {
			known = append(known, open(shares[cy]))
		}
		text := corrupt(rng, shares[ann], shares[bo])
		for _, m := range Mend(textsOf(text), known) {
			if m.Reader.Err() != nil {
				continue
			}
			mended++
			if !bytes.Equal(binaryOf(m.Reader), binaryOf(open(shares[ann]))) {
				t.Fatalf("another share came of\n%s", text)
			}
		}
	}
	t.Logf("%d of %d gave the share, and the rest a refusal", mended, *corruptions)
	if mended < *corruptions/4 || mended == *corruptions {
		t.Error("both outcomes should be common")
	}
}

// hostileTexts are each about the given size, and make for much work.
func hostileTexts(size int) map[string][]byte {
	rng := mrand.New(mrand.NewPCG(9, 10))
	fill := func(row func(i int) string) (text []byte) {
		for i := 0; len(text) < size; i++ {
			text = append(text, row(i)...)
		}
		return text
	}
	groups := func(symbols string, lengths ...int) (s string) {
		for range 10 {
			s += " "
			for range lengths[rng.IntN(len(lengths))] {
				s += string(symbols[rng.IntN(len(symbols))])
			}
		}
		return s + "\n"
	}
	printed := func(l line.Line) string {
		l.Data[5], l.Data[6] = byte(rng.Uint32()), byte(rng.Uint32())
		return string(l.Append(nil))
	}
	return map[string][]byte{
		"random bytes": testSecret(size),
		"colons":       fill(func(int) string { return "1:" }),
		"rows":         fill(func(i int) string { return fmt.Sprintf("%03d:", i%1000) + groups(crockford, 4) }),
		"look-alikes":  fill(func(i int) string { return fmt.Sprintf("%03d:", i%1000) + groups("0QGS", 4, 4, 4, 5, 3) }),
		"unknowns":     fill(func(i int) string { return fmt.Sprintf("%03d: ???? ??", i%1000) + groups(crockford, 4)[8:] }),
		"one mark":     fill(func(i int) string { return printed(line.Line{Number: i%7 + 1}) }),
		"many marks":   fill(func(i int) string { return printed(line.Line{Number: 990 - i/1024, Mark: uint32(i % 1024)}) }),
		"leaps":        fill(func(i int) string { return printed(line.Line{Number: (995 + 499*i) % 1000}) }),
		"repair lines": fill(func(i int) string { return printed(line.Line{Number: i%999 + 1, Count: 990, Mark: uint32(i / 999)}) }),
	}
}

func BenchmarkMendHostile(b *testing.B) {
	for name, text := range hostileTexts(1 << 20) {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if m := Mend([]Text{{Data: text}}, nil); m[0].Reader.Err() == nil {
					b.Fatal("a share came of it")
				}
			}
		})
	}
}

func BenchmarkMend(b *testing.B) {
	for _, name := range []string{"noah", "maya-11-bad-lines", "maya-ocr-300dpi"} {
		texts := textsOf(paperFile(name))
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				Mend(texts, nil)
			}
		})
	}
}

func FuzzMend(f *testing.F) {
	text := must(os.ReadFile("testdata/repair/ann.hss.txt"))
	want := binaryOf(open(text))
	known := open(must(os.ReadFile("testdata/v1/good/example/cy.hss")))
	rng := mrand.New(mrand.NewPCG(1, 1))
	f.Add(text, uint16(900))
	for range 8 {
		f.Add([]byte(corrupt(rng, text, text)), uint16(rng.IntN(900)))
	}
	f.Fuzz(func(t *testing.T, data []byte, cut uint16) {
		before := bytes.Clone(data)
		at := min(int(cut), len(data))
		seen := map[int]bool{}
		for _, m := range Mend([]Text{{Data: data[:at]}, {Data: data[at:]}}, []*Reader{known}) {
			for _, i := range m.Texts {
				seen[i] = true
			}
			err := m.Reader.Err()
			if err == nil && !bytes.Equal(binaryOf(m.Reader), want) || err != nil && !plaintext.Safe(err.Error()) {
				t.Fatalf("another share, or %q", err)
			}
		}
		CheckLine(data)
		if len(seen) != 2 || !bytes.Equal(data, before) {
			t.Fatal("a text is in no result, or has changed")
		}
	})
}
