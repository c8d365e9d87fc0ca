package mend

import (
	"cmp"
	"errors"
	"slices"

	"github.com/hss/hss/internal/textform/line"
	"github.com/hss/hss/internal/textform/text"
	"github.com/hss/hss/internal/wiping"
)

// A plan is all that is known of a file's lines, laid out for checking.
type plan struct {
	lines   [][]*line.Reading // the readings of each, the likeliest first
	holes   []int             // the places that have none
	unsure  []int             // those that have only guesses, the least likely first
	repairs []*line.Reading
	mark    uint32
	owner   string // if that much is readable
}

// maxAttempts is how many sets of guesses are checked for one plan.
const maxAttempts = 32

func (m *Mender) planFor(p *part, lent borrowed) *plan {
	pl := &plan{mark: p.mark}
	readings := func(place int) []*line.Reading {
		if lent[place] == nil {
			return p.lines[place]
		}
		return withReading(p.lines[place], lent[place])
	}
	var start []byte
	for place := 1; len(readings(place)) > 0; place++ {
		start = wiping.Append(start, readings(place)[0].Data[:])
	}
	defer wiping.Wipe(start)
	m.work += len(start)

	count := 0
	if h := m.headerOf(start); h != nil {
		pl.owner = h.Owner()
		count = text.LinesFor(h.Size(start))
	}
	count = cmp.Or(count, p.statedCount())
	limit := line.ListLimit(count, len(p.lines))
	if count == 0 {
		count = max(p.highest, p.announced, len(start)/line.Bytes)
	}
	count = min(count, limit)
	m.work += lineWork * (count + len(p.repairs))

	pl.lines = make([][]*line.Reading, count)
	for place := 1; place <= count; place++ {
		list := readings(place)
		pl.lines[place-1] = list
		if len(list) == 0 {
			pl.holes = append(pl.holes, place)
		} else if list[0].Cost > costBorrowed {
			pl.unsure = append(pl.unsure, place)
		}
	}
	slices.Reverse(pl.unsure)
	slices.SortStableFunc(pl.unsure, func(a, b int) int { return pl.lines[b-1][0].Cost - pl.lines[a-1][0].Cost })
	pl.repairs = p.likeliestRepairs(count)
	return pl
}

// headerOf decodes the header that data starts with, if it can.
func (m *Mender) headerOf(data []byte) text.Header {
	if !m.format.HasMagic(data) {
		return nil
	}
	h, err := m.format.HeaderOf(data)
	_, short := errors.AsType[*text.LineError](err)
	switch {
	case err == nil && h.Family() != m.latest:
		m.latest = h.Family()
		m.work += headerWork
	case err != nil && !short:
		m.work += headerWork
	}
	return h
}

// solve returns the file if some set of the plan's guesses passes the check.
// Otherwise it says what is wrong.
func (m *Mender) solve(pl *plan) *assembly {
	f := fault(pl.mark, ErrGaveUp)
	f.Owner = pl.owner
	if len(pl.holes) > len(pl.repairs) {
		f.Err = &text.LineError{Lines: pl.holes, Count: len(pl.lines)}
		return f
	}
	for attempt := 0; attempt < m.attempts && !m.spent(); attempt++ {
		before := m.work
		data, ok := m.assemble(pl, attempt)
		if !ok {
			break
		}
		checked := m.check(data)
		if checked.Err == nil {
			if len(pl.holes) <= line.RepairCount(len(pl.lines)) {
				m.work = before // such work is in proportion to the text
			}
			clear(data[checked.Size:])
			f.Checked, f.data, f.whole = checked, data[:text.LinesFor(checked.Size)*line.Bytes], newPart(pl.mark)
			return f
		}
		clear(data)
		m.work += checkWork + len(data)
		if attempt == 0 {
			f.Checked = pl.explain(checked)
		} else {
			m.work += headerWork / 8 // a wrong guess may have changed the header
		}
	}
	return f
}

// explain blames a failed check on the lines that were guessed, unless it has a better reason.
func (pl *plan) explain(checked Checked) Checked {
	guessed := slices.Sorted(slices.Values(slices.Concat(pl.holes, pl.unsure)))
	_, short := errors.AsType[*text.LineError](checked.Err)
	newer := checked.Newer && len(pl.unsure) == 0
	if len(guessed) > 0 && !short && !newer {
		checked.Err = &text.LineError{Lines: guessed, Count: len(pl.lines)}
	}
	return checked
}

// assemble returns the data of all lines, by the given attempt's guesses, or
// false if there are not that many ways.
//
// Sound repair lines that the holes do not need take the place of guesses: at
// first of the least likely ones, and then of the others in turn. After that,
// the other readings of each line have their turns.
func (m *Mender) assemble(pl *plan, attempt int) (data []byte, ok bool) {
	sound := 0
	for _, l := range pl.repairs {
		if l.Cost == costSound {
			sound++
		}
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
	repairs := make([]*line.Line, len(lost))
	for k := range repairs {
		i := k
		if k >= sound { // guesses at repair lines take turns too
			i = sound + (k-sound+turn)%(len(pl.repairs)-sound)
		}
		repairs[k] = &pl.repairs[i].Line
	}

	data = make([]byte, len(pl.lines)*line.Bytes)
	for i, readings := range pl.lines {
		if slices.Contains(lost, i+1) {
			continue
		}
		copy(data[i*line.Bytes:], readings[choice%len(readings)].Data[:])
		choice /= len(readings)
	}
	if choice > 0 {
		clear(data)
		return nil, false
	}
	m.work += repairWork * len(lost) * len(pl.lines)
	line.Rebuild(data, lost, repairs)
	return data, true
}
