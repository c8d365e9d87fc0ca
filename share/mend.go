package share

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
)

// A Text is one input to [Mend]: typed lines, the output of OCR, or the codes
// in a picture.
type Text struct {
	Name string // for messages
	Data []byte
}

// Format prints the text's name, whatever the verb.
func (t Text) Format(f fmt.State, _ rune) { fmt.Fprintf(f, "share.Text(%s)", t.Name) }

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
	m := &mender{spans: map[int]map[int]bool{}}
	for _, r := range known {
		if r != nil && r.header != nil && r.err == nil {
			m.addLender(r.header)
		}
	}
	reads := make([]*textRead, len(texts))
	for i, text := range texts {
		reads[i] = m.read(i, text.Data)
		defer reads[i].wipe()
	}
	m.mendParts()
	m.gaveUp = m.spent()
	m.refuseRest()

	var results []Mended
	for i, read := range reads {
		for _, r := range read.others(m.used(i)) {
			results = append(results, Mended{Reader: r, Texts: []int{i}, Mark: -1})
		}
	}
	for _, f := range m.found {
		results = append(results, f.finish())
	}
	slices.SortStableFunc(results, func(a, b Mended) int { return a.Texts[0] - b.Texts[0] })
	nameResults(results, texts)
	return results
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

// A textRead is what was found in one text.
type textRead struct {
	search *search
	lines  []scanned
	signs  bool // those of age files are only plain words
}

// read finds the binary shares in a text, and the parts of text shares.
func (m *mender) read(index int, data []byte) *textRead {
	m.sizes = append(m.sizes, len(data))
	s := newSearch(bytes.NewReader(data))
	read := &textRead{search: s}
	s.collect()
	tooMuch := slices.ContainsFunc(s.readers, func(r *Reader) bool { return r.err == errUnread })
	if s.taken || tooMuch || len(data) > maxMendText {
		s.finish()
		s.spans = nil
	}
	for _, r := range s.readers {
		if r.err == nil {
			m.addLender(r.header)
		}
	}
	m.guesser.total = min(m.guesser.total, maxGuessWork-minTextWork)
	m.guesser.gaveUp = false
	m.guesser.renew()
	for i, span := range s.spans {
		found := m.guesser.findLines(data[span.start:span.end])
		for _, l := range found {
			l.span = i
			read.lines = grow(read.lines, l)
		}
		clear(found)
	}
	if m.guesser.gaveUp {
		s.add(&Reader{err: errUnread})
	}
	if len(read.lines) > 0 {
		headers := append(headersIn(read.lines), s.text.headers...)
		for _, h := range m.lenders {
			headers = append(headers, &h.Header)
		}
		words := wordsOf(headers)
		read.lines = words.sift(read.lines)
		read.signs = words.spellSigns(s.text.scanner.signs.list)
	}
	m.parts = append(m.parts, partsOf(index, read.lines)...)
	return read
}

// others returns the text's Readers that are not made of lines, given the spans
// whose lines went into a result.
func (read *textRead) others(used map[int]bool) []*Reader {
	s := read.search
	for i, span := range s.spans {
		if used[i] && span.diagnosis != nil {
			span.diagnosis.err = span.passed // it was a share's text after all
			if span.partial {
				span.diagnosis.err = errUnread
			}
		}
	}
	readers := slices.DeleteFunc(s.readers, func(r *Reader) bool {
		withdrawn := r.err == nil && r.header == nil
		return withdrawn || read.signs && r.err == errEncrypted
	})
	if len(readers) == 0 && len(used) == 0 {
		return []*Reader{{err: errNoLines}}
	}
	return readers
}

func (read *textRead) wipe() {
	clear(read.lines)
	read.search.wipe()
}
