package mend

import (
	"errors"
	"maps"
	"slices"

	"github.com/hss/hss/internal/textform/text"
)

// The work of mending, in steps of some nanoseconds.
const (
	maxMendWork = 1 << 27
	fileWork    = 1 << 22 // more, for each part that has enough lines to be a file
	maxFileWork = 3 * maxMendWork
	lineWork    = 20
	repairWork  = 48 // for each line, in each repair line
	checkWork   = 20_000
	headerWork  = maxMendWork / (4 * text.MaxFamilyChanges)
	maxJoins    = 16 // ways that are tried to join the parts with one mark
)

func (m *Mender) spent() bool { return m.work > maxMendWork }

// mendParts finds every file that it can. Each gets its likeliest guesses tried
// before any gets more, so that a hopeless file does not use up the work of later ones.
func (m *Mender) mendParts() {
	const shortestFile = 9 // lines
	for _, p := range m.parts {
		if p.size() >= shortestFile {
			m.work = max(m.work-fileWork, -maxFileWork)
		}
	}
	for _, m.attempts = range []int{1, maxAttempts} {
		m.mendRounds()
	}
}

// mendRounds tries every part. The files that it finds may lend lines to the
// others, so it goes round again; damaged files lend only as a last resort.
func (m *Mender) mendRounds() {
	peers := false
	for !m.spent() {
		donors := len(m.donors)
		for _, p := range m.parts {
			if !p.done {
				m.try(p, peers)
			}
		}
		for _, parts := range m.restByMark() {
			m.tryJoined(parts, peers)
		}
		stuck := len(m.donors) == donors
		if stuck && peers {
			return
		}
		peers = stuck
	}
}

// restByMark returns the parts that are in no assembly, in lists with one mark.
func (m *Mender) restByMark() (lists [][]*part) {
	index := map[uint32]int{}
	for _, p := range m.parts {
		if p.done {
			continue
		}
		if _, ok := index[p.mark]; !ok {
			index[p.mark] = len(lists)
			lists = append(lists, nil)
		}
		lists[index[p.mark]] = append(lists[index[p.mark]], p)
	}
	return lists
}

// join returns the parts together, less those that contradict earlier ones.
func (m *Mender) join(parts []*part) *part {
	whole := newPart(parts[0].mark)
	for _, p := range parts {
		if !p.done {
			m.work += lineWork * p.size()
			whole.join(p)
		}
	}
	return whole
}

// tryJoined tries parts with one mark together. They may be of several families,
// so it starts from one after another, and goes both ways.
func (m *Mender) tryJoined(parts []*part, peers bool) {
	for way := 0; way < min(2*len(parts), maxJoins) && !m.spent(); way++ {
		order := slices.Concat(parts[way/2:], parts[:way/2])
		if way%2 == 1 {
			slices.Reverse(order[1:])
		}
		whole := m.join(order)
		if len(whole.sources) > 1 {
			m.try(whole, peers)
		}
		if len(whole.sources) == len(parts) {
			return // every other way gives the same
		}
	}
}

// try adds an assembly if p is enough for a file.
func (m *Mender) try(p *part, peers bool) {
	if m.spent() {
		return
	}
	var offers []borrowed
	if peers {
		lent := m.fromPeers(p)
		defer lent.wipe()
		if len(lent) > 0 {
			offers = append(offers, lent)
		}
	} else {
		offers = append(m.fromDonors(p), nil)
	}
	for _, lent := range offers {
		f := m.solve(m.planFor(p, lent))
		if f.Err != nil {
			continue
		}
		m.AddDonor(f.Header)
		f.lent = map[int]bool{}
		for place, l := range lent {
			f.lent[place] = f.has(place, l)
		}
		m.found = append(m.found, f)
		m.assign(f, p.sources)
		return
	}
}

// assign gives an assembly those of the parts that it was made of.
func (m *Mender) assign(f *assembly, parts []*part) {
	for _, p := range parts {
		agreeing, differing := f.compare(p)
		if agreeing == 0 && len(parts) > 1 {
			continue // it is of another file, which has the same mark
		}
		m.take(f, p)
		if differing > 0 { // lines go on past the file's end
			trailing := fault(p.mark, text.ErrTrailing)
			trailing.Texts = []int{p.text}
			m.found = append(m.found, trailing)
		}
	}
}

// take puts a part into an assembly.
func (m *Mender) take(f *assembly, p *part) {
	p.done = true
	f.Texts = append(f.Texts, p.text)
	if f.whole != nil {
		joinReadings(f.whole.lines, p.lines)
		joinReadings(f.whole.repairs, p.repairs)
		f.whole.sources = append(f.whole.sources, p)
	}
	maps.Copy(m.Used(p.text), p.spans)
}

// refuseRest deals with the parts that gave no file. Those that only repeat
// one that was found go with it, and the others become faults.
func (m *Mender) refuseRest() {
	sound := map[uint32][]*assembly{}
	for _, f := range m.found {
		if f.data != nil && len(sound[f.whole.mark]) < maxJoins {
			sound[f.whole.mark] = append(sound[f.whole.mark], f)
		}
	}
	for _, p := range m.parts {
		for _, f := range sound[p.mark] {
			if p.done {
				break
			}
			if agreeing, differing := f.compare(p); agreeing > 0 && differing == 0 {
				m.take(f, p)
			}
		}
	}
	// The faults get a budget of their own, since the search may have spent all.
	m.work, m.attempts = maxMendWork/2, 1
	var sparse []*part
	for _, parts := range m.restByMark() {
		for len(parts) > 0 && !m.spent() {
			whole := m.join(parts)
			if whole.isEvidence() {
				m.refuse(whole)
			} else {
				sparse = append(sparse, whole)
			}
			parts = slices.DeleteFunc(parts, func(p *part) bool { return slices.Contains(whole.sources, p) })
		}
		m.giveUp(parts)
	}
	// A guessed line or two count as a fault only in a short text with no other
	// result, where they may be all that someone has typed. Elsewhere they are chance.
	const bytesPerLine = 1024
	slices.SortStableFunc(sparse, func(a, b *part) int { return b.size() - a.size() })
	for _, whole := range sparse {
		standsAlone := func(p *part) bool {
			return len(m.Used(p.text)) == 0 && p.isLikely() && m.texts[p.text].size <= bytesPerLine*(1+p.size())
		}
		if slices.ContainsFunc(whole.sources, standsAlone) {
			m.refuse(whole)
		}
	}
}

// refuse adds a fault that says what p lacks.
func (m *Mender) refuse(p *part) {
	pl := m.planFor(p, append(m.fromDonors(p), nil)[0])
	f := m.solve(pl) // which may succeed, if the search stopped short of it
	f.Margin, f.GaveUp = -1, m.gaveUp && f.Err != nil
	if e, ok := errors.AsType[*text.LineError](f.Err); ok {
		f.Margin = min(len(pl.repairs)-len(e.Lines), -1)
	}
	m.found = append(m.found, f)
	for _, source := range p.sources {
		m.take(f, source)
	}
}

// giveUp adds one fault for parts that there was no work left for.
func (m *Mender) giveUp(parts []*part) {
	if len(parts) == 0 {
		return
	}
	f := fault(parts[0].mark, ErrGaveUp)
	m.found = append(m.found, f)
	for _, p := range parts {
		m.take(f, p)
	}
}
