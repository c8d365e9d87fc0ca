package share

import (
	"cmp"
	"crypto/subtle"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/share/internal/wire"
)

// A checker recovers the secret from signed shares, a chunk at a time. A signature
// shows only that a share is as it was dealt, and the dealer may have faulted or
// cheated. So a piece of the secret comes only from search.open, which checks its
// tag. The code in misfits.go only chooses the quorums to try, and whom to blame.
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

// next recovers and checks the current chunk of the live shares. It fails if they
// hold a quorum and give no sound piece, or more than one.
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
	best.last = best.selection[0].stream.Chunk().Last
	if best.recovery != nil {
		if err := s.complete(best); err != nil {
			return nil, err
		}
	}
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
	o.piece, o.last = piece, live[0].stream.Chunk().Last
	return sound
}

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
	last   bool               // whether its tag says that it ends the secret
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
	chunk := s.selection[0].stream.Chunk()
	tag := wire.Tag(s.work.payload, chunk.Index)
	s.last = chunk.Last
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

// complete gives an outcome its piece. If the latest quorum that was tried failed,
// the outcome's own is computed again, and has to pass the same checks again.
func (s *search) complete(o *outcome) error {
	if s.latest == nil {
		s.load(o.selection)
		sound, err := s.try(o.recovery)
		if !sound {
			return cmp.Or(err, errUnstable)
		}
	}
	o.piece, o.last = s.latest, s.last // all quorums that passed gave the same
	o.quorum = pick(o.selection, o.recovery.Seats())
	return nil
}

var errUnstable = fmt.Errorf("%w: the same shares passed the check on the secret and then failed it, "+
	"so this machine cannot be trusted", ErrInconsistent)
