package share

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/hss/hss/internal/textform/text"
	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/share/internal/wire"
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
	f := newFinder(src)
	f.collect()
	f.finish()
	f.wipe()
	for i, r := range f.readers {
		r.name = numberedName(name, i, len(f.readers))
	}
	FromOneSource(f.readers)
	return f.readers
}

// numberedName names the i-th of the shares that one input held.
func numberedName(name string, i, shares int) string {
	if shares == 1 {
		return name
	}
	return fmt.Sprintf("%s #%d", name, i+1)
}

// A finder goes through one input, taking turns at binary shares and at the
// text between them. Whatever it passes over that could be a share, or leaves
// unread, becomes a fault: one share must never hide the others.
type finder struct {
	in      *wiping.Input
	lines   *text.Collector
	readers []*Reader
	spans   []span
	taken   bool // a long share has the rest of the input

	faults, changes int // changes counts shares of another split than the one before
	latest          Fingerprint
}

const maxFaultsPerInput = 32

// A span is a stretch of an input that was read as text.
type span struct {
	text.Stretch
	start, end int64
	diagnosis  *Reader // what it is, if it has no sound line
}

func newFinder(src io.Reader) *finder {
	in := wiping.NewInput(src)
	return &finder{in: in, lines: text.NewCollector(in, textFormat)}
}

// collect reads the binary shares, and sorts the lines of the text ones.
func (f *finder) collect() {
	for more := true; more; more = more && !f.taken && len(f.in.Peek(1)) > 0 {
		tooMany := f.faults >= maxFaultsPerInput || len(f.readers)+f.lines.Count() > text.MaxFiles
		if f.spent() || tooMany {
			f.add(&Reader{err: errUnread})
			break
		}
		if wire.HasMagic(f.in.Peek(len(wire.Magic))) {
			more = f.readBinary()
		} else {
			more = f.readText()
		}
	}
}

// finish reads the text shares.
func (f *finder) finish() {
	markersAreWords := f.lines.DropWords()
	if markersAreWords {
		f.readers = slices.DeleteFunc(f.readers, isEncrypted)
	}
	for i := range f.lines.Count() {
		if f.spent() {
			f.addOnce(errUnread)
		} else {
			f.add(openLines(f.lines.Open(i))...)
		}
	}
	if err := f.in.Failure(); err != nil && !f.taken {
		f.addOnce(err)
	}
	if len(f.readers) == 0 {
		f.add(&Reader{err: errNoLines})
	}
}

func isEncrypted(r *Reader) bool { return r.err == text.ErrEncrypted }

// openLines returns the share in some lines, and then any fault that follows it.
func openLines(lines *text.Source, lacking error) []*Reader {
	if lacking != nil {
		defer lines.In.Wipe()
		r := &Reader{err: lacking, claim: wire.PeekClaim(lines.In)}
		if h, err := peekTextHeader(lines.In); err == nil {
			r.holder = h.Owner()
		}
		return []*Reader{r}
	}
	r, _ := newReader(lines.In)
	if r.hasMore() {
		r.end = lines
		return []*Reader{r}
	}
	defer lines.In.Wipe()
	if r.checked() != nil {
		if err := lines.CheckEnd(); err != nil {
			return []*Reader{r, {err: err}}
		}
	}
	return []*Reader{r}
}

// wipe clears all that no Reader has taken over.
func (f *finder) wipe() {
	f.lines.Wipe()
	if !f.taken {
		f.in.Wipe()
	}
}

func (f *finder) spent() bool { return f.changes > text.MaxFamilyChanges }

func (f *finder) add(readers ...*Reader) {
	for _, r := range readers {
		f.readers = append(f.readers, r)
		if h := r.checked(); h == nil {
			f.faults++
		} else if h.Family() != f.latest {
			f.latest, f.changes = h.Family(), f.changes+1
		}
	}
}

// addOnce adds a fault, unless it is the latest already.
func (f *finder) addOnce(err error) {
	if len(f.readers) == 0 || !errors.Is(f.readers[len(f.readers)-1].err, err) {
		f.add(&Reader{err: err})
	}
}

// readBinary reads a binary share, and reports whether to go on.
func (f *finder) readBinary() bool {
	r, refusal := newReader(f.in)
	f.add(r)
	if refusal == nil {
		r.end = binaryEnd{in: f.in}
		f.taken = r.hasMore()
		return true
	}
	r.err = blameLineEnds(r.err, f.in.Buffered())
	f.in.Discard(refusal.Skip)
	start := f.in.Offset
	rest := f.lines.CollectAfter(textHeaderOf(refusal.Header))
	f.spans = append(f.spans, span{start: start, end: f.in.Offset})
	f.taken = f.lines.Streaming()
	return !rest.Partial
}

// A binaryEnd wants nothing after the last chunk of a long binary share.
type binaryEnd struct{ in *wiping.Input }

func (e binaryEnd) CheckEnd() error {
	if len(e.in.Peek(1)) > 0 {
		return errTrailing
	}
	return nil
}

// readText reads up to the next binary share, and reports whether to go on.
func (f *finder) readText() bool {
	here := span{start: f.in.Offset}
	sample := bytes.Clone(f.in.Peek(sampleSize))
	defer clear(sample)
	here.Stretch = f.lines.Collect()
	here.end = f.in.Offset
	f.taken = f.lines.Streaming()

	switch {
	case f.in.Failure() != nil:
	case !here.HasLines && (here.start == 0 || here.Passed == nil):
		err := diagnose(sample[:min(int64(len(sample)), here.end-here.start)])
		if here.start > 0 && errors.Is(err, ErrNotShare) {
			err = errTrailing
		}
		if here.Partial {
			err = gaveUp(err)
		}
		here.diagnosis = &Reader{err: err}
		f.add(here.diagnosis)
	case here.Partial:
		f.add(&Reader{err: errUnread})
	case here.Passed != nil:
		f.add(&Reader{err: here.Passed})
	}
	f.spans = append(f.spans, here)
	return !here.Partial
}
