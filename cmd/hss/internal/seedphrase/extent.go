package seedphrase

// This file finds where in a text the phrase starts and ends. Every run of words is
// rated by what would be wrong if it were the phrase, and the best is taken.

// What counts against a run of words.
const (
	slipCost    = 4 // each word in it that is not on the list, or a wrong checksum
	lengthCost  = 7 // a length that no phrase has: more than one slip, and less than two
	cutCost     = 6 // each of its ends that is within a row or a table
	strayCost   = 4 // each place where it goes on to other lines by a word that is not on the list
	leftOutCost = 1 // each word of the list outside it
)

// isFullLength returns 1 if a phrase can have so many words.
func isFullLength(words int) (is int) {
	for full := minWords; full <= maxWords; full += 3 {
		is |= equal(words, full)
	}
	return is
}

// cutsLine returns 1 if the i-th word is on the same line as the one before.
func (t *text) cutsLine(i int) int {
	if i == 0 || i == maxRead {
		return 0
	}
	return equal(t.lines[i-1], t.lines[i]) & less(i, t.count)
}

// joins returns 1 at each word that belongs to one row or table with the word before.
// It does if both are on one line, or on lines of the same length that are too short to be
// phrases, unless one is a label.
func (t *text) joins() (joins [maxRead + 1]int) {
	var lengths [maxRead]int
	defer clear(lengths[:])
	for i := range maxRead {
		for j := range maxRead {
			lengths[i] += equal(t.lines[i], t.lines[j]) & less(j, t.count)
		}
	}
	for i := 1; i < maxRead; i++ {
		inTable := equal(lengths[i-1], lengths[i]) & less(lengths[i], minWords) &^ (t.labels[i-1] | t.labels[i])
		joins[i] = t.cutsLine(i) | inTable&less(i, t.count)
	}
	joins[maxRead] = less(maxRead, t.count)
	return joins
}

// find returns the run that is most like a phrase: of equally good ones, the longest.
// No run starts or ends between listed words that are joined. The count is 0 if no run is
// mostly of listed words, or if two are sound phrases, which would pass for one that is not.
func (t *text) find() (start, count int) {
	joins := t.joins()
	var inside [maxRead + 1]int // 1 where no run may start or end
	defer clear(joins[:])
	defer clear(inside[:])
	allListed := t.listed[0]
	for i := 1; i < maxRead; i++ {
		inside[i] = joins[i] & t.listed[i-1] & t.listed[i]
		allListed += t.listed[i]
	}
	inside[maxRead] = joins[maxRead]

	best, soundRuns := 1<<16, 0
	for words := minWords - 1; words <= maxWords+1; words++ {
		for from := 0; from+words <= maxRead; from++ {
			to, listed := from+words, 0
			for _, isListed := range t.listed[from:to] {
				listed += isListed
			}
			strays := 0
			for i := from + 1; i < to; i++ {
				strays += 1 ^ (joins[i] | t.listed[i-1]&t.listed[i])
			}
			unlisted := words - listed
			isWhole := 1 ^ (inside[from] | inside[to] | less(t.count, to))
			strangers := unlisted + t.cutsLine(from) + t.cutsLine(to)
			mostlyListed := 1 ^ less(words, 6*strangers) // other lists and prose have far more strangers than one in six
			isSound := equal(unlisted, 0) & checksumHolds(t.indexes[from:to])
			wrongChecksum := isFullLength(words) & equal(unlisted, 0) &^ isSound

			cost := slipCost*(unlisted+wrongChecksum) + lengthCost*(1^isFullLength(words))
			cost += cutCost*(joins[from]+joins[to]) + strayCost*strays + leftOutCost*(allListed-listed)
			isBest := isWhole & mostlyListed &^ less(best, cost)
			best, start, count = choose(isBest, cost, best), choose(isBest, from, start), choose(isBest, words, count)
			soundRuns += isWhole & isSound & equal(words, minWords)
		}
	}
	return start, choose(less(1, soundRuns), 0, count)
}

// take copies a run of words to p, in the order of their numbers if each has its own.
func (p *phrase) take(t *text, start, count int) {
	allNumbered := 1
	for place := range p.indexes {
		found := 0
		for i, number := range &t.numbers {
			found |= equal(number, place+1) & less(i, start+count) &^ less(i, start)
		}
		allNumbered &= found | less(count, place+1)
	}
	p.count = count
	for place := range p.indexes {
		for i, number := range &t.numbers {
			belongs := choose(allNumbered, equal(number, place+1), equal(i, start+place))
			belongs &= less(i, start+count) &^ less(i, start)
			p.indexes[place] = choose(belongs, t.indexes[i], p.indexes[place])
			p.listed[place] = choose(belongs, t.listed[i], p.listed[place])
		}
	}
}
