package scheme

import (
	"math/bits"
	"slices"
	"testing"
)

// completions returns every set of people that meets the needs.
func completions(needs []Need, taken int) (sets []int) {
	if len(needs) == 0 {
		return []int{taken}
	}
	free := maskOf(needs[0].Seats) &^ taken
	for set := free; set > 0; set = (set - 1) & free {
		if bits.OnesCount(uint(set)) == needs[0].Count {
			sets = append(sets, completions(needs[1:], taken|set)...)
		}
	}
	return sets
}

func cheapestCompletions(table truthTable, present int) (size int, sets []int) {
	absent := table.everyone() &^ present
	size = len(table)
	for set := absent; set > 0; set = (set - 1) & absent {
		if n := bits.OnesCount(uint(set)); table[present|set] && n < size {
			size, sets = n, []int{set}
		} else if table[present|set] && n == size {
			sets = append(sets, set)
		}
	}
	slices.Sort(sets)
	return size, sets
}

// The ways offered are cheapest completions, and unless cut are all of them.
func TestMissingMatchesBruteForce(t *testing.T) {
	forSmallPolicies(t, 600, func(_ Policy, s *Scheme, table truthTable) {
		for present := 0; present < len(table); present += 1 + 2*(len(table)/256) {
			e := s.Missing(seatsIn(present))
			if (e == nil) != table[present] {
				t.Errorf("seats %v: got %v", seatsIn(present), e)
				return
			}
			if e == nil {
				continue
			}
			size, want := cheapestCompletions(table, present)
			var got []int
			for _, way := range e.Ways {
				sets := completions(way, 0)
				if len(sets) == 0 {
					t.Errorf("seats %v: %v cannot be met", seatsIn(present), way)
				}
				got = append(got, sets...)
			}
			slices.Sort(got)
			got = slices.Compact(got)
			stray := slices.ContainsFunc(got, func(set int) bool { return !slices.Contains(want, set) })
			if e.More != size || stray || len(e.Ways) == 0 || len(e.Ways) > maxWays || e.Cut == (len(got) == len(want)) {
				t.Errorf("seats %v: %+v offers %b, want %b", seatsIn(present), *e, got, want)
				return
			}
		}
	})
}

// With the longer ways, all minimal completions are offered, unless cut.
func TestLongerWaysMatchBruteForce(t *testing.T) {
	forSmallPolicies(t, 400, func(_ Policy, s *Scheme, table truthTable) {
		for present := 0; present < len(table); present += 1 + 2*(len(table)/32) {
			e := s.Missing(seatsIn(present))
			if e == nil {
				continue
			}
			want := table.minimal(func(set int) bool { return table[set|present] })
			var got []int
			for _, way := range slices.Concat(e.Ways, e.Longer) {
				sets := completions(way, 0)
				if !slices.ContainsFunc(sets, func(set int) bool { return slices.Contains(want, set) }) ||
					slices.ContainsFunc(sets, func(set int) bool { return !table[set|present] }) {
					t.Errorf("seats %v: %v is no way to finish, or a needless one", seatsIn(present), way)
				}
				got = append(got, sets...)
			}
			leftOut := slices.ContainsFunc(want, func(set int) bool { return !slices.Contains(got, set) })
			if cut := e.Cut || e.LongerCut; cut != leftOut || cut && len(e.Ways)+len(e.Longer) != maxWays {
				t.Errorf("seats %v: %+v offers %b, want %b", seatsIn(present), *e, got, want)
				return
			}
		}
	})
}

func BenchmarkMissing(b *testing.B) {
	for name, p := range largestPolicies() {
		s := accepted(b, p)
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				_ = s.Missing([]int{0})
			}
		})
	}
}

func TestNeeded(t *testing.T) {
	var seven []Holder
	for _, h := range Numbered("g", 7) {
		seven = append(seven, inlineGroup(h.Name, 1, Numbered(h.Name, 1)...))
	}
	for _, c := range []struct {
		policy Policy
		seats  []int
		want   string
	}{
		{vaultPolicy, []int{2, 3, 4}, "1 more from managers"},
		{vaultPolicy, []int{0, 0, -1, 99}, "2 more from managers or tellers"},
		{vaultPolicy, []int{0, 1}, "1 more from tellers"},
		{vaultPolicy, []int{2}, "1 more from managers and 1 more from managers or tellers"},
		{heirsPolicy, []int{0}, "the holder in family who is not in children; or 2 more from children"},
		{heirsPolicy, []int{1}, "the holder who is not in family"},
		{Threshold(3, 5), []int{4}, "2 more"},
		{teamsPolicy, nil, "1 more from legal and 2 more from operators; or 1 more from legal and 2 more from auditors; " +
			"or 2 more from operators and 2 more from auditors"},
		{firmPolicy, []int{0, 2, 3, 5}, "1 more from founders or backers who is not in firm; or 1 more from partners or clerks in firm"},
		{*inlineGroup("", 1, seven...).Group, nil, "1 more from g-1; or 1 more from g-2; or 1 more from g-3; " +
			"or 1 more from g-4; or 1 more from g-5; or as many in other ways"},
	} {
		if got := accepted(t, c.policy).Missing(c.seats); got.Needed() != c.want || got.Error() != "not enough shares: need "+c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}
