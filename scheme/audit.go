package scheme

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
)

// An Audit says which sets were shown, by the rank of their columns in the
// generator matrix, to have just the power that the policy gives them.
type Audit struct {
	// Quorums covers the minimal quorums, which must span the secret.
	Quorums Coverage

	// NonQuorums covers the sets that any one more person would make a quorum.
	// They must not span the secret, and then learn nothing of it.
	NonQuorums Coverage

	// BySeat reports that the sets are of seats, as in [Summary]. What holds
	// for all sets of seats holds for all sets of people.
	BySeat bool
}

// Coverage says how many sets there are, and of how many kinds (see [Kind]),
// and how many different ones were checked. If fewer sets were checked than
// there are, they were a random sample.
type Coverage struct {
	Sets, Kinds               *big.Int
	CheckedSets, CheckedKinds int
}

// Audit checks the generator matrix against the policy. Where there are too
// many sets it samples each kind, and where there are too many kinds it samples
// those that end at each level of the top policy. It takes a few minutes at
// most, and calls progress, if that is not nil, after each set.
//
// It returns an error if ctx is done, or if a set has the wrong power, which
// would be a fault in this package.
func (s *Scheme) Audit(ctx context.Context, progress func(done, total int)) (Audit, error) {
	if s.empty() {
		return Audit{}, errEmpty
	}
	columns := make([][][]byte, len(s.names))
	for seat := range columns {
		columns[seat] = s.sparseColumn(seat)
	}
	b := defaultBudget
	b.seed = rand.Uint64()
	return s.audit(ctx, columns, b, progress)
}

// A budget is the work that each half of an audit may do, in the units of
// auditCost: to check every set, one of every kind, or a sample.
type budget struct {
	everySet, everyKind, sample int64
	seed                        uint64 // chooses the sample
}

var defaultBudget = budget{everySet: 5e9, everyKind: 120e9, sample: 2e9}

// Limits on the sets in each half of an audit, however cheap they are.
const (
	maxAuditSets   = 100_000
	maxAuditSample = 5000
)

// auditCost is a rough count of the nanoseconds that one set takes. It fixes
// how many are checked, so that this does not depend on the machine.
func (s *Scheme) auditCost() (cost int64) {
	degree, height := int64(s.degree), int64(0)
	for _, n := range s.nodes {
		rows, product := int64(n.rows()), 40+degree/8
		if len(n.levels) > 1 {
			product += degree * degree / 2000
		}
		cost += (rows*rows*rows/3 + int64(len(s.names))*rows) * product
		height += rows
	}
	return cost + 20*height*int64(len(s.names))
}

func (s *Scheme) audit(
	ctx context.Context, columns [][][]byte, b budget, progress func(done, total int),
) (Audit, error) {
	var a Audit
	y := s.layout()
	r := s.byPerson()
	quorums, lockouts, chosen := r.chooseForAudit(b, &a)
	if !chosen {
		quorums = s.choose(y, (*node).winning, b, &a.Quorums)
		lockouts = s.choose(y, (*node).blocking, b, &a.NonQuorums)
		a.BySeat = r.severalSeats()
	}
	sets, rows := slices.Concat(quorums, lockouts), s.rowOrder()
	err := inParallel(ctx, len(sets), progress, func(i int) error {
		// A maximal non-quorum is what a minimal lockout leaves.
		isQuorum := i < len(quorums)
		seats := sets[i].seats(len(s.names), isQuorum)
		if _, spans := s.code().field.solveVarTime(y.submatrix(columns, seats, rows)); spans == isQuorum {
			return nil
		}
		fault := "is no quorum, but would learn the secret"
		if isQuorum {
			fault = "is a quorum, but would not recover the secret"
		}
		return fmt.Errorf("the audit failed: the set of seats %v (%s) %s", seats, y.kind(seats).Text, fault)
	})
	if err != nil {
		return Audit{}, err
	}
	return a, nil
}

// inParallel runs check on the numbers below total, a batch at a time on every
// processor, and returns the error of the least number that has one.
func inParallel(ctx context.Context, total int, progress func(done, total int), check func(int) error) error {
	errs := make([]error, runtime.GOMAXPROCS(0))
	for first := 0; first < total; first += len(errs) {
		batch := errs[:min(len(errs), total-first)]
		var workers sync.WaitGroup
		for i := range batch {
			workers.Go(func() { batch[i] = check(first + i) })
		}
		workers.Wait()
		for i, err := range batch {
			if err := cmp.Or(err, ctx.Err()); err != nil {
				return err
			}
			if progress != nil {
				progress(first+i+1, total)
			}
		}
	}
	return nil
}

// A seatSet has a bit for each seat.
type seatSet [maxHolders / 8]byte

func newSeatSet(seats []int) (set seatSet) {
	for _, seat := range seats {
		set[seat/8] |= 1 << (seat % 8)
	}
	return set
}

// seats returns those of the first n seats that are in the set, or that are not.
func (set *seatSet) seats(n int, in bool) (seats []int) {
	for seat := range n {
		if (set[seat/8]>>(seat%8)&1 == 1) == in {
			seats = append(seats, seat)
		}
	}
	return seats
}

// choose returns the minimal sets of one side that the budget allows, and
// records what they cover.
func (s *Scheme) choose(y layout, bounds side, b budget, c *Coverage) (sets []seatSet) {
	top, cost := s.nodes[0], s.auditCost()
	*c = Coverage{Sets: top.countMinimal(bounds, false), Kinds: top.countMinimal(bounds, true)}
	seen, kinds := map[seatSet]bool{}, map[seatSet]bool{}
	add := func(seats []int) bool {
		if set := newSeatSet(seats); !seen[set] {
			seen[set], kinds[y.firstOfKind(seats)] = true, true
			sets = append(sets, set)
		}
		return true
	}

	w := walker{bounds: bounds, kinds: true, random: rand.New(rand.NewPCG(b.seed, 0))}
	sample := min(b.sample/cost, maxAuditSample)
	switch {
	case affordable(c.Sets, b.everySet/cost):
		(&walker{bounds: bounds}).all(top, add)
	case affordable(c.Kinds, b.everyKind/cost):
		for range max(1, sample/c.Kinds.Int64()) {
			w.all(top, add)
		}
	default:
		corridors := top.corridors(bounds)
		for i := range max(len(corridors), int(sample)) {
			w.levels(top.levels, corridors[i%len(corridors)], 0, func() bool { return !add(w.sorted()) })
		}
	}
	c.CheckedSets, c.CheckedKinds = len(sets), len(kinds)
	return sets
}

// affordable reports whether n sets can be checked, given the work for so many.
func affordable(n *big.Int, sets int64) bool { return n.Cmp(big.NewInt(min(sets, maxAuditSets))) <= 0 }

// firstOfKind returns the set of the same kind that has the earliest seats.
func (y layout) firstOfKind(seats []int) seatSet {
	counts := y.count(seats)
	var first []int
	for seat, at := range y.seats {
		if counts[at] > 0 {
			counts[at]--
			first = append(first, seat)
		}
	}
	return newSeatSet(first)
}

// rowOrder lists the rows of the matrix with the secret first and then each
// group's before those of the policy that it is in. Eliminating in that order
// keeps a group's work within the group.
func (s *Scheme) rowOrder() []int {
	var order []int
	next := 1
	for _, n := range s.nodes {
		own := make([]int, n.rows()-1)
		for i := range own {
			own[i] = next + i
		}
		order = append(own, order...)
		next += len(own)
	}
	return append([]int{0}, order...)
}

// submatrix copies the columns of these seats, in an order that is cheap to
// eliminate: groups first, and in each the most numerous level first.
func (y layout) submatrix(columns [][][]byte, seats, rows []int) [][][]byte {
	counts := y.count(seats)
	seats = slices.Clone(seats)
	slices.SortStableFunc(seats, func(a, b int) int {
		p, q := y.seats[a], y.seats[b]
		return cmp.Or(q.node.id-p.node.id, counts[q]-counts[p])
	})
	matrix := make([][][]byte, len(seats))
	for i, seat := range seats {
		matrix[i] = make([][]byte, len(rows))
		for j, row := range rows {
			matrix[i][j] = slices.Clone(columns[seat][row])
		}
	}
	return matrix
}
