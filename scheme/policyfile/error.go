package policyfile

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/hss/hss/scheme"
	"github.com/hss/hss/scheme/rule"
)

// An Error says why a file is refused. It quotes nothing from a file that does
// not look like a policy, which might be a secret given by mistake.
type Error struct {
	Name string // the file's
	Line int    // from 1, or 0 if the fault is in the file as a whole

	// Err gives the cause and the fix. It may be a [*scheme.PolicyError], a
	// [*scheme.ConflictError] or a [*rule.Error].
	Err error
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("%s: %v", e.Name, e.Err)
	}
	return fmt.Sprintf("%s: line %d: %v", e.Name, e.Line, e.Err)
}

func (e *Error) Unwrap() error { return e.Err }

func fault(line int, cause, fix string) *Error {
	return &Error{Line: line, Err: errors.New(cause + "\n" + fix)}
}

// MarshalJSON writes the fields of e, and the text of Err as "Message".
func (e Error) MarshalJSON() ([]byte, error) {
	out := struct {
		Name    string
		Line    int
		Err     error
		Message string
	}{Name: e.Name, Line: e.Line, Err: e.Err}
	if e.Err != nil {
		out.Message = e.Err.Error()
	}
	return json.Marshal(out)
}

// UnmarshalJSON reads what [Error.MarshalJSON] wrote. An Err from package
// scheme or rule gets its type back, and any other keeps its text.
func (e *Error) UnmarshalJSON(data []byte) error {
	var in *struct {
		Name string
		Line int
		Err  struct { // the two have no key in common
			scheme.PolicyError
			scheme.ConflictError

			// Only a rule.Error has these. It shares Cause and Fix.
			Offset        *int
			Team, Excerpt string
		}
		Message string
	}
	if err := json.Unmarshal(data, &in); err != nil || in == nil {
		return err
	}
	*e = Error{Name: in.Name, Line: in.Line}
	switch {
	case in.Err.Field != "":
		e.Err = &in.Err.PolicyError
	case in.Err.Offset != nil:
		e.Err = &rule.Error{
			Offset: *in.Err.Offset, Team: in.Err.Team, Excerpt: in.Err.Excerpt, Cause: in.Err.Cause, Fix: in.Err.Fix,
		}
	case in.Err.Quorums != nil:
		e.Err = &in.Err.ConflictError
	case in.Message != "":
		e.Err = errors.New(in.Message)
	}
	return nil
}
