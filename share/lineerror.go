package share

import (
	"fmt"
	"strings"
)

// Lines are the places of some lines of a text share, from 1 and ascending.
type Lines []int

// String lists all the lines as the share numbers them, with ranges, as in
// "003, 055 to 072".
func (l Lines) String() string {
	var parts []string
	for len(l) > 0 {
		n := 1
		for n < len(l) && l[n] == l[0]+n {
			n++
		}
		if n > 2 {
			parts = append(parts, lineName(l[0])+" to "+lineName(l[n-1]))
		} else {
			n = 1
			parts = append(parts, lineName(l[0]))
		}
		l = l[n:]
	}
	return strings.Join(parts, ", ")
}

func lineName(place int) string {
	if place >= lineModulus {
		return fmt.Sprintf("%d (numbered %03d)", place, place%lineModulus)
	}
	return fmt.Sprintf("%03d", place)
}

// A LineError points at the faulty lines of a text share. It matches
// [ErrDamaged].
type LineError struct {
	// Lines counts from 1, and holds every line that is known to be faulty.
	// The share shows the last three digits of each number.
	Lines []int

	// Repeated is true for a line that appears twice, and false for lines that
	// are mistyped or missing.
	Repeated bool

	// AtEnd is true if no later line is there either, and the share's length is unknown.
	AtEnd bool `json:",omitempty"`
}

func (e *LineError) Error() string {
	list := Lines(e.Lines)
	subject, object := "lines %v are", "them"
	if len(list) == 1 {
		subject, object = "line %v is", "it"
	}
	subject = fmt.Sprintf(subject, list)
	switch {
	case e.Repeated:
		return fmt.Sprintf("%v: line %v appears twice; delete one", ErrDamaged, list)
	case e.AtEnd:
		return fmt.Sprintf("%v: %s mistyped or missing, and no later one is there; compare its end with the original",
			ErrDamaged, subject)
	}
	return fmt.Sprintf("%v: %s mistyped or missing; compare %s with the original", ErrDamaged, subject, object)
}

func (e *LineError) Unwrap() error { return ErrDamaged }
