package mend

import (
	"maps"
	"slices"

	"github.com/hss/hss/internal/textform/line"
	"github.com/hss/hss/internal/textform/ocr"
)

// The costs of readings other than ocr's guesses.
const (
	costSound    = 0
	costBorrowed = 1               // from the header of a sound file
	costPeer     = ocr.MaxCost + 1 // from another damaged one
)

// A part is what one text, or several together, hold of one file.
type part struct {
	mark    uint32
	sources []*part // the parts of single texts that it is made of

	// Each holds one sound line, or else guesses, the likeliest first.
	lines   map[int][]*line.Reading // by place
	repairs map[int][]*line.Reading // by number

	last, highest, announced int

	// Of a single text's part.
	text     int
	spans    map[int]bool // those of the text that it has lines from
	repeats  int
	repeated int // the latest line that came twice
	done     bool
}

func newPart(mark uint32) *part {
	return &part{mark: mark, lines: map[int][]*line.Reading{}, repairs: map[int][]*line.Reading{}, spans: map[int]bool{}}
}

// partsOf sorts the lines of a text as a text.Collector does.
func partsOf(text int, lines []line.Reading) (parts []*part) {
	latest := map[uint32]*part{}
	for i := range lines {
		l := &lines[i]
		p := latest[l.Mark]
		fits := p != nil && p.add(l)
		if !fits {
			p = newPart(l.Mark)
			p.text, p.sources = text, []*part{p}
			p.add(l)
			parts, latest[l.Mark] = append(parts, p), p
		}
		p.spans[l.Span] = true
	}
	return parts
}

// soundLine returns the sound one among the readings of a line, or nil.
func soundLine(readings []*line.Reading) *line.Reading {
	if len(readings) == 0 || readings[0].Cost != costSound {
		return nil
	}
	return readings[0]
}

// contradicts reports whether l is sound, and so is another reading of it.
func contradicts(readings []*line.Reading, l *line.Reading) bool {
	sound := soundLine(readings)
	return sound != nil && l.Cost == costSound && (sound.Count != l.Count || !sound.Holds(l.Data[:]))
}

// withReading returns the readings of a line, now that there is another.
func withReading(readings []*line.Reading, l *line.Reading) []*line.Reading {
	same := func(other *line.Reading) bool { return other.Count == l.Count && other.Holds(l.Data[:]) }
	switch {
	case soundLine(readings) != nil:
		return readings
	case l.Cost == costSound:
		return []*line.Reading{l}
	case slices.ContainsFunc(readings, same):
		return readings
	}
	readings = append(slices.Clone(readings), l)
	slices.SortStableFunc(readings, func(a, b *line.Reading) int { return a.Cost - b.Cost })
	return readings[:min(len(readings), ocr.MaxGuesses)]
}

// add reports false for a line that belongs to another file with the same mark.
func (p *part) add(l *line.Reading) bool {
	if l.IsRepair() {
		if contradicts(p.repairs[l.Number], l) {
			return false
		}
		p.repairs[l.Number] = withReading(p.repairs[l.Number], l)
		return true
	}
	place := line.Place(l.Number, p.last, p.highest)
	if l.Number == 1 && len(p.lines[1]) > 0 && p.lines[1][0].Holds(l.Data[:]) {
		place = 1 // a second copy starts
	}
	if contradicts(p.lines[place], l) {
		return false
	}
	if l.Cost == costSound && soundLine(p.lines[place]) != nil {
		p.repeats, p.repeated = p.repeats+1, place
	}
	p.lines[place] = withReading(p.lines[place], l)
	// A guess far beyond the other lines may have a wrong number.
	const nearby = 20
	if l.Cost == costSound || place <= p.highest+nearby {
		p.last, p.highest = place, max(p.highest, place)
		p.announced = max(p.announced, place+l.Followers)
	}
	return true
}

// join adds the lines of another part, unless one of them contradicts p.
func (p *part) join(other *part) bool {
	for place, readings := range other.lines {
		if contradicts(p.lines[place], readings[0]) {
			return false
		}
	}
	for number, readings := range other.repairs {
		if contradicts(p.repairs[number], readings[0]) {
			return false
		}
	}
	joinReadings(p.lines, other.lines)
	joinReadings(p.repairs, other.repairs)
	p.highest, p.announced = max(p.highest, other.highest), max(p.announced, other.announced)
	p.sources = append(p.sources, other)
	return true
}

func joinReadings(into, from map[int][]*line.Reading) {
	for key, readings := range from {
		for _, l := range readings {
			into[key] = withReading(into[key], l)
		}
	}
}

func (p *part) size() int { return len(p.lines) + len(p.repairs) }

// isEvidence reports whether p shows that a file was there. A few guesses
// may be chance or a label, and a few repair lines are plain words to a strict reader.
func (p *part) isEvidence() bool {
	const beyondChance = 5
	for _, readings := range p.lines {
		if soundLine(readings) != nil {
			return true
		}
	}
	return p.size() >= beyondChance
}

// isLikely reports whether some line of p took no more than one slip to explain.
func (p *part) isLikely() bool {
	for _, lines := range []map[int][]*line.Reading{p.lines, p.repairs} {
		for _, readings := range lines {
			if readings[0].Cost <= ocr.CostTyped {
				return true
			}
		}
	}
	return false
}

// likeliestRepairs returns the best reading of each repair line for a file of
// so many lines, the sound ones first.
func (p *part) likeliestRepairs(count int) (repairs []*line.Reading) {
	for _, number := range slices.Sorted(maps.Keys(p.repairs)) {
		i := slices.IndexFunc(p.repairs[number], func(l *line.Reading) bool { return l.Count == count })
		if i >= 0 {
			repairs = append(repairs, p.repairs[number][i])
		}
	}
	slices.SortStableFunc(repairs, func(a, b *line.Reading) int { return a.Cost - b.Cost })
	return repairs
}

// statedCount returns how many lines most of the repair lines say that the
// file has, or 0.
func (p *part) statedCount() (count int) {
	votes := map[int]int{}
	for _, number := range slices.Sorted(maps.Keys(p.repairs)) {
		l := p.repairs[number][0]
		votes[l.Count] += costPeer - l.Cost
		if votes[l.Count] > votes[count] {
			count = l.Count
		}
	}
	return count
}
