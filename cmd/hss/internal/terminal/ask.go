package terminal

import (
	"crypto/subtle"
	"errors"
	"io"
	"strings"
)

// ReadHidden asks for one line, and shows none of it. The caller wipes it.
func ReadHidden(prompt string) ([]byte, error) { return readAnswer(Prompt{Text: prompt}) }

// ReadShown asks for one line that is not secret, and leaves it on the screen.
func ReadShown(prompt string) ([]byte, error) {
	restore, err := Raw()
	if err != nil {
		return nil, err
	}
	defer restore()
	Write(out, prompt+"\n") // it may be too long to redraw with the answer
	echo := func(line []byte) string { return Printable(string(line)) }
	line, err := readAnswer(Prompt{Text: "> ", Echo: echo, ShowPaste: true})
	if err == nil {
		Write(out, "> "+echo(line)+"\n")
	}
	return line, err
}

func readAnswer(prompt Prompt) ([]byte, error) {
	restore, err := Raw()
	if err != nil {
		return nil, err
	}
	defer restore()
	resume := holdPaste()
	defer resume()
	line, err := ReadLine(prompt)
	if err == nil && Drain() {
		clear(line)
		return nil, ErrSeveralLines
	}
	return line, err
}

// ReadChoice waits for one of the keys, and passes over any other.
func ReadChoice(prompt, keys string) (byte, error) {
	restore, err := listen()
	if err != nil {
		return 0, err
	}
	defer restore()
	resume := holdPaste()
	defer resume()
	Write(out, prompt)
	defer Write(out, "\n")
	for {
		if err := fill(forever); err != nil {
			return 0, err
		}
		switch key := nextKey(); {
		case key == ctrlC:
			return 0, ErrInterrupted
		case key == ctrlD:
			return 0, io.EOF
		case strings.IndexByte(keys, key) >= 0:
			Drain() // an Enter behind it must not answer the next question
			return key, nil
		}
	}
}

// What ReadConfirmed refuses.
var (
	ErrMismatch = errors.New("the two entries differ")
	ErrAfterEnd = errors.New("more was pasted after the Ctrl-D that ends the entry")
	ErrEscape   = errors.New("an arrow or control key was pressed, and only Backspace and Ctrl-U edit here")
)

// ReadConfirmed reads a hidden line twice. A blank one is returned as nil, and not asked again.
func ReadConfirmed(prompt string) ([]byte, error) { return readTwice(ReadHidden, prompt) }

// classify reports whether an entry is all white space, and whether it has a key that
// was most likely meant to edit it, such as an arrow or Ctrl-W. It takes constant time.
func classify(entry []byte) (isBlank, hasControl bool) {
	blank, control := 1, 0
	for _, b := range entry {
		isSpace := subtle.ConstantTimeByteEq(b, ' ') | subtle.ConstantTimeByteEq(b, '\t') | subtle.ConstantTimeByteEq(b, '\n')
		blank &= isSpace
		control |= subtle.ConstantTimeLessOrEq(int(b), ' ') &^ isSpace
	}
	return blank == 1, control == 1
}

func readTwice(read func(prompt string) ([]byte, error), prompt string) ([]byte, error) {
	restore, err := Raw()
	if err != nil {
		return nil, err
	}
	defer restore()
	first, err := read(prompt)
	if err != nil {
		return nil, err
	}
	isBlank, hasControl := classify(first)
	switch {
	case hasControl:
		clear(first)
		return nil, ErrEscape
	case isBlank:
		clear(first)
		return nil, nil
	}
	second, err := read("Again, to confirm: ")
	defer clear(second)
	if err == nil && subtle.ConstantTimeCompare(first, second) != 1 {
		err = ErrMismatch
	}
	if err != nil {
		clear(first)
		return nil, err
	}
	return first, nil
}
