package gather

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hss/hss/share"
)

// A Mending is what it took to read a share from lines.
type Mending struct {
	Lines share.Mended

	// Scanned is true if some of the lines are from a picture or a PDF. What that
	// lacks is wear on the sheet or a poor picture, and no slip in a copy.
	Scanned bool
}

// Mended reports whether any numbered line was not there just as it should be.
func (m *Mending) Mended() bool {
	return len(m.Lines.Corrected)+len(m.Lines.Repeated)+len(m.Lines.Borrowed)+len(m.Lines.Rebuilt) > 0
}

// Slipped reports whether the share is a copy in text that needs correcting.
func (m *Mending) Slipped() bool {
	return !m.Scanned && (m.Mended() || len(m.Lines.RepairCorrected) > 0)
}

// Fault returns what is wrong with one of the shares, for someone who is checking
// a copy. Unlike its own error, it counts slips that mending has got past.
func (in *Inputs) Fault(r *share.Reader) error {
	if r.Err() != nil {
		return r.Err()
	}
	return in.Slips(r)
}

// Slips returns the fault of a sound share of either kind whose copy needs correcting, or nil.
func (in *Inputs) Slips(r *share.Reader) error {
	m := in.Mends[r]
	if m == nil || !m.Slipped() {
		return nil
	}
	return &share.Error{Name: r.Name(), Holder: idOf(r).holder, Err: &SlipError{Mending: m}}
}

// A SlipError is the fault of a copy that can be mended. It matches share.ErrDamaged.
type SlipError struct{ *Mending }

func (e *SlipError) Unwrap() error { return share.ErrDamaged }

func (e *SlipError) Error() string {
	var slips []string
	add := func(noun string, lines share.Lines, one, several string) {
		switch len(lines) {
		case 0:
		case 1:
			slips = append(slips, fmt.Sprintf("%s %v %s", noun, lines, one))
		default:
			slips = append(slips, fmt.Sprintf("%ss %v %s", noun, lines, several))
		}
	}
	add("line", e.Lines.Corrected, "is mistyped", "are mistyped")
	add("line", e.Lines.Repeated, "appears twice", "appear twice")
	add("line", e.Lost(), "is mistyped or missing", "are mistyped or missing")
	add("repair line", e.Lines.RepairCorrected, "is mistyped", "are mistyped")
	return fmt.Sprintf("%v: %s; it can be mended, so a recovery would use it, but correct this copy",
		share.ErrDamaged, strings.Join(slips, ", and "))
}

// Lost returns the lines that came from elsewhere, as they were absent or unreadable.
func (m *Mending) Lost() share.Lines {
	return slices.Sorted(slices.Values(slices.Concat(m.Lines.Borrowed, m.Lines.Rebuilt)))
}
