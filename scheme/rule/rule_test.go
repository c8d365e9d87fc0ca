package rule_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/hss/hss/scheme"
	"github.com/hss/hss/scheme/rule"
	"github.com/hss/hss/share"
)

func Example() {
	family := rule.Rule{
		Text:  "lawyer and (spouse or 2 of children)",
		Teams: []rule.Team{{Name: "children", Members: []string{"amy", "ben", "cal"}}},
	}
	compiled, err := family.Compile()
	if err != nil {
		panic(err)
	}
	s := compiled.Scheme
	fmt.Println(s.People())
	fmt.Println(strings.Join(s.Describe(), "\n"))
	fmt.Println(s.Missing([]int{0}))
	// Output:
	// [{lawyer [0]} {spouse [1]} {amy [2]} {ben [3]} {cal [4]}]
	// The secret opens with the essential holder and the senior holder.
	// It also opens with the essential holder and any 2 of the 3 children.
	// not enough shares: need the senior holder; or 2 more from children
}

func compile(t testing.TB, text string, teams ...rule.Team) *rule.Compiled {
	t.Helper()
	compiled, err := rule.Rule{Text: text, Teams: teams}.Compile()
	if err != nil {
		t.Fatalf("%.200s: %v", text, err)
	}
	return compiled
}

func team(name string, size int) rule.Team {
	t := rule.Team{Name: name}
	for i := range size {
		t.Members = append(t.Members, fmt.Sprint(name, "-", i))
	}
	return t
}

// The expected answers were found by brute force, by another program.
func TestKnownRules(t *testing.T) {
	data, err := os.ReadFile("testdata/rules.json")
	if err != nil {
		t.Fatal(err)
	}
	var cases []struct {
		Name   string
		Policy struct {
			Rule  string
			Teams map[string][]string
		}
		MostSeats   map[string]int `json:"most_seats"`
		MinimalSets [][]string     `json:"minimal_sets"`
	}
	if err := json.Unmarshal(data, &cases); err != nil || len(cases) == 0 {
		t.Fatal(err)
	}
	for _, c := range cases {
		var teams []rule.Team
		for name, members := range c.Policy.Teams {
			teams = append(teams, rule.Team{Name: name, Members: members})
		}
		slices.SortFunc(teams, func(a, b rule.Team) int { return strings.Compare(a.Name, b.Name) })
		s := compile(t, c.Policy.Rule, teams...).Scheme
		people := s.People()
		for _, person := range people {
			if len(person.Seats) > c.MostSeats[person.Name] {
				t.Errorf("%s: %v", c.Name, person)
			}
		}
		for set := range 1 << len(people) {
			present, seats := map[string]bool{}, []int(nil)
			for _, i := range members(set) {
				present[people[i].Name], seats = true, append(seats, people[i].Seats...)
			}
			want := slices.ContainsFunc(c.MinimalSets, func(quorum []string) bool {
				return !slices.ContainsFunc(quorum, func(name string) bool { return !present[name] })
			})
			if s.Opens(seats) != want {
				t.Fatalf("%s: wrong for %v", c.Name, present)
			}
		}
		if got := s.Summary().MinimalSets.Int64(); got != int64(len(c.MinimalSets)) {
			t.Errorf("%s: %d minimal sets", c.Name, got)
		}
	}
}

func TestSpellings(t *testing.T) {
	kids := rule.Team{Name: "kids", Members: []string{"Amy", "Ben", "Zoë"}}
	want := compile(t, "Mr Lee and 2 of kids", kids).Scheme
	for _, text := range []string{
		"Mr Lee AND Any 2 Of Kids", "Mr Lee and at least 2 of the kids", "Mr  Lee\nand\ttwo of (kids)",
		"Mr\u00a0Lee\u00a0and 2 out of (Amy,Ben,Zoe\u0308)", `"Mr Lee" and 2 of 'kids'`, "“Mr Lee” and 2 of (‘Amy’, „Ben“, «Zoë»)",
		"\ufeffMr Lee and 2 of（Amy，Ben、Zoë）", "both of (Mr Lee, 2 of (kids, Amy))", "all 2 of (Mr Lee × 1, 4 of (kids*2))",
	} {
		if err := (rule.Rule{Text: text, Teams: []rule.Team{kids}}).Check(want); err != nil {
			t.Errorf("%s: %v", text, err)
		}
	}
	for text, name := range map[string]string{
		"O'Brien": "O'Brien", "'O'Brien'": "O'Brien", `Robert "Bob" Smith`: `Robert "Bob" Smith`, `"\"Bob\" Smith"`: `"Bob" Smith`,
		`"007"`: "007", `"Bank of America"`: "Bank of America", "李雷": "李雷", "auth0|abc": "auth0|abc", "agent 7": "agent 7",
		"Andy": "Andy", `"and"`: "and", `"Lee (lawyer)"`: "Lee (lawyer)", `"J. Smith Jr."`: "J. Smith Jr.", "two": "two",
	} {
		for _, text := range []string{text + " and x", rule.FromSets([][]string{{name, "x"}}).Text} {
			if got := compile(t, text).Scheme.Holders()[0]; got != name {
				t.Errorf("%s: got %q", text, got)
			}
		}
	}
}

// In each text, ^ marks where the fault is to be shown.
func TestFaultsAreShownAtTheirPlace(t *testing.T) {
	for text, want := range map[string]string{
		"a and b ^or c":                     "(a and b) or c\n  a and (b or c)",
		"a or b ^and c or kids2":            "a or (b and c) or kids2\n  (a or b) and (c or kids2)",
		"^“any of kids or b”":               "whole rule",
		"a and ^kids":                       `"any of kids"`,
		"2 of (a, ^kids or b)":              "is a team",
		"a and ^(b or c":                    "never closed",
		"a and b^)":                         "closes nothing",
		"a and ^":                           "missing",
		"2 of (a, b,^)":                     "missing",
		"a^, b":                             "needs a count",
		"a^*2 and b":                        "votes go",
		"2 of (a*^0, b)":                    "from 1 to 255",
		"3 of (a*2, b, ^a)":                 "2 and with 1 votes",
		"^4 of (kids, amy)":                 "the 3 that",
		"^99999999999999999999 of kids":     "the 3 that",
		"^0 of kids":                        "anyone",
		"^all 2 of kids":                    "it has 3",
		"2 of ^kid":                         "name a team: kids",
		"a or ^2 kids":                      `"of" must follow`,
		"a or ^two kids":                    `"of" must follow`,
		"a or ^any kids":                    `"of" must follow`,
		"a or ^007":                         "quotes",
		"Bank ^of America":                  "quotes",
		"a ^& b":                            "not a word",
		"a ^with b":                         "not a word",
		"a and ^not b":                      "shut anyone out",
		"a and ^b.":                         "full stop",
		"a and ^[b or c]":                   "round brackets",
		`a and ^"b`:                         "never closed",
		"any of kids and ^Amy":              "letter case",
		"a and ^b/c":                        "path",
		"a and ^b\x1b[2J":                   "",
		"any of kids or (amy and ^x)":       "x would never matter",
		strings.Repeat("(", 16) + "^((a)))": "16 deep",
	} {
		offset, text := strings.Index(text, "^"), strings.Replace(text, "^", "", 1)
		_, err := rule.Rule{Text: text, Teams: []rule.Team{{Name: "kids", Members: []string{"amy", "ben", "cal"}}}}.Compile()
		e, ok := errors.AsType[*rule.Error](err)
		if !ok || e.Offset != offset || !strings.Contains(e.Error(), want) || strings.Contains(e.Error(), "\x1b") {
			t.Errorf("%q: got %v", text, err)
		}
	}
}

func TestFaultsOfTeamsAndSize(t *testing.T) {
	of := func(name string, members ...string) rule.Team { return rule.Team{Name: name, Members: members} }
	for want, r := range map[string]rule.Rule{
		"nobody":        {Text: "a", Teams: []rule.Team{of("t")}},
		"two teams":     {Text: "any of t", Teams: []rule.Team{of("t", "a"), of("T", "b")}},
		"of a person":   {Text: "any of t", Teams: []rule.Team{of("t", "a", "T")}},
		"twice":         {Text: "any of t", Teams: []rule.Team{of("t", "a", "a")}},
		"uses the team": {Text: "b", Teams: []rule.Team{of("t", "a")}},
		"empty":         {Text: " "},
		"UTF-8":         {Text: "a\xff"},
		"64 KiB":        {Text: strings.Repeat("a or ", 1<<14) + "a"},
		"1,024 people":  {Text: "any of t", Teams: []rule.Team{team("t", 1025)}},
		"16,384 names":  {Text: strings.Repeat("any of t or ", 200) + "a", Teams: []rule.Team{team("t", 100)}},
		"255 votes":     {Text: "100 of t", Teams: []rule.Team{team("t", 256)}},
	} {
		if _, err := r.Compile(); !errors.As(err, new(*rule.Error)) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", want, err)
		}
	}
}

func TestLikelySlipsAreWarnedOf(t *testing.T) {
	staff := team("staff", 2)
	for text, want := range map[string]int{
		"any of staff and 2 of (a, b and c)": 1, "any of staff and 2 of (a, (b and c))": 0,
		"any of staff and 2 of (stafff, a, b)": 1, "any of staff and 2 of (boss, a, b)": 0,
	} {
		if got := compile(t, text, staff).Warnings; len(got) != want {
			t.Errorf("%s: got %q", text, got)
		}
	}
}

func TestPastTheLimitsOfLevels(t *testing.T) {
	for _, c := range []struct {
		text               string
		size, notes, seats int
	}{
		{"boss and 63 of staff", 70, 0, 71}, {"boss and 64 of staff", 70, 1, 71},
		{"2 of staff", 300, 0, 300}, {"all of staff", 300, 1, 300},
	} {
		got := compile(t, c.text, team("staff", c.size))
		if len(got.Notes) != c.notes || len(got.Scheme.Holders()) != c.seats || isLevels(got.Scheme) != (c.notes == 0) {
			t.Errorf("%s: got %q and %q", c.text, got.Notes, got.Scheme.Describe())
		}
	}
}

func TestDeepRulesAreFlattened(t *testing.T) {
	text := "(a and b) or (c and d)"
	for i := range 4 {
		text = fmt.Sprintf("x%d or (y%[1]d and (%s))", i, text)
	}
	if got := compile(t, text).Scheme.Summary().MinimalSets.Int64(); got != 6 {
		t.Errorf("%d minimal quorums", got)
	}
}

func TestPlacesWithNoTeamAreNamedAfterTheirRole(t *testing.T) {
	for text, want := range map[string][]string{
		"Lee and (Max or 2 of (Al, Bo, Cy))": {"essential holder", "senior holder", "junior holders"},
		"Lee and 2 of (Al, Bo, Cy)":          {"essential holder", "other holders", "other holders"},
		"Lee or (Max and 2 of (Al, Bo, Cy))": {"senior holder", "middle holder", "junior holders"},
	} {
		s := compile(t, text).Scheme
		if got := []string{s.Place(0), s.Place(1), s.Place(2)}; !slices.Equal(got, want) {
			t.Errorf("%s: got %q", text, got)
		}
	}
}

func TestPlacesAreNamedAfterTeams(t *testing.T) {
	teams := []rule.Team{{Name: "spouse", Members: []string{"Dana"}}, {Name: "family", Members: []string{"Dana", "Amy", "Ben"}}}
	for text, want := range map[string][]string{
		"Lee and 2 of (Dana*2, Amy, Ben)": {"essential holder", "spouse", "other family"},
		"(Lee or Max) and 2 of family":    {"group 1", "group 1", "family"},
		"Lee and (Max or 2 of family)":    {"essential holder", "senior holder", "family"},
	} {
		s := compile(t, text, teams...).Scheme
		if got := []string{s.Place(0), s.Place(1), s.Place(2)}; !slices.Equal(got, want) {
			t.Errorf("%s: got %q", text, got)
		}
	}
}

func TestNoLevelOrGroupHasAPersonsName(t *testing.T) {
	for _, text := range []string{"level 1 and (Level 2 or 2 of (a, b, c))", "(part 1 and b) or (Part 2 and d)", "2 of (a*2, b, (c or d)*2, e)"} {
		s := compile(t, text).Scheme
		for seat := range s.Holders() {
			if slices.ContainsFunc(s.Holders(), func(name string) bool { return strings.EqualFold(name, s.Place(seat)) }) {
				t.Errorf("%s: a place is called %s", text, s.Place(seat))
			}
		}
	}
}

func TestCheckRefusesAnotherMeaning(t *testing.T) {
	r := rule.Rule{Text: "10 of t or all of (t-0, t-1, t-2, t-3, t-4, t-5, t-6, t-7, t-8)", Teams: []rule.Team{team("t", 20)}}
	oneSetShort := compile(t, "10 of t", team("t", 20)).Scheme
	for _, s := range []*scheme.Scheme{oneSetShort, compile(t, "a or b").Scheme, compile(t, "t-0").Scheme, nil} {
		if r.Check(s) == nil {
			t.Errorf("%q passes", s.Describe())
		}
	}
}

// grid is a rule whose diagram is huge in any order: one from each row, or a whole column.
func grid(size int) string {
	var rows, columns []string
	for i := range size {
		var row, column []string
		for k := range size {
			row, column = append(row, fmt.Sprintf("g%d-%d", i, k)), append(column, fmt.Sprintf("g%d-%d", k, i))
		}
		rows, columns = append(rows, "any of ("+strings.Join(row, ", ")+")"), append(columns, "all of ("+strings.Join(column, ", ")+")")
	}
	return "2 of (" + strings.Join(columns, ", ") + ") or all of (" + strings.Join(rows, ", ") + ", x)"
}

func TestSharesOfSeveralSeatsCombine(t *testing.T) {
	s := compile(t, "(p0 and p1) or (p1 and p2) or 3 of (p2*2, p3, p4)").Scheme
	secret := []byte("a secret")
	shares, err := share.Split(secret, s, nil)
	if err != nil {
		t.Fatal(err)
	}
	for set := 1; set < 32; set++ {
		var given [][]byte
		for _, seat := range seatsOf(s, set) {
			given = append(given, shares[seat].Bytes())
		}
		got, _, err := share.Combine(given, nil)
		want := set&0b11 == 0b11 || set&0b110 == 0b110 || set&0b100 != 0 && set&0b11000 != 0
		if (err == nil) != want || bytes.Equal(got, secret) != want {
			t.Errorf("%v: got %v", names(set), err)
		}
	}
}

func FuzzCompile(f *testing.F) {
	f.Add("a and (b or 2 of (t, “c d”*2, (e or f)*3))")
	f.Add(`at least two of ("x\"", 'y', all of t)`)
	f.Fuzz(func(t *testing.T, text string) {
		compiled, err := rule.Rule{Text: text, Teams: []rule.Team{team("t", 3)}}.Compile()
		if err != nil && strings.Contains(err.Error(), "do not mean") {
			t.Fatal(err)
		}
		if err == nil {
			compiled.Scheme.Summary()
		}
	})
}

func BenchmarkCompile(b *testing.B) {
	random := rand.New(rand.NewPCG(22, 4))
	var quorums, lists []string
	for i := range 140 {
		order := random.Perm(20)
		set := 0
		for _, person := range order[:7] {
			set |= 1 << person
		}
		quorums = append(quorums, "("+strings.Join(names(set), " and ")+")")
		if i < 12 {
			lists = append(lists, "4 of ("+strings.Join(names(set), ", ")+")")
		}
	}
	teams := []rule.Team{team("a", 15), team("b", 15), team("c", 15), team("d", 15), team("e", 15)}
	for _, c := range []struct {
		name string
		rule rule.Rule
	}{
		{"20-people-140-quorums", rule.Rule{Text: strings.Join(quorums, " or ")}},
		{"20-people-12-lists", rule.Rule{Text: "6 of (" + strings.Join(lists, ", ") + ")"}},
		{"5-teams-levels", rule.Rule{Teams: teams, Text: "8 of a or (2 of a and (14 of (a, b) or (6 of (a, b) and " +
			"(22 of (a, b, c) or (12 of (a, b, c) and (30 of (a, b, c, d) or (20 of (a, b, c, d) and 40 of (a, b, c, d, e))))))))"}},
		{"5-teams-groups", rule.Rule{Teams: teams, Text: "(8 of a and 7 of b) or (8 of b and 7 of c) or (8 of c and 7 of d) or " +
			"(8 of d and 7 of e) or (8 of e and 7 of a) or 60 of (a*3, b*2, c*2, d, e)"}},
		{"too-intricate", rule.Rule{Text: grid(20)}},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				compile(b, c.rule.Text, c.rule.Teams...)
			}
		})
		b.Run(c.name+"-summary", func(b *testing.B) {
			s := compile(b, c.rule.Text, c.rule.Teams...).Scheme
			for b.Loop() {
				s.Summary()
			}
			b.ReportMetric(float64(len(s.Holders())), "seats")
		})
	}
}

func TestListsAsInEnglishAreWarnedOf(t *testing.T) {
	for text, want := range map[string]int{
		"2 of (a, b and c)": 1, "2 of (a, b and c and d)": 1, "all of (a or b)": 1, "any of (a and b)": 1,
		"2 of (a, (b and c), d)": 0, "any of (a and b, c and d)": 0, "all of (a, b)": 0,
	} {
		compiled, err := rule.Rule{Text: text}.Compile()
		if err != nil || len(compiled.Warnings) != want {
			t.Errorf("%s: %+v, %v", text, compiled, err)
		}
	}
}
