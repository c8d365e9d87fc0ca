package text

import (
	"errors"

	"github.com/hss/hss/internal/textform/line"
	"github.com/hss/hss/internal/wiping"
)

// A Source yields the bytes of one file. It never ends with io.EOF: reading
// past its lines gives a [*LineError] for the next one.
type Source struct {
	In *wiping.Input // reads from the Source, and wipes it too

	data, unread []byte
	lines        int
	mark         uint32
	scanner      *scanner // has the rest of a long file
	more         bool     // the scanner last stopped short of its end, or passed a file
}

// NewSource returns a Source that takes over the data of some whole lines.
func NewSource(data []byte) *Source {
	t := &Source{data: data, unread: data, lines: len(data) / line.Bytes}
	t.In = wiping.NewInput(t)
	t.In.OnWipe = t.wipe
	return t
}

func (t *Source) Read(p []byte) (n int, err error) {
	for n < len(p) && err == nil {
		if len(t.unread) == 0 {
			err = t.nextLine()
		}
		copied := copy(p[n:], t.unread)
		n, t.unread = n+copied, t.unread[copied:]
	}
	return n, err
}

func (t *Source) nextLine() error {
	s := t.scanner
	found := s != nil && s.next()
	t.more = found || s != nil && (s.passed != nil || len(s.in.Peek(1)) > 0)
	found = found && s.line.Mark == t.mark
	switch {
	case found && s.line.Number == (t.lines+1)%line.Modulus:
		t.lines, t.unread = t.lines+1, s.line.Data[:]
		return nil
	case found && s.line.Number == t.lines%line.Modulus:
		return &LineError{Lines: []int{t.lines}, Repeated: true}
	case s != nil && s.in.Failure() != nil:
		return s.in.Failure()
	}
	return &LineError{Lines: []int{t.lines + 1}, AtEnd: !t.more}
}

// CheckEnd is for when the file has been read from In. It wants zeros to the
// end of the line, and nothing after them.
func (t *Source) CheckEnd() error {
	in := t.In
	want := int(-in.Offset%line.Bytes+line.Bytes) % line.Bytes
	rest := in.Peek(want + 1)
	var padding byte
	for _, b := range rest {
		padding |= b
	}
	if e, ok := errors.AsType[*LineError](in.Failure()); ok && e.Repeated {
		return e
	}
	if padding != 0 || len(rest) > want || t.more {
		return ErrTrailing
	}
	return nil
}

func (t *Source) wipe() {
	clear(t.data)
	if t.scanner != nil {
		t.scanner.wipe()
		t.scanner.in.Wipe()
	}
}
