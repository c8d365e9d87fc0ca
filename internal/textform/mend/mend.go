// Package mend puts files together from lines that are mistyped, lost or spread
// over several texts. It only proposes bytes: the caller's [Check] decides whether
// they are a file. It knows nothing of signatures, or of what the bytes mean.
package mend

import (
	"errors"
	"slices"

	"github.com/hss/hss/internal/textform/line"
	"github.com/hss/hss/internal/textform/ocr"
	"github.com/hss/hss/internal/textform/text"
	"github.com/hss/hss/internal/wiping"
)

// A Check is given bytes that may start with a file, and filling after it. It
// must copy what it keeps.
type Check func(data []byte) Checked

// Checked is what a Check makes of some bytes.
type Checked struct {
	File any // the caller's own value, which this package only hands back

	// Err is nil only if the file's signature or checksum holds. It is a
	// [*text.LineError] if the bytes end too soon.
	Err    error
	Newer  bool // Err says that the file is of a later version
	Header text.Header
	Size   int
}

// ErrGaveUp is the error of a file that there was no work left for.
var ErrGaveUp = errors.New("the search gave up")

// A Result is a file that passed its check, or a fault.
type Result struct {
	// Checked is from the check that passed, or else from that of the likeliest
	// bytes, if there was one. Its Err then says which lines are at fault, if that is known.
	Checked
	Owner  string // of a fault, if that much is readable
	GaveUp bool   // the search for it was cut short

	Texts []int // the indexes of the texts that went into it
	Mark  int

	// Places of lines, and numbers of repair lines, as in share.Mended.
	Corrected, Repeated, Borrowed, Rebuilt, RepairCorrected, RepairLost []int
	Margin                                                              int
}

// A Mender puts files together from the lines in some texts.
type Mender struct {
	format  *text.Format
	check   Check
	guesser ocr.Guesser
	texts   []*input
	parts   []*part // of single texts
	donors  []text.Header
	found   []*assembly

	latest   [16]byte // the family of the header that was last decoded
	work     int
	attempts int  // how many sets of guesses are checked for one plan
	gaveUp   bool // the search ran out of work
}

// An input is one text.
type input struct {
	size  int
	lines []line.Reading
	used  map[int]bool // the stretches whose lines went into a result
}

// New returns a Mender for files of one format.
func New(format *text.Format, check Check) *Mender { return &Mender{format: format, check: check} }

// AddText finds the lines in some stretches of a text of the given size. It
// leaves out those that the plain words of known headers, or of the given ones,
// spell. It returns those words if it found any line, and whether it gave up.
func (m *Mender) AddText(size int, stretches [][]byte, headers []text.Header) (words *text.Words, gaveUp bool) {
	var lines []line.Reading
	m.guesser.StartText()
	for i, stretch := range stretches {
		found := m.guesser.FindLines(stretch)
		for _, l := range found {
			l.Span = i
			lines = wiping.AppendItem(lines, l)
		}
		clear(found)
	}
	if len(lines) > 0 {
		words = m.format.WordsOf(lines, slices.Concat(headers, m.donors))
		lines = words.Filter(lines)
	}
	m.parts = append(m.parts, partsOf(len(m.texts), lines)...)
	m.texts = append(m.texts, &input{size: size, lines: lines, used: map[int]bool{}})
	return words, m.guesser.GaveUp
}

// Finish searches for the files, and wipes the lines.
func (m *Mender) Finish() (results []Result) {
	m.mendParts()
	m.gaveUp = m.spent()
	m.refuseRest()
	for _, f := range m.found {
		results = append(results, f.finish())
	}
	for _, in := range m.texts {
		clear(in.lines)
	}
	return results
}

// Used returns the stretches of a text whose lines went into a result.
func (m *Mender) Used(text int) map[int]bool { return m.texts[text].used }
