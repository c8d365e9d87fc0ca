package share

import (
	"encoding/json"
	"errors"
	"slices"
)

// MarshalJSON always fails, as [Share.MarshalJSON] does. Store what
// [Reader.WriteBinary] writes, or only [Reader.Header].
func (r Reader) MarshalJSON() ([]byte, error) {
	return nil, errors.New("a share.Reader has no JSON form; store what its WriteBinary writes, or its Header")
}

// MarshalJSON always fails, as [Share.MarshalJSON] does. Store [Combiner.Report].
func (c Combiner) MarshalJSON() ([]byte, error) {
	return nil, errors.New("a share.Combiner has no JSON form; store its Report")
}

// errorJSON is an Error in JSON. Its cause keeps its message, which of this
// package's errors it matches, and what a LineError holds.
type errorJSON struct {
	Name, Holder string
	Err          *causeJSON
}

type causeJSON struct {
	Message string
	Is      []string `json:",omitempty"`
	*LineError
}

// causes has the names under which the errors that callers test for are stored.
var causes = []struct {
	name string
	err  error
}{
	{name: "damaged", err: ErrDamaged},
	{name: "newer", err: ErrNewer},
	{name: "not-a-share", err: ErrNotShare},
	{name: "other-split", err: ErrOtherSplit},
	{name: "inconsistent", err: ErrInconsistent},
	{name: "gave-up", err: ErrGaveUp},
}

// MarshalJSON writes e so that it reads back with the same message, and matches
// the same errors of this package.
func (e Error) MarshalJSON() ([]byte, error) {
	out := errorJSON{Name: e.Name, Holder: e.Holder}
	if e.Err == nil {
		return json.Marshal(out)
	}
	out.Err = &causeJSON{Message: e.Err.Error()}
	out.Err.LineError, _ = errors.AsType[*LineError](e.Err)
	for _, cause := range causes {
		if errors.Is(e.Err, cause.err) {
			out.Err.Is = append(out.Err.Is, cause.name)
		}
	}
	return json.Marshal(out)
}

// UnmarshalJSON reads what MarshalJSON writes.
func (e *Error) UnmarshalJSON(data []byte) error {
	var in errorJSON
	if err := json.Unmarshal(data, &in); err != nil {
		return err
	}
	*e = Error{Name: in.Name, Holder: in.Holder}
	if in.Err == nil {
		return nil
	}
	restored := &causedError{message: in.Err.Message}
	for _, cause := range causes {
		if slices.Contains(in.Err.Is, cause.name) {
			restored.causes = append(restored.causes, cause.err)
		}
	}
	if in.Err.LineError != nil {
		restored.causes = append(restored.causes, in.Err.LineError)
	}
	e.Err = restored
	return nil
}
