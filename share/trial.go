package share

import (
	"crypto/subtle"
	"fmt"
	"math/rand/v2"
	"slices"
	"sort"
	"strings"

	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/scheme"
)

// A trial is the work on one chunk: quorums are tried against the tag.
type trial struct {
	*judge
	lineup []*Reader
	left   int // quorums that may still be solved

	failed []string // the holders of the first quorum that failed
	others int      // how many more did

	passed []string      // the holders of the first quorum that passed
	tag    [tagSize]byte // of its payload
	latest []byte        // the piece that is in the workspace, if it passed
}

// maxTrials bounds a search to seconds. Solving is slower the higher the degree.
func maxTrials(degree int) int { return max(8, min(1024, 8192/degree)) }

func (t *trial) wipe() { clear(t.tag[:]) }

// seat puts the lineup's data in the workspace.
func (t *trial) seat(lineup []*Reader) {
	t.lineup = lineup
	for _, r := range lineup {
		t.work.data[r.header.Seat] = r.stream.current.data
	}
}

// open recovers the chunk with one quorum, and returns its piece if its tag
// holds. The piece is in the workspace, until the next call.
func (t *trial) open(recovery *scheme.Recovery) (piece []byte, sound bool) {
	c, w := t.lineup[0].stream.current, t.work
	w.payload = wiping.Resize(w.payload, len(c.data))
	if t.combine(recovery, w.payload, w.data) != nil {
		return nil, false
	}
	return w.tagger.open(w.payload, c.index, c.last)
}

// try is open that keeps count. It fails if another quorum has given another
// sound payload, which takes a dishonest dealer: neither is then the secret.
func (t *trial) try(recovery *scheme.Recovery) (sound bool, err error) {
	holders := holdersOf(pick(t.lineup, recovery.Seats()))
	t.latest, sound = t.open(recovery)
	if !sound {
		if t.failed == nil {
			t.failed = holders
		} else {
			t.others++
		}
		return false, nil
	}
	tag := t.work.payload[tagOffset(t.lineup[0].stream.current.index):][:tagSize]
	if t.passed == nil {
		t.passed = holders
		copy(t.tag[:], tag)
	}
	if subtle.ConstantTimeCompare(tag, t.tag[:]) != 1 {
		return false, fmt.Errorf("%w: those of %s give one secret, and those of %s another, "+
			"so the dealer cannot be trusted",
			ErrInconsistent, strings.Join(t.passed, ", "), strings.Join(holders, ", "))
	}
	return true, nil
}

// piece returns what the verdict's quorum gave. If a later quorum has overwritten
// that, it is computed again, and has to pass the same checks again.
func (t *trial) piece(v *verdict) ([]byte, error) {
	if t.latest != nil {
		return t.latest, nil // all that passed gave the same
	}
	t.seat(v.lineup)
	sound, err := t.try(v.recovery)
	if err == nil && !sound {
		err = errUnstable
	}
	return t.latest, err
}

var errUnstable = fmt.Errorf("%w: the same shares passed the check on the secret and then failed it, "+
	"so this machine cannot be trusted", ErrInconsistent)

// failure says what was tried in vain.
func (t *trial) failure() error {
	others := ""
	if t.others > 0 {
		others = fmt.Sprintf(", and for %d other quorums", t.others)
	}
	return fmt.Errorf("%w: the check on the secret failed for those of %s%s",
		ErrInconsistent, strings.Join(t.failed, ", "), others)
}

// search looks for sound quorums in a lineup that does not fit together, and
// for who is at fault. It returns nil if it finds none. The suspects are those
// whose fault alone would explain the lineup.
func (t *trial) search(lineup []*Reader, suspects []int) (*verdict, error) {
	seats := seatsOf(lineup)
	var sets [][]int
	for _, suspect := range suspects {
		sets = append(sets, without(seats, []int{suspect}))
	}
	sound, err := t.tryEach(sets)
	if err != nil {
		return nil, err
	}
	if sound != nil {
		v := &verdict{lineup: lineup, recovery: sound[0]}
		suspects = notIn(suspects, sound)
		v.blame(suspects, len(suspects) == 1)
		return v, nil
	}

	// It takes several faults.
	sound, err = t.tryEach(t.drawQuorums(seats, t.left/2))
	if sound == nil {
		return nil, err
	}
	v := &verdict{lineup: lineup, recovery: sound[0]}
	for _, quorum := range sound {
		outliers, err := t.outliers(seats, quorum.Seats())
		if err != nil {
			return nil, err
		}
		if outliers != nil {
			v.recovery = quorum
			v.blame(outliers, true)
			return v, nil
		}
	}
	v.blame(notIn(seats, sound), false)
	return v, nil
}

// tryEach tries a quorum from each set, and returns those that are sound.
func (t *trial) tryEach(sets [][]int) (sound []*scheme.Recovery, err error) {
	for _, set := range sets[:min(len(sets), t.left)] {
		t.left--
		recovery, err := t.scheme.Recovery(set)
		if err != nil {
			continue
		}
		ok, err := t.try(recovery)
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
func (t *trial) drawQuorums(seats []int, most int) (sets [][]int) {
	rng := rand.New(rand.NewPCG(1, 1))
	order, seen := slices.Clone(seats), map[string]bool{}
	for draw := 0; draw < 8*most && len(sets) < most; draw++ {
		rng.Shuffle(len(order), func(a, b int) { order[a], order[b] = order[b], order[a] })
		enough := sort.Search(len(order), func(n int) bool { return t.scheme.Opens(order[:n]) })
		set := slices.Sorted(slices.Values(order[:enough]))
		if key := fmt.Sprint(set); !seen[key] {
			seen[key] = true
			sets = append(sets, set)
		}
	}
	return sets
}

// outliers returns the seats that do not fit a sound quorum, if that settles
// it: the rest must fit together, and have as many to spare as are left out.
// With fewer, faults that cancel within the quorum would explain it as well.
func (t *trial) outliers(seats, quorum []int) (outliers []int, err error) {
	suspects := without(seats, quorum)
	if len(suspects) > t.left {
		return nil, nil
	}
	t.left -= len(suspects)
	for _, suspect := range suspects {
		fit, err := t.fit(append(slices.Clone(quorum), suspect))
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
	fit, err := t.fit(rest)
	if !fit {
		return nil, err
	}
	return outliers, nil
}

func (t *trial) fit(seats []int) (bool, error) {
	relations, err := t.scheme.Relations(seats)
	if err != nil {
		return false, err
	}
	fit, _, err := relations.Check(t.work.data)
	return fit, err
}
