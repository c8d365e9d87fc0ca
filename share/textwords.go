package share

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/hss/hss/internal/plaintext"
)

// The first release printed labels and names beside a share as they were, so
// they may spell lines, or the start of an age file. The header holds them too,
// which tells what they can spell: whatever a few pieces of the plain words make
// up is no part of any share. It takes pieces because programs that get the
// text from a sheet put its fields in orders of their own.
//
// This hides no share. A line of data has 160 bits that nobody else knows, and
// a few pieces of known words cannot make those up.
const (
	maxPieces      = 8
	signPieces     = 2
	sightingWindow = 32      // symbols that are tried at a time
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

// plainWords are the symbols of all that may be printed beside some shares.
type plainWords struct {
	values []byte
	work   int
}

func wordsOf(headers []*Header) *plainWords {
	w := &plainWords{}
	w.add(sheetWords)
	splits := map[Fingerprint]bool{}
	for _, h := range headers {
		if len(w.values) > maxHeader {
			break
		}
		place := h.Scheme.Place(h.Seat)
		w.add(h.Holder + place)
		if splits[h.Fingerprint] {
			continue
		}
		splits[h.Fingerprint] = true
		w.add(preface(h, &Options{}))
		w.add(fmt.Sprint("Holder", h.Holder, "Among", place, "Label", h.Label,
			"Date", h.Created.Format(plaintext.DateLayout)))
		sentences := h.Scheme.DescribeAsFirstRelease()
		if len(sentences) > maxSentences || !slices.Equal(sentences, h.Scheme.Describe()) {
			w.add(strings.Join(sentences, ""))
		}
	}
	return w
}

// add takes in text, both as it is and as a sheet spells what it cannot draw.
func (w *plainWords) add(text string) {
	w.values = appendValues(w.values, text)
	if text == sheetWords || utf8.RuneCountInString(text) == len(text) {
		return
	}
	for _, r := range text {
		if r < utf8.RuneSelf {
			w.values = appendValues(w.values, string(r))
		} else {
			w.values = appendValues(w.values, fmt.Sprintf("%04X", r))
		}
	}
}

// spell reports whether at most so many pieces of the words make up values, of
// which there are fewer than 64. Its time does not depend on them.
func (w *plainWords) spell(values []byte, pieces int) bool {
	w.work += pieces * len(w.values)
	if w.work > maxWordsWork {
		return false
	}
	var places [32]uint64 // for each symbol, a bit for each place that it has in values
	defer clear(places[:])
	for v := range places {
		for i, value := range values {
			places[v] |= uint64(above(1, uint32(v)^uint32(value))) << i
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
func (w *plainWords) spellLines(lines []scanned) bool {
	var printed, values [64]byte
	defer clear(printed[:])
	defer clear(values[:])
	for i := range lines {
		if !w.spell(appendValues(values[:0], lines[i].appendTo(printed[:0])), maxPieces) {
			return false
		}
	}
	return true
}

// spellSigns reports whether the words spell every sign of an age file, and
// all that follows it.
func (w *plainWords) spellSigns(list []sighting) bool {
	for _, seen := range list {
		bare := !seen.ended && len(seen.values) < lineSymbols // plain words always go on
		if seen.alien || bare || !w.spell(seen.values[:signSymbols], signPieces) {
			return false
		}
		for at := 0; at < len(seen.values); at += sightingWindow {
			if !w.spell(seen.values[at:min(at+sightingWindow, len(seen.values))], maxPieces) {
				return false
			}
		}
	}
	return true
}

// sift returns the lines that are not the words' doing, in place of all. Plain
// words never adjoin a share's lines, so each run of lines stays or goes whole.
func (w *plainWords) sift(lines []scanned) []scanned {
	kept := lines[:0]
	for rest := lines; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n].adjoins {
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
