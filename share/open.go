package share

import (
	"errors"
	"fmt"
	"io"
	"slices"
)

// What one input may hold.
const (
	maxSharesPerInput = 4096
	maxFaultsPerInput = 32
	maxSplitChanges   = 128 // each costs a policy's decoding
)

// Open returns the shares in src, binary or text, and always at least one:
// whatever is not a sound share comes back as a Reader whose Err says why. The
// name is for messages.
//
// One input may hold many shares, but a share of a secret longer than 512 KiB
// needs one of its own, which must stay open while the Reader is in use.
func Open(name string, src io.Reader) []*Reader {
	if src == nil {
		return []*Reader{{name: name, err: errNil}}
	}
	s := newSearch(src)
	s.collect()
	s.finish()
	s.wipe()
	for i, r := range s.readers {
		r.name = numberedName(name, i, len(s.readers))
	}
	FromOneSource(s.readers)
	return s.readers
}

// numberedName names the i-th of the shares that one input held.
func numberedName(name string, i, shares int) string {
	if shares == 1 {
		return name
	}
	return fmt.Sprintf("%s #%d", name, i+1)
}

// A search goes through one input, taking turns at binary shares and at the
// text between them. Whatever it passes over that could be a share, or leaves
// unread, becomes a fault: one share must never hide the others.
type search struct {
	in      *input
	text    *collector
	readers []*Reader
	spans   []span
	taken   bool // a long share has the rest of the input

	faults, changes int
	latest          Fingerprint
}

// A span is a stretch of an input that was read as text.
type span struct {
	start, end int64
	diagnosis  *Reader // what it is, if it has no sound line
	passed     error   // a share in it that is not in lines
	partial    bool    // the search gave up at its end
}

var (
	errUnread    = gaveUp(damagedf("it holds too much else to be read to its end"))
	errEncrypted = fmt.Errorf("%w: %s", ErrNotShare, ageAdvice)
	errNoLines   = damagedf("it is a text share with none of its numbered lines intact")
	errMagic     = damagedf("its first bytes are wrong")
)

func newSearch(src io.Reader) *search {
	in := &input{src: src}
	return &search{in: in, text: newCollector(in)}
}

// collect reads the binary shares, and sorts the lines of the text ones.
func (s *search) collect() {
	for more := true; more; more = more && !s.taken && len(s.in.peek(1)) > 0 {
		tooMany := s.faults >= maxFaultsPerInput || len(s.readers)+len(s.text.piles) > maxSharesPerInput
		if s.spent() || tooMany {
			s.add(&Reader{err: errUnread})
			break
		}
		if hasMagic(s.in.peek(len(magic))) {
			more = s.binary()
		} else {
			more = s.between()
		}
	}
}

// dropWords takes back the lines and faults that are only plain words.
func (s *search) dropWords() {
	words := wordsOf(append(headersIn(s.text.lines), s.text.headers...))
	s.text.dropWords(words)
	if words.spellSigns(s.text.scanner.signs.list) {
		s.readers = slices.DeleteFunc(s.readers, func(r *Reader) bool { return r.err == errEncrypted })
	}
}

// finish reads the text shares.
func (s *search) finish() {
	if s.text.mayHaveWords() {
		s.dropWords()
	}
	for _, p := range s.text.piles {
		if s.spent() {
			s.addOnce(errUnread)
		} else {
			s.add(s.text.open(p)...)
		}
	}
	if err := s.in.failure(); err != nil && !s.taken {
		s.addOnce(err)
	}
	if len(s.readers) == 0 {
		s.add(&Reader{err: errNoLines})
	}
}

// wipe clears all that no Reader has taken over.
func (s *search) wipe() {
	clear(s.text.lines)
	s.text.wipePiles()
	if s.text.long == nil {
		s.text.scanner.wipe()
	}
	if !s.taken {
		s.in.wipe()
	}
}

func (s *search) spent() bool { return s.changes > maxSplitChanges }

func (s *search) add(readers ...*Reader) {
	for _, r := range readers {
		s.readers = append(s.readers, r)
		if r.err != nil {
			s.faults++
		} else if r.header.Fingerprint != s.latest {
			s.latest, s.changes = r.header.Fingerprint, s.changes+1
		}
	}
}

// addOnce adds a fault, unless it is the latest already.
func (s *search) addOnce(err error) {
	if len(s.readers) == 0 || !errors.Is(s.readers[len(s.readers)-1].err, err) {
		s.add(&Reader{err: err})
	}
}

// binary reads a binary share, and reports whether to go on.
func (s *search) binary() bool {
	r, skip := readFirst(s.in)
	s.add(r)
	if r.err == nil {
		s.taken = r.stream.in != nil
		return true
	}
	if r.holder != "" {
		if h, err := peekHeader(s.in); err == nil {
			s.text.headers = append(s.text.headers, &h.Header)
		}
	}
	r.err = blameLineEnds(r.err, s.in.buffered())
	s.in.discard(skip)
	start := s.in.offset
	signs := &s.text.scanner.signs
	before := len(signs.list)
	_, more := s.text.collect() // up to the next share
	signs.forget(before)        // there is a fault for this stretch already
	s.spans = append(s.spans, span{start: start, end: s.in.offset})
	s.taken = s.text.long != nil
	return more
}

// between reads up to the next binary share, and reports whether to go on.
func (s *search) between() bool {
	start := s.in.offset
	sample := append([]byte{}, s.in.peek(sampleSize)...)
	defer clear(sample)
	s.text.scanner.passed = nil
	found, more := s.text.collect()
	s.text.scanner.signs.open = false
	s.taken = s.text.long != nil

	here := span{start: start, end: s.in.offset, passed: s.text.scanner.passed, partial: !more}
	switch {
	case s.in.failure() != nil:
	case !found && (start == 0 || here.passed == nil):
		err := diagnose(sample[:min(int64(len(sample)), here.end-start)])
		if start > 0 && errors.Is(err, ErrNotShare) {
			err = errTrailing
		}
		if !more {
			err = gaveUp(err)
		}
		here.diagnosis = &Reader{err: err}
		s.add(here.diagnosis)
	case !more:
		s.add(&Reader{err: errUnread})
	case here.passed != nil:
		s.add(&Reader{err: here.passed})
	}
	s.spans = append(s.spans, here)
	return more
}
