package share

import (
	"crypto/subtle"
	"errors"
	"fmt"
	"slices"

	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/scheme"
)

// A judge decides, a chunk at a time, what the signed shares of one split say.
// A signature shows only that a share is as it was dealt, and the dealer may
// have faulted, or cheated.
type judge struct {
	scheme  *scheme.Scheme
	combine func(*scheme.Recovery, []byte, [][]byte) error // its results are always checked, so tests make it fault

	// The relations among the latest lineup, which seldom changes.
	relations *scheme.Relations
	seats     []int

	// trusted gave the last chunk, among shares that were left in doubt. It is
	// tried first from then on, so that a long secret costs one search.
	trusted *scheme.Recovery

	// routine is the last verdict, if every live share had a part in it and none was in doubt.
	routine *verdict

	work *workspace
}

// A workspace is the secret part of a judge. It is behind a second pointer,
// which package fmt never follows.
type workspace struct {
	tagger  tagger
	payload []byte
	data    [][]byte // by seat
}

func newJudge(h *header) *judge {
	return &judge{scheme: h.Scheme, combine: (*scheme.Recovery).CombineInto, work: &workspace{
		tagger: tagger{split: h.split, fingerprint: h.Fingerprint, degree: h.Scheme.Degree()},
		data:   make([][]byte, len(h.Scheme.Holders())),
	}}
}

func (j *judge) wipe() {
	j.work.tagger.wipe()
	wiping.Wipe(j.work.payload)
}

// A verdict is what the shares say of one chunk.
type verdict struct {
	lineup   []*Reader
	recovery *scheme.Recovery // nil if there is no quorum
	quorum   []*Reader
	piece    []byte // in the workspace, until the next chunk is judged
	last     bool

	misfits []misfit
	doubt   *MisfitError
}

// A misfit is a signed share that is to be set aside.
type misfit struct {
	reader *Reader
	why    error
}

func isMisfit(r *Reader) bool { return errors.Is(r.err, ErrInconsistent) }

// chunk judges the current chunk of the live shares. It fails if they hold a
// quorum and give no sound piece, or more than one.
func (j *judge) chunk(live []*Reader) (*verdict, error) {
	if len(live) == 0 {
		return &verdict{last: true}, nil
	}
	if j.repeatRoutine(live) {
		return j.routine, nil
	}
	j.routine = nil
	t := &trial{judge: j, left: maxTrials(j.scheme.Degree())}
	defer t.wipe()
	best, err := t.bestOf(lineups(live))
	if err != nil {
		return nil, err
	}
	if best.recovery != nil {
		best.quorum = pick(best.lineup, best.recovery.Seats())
		best.piece, err = t.piece(best)
		if err != nil {
			return nil, err
		}
	}
	best.last = best.lineup[0].stream.current.last
	best.misfits = append(best.misfits, leftOut(live, best.lineup)...)
	if best.doubt != nil {
		j.trusted = best.recovery
	}
	allFit := len(best.lineup) == len(live) && len(best.misfits) == 0 && best.doubt == nil
	if allFit && best.recovery != nil && j.trusted == nil {
		j.routine = best
	}
	return best, nil
}

// repeatRoutine makes the same checks on this chunk as on the last, and reports whether
// they all hold. It leaves no garbage, so a long secret takes no more memory than a short one.
func (j *judge) repeatRoutine(live []*Reader) bool {
	v := j.routine
	if v == nil || len(live) != len(v.lineup) { // shares only ever leave
		return false
	}
	differs := func(r *Reader) bool { return !sameShape(r, live[0]) }
	if slices.ContainsFunc(live, differs) {
		return false
	}
	t := trial{judge: j}
	t.seat(v.lineup)
	fit, _, err := j.relations.Check(j.work.data)
	if err != nil || !fit {
		return false
	}
	piece, sound := t.open(v.recovery)
	v.piece = piece
	v.last = live[0].stream.current.last
	return sound
}

// bestOf returns the verdict that leaves least in doubt.
func (t *trial) bestOf(lineups [][]*Reader) (best *verdict, err error) {
	opens := func(lineup []*Reader) bool { return t.scheme.Opens(seatsOf(lineup)) }
	if slices.ContainsFunc(lineups, opens) {
		lineups = slices.DeleteFunc(lineups, func(lineup []*Reader) bool { return !opens(lineup) })
	} else if opens(slices.Concat(lineups...)) {
		return nil, fmt.Errorf("%w: they differ in length", ErrInconsistent)
	}
	for _, lineup := range lineups {
		v, err := t.examine(lineup)
		if err != nil {
			return nil, err
		}
		if v != nil && (best == nil || v.trouble() < best.trouble()) {
			best = v
		}
	}
	if best == nil {
		return nil, t.failure()
	}
	return best, nil
}

// trouble is higher the more shares it takes to be wrong for v to be right.
func (v *verdict) trouble() int {
	trouble := len(v.misfits) - len(v.lineup)
	if v.doubt != nil {
		trouble += len(v.lineup)
	}
	return trouble
}

// examine returns nil if the lineup is a quorum that gives no sound piece.
func (t *trial) examine(lineup []*Reader) (*verdict, error) {
	seats := seatsOf(lineup)
	t.seat(lineup)
	if t.trusted != nil && containsAll(seats, t.trusted.Seats()) {
		sound, err := t.try(t.trusted)
		if sound || err != nil {
			return &verdict{lineup: lineup, recovery: t.trusted}, err
		}
	}
	if !slices.Equal(seats, t.seats) {
		relations, err := t.scheme.Relations(seats)
		if err != nil {
			return nil, err
		}
		t.relations, t.seats = relations, seats
	}
	fit, suspects, err := t.relations.Check(t.work.data)
	if err != nil {
		return nil, err
	}
	v := &verdict{lineup: lineup, recovery: t.relations.Recovery()}
	switch {
	case v.recovery == nil && fit:
		return v, nil
	case v.recovery == nil:
		v.blame(suspects, len(suspects) == 1)
		return v, nil
	case !fit:
		return t.search(lineup, suspects)
	}
	// Every quorum gives the same payload, so one speaks for all.
	sound, err := t.try(v.recovery)
	if !sound {
		return nil, err
	}
	return v, nil
}

// blame sets the suspects aside if it is certain that they are at fault, and
// otherwise records the doubt.
func (v *verdict) blame(suspects []int, certain bool) {
	if !certain {
		v.doubt = &MisfitError{Suspects: holdersOf(pick(v.lineup, suspects))}
		return
	}
	for _, r := range pick(v.lineup, suspects) {
		v.misfits = append(v.misfits, misfit{reader: r, why: misfitf("does not fit the other shares")})
	}
}

// maxLineups bounds the work on shares that contradict each other.
const maxLineups = 16

// lineups returns the ways to take the shares as one for each seat, all of one
// length. If they were dealt properly there is just one. Each is in order of seat.
func lineups(live []*Reader) [][]*Reader {
	sorted := slices.Clone(live)
	slices.SortStableFunc(sorted, func(a, b *Reader) int { return a.header.Seat - b.header.Seat })
	var all [][]*Reader
	var rivals []*Reader
	for _, r := range sorted {
		i := slices.IndexFunc(all, func(lineup []*Reader) bool { return sameShape(lineup[0], r) })
		if i < 0 {
			all = append(all, []*Reader{r})
			continue
		}
		latest := all[i][len(all[i])-1]
		if latest.header.Seat != r.header.Seat {
			all[i] = append(all[i], r)
		} else if !sameShare(latest, r) {
			rivals = append(rivals, r)
		}
	}
	slices.SortStableFunc(all, func(a, b []*Reader) int { return len(b) - len(a) })
	for _, r := range rivals[:min(len(rivals), maxLineups)] {
		i := slices.IndexFunc(all, func(lineup []*Reader) bool { return sameShape(lineup[0], r) })
		swapped := slices.Clone(all[i])
		swapped[slices.Index(seatsOf(swapped), r.header.Seat)] = r
		all = append(all, swapped)
	}
	return all[:min(len(all), maxLineups)]
}

// leftOut returns the shares that are not in the lineup, nor copies of one that is.
func leftOut(live, lineup []*Reader) (misfits []misfit) {
	if len(live) == len(lineup) {
		return nil
	}
	for _, r := range live {
		seated := pick(lineup, []int{r.header.Seat})
		switch {
		case !sameShape(r, lineup[0]):
			misfits = append(misfits, misfit{reader: r, why: misfitf("is not as long as the other shares")})
		case !sameShare(r, seated[0]):
			why := misfitf("differs from %s, which is signed for the same seat", seated[0].name)
			misfits = append(misfits, misfit{reader: r, why: why})
		}
	}
	return misfits
}

func sameShape(a, b *Reader) bool {
	x, y := a.stream.current, b.stream.current
	return x.last == y.last && len(x.data) == len(y.data)
}

func sameShare(a, b *Reader) bool {
	sameHeader := a.header.digest == b.header.digest
	return sameHeader && subtle.ConstantTimeCompare(a.stream.current.data, b.stream.current.data) == 1
}

func seatsOf(shares []*Reader) []int {
	seats := make([]int, len(shares))
	for i, r := range shares {
		seats[i] = r.header.Seat
	}
	return seats
}

func holdersOf(shares []*Reader) (holders []string) {
	for _, r := range shares {
		holders = append(holders, r.header.Holder)
	}
	return holders
}

// pick returns the first share of each of the seats that has one.
func pick(shares []*Reader, seats []int) (picked []*Reader) {
	for _, seat := range seats {
		i := slices.IndexFunc(shares, func(r *Reader) bool { return r.header.Seat == seat })
		if i >= 0 {
			picked = append(picked, shares[i])
		}
	}
	return picked
}

func containsAll(seats, some []int) bool { return len(without(some, seats)) == 0 }

// without returns the seats that are not among the others.
func without(seats, others []int) []int {
	return slices.DeleteFunc(slices.Clone(seats), func(seat int) bool { return slices.Contains(others, seat) })
}
