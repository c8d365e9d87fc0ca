package ocr

import (
	"bytes"
	"slices"
	"unicode/utf8"

	"github.com/hss/hss/internal/textform/line"
)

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
			return line.Value(byte(standIns[i+1]))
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
	return bytes.Contains(row, []byte(line.Sic))
}

// glyphsOf returns the glyphs in text, which has no NULs.
func glyphsOf(text []byte) []glyph {
	glyphs := make([]glyph, 0, len(text))
	decoded := make([]byte, len(text))
	defer clear(decoded)
	line.Decode(decoded, text)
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
		if values[i] != line.NoSymbol {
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

// A fragment is glyphs that may be one line. The R of a repair line is left off.
type fragment struct {
	glyphs []glyph
	repair bool
}

func (p fragment) headLength() int {
	if p.repair {
		return 2 * line.Digits
	}
	return line.Digits
}

// excess returns by how many glyphs the fragment is too long.
func (p fragment) excess() int { return len(p.glyphs) - p.headLength() - line.BodySymbols }

// How far from a line's length a fragment may be.
const (
	maxShortfall = 3
	maxExcess    = 6
)

// A candidate is where a line seems to start, with the ways to read it from there.
type candidate struct {
	length    int // about how many glyphs it takes, and never too many
	fragments []fragment
	labelled  bool // its number stands apart; the first fragment has it at its right length
}

// candidateAt returns the readings of a line that starts with the glyphs.
func candidateAt(glyphs []glyph) candidate {
	s := numberedCandidate(glyphs)
	// A row as long as a repair line may be one whose R is lost or wrong.
	const length = line.RepairSymbols - 1
	for n := length; n <= min(line.RepairSymbols, len(glyphs)); n++ {
		isRow := glyphs[0].after == lineEnd && (n == len(glyphs) || glyphs[n].after == lineEnd)
		if isRow && glyphs[0].value != line.RepairSign {
			s.fragments = append(s.fragments, fragment{glyphs: slices.Clone(glyphs[n-length : n]), repair: true})
			s.length = max(s.length, line.BodySymbols)
		}
	}
	return s
}

func numberedCandidate(rest []glyph) (s candidate) {
	isRepair := rest[0].value == line.RepairSign
	if head, taken := labelOf(rest); taken > 0 {
		isRepair, s.labelled = len(head) > line.Digits, true
		for _, n := range lengthsOf(rest[taken:], line.BodySymbols) {
			s.fragments = append(s.fragments, fragment{glyphs: slices.Concat(head, rest[taken:][:n]), repair: isRepair})
			s.length = taken + min(n, line.BodySymbols-1)
		}
		regular := taken == line.Digits && !isRepair || taken == line.RepairHead && isRepair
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
	p := fragment{repair: isRepair}
	for _, n := range lengthsOf(rest, p.headLength()+line.BodySymbols) {
		p.glyphs = slices.Clone(rest[:n])
		s.fragments = append(s.fragments, p)
		s.length = max(s.length, min(n, line.Symbols-1))
	}
	return s
}

// looksNumbered reports whether glyphs start with a number, but for one slip.
func looksNumbered(glyphs []glyph) bool {
	digits := 0
	for _, g := range glyphs[:min(len(glyphs), line.Digits)] {
		digits += int(line.Above(10, uint32(g.value))) // an unknown one too
	}
	return digits >= line.Digits-1
}

// labelOf returns the digits of the numbers that stand apart at the start of
// glyphs, three to a number, and how many glyphs they took.
func labelOf(glyphs []glyph) (head []glyph, taken int) {
	const longest = line.RepairHead + 2
	first := tokenLength(glyphs, longest+1)
	second := tokenLength(glyphs[first:], longest)
	hasSign := glyphs[0].value == line.RepairSign
	countFollows := second > 0 && second <= line.Digits+2 && glyphs[first].after == space &&
		(glyphs[first+second-1].colon || second == line.Digits && hasSign)
	number := glyphs[:first]
	if hasSign {
		number = number[1:]
	}
	switch colon := glyphs[first-1].colon; {
	case first > longest:
		return nil, 0
	case colon && first >= 2*line.Digits:
		return lastDigits(number, 2*line.Digits), first
	case !colon && countFollows && (hasSign || looksNumbered(glyphs[1:first])):
		head = lastDigits(number, line.Digits)
		return append(head, lastDigits(glyphs[first:][:second], line.Digits)...), first + second
	case colon || first <= line.Digits && allDigits(glyphs[:first]):
		return lastDigits(glyphs[:first], line.Digits), first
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
	if len(glyphs) < line.RepairHead {
		return false
	}
	if glyphs[0].value == line.RepairSign && glyphs[line.RepairHead-1].colon && looksNumbered(glyphs[1:]) {
		return true
	}
	if glyphs[0].after == nothing {
		return glyphs[line.Digits-1].colon && tokenLength(glyphs, line.Digits) == line.Digits
	}
	return glyphs[tokenLength(glyphs, line.Digits+1)-1].colon
}

// mayStartLine reports whether the layout lets a line start at the given glyph.
func mayStartLine(glyphs []glyph, at int) bool {
	rest := glyphs[at:]
	if len(rest) < line.BodySymbols-maxShortfall {
		return false
	}
	standsApart := rest[0].after == space && tokenLength(rest, line.Digits+1) == line.Digits
	return rest[0].after == lineEnd || standsApart || startsLabel(rest)
}

func (s *candidate) wipe() {
	for _, p := range s.fragments {
		clear(p.glyphs)
	}
}
