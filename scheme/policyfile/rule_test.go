package policyfile_test

import (
	"encoding/json"
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/hss/hss/scheme"
	"github.com/hss/hss/scheme/policyfile"
	"github.com/hss/hss/scheme/rule"
)

const family = `name: Our family
teams:
  children: [Amy, Ben, Cal]
rule: Mr Lee and (Dana or 2 of children)
`

const everyone = "holders: [Mr Lee, {name: Dana, key: age1x}, Amy, Ben, {name: Cal, spare: true}]\n"

const familyLevels = `levels:
  - {name: spouse, holders: [Dana]}
  - {name: lawyer, holders: [Mr Lee]}
  - {name: children, holders: [Amy, Ben, Cal]}
quorums:
  - {spouse: 1, lawyer: 1}
  - {children: 2, lawyer: 1}
`

func wantFamily(t *testing.T, text string) {
	t.Helper()
	s, err := scheme.New(mustParse(t, text).Policy)
	if err != nil {
		t.Fatal(err)
	}
	for set := range 32 {
		var seats []int
		has := map[string]int{}
		for seat, name := range s.Holders() {
			if set>>seat&1 == 1 {
				seats, has[name] = append(seats, seat), 1
			}
		}
		if want := has["Mr Lee"] == 1 && 2*has["Dana"]+has["Amy"]+has["Ben"]+has["Cal"] >= 2; s.Opens(seats) != want {
			t.Fatalf("wrong for %v:\n%s", has, text)
		}
	}
}

func TestRulesAsPeopleWriteThem(t *testing.T) {
	for _, text := range []string{
		family, family + everyone,
		strings.Replace(family, "[Amy, Ben, Cal]", "Amy, Ben, Cal", 1),
		strings.Replace(family, " and ", "\n  and ", 1),
		strings.Replace(family, "rule: Mr Lee ", "RULE: |\n  “Mr\u00a0Lee”\n  ", 1),
		`{"rule": "\"Mr Lee\" and 2 of (Dana*2, Amy, Ben, Cal)"}`,
		"rule: Mr Lee and 2 of (Dana *2, Amy, Ben, Cal) # a comment",
		"quorums: [[Dana, Mr Lee], [Amy, Ben, Mr Lee], [Amy, Cal, Mr Lee], [Ben, Cal, Mr Lee]]\n" + everyone,
		"quorums:\n- Dana, Mr Lee\n- Amy, Ben, Mr Lee\n- Amy, Cal, Mr Lee\n- Ben, Cal, Mr Lee\n",
	} {
		wantFamily(t, text)
	}
	if f := mustParse(t, family+everyone); f.Keys["Dana"] != "age1x" || !slices.Equal(f.Spares, []string{"Cal"}) {
		t.Errorf("got %+v", f)
	}
}

func TestFaultsBesideARule(t *testing.T) {
	change := func(old, new string) string { return strings.Replace(family+everyone, old, new, 1) }
	wantRefusal(t, change("2 of", "4 of"), 4, "more than the 3", "^")
	wantRefusal(t, change("Ben", "Amy"), 3, "Amy is in the team children twice")
	wantRefusal(t, change("[Amy, Ben, Cal]", "3"), 3, "list of people")
	wantRefusal(t, change("[Amy,", "[{name: Amy, key: k},"), 3, "under holders")
	wantRefusal(t, change("Amy, Ben, {", "Amy, {"), 4, "Ben is not in holders")
	wantRefusal(t, change("Amy, Ben, {", "Amy, Ben, Bo, {"), 5, "does not name this holder, Bo")
	wantRefusal(t, change("Amy, Ben, {", "Amy, Ben, Ben, {"), 5, "twice")
	wantRefusal(t, change("[Mr Lee,", "[{name: Mr Lee, spare: true},"), 5, "without its spares")
	wantRefusal(t, change("rule: Mr Lee", `rule: "Mr Lee"`), 4, "brackets around the whole")
	wantRefusal(t, family+"threshold: 2", 5, "cannot go with a rule")
	wantRefusal(t, family+"quorums: [[Dana]]", 5, "Keep one")
	wantRefusal(t, "teams: {a: [b, c]}", 1, "no rule")
	wantRefusal(t, "threshold: 1\nholders: [{name: g, rule: a and b}]", 2, "top of the file")

	_, err := policyfile.Parse("p", []byte(change("2 of", "4 of")))
	data, _ := json.Marshal(err)
	back := new(policyfile.Error)
	if json.Unmarshal(data, back) != nil || !errors.As(back, new(*rule.Error)) || !reflect.DeepEqual(error(back), err) {
		t.Errorf("through JSON, got %v", back)
	}
}

// offered returns the lines of a message that can be pasted into a file.
func offered(message string) string {
	return strings.ReplaceAll(message[strings.Index(message, "  teams:"):], "\n  ", "\n")[2:]
}

func TestListsOfQuorumsOfferTheRuleThatWasListed(t *testing.T) {
	f := mustParse(t, familyLevels)
	if len(f.Warnings) != 1 || !strings.Contains(f.Warnings[0], "Dana, Amy, Ben") {
		t.Fatalf("got %q", f.Warnings)
	}
	wantFamily(t, offered(f.Warnings[0]))

	lines := strings.SplitAfter(familyLevels, "\n")
	lines[2], lines[3] = lines[3], lines[2]
	_, err := policyfile.Parse("p", []byte(strings.Join(lines, "")))
	if !errors.As(err, new(*scheme.ConflictError)) {
		t.Fatal(err)
	}
	wantFamily(t, offered(err.Error()))

	lines[1], lines[2], lines[3] = lines[3], lines[1], lines[2]
	if f := mustParse(t, strings.Join(lines, "")); f.Warnings != nil {
		t.Errorf("with the lawyer first, got %q", f.Warnings)
	}
}

func TestAnOfferedRuleKeepsWhatTheListNeeds(t *testing.T) {
	const text = `levels: [{name: a, holders: [{name: x, key: k}, y, z]}, {name: b, holders: 4}]
quorums: [{a: 2, b: 1}, {b: 5}]`
	wantRefusal(t, text, 2, "rule: (2 of a and any of b) or 5 of (a, b)", "their keys")
}

func TestAPersonInTwoGroups(t *testing.T) {
	const text = `threshold: 2
holders:
  - {name: a, threshold: 1, holders: [{name: cto, key: k}, ceo]}
  - {name: b, threshold: 1, holders: [sam, cto]}
`
	f := mustParse(t, text)
	if f.Keys["cto"] != "k" || len(f.Warnings) != 1 {
		t.Errorf("got %+v", f)
	}
	if data, err := policyfile.Marshal(f); err != nil || !reflect.DeepEqual(mustParse(t, string(data)), f) {
		t.Errorf("got %s, %v", data, err)
	}
	wantRefusal(t, strings.Replace(text, "cto]", "{name: cto, key: other}]", 1), 4, "another key")
	wantRefusal(t, strings.Replace(text, "cto]", "CTO]", 1), 4, "letter case")
	wantRefusal(t, strings.Replace(text, "sam", "cto", 1), 4, "appears twice")
	wantRefusal(t, strings.NewReplacer("[sam, cto]", "2", "ceo", "b-1").Replace(text), 4, "b-1 appears twice")
}

func TestMarshalKeepsARule(t *testing.T) {
	r := rand.New(rand.NewPCG(22, 5))
	written := 0
	for range 200 {
		a, b, team := drawName(r), drawName(r), drawName(r)
		text := rule.FromSets([][]string{{a, b}, {b, "x"}, {"x", "y"}}).Text
		f := &policyfile.File{Rule: &rule.Rule{Text: text, Teams: []rule.Team{{Name: team, Members: []string{"x", a}}}}}
		compiled, err := f.Rule.Compile()
		if err != nil {
			continue
		}
		f.Policy, f.Keys, f.Spares = compiled.Scheme.Policy(), map[string]string{"x": "k"}, []string{"y"}
		data, err := policyfile.Marshal(f)
		if err != nil {
			t.Fatalf("%q: %v", *f.Rule, err)
		}
		written++
		back := mustParse(t, string(data))
		if back.Warnings = nil; !reflect.DeepEqual(back, f) {
			t.Fatalf("got %+v from\n%s", back, data)
		}
		f.Policy = scheme.Threshold(2, 3)
		if _, err := policyfile.Marshal(f); err == nil {
			t.Fatal("a rule is written for another policy")
		}
	}
	if written < 50 {
		t.Errorf("only %d were written", written)
	}
}
