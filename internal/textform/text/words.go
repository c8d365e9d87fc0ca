package text

import (
	"fmt"
	"unicode/utf8"

	"github.com/hss/hss/internal/textform/line"
	"github.com/hss/hss/internal/wiping"
)

// This file ignores lines that a share's own label or names could have spelled.
// The first release printed those unchanged, so they may look like a line or like
// the start of an age file. The header holds them too. Symbols count as spelled
// if a few pieces of the words make them up, because programs that extract a
// sheet's text reorder its fields.
//
// This hides no share. A line of data has 160 bits that nobody else knows, and
// a few pieces of known words cannot make those up.
const (
	maxWordSymbols = 1 << 20
	maxPieces      = 8
	markerPieces   = 2
	markerWindow   = 32      // symbols that are tried at a time
	maxWordsWork   = 1 << 28 // steps for one input; past it, nothing is taken for words
)

// sheetWords are the fixed words on the first release's sheets.
const sheetWords = `Secret share
Keep this sheet secret and safe. Do not photograph it or show it to anyone except to recover the secret.
It is one holder’s share of a secret, such as a key. A quorum of holders can recover it with their shares.
Characters that this font cannot draw are spelled out by their Unicode numbers, in the form <U+…>.
Holder Among Label Date Fingerprint Note Policy See “Who makes a quorum”, after the last code.
The secret is an age identity. "hss combine --unseal FILE" opens a file that was encrypted to it.
The secret is the key of the sealed file, which is needed too.
Add "--unseal FILE" to "hss combine" to open it, or run "age -d -i SECRET FILE" afterwards.
Who makes a quorum
How to recover the secret
1. Gather a quorum of holders. Their sheets, or share files, must all show the same fingerprint as this one.
2. Get the free program hss from github.com/hss/hss and put it on a trusted computer that is offline.
3. In a terminal on that computer, run this command: hss combine -o secret
4. Enter each holder’s share: scan all its QR codes, in any order, or type each of its lines whole, number included.
Letter case and spaces do not matter. hss checks each line at once and tells you if one is mistyped.
5. Confirm that the fingerprint hss shows is the one on record. The secret is then in the file named “secret”.
If hss no longer runs, docs/format.md and examples/recover.py in its source code say how to recover without it.
The share code 1 of 1 The same as text (the share has 0123456789 lines in all)
Secret share of · Fingerprint page 1 of 1 code 2 of 2 page 2 of 3 code 3 of 4`

// Words are the symbols of all that may be printed beside some shares.
type Words struct {
	values []byte
	work   int
}

// WordsOf returns the words for the headers in some lines, and for other headers.
func (f *Format) WordsOf(lines []line.Reading, others []Header) *Words {
	w := &Words{}
	w.add(sheetWords)
	families := map[[16]byte]bool{}
	for _, h := range append(f.headersIn(lines), others...) {
		if len(w.values) > maxWordSymbols {
			break
		}
		w.add(h.OwnWords())
		if !families[h.Family()] {
			families[h.Family()] = true
			for _, words := range h.FamilyWords() {
				w.add(words)
			}
		}
	}
	return w
}

// add takes in text as it is, and again with Unicode numbers in place of its
// non-ASCII characters, as a sheet prints those that it cannot draw.
func (w *Words) add(text string) {
	w.values = line.AppendValues(w.values, text)
	if text == sheetWords || utf8.RuneCountInString(text) == len(text) {
		return
	}
	for _, r := range text {
		if r < utf8.RuneSelf {
			w.values = line.AppendValues(w.values, string(r))
		} else {
			w.values = line.AppendValues(w.values, fmt.Sprintf("%04X", r))
		}
	}
}

// spell reports whether at most so many pieces of the words make up values, of
// which there are fewer than 64. Its time does not depend on them.
func (w *Words) spell(values []byte, pieces int) bool {
	w.work += pieces * len(w.values)
	if w.work > maxWordsWork {
		return false
	}
	var places [32]uint64 // for each symbol, a bit for each place that it has in values
	defer clear(places[:])
	for v := range places {
		for i, value := range values {
			places[v] |= uint64(line.Above(1, uint32(v)^uint32(value))) << i
		}
	}
	starts := uint64(1) // the places that the pieces so far can lead up to
	for range pieces {
		var matched, ends uint64
		for _, v := range w.values {
			matched = (matched<<1 | starts) & places[v&31]
			ends |= matched
		}
		starts |= ends << 1
	}
	return starts>>len(values)&1 == 1
}

// spellLines reports whether the words spell every one of the lines.
func (w *Words) spellLines(lines []line.Reading) bool {
	var printed, values [64]byte
	defer clear(printed[:])
	defer clear(values[:])
	for i := range lines {
		if !w.spell(line.AppendValues(values[:0], lines[i].Append(printed[:0])), maxPieces) {
			return false
		}
	}
	return true
}

// spellMarkers reports whether the words spell every marker of an age file, and
// all that follows it.
func (w *Words) spellMarkers(list []ageMarker) bool {
	for _, seen := range list {
		bare := !seen.ended && len(seen.values) < line.Symbols // among plain words, more of them always follow
		if seen.notWords || bare || !w.spell(seen.values[:markerSymbols], markerPieces) {
			return false
		}
		for at := 0; at < len(seen.values); at += markerWindow {
			if !w.spell(seen.values[at:min(at+markerWindow, len(seen.values))], maxPieces) {
				return false
			}
		}
	}
	return true
}

// Filter removes, in place, the lines that the words spell. Plain words never
// adjoin a file's lines, so each run of lines stays or goes whole.
func (w *Words) Filter(lines []line.Reading) []line.Reading {
	kept := lines[:0]
	for rest := lines; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n].Adjoins {
			n++
		}
		if !w.spellLines(rest[:n]) {
			kept = append(kept, rest[:n]...)
		}
		rest = rest[n:]
	}
	clear(lines[len(kept):])
	return kept
}

// maxMarkerSymbols is how many symbols are kept of what follows markers.
const maxMarkerSymbols = 256 << 10

// An ageMarker is the start of an age file, with the symbols that follow it up to
// the next line. Those tell an encrypted share from a label that reads like one.
type ageMarker struct {
	values   []byte
	ended    bool // by a line
	notWords bool // it holds what no plain words do
}

type ageMarkers struct {
	list []ageMarker
	open bool // the last one is still growing
	size int
}

func (s *ageMarkers) begin(marker uint64) {
	if s.open {
		return
	}
	if s.size >= maxMarkerSymbols && len(s.list) > 0 {
		s.list[len(s.list)-1].notWords = true
		return
	}
	values := make([]byte, markerSymbols)
	for i := range values {
		values[i] = byte(marker >> (5 * (markerSymbols - 1 - i)) & 31)
	}
	s.list, s.open = append(s.list, ageMarker{values: values}), true
	s.size += markerSymbols
}

func (s *ageMarkers) follow(b, value byte, isSymbol bool) {
	last := &s.list[len(s.list)-1]
	// UTF-16 has NULs, and its bullets and quotation marks have other controls.
	isControl := 0 < b && b < '\t' || '\r' < b && b < 0x18
	switch {
	case isControl || s.size >= maxMarkerSymbols:
		last.notWords, s.open = true, false
	case isSymbol:
		last.values = wiping.Append(last.values, []byte{value})
		s.size++
	}
}

// end closes the open marker at a line, and takes off that line's symbols.
func (s *ageMarkers) end(taken int) {
	if !s.open {
		return
	}
	last := &s.list[len(s.list)-1]
	last.values = last.values[:max(len(last.values)-taken, markerSymbols)]
	last.ended, s.open = true, false
}

// forget wipes all but the first n markers.
func (s *ageMarkers) forget(n int) {
	for _, seen := range s.list[n:] {
		wiping.Wipe(seen.values)
	}
	s.list, s.open = s.list[:n], false
}
