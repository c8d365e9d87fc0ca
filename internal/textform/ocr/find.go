// Package ocr guesses at the lines in text that was mistyped, or misread by OCR.
// It knows only package line. Each guess passes a line's own checks, and may
// still be wrong: only a check of the whole file can tell.
//
// Unlike strict reading, it goes by the layout, and its time depends on what the
// damaged lines say.
package ocr

import (
	"bytes"
	"encoding/binary"

	"github.com/hss/hss/internal/textform/line"
	"github.com/hss/hss/internal/wiping"
)

// The costs of guesses. A sound line costs 0.
const (
	CostTyped   = 2 // one slip explains it
	costScanned = 3 // and one more for each confusion of OCR
	MaxCost     = costScanned + maxMisread
)

// MaxGuesses is how many guesses are kept for one line.
const MaxGuesses = 4

// A Guesser finds the lines in texts. Its zero value is ready to use.
type Guesser struct {
	guesses []line.Line

	// Work is counted in steps of some nanoseconds each.
	Work   int  // so far
	start  int  // what Work was at the latest proof of a share
	GaveUp bool // a place where a line may be was skipped, for lack of work
}

const (
	maxGuessWork = 1 << 28
	maxShareWork = 1 << 24 // since the latest proof of a share
	minTextWork  = 1 << 21 // for each text, whatever those before it took
	draftWork    = 50
)

func (g *Guesser) spent() bool { return g.Work-g.start > maxShareWork || g.Work > maxGuessWork }

// renew starts a new budget, so that no share pays for the text before it.
func (g *Guesser) renew() { g.start = g.Work }

// StartText clears GaveUp, and gives the next text a budget of its own.
func (g *Guesser) StartText() {
	g.Work, g.GaveUp = min(g.Work, maxGuessWork-minTextWork), false
	g.renew()
}

// FindLines returns, in order, the sound lines and repair lines in text, and
// guesses at the rest.
func (g *Guesser) FindLines(text []byte) (found []line.Reading) {
	narrow := text
	if bytes.IndexByte(text, 0) >= 0 { // dropping NULs reads UTF-16
		narrow = bytes.ReplaceAll(text, []byte{0}, nil)
		defer clear(narrow)
	}
	decoded := make([]byte, len(narrow))
	defer clear(decoded)
	line.Decode(decoded, narrow)
	values := symbolsIn(decoded)
	defer wiping.Wipe(values)
	offset, passed := -1, 0
	offsetOf := func(symbol int) int { // in narrow; the symbols must be asked for in order
		for passed <= symbol {
			offset++
			passed += int(1 - decoded[offset]>>7)
		}
		return offset
	}

	var l line.Line
	defer clear(l.Data[:])
	gap, next := 0, -1 // where the last line ended, in narrow and in values
	for at := 0; at < len(values); at++ {
		if at != next && !mayBeSound(values[at:]) {
			continue
		}
		length := l.ParseEither(values[at:])
		if length == 0 && at == next {
			// The line before may have lost its last symbol, and taken this one's first.
			length = max(l.ParseEither(values[at-1:])-1, 0)
		}
		if length == 0 {
			continue
		}
		found = g.guessLines(found, narrow[gap:offsetOf(at)], gap > 0, true)
		found = wiping.AppendItem(found, line.Reading{Line: l, Adjoins: at == next})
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
	if len(values) < line.Symbols {
		return false
	}
	const odd = 0xff00_ff00_ff00_ff00 // the second symbol of each word
	load := func(at int) uint64 { return binary.LittleEndian.Uint64(values[line.Digits+at:]) }
	sum := (load(0) ^ load(8) ^ load(16) ^ load(24) ^ load(32)<<32) & odd
	sum ^= sum >> 32
	sum ^= sum >> 16
	number, wrong := line.Decimal(values)
	isLine := wrong|(uint32(sum>>8)^number^1)&31 == 0
	return isLine || values[0] == line.RepairSign && max(values[1], values[2], values[3]) <= 9
}

// guessLines adds guesses at the lines in text, which has no sound one. The
// flags say whether a sound line stands just before it, and just after it.
// It guesses only near a sign of a share, since a guess is slow.
func (g *Guesser) guessLines(found []line.Reading, text []byte, follows, precedes bool) []line.Reading {
	if len(text) < line.BodySymbols-maxShortfall {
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
			g.GaveUp = true
			continue
		}
		s := candidateAt(glyphs[at:])
		cost := g.guessAt(&s)
		if len(g.guesses) > 0 && len(found) > 0 && continues(&found[len(found)-1].Line, &g.guesses[0]) {
			end = max(end, at+reach)
			g.renew()
		}
		for _, l := range g.guesses {
			found = wiping.AppendItem(found, line.Reading{Line: l, Cost: cost})
		}
		switch {
		case len(g.guesses) > 0 && cost == CostTyped:
			at += s.length - 2
		case !s.labelled || len(s.fragments) == 0:
		case s.fragments[0].repair:
			if startsLabel(glyphs[at:]) && glyphs[at].value == line.RepairSign {
				at += line.RepairHead - 1 // its count is no line's number
			}
		case len(g.guesses) == 0:
			countFollower(found, s.fragments[0])
		}
		s.wipe()
		clear(g.guesses)
		g.guesses = g.guesses[:0]
	}
	return found
}

// continues reports whether next is another line of the same share as l. That
// is proof of a share, since chance guesses seldom have the same mark.
func continues(l, next *line.Line) bool { return l.Mark == next.Mark && l.Number != next.Number }

// guessAt leaves in g.guesses the likeliest lines for a candidate, and returns their cost.
func (g *Guesser) guessAt(s *candidate) int {
	g.Work += draftWork
	for _, p := range s.fragments {
		g.typed(p)
	}
	if len(g.guesses) > 0 || !s.labelled || len(s.fragments) == 0 {
		return CostTyped
	}
	// A word before a colon is a label too, and the search below is slow.
	if p := s.fragments[0]; !looksNumbered(p.glyphs) && countGroups(p.glyphs[p.headLength():]) < leastGroups {
		return CostTyped
	}
	return costScanned + g.misread(s.fragments[0])
}

// countFollower notes an unreadable row that goes on with the numbering.
func countFollower(found []line.Reading, p fragment) {
	if len(found) == 0 {
		return
	}
	number := 100*digitLike(p.glyphs[0].value) + 10*digitLike(p.glyphs[1].value) + digitLike(p.glyphs[2].value)
	last := &found[len(found)-1]
	if !last.IsRepair() && int(number) == last.Number+last.Followers+1 {
		last.Followers++
	}
}
