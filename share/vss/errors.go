package vss

import (
	"errors"
	"fmt"

	"github.com/hss/hss/internal/vssfile"
)

// The reasons for which a commitment, a share, a message or a reply is refused.
var (
	// ErrMalformed is for bytes that are not the one encoding of such a value,
	// and for a point outside the group of prime order.
	ErrMalformed = vssfile.ErrMalformed

	// ErrNewer is for a format or a curve that this version does not know.
	ErrNewer = vssfile.ErrNewer

	// ErrForeign is for what belongs to another commitment, ceremony, seat,
	// context or request.
	ErrForeign = errors.New("belongs elsewhere")

	// ErrWrong is for a share, a proof or a redealt value that fails its check.
	ErrWrong = errors.New("fails its check")

	// ErrMissing is for a sender from whom there is no message.
	ErrMissing = errors.New("no message")

	// ErrSpare is for a signer, or a sender of a redeal, whom the rest of the
	// quorum can do without.
	ErrSpare = errors.New("the others are a quorum; leave this one out")

	// ErrNonceUsed is for a nonce that has signed, or was exported or wiped.
	ErrNonceUsed = errors.New("the nonce is used up; start again from the first round")
)

var errUnset = errors.New("a value is nil, zero or wiped")

// An Error says whose share, message or reply is refused, and why.
type Error struct {
	// Seat is the sender of a message or a reply, as the caller gave it, or the
	// seat that a share claims. The senders of a redeal have seats in the old policy.
	Seat int

	// Holder is that seat's name, if known. Encoded values hold no names.
	Holder string

	Err error
}

func (e *Error) Error() string {
	if e.Holder == "" {
		return fmt.Sprintf("seat %d: %v", e.Seat, e.Err)
	}
	return fmt.Sprintf("seat %d (%s): %v", e.Seat, e.Holder, e.Err)
}

func (e *Error) Unwrap() error { return e.Err }

// blame attributes err to a seat, which need not exist.
func (s *Scheme) blame(seat int, err error) *Error {
	e := &Error{Seat: seat, Err: err}
	if s.checkSeat(seat) == nil {
		e.Holder = s.holders[seat]
	}
	return e
}

// joinRefusals returns an error that wraps each refusal, and then cause.
func joinRefusals(refused []*Error, cause error) error {
	var all []error
	for _, fault := range refused {
		all = append(all, fault)
	}
	return errors.Join(append(all, cause)...)
}
