package report

import (
	"fmt"
	"strings"

	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/cmd/hss/internal/recovery"
	"github.com/hss/hss/share"
)

// Mending says what it took to read a sound share, and is "" if it took nothing.
func Mending(m *gather.Mending) string {
	if m == nil || !m.Mended() {
		return ""
	}
	var steps []string
	add := func(lines share.Lines, what string) {
		if len(lines) > 0 {
			steps = append(steps, fmt.Sprintf("%s %v %s", plural(len(lines), "line"), lines, what))
		}
	}
	add(m.Lines.Corrected, "corrected")
	add(m.Lines.Repeated, "given twice")
	add(m.Lines.Borrowed, "taken from another share")
	add(m.Lines.Rebuilt, "made from the repair lines")
	if len(m.Lines.Rebuilt) > 0 {
		steps = append(steps, fmt.Sprintf("a margin of %s is left", Count(m.Lines.Margin, "line")))
	}
	return strings.Join(steps, "; ")
}

// mendings says which shares of a split were mended, and what else was read in part.
func (t *text) mendings(in *gather.Inputs, split share.Fingerprint) {
	for _, warning := range in.Warnings {
		t.warnf("%s", warning)
	}
	for _, r := range in.Shares {
		steps := Mending(in.Mends[r])
		if r.Err() == nil && steps != "" && r.Header().Fingerprint == split {
			t.addf("Mended %s (%s), and its signature holds: %s.", r.Name(), r.Header().Holder, steps)
		}
	}
}

// remark says what else is worth knowing of a copy that passes, or is "".
func remark(m *gather.Mending) string {
	switch {
	case m == nil:
		return ""
	case m.Mended():
		return Mending(m)
	case !m.Scanned && len(m.Lines.RepairLost) > 0:
		lost := m.Lines.RepairLost
		return fmt.Sprintf("repair %s %v could not be read", plural(len(lost), "line"), lost)
	}
	return ""
}

// mendingJSON lists lines by their places, from 1.
type mendingJSON struct {
	Corrected       share.Lines `json:"corrected,omitempty"`
	Repeated        share.Lines `json:"repeated,omitempty"`
	Borrowed        share.Lines `json:"borrowed,omitempty"`
	Rebuilt         share.Lines `json:"rebuilt,omitempty"`
	RepairCorrected share.Lines `json:"repair_corrected,omitempty"`
	Margin          int         `json:"margin"`
}

func newMendingJSON(m *gather.Mending) *mendingJSON {
	if m == nil || !m.Mended() && !m.Slipped() {
		return nil
	}
	return &mendingJSON{
		Corrected:       m.Lines.Corrected,
		Repeated:        m.Lines.Repeated,
		Borrowed:        m.Lines.Borrowed,
		Rebuilt:         m.Lines.Rebuilt,
		RepairCorrected: m.Lines.RepairCorrected,
		Margin:          m.Lines.Margin,
	}
}

// Gap says which lines a share lacks, and what to do.
func Gap(gap *recovery.Gap) string {
	switch {
	case gap.Page != nil && len(gap.Page) == len(gap.Lines):
		return fmt.Sprintf("A page of its sheet is missing. Add the page with line %v on it.", gap.Page[:1])
	case gap.Page != nil:
		return fmt.Sprintf("A page of its sheet is missing, and more. Add the pages with lines %v.", gap.Lines)
	case gap.OpenEnded:
		return fmt.Sprintf("It lacks %s %v, and all that come after. Go on to the last numbered line.",
			plural(len(gap.Lines), "line"), gap.Lines)
	case len(gap.Lines) == 1:
		return fmt.Sprintf("Line %v is mistyped or missing. Type or scan that line, or one that starts with R.", gap.Lines)
	}
	return fmt.Sprintf("Lines %v are mistyped or missing. Type or scan them, or as many that start with R.", gap.Lines)
}
