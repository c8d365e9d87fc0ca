package transport

import (
	"crypto/sha256"
	"iter"

	"github.com/hss/hss/internal/wiping"
)

// Glance is a quick stand-in for [Readings], to tell whether those are worth
// trying. Readings tries the layers in every order. Glance undoes all that it
// sees, in one order, and yields a few texts. They may be decoded too far, but a
// line of a share, or the start of a key or an age file, nearly always shows in one.
//
// It does not yield data itself. A text is wiped when the loop goes on.
func Glance(data []byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		if len(data) <= MaxInput {
			g := glance{yield: yield, left: glanceGrowth * len(data), seen: map[[sha256.Size]byte]bool{}}
			defer clear(g.seen)
			g.look(data, 0)
		}
	}
}

// glanceGrowth bounds the bytes that a glance yields, as a multiple of its input.
const glanceGrowth = 12

// The stages of a glance. Those that can spoil something else go later: an equals
// sign before base64 looks quoted-printable, and tags take their attributes with them.
var (
	escapes    = []undo{withoutNULs, fromRTF, withoutColours, fromBackslashes, fromPercents}
	withMarkup = append([]undo{fromQuotedPrintable, fromHTML}, escapes...)
)

// withoutNULs reads UTF-16 and UTF-32 of ASCII, even if they are out of step.
func withoutNULs(data []byte) []byte {
	return unescape(data, 0, 0, func([]byte) (int, rune) { return 1, dropped })
}

type glance struct {
	yield   func([]byte) bool
	left    int // bytes that may still be yielded
	stopped bool
	seen    map[[sha256.Size]byte]bool // what base64 has given so far
}

// look yields the texts under data.
func (g *glance) look(data []byte, depth int) {
	g.lookInside(FromBase64(data), depth)
	text := data
	for _, layers := range [][]undo{{fromUTF32, fromUTF16}, escapes, withMarkup} {
		if plainer := undoAll(text, layers); plainer != nil {
			defer wiping.Wipe(plainer)
			text = plainer
			g.show(text)
			g.lookInside(FromBase64(text), depth)
		}
	}
	for _, undo := range []undo{fromGerman, fromFrench, fromRussian} {
		typed := undo(text)
		g.show(typed)
		g.lookInside(FromBase64(typed), depth)
		wiping.Wipe(typed)
	}
	keys := ageKeysIn(text)
	g.show(keys)
	wiping.Wipe(keys)
}

// lookInside yields decoded and the texts under it, and then wipes it.
func (g *glance) lookInside(decoded []byte, depth int) {
	defer wiping.Wipe(decoded)
	sum := sha256.Sum256(decoded)
	if len(decoded) == 0 || g.seen[sum] {
		return
	}
	g.seen[sum] = true
	g.show(decoded)
	if !g.stopped && depth < maxLayers {
		g.look(decoded, depth+1)
	}
}

func (g *glance) show(text []byte) {
	if len(text) == 0 || g.stopped {
		return
	}
	g.left -= len(text)
	g.stopped = !g.yield(text) || g.left < 0
}

// undoAll applies the layers in turn until none is left. It returns nil if data has none.
func undoAll(data []byte, layers []undo) (plain []byte) {
	for range maxLayers {
		before := len(data)
		for _, undo := range layers {
			if next := undo(data); next != nil {
				wiping.Wipe(plain)
				plain, data = next, next
			}
		}
		if len(data) == before { // every layer shortens the text
			break
		}
	}
	return plain
}
