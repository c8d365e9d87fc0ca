package scheme

import (
	"fmt"
	"slices"
)

// Warnings returns a sentence for each thing about the policy that is allowed
// but seldom meant: one person alone opens the secret, one loss destroys it,
// two levels have the same power, or a threshold cannot be reached. Unlike
// [Scheme.Describe], it names people where their names are known.
func (s *Scheme) Warnings() []string { return s.WarningsWithout(nil) }

// WarningsWithout is [Scheme.Warnings] for a split in which the people in
// these seats, such as spares, have no share. Losses are then judged among the
// others alone. It reads seats as [Scheme.Opens] does.
func (s *Scheme) WarningsWithout(absent []int) []string {
	if s.empty() {
		return nil
	}
	y := s.layout()
	var warnings []string
	if seats := s.enoughAlone(); seats != nil {
		warnings = append(warnings, "One person alone opens the secret: "+s.who(y, seats, "any", "or")+".")
	}
	warnings = append(warnings, s.lossWarnings(absent)...)
	for _, n := range s.nodes {
		warnings = append(warnings, y.levelWarnings(n)...)
	}
	return warnings
}

// enoughAlone returns the seats of the people who open the secret alone.
func (s *Scheme) enoughAlone() (seats []int) {
	r := s.byPerson()
	if !r.severalSeats() {
		return s.nodes[0].decisive((*node).enoughAlone)
	}
	for _, person := range r.people {
		if s.Opens(person.Seats) {
			seats = append(seats, person.Seats...)
		}
	}
	return seats
}

func (s *Scheme) lossWarnings(absent []int) []string {
	rest, opens := s.without(absent)
	if !opens {
		return []string{"Those who have a share cannot open the secret, even all together."}
	}
	seats := rest.nodes[0].decisive((*node).indispensable)
	if r := s.byPerson(); r.severalSeats() {
		seats = r.seatsOf(r.indispensable(absent))
	}
	if seats == nil {
		return nil
	}
	who := s.who(s.layout(), seats, "every", "and")
	remaining := len(s.others(absent))
	needsAll := len(seats) == remaining && remaining > 1
	if needsAll && remaining < len(s.names) {
		who = "every holder who has a share"
	}
	return []string{fmt.Sprintf("Losing one share destroys the secret: each quorum needs %s.", who)}
}

func (y layout) levelWarnings(n *node) (warnings []string) {
	ends := n.ends()
	for i := range n.used() - 1 {
		if l := n.levels[i]; !ends[i] && l.threshold < n.levels[i+1].threshold {
			warnings = append(warnings,
				fmt.Sprintf("The threshold of %d for %s has no effect: there are too few holders to reach it.",
					l.threshold, y.place(spot{node: n, level: i})))
		}
		if !n.outranks(i) {
			warnings = append(warnings, fmt.Sprintf("The levels %s have the same power: they could be one level.",
				y.locate(n, n.label(i)+" and "+n.label(i+1))))
		}
	}
	return warnings
}

// who names the people in these seats. Where names are unknown, the seats make
// up whole levels, and it names those. The quantifier is "any" or "every".
func (s *Scheme) who(y layout, seats []int, quantifier, conjunction string) string {
	if len(seats) == len(s.names) && len(seats) > 1 {
		return quantifier + " holder"
	}
	var who []string
	for k, seat := range seats {
		at := y.seats[seat]
		switch place := y.place(at); {
		case s.names[seat] != "" && slices.Contains(who, s.names[seat]):
		case s.names[seat] != "":
			who = append(who, s.names[seat])
		case k > 0 && y.seats[seats[k-1]] == at:
		case place != "":
			who = append(who, quantifier+"one from "+place)
		case len(s.nodes) > 1:
			who = append(who, quantifier+"one outside the groups")
		default:
			who = append(who, "the only holder")
		}
	}
	return shortList(who, conjunction)
}

// decisive returns the seats of the people who pass the test in their own
// level, and whose groups all pass it in theirs.
func (n *node) decisive(test func(n *node, level int) bool) (seats []int) {
	for i, l := range n.levels {
		if !test(n, i) {
			continue
		}
		for _, m := range l.members {
			if m.group == nil {
				seats = append(seats, m.seat)
			} else {
				seats = append(seats, m.group.decisive(test)...)
			}
		}
	}
	return seats
}

func (n *node) enoughAlone(level int) bool {
	counts := make([]int, len(n.levels))
	counts[level] = 1
	return n.admits(counts)
}

func (n *node) indispensable(level int) bool {
	counts := n.sizes()
	counts[level]--
	return !n.admits(counts)
}

// outranks reports whether some quorum stops being one when a member of level
// i gives way to one of level i+1. That changes the running count at level i
// alone, so the quorum must have just reached the threshold there, or just met
// the require.
func (n *node) outranks(i int) bool {
	l := n.levels[i]
	if n.ends()[i] && l.threshold < n.levels[i+1].threshold {
		return true
	}
	sameAsAbove := i > 0 && l.require == n.levels[i-1].require
	if l.require == 0 || sameAsAbove {
		return false
	}
	count := l.require - 1 // level i+1 has one member to spare
	for _, below := range n.levels[i+1:] {
		count += len(below.members)
		if count >= below.threshold || count < below.require {
			return count >= below.threshold
		}
	}
	return false
}
