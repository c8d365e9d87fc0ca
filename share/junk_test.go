package share

import (
	"bytes"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"fmt"
	mrand "math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/hss/hss/internal/textform/ocr"
)

// ordinaryTexts are what lies in a folder beside shares, each of about the given size.
func ordinaryTexts(size int) map[string][]byte {
	rng := mrand.NewChaCha8([32]byte{})
	random := func(n int) []byte {
		b := make([]byte, n)
		must(rng.Read(b))
		return b
	}
	number := func(below uint64) uint64 { return rng.Uint64() % below }
	fill := func(row func(i int) string) (text []byte) {
		for i := 0; len(text) < size; i++ {
			text = append(text, row(i)...)
		}
		return text[:size]
	}
	const prose = "Minutes of 3 May, item 204: they will meet here once more, with each team that took part last year.\n" +
		"Note that room 101 is closed until 10:30, so bring all 12 boxes to the hall; I will call on Monday.\n"
	source := string(must(os.ReadFile("combine.go")))
	rows := strings.SplitAfter(source, "\n")
	return map[string][]byte{
		"source":  fill(func(int) string { return source }),
		"listing": fill(func(i int) string { return fmt.Sprintf("%03d: %s", i%1000, rows[i%len(rows)]) }),
		"prose":   fill(func(int) string { return prose }),
		"base64":  fill(func(int) string { return base64.StdEncoding.EncodeToString(random(48)) + "\n" }),
		"hashes":  fill(func(int) string { return hex.EncodeToString(random(20)) + "\n" }),
		"dump": fill(func(i int) string {
			return fmt.Sprintf("%03d:%s\n", i%1000, fmt.Sprintf(" %x", slices.Collect(slices.Chunk(random(20), 2))))
		}),
		"table": fill(func(i int) string { return fmt.Sprintf("%d,%d,%d,%d\n", i, number(1e12), number(1e14), number(1e12)) }),
		"bytes": fill(func(int) string { return fmt.Sprintf("\t128: {% #x},\n", random(12)) }),
		"addresses": fill(func(i int) string {
			return fmt.Sprintf("%03d: 2001:%x:%x:%x:%x:%x:%x is unreachable\n", i%1000, random(2), random(2), random(2), random(2), random(2), random(2))
		}),
		"log": fill(func(i int) string {
			return fmt.Sprintf("2031-05-03 10:%02d:%02d.%03d INFO 200 GET /item/%d from 10.0.%d.%d: took %d ms\n",
				i/60%60, i%60, number(1000), number(1e6), number(256), number(256), number(1000))
		}),
	}
}

func BenchmarkOrdinaryText(b *testing.B) {
	for _, size := range []int{4_000, 250_000, 1_000_000} {
		for name, text := range ordinaryTexts(size) {
			b.Run(fmt.Sprint("Open/", name, "/", size), func(b *testing.B) {
				b.SetBytes(int64(size))
				for b.Loop() {
					open(text)
				}
			})
			b.Run(fmt.Sprint("Mend/", name, "/", size), func(b *testing.B) {
				b.SetBytes(int64(size))
				for b.Loop() {
					Mend([]Text{{Data: text}}, nil)
				}
			})
		}
	}
}

func TestOrdinaryTextIsNotSearched(t *testing.T) {
	for name, text := range ordinaryTexts(100_000) {
		var g ocr.Guesser
		if found := g.FindLines(text); len(found) > 0 || g.Work > 0 {
			t.Errorf("%s: %d lines, after %d steps", name, len(found), g.Work)
		}
	}
}

// slipEveryLine gives each numbered line of a text share a slip.
func slipEveryLine(text []byte, kind int) []byte {
	for n, l := range numbered(text) {
		text = bytes.Replace(text, []byte(l), []byte(slipsAt(l, 5+kind+3*n, 'X')[(kind+n)%7]), 1)
	}
	return text
}

func soundAmong(results []Mended) (sound int, gaveUp bool) {
	for _, m := range results {
		if m.Reader.Err() == nil {
			sound++
		}
		gaveUp = gaveUp || errors.Is(m.Reader.Err(), ErrGaveUp)
	}
	return sound, gaveUp
}

func TestManySharesMendInOneText(t *testing.T) {
	var all []byte
	for seat, text := range dealt(t, 1, testSecret(32), threshold(200, 200), &Options{Text: true}) {
		all = append(all, slipEveryLine(text, seat)...)
	}
	if sound, gaveUp := soundAmong(Mend([]Text{{Data: all}}, nil)); sound != 200 || gaveUp {
		t.Errorf("%d shares of 200; gave up: %v", sound, gaveUp)
	}
}

// The second text has no sound line and no first line, so only its layout shows that it is of a share.
func TestALaterPageIsMendedByItsLayout(t *testing.T) {
	l := numbered(dealt(t, 1, testSecret(32), bank, &Options{Text: true})[ann])
	pages := map[string]string{"short numbers": strings.NewReplacer("\n00", "\n", "\n0", "\n").Replace("\n" + rows(l[3:]))}
	for name, layout := range layouts {
		pages[name] = layout(string(slipEveryLine([]byte(rows(l[3:])), 0)))
	}
	for name, page := range pages {
		if got := summary(Mend(textsOf(rows(l[:3]), page), nil)); !strings.HasPrefix(got, "t0 + t1; corrected") {
			t.Errorf("%s: %s", name, got)
		}
	}
}

func TestEarlierTextLeavesWorkForLaterShares(t *testing.T) {
	typed := rows(numbered(dealt(t, 1, testSecret(32), bank, &Options{Text: true})[ann]))
	later := slices.Concat(slipEveryLine([]byte(typed), 0), []byte("\n\n"), []byte(paperFile("maya-ocr-300dpi")))
	earlier := ordinaryTexts(50_000)
	earlier["rows"] = hostileTexts(50_000)["rows"]

	// Each of these has a forged line among its guesses, so that every way to read it is tried in vain.
	for seat, text := range dealt(t, 2, testSecret(32), threshold(60, 60), &Options{Text: true}) {
		forged := bytes.Replace(text, []byte(numbered(text)[8]), []byte(plainLine(testSecret(20), open(text).Header().Mark(), 9)), 1)
		forged = bytes.Replace(forged, []byte(numbered(text)[9]), []byte(plainLine(testSecret(20), open(text).Header().Mark(), 10)), 1)
		earlier["lost shares"] = append(earlier["lost shares"], slipEveryLine([]byte(rows(numbered(forged), repairsOf(text)[:1])), seat)...)
	}
	for name, text := range earlier {
		sound, gaveUp := soundAmong(Mend([]Text{{Data: slices.Concat(text, []byte("\n"), later)}}, nil))
		if sound != 2 || gaveUp != (name == "rows") {
			t.Errorf("after %s: %d shares of 2; gave up: %v", name, sound, gaveUp)
		}
	}
}

func TestASearchThatGivesUpSaysSo(t *testing.T) {
	hostile := hostileTexts(200_000)
	for name, text := range map[string][]byte{
		"rows":       hostile["rows"],
		"parts":      hostile["repair lines"],
		"much other": slices.Concat(bytes.Repeat([]byte("prose "), 200_000), []byte(paperFile("noah"))),
	} {
		results := Mend([]Text{{Data: text}}, nil)
		if _, gaveUp := soundAmong(results); !gaveUp {
			t.Errorf("%s: %.200s", name, summary(results))
		}
	}
}
