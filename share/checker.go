package share

import (
	"crypto/subtle"
	"errors"
	"fmt"
	"slices"

	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/share/internal/wire"
)

// A checker recovers the secret from signed shares, a chunk at a time, and finds
// those that do not fit the others.
// A signature shows only that a share is as it was dealt, and the dealer may
// have faulted, or cheated.
type checker struct {
	scheme  *scheme.Scheme
	combine func(*scheme.Recovery, []byte, [][]byte) error // the arithmetic, which tests make fault

	// The relations among the latest selection of shares, which seldom changes.
	relations *scheme.Relations
	seats     []int

	// preferred is a quorum that passed while it was unclear who is at fault. It is
	// tried first from then on, so that a long secret costs one search.
	preferred *scheme.Recovery

	// previous is the last outcome, if every live share had a part in it and none was in doubt.
	previous *outcome

	work *workspace
}

// A workspace is the secret part of a checker. It is behind a second pointer,
// so that package fmt never prints it.
type workspace struct {
	tagger  *wire.Tagger
	payload []byte
	data    [][]byte // by seat
}

func newChecker(h *wire.Common) *checker {
	return &checker{scheme: h.Scheme, combine: (*scheme.Recovery).CombineInto, work: &workspace{
		tagger: wire.NewTagger(h),
		data:   make([][]byte, h.Seats),
	}}
}

func (c *checker) wipe() {
	c.work.tagger.Wipe()
	wiping.Wipe(c.work.payload)
}

// An outcome is the result of checking one chunk.
type outcome struct {
	selection []*Reader        // one share for each seat, all of one length
	recovery  *scheme.Recovery // nil if there is no quorum
	quorum    []*Reader
	piece     []byte // in the workspace, until the next chunk is checked
	last      bool

	misfits []misfit
	doubt   *MisfitError
}

// A misfit is a signed share that is to be set aside.
type misfit struct {
	reader *Reader
	why    error
}

func isMisfit(r *Reader) bool { return errors.Is(r.err, ErrInconsistent) }

// next recovers and checks the current chunk of the live shares. It fails if they hold a
// quorum and give no sound piece, or more than one.
func (c *checker) next(live []*Reader) (*outcome, error) {
	if len(live) == 0 {
		return &outcome{last: true}, nil
	}
	if c.repeatPrevious(live) {
		return c.previous, nil
	}
	c.previous = nil
	s := &search{checker: c, left: maxQuorums(c.scheme.Degree())}
	defer s.wipe()
	best, err := s.bestOf(selections(live))
	if err != nil {
		return nil, err
	}
	if best.recovery != nil {
		best.quorum = pick(best.selection, best.recovery.Seats())
		best.piece, err = s.piece(best)
		if err != nil {
			return nil, err
		}
	}
	best.last = best.selection[0].stream.Chunk().Last
	best.misfits = append(best.misfits, leftOut(live, best.selection)...)
	if best.doubt != nil {
		c.preferred = best.recovery
	}
	allFit := len(best.selection) == len(live) && len(best.misfits) == 0 && best.doubt == nil
	if allFit && best.recovery != nil && c.preferred == nil {
		c.previous = best
	}
	return best, nil
}

// repeatPrevious makes the same checks on this chunk as on the last, and reports whether
// they all hold. It leaves no garbage, so a long secret takes no more memory than a short one.
func (c *checker) repeatPrevious(live []*Reader) bool {
	o := c.previous
	if o == nil || len(live) != len(o.selection) { // shares only ever leave
		return false
	}
	differs := func(r *Reader) bool { return !sameShape(r, live[0]) }
	if slices.ContainsFunc(live, differs) {
		return false
	}
	s := search{checker: c}
	s.load(o.selection)
	fit, _, err := c.relations.Check(c.work.data)
	if err != nil || !fit {
		return false
	}
	piece, sound := s.open(o.recovery)
	o.piece = piece
	o.last = live[0].stream.Chunk().Last
	return sound
}

// bestOf returns the outcome that needs the fewest faulty shares.
func (s *search) bestOf(selections [][]*Reader) (best *outcome, err error) {
	opens := func(selection []*Reader) bool { return s.scheme.Opens(seatsOf(selection)) }
	if slices.ContainsFunc(selections, opens) {
		selections = slices.DeleteFunc(selections, func(selection []*Reader) bool { return !opens(selection) })
	} else if opens(slices.Concat(selections...)) {
		return nil, fmt.Errorf("%w: they differ in length", ErrInconsistent)
	}
	for _, selection := range selections {
		o, err := s.examine(selection)
		if err != nil {
			return nil, err
		}
		if o != nil && (best == nil || o.faultCount() < best.faultCount()) {
			best = o
		}
	}
	if best == nil {
		return nil, s.failure()
	}
	return best, nil
}

// faultCount ranks outcomes: it is higher the more shares must be faulty for o to hold.
func (o *outcome) faultCount() int {
	faultCount := len(o.misfits) - len(o.selection)
	if o.doubt != nil {
		faultCount += len(o.selection)
	}
	return faultCount
}

// examine returns nil if the selection is a quorum that gives no sound piece.
func (s *search) examine(selection []*Reader) (*outcome, error) {
	seats := seatsOf(selection)
	s.load(selection)
	if s.preferred != nil && containsAll(seats, s.preferred.Seats()) {
		sound, err := s.try(s.preferred)
		if sound || err != nil {
			return &outcome{selection: selection, recovery: s.preferred}, err
		}
	}
	if !slices.Equal(seats, s.seats) {
		relations, err := s.scheme.Relations(seats)
		if err != nil {
			return nil, err
		}
		s.relations, s.seats = relations, seats
	}
	fit, suspects, err := s.relations.Check(s.work.data)
	if err != nil {
		return nil, err
	}
	o := &outcome{selection: selection, recovery: s.relations.Recovery()}
	switch {
	case o.recovery == nil && fit:
		return o, nil
	case o.recovery == nil:
		o.blame(suspects, len(suspects) == 1)
		return o, nil
	case !fit:
		return s.findMisfits(selection, suspects)
	}
	// Every quorum gives the same payload, so one speaks for all.
	sound, err := s.try(o.recovery)
	if !sound {
		return nil, err
	}
	return o, nil
}

// blame sets the suspects aside if it is certain that they are at fault, and
// otherwise records the doubt.
func (o *outcome) blame(suspects []int, certain bool) {
	if !certain {
		o.doubt = &MisfitError{Suspects: holdersOf(pick(o.selection, suspects))}
		return
	}
	for _, r := range pick(o.selection, suspects) {
		o.misfits = append(o.misfits, misfit{reader: r, why: misfitf("does not fit the other shares")})
	}
}

// maxSelections bounds the work on shares that contradict each other.
const maxSelections = 16

// selections returns the ways to take the shares as one for each seat, all of one
// length. If they were dealt properly there is just one. Each is in order of seat.
func selections(live []*Reader) [][]*Reader {
	sorted := slices.Clone(live)
	slices.SortStableFunc(sorted, func(a, b *Reader) int { return a.header.Seat - b.header.Seat })
	var all [][]*Reader
	var rivals []*Reader
	for _, r := range sorted {
		i := slices.IndexFunc(all, func(selection []*Reader) bool { return sameShape(selection[0], r) })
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
	for _, r := range rivals[:min(len(rivals), maxSelections)] {
		i := slices.IndexFunc(all, func(selection []*Reader) bool { return sameShape(selection[0], r) })
		swapped := slices.Clone(all[i])
		swapped[slices.Index(seatsOf(swapped), r.header.Seat)] = r
		all = append(all, swapped)
	}
	return all[:min(len(all), maxSelections)]
}

// leftOut returns the shares that are not in the selection, nor copies of one that is.
func leftOut(live, selection []*Reader) (misfits []misfit) {
	if len(live) == len(selection) {
		return nil
	}
	for _, r := range live {
		seated := pick(selection, []int{r.header.Seat})
		switch {
		case !sameShape(r, selection[0]):
			misfits = append(misfits, misfit{reader: r, why: misfitf("is not as long as the other shares")})
		case !sameShare(r, seated[0]):
			why := misfitf("differs from %s, which is signed for the same seat", seated[0].name)
			misfits = append(misfits, misfit{reader: r, why: why})
		}
	}
	return misfits
}

func sameShape(a, b *Reader) bool {
	x, y := a.stream.Chunk(), b.stream.Chunk()
	return x.Last == y.Last && len(x.Data) == len(y.Data)
}

func sameShare(a, b *Reader) bool {
	sameHeader := a.header.Digest == b.header.Digest
	return sameHeader && subtle.ConstantTimeCompare(a.stream.Chunk().Data, b.stream.Chunk().Data) == 1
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
