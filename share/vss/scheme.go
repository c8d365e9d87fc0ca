package vss

import (
	"errors"
	"fmt"
	"slices"

	"github.com/hss/hss/internal/shape"
	"github.com/hss/hss/internal/vssfile"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/share/vss/internal/curve"
)

// A Curve names the group whose scalars are shared.
type Curve string

// The curves.
const (
	Ed25519   Curve = "ed25519"
	P256      Curve = "p256"
	Secp256k1 Curve = "secp256k1"
)

// A Scheme is a policy together with its matrix over a curve's scalars.
type Scheme struct {
	curve   Curve
	group   *curve.Group
	policy  *scheme.Scheme
	shape   []shape.Level
	holders []string
	matrix  *matrix
}

// New returns the scheme for a policy on a curve.
//
// The matrix depends on a number drawn by a hash. New refuses a policy if the
// chance that this gives any set of holders the wrong power cannot be shown
// to be below 2^-100. That takes several levels, hundreds of holders and
// thresholds in the dozens.
func New(policy *scheme.Scheme, c Curve) (*Scheme, error) {
	group := curve.ByName(string(c))
	if group == nil {
		return nil, fmt.Errorf("unknown curve %q; use %s, %s or %s", c, Ed25519, P256, Secp256k1)
	}
	if policy == nil || len(policy.Holders()) == 0 {
		return nil, errors.New("there is no policy; get one from scheme.New")
	}
	p := policy.Policy()
	s := &Scheme{curve: c, group: group, policy: policy, shape: shape.Encode(p), holders: policy.Holders()}
	if len(vssfile.Marshal(s.shape)) > vssfile.MaxPolicySize {
		return nil, errors.New("the names of the levels and groups take more than 512 KiB; shorten them")
	}
	var err error
	s.matrix, err = newMatrix(p, c, group)
	if err != nil {
		return nil, err
	}
	return s, nil
}

func (s *Scheme) unset() bool { return s == nil || s.matrix == nil }

// Split is [Scheme.SplitScalar].
//
// Deprecated: An Ed25519 seed or an X25519 key is 32 bytes too. One in 16 passes
// for a scalar, and another key is then shared. Use [Scheme.SplitKey], or
// [Scheme.SplitScalar] for what is known to be a scalar.
func (s *Scheme) Split(key []byte) (*Commitment, []*Share, error) { return s.SplitScalar(key) }

// SplitScalar is [Scheme.SplitKey] for a bare scalar: 32 bytes, above 0 and
// below the group's order, as [Commitment.Combine] returns. For [P256] and
// [Secp256k1] that is the usual private key. For [Ed25519] it is not: neither a
// seed nor an X25519 key is a scalar, and their bytes do not show that.
func (s *Scheme) SplitScalar(key []byte) (*Commitment, []*Share, error) {
	if s.unset() {
		return nil, nil, errUnset
	}
	scalar, ok := s.group.ParseScalar(key)
	defer clear(scalar[:])
	if !ok || scalar.IsZero() {
		return nil, nil, fmt.Errorf("the key is no %s scalar of 32 bytes, above 0 and below the order; "+
			"give SplitKey a seed or any other key in its Go type", s.curve)
	}
	rows := s.randomRows(scalar)
	defer clear(rows)
	return s.split(rows)
}

// split deals rows[0], given the value of every row.
func (s *Scheme) split(rows []curve.Scalar) (*Commitment, []*Share, error) {
	c, err := s.commit(rows)
	if err != nil {
		return nil, nil, err
	}
	values := s.matrix.deal(rows)
	defer clear(values)
	shares := make([]*Share, len(values))
	for seat := range shares {
		shares[seat] = &Share{commitment: c, seat: seat, value: hide(&values[seat])}
	}
	return c, shares, nil
}

// randomRows returns the key and then a random value for each other row.
func (s *Scheme) randomRows(key curve.Scalar) []curve.Scalar {
	rows := make([]curve.Scalar, s.matrix.height)
	rows[0] = key
	for j := 1; j < len(rows); j++ {
		rows[j] = s.group.Random()
	}
	return rows
}

func (s *Scheme) commit(rows []curve.Scalar) (*Commitment, error) {
	points := make([]curve.Point, len(rows))
	for j := range rows {
		points[j] = s.group.BaseMult(rows[j])
	}
	return s.commitmentOf(points)
}

func (s *Scheme) checkSeat(seat int) error {
	if seat < 0 || seat >= len(s.holders) {
		return fmt.Errorf("there is no seat %d: the policy has seats 0 to %d", seat, len(s.holders)-1)
	}
	return nil
}

// sortQuorum returns a sorted copy of seats, which must exist, differ and be
// a quorum.
func (s *Scheme) sortQuorum(seats []int) ([]int, error) {
	sorted := slices.Sorted(slices.Values(seats))
	for i, seat := range sorted {
		if err := s.checkSeat(seat); err != nil {
			return nil, err
		}
		if i > 0 && seat == sorted[i-1] {
			return nil, s.blame(seat, errors.New("is listed twice"))
		}
	}
	if missing := s.policy.Missing(sorted); missing != nil {
		return nil, missing
	}
	return sorted, nil
}
