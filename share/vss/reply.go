package vss

import (
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/hss/hss/internal/vssfile"
	"github.com/hss/hss/share/vss/internal/curve"
)

// subjectOf hashes a context together with what was asked, which may be nothing.
func subjectOf(context, asked []byte) vssfile.Digest {
	return sha256.Sum256(slices.Concat([]byte("hss/1 subject"), vssfile.Marshal([][]byte{context, asked})))
}

// A binding is what one reply belongs to. Its maker and its checker each build
// it from what they know, and never from the reply.
type binding struct {
	commitment *Commitment
	kind       string
	seat       int // in a checker's binding, it need not exist
	subject    vssfile.Digest
}

func (s *Share) bind(kind string, subject vssfile.Digest) binding {
	return binding{commitment: s.commitment, kind: kind, seat: s.seat, subject: subject}
}

func (b binding) group() *curve.Group { return b.commitment.scheme.group }

// encode returns the reply that has these values.
func (b binding) encode(values ...[]byte) []byte {
	header := vssfile.Header{Kind: b.kind, Fingerprint: b.commitment.digest, Seat: uint16(b.seat), Subject: b.subject}
	return vssfile.Reply{Header: header, Values: values}.Bytes()
}

// decode returns the values of a reply that has this binding, and count values.
func (b binding) decode(data []byte, count int) ([][]byte, error) {
	if err := b.commitment.scheme.checkSeat(b.seat); err != nil {
		return nil, b.foreign(err.Error())
	}
	if len(data) == 0 {
		return nil, ErrMissing
	}
	r, err := vssfile.DecodeReply(data, b.kind)
	switch {
	case err != nil:
		return nil, err
	case r.Fingerprint != b.commitment.digest:
		return nil, b.foreign(fmt.Sprintf("its commitment's fingerprint is %v", r.Fingerprint))
	case int(r.Seat) != b.seat:
		return nil, b.foreign(fmt.Sprintf("it claims to be from seat %d", r.Seat))
	case r.Subject != b.subject:
		return nil, b.foreign("it is for another context or request")
	case len(r.Values) != count:
		return nil, fmt.Errorf("%w: it has %d values, and a %s has %d", ErrMalformed, len(r.Values), b.kind, count)
	}
	return r.Values, nil
}

func (b binding) foreign(reason string) error {
	return fmt.Errorf("the %s %w: %s", b.kind, ErrForeign, reason)
}

// parse is decode for a reply whose values are points and then scalars.
func (b binding) parse(data []byte, pointCount, scalarCount int) ([]curve.Point, []curve.Scalar, error) {
	values, err := b.decode(data, pointCount+scalarCount)
	if err != nil {
		return nil, nil, err
	}
	var points []curve.Point
	for _, encoded := range values[:pointCount] {
		p, ok := b.group().ParsePoint(encoded)
		if !ok {
			return nil, nil, fmt.Errorf("%w: a point in it is not of the group's prime order, or not canonical", ErrMalformed)
		}
		points = append(points, p)
	}
	var scalars []curve.Scalar
	for _, encoded := range values[pointCount:] {
		s, ok := b.group().ParseScalar(encoded)
		if !ok {
			return nil, nil, fmt.Errorf("%w: a scalar in it is not 32 bytes below the group's order", ErrMalformed)
		}
		scalars = append(scalars, s)
	}
	return points, scalars, nil
}
