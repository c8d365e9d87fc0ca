package matroidio

import (
	"encoding/json"
	"io"
	"math"
	"math/big"
	"reflect"
	"strings"
	"testing"

	"github.com/hss/hss/field"
	"github.com/hss/hss/matroid"
	"github.com/hss/hss/scheme"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func ofLevels(levels ...scheme.Level) *Input {
	return must(FromScheme(must(scheme.New(scheme.Policy{Levels: levels}))))
}

func rank(name string, size, require, threshold int) scheme.Level {
	return scheme.Level{Name: name, Holders: scheme.Numbered(name, size), Require: require, Threshold: threshold}
}

func bank() *Input { return ofLevels(rank("managers", 2, 1, 0), rank("tellers", 3, 0, 3)) }

func written(t *testing.T, write func(io.Writer) error) string {
	t.Helper()
	var b strings.Builder
	if err := write(&b); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestEveryFormGivesOneMatroid(t *testing.T) {
	for form, text := range map[string]string{
		"intervals": "1-3, 2-5 ,4-6", "paths": "eenenn, NNENEE", "sets": "1,2,3/1,3,4,6/4,5,6",
	} {
		info := must(Parse(form, text)).Info()
		// Of the 20 triples, only 123 and 456 are not bases.
		if *info.Bases != "18" || !reflect.DeepEqual(info.ClonalClasses, [][]int{{1, 2, 3}, {4, 5, 6}}) {
			t.Errorf("%s: got %s bases and the classes %v", form, *info.Bases, info.ClonalClasses)
		}
	}
}

func TestParseRefuses(t *testing.T) {
	for _, c := range [][3]string{
		{"intervals", "", `"" is not an interval`},
		{"intervals", "1-2-3", "is not an interval"},
		{"intervals", "1-99999999999999999999", "at most 4096 elements"},
		{"sets", "1,2//3", "is not a list of elements"},
		{"sets", "1/1", "only 1 of the 2 rows"},
		{"paths", "NE", "two paths are needed"},
		{"paths", "NEEN,ENNE", "cross"},
	} {
		if _, err := Parse(c[0], c[1]); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s: got %v", c[1], err)
		}
	}
}

func TestInfoOfAPolicy(t *testing.T) {
	text := strings.Join(strings.Fields(written(t, bank().Info().WriteText)), " ")
	for _, want := range []string{
		"Elements 6: the secret {1}, managers {2-3}, tellers {4-6}",
		"Bases 19", // every triple but the tellers
		"Shares use GF(256^3), 24 bits",
		"clonal GF(4^2), 4 bits GF(4^3), 6 bits",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in %s", want, text)
		}
	}
}

func TestNoteIsForGroups(t *testing.T) {
	group := scheme.Holder{Name: "g", Group: new(scheme.Threshold(1, 2))}
	if note := ofLevels(scheme.Level{Holders: []scheme.Holder{group}, Threshold: 1}).Note(); note == "" {
		t.Error("no note for a group")
	}
	if note := bank().Note() + must(Parse("sets", "1")).Note(); note != "" {
		t.Errorf("got %q", note)
	}
}

func TestInfoAsJSON(t *testing.T) {
	var got struct {
		Bases   string
		Paths   []string
		Loops   []int
		Methods map[string]any
	}
	if err := json.Unmarshal([]byte(written(t, must(Parse("sets", "1,3/2,5")).Info().WriteJSON)), &got); err != nil {
		t.Fatal(err)
	}
	if got.Bases != "4" || got.Paths != nil || !reflect.DeepEqual(got.Loops, []int{4}) {
		t.Errorf("got %+v", got)
	}
	if len(got.Methods) != len(Methods()) || got.Methods["clonal"] != nil || got.Methods["prime"] == nil {
		t.Errorf("got %+v", got.Methods)
	}
}

func TestRegion(t *testing.T) {
	const want = "    +---+\n    3   4\n+---+---+\n1   2\n+---+\n"
	if got := newRegion("NENE", "ENEN").draw(); got != want {
		t.Errorf("got\n%s", got)
	}
	north, east := strings.Repeat("N", 256), strings.Repeat("E", 3840)
	lines := strings.Split(strings.TrimSpace(newRegion(north+east, east+north).draw()), "\n")
	if len(lines) != shadeLines+1 || len(lines[0]) > shadeColumns {
		t.Errorf("got %d lines, the first %d wide", len(lines), len(lines[0]))
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestWriters(t *testing.T) {
	// In GF(4^2), the element with the number 13 is 1 + 3a, and 3 is b + 1.
	base := must(field.New(big.NewInt(4)))
	f := must(base.Extend(base.Elements(2, 1, 1)))
	a := must(f.NewMatrix(1, 3))
	a.Set(0, 0, f.Element(13))
	a.Set(0, 2, f.Element(4))
	for want, write := range map[string]func(io.Writer, *field.Matrix) error{
		"a^2+a+b = 0 and, in GF(4), b^2+b+1 = 0:\n\n[ (b+1)a+1  0  a ]\n":        WriteMatrixText,
		"\"modulus\": [2,1,1],\n  \"matrix\": [\n    [[1,3], [0,0], [0,1]]\n  ]": WriteMatrixJSON,
		"matrix(K, 1, 3, [\n    [K(poly([1,3])), 0, K(poly([0,1]))]\n])":         WriteMatrixSage,
	} {
		if got := written(t, func(w io.Writer) error { return write(w, a) }); !strings.Contains(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
		if write(fullDisk{}, a) == nil {
			t.Error("a failed write of a matrix is not reported")
		}
	}
	if info := bank().Info(); info.WriteText(fullDisk{}) == nil || info.WriteJSON(fullDisk{}) == nil {
		t.Error("a failed write of a description is not reported")
	}
}

func TestSmallestField(t *testing.T) {
	for want, s := range map[string]*Input{
		"birkhoff":       bank(), // 13 elements, against 16
		"sumrank":        ofLevels(rank("a", 9, 3, 0), rank("b", 30, 8, 0), rank("c", 120, 0, 16)),
		"clonal":         ofLevels(rank("a", 9, 3, 4), rank("b", 9, 5, 6), rank("c", 9, 7, 8), rank("d", 9, 0, 9)),
		"clonal sumrank": must(Parse("intervals", "1-3,2-5,4-6")),
		"isolating":      must(Parse("sets", "1,2,3,4")), // a row of ones
	} {
		if got := strings.Join(s.Info().Smallest, " "); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	need := func(q int64, degree int) *methodNeeds {
		return &methodNeeds{Tight: newFieldNeed(matroid.Requirement{Q: big.NewInt(q), Degree: degree})}
	}
	for degree := 1; degree < 200; degree++ {
		methods := map[string]*methodNeeds{"clonal": need(125, degree), "isolating": need(5, 3*degree), "prime": {}}
		if got := smallest(methods); len(got) != 2 {
			t.Errorf("125^%d ties with a power of 5, but got %v", degree, got)
		}
	}
	if got := smallest(map[string]*methodNeeds{"prime": {}}); got == nil || len(got) > 0 {
		t.Errorf("with no field known, got %#v", got)
	}
}

func TestLogPrimeAbove(t *testing.T) {
	if got := logPrimeAbove(big.NewInt(13)); got != math.Log2(17) {
		t.Errorf("got %v", got)
	}
	if got := logPrimeAbove(new(big.Int).Lsh(big.NewInt(1), 5000)); got != 5000 {
		t.Errorf("got %v", got)
	}
}
