package vss

import (
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"slices"

	"github.com/hss/hss/scheme"
)

// The Marshal methods have value receivers, since encoders do not look for a
// pointer's methods on a value in a map or an interface.

// unencodable is embedded in each type that holds a secret. Without it, most
// encoders would write an empty object and report no error.
type unencodable struct{}

var errUnencodable = errors.New("a secret of package vss is not given to encoders; store the bytes that it returns")

// MarshalJSON fails, so that a secret is neither logged nor lost.
func (unencodable) MarshalJSON() ([]byte, error) { return nil, errUnencodable }

// MarshalText fails, as MarshalJSON does.
func (unencodable) MarshalText() ([]byte, error) { return nil, errUnencodable }

// MarshalBinary fails, as MarshalJSON does.
func (unencodable) MarshalBinary() ([]byte, error) { return nil, errUnencodable }

// GobEncode fails, as MarshalJSON does.
func (unencodable) GobEncode() ([]byte, error) { return nil, errUnencodable }

// LogValue has log/slog show [Share.String], where MarshalText would fail.
func (s *Share) LogValue() slog.Value { return slog.StringValue(s.String()) }

// LogValue has log/slog show [Message.String].
func (m *Message) LogValue() slog.Value { return slog.StringValue(m.String()) }

// LogValue has log/slog show [Nonce.String].
func (n *Nonce) LogValue() slog.Value { return slog.StringValue(n.String()) }

// MarshalBinary returns [Commitment.Bytes], which is empty for a zero value.
func (c Commitment) MarshalBinary() ([]byte, error) { return c.Bytes(), nil }

// UnmarshalBinary is [ParseCommitment], except that no bytes give a zero value.
func (c *Commitment) UnmarshalBinary(data []byte) error {
	if c == nil {
		return errUnset
	}
	if len(data) == 0 {
		*c = Commitment{}
		return nil
	}
	parsed, err := ParseCommitment(data)
	if err != nil {
		return err
	}
	*c = *parsed
	return nil
}

// MarshalText returns [Commitment.Bytes] in base64. JSON holds that as a string.
func (c Commitment) MarshalText() ([]byte, error) {
	return base64.StdEncoding.AppendEncode(nil, c.Bytes()), nil
}

// UnmarshalText reads what [Commitment.MarshalText] returns.
func (c *Commitment) UnmarshalText(text []byte) error {
	data, err := base64.StdEncoding.Strict().AppendDecode(nil, text)
	if err != nil {
		return fmt.Errorf("%w: the commitment is not in base64", ErrMalformed)
	}
	return c.UnmarshalBinary(data)
}

// schemeJSON has the arguments of New.
type schemeJSON struct {
	Policy *scheme.Scheme
	Curve  Curve
}

// MarshalJSON writes the policy, with its people's names, and the curve.
func (s Scheme) MarshalJSON() ([]byte, error) {
	if s.unset() {
		return json.Marshal(nil)
	}
	return json.Marshal(schemeJSON{Policy: s.policy, Curve: s.curve})
}

// UnmarshalJSON reads what [Scheme.MarshalJSON] wrote, and checks it as [New] does.
func (s *Scheme) UnmarshalJSON(data []byte) error {
	return rebuild(s, data, func(in *schemeJSON) (*Scheme, error) { return New(in.Policy, in.Curve) })
}

// ceremonyJSON has the arguments of Scheme.KeyGen or Scheme.Redeal.
type ceremonyJSON struct {
	Scheme  *Scheme
	ID      []byte
	Old     *Commitment `json:",omitempty"`
	Senders []int
}

func (c *ceremony) marshalJSON() ([]byte, error) {
	if c == nil {
		return json.Marshal(nil)
	}
	return json.Marshal(ceremonyJSON{Scheme: c.scheme, ID: c.id, Old: c.old, Senders: c.senders})
}

// MarshalJSON writes the arguments that k was made from, which are public.
func (k KeyGen) MarshalJSON() ([]byte, error) { return k.ceremony.marshalJSON() }

// UnmarshalJSON reads what [KeyGen.MarshalJSON] wrote.
func (k *KeyGen) UnmarshalJSON(data []byte) error {
	return rebuild(k, data, func(in *ceremonyJSON) (*KeyGen, error) {
		if in.Old != nil {
			return nil, errors.New("it is a redeal, and not the making of a key")
		}
		return in.Scheme.KeyGen(in.ID, in.Senders)
	})
}

// MarshalJSON writes the arguments that r was made from, which are public.
func (r Redeal) MarshalJSON() ([]byte, error) { return r.ceremony.marshalJSON() }

// UnmarshalJSON reads what [Redeal.MarshalJSON] wrote.
func (r *Redeal) UnmarshalJSON(data []byte) error {
	return rebuild(r, data, func(in *ceremonyJSON) (*Redeal, error) {
		return in.Scheme.Redeal(in.ID, in.Old, in.Senders)
	})
}

// rebuild reads a constructor's arguments from JSON, and stores what it makes
// of them in dst. A failure changes nothing, and neither does JSON's null.
func rebuild[T, Arguments any](dst *T, data []byte, construct func(*Arguments) (*T, error)) error {
	if dst == nil {
		return errUnset
	}
	var in *Arguments
	if err := json.Unmarshal(data, &in); err != nil {
		return fmt.Errorf("%w: %w", ErrMalformed, err)
	}
	if in == nil {
		return nil
	}
	built, err := construct(in)
	if err != nil {
		return fmt.Errorf("%w: %w", ErrMalformed, err)
	}
	*dst = *built
	return nil
}

// errorJSON is an Error in JSON.
type errorJSON struct {
	Seat   int
	Holder string
	Err    *storedCause
}

// A storedCause is an error's message, and the names of the causes that it
// matches.
type storedCause struct {
	Message string
	Causes  []string `json:"Is,omitempty"`
}

var causeNames = []struct {
	name string
	err  error
}{
	{name: "malformed", err: ErrMalformed},
	{name: "newer", err: ErrNewer},
	{name: "foreign", err: ErrForeign},
	{name: "wrong", err: ErrWrong},
	{name: "missing", err: ErrMissing},
	{name: "spare", err: ErrSpare},
}

func (c *storedCause) Error() string { return c.Message }

func (c *storedCause) Is(target error) bool {
	for _, cause := range causeNames {
		if target == cause.err {
			return slices.Contains(c.Causes, cause.name)
		}
	}
	return false
}

// MarshalJSON writes e so that it reads back with the same message, and matches
// the same errors of this package.
func (e Error) MarshalJSON() ([]byte, error) {
	out := errorJSON{Seat: e.Seat, Holder: e.Holder}
	if e.Err != nil {
		out.Err = &storedCause{Message: e.Err.Error()}
	}
	for _, cause := range causeNames {
		if errors.Is(e.Err, cause.err) {
			out.Err.Causes = append(out.Err.Causes, cause.name)
		}
	}
	return json.Marshal(out)
}

// UnmarshalJSON reads what [Error.MarshalJSON] wrote.
func (e *Error) UnmarshalJSON(data []byte) error {
	return rebuild(e, data, func(in *errorJSON) (*Error, error) {
		restored := &Error{Seat: in.Seat, Holder: in.Holder}
		if in.Err != nil {
			restored.Err = in.Err
		}
		return restored, nil
	})
}
