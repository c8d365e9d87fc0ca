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
	"github.com/hss/hss/share/internal/wire"
)

// A search is the work on one chunk. It tries quorums until one gives a payload whose tag holds.
type search struct {
	*checker
	selection []*Reader
	left      int // quorums that may still be solved

	failed []string // the holders of the first quorum that failed
	others int      // how many more did

	passed []string           // the holders of the first quorum that passed
	tag    [wire.TagSize]byte // of its payload
	latest []byte             // the piece that is in the workspace, if it passed
}

// maxQuorums bounds a search to seconds. Solving is slower the higher the degree.
func maxQuorums(degree int) int { return max(8, min(1024, 8192/degree)) }

func (s *search) wipe() { clear(s.tag[:]) }

// load puts the selection's data in the workspace.
func (s *search) load(selection []*Reader) {
	s.selection = selection
	for _, r := range selection {
		s.work.data[r.header.Seat] = r.stream.Chunk().Data
	}
}

// open recovers the chunk with one quorum, and returns its piece if its tag
// holds. The piece is in the workspace, until the next call.
func (s *search) open(recovery *scheme.Recovery) (piece []byte, sound bool) {
	c, w := s.selection[0].stream.Chunk(), s.work
	w.payload = wiping.Resize(w.payload, len(c.Data))
	if s.combine(recovery, w.payload, w.data) != nil {
		return nil, false
	}
	return w.tagger.Open(w.payload, c.Index, c.Last)
}

// try calls open, and remembers which quorums passed and failed. It returns an error
// if two quorums give different sound payloads, as only a dishonest dealer can arrange.
func (s *search) try(recovery *scheme.Recovery) (sound bool, err error) {
	holders := holdersOf(pick(s.selection, recovery.Seats()))
	s.latest, sound = s.open(recovery)
	if !sound {
		if s.failed == nil {
			s.failed = holders
		} else {
			s.others++
		}
		return false, nil
	}
	tag := wire.Tag(s.work.payload, s.selection[0].stream.Chunk().Index)
	if s.passed == nil {
		s.passed = holders
		copy(s.tag[:], tag)
	}
	if subtle.ConstantTimeCompare(tag, s.tag[:]) != 1 {
		return false, fmt.Errorf("%w: those of %s give one secret, and those of %s another, "+
			"so the dealer cannot be trusted",
			ErrInconsistent, strings.Join(s.passed, ", "), strings.Join(holders, ", "))
	}
	return true, nil
}

// piece returns what the outcome's quorum gave. If a later quorum has overwritten
// that, it is computed again, and has to pass the same checks again.
func (s *search) piece(o *outcome) ([]byte, error) {
	if s.latest != nil {
		return s.latest, nil // all that passed gave the same
	}
	s.load(o.selection)
	sound, err := s.try(o.recovery)
	if err == nil && !sound {
		err = errUnstable
	}
	return s.latest, err
}

var errUnstable = fmt.Errorf("%w: the same shares passed the check on the secret and then failed it, "+
	"so this machine cannot be trusted", ErrInconsistent)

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
