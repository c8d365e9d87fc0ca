package mend

import (
	"crypto/subtle"
	"slices"

	"github.com/hss/hss/internal/textform/line"
)

// An assembly is a file that was put together, or a fault.
type assembly struct {
	Result

	// Of a file that has passed its check.
	data    []byte                    // of all its lines
	repairs map[int]*[line.Bytes]byte // those that have been worked out from data
	whole   *part                     // what the texts had of it
	lent    map[int]bool              // the places that another file had too
}

func fault(mark uint32, err error) *assembly {
	return &assembly{Result: Result{Checked: Checked{Err: err}, Mark: int(mark)}}
}

func (f *assembly) count() int { return len(f.data) / line.Bytes }

// has reports whether l is the file's line at the given place.
func (f *assembly) has(place int, l *line.Reading) bool {
	return place <= f.count() && l.Holds(f.data[(place-1)*line.Bytes:])
}

// hasRepair reports whether l is one of the file's repair lines.
func (f *assembly) hasRepair(l *line.Reading) bool {
	if l.Count != f.count() {
		return false
	}
	if f.repairs == nil {
		f.repairs = map[int]*[line.Bytes]byte{}
	}
	if f.repairs[l.Number] == nil {
		f.repairs[l.Number] = new(line.RepairData(f.data, l.Number))
	}
	return subtle.ConstantTimeCompare(f.repairs[l.Number][:], l.Data[:]) == 1
}

// compare counts the lines of p that are the file's, and the sound numbered
// ones that are not.
func (f *assembly) compare(p *part) (agreeing, differing int) {
	for place, readings := range p.lines {
		if f.amongLines(place, readings) {
			agreeing++
		} else if soundLine(readings) != nil {
			differing++
		}
	}
	for _, readings := range p.repairs {
		if slices.ContainsFunc(readings, f.hasRepair) {
			agreeing++
		}
	}
	return agreeing, differing
}

func (f *assembly) amongLines(place int, readings []*line.Reading) bool {
	return slices.ContainsFunc(readings, func(l *line.Reading) bool { return f.has(place, l) })
}

// finish says what mending took, by comparing what was read with the file
// that passed the check. Then it wipes f.
func (f *assembly) finish() Result {
	slices.Sort(f.Texts)
	f.Texts = slices.Compact(f.Texts)
	if f.data == nil {
		return f.Result
	}
	f.reportLines()
	f.reportRepairs()
	clear(f.data)
	for _, data := range f.repairs {
		clear(data[:])
	}
	return f.Result
}

func (f *assembly) reportLines() {
	for place := 1; place <= f.count(); place++ {
		readings := f.whole.lines[place]
		switch {
		case soundLine(readings) != nil:
		case f.amongLines(place, readings):
			f.Corrected = append(f.Corrected, place)
		case f.lent[place]:
			f.Borrowed = append(f.Borrowed, place)
		default:
			f.Rebuilt = append(f.Rebuilt, place)
		}
	}
	for _, p := range f.whole.sources {
		if p.repeats == 1 {
			f.Repeated = append(f.Repeated, p.repeated)
		}
	}
	slices.Sort(f.Repeated)
	f.Repeated = slices.Compact(f.Repeated)
}

func (f *assembly) reportRepairs() {
	usable := 0
	for number := 1; number < line.Modulus; number++ {
		readings := f.whole.repairs[number]
		if !slices.ContainsFunc(readings, f.hasRepair) {
			if number <= line.RepairCount(f.count()) {
				f.RepairLost = append(f.RepairLost, number)
			}
			continue
		}
		usable++
		if soundLine(readings) == nil {
			f.RepairCorrected = append(f.RepairCorrected, number)
		}
	}
	if usable == 0 {
		f.RepairLost = nil
	}
	f.Margin = max(usable-len(f.Rebuilt), 0)
}
