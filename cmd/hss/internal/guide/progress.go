package guide

import (
	"fmt"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/cmd/hss/internal/recovery"
	"github.com/hss/hss/cmd/hss/internal/report"
	"github.com/hss/hss/share"
)

// progress is what the person has been told so far.
type progress struct {
	status *recovery.Status
	told   map[topic]int       // how many findings there were on each topic
	lines  map[share.Line]bool // that were typed without a slip
	mark   int                 // of the share that is being typed

	mayEnd  bool // it is time to ask about the fingerprint
	refused bool // that was asked, and was not confirmed
}

// A topic is what a finding is about: a seat in a split, or a fault of a file.
type topic struct {
	split share.Fingerprint
	seat  int

	source gather.Source
	state  recovery.State
}

func topicOf(finding recovery.Finding) topic {
	switch {
	case finding.Err == nil && finding.Header != nil:
		return topic{split: finding.Header.Fingerprint, seat: finding.Header.Seat}
	case finding.State == recovery.UsedKey || finding.State == recovery.LockedKey:
		return topic{source: finding.Sources[0], state: recovery.IdleKey}
	}
	return topic{source: finding.Sources[0], state: finding.State}
}

// review tells of the findings that are new, and reports whether there were any.
func (g *Guide) review() (news bool) {
	g.status = g.Session.Status()
	counts := map[topic]int{}
	var untold []recovery.Finding
	for _, finding := range g.status.Findings {
		about := topicOf(finding)
		counts[about]++
		if counts[about] > g.told[about] {
			untold = append(untold, finding)
		}
	}
	newShare := false
	for _, finding := range recovery.Merge(untold) {
		if !g.tell(finding) {
			continue
		}
		news = true
		newShare = newShare || finding.State == recovery.Present || finding.State == recovery.Contested
	}
	g.told = counts
	if newShare {
		g.noteStanding()
		g.mayEnd = g.status.Next() != recovery.AddShares
	}
	return news
}

// tell reports whether a finding is worth telling of, and if so tells of it.
func (g *Guide) tell(finding recovery.Finding) bool {
	h := finding.Header
	switch finding.State {
	case recovery.Present:
		g.Notef("Accepted the share of %s.", report.Holder(finding.Headers()...))
		g.noteMending(finding.Mending)
	case recovery.Contested:
		g.Notef("The share of %s is sound, but not everything fits.", report.Holder(finding.Headers()...))
		g.noteMending(finding.Mending)
	case recovery.Repeated:
		g.Notef("The share of %s is here already, and counts once.", h.Holder)
	case recovery.Foreign:
		g.Notef("Not taken: the share of %s belongs to another split, %s", h.Holder, report.Split(&h.Info))
	case recovery.NeedsKey, recovery.NeedsPassphrase:
		g.Notef("Not taken: %v\nYou can give the path of an identity here.", finding.Err)
	case recovery.Damaged:
		g.Notef("Not taken: %s\n%s", report.Fault(finding.Err), report.IfDamaged)
	case recovery.Unusable, recovery.OfJointKey:
		g.Notef("Not taken: %s", report.Fault(finding.Err))
	case recovery.IdleKey, recovery.UsedKey, recovery.LockedKey:
		g.Notef("Took %s as an identity.", finding.Name)
	case recovery.SealedFile:
		g.Notef("%s has the name of the sealed file, and will be opened at the end.", finding.Name)
	default:
		return false
	}
	return true
}

func (g *Guide) noteMending(mending *gather.Mending) {
	if steps := report.Mending(mending); steps != "" {
		g.Notef("  Mended:  %s", steps)
	}
}

// noteStanding says who is present and who is needed, in each split that may be the real one.
func (g *Guide) noteStanding() {
	if g.status.Doubt == recovery.SeveralSplits {
		g.Notef("Warning: these shares belong to %d different splits, and count only towards their own", len(g.status.Splits))
	}
	for _, split := range g.status.Splits {
		if split.Foreign {
			continue
		}
		g.Notef("  Split:   %s\n  Present: %s", report.Split(split.Info), report.Holders(split.Present()))
		if missing := split.Missing(); missing != nil {
			g.Notef("  Needed:  %s", missing.Needed())
		}
		for _, caveat := range report.Caveats(split) {
			g.Notef("           %s", caveat)
		}
	}
}

// lacking returns the lines that the unfinished shares lack, by their marks.
func (g *Guide) lacking() map[int]share.Lines {
	lacking := map[int]share.Lines{}
	for _, finding := range g.status.Findings {
		if finding.State == recovery.Unfinished && finding.Mending != nil {
			lacking[finding.Mending.Lines.Mark] = recovery.GapOf(finding.Err).Lines
		}
	}
	return lacking
}

// noteUnfinished says what each unfinished share lacks, and reports whether there is any.
func (g *Guide) noteUnfinished() (some bool) {
	for _, finding := range g.status.Findings {
		if finding.State == recovery.Unfinished {
			g.Notef("%s", report.Gap(recovery.GapOf(finding.Err)))
			some = true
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
