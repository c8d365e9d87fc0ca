package share

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/hss/hss/internal/textform/line"
	"github.com/hss/hss/internal/textform/mend"
	"github.com/hss/hss/internal/textform/ocr"
	"github.com/hss/hss/internal/textform/text"
)

// A Text is one input to [Mend]: typed lines, the output of OCR, or the codes
// in a picture.
type Text struct {
	Name string // for messages
	Data []byte
}

// Format prints the text's name, whatever the verb.
func (t Text) Format(f fmt.State, _ rune) { fmt.Fprintf(f, "share.Text(%s)", t.Name) }

// Lines are the places of some lines of a text share, from 1 and ascending.
type Lines []int

// String lists all the lines as the share numbers them, with ranges, as in
// "003, 055 to 072".
func (l Lines) String() string { return text.ListLines(l) }

// Mended is a share from [Mend], and what it took to read it. Its lists are
// empty for a share that needed no mending, and for one that is beyond it.
type Mended struct {
	// Reader is sound only if the share's signature verifies. If lines are
	// beyond mending, its error is a [*LineError] that lists them all.
	Reader *Reader

	Texts []int // the indexes of the texts that went into it
	Mark  int   // as from [Header.Mark], or −1 if it was not read from lines

	Corrected Lines // had a slip, which the line's own checks put right
	Repeated  Lines // came twice in one text, for which [Open] refuses a share
	Borrowed  Lines // were absent or unreadable, and came from another share's header
	Rebuilt   Lines // were absent or unreadable, and came from repair lines

	RepairCorrected Lines // repair lines that had a slip, by their own numbers
	RepairLost      Lines // those that were absent or unreadable, unless all were

	// Margin is how many more lines could have been lost. For a share that is
	// beyond mending it is negative: at least that many more lines, of either
	// kind, are needed.
	Margin int

	// SetSize is how many shares its holder has, by a tag beside its lines, or 0 if
	// there is none. That is not signed: it can only show that some are missing.
	SetSize int
}

// maxMendText is the size of the largest text that is mended.
const maxMendText = 4 << 20

// Mend is [Open] for text that has been on paper. It corrects slips of typing
// and of OCR, fills lost lines from repair lines, and takes the lines that all
// shares of a split have in common from the known shares, or from others in the
// texts. A guess counts only once the share's signature verifies.
//
// A text may hold several shares, and the parts of one share may come in several
// texts, in any order and overlapping. A text that is enough by itself gets a
// result of its own. Every text is in at least one result, and what is not a
// text share comes back as it would from Open. So does all of a text of over
// 4 MiB, or with a share that Open would stream: only then must its Data stay
// as it is while the Reader is in use.
//
// The work is bounded whatever the texts hold, and each share has a budget of its
// own. Where a search stops for lack of work, a result matches [ErrGaveUp].
// Unlike Open's, its time depends on what the damaged lines say.
func Mend(texts []Text, known []*Reader) []Mended {
	m := mend.New(textFormat, checkLines)
	addDonors(m, known)
	reads := make([]textRead, len(texts))
	for i, t := range texts {
		reads[i] = addText(m, t.Data)
		defer reads[i].wipe()
	}
	mended := m.Finish()

	var results []Mended
	for i, read := range reads {
		for _, r := range read.others(m.Used(i)) {
			results = append(results, Mended{Reader: r, Texts: []int{i}, Mark: -1})
		}
	}
	for _, f := range mended {
		setSize := 0
		for _, i := range f.Texts {
			setSize = max(setSize, reads[i].setSizes[f.Mark])
		}
		results = append(results, Mended{
			Reader: readerOf(f), Texts: f.Texts, Mark: f.Mark, Margin: f.Margin, SetSize: setSize,
			Corrected: f.Corrected, Repeated: f.Repeated, Borrowed: f.Borrowed, Rebuilt: f.Rebuilt,
			RepairCorrected: f.RepairCorrected, RepairLost: f.RepairLost,
		})
	}
	slices.SortStableFunc(results, func(a, b Mended) int { return a.Texts[0] - b.Texts[0] })
	nameResults(results, texts)
	return results
}

// checkLines is what every guess must pass: it opens a copy of the bytes as a
// share, and checks every chunk.
func checkLines(data []byte) mend.Checked {
	lines := text.NewSource(bytes.Clone(data))
	defer lines.In.Wipe()
	r, _ := newReader(lines.In)
	if r.hasMore() {
		defer r.Close()
		// It gets no ender, as mending accounts for what follows.
		if r.Check() == nil { // that reads it to its end, so it is opened again
			r = openLines(text.NewSource(bytes.Clone(data[:lines.In.Offset])), nil)[0]
		}
	}
	if h := r.checked(); h != nil {
		return mend.Checked{File: r, Header: h, Size: int(lines.In.Offset)}
	}
	return mend.Checked{File: r, Err: r.err, Newer: errors.Is(r.err, ErrNewer)}
}

// readerOf returns the Reader that checkLines made, or else the fault.
func readerOf(f mend.Result) *Reader {
	r, checked := f.File.(*Reader)
	if f.Err == nil {
		return r
	}
	fault := &Reader{holder: f.Owner, err: publicError(f.Err)}
	if checked {
		fault.claim = r.claim
	}
	if f.GaveUp && !errors.Is(fault.err, ErrGaveUp) {
		fault.err = gaveUp(fault.err)
	}
	return fault
}

// nameResults names each Reader after its texts, as Open would.
func nameResults(results []Mended, texts []Text) {
	alike := map[string][]*Reader{} // by the indexes of their texts
	for _, result := range results {
		names := make([]string, len(result.Texts))
		for k, i := range result.Texts {
			names[k] = texts[i].Name
		}
		result.Reader.name = strings.Join(names, " + ")
		key := fmt.Sprint(result.Texts)
		alike[key] = append(alike[key], result.Reader)
	}
	for _, readers := range alike {
		for i, r := range readers {
			r.name = numberedName(r.name, i, len(readers))
		}
	}
}

// addDonors lets the sound shares give their header's lines to others.
func addDonors(m *mend.Mender, shares []*Reader) {
	for _, r := range shares {
		if r != nil && r.checked() != nil {
			m.AddDonor(r.checked())
		}
	}
}

// A textRead is what strict reading found in one text.
type textRead struct {
	*finder
	markersAreWords bool        // what looks like an age file is only plain words
	setSizes        map[int]int // by mark
}

// addText reads the binary shares in a text, and gives the rest to m.
func addText(m *mend.Mender, data []byte) textRead {
	f := newFinder(bytes.NewReader(data))
	f.collect()
	tooMuch := slices.ContainsFunc(f.readers, func(r *Reader) bool { return r.err == errUnread })
	if f.taken || tooMuch || len(data) > maxMendText {
		f.finish()
		f.spans = nil
	}
	addDonors(m, f.readers)
	var stretches [][]byte
	setSizes := map[int]int{}
	for _, span := range f.spans {
		stretches = append(stretches, data[span.start:span.end])
		readTags(setSizes, data[span.start:span.end])
	}
	words, gaveUp := m.AddText(len(data), stretches, f.lines.Headers)
	if gaveUp {
		f.add(&Reader{err: errUnread})
	}
	return textRead{finder: f, setSizes: setSizes, markersAreWords: words != nil && f.lines.MarkersAreWords(words)}
}

// others returns the text's Readers that are not made of lines, given the spans
// whose lines went into a result.
func (read textRead) others(used map[int]bool) []*Reader {
	for i, span := range read.spans {
		if used[i] && span.diagnosis != nil {
			span.diagnosis.err = span.Passed // it was a share's text after all
			if span.Partial {
				span.diagnosis.err = errUnread
			}
		}
	}
	readers := slices.DeleteFunc(read.readers, func(r *Reader) bool {
		withdrawn := r.err == nil && r.header == nil
		return withdrawn || read.markersAreWords && isEncrypted(r)
	})
	if len(readers) == 0 && len(used) == 0 {
		return []*Reader{{err: errNoLines}}
	}
	return readers
}

// A Line is what [CheckLine] can tell of one line. None of it is secret.
type Line struct {
	Number int  // as it is printed
	Repair bool // it is a repair line
	Count  int  // in a repair line, how many numbered lines the share has
	Mark   int  // as from [Header.Mark]

	// Slip is true if the line is not sound as it stands, but looks mendable.
	// The other fields are then a guess, until [Mend] has checked the signature.
	Slip bool
}

// CheckLine looks at one line of a text share, as someone has entered it. It
// reports false if that is neither sound nor mendable. Of several lines, it
// tells of the first sound one.
func CheckLine(text []byte) (Line, bool) {
	if len(text) > maxMendText {
		return Line{}, false
	}
	found := new(ocr.Guesser).FindLines(text)
	defer clear(found)
	if len(found) == 0 {
		return Line{}, false
	}
	l := &found[max(0, slices.IndexFunc(found, func(l line.Reading) bool { return l.Cost == 0 }))]
	return Line{Number: l.Number, Repair: l.IsRepair(), Count: l.Count, Mark: int(l.Mark), Slip: l.Cost > 0}, true
}
