package scheme

import (
	"bytes"
	"encoding/json"
	"fmt"
)

// MarshalJSON writes [Scheme.Policy] as package json does, names included.
func (s *Scheme) MarshalJSON() ([]byte, error) { return json.Marshal(s.Policy()) }

// UnmarshalJSON reads what [Scheme.MarshalJSON] wrote, and checks it as
// [Restore] does. An object with no levels, such as {}, gives the empty Scheme.
// JSON's null changes nothing, and neither does a call that fails.
//
// It is the one method that changes s, so nothing else may be using s.
func (s *Scheme) UnmarshalJSON(data []byte) error {
	if s == nil {
		return errEmpty
	}
	// A key that was skipped might have held a number that secrecy depends on.
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	var p *Policy
	if err := decoder.Decode(&p); err != nil {
		return fmt.Errorf("reading a scheme from JSON: %w", err)
	}
	if p == nil {
		return nil
	}
	if len(p.Levels) == 0 {
		*s = Scheme{}
		return nil
	}
	restored, err := Restore(*p)
	if err != nil {
		return err
	}
	*s = Scheme{nodes: restored.nodes, names: restored.names, degree: restored.degree, byValue: restored.byValue}
	return nil
}

// A byValue gives JSON to a Scheme that is held by value, on which package json
// does not find MarshalJSON. The method Scheme.Policy hides its field from callers.
type byValue struct {
	Policy levelsJSON `json:"Levels"`
}

type levelsJSON struct{ top *node }

func (l levelsJSON) MarshalJSON() ([]byte, error) {
	if l.top == nil {
		return json.Marshal(nil)
	}
	return json.Marshal(l.top.policy().Levels)
}

// seatsJSON is all that is needed to solve a Recovery or Relations again.
type seatsJSON struct {
	Scheme *Scheme
	Seats  []int
}

// MarshalJSON writes the scheme and the seats of the quorum.
func (r Recovery) MarshalJSON() ([]byte, error) {
	return json.Marshal(seatsJSON{Scheme: r.scheme, Seats: r.seats})
}

// UnmarshalJSON reads what [Recovery.MarshalJSON] wrote, and solves it again.
// Nothing else may be using r.
func (r *Recovery) UnmarshalJSON(data []byte) error { return solveAgain(r, data, (*Scheme).Recovery) }

// MarshalJSON writes the scheme and the seats.
func (r Relations) MarshalJSON() ([]byte, error) {
	return json.Marshal(seatsJSON{Scheme: r.scheme, Seats: r.seats})
}

// UnmarshalJSON reads what [Relations.MarshalJSON] wrote, and solves it again,
// with new random combinations. Nothing else may be using r.
func (r *Relations) UnmarshalJSON(data []byte) error { return solveAgain(r, data, (*Scheme).Relations) }

func solveAgain[T any](into *T, data []byte, solve func(*Scheme, []int) (*T, error)) error {
	var in *seatsJSON
	if err := json.Unmarshal(data, &in); err != nil || in == nil {
		return err
	}
	if in.Scheme == nil {
		*into = *new(T)
		return nil
	}
	solved, err := solve(in.Scheme, in.Seats)
	if err != nil {
		return err
	}
	*into = *solved
	return nil
}
