package share

import (
	"bytes"
	"encoding/binary"
	"slices"

	"github.com/hss/hss/internal/wiping"
)

// What a line that was found rests on. Higher is less sure.
const (
	costSound    = 0
	costBorrowed = 1
	costTyped    = 2
	costScanned  = 3 // and one more for each confusion
	costPeer     = costScanned + maxMisread + 1
)

// findLines returns, in order, the sound lines and repair lines in text, and
// guesses at the rest.
func (g *guesser) findLines(text []byte) (found []scanned) {
	narrow := text
	if bytes.IndexByte(text, 0) >= 0 { // dropping NULs reads UTF-16
		narrow = bytes.ReplaceAll(text, []byte{0}, nil)
		defer clear(narrow)
	}
	decoded := make([]byte, len(narrow))
	defer clear(decoded)
	decode(decoded, narrow)
	values := symbolsIn(decoded)
	defer wiping.Wipe(values)
	offset, passed := -1, 0
	offsetOf := func(symbol int) int { // in narrow; the symbols must be asked for in order
		for passed <= symbol {
			offset++
			passed += int(bit(decoded[offset] != noSymbol))
		}
		return offset
	}

	var l line
	defer clear(l.data[:])
	gap, next := 0, -1 // where the last line ended, in narrow and in values
	for at := 0; at < len(values); at++ {
		if at != next && !mayBeSound(values[at:]) {
			continue
		}
		length := l.parseEither(values[at:])
		if length == 0 && at == next {
			// The line before may have lost its last symbol, and taken this one's first.
			length = max(l.parseEither(values[at-1:])-1, 0)
		}
		if length == 0 {
			continue
		}
		found = g.guessLines(found, narrow[gap:offsetOf(at)], gap > 0, true)
		found = grow(found, scanned{line: l, adjoins: at == next})
		gap, next = offsetOf(at+length-1)+1, at+length
		at = next - 1
	}
	return g.guessLines(found, narrow[gap:], gap > 0, false)
}

// symbolsIn returns a copy of decoded text without the bytes that are no symbols.
func symbolsIn(decoded []byte) []byte {
	values, n := make([]byte, len(decoded)), 0
	for _, value := range decoded {
		values[n] = value
		n += int(1 - value>>7)
	}
	return values[:n]
}

// mayBeSound is a quick test that every line and repair line passes. For a line,
// it is that it starts with a number and that half of its first check holds.
func mayBeSound(values []byte) bool {
	if len(values) < lineSymbols {
		return false
	}
	const odd = 0xff00_ff00_ff00_ff00 // the second symbol of each word
	load := func(at int) uint64 { return binary.LittleEndian.Uint64(values[numberDigits+at:]) }
	sum := (load(0) ^ load(8) ^ load(16) ^ load(24) ^ load(32)<<32) & odd
	sum ^= sum >> 32
	sum ^= sum >> 16
	number, wrong := decimal(values)
	isLine := wrong|(uint32(sum>>8)^number^1)&31 == 0
	return isLine || values[0] == repairSign && max(values[1], values[2], values[3]) <= 9
}

// parseEither sets l to the line or repair line that values start with, and
// returns its length, or 0 if there is none.
func (l *line) parseEither(values []byte) int {
	if len(values) >= lineSymbols && l.parse(values) {
		return lineSymbols
	}
	if len(values) >= repairSymbols && l.parseRepair(values) {
		return repairSymbols
	}
	return 0
}

// guessLines adds guesses at the lines in text, which has no sound one. The
// flags say whether a sound line stands just before it, and just after it.
// It guesses only near a sign of a share, since a guess is slow.
func (g *guesser) guessLines(found []scanned, text []byte, follows, precedes bool) []scanned {
	if len(text) < bodySymbols-maxShortfall {
		return found
	}
	glyphs := glyphsOf(text)
	defer clear(glyphs)
	signs := signsIn(glyphs, follows, precedes)
	end := 0 // of the glyphs that are near a sign
	for at := 0; at < len(glyphs) && (at < end || len(signs) > 0); at++ {
		for ; len(signs) > 0 && signs[0].at <= at+reach; signs = signs[1:] {
			end = max(end, signs[0].at+reach)
			if signs[0].certain {
				g.renew()
			}
		}
		if at >= end || !mayStartLine(glyphs, at) {
			continue
		}
		if g.spent() {
			g.gaveUp = true
			continue
		}
		s := siteAt(glyphs[at:])
		cost := g.guessAt(&s)
		if len(g.guesses) > 0 && len(found) > 0 && continues(&found[len(found)-1].line, &g.guesses[0]) {
			end = max(end, at+reach)
			g.renew()
		}
		for _, l := range g.guesses {
			found = grow(found, scanned{line: l, cost: cost})
		}
		switch {
		case len(g.guesses) > 0 && cost == costTyped:
			at += s.length - 2
		case !s.labelled || len(s.pieces) == 0:
		case s.pieces[0].repair:
			if startsLabel(glyphs[at:]) && glyphs[at].value == repairSign {
				at += repairHead - 1 // its count is no line's number
			}
		case len(g.guesses) == 0:
			announce(found, s.pieces[0])
		}
		s.wipe()
		clear(g.guesses)
		g.guesses = g.guesses[:0]
	}
	return found
}

// continues reports whether next is another line of the same share as l, which
// two guesses that are mere chance seldom are.
func continues(l, next *line) bool { return l.mark == next.mark && l.number != next.number }

// guessAt leaves in g.guesses the likeliest lines for a site, and returns their cost.
func (g *guesser) guessAt(s *site) int {
	g.total += draftWork
	for _, p := range s.pieces {
		g.typed(p)
	}
	if len(g.guesses) > 0 || !s.labelled || len(s.pieces) == 0 {
		return costTyped
	}
	// A word before a colon is a label too, and the search below is slow.
	if p := s.pieces[0]; !looksNumbered(p.glyphs) && countGroups(p.glyphs[p.headLength():]) < leastGroups {
		return costTyped
	}
	return costScanned + g.misread(s.pieces[0])
}

// announce notes an unreadable row that goes on with the numbering.
func announce(found []scanned, p piece) {
	digits := make([]byte, numberDigits)
	for i := range digits {
		digits[i] = byte(digitLike(p.glyphs[i].value))
	}
	number, _ := decimal(digits)
	if len(found) == 0 {
		return
	}
	last := &found[len(found)-1]
	if !last.isRepair() && int(number) == last.number+last.followers+1 {
		last.followers++
	}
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
	found := new(guesser).findLines(text)
	defer clear(found)
	if len(found) == 0 {
		return Line{}, false
	}
	l := &found[max(0, slices.IndexFunc(found, func(l scanned) bool { return l.cost == costSound }))]
	slip := l.cost != costSound
	return Line{Number: l.number, Repair: l.isRepair(), Count: l.count, Mark: int(l.mark), Slip: slip}, true
}

// Mark returns the number, below 1,024, that every line of the share's text
// form carries. It differs between any two shares of a split.
func (h *Header) Mark() int { return int(markOf(h)) }
