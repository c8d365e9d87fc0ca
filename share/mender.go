package share

import (
	"errors"
	"maps"
	"slices"
)

// A mender puts shares together from parts.
type mender struct {
	guesser guesser
	parts   []*part // of single texts
	sizes   []int   // of the texts
	lenders []*header
	found   []*finding
	spans   map[int]map[int]bool // by text, the spans that went into a finding

	latest Fingerprint // of the policy that was last decoded
	work   int

	attempts int  // how many sets of guesses are put to a signature for one plan
	gaveUp   bool // the search ran out of work
}

// The work of mending, in steps of some nanoseconds.
const (
	maxMendWork   = 1 << 27
	shareWork     = 1 << 22 // more, for each part that has enough lines to be a share
	maxShareWork  = 3 * maxMendWork
	lineWork      = 20
	repairWork    = 48 // for each line, in each repair line
	signatureWork = 20_000
	policyWork    = maxMendWork / (4 * maxSplitChanges)
	maxJoins      = 16 // ways that are tried to join the parts with one mark
)

func (m *mender) spent() bool { return m.work > maxMendWork }

// mendParts finds every share that it can. Each gets its likeliest guesses tried
// before any gets more, so that a hopeless share does not use up the work of later ones.
func (m *mender) mendParts() {
	const shortestShare = 9 // lines
	for _, p := range m.parts {
		if p.size() >= shortestShare {
			m.work = max(m.work-shareWork, -maxShareWork)
		}
	}
	for _, m.attempts = range []int{1, maxAttempts} {
		m.mendRounds()
	}
}

// mendRounds tries every part. The shares that it finds may lend lines to the
// others, so it goes round again; damaged shares lend only as a last resort.
func (m *mender) mendRounds() {
	peers := false
	for !m.spent() {
		lenders := len(m.lenders)
		for _, p := range m.parts {
			if !p.done {
				m.try(p, peers)
			}
		}
		for _, parts := range m.restByMark() {
			m.tryJoined(parts, peers)
		}
		stuck := len(m.lenders) == lenders
		if stuck && peers {
			return
		}
		peers = stuck
	}
}

// restByMark returns the parts that are in no finding, in lists with one mark.
func (m *mender) restByMark() (lists [][]*part) {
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
func (m *mender) join(parts []*part) *part {
	whole := newPart(parts[0].mark)
	for _, p := range parts {
		if !p.done {
			m.work += lineWork * p.size()
			whole.join(p)
		}
	}
	return whole
}

// tryJoined tries parts with one mark together. They may be of several splits,
// so it starts from one after another, and goes both ways.
func (m *mender) tryJoined(parts []*part, peers bool) {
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

// try adds a finding if p is enough for a share.
func (m *mender) try(p *part, peers bool) {
	if m.spent() {
		return
	}
	var loans []loan
	if peers {
		lent := m.peerLoan(p)
		defer lent.wipe()
		if len(lent) > 0 {
			loans = append(loans, lent)
		}
	} else {
		loans = append(m.loansFor(p), nil)
	}
	for _, lent := range loans {
		r, data := m.solve(m.planFor(p, lent))
		if r.err != nil {
			continue
		}
		m.addLender(r.header)
		f := &finding{reader: r, mark: p.mark, data: data, whole: newPart(p.mark), lent: map[int]bool{}}
		for place, l := range lent {
			f.lent[place] = f.has(place, l)
		}
		m.found = append(m.found, f)
		m.claim(f, p.sources)
		return
	}
}

// claim gives a finding those of the parts that it was made of.
func (m *mender) claim(f *finding, parts []*part) {
	for _, p := range parts {
		agreeing, differing := f.compare(p)
		if agreeing == 0 && len(parts) > 1 {
			continue // it is of another share, which has the same mark
		}
		m.take(f, p)
		if differing > 0 { // lines go on past the share's end
			trailing := &finding{reader: &Reader{err: errTrailing}, mark: p.mark, texts: []int{p.text}}
			m.found = append(m.found, trailing)
		}
	}
}

// take puts a part into a finding.
func (m *mender) take(f *finding, p *part) {
	p.done = true
	f.texts = append(f.texts, p.text)
	if f.whole != nil {
		joinReadings(f.whole.lines, p.lines)
		joinReadings(f.whole.repairs, p.repairs)
		f.whole.sources = append(f.whole.sources, p)
	}
	if m.spans[p.text] == nil {
		m.spans[p.text] = map[int]bool{}
	}
	maps.Copy(m.spans[p.text], p.spans)
}

func (m *mender) used(text int) map[int]bool { return m.spans[text] }

// refuseRest deals with the parts that gave no share. Those that only repeat
// one that was found go with it, and the others become faults.
func (m *mender) refuseRest() {
	sound := map[uint32][]*finding{}
	for _, f := range m.found {
		if f.data != nil && len(sound[f.mark]) < maxJoins {
			sound[f.mark] = append(sound[f.mark], f)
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
	// Saying what is lacking gets work of its own, since the search may have spent all.
	m.work, m.attempts = maxMendWork/2, 1
	var slight []*part
	for _, parts := range m.restByMark() {
		for len(parts) > 0 && !m.spent() {
			whole := m.join(parts)
			if whole.isEvidence() {
				m.refuse(whole)
			} else {
				slight = append(slight, whole)
			}
			parts = slices.DeleteFunc(parts, func(p *part) bool { return slices.Contains(whole.sources, p) })
		}
		m.giveUp(parts)
	}
	// A line or two may be all that someone has typed so far. In a long text,
	// or beside a share, they are chance.
	const bytesPerLine = 1024
	slices.SortStableFunc(slight, func(a, b *part) int { return b.size() - a.size() })
	for _, whole := range slight {
		standsAlone := func(p *part) bool {
			return len(m.used(p.text)) == 0 && p.isLikely() && m.sizes[p.text] <= bytesPerLine*(1+p.size())
		}
		if slices.ContainsFunc(whole.sources, standsAlone) {
			m.refuse(whole)
		}
	}
}

// refuse adds a fault that says what p lacks.
func (m *mender) refuse(p *part) {
	pl := m.planFor(p, append(m.loansFor(p), nil)[0])
	r, data := m.solve(pl)
	f := &finding{reader: r, mark: p.mark, data: data, margin: -1}
	if e, ok := errors.AsType[*LineError](r.err); ok {
		f.margin = min(len(pl.repairs)-len(e.Lines), -1)
	}
	if r.err == nil { // the search stopped short of it
		f.whole = newPart(p.mark)
	} else if m.gaveUp && r.err != errUnread {
		r.err = gaveUp(r.err)
	}
	m.found = append(m.found, f)
	for _, source := range p.sources {
		m.take(f, source)
	}
}

// giveUp adds one fault for parts that there was no work left for.
func (m *mender) giveUp(parts []*part) {
	if len(parts) == 0 {
		return
	}
	f := &finding{reader: &Reader{err: errUnread}, mark: parts[0].mark}
	m.found = append(m.found, f)
	for _, p := range parts {
		m.take(f, p)
	}
}
