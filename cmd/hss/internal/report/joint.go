package report

import (
	"errors"

	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/share"
)

// These are the parts of reports that those on joint keys have too.

// Cause is a share's fault, without the share's name.
func Cause(fault error) string {
	if e, ok := errors.AsType[*share.Error](fault); ok {
		fault = e.Err
	}
	return Fault(fault)
}

// CheckedJSON is the outcome of checking one share alone, for programs.
func CheckedJSON(in *gather.Inputs, r *share.Reader) any { return newCheckedJSON(in, r) }

// MendingJSON is [Mending] for programs, and is nil if there is nothing to say.
func MendingJSON(m *gather.Mending) any {
	if mended := newMendingJSON(m); mended != nil {
		return mended
	}
	return nil
}
