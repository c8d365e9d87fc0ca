package splitpage

import (
	"math/bits"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// Each choice is tried on every set of five people. A set has bit i for the person with ID i+1.
func TestChoicesMeanWhatTheySay(t *testing.T) {
	count := func(set, among uint) int { return bits.OnesCount(set & among) }
	choices := map[string]struct {
		who   Who
		opens func(set uint) bool
	}{
		"any": {Who{Choice: AnyFew, Count: 3}, func(s uint) bool { return count(s, 0b11111) >= 3 }},
		"all": {Who{Choice: AnyFew, Count: 5}, func(s uint) bool { return s == 0b11111 }},
		"and": {Who{Choice: MainAnd, Main: 2, Count: 2}, func(s uint) bool { return s&2 != 0 && count(s, 0b11101) >= 2 }},
		"or":  {Who{Choice: MainOr, Main: 1, Count: 3}, func(s uint) bool { return s&1 != 0 || count(s, 0b11110) >= 3 }},
		"either": {
			Who{Choice: MainEither, Main: 1, Second: 2, Count: 2},
			func(s uint) bool { return s&1 != 0 && (s&2 != 0 || count(s, 0b11100) >= 2) },
		},
		"groups": {
			Who{Choice: EachGroup, ByGroup: map[string]int{"2 of us": 2}},
			func(s uint) bool { return count(s, 0b00011) >= 1 && count(s, 0b11100) >= 2 },
		},
		"ways": {
			Who{Choice: OwnWays, Ways: [][]Need{
				{{Count: 2, People: []int{1, 2, 3, 99}}},
				{{Count: 1, People: []int{3}}, {Count: 2, People: []int{4, 5}}},
			}},
			func(s uint) bool { return count(s, 0b00111) >= 2 || s&0b11100 == 0b11100 },
		},
	}
	lists := [][]Person{
		people("Mr Lee\tElders", " Dana \telders", "Amy\t2 of us", "Ben\t2 of us", "Cal\t2 of us", "\tnobody"),
		people("Ann or Bo\tand", "any 2 of (x)\tand", "the others\t2 of us", "O’Neil “Al” #1\t2 of us", "007\t2 of us"),
	}
	for name, c := range choices {
		for _, list := range lists {
			c.who.People = list
			p := New(memory{})
			rule := p.SetWho(c.who)
			if rule.Meaning == nil || len(rule.Meaning.People) != 5 {
				t.Fatalf("%s: %+v", name, rule)
			}
			for set := uint(1); set < 32; set++ {
				var ticked []string
				for i, person := range list[:5] {
					if set>>i&1 == 1 {
						ticked = append(ticked, tidy(person.Name))
					}
				}
				if trial := try(p.policy.Scheme, ticked); trial.Opens != c.opens(set) {
					t.Errorf("%s: %q: %+v", name, ticked, trial)
				}
			}
		}
	}
}

func TestRuleIsSaidBack(t *testing.T) {
	for typed, want := range map[string][]string{
		"ann and bo":                                      {"ann and bo"},
		"ann and (bo or 2 of (cy, di, ed))":               {"ann and bo", "ann, with any 2 of cy, di and ed"},
		"3 of (ann, bo, cy, di, ed) and any of (ann, bo)": {"any 1 of ann and bo, with 2 more of ann, bo, cy, di and ed"},
	} {
		rule := New(memory{}).SetWho(Who{Choice: TypedRule, Typed: typed})
		if rule.Meaning == nil || !slices.Equal(rule.Meaning.Ways, want) || rule.Meaning.MoreWays {
			t.Errorf("%s: %+v, %+v", typed, rule, rule.Meaning)
		}
	}
	many := "(a and b) or (c and d) or (e and f) or (g and h) or (i and j) or (k and l)"
	if meaning := New(memory{}).SetWho(Who{Choice: TypedRule, Typed: many}).Meaning; !meaning.MoreWays {
		t.Errorf("six ways are given as %q", meaning.Ways)
	}
}

func TestTypedRuleIsComparedWithTheList(t *testing.T) {
	who := Who{People: people("ann", "bo\tkids", "cy\tkids", "di"), Choice: TypedRule, Typed: "2 of (anne, kids)"}
	warnings := New(memory{}).SetWho(who).Meaning.Warnings
	if len(warnings) != 3 {
		t.Fatal(warnings)
	}
	wantText(t, warnings[0], "ann is on your list")
	wantText(t, warnings[1], "di is on your list")
	wantText(t, warnings[2], "anne is in the rule")
}

func TestUnfinishedAndRefusedRules(t *testing.T) {
	three := people("ann\ta", "bo\ta", "cy")
	yaml := func(text string) Who { return Who{Choice: PolicyFile, Files: []File{file("p.yaml", []byte(text))}} }
	named := func(name string) Who { return Who{People: people("ann", name), Choice: AnyFew, Count: 2} }
	const key = "age1ql3z7hjy54pw3hyww5ayyfg7zqgvc7w3j2elw8zmrj2kg5sfn9aqmcac8p"
	unfinished := []Who{
		{People: people("ann", " "), Choice: AnyFew, Count: 1},
		{People: three, Choice: AnyFew, Count: 4},
		{People: three, Choice: MainAnd, Main: 9, Count: 1},
		{People: three, Choice: MainEither, Main: 1, Second: 1, Count: 1},
		{People: three[:2], Choice: MainEither, Main: 1, Second: 2, Count: 1},
		{People: three, Choice: EachGroup},
		{People: three, Choice: OwnWays, Ways: [][]Need{{{Count: 1}}}},
		{Choice: TypedRule, Typed: " "},
		{Choice: PolicyFile},
	}
	refused := []Who{
		named("ANN"), named("ann"), named("../bo"), named(`bo\`), named("<b>"), named("CON"), named("a\u202eb"), named(key),
		named("bo, cy"), named("bo\tann"),
		{People: people("the kids", "bo\tkids", "cy\tkids"), Choice: AnyFew, Count: 2},
		{People: three, Choice: OwnWays, Ways: [][]Need{{{Count: 2, People: []int{1, 2}}}}},
		{People: three, Choice: OwnWays, Ways: [][]Need{{{Count: 1, People: []int{1, 2}}}, {{Count: 2, People: []int{1, 3}}}}},
		{Choice: TypedRule, Typed: "ann and bo or cy"},
		yaml("my secret"),
		yaml("{threshold: 2, holders: [ann, {name: bo, key: " + key + "}]}"),
		yaml("{threshold: 2, holders: [ann, bo, {name: cy, spare: true}]}"),
	}
	for i, who := range slices.Concat(unfinished, refused) {
		p := New(memory{})
		p.SetWho(twoOfThree)
		rule := p.SetWho(who)
		isRefused := i >= len(unfinished)
		if rule.Meaning != nil || (rule.Problem != "") != isRefused || (rule.Unfinished != "") == isRefused {
			t.Errorf("%+v: %+v", who, rule)
		}
		wantText(t, rule.Problem, "!\u202e", "! --", "!my secret")
		if p.SetWhat(will).Problem == "" {
			t.Errorf("%+v: the rule before it still stands", who)
		}
	}
}

// The page says a rule back from the scheme's ways. Unless it says that there are more,
// they must be all: each quorum of a random rule has one of them in it.
func TestNoWayIsLeftUnsaid(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	tried := 0
	for range 700 {
		who := Who{People: people("a", "b", "c", "d", "e"), Choice: OwnWays, Ways: make([][]Need, 1+random.IntN(3))}
		for i := range who.Ways {
			for range 1 + random.IntN(2) {
				need := Need{People: random.Perm(6)[:2+random.IntN(3)]}
				need.Count = 1 + random.IntN(len(need.People)-1)
				who.Ways[i] = append(who.Ways[i], need)
			}
		}
		p := New(memory{})
		meaning := p.SetWho(who).Meaning
		if meaning == nil || meaning.MoreWays {
			continue
		}
		tried++
		for set := range 32 {
			isIn := func(name string) bool { return set>>(name[0]-'a')&1 == 1 }
			lacks := func(need Need) bool {
				return len(slices.DeleteFunc(slices.Clone(need.People), func(id int) bool { return set<<1>>id&1 == 0 })) < need.Count
			}
			opens := slices.ContainsFunc(who.Ways, func(way []Need) bool { return !slices.ContainsFunc(way, lacks) })
			said := slices.ContainsFunc(meaning.Ways, func(way string) bool { return meets(strings.Split(way, ", with "), isIn) })
			if said != opens {
				t.Fatalf("%v is said as %q, which is wrong for the set %05b", who.Ways, meaning.Ways, set)
			}
		}
	}
	if tried < 100 {
		t.Errorf("only %d rules were tried", tried)
	}
}

// meets reads the parts of a way as a person would, with nobody counted twice. Names are single letters.
func meets(parts []string, isIn func(name string) bool) bool {
	if len(parts) == 0 {
		return true
	}
	names := regexp.MustCompile(`\b[a-e]\b`).FindAllString(parts[0], -1)
	count := len(names)
	if digit := strings.IndexAny(parts[0], "12345"); digit >= 0 {
		count = int(parts[0][digit] - '0')
	}
	for taken := range uint(1) << len(names) {
		isTaken := func(name string) bool { i := slices.Index(names, name); return i >= 0 && taken>>i&1 == 1 }
		isAbsent := func(name string) bool { return isTaken(name) && !isIn(name) }
		isLeft := func(name string) bool { return isIn(name) && !isTaken(name) }
		if bits.OnesCount(taken) == count && !slices.ContainsFunc(names, isAbsent) && meets(parts[1:], isLeft) {
			return true
		}
	}
	return false
}
