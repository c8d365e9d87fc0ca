package share

import (
	"crypto/subtle"
	"fmt"
	"math/rand/v2"
	"slices"
	"sort"
	"strings"

	"github.com/hss/hss/scheme"
)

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
	count := len(o.misfits) - len(o.selection)
	if o.doubt != nil {
		count += len(o.selection)
	}
	return count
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
	// Every quorum gives the same payload, so one is enough.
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
		if !slices.Contains(holders, r.header.Holder) {
			holders = append(holders, r.header.Holder)
		}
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

// failure says what was tried in vain.
func (s *search) failure() error {
	others := ""
	if s.others > 0 {
		others = fmt.Sprintf(", and for %d other quorums", s.others)
	}
	return fmt.Errorf("%w: the check on the secret failed for those of %s%s",
		ErrInconsistent, strings.Join(s.failed, ", "), others)
}

// findMisfits looks for sound quorums in a selection that does not fit together, and
// for who is at fault. It returns nil if it finds none. The suspects are those
// whose fault alone would explain the selection.
func (s *search) findMisfits(selection []*Reader, suspects []int) (*outcome, error) {
	seats := seatsOf(selection)
	var sets [][]int
	for _, suspect := range suspects {
		sets = append(sets, without(seats, []int{suspect}))
	}
	sound, err := s.tryEach(sets)
	if err != nil {
		return nil, err
	}
	if sound != nil {
		o := &outcome{selection: selection, recovery: sound[0]}
		suspects = notIn(suspects, sound)
		o.blame(suspects, len(suspects) == 1)
		return o, nil
	}

	// It takes several faults.
	sound, err = s.tryEach(s.drawQuorums(seats, s.left/2))
	if sound == nil {
		return nil, err
	}
	o := &outcome{selection: selection, recovery: sound[0]}
	for _, quorum := range sound {
		outliers, err := s.outliers(seats, quorum.Seats())
		if err != nil {
			return nil, err
		}
		if outliers != nil {
			o.recovery = quorum
			o.blame(outliers, true)
			return o, nil
		}
	}
	o.blame(notIn(seats, sound), false)
	return o, nil
}

// tryEach tries a quorum from each set, and returns those that are sound.
func (s *search) tryEach(sets [][]int) (sound []*scheme.Recovery, err error) {
	for _, set := range sets[:min(len(sets), s.left)] {
		s.left--
		recovery, err := s.scheme.Recovery(set)
		if err != nil {
			continue
		}
		ok, err := s.try(recovery)
		if err != nil {
			return nil, err
		}
		if ok {
			sound = append(sound, recovery)
		}
	}
	return sound, nil
}

// notIn returns the seats that are in none of the quorums. A faulty share
// spoils every quorum that it is in, so the others are cleared.
func notIn(seats []int, quorums []*scheme.Recovery) []int {
	for _, quorum := range quorums {
		seats = without(seats, quorum.Seats())
	}
	return seats
}

// drawQuorums returns up to so many different sets of the seats that open the
// secret. They are spread evenly, and are the same on every run.
func (s *search) drawQuorums(seats []int, most int) (sets [][]int) {
	rng := rand.New(rand.NewPCG(1, 1))
	order, seen := slices.Clone(seats), map[string]bool{}
	for draw := 0; draw < 8*most && len(sets) < most; draw++ {
		rng.Shuffle(len(order), func(a, b int) { order[a], order[b] = order[b], order[a] })
		enough := sort.Search(len(order), func(n int) bool { return s.scheme.Opens(order[:n]) })
		set := slices.Sorted(slices.Values(order[:enough]))
		if key := fmt.Sprint(set); !seen[key] {
			seen[key] = true
			sets = append(sets, set)
		}
	}
	return sets
}

// outliers returns the seats that do not fit a sound quorum, or nil if it is not
// certain that they are at fault. It is certain if the rest fit together and have
// at least as many spare shares as there are outliers. With fewer, the faults
// could be in the quorum itself, and cancel there.
func (s *search) outliers(seats, quorum []int) (outliers []int, err error) {
	suspects := without(seats, quorum)
	if len(suspects) > s.left {
		return nil, nil
	}
	s.left -= len(suspects)
	for _, suspect := range suspects {
		fit, err := s.fit(append(slices.Clone(quorum), suspect))
		if err != nil {
			return nil, err
		}
		if !fit {
			outliers = append(outliers, suspect)
		}
	}
	rest := without(seats, outliers)
	if len(rest)-len(quorum) < len(outliers) {
		return nil, nil
	}
	fit, err := s.fit(rest)
	if !fit {
		return nil, err
	}
	return outliers, nil
}

func (s *search) fit(seats []int) (bool, error) {
	relations, err := s.scheme.Relations(seats)
	if err != nil {
		return false, err
	}
	fit, _, err := relations.Check(s.work.data)
	return fit, err
}
