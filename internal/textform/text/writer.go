package text

import (
	"bytes"
	"fmt"
	"io"
	"strings"

	"github.com/hss/hss/internal/textform/line"
	"github.com/hss/hss/internal/wiping"
)

const (
	textBatch     = 32 << 10
	repairHeading = "\nRepair lines: any one of them stands in for any one lost line.\n"
)

// A Writer turns a file into its text form.
type Writer struct {
	w      io.Writer
	line   line.Line
	filled int // bytes of line.data
	lines  int
	kept   []byte // the lines' data, while they are few enough for repair lines
	out    []byte
}

// NewWriter returns a Writer that puts the preface, made inert, before the lines.
// The mark tells them from those of other files. Closing it does not close w.
func NewWriter(w io.Writer, mark uint32, preface string) *Writer {
	return &Writer{w: w, line: line.Line{Mark: mark}, out: []byte(Inert(preface))}
}

func (t *Writer) Write(p []byte) (int, error) {
	for rest := p; len(rest) > 0; {
		n := copy(t.line.Data[t.filled:], rest)
		rest = rest[n:]
		t.filled += n
		if t.filled < line.Bytes {
			break
		}
		if err := t.endLine(); err != nil {
			return 0, err
		}
	}
	return len(p), nil
}

func (t *Writer) endLine() error {
	t.lines++
	t.line.Number = t.lines % line.Modulus
	if t.lines <= line.MaxUnordered {
		t.kept = wiping.Append(t.kept, t.line.Data[:])
	}
	t.print()
	t.filled = 0
	if len(t.out) < textBatch {
		return nil
	}
	return t.flush()
}

// print adds the current line to the output, and clears its data.
func (t *Writer) print() {
	var printed [64]byte
	t.out = wiping.Append(t.out, t.line.Append(printed[:0]))
	clear(printed[:])
	clear(t.line.Data[:])
}

func (t *Writer) flush() error {
	err := wiping.WriteAll(t.w, t.out)
	t.out = t.out[:0]
	return err
}

// Close fills the last line with zeros, and adds the repair lines.
func (t *Writer) Close() error {
	if t.filled > 0 {
		if err := t.endLine(); err != nil {
			return err
		}
	}
	if t.lines <= line.MaxUnordered {
		t.out = wiping.Append(t.out, []byte(repairHeading))
		for number := 1; number <= line.RepairCount(t.lines); number++ {
			t.line.Number, t.line.Count = number, t.lines
			t.line.Data = line.RepairData(t.kept, number)
			t.print()
		}
	}
	t.out = wiping.Append(t.out, fmt.Appendf(nil, "\nEnd of the share: %d lines.\n\n", t.lines))
	return t.flush()
}

// Wipe clears what the Writer still holds.
func (t *Writer) Wipe() {
	wiping.Wipe(t.out)
	wiping.Wipe(t.kept)
	clear(t.line.Data[:])
}

// Inert puts "[sic]" into words wherever they would spell a line, or the start of an age file.
func Inert(words string) string {
	// This ends, because line.Sic can be no part of a line's number or of a marker.
	for {
		at, found := firstBreak(words)
		if !found {
			return words
		}
		words = words[:at] + line.Sic + words[at:]
	}
}

// firstBreak finds something in words that a reader would notice, and returns
// where to break it up.
func firstBreak(words string) (at int, found bool) {
	var values []byte
	var offsets []int // of each symbol in words
	for i := range len(words) {
		if value, ok := line.Value(words[i]); ok {
			values, offsets = append(values, value), append(offsets, i)
		}
	}
	for _, marker := range []string{"egin|age encry", "end|age encrypted", "ryption|org v1"} {
		before, _, _ := strings.Cut(marker, "|")
		if i := bytes.Index(values, line.AppendValues(nil, marker)); i >= 0 {
			return offsets[i+len(before)], true
		}
	}
	var l line.Line
	for i := range values {
		if l.ParseEither(values[i:]) > 0 {
			return offsets[i+2], true
		}
	}
	return 0, false
}
