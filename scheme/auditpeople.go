package scheme

import (
	"fmt"
	"math/big"
	"math/rand/v2"
)

// chooseForAudit returns the minimal quorums and lockouts of people that the
// budget allows, and records what they cover. If ok is false, sets of seats
// are to be audited instead.
func (r byPerson) chooseForAudit(b budget, a *Audit) (quorums, lockouts []seatSet, ok bool) {
	if !r.severalSeats() {
		return nil, nil, false
	}
	winning, blocking := findMinimal(r.without(nil)), findMinimal(r.without(nil).Dual())
	if winning.Exhausted() || blocking.Exhausted() {
		return nil, nil, false
	}
	return r.choose(winning, b, &a.Quorums), r.choose(blocking, b, &a.NonQuorums), true
}

// choose is [Scheme.choose] for sets of people.
func (r byPerson) choose(c minimalSets, b budget, covered *Coverage) (sets []seatSet) {
	*covered = Coverage{Sets: c.sets.Count(), Kinds: c.kinds.Count()}
	cost, random := r.s.auditCost(), rand.New(rand.NewPCG(b.seed, 0))
	seen, kinds := map[seatSet]bool{}, map[string]bool{}
	add := func(people []int) {
		if set := newSeatSet(r.seatsOf(people)); !seen[set] {
			seen[set], kinds[fmt.Sprint(c.portions(people))] = true, true
			sets = append(sets, set)
		}
	}
	addOneOfKind := func(index *big.Int) {
		var people []int
		for _, p := range c.portions(c.kinds.Set(index)) {
			for _, i := range random.Perm(len(p.class))[:p.count] {
				people = append(people, p.class[i])
			}
		}
		add(people)
	}

	sample := max(min(b.sample/cost, maxAuditSample), 1)
	switch {
	case affordable(covered.Sets, b.everySet/cost):
		for i := range covered.Sets.Int64() {
			add(c.sets.Set(big.NewInt(i)))
		}
	case affordable(covered.Kinds, b.everyKind/cost):
		for i := range max(covered.Kinds.Int64(), sample) {
			addOneOfKind(big.NewInt(i % covered.Kinds.Int64()))
		}
	default:
		for range sample {
			index := new(big.Int).Mul(covered.Kinds, new(big.Int).SetUint64(random.Uint64()))
			addOneOfKind(index.Rsh(index, 64))
		}
	}
	covered.CheckedSets, covered.CheckedKinds = len(sets), len(kinds)
	return sets
}
