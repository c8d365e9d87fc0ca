package text

import (
	"slices"

	"github.com/hss/hss/internal/textform/line"
	"github.com/hss/hss/internal/wiping"
)

// A Collector sorts the lines in one input into files.
type Collector struct {
	Headers []Header // of damaged binary files, whose names the scanner goes through

	format  *Format
	scanner *scanner
	lines   []line.Reading
	sets    []*lineSet
	latest  map[uint32]*lineSet // by mark
	long    *lineSet            // the one that has reached the most lines that are held
}

// A lineSet is the lines of one file, in the order in which they came.
type lineSet struct {
	mark          uint32
	data          []byte
	offsets       map[int]int // in data, by line number from 1
	last, highest int
	announced     int // the highest place of a mistyped row that continues the numbering
	repeats       int
	repeated      int // the latest line that came twice
}

// NewCollector returns a Collector that takes turns at in with a reader of binary files.
func NewCollector(in *wiping.Input, f *Format) *Collector {
	return &Collector{format: f, scanner: newScanner(in, f), latest: map[uint32]*lineSet{}}
}

// A Stretch is what stood between two binary files.
type Stretch struct {
	HasLines bool
	Partial  bool  // the search gave up before its end
	Passed   error // ErrEncrypted or ErrDamagedStart, if it holds such a file
}

// Collect takes lines up to the next binary file.
func (c *Collector) Collect() Stretch {
	maxLines := c.format.MaxHeld / line.Bytes
	var p *lineSet
	var found, endless bool
	c.scanner.passed = nil
	for len(c.sets) <= MaxFiles && c.long == nil && !endless {
		more := c.scanner.next()
		if found {
			previous := &c.lines[len(c.lines)-1]
			previous.Followers = c.scanner.announced - previous.Number
			if more && c.scanner.announced == c.scanner.line.Number {
				previous.Followers = 0 // the rows lead up to a sound line, so the gap shows them
			}
			p.announced = max(p.announced, p.last+previous.Followers)
		}
		if !more {
			break
		}
		c.lines = wiping.AppendItem(c.lines, line.Reading{Line: c.scanner.line, Adjoins: found && c.scanner.adjoins})
		found = true
		p = c.sort(&c.lines[len(c.lines)-1])
		if len(p.offsets) >= maxLines {
			c.long = p
		}
		endless = p.repeats > maxLines
	}
	c.scanner.markers.open = false
	return Stretch{HasLines: found, Partial: endless || c.scanner.gaveUp, Passed: c.scanner.passed}
}

// CollectAfter is Collect for the rest of a damaged binary file, whose header may
// be nil. It ignores the start of an age file, as the stretch is a fault already.
func (c *Collector) CollectAfter(h Header) Stretch {
	if h != nil {
		c.Headers = append(c.Headers, h)
	}
	defer c.scanner.markers.forget(len(c.scanner.markers.list))
	return c.Collect()
}

// Count returns how many files have lines so far.
func (c *Collector) Count() int { return len(c.sets) }

// Streaming reports whether a long file has the rest of the input.
func (c *Collector) Streaming() bool { return c.long != nil }

// sort puts a line on its set, and returns that.
func (c *Collector) sort(l *line.Reading) *lineSet {
	p := c.latest[l.Mark]
	fits := p != nil && p.add(&l.Line)
	if !fits {
		p = &lineSet{mark: l.Mark, offsets: map[int]int{}}
		p.add(&l.Line)
		c.sets, c.latest[l.Mark] = append(c.sets, p), p
	}
	p.announced = max(p.announced, p.last+l.Followers)
	return p
}

// DropWords removes the lines that plain words spell. It reports whether they
// also spell every start of an age file that was passed.
func (c *Collector) DropWords() (markersToo bool) {
	startsRun := func(l line.Reading) bool { return !l.Adjoins }
	severalRuns := len(c.lines) > 1 && slices.ContainsFunc(c.lines[1:], startsRun)
	if !severalRuns && len(c.Headers) == 0 && len(c.scanner.markers.list) == 0 {
		return false
	}
	words := c.format.WordsOf(c.lines, c.Headers)
	before := len(c.lines)
	c.lines = words.Filter(c.lines)
	if len(c.lines) < before {
		c.sortAgain()
	}
	return c.MarkersAreWords(words)
}

// MarkersAreWords reports whether the words spell every start of an age file that was passed.
func (c *Collector) MarkersAreWords(words *Words) bool {
	return words.spellMarkers(c.scanner.markers.list)
}

func (c *Collector) sortAgain() {
	c.wipeSets()
	var p *lineSet
	for i := range c.lines {
		p = c.sort(&c.lines[i])
	}
	if c.long != nil {
		c.long = p
	}
}

// Wipe clears all that no Source has taken over.
func (c *Collector) Wipe() {
	clear(c.lines)
	c.wipeSets()
	if c.long == nil {
		c.scanner.wipe()
	}
}

func (c *Collector) wipeSets() {
	for _, p := range c.sets {
		clear(p.data)
	}
	c.sets = nil
	clear(c.latest)
}

// add reports false for a line that contradicts the set, and so belongs to
// another file with the same mark.
func (p *lineSet) add(l *line.Line) bool {
	n := line.Place(l.Number, p.last, p.highest)
	if first, ok := p.offsets[1]; ok && l.Number == 1 && l.Holds(p.data[first:]) {
		n = 1 // a second copy starts
	}
	if offset, ok := p.offsets[n]; !ok {
		p.offsets[n] = len(p.data)
		p.data = wiping.Append(p.data, l.Data[:])
	} else if l.Holds(p.data[offset:]) {
		p.repeats, p.repeated = p.repeats+1, n
	} else {
		return false
	}
	p.last, p.highest = n, max(p.highest, n)
	return true
}

// lacking returns the lines that a set lacks, or nil. Start is its data up to
// the first gap.
func (p *lineSet) lacking(f *Format, start []byte) *LineError {
	count := 0
	if h, err := f.HeaderOf(start); err == nil {
		count = LinesFor(h.Size(start))
	}
	end := max(p.highest, count)
	// If only the next line is lacking, reading the file will report it.
	onlyNext := p.announced == p.highest+1 && len(p.offsets) == p.highest
	if count == 0 && !onlyNext {
		end = max(end, p.announced)
	}
	limit := line.ListLimit(count, len(p.offsets))
	e := &LineError{Count: end}
	for n := 1; n <= end && len(e.Lines) < limit; n++ {
		if _, ok := p.offsets[n]; !ok {
			e.Lines = append(e.Lines, n)
		}
	}
	if e.Lines == nil {
		return nil
	}
	return e
}

// Open returns the bytes of the i-th file, up to its first gap. The error is not
// nil if lines are lacking or repeated; the bytes may still tell whose file it is.
func (c *Collector) Open(i int) (*Source, error) {
	p := c.sets[i]
	data := make([]byte, 0, len(p.data))
	for offset, ok := p.offsets[1]; ok; offset, ok = p.offsets[len(data)/line.Bytes+1] {
		data = append(data, p.data[offset:][:line.Bytes]...)
	}
	clear(p.data)
	source := NewSource(data)
	if p == c.long {
		source.mark, source.scanner, c.scanner.passed = p.mark, c.scanner, nil
	}
	if lacking := p.lacking(c.format, data); lacking != nil {
		return source, lacking
	}
	if p.repeats == 1 { // more is a second copy, or a code scanned twice
		return source, &LineError{Lines: []int{p.repeated}, Repeated: true}
	}
	return source, nil
}
