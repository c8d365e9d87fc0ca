package ocr

import "github.com/hss/hss/share/internal/line"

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
	labelled := glyphs[line.Digits-1].colon && looksNumbered(glyphs)
	if !labelled && max(glyphs[0].value, glyphs[1].value, glyphs[2].value) > 9 {
		return false
	}
	body := glyphs[line.Digits:]
	run := tokenLength(body, line.BodySymbols+2)
	unbroken := line.BodySymbols-1 <= run && run <= line.BodySymbols+1
	grouped := body[0].after == space && countGroups(body) >= leastGroups
	return (unbroken || grouped) && looksBase32(body[:line.BodySymbols-1])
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

// looksBase32 tells random symbols from words, which lack digits, and from
// decimal and hexadecimal numbers, which lack the later letters.
func looksBase32(body []glyph) bool {
	const least = 4
	digits, letters := 0, 0
	for _, g := range body {
		digits += int(line.Above(uint32(g.value), 1) & line.Above(10, uint32(g.value))) // 0 and 1 may have been O, I or L
		letters += int(line.Above(uint32(g.value), 15))
	}
	return digits >= least && letters >= least
}
