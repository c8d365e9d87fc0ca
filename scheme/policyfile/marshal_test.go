package policyfile_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/hss/hss/scheme"
	"github.com/hss/hss/scheme/policyfile"
)

// awkward has pieces of names that YAML, or the reader's tidying, might change.
var awkward = []string{
	"ann", "no", "007", "3", "null", "~", "true", "1e3", `"`, "'", "''", ":", ": ", " #", "#", "- ", "-", "---", "...",
	"[", "]", "{", "}", "&", "*", "!", "|", ">", "<<", "?", "%", "@", "`", "```", ",", " ", "  ", "=", "user:42",
	"auth0|abc", "é", "e\u0301", "\u0301", "\u212b", "\u1112\u1161", "\u00a0", "\u3000", "\u200c", "“a”", "‘", "’",
	"李", "𠮷", "\U000f0000", "\ue000", "holders:",
}

func drawText(r *rand.Rand, more ...string) (text string) {
	pieces := slices.Concat(awkward, more)
	for range 1 + r.IntN(3) {
		text += pieces[r.IntN(len(pieces))]
	}
	return text
}

// drawName returns a name that a person may have.
func drawName(r *rand.Rand) string {
	for {
		name := drawText(r)
		level := scheme.Level{Holders: scheme.Named(name), Threshold: 1}
		if _, err := scheme.New(scheme.Policy{Levels: []scheme.Level{level}}); err == nil {
			return name
		}
	}
}

// drawPolicy returns a policy that may still be refused.
func drawPolicy(r *rand.Rand, owner string, depth int) (p scheme.Policy) {
	levels, threshold := 1+r.IntN(2), 1
	for i := range levels {
		l := scheme.Level{Name: drawName(r)}
		if levels == 1 {
			l.Name = []string{l.Name, owner, ""}[r.IntN(3)]
		}
		for range 1 + r.IntN(3) {
			h := scheme.Holder{Name: drawName(r)}
			if depth < 4 && r.IntN(5) == 0 {
				h.Group = new(drawPolicy(r, h.Name, depth+1))
			}
			l.Holders = append(l.Holders, h)
		}
		threshold += r.IntN(2)
		l.Threshold = threshold
		if i < levels-1 {
			l.Require, l.Threshold = r.IntN(2), r.IntN(2)*threshold
		}
		p.Levels = append(p.Levels, l)
	}
	return p
}

func wantRoundTrip(t *testing.T, f *policyfile.File) string {
	t.Helper()
	text, err := policyfile.Marshal(f)
	if err != nil {
		t.Fatalf("%+v: %v", f, err)
	}
	if back := mustParse(t, string(text)); !reflect.DeepEqual(back, f) {
		t.Fatalf("%s\ngot %+v, want %+v", text, back, f)
	}
	return string(text)
}

func TestMarshalRoundTrips(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for tried := 0; tried < 1000; {
		f := &policyfile.File{Keys: map[string]string{}}
		if r.IntN(2) == 0 {
			f.Title = strings.TrimLeft(drawText(r), ".")
		}
		f.Policy = drawPolicy(r, f.Title, 0)
		s, err := scheme.New(f.Policy)
		if err != nil {
			continue
		}
		tried++
		var dealt []int
		for seat, name := range s.Holders() {
			if r.IntN(3) == 0 {
				f.Keys[name] = drawText(r, "\n", "\t", "\r", `\`, `\"`, "/", "\x00", "\ufeff", "\ufffd", "\u2028")
			}
			if r.IntN(4) == 0 {
				f.Spares = append(f.Spares, name)
			} else {
				dealt = append(dealt, seat)
			}
		}
		if !s.Opens(dealt) {
			if _, err := policyfile.Marshal(f); err == nil || !strings.Contains(err.Error(), "without its spares") {
				t.Fatalf("%+v: got %v", f, err)
			}
			f.Spares = nil
		}
		wantRoundTrip(t, f)
	}
}

func TestMarshalExamples(t *testing.T) {
	for name, text := range examples(t) {
		if written := wantRoundTrip(t, mustParse(t, text)); strings.Contains(written, "verbatim") {
			t.Errorf("%s needs no such key:\n%s", name, written)
		}
	}
}

func TestMarshalLargest(t *testing.T) {
	f := &policyfile.File{Keys: map[string]string{}, Policy: scheme.Threshold(2, 8)}
	for k := range f.Policy.Levels[0].Holders {
		group := scheme.Policy{Levels: []scheme.Level{{Threshold: 1}}}
		group.Levels[0].Holders = scheme.Numbered(fmt.Sprint(k, strings.Repeat("<", 59)), 128)
		for _, h := range group.Levels[0].Holders {
			f.Keys[h.Name] = "age1" + strings.Repeat("q", 58)
		}
		f.Policy.Levels[0].Holders[k].Group = &group
	}
	wantRoundTrip(t, f)
}

func TestMarshalRefuses(t *testing.T) {
	p := scheme.Threshold(2, 3)
	for phrase, f := range map[string]*policyfile.File{
		"no levels":       nil,
		"4 needed of 3":   {Policy: scheme.Threshold(4, 3)},
		"path":            {Policy: p, Title: "a/b"},
		`"ann" has a key`: {Policy: p, Keys: map[string]string{"ann": "age1"}},
		`"bo" has a key`:  {Policy: p, Spares: []string{"bo"}},
		"key is empty":    {Policy: p, Keys: map[string]string{"share-1": ""}},
		"read back":       {Policy: p, Keys: map[string]string{"share-1": "\xff"}},
		"1 MiB":           {Policy: p, Keys: map[string]string{"share-1": strings.Repeat("q", 1<<20)}},
	} {
		if text, err := policyfile.Marshal(f); err == nil || text != nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("got %v, want %q", err, phrase)
		}
	}
}

func TestSpares(t *testing.T) {
	text := edit("bo", "{name: bo, spare: true, key: age1x}", "cy", "{name: cy, spare: false}",
		"José", "{name: g, threshold: 1, holders: [di, {name: ed, Spare: YES}]}")
	if got := mustParse(t, text); !slices.Equal(got.Spares, []string{"bo", "ed"}) || got.Keys["bo"] != "age1x" {
		t.Errorf("got %+v", got)
	}
	wantRefusal(t, edit("[ann, bo]", "\n      - {name: ann, spare: true}\n      - {name: bo, spare: true}"),
		5, "without its spares", "1 more from managers")
	wantRefusal(t, edit("cy", "{name: cy, spare: 2}"), 8, "true or false")
	wantRefusal(t, edit("cy", "{name: cy, spare: }"), 8, "true or false")
	wantRefusal(t, edit("cy", "{name: g, spare: true, holders: 2, threshold: 1}"), 8, "cannot be a spare")
	wantRefusal(t, edit("cy", "{spare: true}"), 8, "no name")
}

func TestWeightsAreMetWithAdvice(t *testing.T) {
	wantRefusal(t, edit("ann", "{name: ann, weight: 2}"), 4, "no weight", "ann*2")
	wantRefusal(t, edit("require", "Votes"), 5, "no weight", "ann*2")
	wantRefusal(t, bank+"weights: {ann: 2}", 10, "no weight", "ann*2")
}

func TestNamesNeedNotBeFileNames(t *testing.T) {
	want := scheme.Named("user:42", "auth0|abc")
	for _, list := range []string{"[user:42, auth0|abc]", "user:42, auth0|abc", "\n- user:42\n- auth0|abc"} {
		if got := mustParse(t, "threshold: 2\nholders: "+list).Policy.Levels[0].Holders; !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v", list, got)
		}
	}
}

func TestErrorSurvivesJSON(t *testing.T) {
	const conflict = "levels: [{name: a, holders: 3}, {name: b, holders: 6}]\nquorums: [{a: 1, b: 2}, {b: 5}]"
	for text, key := range map[string]string{
		"":                         `"Line":0,"Err":{}`,
		"holders: 3\nthreshold: 4": `"Line":2,"Err":{"Path":[0],"Field":"threshold"`,
		conflict:                   `"Line":2,"Err":{"Quorums":[0,1],"Stricter":`,
	} {
		_, err := policyfile.Parse("p.yaml", []byte(text))
		data, failure := json.Marshal(err)
		back := new(policyfile.Error)
		if failure := errors.Join(failure, json.Unmarshal(data, back)); failure != nil {
			t.Fatal(failure)
		}
		if !reflect.DeepEqual(back, err) || !strings.HasPrefix(string(data), `{"Name":"p.yaml",`+key) {
			t.Errorf("%s gives %#v", data, back)
		}
	}
}

func ExampleMarshal() {
	text, err := policyfile.Marshal(&policyfile.File{
		Title: "vault",
		Policy: scheme.Policy{Levels: []scheme.Level{
			{Name: "managers", Holders: scheme.Named("ann", "user:42"), Require: 1},
			{Name: "tellers", Holders: scheme.Named("007", "spare-1"), Threshold: 3},
		}},
		Spares: []string{"spare-1"},
	})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("%s", text)
	// Output:
	// name: "vault"
	// levels:
	//   - name: "managers"
	//     require: 1
	//     holders:
	//       - "ann"
	//       - "user:42"
	//   - name: "tellers"
	//     threshold: 3
	//     holders:
	//       - "007"
	//       - name: "spare-1"
	//         spare: true
}
