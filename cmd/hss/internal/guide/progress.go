package guide

import (
	"errors"
	"fmt"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/cmd/hss/internal/recovery"
	"github.com/hss/hss/cmd/hss/internal/report"
	"github.com/hss/hss/share"
)

// progress is what the person has been told so far.
type progress struct {
	copies map[seat]int        // of each sound share
	lines  map[share.Line]bool // that were typed without a slip
	mark   int                 // of the share that is being typed
	faults map[string]bool     // by message

	first   *share.Info // the split that the first share was of
	quorum  *share.Info // a split that is ready to be confirmed
	refused *share.Info // the latest that was not
}

type seat struct {
	split  share.Fingerprint
	number int
}

func newProgress() progress {
	return progress{copies: map[seat]int{}, lines: map[share.Line]bool{}, mark: -1, faults: map[string]bool{}}
}

func (g *Guide) noteFaults(faults []error) {
	for _, fault := range faults {
		g.Notef("Not taken: %s", report.Fault(fault))
		if errors.Is(fault, agekeys.ErrLocked) {
			g.Notef("You can give the path of an identity here, and then the share again.")
		}
	}
}

// review makes shares of all that is there, and tells of those that are new. It
// reports whether there were any.
func (g *Guide) review() (news bool) {
	in := g.Inputs
	in.Settle()
	copies := map[seat]int{}
	var latest *share.Info
	for _, r := range in.Shares {
		if err := r.Err(); err != nil {
			news = g.noteBeyondMending(err) || news
			continue
		}
		h := r.Header()
		at := seat{split: h.Fingerprint, number: h.Seat}
		copies[at]++
		if copies[at] <= g.copies[at] {
			continue
		}
		news = true
		if copies[at] > 1 {
			g.Notef("The share of %s is here already, and counts once.", h.Holder)
		} else if g.admit(h, in.Mends[r]) {
			latest = &h.Info
		}
	}
	g.copies = copies
	if latest != nil {
		g.noteStanding(latest)
	}
	return news
}

// noteBeyondMending tells, once, of a share that further lines would not help.
func (g *Guide) noteBeyondMending(err error) bool {
	if errors.As(err, new(*share.LineError)) || g.faults[err.Error()] {
		return false
	}
	g.faults[err.Error()] = true
	g.noteFaults([]error{err})
	return true
}

// admit tells of a new share, and reports whether it counts.
func (g *Guide) admit(h *share.Header, mending *gather.Mending) bool {
	if g.want != nil && h.Fingerprint != *g.want {
		g.Notef("Not taken: the share of %s belongs to another split, %s", h.Holder, report.Split(&h.Info))
		return false
	}
	if g.first == nil {
		g.first = &h.Info
	}
	if h.Fingerprint == g.first.Fingerprint {
		g.Notef("Accepted the share of %s.", report.Holder(h))
	} else {
		g.Notef("The share of %s belongs to ANOTHER split than the first one that you gave.", report.Holder(h))
	}
	if steps := report.Mending(mending); steps != "" {
		g.Notef("  Mended:  %s", steps)
	}
	return true
}

// noteStanding says who is present and who is needed. If the latest split, which
// may be nil, has a quorum, that is next to be confirmed.
func (g *Guide) noteStanding(latest *share.Info) {
	unwanted := func(split *recovery.Split) bool { return g.want != nil && split.Fingerprint != *g.want }
	splits := slices.DeleteFunc(recovery.BySplit(g.Inputs.Shares), unwanted)
	if len(splits) > 1 {
		g.Notef("Warning: these shares belong to %d different splits, and count only towards their own", len(splits))
	}
	for _, split := range splits {
		g.Notef("  Split:   %s\n  Present: %s", report.Split(split.Info), report.Holders(split.Present()))
		missing := split.Missing()
		isLatest := latest != nil && split.Fingerprint == latest.Fingerprint
		isRefused := g.refused != nil && split.Fingerprint == g.refused.Fingerprint
		switch {
		case missing != nil:
			g.Notef("  Needed:  %s", missing.Needed())
		case isLatest || g.quorum == nil && !isRefused:
			g.quorum = split.Info
		}
	}
}

// lacking returns the lines that the unfinished shares lack, by their marks.
func (g *Guide) lacking() map[int]share.Lines {
	lacking := map[int]share.Lines{}
	for r, m := range g.Inputs.Mends {
		if e, ok := errors.AsType[*share.LineError](r.Err()); ok {
			lacking[m.Lines.Mark] = e.Lines
		}
	}
	return lacking
}

// noteUnfinished says what each unfinished share lacks, and reports whether there is any.
func (g *Guide) noteUnfinished() (some bool) {
	for _, r := range g.Inputs.Shares {
		e, unfinished := errors.AsType[*share.LineError](r.Err())
		if !unfinished {
			continue
		}
		some = true
		lines := share.Lines(e.Lines)
		if len(lines) == 1 {
			g.Notef("Line %v is mistyped or missing. Type or scan that line, or one that starts with R.", lines)
		} else {
			g.Notef("Lines %v are mistyped or missing. Type or scan them, or as many that start with R.", lines)
		}
	}
	return some
}

// acknowledge answers a typed line that has not completed a share.
func (g *Guide) acknowledge(line share.Line) {
	name := fmt.Sprintf("Line %03d", line.Number)
	if line.Repair {
		name = fmt.Sprintf("Line R%03d", line.Number)
	}
	lacking := g.lacking()
	if line.Mark != g.mark && lacking[g.mark] != nil {
		g.Notef("Warning: that line belongs to another share than those before it, which are kept")
	}
	g.mark = line.Mark
	switch {
	case lacking[line.Mark] == nil:
		g.Notef("%s belongs to a share that is whole already. Go on with the next share.", name)
	case g.lines[line]:
		g.Notef("%s is there already.", name)
	case line.Slip:
		g.Notef("%s is mistyped, but can be mended. %s", name, nextLine(lacking[line.Mark], line))
	default:
		g.lines[line] = true
		g.Notef("Good. %s", nextLine(lacking[line.Mark], line))
	}
}

// nextLine goes on down the sheet, and only at its end back to what was skipped.
func nextLine(lacking share.Lines, typed share.Line) string {
	i, _ := slices.BinarySearch(lacking, typed.Number)
	switch {
	case i == len(lacking) || typed.Repair:
		return fmt.Sprintf("Still lacking: %v. A line that starts with R stands in for any one.", lacking)
	case lacking[i] > typed.Number+1:
		return fmt.Sprintf("Next is line %03d, as those between are known already.", lacking[i])
	}
	return fmt.Sprintf("Next is line %03d.", lacking[i])
}
