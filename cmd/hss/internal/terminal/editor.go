package terminal

import (
	"crypto/subtle"
	"io"
	"unicode/utf8"
)

const (
	ctrlA     = 0x01
	ctrlC     = 0x03
	ctrlD     = 0x04
	ctrlE     = 0x05
	ctrlU     = 0x15
	backspace = 0x08
	escape    = 0x1b
	del       = 0x7f
)

// An editor is a line that is being typed. It never outgrows its first memory.
type editor struct {
	line     []byte
	cursor   int
	done     bool
	previous []byte

	endedByCtrlD *bool // as in Prompt

	moves    bool   // the keys that move the cursor are obeyed, and are no part of the line
	sequence []byte // what has come so far of such a key
}

// press applies a key. Its branches tell editing keys from text, and never one
// character of text from another.
func (e *editor) press(key byte) error {
	is := func(k byte) bool { return subtle.ConstantTimeByteEq(key, k) == 1 }
	switch {
	case is('\r') || is('\n'):
		afterCR = is('\r')
		dropLineFeed()
		e.done = true
	case is(ctrlC):
		return ErrInterrupted
	case is(ctrlD):
		if len(e.line) == 0 {
			return io.EOF
		}
		if e.endedByCtrlD != nil {
			*e.endedByCtrlD, e.done = true, true
		}
	case is(ctrlU):
		e.remove(0, len(e.line))
	case is(backspace) || is(del):
		e.remove(e.left(), e.cursor)
	case e.moves && is(ctrlA):
		e.cursor = 0
	case e.moves && is(ctrlE):
		e.cursor = len(e.line)
	case e.moves && is(escape):
		e.sequence = []byte{escape}
	case e.sequence != nil:
		return e.continueSequence(key)
	default:
		return e.insert(key)
	}
	return nil
}

func (e *editor) insert(key byte) error {
	if len(e.line) == MaxLine {
		return ErrTooLong
	}
	e.line = append(e.line, 0)
	copy(e.line[e.cursor+1:], e.line[e.cursor:])
	e.line[e.cursor] = key
	e.cursor++
	return nil
}

func (e *editor) remove(from, to int) {
	end := from + copy(e.line[from:], e.line[to:])
	clear(e.line[end:])
	e.line = e.line[:end]
	e.cursor = from
}

func (e *editor) left() int {
	_, size := utf8.DecodeLastRune(e.line[:e.cursor])
	return e.cursor - size
}

func (e *editor) right() int {
	_, size := utf8.DecodeRune(e.line[e.cursor:])
	return e.cursor + size
}

// continueSequence takes the next byte of what a special key sends. Sequences
// that it does not know, such as the colours in a paste, are dropped.
func (e *editor) continueSequence(key byte) error {
	const longest = 32
	if len(e.sequence) == 1 && key != '[' && key != 'O' { // Escape was pressed by itself
		e.sequence = nil
		return e.insert(key)
	}
	e.sequence = append(e.sequence, key)
	final := len(e.sequence) > 2 && key >= '@'
	if !final && len(e.sequence) < longest {
		return nil
	}
	switch string(e.sequence[2:]) {
	case "A":
		e.remove(0, len(e.line))
		e.line = append(e.line, e.previous[:min(len(e.previous), MaxLine)]...)
		e.cursor = len(e.line)
	case "C":
		e.cursor = e.right()
	case "D":
		e.cursor = e.left()
	case "H", "1~", "7~":
		e.cursor = 0
	case "F", "4~", "8~":
		e.cursor = len(e.line)
	case "3~":
		e.remove(e.cursor, e.right())
	}
	e.sequence = nil
	return nil
}
