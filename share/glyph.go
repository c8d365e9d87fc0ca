package share

import (
	"bytes"
	"slices"
	"unicode/utf8"
)

// This file cuts text that holds no sound line into pieces that may be lines
// with slips. Unlike the scanner it goes by the layout, and it takes a time
// that depends on where the slips are.

// A glyph is a symbol, or a character that stands where one should.
type glyph struct {
	value   byte
	unknown bool      // it was typed as ?
	after   separator // the strongest that stands between it and the one before
	colon   bool      // one follows it
}

type separator uint8

const (
	nothing separator = iota
	space
	lineEnd
)

// standIns are pairs of a character that is no symbol, and the symbol that
// people and OCR mean by it.
var standIns = []rune("@0Ø0ø0©0®0°0UVuV|1!1]1$S§S&8¥Y€E£E¢C")

// standsFor returns the symbol that a character was probably meant to be.
func standsFor(r rune) (value byte, ok bool) {
	for i := 0; i < len(standIns); i += 2 {
		if standIns[i] == r {
			return symbolValue(byte(standIns[i+1]))
		}
	}
	return 0, false
}

// isPlainRow reports whether a row of text is among a share's plain words.
func isPlainRow(row []byte) bool {
	row = bytes.TrimLeft(row, "> \t")
	for _, caption := range []string{"Note", "Title", "Label", "Holder", "Created", "Policy"} {
		if bytes.HasPrefix(row, []byte(caption)) {
			return true
		}
	}
	return bytes.Contains(row, []byte(sic))
}

// glyphsOf returns the glyphs in text, which has no NULs.
func glyphsOf(text []byte) []glyph {
	glyphs := make([]glyph, 0, len(text))
	decoded := make([]byte, len(text))
	defer clear(decoded)
	decode(decoded, text)
	values := decoded
	for row := range bytes.Lines(text) {
		if !isPlainRow(row) {
			glyphs = appendRow(glyphs, row, values)
		}
		values = values[len(row):]
	}
	joinColumns(glyphs)
	return glyphs
}

func appendRow(glyphs []glyph, row, values []byte) []glyph {
	after := lineEnd
	for i := 0; i < len(row); {
		if values[i] != noSymbol {
			glyphs = append(glyphs, glyph{value: values[i], after: after})
			after = nothing
			i++
			continue
		}
		r, size := utf8.DecodeRune(row[i:])
		i += size
		value, ok := byte(0), false
		if r > ' ' {
			value, ok = standsFor(r)
		}
		switch {
		case ok || r == '?':
			glyphs = append(glyphs, glyph{value: value, unknown: !ok, after: after})
			after = nothing
		case r == '\r' || r == '\f':
			after = lineEnd
		case (r == ':' || r == ';') && after != lineEnd:
			glyphs[len(glyphs)-1].colon = true
			after = space
		case r <= ' ' || r == '-' || r == '\u00a0':
			after = max(after, space)
		}
	}
	return glyphs
}

// tokenLength returns how many glyphs stand together at the start, up to limit.
func tokenLength(glyphs []glyph, limit int) int {
	n := min(1, len(glyphs))
	for n < min(limit, len(glyphs)) && glyphs[n].after == nothing {
		n++
	}
	return n
}

// A piece is glyphs that may be one line. The R of a repair line is left off.
type piece struct {
	glyphs []glyph
	repair bool
}

func (p piece) headLength() int {
	if p.repair {
		return 2 * numberDigits
	}
	return numberDigits
}

// excess returns by how many glyphs the piece is too long.
func (p piece) excess() int { return len(p.glyphs) - p.headLength() - bodySymbols }

// How far from a line's length a piece may be.
const (
	maxShortfall = 3
	maxExcess    = 6
)

// A site is where a line seems to start, with the ways to read it from there.
type site struct {
	length   int // about how many glyphs it takes, and never too many
	pieces   []piece
	labelled bool // its number stands apart; the first piece has it at its right length
}

// siteAt returns the readings of a line that starts with the glyphs.
func siteAt(glyphs []glyph) site {
	s := numberedSite(glyphs)
	// A row as long as a repair line may be one whose R is lost or wrong.
	const length = repairSymbols - 1
	for n := length; n <= min(repairSymbols, len(glyphs)); n++ {
		isRow := glyphs[0].after == lineEnd && (n == len(glyphs) || glyphs[n].after == lineEnd)
		if isRow && glyphs[0].value != repairSign {
			s.pieces = append(s.pieces, piece{glyphs: slices.Clone(glyphs[n-length : n]), repair: true})
			s.length = max(s.length, bodySymbols)
		}
	}
	return s
}

func numberedSite(rest []glyph) (s site) {
	isRepair := rest[0].value == repairSign
	if head, taken := labelOf(rest); taken > 0 {
		isRepair, s.labelled = len(head) > numberDigits, true
		for _, n := range lengthsOf(rest[taken:], bodySymbols) {
			s.pieces = append(s.pieces, piece{glyphs: slices.Concat(head, rest[taken:][:n]), repair: isRepair})
			s.length = taken + min(n, bodySymbols-1)
		}
		regular := taken == numberDigits && !isRepair || taken == repairHead && isRepair
		if regular {
			return s
		}
	}
	if isRepair {
		rest = rest[1:]
	}
	if !looksNumbered(rest) {
		return s
	}
	p := piece{repair: isRepair}
	for _, n := range lengthsOf(rest, p.headLength()+bodySymbols) {
		p.glyphs = slices.Clone(rest[:n])
		s.pieces = append(s.pieces, p)
		s.length = max(s.length, min(n, lineSymbols-1))
	}
	return s
}

// looksNumbered reports whether glyphs start with a number, but for one slip.
func looksNumbered(glyphs []glyph) bool {
	digits := 0
	for _, g := range glyphs[:min(len(glyphs), numberDigits)] {
		digits += int(above(10, uint32(g.value))) // an unknown one too
	}
	return digits >= numberDigits-1
}

// labelOf returns the digits of the numbers that stand apart at the start of
// glyphs, three to a number, and how many glyphs they took.
func labelOf(glyphs []glyph) (head []glyph, taken int) {
	const longest = repairHead + 2
	first := tokenLength(glyphs, longest+1)
	second := tokenLength(glyphs[first:], longest)
	hasSign := glyphs[0].value == repairSign
	countFollows := second > 0 && second <= numberDigits+2 && glyphs[first].after == space &&
		(glyphs[first+second-1].colon || second == numberDigits && hasSign)
	number := glyphs[bit(hasSign):first]
	switch colon := glyphs[first-1].colon; {
	case first > longest:
		return nil, 0
	case colon && first >= 2*numberDigits:
		return lastDigits(number, 2*numberDigits), first
	case !colon && countFollows && (hasSign || looksNumbered(glyphs[1:first])):
		head = lastDigits(number, numberDigits)
		return append(head, lastDigits(glyphs[first:][:second], numberDigits)...), first + second
	case colon || first <= numberDigits && allDigits(glyphs[:first]):
		return lastDigits(glyphs[:first], numberDigits), first
	}
	return nil, 0
}

func allDigits(glyphs []glyph) bool {
	return !slices.ContainsFunc(glyphs, func(g glyph) bool { return g.value > 9 })
}

// lastDigits returns the last n glyphs, with zeros in front if there are fewer.
func lastDigits(glyphs []glyph, n int) []glyph {
	digits := make([]glyph, n)
	glyphs = glyphs[max(0, len(glyphs)-n):]
	copy(digits[n-len(glyphs):], glyphs)
	return digits
}

// lengthsOf returns how many of the glyphs may belong to a line that should
// have want more of them.
func lengthsOf(glyphs []glyph, want int) (lengths []int) {
	var tokenEnds []int
	for n := want - maxShortfall; n <= min(want+maxExcess, len(glyphs)); n++ {
		switch {
		case n == len(glyphs) || glyphs[n].after == lineEnd || startsLabel(glyphs[n:]):
			lengths = append(lengths, n)
		case glyphs[n].after == space:
			tokenEnds = append(tokenEnds, n)
		}
	}
	// A line may be wrapped, or have other text after it.
	if len(lengths) > 0 && lengths[0] >= want-1 && lengths[0] <= want+1 {
		return lengths
	}
	for n := want - 1; n <= min(want+1, len(glyphs)); n++ {
		plausible := tokenEnds == nil || slices.Contains(tokenEnds, n)
		if plausible && !slices.Contains(lengths, n) {
			lengths = append(lengths, n)
		}
	}
	return lengths
}

// startsLabel reports whether a colon shows that a line starts here.
func startsLabel(glyphs []glyph) bool {
	if len(glyphs) < repairHead {
		return false
	}
	if glyphs[0].value == repairSign && glyphs[repairHead-1].colon && looksNumbered(glyphs[1:]) {
		return true
	}
	if glyphs[0].after == nothing {
		return glyphs[numberDigits-1].colon && tokenLength(glyphs, numberDigits) == numberDigits
	}
	return glyphs[tokenLength(glyphs, numberDigits+1)-1].colon
}

// mayStartLine reports whether the layout lets a line start at the given glyph.
func mayStartLine(glyphs []glyph, at int) bool {
	rest := glyphs[at:]
	if len(rest) < bodySymbols-maxShortfall {
		return false
	}
	standsApart := rest[0].after == space && tokenLength(rest, numberDigits+1) == numberDigits
	return rest[0].after == lineEnd || standsApart || startsLabel(rest)
}

func (s *site) wipe() {
	for _, p := range s.pieces {
		clear(p.glyphs)
	}
}
