package recovery

import (
	"errors"

	"github.com/hss/hss/share"
)

// A Gap is what a share in text still lacks.
type Gap struct {
	Lines share.Lines // mistyped or missing

	// OpenEnded is true if the lines so far do not say how many there are, so that
	// all after the last of Lines are lacking too.
	OpenEnded bool

	// Page is the first stretch of Lines that is long enough to be a page of a
	// sheet that has several, or nil.
	Page share.Lines
}

// A sheet takes a second page when its share has more than onePage numbered lines.
// They are then shared out evenly, so that no page has fewer than leastOnPage.
const (
	onePage     = 27
	leastOnPage = 14
)

// GapOf returns what is lacking, if further lines would mend a share with this error, and otherwise nil.
func GapOf(err error) *Gap {
	e, isOfLines := errors.AsType[*share.LineError](err)
	if !isOfLines || e.Repeated {
		return nil
	}
	gap := &Gap{Lines: e.Lines, OpenEnded: e.AtEnd}
	if e.Count <= onePage {
		return gap
	}
	for rest := gap.Lines; len(rest) > 0 && gap.Page == nil; {
		run := 1
		for run < len(rest) && rest[run] == rest[0]+run {
			run++
		}
		if run >= leastOnPage {
			gap.Page = rest[:run]
		}
		rest = rest[run:]
	}
	return gap
}
