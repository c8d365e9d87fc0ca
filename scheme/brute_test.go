package scheme

import (
	"fmt"
	"math/bits"
	"math/rand/v2"
	"testing"
)

// A truth table says, for each set of seats as a bit mask, whether it opens a
// policy. It is worked out from the definition, with none of the package's code.
type truthTable []bool

func tabulate(p Policy, people int) truthTable {
	table := make(truthTable, 1<<people)
	for set := range table {
		seat := 0
		table[set] = opensByDefinition(p, set, &seat)
	}
	return table
}

func opensByDefinition(p Policy, set int, seat *int) bool {
	count, require, decided, opens := 0, 0, false, false
	for i, l := range p.Levels {
		for _, h := range l.Holders {
			here := set>>*seat&1 == 1
			if h.Group != nil {
				here = opensByDefinition(*h.Group, set, seat)
			} else {
				*seat++
			}
			if here {
				count++
			}
		}
		if l.Require != 0 {
			require = l.Require
		}
		for p.Levels[i].Threshold == 0 {
			i++
		}
		if !decided {
			opens = count >= p.Levels[i].Threshold
			decided = opens || count < require
		}
	}
	return opens
}

func (table truthTable) everyone() int { return len(table) - 1 }

// minimal returns the sets that have the property and lose it with any member.
func (table truthTable) minimal(has func(set int) bool) (sets []int) {
	for set := range table {
		ok := has(set)
		for _, seat := range seatsIn(set) {
			ok = ok && !has(set&^(1<<seat))
		}
		if ok {
			sets = append(sets, set)
		}
	}
	return sets
}

func (table truthTable) opens(set int) bool  { return table[set] }
func (table truthTable) blocks(set int) bool { return !table[table.everyone()&^set] }

func seatsIn(set int) (seats []int) {
	for ; set != 0; set &= set - 1 {
		seats = append(seats, bits.TrailingZeros(uint(set)))
	}
	return seats
}

func maskOf(seats []int) (set int) {
	for _, seat := range seats {
		set |= 1 << seat
	}
	return set
}

// drawPolicy returns a policy whose numbers are in order, and which may still
// be refused. Each name in it is different.
func drawPolicy(r *rand.Rand, depth int, names *int) Policy {
	name := func(prefix string) string { *names++; return fmt.Sprint(prefix, *names) }
	p := Policy{Levels: make([]Level, 1+r.IntN(4-depth))}
	require, threshold := 0, 1
	for i := range p.Levels {
		l := Level{Name: name("level"), Holders: make([]Holder, 1+r.IntN(3))}
		for k := range l.Holders {
			if l.Holders[k].Name = name("person"); depth < 2 && r.IntN(5) == 0 {
				group := drawPolicy(r, depth+1+r.IntN(2), names)
				l.Holders[k] = Holder{name("group"), &group}
			}
		}
		threshold += r.IntN(3)
		if next := require + r.IntN(3); next > require && next < threshold && i < len(p.Levels)-1 {
			require, l.Require = next, next
		}
		l.Threshold = threshold
		p.Levels[i] = l
	}
	return p
}

// forSmallPolicies tests valid policies of up to 10 people, some with levels
// that never matter.
func forSmallPolicies(t *testing.T, count int, test func(p Policy, s *Scheme, table truthTable)) {
	if testing.Short() {
		count /= 20
	}
	r := rand.New(rand.NewPCG(4, uint64(count)))
	for count > 0 && !t.Failed() {
		p := drawPolicy(r, 0, new(int))
		s, err := Restore(p)
		if err != nil || len(s.names) > 10 || len(s.names) < 4 && r.IntN(20) > 0 {
			continue
		}
		count--
		if test(p, s, tabulate(p, len(s.names))); t.Failed() {
			t.Logf("policy: %q", s.Describe())
		}
	}
}

func inlineGroup(name string, threshold int, holders ...Holder) Holder {
	return Holder{name, &Policy{Levels: []Level{{Name: name, Holders: holders, Threshold: threshold}}}}
}

func ranks(levels ...Level) Policy { return Policy{Levels: levels} }

func rankOf(name string, size, require, threshold int) Level {
	return Level{name, Numbered(name, size), require, threshold}
}

func accepted(t testing.TB, p Policy) *Scheme {
	t.Helper()
	s, err := New(p)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

var (
	vaultPolicy = ranks(Level{"managers", Named("ann", "bo"), 1, 0}, Level{"tellers", Named("cy", "di", "ed"), 0, 3})
	firmPolicy  = ranks(Level{"founders", Named("fay", "gus"), 1, 2}, Level{"backers", []Holder{
		{Name: "hal"}, {"firm", &Policy{[]Level{rankOf("partners", 2, 1, 0), rankOf("clerks", 3, 0, 3)}}}, {Name: "ivy"}}, 0, 3})
	companyPolicy = ranks(rankOf("directors", 3, 1, 2), rankOf("managers", 4, 2, 4), rankOf("staff", 5, 0, 6))
	heirsPolicy   = *inlineGroup("", 2, Holder{Name: "lee"},
		inlineGroup("family", 1, Holder{Name: "dana"}, inlineGroup("children", 2, Named("amy", "ben", "cal")...))).Group
	teamsPolicy = *inlineGroup("", 2, inlineGroup("legal", 1, Named("lee", "max")...),
		inlineGroup("operators", 2, Named("ola", "pia", "raj")...), inlineGroup("auditors", 2, Named("sam", "tia")...)).Group
)

// largestPolicies are at the limits in each direction.
func largestPolicies() map[string]Policy {
	var tall, crowded []Level
	for i := range maxLevels {
		name := fmt.Sprint("rank", i)
		tall = append(tall, rankOf(name, 64, 3*i+1, 3*i+15))
		crowded = append(crowded, Level{name, nil, 3*i + 1, 3*i + 15})
		for k := range 64 {
			name := fmt.Sprint(name, "g", k)
			crowded[i].Holders = append(crowded[i].Holders, inlineGroup(name, 1, Numbered(name, 1)...))
		}
	}
	tall[maxLevels-1].Require, crowded[maxLevels-1].Require = 0, 0
	var teams []Holder
	for k := range maxLevelSize {
		name := fmt.Sprint("team", k)
		teams = append(teams, inlineGroup(name, 1+k%4, Numbered(name, 4)...))
	}
	return map[string]Policy{
		"widest":  ranks(rankOf("senior", 255, 1, 0), rankOf("junior", 255, 0, 64)),
		"tall":    ranks(tall...),
		"crowded": ranks(crowded...),
		"teams":   *inlineGroup("", 128, teams...).Group,
	}
}
