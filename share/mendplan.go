package share

import (
	"bytes"
	"cmp"
	"errors"
	"slices"

	"github.com/hss/hss/internal/wiping"
)

// A plan is all that is known of a share's lines, laid out to be put to its
// signature.
type plan struct {
	lines   [][]*scanned // the readings of each, the likeliest first
	holes   []int        // the places that have none
	unsure  []int        // those that have only guesses, the least likely first
	repairs []*scanned
	holder  string // if that much is readable
}

// maxAttempts is how many sets of guesses are put to a signature for one plan.
const maxAttempts = 32

func (m *mender) planFor(p *part, lent loan) *plan {
	pl := &plan{}
	readings := func(place int) []*scanned {
		if lent[place] == nil {
			return p.lines[place]
		}
		return withReading(p.lines[place], lent[place])
	}
	var start []byte
	for place := 1; len(readings(place)) > 0; place++ {
		start = wiping.Append(start, readings(place)[0].data[:])
	}
	defer wiping.Wipe(start)
	m.work += len(start)

	count := 0
	if h := m.headerOf(start); h != nil {
		pl.holder = h.Holder
		count = h.countLines(start)
	}
	count = cmp.Or(count, p.statedCount())
	limit := listLimit(count, len(p.lines))
	if count == 0 {
		count = max(p.highest, p.announced, len(start)/lineBytes)
	}
	count = min(count, limit)
	m.work += lineWork * (count + len(p.repairs))

	pl.lines = make([][]*scanned, count)
	for place := 1; place <= count; place++ {
		list := readings(place)
		pl.lines[place-1] = list
		if len(list) == 0 {
			pl.holes = append(pl.holes, place)
		} else if list[0].cost > costBorrowed {
			pl.unsure = append(pl.unsure, place)
		}
	}
	slices.Reverse(pl.unsure)
	slices.SortStableFunc(pl.unsure, func(a, b int) int { return pl.lines[b-1][0].cost - pl.lines[a-1][0].cost })
	pl.repairs = p.likeliestRepairs(count)
	return pl
}

// headerOf decodes the header that data starts with, if it can.
func (m *mender) headerOf(data []byte) *header {
	in := &input{src: bytes.NewReader(data)}
	defer in.wipe()
	h, err := peekHeader(in)
	switch {
	case err == errCut || err == errMagic:
	case err != nil || h.Fingerprint != m.latest:
		m.work += policyWork
	}
	if err != nil {
		return nil
	}
	m.latest = h.Fingerprint
	return h
}

// solve returns the share, with the data of all its lines, if some set of the
// plan's guesses passes the signature. Otherwise it says what is wrong.
func (m *mender) solve(pl *plan) (r *Reader, data []byte) {
	if len(pl.holes) > len(pl.repairs) {
		return &Reader{holder: pl.holder, err: &LineError{Lines: pl.holes}}, nil
	}
	var first *Reader
	for attempt := 0; attempt < m.attempts && !m.spent(); attempt++ {
		before := m.work
		data, ok := m.assemble(pl, attempt)
		if !ok {
			break
		}
		r, size := readLines(data)
		if r.err == nil {
			if len(pl.holes) <= repairLinesFor(len(pl.lines)) {
				m.work = before // such work is in proportion to the text
			}
			clear(data[size:])
			return r, data[:roundUp(size, lineBytes)]
		}
		clear(data)
		m.work += signatureWork + len(data)
		if attempt > 0 {
			m.work += policyWork / 8 // a wrong guess may have changed the policy
		}
		first = cmp.Or(first, r)
	}
	if first == nil {
		return &Reader{err: errUnread}, nil
	}
	// The guesses are to blame, unless the share just stops too soon.
	guessed := slices.Sorted(slices.Values(slices.Concat(pl.holes, pl.unsure)))
	_, stops := errors.AsType[*LineError](first.err)
	newer := errors.Is(first.err, ErrNewer) && len(pl.unsure) == 0
	if len(guessed) > 0 && !stops && !newer {
		first.err = &LineError{Lines: guessed}
	}
	first.holder = pl.holder
	return first, nil
}

// assemble returns the data of all lines, by the given attempt's guesses, or
// false if there are not that many ways.
//
// Sound repair lines that the holes do not need take the place of guesses: at
// first of the least likely ones, and then of the others in turn. After that,
// the other readings of each line have their turns.
func (m *mender) assemble(pl *plan, attempt int) (data []byte, ok bool) {
	sound := 0
	for _, l := range pl.repairs {
		sound += int(bit(l.cost == costSound))
	}
	spare := min(max(sound-len(pl.holes), 0), len(pl.unsure))
	turns := 1
	switch {
	case spare > 0:
		turns = min((len(pl.unsure)+spare-1)/spare, maxAttempts/2)
	case len(pl.holes) > sound && len(pl.repairs) > len(pl.holes):
		turns = min(len(pl.repairs)-sound, maxAttempts/2)
	}
	turn, choice := attempt, 0
	if attempt >= turns {
		turn, choice = 0, attempt-turns+1
	}

	lost := slices.Clone(pl.holes)
	for k := range spare {
		lost = append(lost, pl.unsure[(turn*spare+k)%len(pl.unsure)])
	}
	repairs := make([]*line, len(lost))
	for k := range repairs {
		i := k
		if k >= sound { // guesses at repair lines take turns too
			i = sound + (k-sound+turn)%(len(pl.repairs)-sound)
		}
		repairs[k] = &pl.repairs[i].line
	}

	data = make([]byte, len(pl.lines)*lineBytes)
	for i, readings := range pl.lines {
		if slices.Contains(lost, i+1) {
			continue
		}
		copy(data[i*lineBytes:], readings[choice%len(readings)].data[:])
		choice /= len(readings)
	}
	if choice > 0 {
		clear(data)
		return nil, false
	}
	m.work += repairWork * len(lost) * len(pl.lines)
	rebuild(data, lost, repairs)
	return data, true
}

// readLines opens the share in a copy of its lines' data, checking every chunk,
// and returns its length.
func readLines(data []byte) (r *Reader, size int) {
	start := func() (*Reader, *input) {
		source := &textSource{data: bytes.Clone(data), lines: len(data) / lineBytes}
		source.unread = source.data
		in := &input{src: source}
		r, _ := readFirst(in)
		return r, in
	}
	r, in := start()
	if r.err != nil || r.stream.in == nil {
		defer in.wipe()
		return r, int(in.offset)
	}
	_ = r.Check() // which sets r.err
	_ = r.Close()
	if r.err != nil {
		return &Reader{holder: r.holder, err: r.err}, 0
	}
	data = data[:in.offset]
	r, _ = start()
	return r, len(data)
}
