package ocr

import (
	"slices"
	"sync"

	"github.com/hss/hss/internal/textform/line"
	"github.com/hss/hss/internal/wiping"
)

// OCR makes several slips in a line, but mostly the same few: it takes a symbol
// for one that looks like it, or reads one as two. The spaces between the
// groups show where a symbol was gained or lost.

// confusions are pairs of a symbol as it was read, and what it may have been.
const confusions = "B0 E0 Q0 G0 D0 90 80 60 C0 0Q 0D 09 S5 5S S9 S8 Q9 9Q G6 6G G9 E6 B8 8B Z2 2Z Z7 7Z " +
	"T7 T1 71 1J 1T J1 A4 4A VY YV WV MN NM HM FE EF PF RK 38 35"

var confusionValues = sync.OnceValue(func() []byte { return line.AppendValues(nil, confusions) })

const (
	groupLength = 4
	maxShapes   = 128
	maxMisread  = 4 // confusions in a line; any other wrong symbol counts as wildCost
	wildCost    = 2
	maxLineWork = 1 << 19
)

// misread tries ever more confusions in a fragment, and returns how many it took.
func (g *Guesser) misread(p fragment) (cost int) {
	drafts := g.shapesOf(p)
	defer clear(drafts)
	limit := g.Work + maxLineWork
	for cost = 0; cost <= maxMisread; cost++ {
		for i := range drafts {
			if g.Work > limit || g.spent() {
				return cost
			}
			g.confuse(drafts[i], cost)
		}
		if len(g.guesses) > 0 {
			break
		}
	}
	return cost
}

// shapesOf returns the ways to bring a fragment to a line's length.
func (g *Guesser) shapesOf(p fragment) (drafts []draft) {
	add := func(glyphs []glyph) {
		d := draftOf(glyphs, p.repair)
		if !slices.Contains(drafts, d) {
			drafts = wiping.AppendItem(drafts, d)
		}
	}
	visits := 0
	var regroup func(glyphs []glyph, at int)
	regroup = func(glyphs []glyph, at int) {
		g.Work += draftWork
		visits++
		at, end := firstOddGroup(glyphs, at)
		switch {
		case visits > 4*maxShapes || len(drafts) >= maxShapes:
		case at < len(glyphs):
			excess := 1
			if (end-at)%groupLength == groupLength-1 {
				excess = -1
			}
			for shape := range resized(glyphs, at, end, excess) {
				// The group still starts and ends where it did.
				for i := at; i < end-excess; i++ {
					shape[i].after = nothing
				}
				regroup(shape, at)
			}
		case len(glyphs) == p.headLength()+line.BodySymbols:
			add(glyphs)
		}
	}
	for _, kept := range []int{1, 0} {
		if zeroed := withZeros(p, kept); zeroed != nil {
			regroup(zeroed, p.headLength())
			clear(zeroed)
		}
	}
	regroup(p.glyphs, p.headLength())
	if p.excess() == 0 {
		add(p.glyphs)
	}
	if len(drafts) == 0 {
		for shape := range resized(p.glyphs, p.headLength(), len(p.glyphs), p.excess()) {
			add(shape)
		}
	}
	return drafts
}

// withZeros returns a fragment's glyphs with zeros in place of the last data groups
// that look like zeros, or nil. It leaves the first kept of those groups as they are.
// OCR often garbles the run of zeros that fills a share's last line.
func withZeros(p fragment, kept int) []glyph {
	const checkGroups = 2
	likeZero := line.AppendValues(nil, "0BEQGDCS1689")
	starts := []int{p.headLength()}
	for at := starts[0]; at < len(p.glyphs); {
		at += tokenLength(p.glyphs[at:], len(p.glyphs))
		starts = append(starts, at)
	}
	last := len(starts) - 1 - checkGroups
	first := last
	isOther := func(g glyph) bool { return !slices.Contains(likeZero, g.value) }
	for first > 0 && !slices.ContainsFunc(p.glyphs[starts[first-1]:starts[first]], isOther) {
		first--
	}
	first += kept
	if last-first < 1 || last-first+kept < 2 {
		return nil
	}
	zeros := slices.Repeat([]glyph{{after: space}, {}, {}, {}}, last-first)
	return slices.Concat(p.glyphs[:starts[first]], zeros, p.glyphs[starts[last]:])
}

// firstOddGroup finds the first group from at on that is too long or too short.
// One of a glyph or two is the start of a group that was cut by a space.
func firstOddGroup(glyphs []glyph, at int) (start, end int) {
	for start = at; start < len(glyphs); start = end {
		end = start
		for end < len(glyphs) && end-start < groupLength-1 {
			end += tokenLength(glyphs[end:], len(glyphs))
		}
		if (end-start)%groupLength != 0 {
			break
		}
	}
	return start, end
}

// A change is a confusion undone in one symbol.
type change struct {
	word   int
	bits   uint32
	effect syndrome // less what the unknowns can explain
}

// changesIn lists the confusions that d may hold. It looks at every pair for
// every symbol, but the list shows which symbols d has.
func (d *draft) changesIn(u *unknowns) (changes []change) {
	pairs := confusionValues()
	for i := range line.BodySymbols {
		word, shift := firstWord+i/2, 5*(1-i%2)
		if d.unknown[word]>>shift&31 != 0 {
			continue
		}
		for k := 0; k < len(pairs); k += 2 {
			if uint32(pairs[k]) == d.words[word]>>shift&31 {
				bits := uint32(pairs[k]^pairs[k+1]) << shift
				effect := syndrome(u.reduce(d.effect(word, bits)) >> 32)
				changes = wiping.AppendItem(changes, change{word: word, bits: bits, effect: effect})
			}
		}
	}
	return changes
}

// confuse tries each set of changes to d that has just the given cost.
func (g *Guesser) confuse(d draft, cost int) {
	defer clear(d.words[:])
	u, ok := d.unknowns()
	// Each unknown symbol takes five bits from the checks. Past this, prose would pass them.
	if !ok || wildCost*u.n/5+cost > maxMisread+1 {
		return
	}
	changes := d.changesIn(&u)
	defer clear(changes)
	g.Work += 10 * draftWork
	var search func(s syndrome, from, left int)
	search = func(s syndrome, from, left int) {
		if left == 0 {
			if s == 0 {
				g.try(d)
			}
			return
		}
		if left == wildCost && u.n == 0 {
			g.tryWild(d, s)
		}
		g.Work += len(changes) - from
		for i := from; i < len(changes); i++ {
			c := &changes[i]
			if left > 1 || c.effect == s {
				d.words[c.word] ^= c.bits
				search(s^c.effect, i+1, left-1)
				d.words[c.word] ^= c.bits
			}
		}
	}
	search(syndrome(u.reduce(d.syndrome())>>32), 0, cost)
}

// tryWild tries d with any one symbol, or its number, changed.
func (g *Guesser) tryWild(d draft, s syndrome) {
	g.Work += draftWork / 2
	word, bits, ok := d.oneWrongWord(s)
	oneSymbol := bits < 32 || bits%32 == 0 || word < firstWord
	if ok && oneSymbol {
		d.words[word] ^= bits
		g.try(d)
	}
	clear(d.words[:])
}
