package vss

import (
	"bytes"
	"fmt"
	"sync"

	"github.com/hss/hss/internal/vssfile"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/share/vss/internal/curve"
)

// A Commitment is the public side of a shared key: its curve, its policy, and
// Feldman's commitment to each row of the matrix. It fixes every share.
type Commitment struct {
	scheme *Scheme
	points []curve.Point // by row; none is the identity
	wire   vssfile.Commitment
	digest vssfile.Digest
	terms  []levelTerms // by level
}

// levelTerms are the points of a level's rows, each times its factor. They are
// most of the work in a public share, and the same for the whole level.
type levelTerms struct {
	once   sync.Once
	points []curve.Point
}

func (s *Scheme) newCommitment(points []curve.Point, encoded [][]byte) *Commitment {
	wire := vssfile.Commitment{Curve: string(s.curve), Policy: s.shape, Points: encoded}
	terms := make([]levelTerms, s.matrix.levels)
	return &Commitment{scheme: s, points: points, wire: wire, digest: wire.Digest(), terms: terms}
}

// commitmentOf makes a commitment from points that were computed here.
func (s *Scheme) commitmentOf(points []curve.Point) (*Commitment, error) {
	encoded := make([][]byte, len(points))
	for j, p := range points {
		if p.IsIdentity() {
			return nil, fmt.Errorf("the commitment %w: one of its values is zero", ErrWrong)
		}
		encoded[j] = p.Bytes()
	}
	return s.newCommitment(points, encoded), nil
}

// parsePoints makes a commitment from the points of a decoded file that has
// the curve and policy of s, and so the right number of them.
func (s *Scheme) parsePoints(encoded [][]byte) (*Commitment, error) {
	points := make([]curve.Point, len(encoded))
	for j := range points {
		var ok bool
		points[j], ok = s.group.ParsePoint(encoded[j])
		if !ok {
			return nil, fmt.Errorf("%w: point %d of its commitment is not of the group's prime order, or not canonical",
				ErrMalformed, j)
		}
	}
	return s.newCommitment(points, encoded), nil
}

// ParseCommitment reads what [Commitment.Bytes] returns.
func ParseCommitment(data []byte) (*Commitment, error) {
	_, c, err := parse(data, vssfile.KindCommitment)
	return c, err
}

// parse reads a file that stands on its own, and its commitment.
func parse(data []byte, kind string) (*vssfile.File, *Commitment, error) {
	f, policy, err := decode(data, kind)
	if err != nil {
		return nil, nil, err
	}
	s, err := New(policy, Curve(f.Commitment.Curve))
	if err != nil {
		return nil, nil, fmt.Errorf("%w: %w", ErrMalformed, err)
	}
	c, err := s.parsePoints(f.Commitment.Points)
	return f, c, err
}

func decode(data []byte, kind string) (*vssfile.File, *scheme.Scheme, error) {
	f, policy, err := vssfile.Decode(data)
	if err == nil && f.Kind != kind {
		return nil, nil, fmt.Errorf("%w: it is a %s, and not a %s", ErrMalformed, f.Kind, kind)
	}
	return f, policy, err
}

func (c *Commitment) unset() bool { return c == nil || c.scheme == nil }

// Bytes returns the commitment's encoding, which is public.
func (c *Commitment) Bytes() []byte {
	if c.unset() {
		return nil
	}
	f := vssfile.File{Kind: vssfile.KindCommitment, Commitment: c.wire}
	return f.Bytes()
}

// Curve returns the key's curve.
func (c *Commitment) Curve() Curve {
	if c.unset() {
		return ""
	}
	return c.scheme.curve
}

// Policy returns the policy. If c was parsed, it has no people's names.
func (c *Commitment) Policy() *scheme.Scheme {
	if c.unset() {
		return nil
	}
	return c.scheme.policy
}

// Fingerprint identifies the commitment, with its curve and policy, in 64
// hexadecimal digits. Compare all of them. A redeal gives a new one unless a
// sender cheats: see [Scheme.Redeal].
func (c *Commitment) Fingerprint() string {
	if c.unset() {
		return ""
	}
	return c.digest.String()
}

// PublicKey returns the key times the group's generator. [Commitment.VerifyingKey]
// and [Commitment.ECDHKey] give it in Go's own types.
func (c *Commitment) PublicKey() []byte {
	if c.unset() {
		return nil
	}
	return bytes.Clone(c.wire.Points[0])
}

// PublicShare returns a seat's share times the group's generator.
func (c *Commitment) PublicShare(seat int) ([]byte, error) {
	if c.unset() {
		return nil, errUnset
	}
	if err := c.scheme.checkSeat(seat); err != nil {
		return nil, err
	}
	p, err := c.usablePublicShare(seat)
	if err != nil {
		return nil, c.scheme.blame(seat, err)
	}
	return p.Bytes(), nil
}

// A share of zero has no public share that can be encoded, and cannot be
// redealt. Only a dealer or a sender who cheats makes one.
var errZeroShare = fmt.Errorf("the share %w: it was dealt as zero", ErrWrong)

// Verify checks that a share is the one that c fixes for its seat. Every
// quorum whose shares pass recovers the private key of [Commitment.PublicKey],
// whatever the dealer did. A share that fails gives an [*Error].
func (c *Commitment) Verify(share *Share) error {
	if c.unset() || share.unset() {
		return errUnset
	}
	if err := c.verify(share); err != nil {
		return err
	}
	return nil
}

func (c *Commitment) verify(share *Share) *Error {
	if share.commitment.digest != c.digest {
		err := fmt.Errorf("the share %w: its fingerprint is %v", ErrForeign, share.commitment.digest)
		return share.commitment.scheme.blame(share.seat, err)
	}
	if err := c.checkValue(share.seat, share.value()); err != nil {
		return c.scheme.blame(share.seat, err)
	}
	return nil
}

func (c *Commitment) checkValue(seat int, value *curve.Scalar) error {
	want, err := c.usablePublicShare(seat)
	if err != nil {
		return err
	}
	if !c.scheme.group.BaseMult(*value).Equal(want) {
		return fmt.Errorf("the share %w: it does not match the commitment", ErrWrong)
	}
	return nil
}

// usablePublicShare refuses a share of zero, which anyone could use.
func (c *Commitment) usablePublicShare(seat int) (curve.Point, error) {
	p := c.publicShare(seat)
	if p.IsIdentity() {
		return nil, errZeroShare
	}
	return p, nil
}

func (c *Commitment) publicShare(seat int) curve.Point {
	return c.pointOf(c.scheme.matrix.people[seat])
}

// pointOf does to the points what matrix.dealNode does to the rows.
func (c *Commitment) pointOf(who *member) curve.Point {
	l := who.level
	terms := c.termsOf(l)
	sum := terms[len(terms)-1]
	for j := len(terms) - 2; j >= 0; j-- {
		sum = curve.SmallMultVarTime(sum, who.label).Add(terms[j])
	}
	for range l.first {
		sum = curve.SmallMultVarTime(sum, who.label)
	}
	return sum
}

// termsOf returns the point of each row that l touches, times its factor.
func (c *Commitment) termsOf(l *level) []curve.Point {
	terms := &c.terms[l.id]
	terms.once.Do(func() {
		for j, factor := range l.factors {
			p := c.rowOf(l.node, l.first+j)
			if factor != curve.Small(1) {
				p = p.MultVarTime(factor)
			}
			terms.points = append(terms.points, p)
		}
	})
	return terms.points
}

// rowOf returns the point of one of a node's own rows.
func (c *Commitment) rowOf(n *node, row int) curve.Point {
	if row == 0 && n.place != nil {
		return c.pointOf(n.place)
	}
	return c.points[n.offset+row]
}
