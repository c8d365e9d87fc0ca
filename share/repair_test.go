package share

import (
	"bytes"
	"crypto/sha256"
	"encoding/base32"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var repairPattern = regexp.MustCompile(`(?m)^R\d{3} \d{3}:( [0-9A-Z]{4}){10}$`)

func repairsOf(text []byte) []string { return repairPattern.FindAllString(string(text), -1) }

// powersOfX lists a field's non-zero elements, and their logarithms.
func powersOfX(modulus, size int) (powers, logs []int) {
	logs = make([]int, size)
	for v := 1; len(powers) < size-1; {
		logs[v], powers = len(powers), append(powers, v)
		v *= 2
		if v >= size {
			v ^= modulus
		}
	}
	return powers, logs
}

// plainLine prints a line by the format's page, with nothing from the package.
func plainLine(data []byte, mark int, numbers ...int) string {
	powers, logs := powersOfX(1<<10|1<<3|1, 1<<10)
	word := func(w int) string { return string([]byte{crockford[w/32], crockford[w%32]}) }
	body := base32.NewEncoding(crockford).EncodeToString(data) + word(mark)
	coefficients := append([]int{1}, numbers...)
	for i := 0; i < len(body); i += 2 {
		coefficients = append(coefficients, 32*strings.IndexByte(crockford, body[i])+strings.IndexByte(crockford, body[i+1]))
	}
	for g := range 3 {
		sum := 0
		for i, c := range coefficients {
			if c != 0 {
				sum ^= powers[(logs[c]+g*(len(coefficients)-1-i))%len(powers)]
			}
		}
		body += word(sum)
	}
	text := fmt.Sprintf("%03d:", numbers[0])
	if len(numbers) == 2 {
		text = fmt.Sprintf("R%03d %03d:", numbers[0], numbers[1])
	}
	for i := 0; i < len(body); i += 4 {
		text += " " + body[i:i+4]
	}
	return text
}

// plainRepairs computes a text's repair lines in the same way.
func plainRepairs(text []byte) (repairs []string) {
	powers, logs := powersOfX(1<<16|1<<12|1<<3|1<<1|1, 1<<16)
	var lines [][]byte
	mark := 0
	for _, l := range numbered(text) {
		l = strings.ReplaceAll(l, " ", "")
		lines = append(lines, must(base32.NewEncoding(crockford).DecodeString(l[4:36])))
		mark = 32*strings.IndexByte(crockford, l[36]) + strings.IndexByte(crockford, l[37])
	}
	for j := 1; j <= 4 || 5*(j-1) < len(lines); j++ {
		data := make([]byte, 20)
		for i, l := range lines {
			for at := 0; at < 20; at += 2 {
				if v := int(l[at])*256 + int(l[at+1]); v != 0 {
					quotient := powers[(logs[v]-logs[(i+1)^(1024+j)]+len(powers))%len(powers)]
					data[at] ^= byte(quotient / 256)
					data[at+1] ^= byte(quotient)
				}
			}
		}
		repairs = append(repairs, plainLine(data, mark, j, len(lines)))
	}
	return repairs
}

func TestRepairVectors(t *testing.T) {
	sum := sha256.New()
	for _, name := range []string{"ann", "short", "longest"} {
		text := must(os.ReadFile("testdata/repair/" + name + ".hss.txt"))
		sum.Write(text)
		var again bytes.Buffer
		must(0, open(text).WriteText(&again))
		if !slices.Equal(repairsOf(text), plainRepairs(text)) || !slices.Equal(repairsOf(text), repairsOf(again.Bytes())) {
			t.Errorf("%s: the repair lines differ", name)
		}
		if readers := Open("x", bytes.NewReader(text)); len(readers) != 1 || readers[0].Check() != nil {
			t.Errorf("%s: Open does not skip them", name)
		}
		if name == "ann" && !bytes.Contains(must(os.ReadFile("../docs/format.md")), []byte(repairsOf(text)[0])) {
			t.Error("the format's page shows another repair line")
		}
	}
	if got := fmt.Sprintf("%x", sum.Sum(nil)); got != "5855b0c7b19c364dea0cd408b35404b95ca28fda0e52b87da93793732855823d" {
		t.Errorf("the vectors have changed, and now hash to %s", got)
	}
}

func TestRepairLinesWithImpossibleNumbersArePlainWords(t *testing.T) {
	text := must(os.ReadFile("testdata/repair/ann.hss.txt"))
	l, mark := numbered(text), open(text).Header().Mark()
	data := must(base32.NewEncoding(crockford).DecodeString(strings.ReplaceAll(repairsOf(text)[0], " ", "")[8:40]))
	wantMended(t, "t0; rebuilt 009; R lost 002 to 004", nil, rows(l[:8], l[9:], []string{plainLine(data, mark, 1, 13)}))
	for numbers, isRepair := range map[[2]int]bool{{0, 13}: false, {1, 0}: false, {1, 991}: false, {1, 999}: false, {1, 14}: true} {
		odd := []string{plainLine(data, mark, numbers[:]...)}
		if line, ok := CheckLine([]byte(odd[0])); ok != isRepair {
			t.Errorf("%v is taken for %+v", numbers, line)
		}
		wantSound(t, odd[0], []byte(rows(l, odd)), 1)
		wantMended(t, "t0", nil, rows(l, odd))
		wantMended(t, "t0; lacks 009; margin -1", nil, rows(l[:8], l[9:], odd))
	}
}

func TestHowManyRepairLines(t *testing.T) {
	for size, want := range map[int][2]int{1: {11, 4}, 180: {19, 4}, 200: {21, 5}, 19_584: {990, 198}, 19_585: {992, 0}} {
		text := dealt(t, 1, testSecret(size), threshold(1, 1), &Options{Text: true})[0]
		if got := [2]int{len(numbered(text)), len(repairsOf(text))}; got[1] != want[1] || (got[0] > 990) != (want[0] > 990) {
			t.Errorf("%d bytes: %v, want %v", size, got, want)
		}
		// Sheets take the numbered lines from between the first two blank ones.
		if strings.Split(string(text), "\n\n")[1] != strings.Join(numbered(text), "\n") {
			t.Errorf("%d bytes: the second paragraph is not the numbered lines", size)
		}
	}
}
