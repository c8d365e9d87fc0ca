package vss

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/hss/hss/share/vss/internal/curve"
)

// Combine returns the private key, as a scalar. It checks every share, and lists
// those that it refuses whether or not the rest are enough. It ignores nil and
// wiped shares, and counts a seat once.
//
// If the sound shares hold no quorum, the error wraps a [*scheme.QuorumError]
// and each refusal.
func (c *Commitment) Combine(shares []*Share) (key []byte, refused []*Error, err error) {
	if c.unset() {
		return nil, nil, errUnset
	}
	sound := map[int]*Share{}
	for _, share := range shares {
		if share.unset() {
			continue
		}
		if fault := c.verify(share); fault != nil {
			refused = append(refused, fault)
		} else {
			sound[share.seat] = share
		}
	}
	coefficients, err := c.scheme.coefficients(slices.Collect(maps.Keys(sound)))
	if err != nil {
		return nil, refused, joinRefusals(refused, err)
	}
	group := c.scheme.group
	var sum curve.Scalar
	defer clear(sum[:])
	for seat, coefficient := range coefficients {
		sum = group.MulAdd(coefficient, *sound[seat].value(), sum)
	}
	if !group.BaseMult(sum).Equal(c.points[0]) {
		return nil, refused, fmt.Errorf("the recovered key %w, though its shares pass: the machine faulted", ErrWrong)
	}
	return group.ScalarBytes(sum), refused, nil
}

// Coefficients returns a public scalar for each seat of a quorum, in the order
// given. The key is the sum of each one times that seat's share.
//
// They depend on who is in the quorum, and not on the order. Those whom it can
// do without get zero, as [scheme.Scheme.Recovery] chooses. If the seats are
// no quorum, the error is a [*scheme.QuorumError].
func (c *Commitment) Coefficients(quorum []int) ([][]byte, error) {
	if c.unset() {
		return nil, errUnset
	}
	coefficients, err := c.scheme.coefficients(quorum)
	if err != nil {
		return nil, err
	}
	encoded := make([][]byte, len(quorum))
	for i, seat := range quorum {
		encoded[i] = c.scheme.group.ScalarBytes(coefficients[seat])
	}
	return encoded, nil
}

// Additive returns the share times its coefficient in a quorum that it is part
// of. The additive shares of one quorum add up to the key, and are what a
// threshold signer takes. Each is as secret as the share itself.
func (s *Share) Additive(quorum []int) ([]byte, error) {
	if s.unset() {
		return nil, errUnset
	}
	v := s.commitment.scheme
	if !slices.Contains(quorum, s.seat) {
		return nil, v.blame(s.seat, errors.New("is not in the quorum"))
	}
	coefficients, err := v.coefficients(quorum)
	if err != nil {
		return nil, err
	}
	return v.group.ScalarBytes(v.group.Mul(coefficients[s.seat], *s.value())), nil
}
