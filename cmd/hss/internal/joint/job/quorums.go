package job

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/joint/jointkey"
	"github.com/hss/hss/internal/monotone"
	"github.com/hss/hss/scheme"
)

// compareSteps bounds the work of one search, to about a second.
const compareSteps = 1 << 20

// newlyEnough returns a smallest set of these people that is a quorum after a
// change and was none before, or nil. If sure is false, there may be a smaller
// one, or one where none was found.
func newlyEnough(before, after *jointkey.Roster, people []string) (names []string, sure bool) {
	// The marker is one more person, whom only the new rule needs. So the minimal
	// quorums of "either rule" that have the marker are the new ones.
	marker := len(people)
	marked := monotone.AtLeast(2, monotone.Person(marker), gateOf(after.Scheme.Policy(), people))
	old := gateOf(before.Scheme.Policy(), people)
	everyone := make([]*monotone.Gate, len(people))
	for i := range everyone {
		everyone[i] = monotone.Person(i)
	}
	steps := compareSteps
	for tooMany := len(people) + 1; ; tooMany = len(names) {
		either := monotone.Build(monotone.AtLeast(1, marked, old, monotone.AtLeast(tooMany, everyone...)), steps)
		sets, _ := either.Minimal()
		if either.Exhausted() || sets.Count().Sign() == 0 {
			return names, !either.Exhausted()
		}
		// The marker appears first, so the sets that have it come last.
		last := sets.Set(new(big.Int).Sub(sets.Count(), big.NewInt(1)))
		if !slices.Contains(last, marker) {
			return names, true
		}
		slices.Sort(last)
		names = nil
		for _, person := range last[:len(last)-1] {
			names = append(names, people[person])
		}
		steps -= either.Steps()
	}
}

// gateOf returns a policy as a formula over some people. All others are absent.
func gateOf(p scheme.Policy, people []string) *monotone.Gate {
	levels := make([]monotone.Level, len(p.Levels))
	require, threshold := 0, 0
	for i, l := range slices.Backward(p.Levels) {
		threshold = cmp.Or(l.Threshold, threshold)
		levels[i].Threshold = threshold
	}
	for i, l := range p.Levels {
		require = cmp.Or(l.Require, require)
		levels[i].Require = require
		for _, h := range l.Holders {
			member := monotone.AtLeast(1) // never satisfied
			if h.Group != nil {
				member = gateOf(*h.Group, people)
			} else if person := slices.Index(people, h.Name); person >= 0 {
				member = monotone.Person(person)
			}
			levels[i].Members = append(levels[i].Members, member)
		}
	}
	return monotone.Levels(levels)
}
