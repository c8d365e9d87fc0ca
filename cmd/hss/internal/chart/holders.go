package chart

import (
	"fmt"
	"slices"

	"github.com/hss/hss/scheme"
)

const padding = 9

// policy draws each level of the top policy or of a group as a box, most senior
// first. It also gives each seat its colour, so it visits every holder, drawn
// or not.
func (p *page) policy(policy scheme.Policy, width float64, top bool) (f figure) {
	if len(policy.Levels) == 1 && !top {
		body, _ := p.members(policy.Levels[0], width)
		return body
	}
	levels := make([]figure, len(policy.Levels))
	fills, strokes := make([]string, len(levels)), make([]string, len(levels))
	widest := 0.0
	for i, l := range policy.Levels {
		inner := width - 2*padding
		members, colour := p.members(l, inner)
		var head []figure
		if len(levels) > 1 {
			nameStyle := style{size: 14, bold: true, colour: colour}
			head = append(head, nameStyle.text(orNumbered(l.Name, "level", i), inner))
		}
		levels[i].below(heading(head, Caption(policy, i), inner), 0)
		levels[i].below(members, 5)
		fills[i], strokes[i] = tint(colour), colour
		widest = max(widest, levels[i].w+2*padding)
	}
	if top {
		widest = width
	}
	for i, level := range levels {
		f.below(boxed(level, widest, padding, fills[i], strokes[i]), 6)
	}
	if top && len(levels) > 1 {
		f.below(noteStyle.text("A holder can always take the place of one from a lower level.", width), 5)
	}
	return f
}

// heading sets a caption after a name, on the same baseline.
func heading(name []figure, caption string, width float64) figure {
	var lowered figure
	lowered.put(noteStyle.text(caption, width), 0, 2)
	if caption == "" {
		return flow(name, width, 0)
	}
	return flow(append(name, lowered), width, 8)
}

func orNumbered(name, noun string, i int) string {
	if name == "" {
		return fmt.Sprint(noun, " ", i+1)
	}
	return name
}

// members draws the people of l and then its groups, and returns its colour.
func (p *page) members(l scheme.Level, width float64) (f figure, colour string) {
	colour, place := grey, p.levels
	if slices.ContainsFunc(l.Holders, func(h scheme.Holder) bool { return h.Group == nil }) {
		colour = palette[place%len(palette)]
		p.levels++
	}
	var people, groups []figure
	for _, h := range l.Holders {
		if h.Group != nil {
			groups = append(groups, p.group(h, width))
			continue
		}
		name := h.Name
		if seat := len(p.colours); slices.Contains(p.spares, seat) {
			name += " (spare)"
		}
		if seats := p.seatsOf(len(p.colours)); len(seats) > 1 {
			name += fmt.Sprintf(" (seat %d of %d)", slices.Index(seats, len(p.colours))+1, len(seats))
		}
		p.colours = append(p.colours, colour)
		p.places = append(p.places, place)
		chip := person(colour)
		if name != "" && len(people) <= p.limit { // the rest are cut
			chip.put(bodyStyle.text(name, width-chip.w-16), chip.w+4, 0)
			chip.w += 3
		}
		people = append(people, boxed(chip, 0, 4, "white", faint))
	}
	f.below(flow(p.cut(people, "people", width), width, 5), 0)
	f.below(flow(p.cut(groups, "groups", width), width, 7), 7)
	return f, colour
}

// seatsOf returns all the seats of the person in this one.
func (p *page) seatsOf(seat int) []int {
	i := slices.IndexFunc(p.people, func(who scheme.Person) bool { return slices.Contains(who.Seats, seat) })
	return p.people[i].Seats
}

func (p *page) cut(figures []figure, noun string, width float64) []figure {
	if len(figures) <= p.limit+1 {
		return figures
	}
	note := noteStyle.text(fmt.Sprintf("and %d more %s", len(figures)-p.limit, noun), width)
	return append(figures[:p.limit], boxed(note, 0, 5.5, "none", "none"))
}

func (p *page) group(h scheme.Holder, width float64) (f figure) {
	inner, about := width-2*padding, "group"
	if len(h.Group.Levels) == 1 {
		about += ": " + Caption(*h.Group, 0)
	}
	f.below(heading([]figure{style{size: 14, bold: true, colour: ink}.text(h.Name, inner)}, about, inner), 0)
	f.below(p.policy(*h.Group, inner, false), 5)
	return boxed(f, 0, padding, "white", grey)
}

// tint returns a pale shade of a colour written as #rrggbb.
func tint(colour string) string {
	var r, g, b int
	_, _ = fmt.Sscanf(colour, "#%02x%02x%02x", &r, &g, &b) // the colours are constants
	pale := func(c int) int { return 255 - (255-c)/14 }
	return fmt.Sprintf("#%02x%02x%02x", pale(r), pale(g), pale(b))
}
