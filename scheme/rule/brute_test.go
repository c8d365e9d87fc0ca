package rule_test

import (
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/hss/hss/scheme"
	"github.com/hss/hss/scheme/rule"
)

// A table says, for each set of people as a bit mask, whether it is a quorum.
// Person i is named pi. Nothing here uses the package's code.
type table []bool

func tabulate(people int, opens func(set int) bool) table {
	t := make(table, 1<<people)
	for set := range t {
		t[set] = opens(set)
	}
	return t
}

func (t table) people() int { return bits.Len(uint(len(t))) - 1 }

func members(set int) (people []int) {
	for ; set != 0; set &= set - 1 {
		people = append(people, bits.TrailingZeros(uint(set)))
	}
	return people
}

func names(set int) (names []string) {
	for _, i := range members(set) {
		names = append(names, fmt.Sprint("p", i))
	}
	return names
}

func (t table) minimal() (sets []int) {
	for set, opens := range t {
		if opens && !slices.ContainsFunc(members(set), func(i int) bool { return t[set&^(1<<i)] }) {
			sets = append(sets, set)
		}
	}
	return sets
}

// dual is satisfied by the sets whose loss leaves no quorum.
func (t table) dual() table {
	return tabulate(t.people(), func(set int) bool { return !t[(len(t)-1)&^set] })
}

func (t table) matter() (set int) {
	for _, quorum := range t.minimal() {
		set |= quorum
	}
	return set
}

func (t table) replaces(senior, junior int) bool {
	for set, opens := range t {
		if opens && set>>junior&1 == 1 && set>>senior&1 == 0 && !t[set^1<<junior^1<<senior] {
			return false
		}
	}
	return true
}

// isHierarchicalPort goes by the definitions: of any two people one can replace
// the other, and the minimal quorums are those of a matroid. By Lehman's theorem
// that matroid's circuits follow from them, so their axiom can be tested.
func (t table) isHierarchicalPort() bool {
	for a := range t.people() {
		for b := range a {
			if !t.replaces(a, b) && !t.replaces(b, a) {
				return false
			}
		}
	}
	quorums := t.minimal()
	var candidates []int
	for i, a := range quorums {
		for _, b := range quorums[:i] {
			common := a | b
			for _, c := range quorums {
				if c&^(a|b) == 0 {
					common &= c
				}
			}
			candidates = append(candidates, (a|b)&^common)
		}
	}
	secret := len(t)
	for _, quorum := range quorums {
		candidates = append(candidates, quorum|secret)
	}
	slices.Sort(candidates)
	candidates = slices.Compact(candidates)
	dependent := tabulate(t.people()+1, func(set int) bool {
		return slices.ContainsFunc(candidates, func(c int) bool { return c&^set == 0 })
	})
	circuits := dependent.minimal()
	for i, a := range circuits {
		for _, b := range circuits[:i] {
			if slices.ContainsFunc(members(a&b), func(e int) bool { return !dependent[(a|b)&^(1<<e)] }) {
				return false
			}
		}
	}
	return !slices.ContainsFunc(quorums, func(q int) bool { return !slices.Contains(circuits, q|secret) })
}

// A formula is a rule's text with its meaning.
type formula struct {
	text  string
	opens func(set int) bool
}

// A drawer draws rules over a few people, and teams of them.
type drawer struct {
	*rand.Rand
	people int
	teams  []int
	named  int // the people in the text or in a team
}

func (d *drawer) formula(depth int) formula {
	if depth == 0 || depth == 1 && d.IntN(6) == 0 {
		i := d.IntN(d.people)
		d.named |= 1 << i
		return formula{fmt.Sprint("p", i), func(set int) bool { return set>>i&1 == 1 }}
	}
	var texts []string
	var parts []formula
	var votes []int
	add := func(f formula, v int) { parts, votes = append(parts, f), append(votes, v) }
	word, listed := []string{"and", "OR", "", ""}[d.IntN(4)], 0
	for range 2 + d.IntN(depth+1) {
		f, v := d.formula(depth-1), 1
		text := "(" + f.text + ")"
		if word == "" && d.IntN(5) == 0 {
			v = 2 + d.IntN(2)
			text += fmt.Sprint("*", v)
		}
		if team := d.IntN(2 * len(d.teams)); word == "" && team < len(d.teams) {
			text = fmt.Sprint("t", team)
			for _, i := range members(d.teams[team] &^ listed) {
				add(formula{opens: func(set int) bool { return set>>i&1 == 1 }}, 1)
			}
			listed |= d.teams[team]
		} else {
			add(f, v)
		}
		texts = append(texts, text)
	}
	total := 0
	for _, v := range votes {
		total += v
	}
	need, text := total, strings.Join(texts, " "+word+" ")
	switch word {
	case "OR":
		need = 1
	case "":
		need = 1 + d.IntN(total)
		text = fmt.Sprintf("%s%d of (%s)", []string{"", "any ", "At Least "}[d.IntN(3)], need, strings.Join(texts, ", "))
	}
	return formula{text, func(set int) bool {
		count := 0
		for i, part := range parts {
			if part.opens(set) {
				count += votes[i]
			}
		}
		return count >= need
	}}
}

// drawRule returns a rule that names each of its people.
func drawRule(r *rand.Rand) (rule.Rule, table) {
	for {
		d := &drawer{Rand: r, people: 4 + r.IntN(3)}
		var teams []rule.Team
		for i := range 2 {
			d.teams = append(d.teams, 1+r.IntN(1<<d.people-1))
			teams = append(teams, rule.Team{Name: fmt.Sprint("t", i), Members: names(d.teams[i])})
		}
		f := d.formula(2)
		d.named = d.teams[0] | d.teams[1]
		for i := range d.people {
			if strings.Contains(f.text, fmt.Sprint("p", i)) {
				d.named |= 1 << i
			}
		}
		if d.named == 1<<d.people-1 {
			return rule.Rule{Text: f.text, Teams: teams}, tabulate(d.people, f.opens)
		}
	}
}

func seatsOf(s *scheme.Scheme, set int) (seats []int) {
	for seat, name := range s.Holders() {
		if set>>(name[1]-'0')&1 == 1 {
			seats = append(seats, seat)
		}
	}
	return seats
}

func setOf(s *scheme.Scheme, seats []int) (set int) {
	for _, seat := range seats {
		set |= 1 << (s.Holders()[seat][1] - '0')
	}
	return set
}

func mustMean(t *testing.T, r rule.Rule, want table) *scheme.Scheme {
	t.Helper()
	compiled, err := r.Compile()
	if err != nil {
		t.Fatalf("%v: %v", r, err)
	}
	for set, opens := range want {
		if compiled.Scheme.Opens(seatsOf(compiled.Scheme, set)) != opens {
			t.Fatalf("%v: wrong for %v", r, names(set))
		}
	}
	return compiled.Scheme
}

func isLevels(s *scheme.Scheme) bool {
	isGroup := func(h scheme.Holder) bool { return h.Group != nil }
	hasGroup := func(l scheme.Level) bool { return slices.ContainsFunc(l.Holders, isGroup) }
	return len(s.People()) == len(s.Holders()) && !slices.ContainsFunc(s.Policy().Levels, hasGroup)
}

func TestRulesMeanWhatTheySayAndPortsAreLevels(t *testing.T) {
	random := rand.New(rand.NewPCG(22, 1))
	ports, others := 0, 0
	for ports+others < 3000 {
		r, want := drawRule(random)
		if want.matter() != len(want)-1 {
			if random.IntN(10) > 0 {
				continue
			}
			if _, err := r.Compile(); err == nil || !strings.Contains(err.Error(), "never matter") {
				t.Fatalf("%v: got %v", r, err)
			}
			continue
		}
		s := mustMean(t, r, want)
		if isLevels(s) != want.isHierarchicalPort() {
			t.Fatalf("%v: got %q", r, s.Describe())
		}
		if isLevels(s) {
			ports++
		} else {
			others++
		}
	}
	if ports < 500 || others < 400 {
		t.Errorf("only %d ports and %d others", ports, others)
	}
}

// drawLevels returns a policy of levels, with its people in a random order.
func drawLevels(r *rand.Rand) (*scheme.Scheme, table) {
	for {
		order := r.Perm(3 + r.IntN(6))
		people := len(order)
		var p scheme.Policy
		for require, threshold := 0, 1; len(order) > 0; {
			size := min(1+r.IntN(3), len(order))
			threshold += r.IntN(3)
			l := scheme.Level{Name: fmt.Sprint("rank", len(order)), Threshold: threshold}
			if next := require + r.IntN(3); next > require && size < len(order) {
				require, l.Require = next, next
			}
			for _, i := range order[:size] {
				l.Holders = append(l.Holders, scheme.Holder{Name: fmt.Sprint("p", i)})
			}
			p.Levels, order = append(p.Levels, l), order[size:]
		}
		if s, err := scheme.New(p); err == nil {
			return s, tabulate(people, func(set int) bool { return s.Opens(seatsOf(s, set)) })
		}
	}
}

func TestLevelsAreFoundHoweverTheyAreWritten(t *testing.T) {
	random := rand.New(rand.NewPCG(22, 2))
	for range 400 {
		s, want := drawLevels(random)
		var quorums [][]string
		for _, set := range want.minimal() {
			quorums = append(quorums, names(set))
		}
		var lockouts []string
		for _, set := range want.dual().minimal() {
			lockouts = append(lockouts, "any of ("+strings.Join(names(set), ", ")+")")
		}
		byCounts, ok := rule.FromScheme(s)
		if !ok {
			t.Fatalf("no rule for %q: %v", s.Describe(), byCounts)
		}
		for _, r := range []rule.Rule{byCounts, rule.FromSets(quorums), {Text: strings.Join(lockouts, " and ")}} {
			if got := mustMean(t, r, want); !isLevels(got) {
				t.Fatalf("%v: got %q", r, got.Describe())
			}
		}
	}
}

// completions returns every set of people that meets the needs.
func completions(s *scheme.Scheme, needs []scheme.Need, taken int) (sets []int) {
	if len(needs) == 0 {
		return []int{taken}
	}
	free := setOf(s, needs[0].Seats) &^ taken
	for set := free; set > 0; set = (set - 1) & free {
		if bits.OnesCount(uint(set)) == needs[0].Count {
			sets = append(sets, completions(s, needs[1:], taken|set)...)
		}
	}
	return sets
}

func fewest(sets []int) int {
	return bits.OnesCount(uint(slices.MinFunc(sets, func(a, b int) int {
		return bits.OnesCount(uint(a)) - bits.OnesCount(uint(b))
	})))
}

func TestSchemesCountPeopleAndNotSeats(t *testing.T) {
	random := rand.New(rand.NewPCG(22, 3))
	for tested := 0; tested < 250; {
		r, want := drawRule(random)
		if want.matter() != len(want)-1 {
			continue
		}
		s := mustMean(t, r, want)
		if len(s.People()) == len(s.Holders()) {
			continue
		}
		tested++
		quorums, lockouts := want.minimal(), want.dual().minimal()
		inAll := len(want) - 1
		for _, set := range quorums {
			inAll &= set
		}
		sum := s.Summary()
		if sum.MinimalSets.Int64() != int64(len(quorums)) || setOf(s, sum.Indispensable) != inAll ||
			sum.Smallest.People != fewest(quorums) || !slices.Contains(quorums, setOf(s, sum.Smallest.Seats)) ||
			sum.Lockout.People != fewest(lockouts) || !slices.Contains(lockouts, setOf(s, sum.Lockout.Seats)) {
			t.Fatalf("%v: got %+v", r, sum)
		}
		listed := int64(0)
		for _, kind := range sum.Quorums {
			listed += kind.Sets.Int64()
		}
		if int(sum.Kinds.Int64()) == len(sum.Quorums) && listed != int64(len(quorums)) {
			t.Fatalf("%v: the kinds have %d sets", r, listed)
		}
		warnings := fmt.Sprint(s.Warnings())
		if strings.Contains(warnings, "alone opens") != (fewest(quorums) == 1) || strings.Contains(warnings, "Losing") != (inAll != 0) {
			t.Fatalf("%v: got %s", r, warnings)
		}

		spare := 1 << random.IntN(want.people())
		if rest := tabulate(want.people(), func(set int) bool { return want[set&^spare] }); rest.matter() != 0 {
			if got := s.SummaryWithout(seatsOf(s, spare)).Lockout.People; got != fewest(rest.dual().minimal()) {
				t.Fatalf("%v without %v: a loss of %d", r, names(spare), got)
			}
		}
		if tested%5 == 0 {
			a, err := s.Audit(t.Context(), nil)
			if err != nil || a.Quorums.CheckedSets != len(quorums) || a.NonQuorums.CheckedSets != len(lockouts) {
				t.Fatalf("%v: got %+v, %v", r, a, err)
			}
		}
		checkMissing(t, s, want, random.IntN(len(want))&random.IntN(len(want)))
	}
}

func checkMissing(t *testing.T, s *scheme.Scheme, opens table, present int) {
	e := s.Missing(seatsOf(s, present))
	if (e == nil) != opens[present] {
		t.Fatalf("%q with %v: got %v", s.Describe(), names(present), e)
	}
	if e == nil {
		return
	}
	want := tabulate(opens.people(), func(set int) bool { return opens[set|present] }).minimal()
	var got []int
	for _, way := range slices.Concat(e.Ways, e.Longer) {
		got = append(got, completions(s, way, 0)...)
	}
	stray := slices.ContainsFunc(got, func(set int) bool { return !slices.Contains(want, set) })
	if e.More != fewest(want) || stray || (e.Cut || e.LongerCut) == (len(got) == len(want)) {
		t.Fatalf("%q with %v: %+v offers %b, want %b", s.Describe(), names(present), *e, got, want)
	}
}
