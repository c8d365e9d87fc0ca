package vss

import (
	"fmt"

	"github.com/hss/hss/internal/vssfile"
	"github.com/hss/hss/share/vss/internal/curve"
)

// A secret is a scalar inside a closure, where no printing or reflection can
// reach it.
type secret func() *curve.Scalar

// hide keeps a copy of value.
func hide(value *curve.Scalar) secret {
	kept := *value
	return func() *curve.Scalar { return &kept }
}

// unset reports whether s is absent or wiped. No sound share is zero.
func (s secret) unset() bool { return s == nil || s().IsZero() }

func (s secret) wipe() {
	if s != nil {
		clear(s()[:])
	}
}

// A Share is one holder's secret scalar, with their seat and the commitment
// that it fits. It is all that a holder has to keep.
type Share struct {
	unencodable
	commitment *Commitment
	seat       int
	value      secret
}

// ParseShare reads what [Share.Bytes] returns, and checks it against the
// commitment inside it. A share that does not fit gives an [*Error].
//
// Anyone can make a sound share of a key of their own. Pass the result to
// [Commitment.Verify] of a commitment that you trust, or check its fingerprint.
func ParseShare(data []byte) (*Share, error) {
	f, c, err := parse(data, vssfile.KindShare)
	if err != nil {
		return nil, err
	}
	value, err := c.parseValue(f)
	defer clear(value[:])
	if err != nil {
		return nil, c.scheme.blame(int(f.Seat), err)
	}
	return &Share{commitment: c, seat: int(f.Seat), value: hide(&value)}, nil
}

// parseValue returns the scalar of a share or a message, if it fits c.
func (c *Commitment) parseValue(f *vssfile.File) (curve.Scalar, error) {
	value, ok := c.scheme.group.ParseScalar(f.Scalar)
	if !ok {
		return curve.Scalar{}, fmt.Errorf("%w: the share is not below the group's order", ErrMalformed)
	}
	if err := c.checkValue(int(f.Seat), &value); err != nil {
		return curve.Scalar{}, err
	}
	return value, nil
}

func (s *Share) unset() bool { return s == nil || s.value.unset() }

// Seat returns the holder's seat, or -1 for a nil or zero share.
func (s *Share) Seat() int {
	if s.Commitment() == nil {
		return -1
	}
	return s.seat
}

// Commitment returns the commitment that the share came with.
func (s *Share) Commitment() *Commitment {
	if s == nil {
		return nil
	}
	return s.commitment
}

// Scalar returns the share's 32 bytes, which are secret. With one level and no
// groups it is the signing share of RFC 9591's participant number Seat()+1.
func (s *Share) Scalar() []byte {
	if s.unset() {
		return nil
	}
	return s.commitment.scheme.group.ScalarBytes(*s.value())
}

// Bytes returns the share's encoding, which is secret and is not encrypted.
func (s *Share) Bytes() []byte {
	if s.unset() {
		return nil
	}
	f := vssfile.File{Kind: vssfile.KindShare, Commitment: s.commitment.wire, Seat: uint16(s.seat)}
	f.Scalar = s.Scalar()
	defer clear(f.Scalar)
	return f.Bytes()
}

// Wipe clears the scalar, in s and in every copy of s.
func (s *Share) Wipe() {
	if s != nil {
		s.value.wipe()
	}
}

// String says whose share it is, and shows nothing secret.
func (s *Share) String() string {
	if s.Commitment() == nil {
		return "no share"
	}
	return fmt.Sprintf("share for seat %d of %v", s.seat, s.commitment.digest)
}
