package recoverpage

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/chart"
	"github.com/hss/hss/cmd/hss/internal/recovery"
	"github.com/hss/hss/scheme"
)

// A drawing goes through a policy in the order of its seats.
type drawing struct {
	seat    int
	present map[int]string
	wanted  map[int]bool
}

// draw returns the levels of a split's policy, with who is there and who would help.
func draw(split *recovery.Split) []Box {
	d := &drawing{present: map[int]string{}, wanted: map[int]bool{}}
	for _, h := range split.Present() {
		d.present[h.Seat] = h.Holder
	}
	if missing := split.Missing(); missing != nil {
		for _, way := range slices.Concat(missing.Ways, missing.Longer) {
			d.want(way)
		}
	}
	return d.levels(split.Scheme.Policy())
}

func (d *drawing) want(way []scheme.Need) {
	for _, need := range way {
		for _, seat := range need.Seats {
			d.wanted[seat] = true
		}
	}
}

func (d *drawing) levels(policy scheme.Policy) (boxes []Box) {
	for i, level := range policy.Levels {
		box := Box{Caption: chart.Caption(policy, i)}
		if len(policy.Levels) > 1 {
			box.Name = cmp.Or(level.Name, fmt.Sprint("level ", i+1))
		}
		for _, holder := range level.Holders {
			d.place(&box, holder)
		}
		boxes = append(boxes, box)
	}
	return boxes
}

func (d *drawing) place(box *Box, holder scheme.Holder) {
	if holder.Group != nil {
		box.Boxes = append(box.Boxes, d.group(holder))
		return
	}
	name, isPresent := d.present[d.seat]
	switch {
	case isPresent:
		box.Present = append(box.Present, name)
	case d.wanted[d.seat]:
		box.Wanted++
	default:
		box.Absent++
	}
	d.seat++
}

// group draws a group of one level as a single box.
func (d *drawing) group(holder scheme.Holder) Box {
	levels := d.levels(*holder.Group)
	if len(levels) > 1 {
		return Box{Name: holder.Name, Boxes: levels}
	}
	levels[0].Name = holder.Name
	return levels[0]
}
