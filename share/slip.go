package share

import (
	"iter"
	"slices"
)

// A draft is a line as it was read: its numbers, and then its words.
type draft struct {
	repair  bool
	words   [draftWords]uint32
	unknown [draftWords]uint32 // the bits that could not be read
}

const (
	firstWord  = 2 // after the number and, in a repair line, the count
	firstCheck = firstWord + checkedWords
	draftWords = firstWord + lineWords
	wordMask   = 1<<10 - 1
	checkBits  = 30
)

// draftOf reads glyphs that are as many as a line has.
func draftOf(glyphs []glyph, repair bool) (d draft) {
	d.repair = repair
	head, body := glyphs[:len(glyphs)-bodySymbols], glyphs[len(glyphs)-bodySymbols:]
	for i, g := range head {
		d.words[i/numberDigits] = 10*d.words[i/numberDigits] + digitLike(g.value)
		if g.unknown {
			d.unknown[i/numberDigits] = wordMask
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
		digit |= -above(1, i^uint32(value)) & uint32(digits[i]-'0')
	}
	return digit
}

// A syndrome is what a line's three checks are off by, ten bits each. It
// depends only on the slips, and not on what the line should be.
type syndrome uint32

func pack(k checks) syndrome { return syndrome(k.a<<20 | k.b<<10 | k.c) }

func (d *draft) syndrome() syndrome {
	k := checks{}.then(1).then(d.words[0])
	if d.repair {
		k = k.then(d.words[1])
	}
	for _, w := range d.words[firstWord:firstCheck] {
		k = k.then(w)
	}
	given := d.words[firstCheck:]
	return pack(k) ^ pack(checks{a: given[0], b: given[1], c: given[2]})
}

// effect returns what it does to the syndrome to change some bits of a word.
func (d *draft) effect(word int, bits uint32) syndrome {
	if word >= firstCheck {
		return syndrome(bits << (10 * (draftWords - 1 - word)))
	}
	if word == 0 && !d.repair {
		word++
	}
	k := checks{}.then(bits)
	for range firstCheck - 1 - word {
		k = k.then(0)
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
	k := checks{}.then(bits)
	for word = firstCheck - 1; word >= 0; word-- {
		if word == 1 && !d.repair {
			continue
		}
		if pack(k) == s {
			return word, bits, true
		}
		k = k.then(0)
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

// settle fills in the unknown bits, and returns the line if its checks then hold.
func (d draft) settle() (l line, ok bool) {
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
	l.number, l.count = int(d.words[0]), int(d.words[1])
	l.setWords(d.words[firstWord:])
	possibleRepair := l.number > 0 && l.count > 0 && l.count <= maxUnordered
	return l, l.number < lineModulus && (!d.repair || possibleRepair)
}

// A guesser finds the lines that pieces may be. Each guess passes a line's
// checks; only the signature can say that it is right.
type guesser struct {
	guesses []line

	// Work is counted in steps of some nanoseconds each.
	total  int  // so far
	start  int  // what total was at the latest proof of a share
	gaveUp bool // a place where a line may be was skipped, for lack of work
}

const (
	maxGuessWork = 1 << 28
	maxVainWork  = 1 << 24 // since the latest proof of a share
	minTextWork  = 1 << 21 // for each text, whatever those before it took
	draftWork    = 50
	maxGuesses   = 4 // for one line
)

func (g *guesser) spent() bool { return g.total-g.start > maxVainWork || g.total > maxGuessWork }

// renew starts a new budget, so that no share pays for the text before it.
func (g *guesser) renew() { g.start = g.total }

func (g *guesser) try(d draft) {
	g.total += draftWork
	l, ok := d.settle()
	clear(d.words[:])
	if ok && len(g.guesses) < maxGuesses && !slices.Contains(g.guesses, l) {
		g.guesses = grow(g.guesses, l)
	}
}

// typed tries every single slip of someone typing: a wrong, dropped, extra or
// swapped character, or some typed as ?.
func (g *guesser) typed(p piece) {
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
