package share

import "errors"

// A textSource yields the binary form of a text share. It never ends with
// io.EOF: reading past the lines that there are means that the next is missing.
type textSource struct {
	data, unread []byte
	lines        int
	mark         uint32
	scanner      *scanner // has the rest of a long share
	more         bool     // the scanner last stopped short of its end, or passed a share
}

func (t *textSource) Read(p []byte) (n int, err error) {
	for n < len(p) && err == nil {
		if len(t.unread) == 0 {
			err = t.nextLine()
		}
		copied := copy(p[n:], t.unread)
		n, t.unread = n+copied, t.unread[copied:]
	}
	return n, err
}

func (t *textSource) nextLine() error {
	s := t.scanner
	found := s != nil && s.next()
	t.more = found || s != nil && (s.passed != nil || len(s.in.peek(1)) > 0)
	found = found && s.line.mark == t.mark
	switch {
	case found && s.line.number == (t.lines+1)%lineModulus:
		t.lines, t.unread = t.lines+1, s.line.data[:]
		return nil
	case found && s.line.number == t.lines%lineModulus:
		return &LineError{Lines: []int{t.lines}, Repeated: true}
	case s != nil && s.in.failure() != nil:
		return s.in.failure()
	}
	return &LineError{Lines: []int{t.lines + 1}, AtEnd: !t.more}
}

// checkEnd wants zeros to the end of the line, and no further share.
func (t *textSource) checkEnd(in *input) error {
	want := int(-in.offset%lineBytes+lineBytes) % lineBytes
	rest := in.peek(want + 1)
	var padding byte
	for _, b := range rest {
		padding |= b
	}
	if e, ok := errors.AsType[*LineError](in.err); ok && e.Repeated {
		return e
	}
	if padding != 0 || len(rest) > want || t.more {
		return errTrailing
	}
	return nil
}

func (t *textSource) wipe() {
	clear(t.data)
	if t.scanner != nil {
		t.scanner.wipe()
		t.scanner.in.wipe()
	}
}
