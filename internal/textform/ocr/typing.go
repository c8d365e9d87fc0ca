package ocr

import (
	"iter"
	"slices"

	"github.com/hss/hss/internal/textform/line"
	"github.com/hss/hss/internal/wiping"
)

// A draft is a line as it was read: its numbers, and then its words.
type draft struct {
	repair  bool
	words   [draftWords]uint32
	unknown [draftWords]uint32 // the bits that could not be read
}

const (
	firstWord  = 2 // after the number and, in a repair line, the count
	firstCheck = firstWord + line.CheckedWords
	draftWords = firstWord + line.Words
	wordMask   = 1<<10 - 1
	checkBits  = 30
)

// draftOf reads glyphs that are as many as a line has.
func draftOf(glyphs []glyph, repair bool) (d draft) {
	d.repair = repair
	head, body := glyphs[:len(glyphs)-line.BodySymbols], glyphs[len(glyphs)-line.BodySymbols:]
	for i, g := range head {
		d.words[i/line.Digits] = 10*d.words[i/line.Digits] + digitLike(g.value)
		if g.unknown {
			d.unknown[i/line.Digits] = wordMask
		}
	}
	for i, g := range body {
		shift := 5 * (1 - i%2)
		d.words[firstWord+i/2] |= uint32(g.value) << shift
		if g.unknown {
			d.unknown[firstWord+i/2] |= 31 << shift
		}
	}
	return d
}

// digitLike returns the digit that a symbol in a line's number looks like.
func digitLike(value byte) uint32 {
	const digits = "0123456789" + "4800006010000005700002" // for 0 to 9, and A to Z
	var digit uint32
	for i := range uint32(32) {
		digit |= -line.Above(1, i^uint32(value)) & uint32(digits[i]-'0')
	}
	return digit
}

// A syndrome is what a line's three checks are off by, ten bits each. It
// depends only on the slips, and not on what the line should be.
type syndrome uint32

func pack(k line.Checks) syndrome { return syndrome(k.A<<20 | k.B<<10 | k.C) }

func (d *draft) syndrome() syndrome {
	k := line.Checks{}.Then(1).Then(d.words[0])
	if d.repair {
		k = k.Then(d.words[1])
	}
	for _, w := range d.words[firstWord:firstCheck] {
		k = k.Then(w)
	}
	given := d.words[firstCheck:]
	return pack(k) ^ pack(line.Checks{A: given[0], B: given[1], C: given[2]})
}

// effect returns how the syndrome changes if some bits of a word are flipped.
func (d *draft) effect(word int, bits uint32) syndrome {
	if word >= firstCheck {
		return syndrome(bits << (10 * (draftWords - 1 - word)))
	}
	if word == 0 && !d.repair {
		word++
	}
	k := line.Checks{}.Then(bits)
	for range firstCheck - 1 - word {
		k = k.Then(0)
	}
	return pack(k)
}

// oneWrongWord returns the word, and the bits of it, that alone explain s.
func (d *draft) oneWrongWord(s syndrome) (word int, bits uint32, ok bool) {
	for word = firstCheck; word < draftWords; word++ {
		bits = uint32(s) >> (10 * (draftWords - 1 - word)) & wordMask
		if d.effect(word, bits) == s {
			return word, bits, true
		}
	}
	bits = uint32(s) >> 20
	k := line.Checks{}.Then(bits)
	for word = firstCheck - 1; word >= 0; word-- {
		if word == 1 && !d.repair {
			continue
		}
		if pack(k) == s {
			return word, bits, true
		}
		k = k.Then(0)
	}
	return 0, 0, false
}

// unknowns are the effects of a draft's unknown bits, in echelon form. Below
// its syndrome, each row has a bit for each unknown that went into it.
type unknowns struct {
	rows [checkBits]uint64
	n    int
}

// unknowns reports false if there are more than the checks can tell.
func (d *draft) unknowns() (u unknowns, ok bool) {
	for word, mask := range d.unknown {
		for ; mask != 0; mask &= mask - 1 {
			row := u.reduce(d.effect(word, mask&-mask))
			if row>>32 == 0 {
				return u, false
			}
			u.rows[u.n] = row | 1<<u.n
			u.n++
		}
	}
	return u, true
}

// reduce returns, in its high half, what the unknowns cannot explain of s, and
// in its low half those that explain the rest.
func (u *unknowns) reduce(s syndrome) uint64 {
	v := uint64(s) << 32
	for _, row := range u.rows[:u.n] {
		v = min(v, v^row)
	}
	return v
}

// solve fills in the unknown bits, and returns the line if its checks then hold.
func (d draft) solve() (l line.Line, ok bool) {
	defer clear(d.words[:])
	u, ok := d.unknowns()
	solution := u.reduce(d.syndrome())
	if !ok || solution>>32 != 0 {
		return l, false
	}
	for word, mask := range d.unknown {
		for ; mask != 0; mask &= mask - 1 {
			d.words[word] ^= mask & -mask & -uint32(solution&1)
			solution >>= 1
		}
	}
	l.Number, l.Count = int(d.words[0]), int(d.words[1])
	l.SetWords(d.words[firstWord:])
	possibleRepair := l.Number > 0 && l.Count > 0 && l.Count <= line.MaxUnordered
	return l, l.Number < line.Modulus && (!d.repair || possibleRepair)
}

func (g *Guesser) try(d draft) {
	g.Work += draftWork
	l, ok := d.solve()
	clear(d.words[:])
	if ok && len(g.guesses) < MaxGuesses && !slices.Contains(g.guesses, l) {
		g.guesses = wiping.AppendItem(g.guesses, l)
	}
}

// typed tries every single slip of someone typing: a wrong, dropped, extra or
// swapped character, or some typed as ?.
func (g *Guesser) typed(p fragment) {
	// A sound line that lacked its first digit may have taken this one's last symbol.
	if short := -p.excess(); short == 1 || short == 2 {
		filled := slices.Concat(p.glyphs, slices.Repeat([]glyph{{unknown: true}}, short))
		g.try(draftOf(filled, p.repair))
		clear(filled)
	}
	unknown := slices.ContainsFunc(p.glyphs, func(g glyph) bool { return g.unknown })
	if unknown {
		// Few checks are left, and too many guesses would pass them.
		if p.excess() == 0 {
			g.try(draftOf(p.glyphs, p.repair))
		}
		return
	}
	if p.excess() != 0 {
		for shape := range resized(p.glyphs, 0, len(p.glyphs), p.excess()) {
			g.try(draftOf(shape, p.repair))
		}
		return
	}
	d := draftOf(p.glyphs, p.repair)
	g.try(d)
	if word, bits, ok := d.oneWrongWord(d.syndrome()); ok {
		d.words[word] ^= bits
		g.try(d)
	}
	clear(d.words[:])
	if len(g.guesses) > 0 {
		return
	}
	for i := range len(p.glyphs) - 1 {
		slices.Reverse(p.glyphs[i : i+2])
		g.try(draftOf(p.glyphs, p.repair))
		slices.Reverse(p.glyphs[i : i+2])
	}
}

// resized yields glyphs with one taken out, if excess is 1, or with an unknown
// one put in, if it is −1, at each place from start to end.
func resized(glyphs []glyph, start, end, excess int) iter.Seq[[]glyph] {
	return func(yield func([]glyph) bool) {
		if excess != 1 && excess != -1 {
			return
		}
		shape := make([]glyph, 0, len(glyphs)+1)
		defer clear(shape[:cap(shape)])
		for at := start; at < end || at == end && excess < 0; at++ {
			shape = append(shape[:0], glyphs[:at]...)
			if excess < 0 {
				shape = append(append(shape, glyph{unknown: true}), glyphs[at:]...)
			} else {
				shape = append(shape, glyphs[at+1:]...)
			}
			if !yield(shape) {
				return
			}
		}
	}
}
