package ocr

import (
	"math/bits"
	"slices"

	"github.com/hss/hss/internal/textform/line"
)

// A sign is a place in a text that shows that a share may be near.
type sign struct {
	at      int  // among the glyphs
	certain bool // other text is all but sure not to have it
}

const (
	reach       = 24 * line.Symbols // how many glyphs from a sign lines are looked for
	shortText   = 4 * line.Symbols  // so few glyphs may be typed lines in any layout, and need no sign
	leastGroups = 6                 // of a line's ten groups of four, for it to look like one
)

// openings are parts of the first symbols of every file's first line, "001 V7CZ
// F1B3 D1SQ". One slip leaves one of them whole.
var openings = [...]uint64{packSymbols("001V7CZ"), packSymbols("1B3D1SQ")}

const openingMask = 1<<(5*7) - 1

func packSymbols(text string) (packed uint64) {
	for _, value := range line.AppendValues(nil, text) {
		packed = packed<<5 | uint64(value)
	}
	return packed
}

// signsIn returns the signs in glyphs, in order. The flags say whether a sound
// line stands just before them, and just after them.
func signsIn(glyphs []glyph, follows, precedes bool) (signs []sign) {
	if follows || len(glyphs) <= shortText {
		signs = append(signs, sign{at: 0, certain: true})
	}
	var latest uint64
	for at, g := range glyphs {
		latest = (latest<<5 | uint64(g.value)) & openingMask
		switch {
		case latest == openings[0] || latest == openings[1]:
			signs = append(signs, sign{at: at, certain: true})
		case g.after != nothing && looksPrinted(glyphs[at:]):
			signs = append(signs, sign{at: at})
		}
	}
	if precedes {
		signs = append(signs, sign{at: len(glyphs), certain: true})
	}
	return signs
}

// looksPrinted reports whether glyphs start with the layout of a line: a number,
// and then base32 in groups of four, or in one run of about the right length.
func looksPrinted(glyphs []glyph) bool {
	if len(glyphs) < line.Symbols-1 {
		return false
	}
	number := glyphs[:tokenLength(glyphs, line.Digits)]
	whole, colon := len(number) == line.Digits, number[len(number)-1].colon
	// A colon makes up for zeros that are left out in front, or for one wrong digit.
	numbered := allDigits(number) && (whole || colon) || whole && colon && looksNumbered(number)
	if !numbered {
		return false
	}
	body := glyphs[len(number):]
	run := tokenLength(body, line.BodySymbols+2)
	unbroken := line.BodySymbols-1 <= run && run <= line.BodySymbols+1
	grouped := body[0].after == space && countGroups(body) >= leastGroups
	return (whole && unbroken || grouped) && looksBase32(body[:line.BodySymbols-1])
}

// countGroups counts the groups of four in the body of a line.
func countGroups(body []glyph) (groups int) {
	for at := 0; at < min(len(body), line.BodySymbols); {
		length := tokenLength(body[at:], line.BodySymbols)
		if length == groupLength {
			groups++
		}
		at += length
	}
	return groups
}

// looksBase32 tells random symbols from words and from numbers, decimal or
// hexadecimal: many of their groups mix digits with letters past F, and those
// letters vary. Nine lines in ten pass, and one is enough for a share.
func looksBase32(body []glyph) bool {
	const digits, letters uint32 = 0x3fc, 0xffff_0000 // sets of values; 0 and 1 may have been O, I or L
	var all uint32
	mixed := 0
	for group := range slices.Chunk(body, groupLength) {
		var values uint32
		for _, g := range group {
			values |= 1 << g.value
		}
		if values&digits != 0 && values&letters != 0 {
			mixed++
		}
		all |= values
	}
	return mixed >= 4 && bits.OnesCount32(all&letters) >= 7
}
