package scheme

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
)

// A Summary says what a policy comes to. A quorum is minimal if it has nobody
// to spare.
type Summary struct {
	// Quorums has a minimal quorum of each kind, or of some 20 kinds if there
	// are more. Those cover each threshold, and have the fewest seniors.
	Quorums []Kind

	// Kinds is how many kinds of minimal quorum there are, and MinimalSets how
	// many minimal quorums.
	Kinds, MinimalSets *big.Int

	// Smallest is a quorum with the fewest people.
	Smallest Kind

	// Lockout is a smallest set whose loss leaves no quorum. Any loss of fewer
	// shares leaves one.
	Lockout Kind

	// Indispensable has the seats of the people who are in every quorum.
	Indispensable []int

	// BySeat reports that some people have several seats, and that the policy
	// is too intricate to count by person. All but Indispensable then takes each
	// seat for a person, so fewer people may open the secret, or lose it.
	BySeat bool
}

// A Kind stands for all the sets that take the same number of people from each
// level of each group. People with several seats are counted apart from the rest.
type Kind struct {
	Text   string   // as in "1 director + 3 managers"
	People int      // how many are in each set
	Seats  []int    // all the seats of one of the sets
	Sets   *big.Int // how many sets there are
}

// noKind is the kind of the empty set.
func noKind() Kind { return Kind{Sets: big.NewInt(1)} }

const maxKindsListed = 20

// Summary counts people, not seats. It lists no sets, and is quick for any policy.
func (s *Scheme) Summary() Summary { return s.SummaryWithout(nil) }

// SummaryWithout is [Scheme.Summary] for a split in which the people in these
// seats, such as spares, have no share. Lockout and Indispensable are then
// among the others alone, and are empty if the others are no quorum. The rest
// is as in Summary. It reads seats as [Scheme.Opens] does.
func (s *Scheme) SummaryWithout(absent []int) Summary {
	if s.empty() {
		return Summary{Kinds: new(big.Int), MinimalSets: new(big.Int), Smallest: noKind(), Lockout: noKind()}
	}
	r := s.byPerson()
	if !r.severalSeats() {
		return s.summaryBySeat(absent)
	}
	sum, counted := r.summary(absent)
	if !counted {
		sum = s.summaryBySeat(absent)
		sum.BySeat = true
	}
	sum.Indispensable = r.seatsOf(r.indispensable(absent))
	return sum
}

func (s *Scheme) summaryBySeat(absent []int) Summary {
	sum := Summary{Lockout: noKind()}
	y, top := s.layout(), s.nodes[0]
	sum.Kinds = top.countMinimal((*node).winning, true)
	sum.MinimalSets = top.countMinimal((*node).winning, false)
	sum.Smallest = y.kind(top.smallest((*node).winning))
	if rest, opens := s.without(absent); opens {
		sum.Lockout = rest.layout().kind(rest.nodes[0].smallest((*node).blocking))
		sum.Indispensable = rest.nodes[0].decisive((*node).indispensable)
	}
	corridors := top.corridors((*node).winning)
	whole := sum.Kinds.Cmp(big.NewInt(maxKindsListed)) <= 0
	w := walker{bounds: (*node).winning, kinds: true}
	for i, c := range corridors {
		var kinds []Kind
		limit := (maxKindsListed - len(sum.Quorums)) / (len(corridors) - i)
		w.levels(top.levels, c, 0, func() bool {
			kinds = append(kinds, y.kind(w.sorted()))
			return whole || len(kinds) < limit
		})
		sum.Quorums = append(kinds, sum.Quorums...)
	}
	slices.SortStableFunc(sum.Quorums, func(a, b Kind) int { return len(a.Seats) - len(b.Seats) })
	return sum
}

// kind returns the kind of the set with these seats, which are in order.
func (y layout) kind(seats []int) Kind {
	var spots []spot
	for _, seat := range seats {
		if at := y.seats[seat]; !slices.Contains(spots, at) {
			spots = append(spots, at)
		}
	}
	counts := y.count(seats)
	sets, parts := big.NewInt(1), make([]string, len(spots))
	for i, at := range spots {
		people, _ := at.node.levels[at.level].split()
		sets.Mul(sets, new(big.Int).Binomial(int64(len(people)), int64(counts[at])))
		parts[i] = y.tally(at, counts[at])
	}
	return Kind{Text: strings.Join(parts, " + "), People: len(seats), Seats: seats, Sets: sets}
}

// count returns how many of the seats each level has.
func (y layout) count(seats []int) map[spot]int {
	counts := map[spot]int{}
	for _, seat := range seats {
		counts[y.seats[seat]]++
	}
	return counts
}

// tally is the words for count people of one level. It uses their names, if it
// has them, where the level's own name would not say who they are.
func (y layout) tally(at spot, count int) string {
	seats, groups := at.node.levels[at.level].split()
	var names []string
	for _, seat := range seats {
		names = append(names, y.names[seat])
	}
	obscure := neutral(at.node.label(at.level)) || isRole(at.node.label(at.level))
	if len(at.node.levels) == 1 {
		obscure = groups != nil || neutral(y.groups[at.node.id])
	}
	switch {
	case obscure && !slices.Contains(names, ""):
		return someOf(count, names, " + ")
	case len(at.node.levels) > 1:
		return y.locate(at.node, at.node.some(count, at.level))
	case at.node.id > 0:
		return fmt.Sprintf("%d from %s", count, y.groups[at.node.id])
	case len(y.groups) > 1:
		return fmt.Sprintf("%d outside the groups", count)
	}
	return fmt.Sprintf("%d %s", count, agree(count, "holder", "holders"))
}
