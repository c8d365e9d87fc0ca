package terminal

import (
	"errors"
	"strings"
	"unicode/utf8"
)

// An Echo returns what to show of a line that is being typed.
type Echo func(line []byte) string

// A Prompt says how to ask for a line.
type Prompt struct {
	Text string

	// With a nil Echo the prompt stays, nothing else is shown, and only Backspace
	// and Ctrl-U edit. Otherwise the arrow keys do too, and all is erased afterwards.
	Echo Echo

	// ShowPaste shows even text that arrives faster than typing.
	ShowPaste bool

	// Previous is what the up arrow brings back.
	Previous []byte

	// If endedByCtrlD is not nil, Ctrl-D ends a line that has been begun, and sets it.
	endedByCtrlD *bool
}

// rowWidth is the most that is shown at once. It fits a row, and so can be erased.
const rowWidth = 79

// ReadLine reads a line in raw mode. The caller wipes it.
func ReadLine(prompt Prompt) ([]byte, error) {
	restore, err := listen()
	if err != nil {
		return nil, err
	}
	defer restore()
	e := &editor{line: make([]byte, 0, MaxLine), previous: prompt.Previous, moves: prompt.Echo != nil}
	e.endedByCtrlD = prompt.endedByCtrlD
	var row row
	if prompt.Echo == nil {
		Write(out, prompt.Text)
		defer Write(out, "\n")
	} else {
		defer row.draw("", 0)
	}

	pasted := false
	for !e.done && err == nil {
		if prompt.Echo != nil && len(unread) == 0 {
			row.draw(prompt.view(e, pasted))
		}
		err = fill(forever)
		if err == nil {
			pasted = pasted || isBurst(unread)
			err = e.press(nextKey())
			pasted = pasted && len(e.line) > 0
		}
	}
	if err != nil {
		clear(e.line[:MaxLine])
		if errors.Is(err, ErrTooLong) {
			Drain()
		}
		return nil, err
	}
	return e.line, nil
}

// isBurst reports whether more has come at once than one key sends.
func isBurst(keys []byte) bool { return len(keys) > utf8.UTFMax && keys[0] != escape }

// view returns the row to show, and how far from its end the cursor is.
func (p Prompt) view(e *editor, pasted bool) (text string, back int) {
	if pasted && !p.ShowPaste {
		return p.Text + "[pasted: press Enter]", 0
	}
	shown := []rune(p.Echo(e.line))
	space := rowWidth - utf8.RuneCountInString(p.Text)
	cursor := max(len(shown)-utf8.RuneCount(e.line[e.cursor:]), 0)
	start := min(max(len(shown)-space, 0), cursor)
	end := min(start+space, len(shown))
	return p.Text + string(shown[start:end]), end - cursor
}

// A row is the line of the screen on which an answer is typed.
type row struct{ width int }

func (r *row) draw(text string, back int) {
	Write(out, "\r"+strings.Repeat(" ", r.width)+"\r"+text+strings.Repeat("\b", back))
	r.width = min(len(text), rowWidth)
}
