package vss

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/hss/hss/internal/vssfile"
	"github.com/hss/hss/share/vss/internal/curve"
)

// A SignRequest asks holders for a signature. It holds nothing secret.
// Whoever sends it may be the cheat, so [Nonce.Sign] checks it.
type SignRequest struct {
	// Context is what the holders gave to [Share.NewNonce]. The signature does
	// not cover it.
	Context []byte

	// Message is what is signed, whole and not hashed.
	Message []byte

	// NonceCommitments has each signer's [Nonce.Commitment], by seat. The signers
	// are a quorum with nobody to spare.
	NonceCommitments map[int][]byte
}

// Bytes returns the request's encoding, which is public.
func (r *SignRequest) Bytes() []byte {
	if r == nil {
		return nil
	}
	return vssfile.SignRequest(*r).Bytes()
}

// ParseSignRequest reads what [SignRequest.Bytes] returns. It checks only the
// form, and takes a message of any length.
func ParseSignRequest(data []byte) (*SignRequest, error) {
	decoded, err := vssfile.DecodeSignRequest(data)
	if err != nil {
		return nil, err
	}
	return (*SignRequest)(&decoded), nil
}

func (c *Commitment) checkSigns() error {
	if c.unset() {
		return errUnset
	}
	if c.scheme.curve != Ed25519 {
		return fmt.Errorf("%w: this package signs only on %s, and the key is on %s",
			errors.ErrUnsupported, Ed25519, c.scheme.curve)
	}
	return nil
}

// NewSignRequest chooses the signers, and returns the request to send to each of
// them. It takes the holders' replies in the first round, each under the seat
// of whoever sent it. Those who are not chosen can wipe their nonces.
//
// It checks every reply, and lists those that it refuses whether or not the rest
// are enough. If they are not, the error wraps a [*scheme.QuorumError] and each
// refusal.
func (c *Commitment) NewSignRequest(
	context, message []byte, nonceCommitments map[int][]byte,
) (request *SignRequest, refused []*Error, err error) {
	if err := c.checkSigns(); err != nil {
		return nil, nil, err
	}
	sound, refused := c.parseNonceCommitments(subjectOf(context, nil), nonceCommitments)
	minimal, err := c.scheme.policy.Recovery(slices.Collect(maps.Keys(sound)))
	if err != nil {
		return nil, refused, joinRefusals(refused, err)
	}
	chosen := map[int][]byte{}
	for _, seat := range minimal.Seats() {
		chosen[seat] = bytes.Clone(nonceCommitments[seat])
	}
	request = &SignRequest{Context: bytes.Clone(context), Message: bytes.Clone(message), NonceCommitments: chosen}
	return request, refused, nil
}

func (c *Commitment) parseNonceCommitments(
	subject vssfile.Digest, replies map[int][]byte,
) (sound map[int]noncePoints, refused []*Error) {
	sound = map[int]noncePoints{}
	for _, seat := range slices.Sorted(maps.Keys(replies)) {
		b := binding{commitment: c, kind: vssfile.KindNonceCommitment, seat: seat, subject: subject}
		points, _, err := b.parse(replies[seat], 2, 0)
		if err != nil {
			refused = append(refused, c.scheme.blame(seat, err))
			continue
		}
		sound[seat] = noncePoints{hiding: points[0], binding: points[1]}
	}
	return sound, refused
}

// Sign is a holder's second round, and returns their signature share, which is
// public. It signs whatever the request's Message is, so the holder must read
// and approve that first.
//
// It uses the nonce up, and any later call gives [ErrNonceUsed]. A request that
// is refused leaves the nonce as it was. That is one with another context or
// without this nonce ([ErrForeign]), a bad nonce commitment, or signers who are
// no quorum ([*scheme.QuorumError]) or have one to spare ([ErrSpare]). An [*Error]
// says which entry is at fault, but whoever sent the request may have changed it.
func (n *Nonce) Sign(request *SignRequest) ([]byte, error) {
	if n.unset() || request == nil {
		return nil, errUnset
	}
	c, seat := n.share.commitment, n.share.seat
	if subjectOf(request.Context, nil) != n.subject {
		return nil, fmt.Errorf("the request %w: its context is not the nonce's", ErrForeign)
	}
	if !bytes.Equal(request.NonceCommitments[seat], n.commitment) {
		return nil, fmt.Errorf("the request %w: it does not have this nonce's commitment for seat %d", ErrForeign, seat)
	}
	others := maps.Clone(request.NonceCommitments)
	delete(others, seat) // its points are known, and checking them is slow
	points, refused := c.parseNonceCommitments(n.subject, others)
	if refused != nil {
		return nil, joinRefusals(refused, nil)
	}
	points[seat] = n.points
	s, err := c.newSigning(request.Message, points)
	if err != nil {
		return nil, err
	}

	random := n.take()
	if random == nil {
		return nil, ErrNonceUsed
	}
	defer clear(random[:])
	z := s.respond(seat, n.share.value(), random)
	return s.bind(request.Context, seat).encode(c.scheme.group.ScalarBytes(z)), nil
}

// bind returns the binding of a seat's signature share.
func (s *signing) bind(context []byte, seat int) binding {
	subject := subjectOf(context, s.bindingPrefix)
	return binding{commitment: s.commitment, kind: vssfile.KindSignatureShare, seat: seat, subject: subject}
}

// Signature returns the signature of a request's message, which [crypto/ed25519.Verify]
// accepts. It takes what [Nonce.Sign] returned, each under the seat of whoever
// sent it.
//
// If any is bad, missing or from someone who is no signer, the error joins an
// [*Error] for each such seat. To go on without a signer, start again from the
// first round.
func (c *Commitment) Signature(request *SignRequest, signatureShares map[int][]byte) ([]byte, error) {
	if err := c.checkSigns(); err != nil {
		return nil, err
	}
	if request == nil {
		return nil, errUnset
	}
	points, refused := c.parseNonceCommitments(subjectOf(request.Context, nil), request.NonceCommitments)
	if refused != nil {
		return nil, joinRefusals(refused, nil)
	}
	s, err := c.newSigning(request.Message, points)
	if err != nil {
		return nil, err
	}

	var sum curve.Scalar
	for _, seat := range s.signers {
		z, err := s.receive(request.Context, seat, signatureShares[seat])
		if err != nil {
			refused = append(refused, c.scheme.blame(seat, err))
			continue
		}
		sum = c.scheme.group.Add(sum, z)
	}
	for _, seat := range slices.Sorted(maps.Keys(signatureShares)) {
		if !slices.Contains(s.signers, seat) {
			err := fmt.Errorf("the signature share %w: it is from none of the signers", ErrForeign)
			refused = append(refused, c.scheme.blame(seat, err))
		}
	}
	if refused != nil {
		return nil, joinRefusals(refused, nil)
	}
	return s.signature(sum)
}

// receive returns the scalar of a signer's signature share, if it is sound.
func (s *signing) receive(context []byte, seat int, data []byte) (curve.Scalar, error) {
	_, scalars, err := s.bind(context, seat).parse(data, 0, 1)
	if err != nil {
		return curve.Scalar{}, err
	}
	return scalars[0], s.checkResponse(seat, scalars[0])
}
