package policyfile_test

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/hss/hss/scheme"
	"github.com/hss/hss/scheme/policyfile"
)

func readCases[T any](t testing.TB, name string) (cases []T) {
	t.Helper()
	data, err := os.ReadFile("../testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(data, &cases); err != nil || len(cases) == 0 {
		t.Fatalf("%s: %d cases, %v", name, len(cases), err)
	}
	return cases
}

func mustParse(t testing.TB, text string) *policyfile.File {
	t.Helper()
	file, err := policyfile.Parse("p.yaml", []byte(text))
	if err != nil {
		t.Fatalf("%v\nin:\n%.500s", err, text)
	}
	return file
}

// wantRefusal wants an error on that line, with each of the phrases.
func wantRefusal(t *testing.T, text string, line int, phrases ...string) {
	t.Helper()
	_, err := policyfile.Parse("p.yaml", []byte(text))
	e, ok := errors.AsType[*policyfile.Error](err)
	if !ok {
		t.Errorf("got %v, want a refusal with %q of:\n%.500s", err, phrases, text)
		return
	}
	if e.Line != line || !strings.HasPrefix(err.Error(), "p.yaml: ") || !strings.Contains(err.Error(), "\n") {
		t.Errorf("got %q, want the file, line %d and a fix", err, line)
	}
	for _, phrase := range phrases {
		if !strings.Contains(err.Error(), phrase) {
			t.Errorf("got %q, want %q in it", err, phrase)
		}
	}
}

// keyPerLine breaks a case's JSON before each key.
var keyPerLine = strings.NewReplacer(`"name"`, "\n"+`"name"`, `"holders"`, "\n"+`"holders"`,
	`"require"`, "\n"+`"require"`, `"threshold"`, "\n"+`"threshold"`, `"treshold"`, "\n"+`"treshold"`)

func TestRefusedCases(t *testing.T) {
	// By case: what the line at fault starts with, which of those lines it is,
	// and what the message says.
	want := []struct {
		key     string
		nth     int
		phrases []string
	}{
		{"holders", 0, []string{"the last level, b, has no threshold"}},
		{"require", 1, []string{"require on the last level has nothing below it to hold back"}},
		{"require", 2, []string{"counts include the levels above", "write require 2", "use groups"}},
		{"require", 2, []string{"counts include the levels above, so require cannot fall from 2 to 1"}},
		{"require", 1, []string{"level a requires 3, more than its threshold"}},
		{"threshold", 1, []string{"level a", "3 of its holders would already be enough, as they also count for level b"}},
		{"require", 1, []string{"level b would never matter: 2 of level a are both required and enough"}},
		{"threshold", 2, []string{"level b would never matter: its threshold of 5 cannot be reached"}},
		{"require", 1, []string{"even everyone together could not open it: 3 required of the 2"}},
		{"threshold", 1, []string{"even everyone together could not open it: 4 needed of 3"}},
		{"threshold", 1, []string{"a threshold is at least 1"}},
		{"holders", 2, []string{"ann appears twice", "two votes, write a rule"}},
		{"holders", 1, []string{"Ann and ann would be one file on some systems"}},
		{"holders", 1, []string{"a name cannot be a path"}},
		{"holders", 1, []string{"level a has no holders"}},
		{"treshold", 1, []string{"unknown key treshold: did you mean threshold"}},
		{"holders", 1, []string{"more than 255 holders"}},
		{"threshold", 1, []string{"a threshold above 64", "several levels"}},
		{"holders", 0, []string{"the field's degree", "1,023"}},
	}
	// The two faults with no key of their own are where the level or list starts.
	starts := map[int]int{0: 4, 18: 1}
	cases := readCases[struct{ Policy json.RawMessage }](t, "refused.json")
	if len(cases) != len(want) {
		t.Fatalf("%d cases, want %d", len(cases), len(want))
	}
	for i, c := range cases {
		text := keyPerLine.Replace(string(c.Policy))
		line, seen := starts[i], 0
		for n, l := range strings.Split(text, "\n") {
			if strings.HasPrefix(l, `"`+want[i].key) {
				if seen++; seen == want[i].nth {
					line = n + 1
				}
			}
		}
		wantRefusal(t, text, line, want[i].phrases...)
	}
}

func TestQuorumCases(t *testing.T) {
	type numbers struct{ Require, Threshold []int }
	for _, c := range readCases[struct {
		Policy json.RawMessage
		Equals *numbers
	}](t, "quorums.json") {
		file, err := policyfile.Parse("p.yaml", c.Policy)
		if c.Equals == nil {
			if _, ok := errors.AsType[*scheme.ConflictError](err); !ok {
				t.Errorf("%s: got %v, want a conflict", c.Policy, err)
			}
			continue
		}
		if err != nil {
			t.Fatal(err)
		}
		var got numbers
		for _, l := range file.Policy.Levels {
			got.Require, got.Threshold = append(got.Require, l.Require), append(got.Threshold, l.Threshold)
		}
		if want := (numbers{append(slices.Clone(c.Equals.Require), 0), c.Equals.Threshold}); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v, want %v", c.Policy, got, want)
		}
	}
}

func TestPolicyCases(t *testing.T) {
	for _, c := range readCases[struct {
		Name          string
		Policy        json.RawMessage
		Intervals     [][2]int
		Degree        int
		QualifiedSets int   `json:"qualified_sets"`
		MinimalSets   int64 `json:"minimal_sets"`
		MayLose       int   `json:"may_lose"`
	}](t, "policies.json") {
		s, err := scheme.New(mustParse(t, string(c.Policy)).Policy)
		if err != nil {
			t.Fatal(err)
		}
		var intervals [][2]int
		for _, part := range s.Presentation()[1:] {
			intervals = append(intervals, [2]int{part.First, part.Last})
		}
		if s.Degree() != c.Degree || !slices.Equal(intervals, c.Intervals) {
			t.Errorf("%s: degree %d and intervals %v, want %d and %v", c.Name, s.Degree(), intervals, c.Degree, c.Intervals)
		}
		if c.QualifiedSets == 0 {
			continue
		}
		sum, qualified := s.Summary(), countQualified(s, len(s.Holders()), nil)
		if lose := len(sum.Lockout.Seats) - 1; qualified != c.QualifiedSets || sum.MinimalSets.Int64() != c.MinimalSets || lose != c.MayLose {
			t.Errorf("%s: %d quorums, %v minimal, may lose %d; want %d, %d, %d",
				c.Name, qualified, sum.MinimalSets, lose, c.QualifiedSets, c.MinimalSets, c.MayLose)
		}
	}
}

// countQualified counts the quorums made of seats and any of the first n.
func countQualified(s *scheme.Scheme, n int, seats []int) int {
	switch {
	case n > 0:
		return countQualified(s, n-1, seats) + countQualified(s, n-1, append(seats, n-1))
	case s.Opens(seats):
		return 1
	}
	return 0
}

func examples(t testing.TB) map[string]string {
	t.Helper()
	paths, err := filepath.Glob("../../examples/policies/*")
	if err != nil {
		t.Fatal(err)
	}
	texts := map[string]string{}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		texts[filepath.Base(path)] = string(data)
	}
	return texts
}

// Each example does what its comment says.
func TestExamples(t *testing.T) {
	want := map[string]struct{ open, shut []string }{
		"bank.yaml":        {[]string{"ann cy di", "ann bo ed"}, []string{"cy di ed", "ann bo"}},
		"company.yaml":     {[]string{"alba bram", "chen dara emil femi", "chen dara emil hugo jon"}, []string{"dara emil femi gita hugo ines", "alba hugo ines jon kofi lena"}},
		"family.yaml":      {[]string{"lawyer Dana", "lawyer Amy Cal"}, []string{"Dana Amy Ben Cal", "lawyer Ben"}},
		"inheritance.yaml": {[]string{"deputy maya noah"}, []string{"lawyer deputy maya", "maya noah olive pavel"}},
		"services.yaml":    {[]string{"me bank-box"}, []string{"me", "bank-box cloud-drive password-manager"}},
		"departments.yaml": {[]string{"lee ola pia sam uma"}, []string{"lee max ola pia raj sam"}},
	}
	texts := examples(t)
	if len(texts) != len(want) {
		t.Errorf("%d examples, want %d", len(texts), len(want))
	}
	for name, c := range want {
		s, err := scheme.New(mustParse(t, texts[name]).Policy)
		if err != nil {
			t.Fatal(err)
		}
		for i, names := range slices.Concat(c.open, c.shut) {
			var seats []int
			for holder := range strings.FieldsSeq(names) {
				seats = append(seats, slices.Index(s.Holders(), holder))
			}
			if slices.Contains(seats, -1) || s.Opens(seats) != (i < len(c.open)) {
				t.Errorf("%s: wrong answer for %s", name, names)
			}
		}
	}
}
