// Package transport undoes what mail, logs, editors and bar code scanners do to
// a share or a key on its way. Call [Readings] when an input does not read as
// it is, and try each in turn.
//
// It works on bytes alone: it opens no file, prints nothing, and does not judge
// whether a reading is right. It wipes what it makes. The characters of a share
// or key index no table, but its time depends on where escapes and punctuation
// stand among them.
package transport

import (
	"crypto/sha256"
	"fmt"
	"iter"

	"github.com/hss/hss/internal/wiping"
)

// Limits on the search.
const (
	MaxInput    = 8 << 20 // bytes; a longer input has no readings
	maxLayers   = 5
	maxReadings = 48
	maxTotal    = 4 * MaxInput // bytes of all readings
)

// A Reading is what an input may have been before transport.
type Reading struct {
	Data []byte // secret; it must not be changed, and is wiped when the loop ends

	// FromBase64 is true if base64 was decoded. The text around it is then lost.
	FromBase64 bool

	depth int // how many layers were undone
}

// Format prints nothing of Data, whatever the verb.
func (r Reading) Format(f fmt.State, _ rune) { fmt.Fprintf(f, "reading under %d layers", r.depth) }

// An undo takes off a layer. It returns new memory, or nil if data shows no sign of it.
type undo func(data []byte) []byte

// A layer is one thing that transport does.
type layer struct {
	undo   undo
	last   bool // nothing can lie under it
	base64 bool
}

var layers = []layer{
	{undo: fromUTF32},
	{undo: fromUTF16},
	{undo: fromRTF},
	{undo: withoutColours},
	{undo: fromBackslashes},
	{undo: fromQuotedPrintable},
	{undo: fromHTML},
	{undo: fromPercents},
	{undo: fromGerman},
	{undo: fromFrench},
	{undo: fromRussian},
	{undo: armorIn, last: true},
	{undo: ageKeysIn, last: true},
	{undo: FromBase64, base64: true},
}

// Readings yields what data may have been, with the fewest layers undone first.
// It yields neither data itself nor any reading twice, and leaves data alone.
func Readings(data []byte) iter.Seq[Reading] {
	return func(yield func(Reading) bool) {
		if len(data) > MaxInput {
			return
		}
		s := search{seen: map[[sha256.Size]byte]bool{sha256.Sum256(data): true}}
		defer s.wipe()
		for queue := []Reading{{Data: data}}; len(queue) > 0; queue = queue[1:] {
			for _, l := range layers {
				if len(s.made) >= maxReadings || s.total > maxTotal {
					return
				}
				r, ok := s.peel(queue[0], l)
				if !ok {
					continue
				}
				if !yield(r) {
					return
				}
				if !l.last && r.depth < maxLayers {
					queue = append(queue, r)
				}
			}
		}
	}
}

type search struct {
	seen  map[[sha256.Size]byte]bool
	made  [][]byte
	total int
}

// peel undoes a layer, and reports whether that gives something new.
func (s *search) peel(from Reading, l layer) (Reading, bool) {
	data := l.undo(from.Data)
	s.total += len(data)
	sum := sha256.Sum256(data)
	if len(data) == 0 || s.seen[sum] {
		wiping.Wipe(data)
		return Reading{}, false
	}
	s.seen[sum] = true
	s.made = append(s.made, data)
	return Reading{Data: data, FromBase64: from.FromBase64 || l.base64, depth: from.depth + 1}, true
}

func (s *search) wipe() {
	for _, data := range s.made {
		wiping.Wipe(data)
	}
	clear(s.seen)
}
