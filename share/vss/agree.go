package vss

import (
	"fmt"
	"maps"
	"slices"

	"github.com/hss/hss/internal/vssfile"
	"github.com/hss/hss/share/vss/internal/curve"
)

// Agree returns the holder's part of the secret that the key shares with a
// peer, together with a proof. A holder need not know who else answers. Any
// quorum's parts give that secret, so send them privately.
//
// The peer's public key is as [crypto/ecdh.PublicKey.Bytes] returns it: for
// [Ed25519] an X25519 key, and otherwise a point of SEC 1, which may also be
// compressed. One outside the group of prime order gives [ErrMalformed]. The
// context names the request, and may be empty.
//
// A part cannot be tied to one peer, since whoever asks can disguise any other
// as this one. So a quorum's answers for n peers give the asker any n secrets
// of their choice, though never the key. Each answer also weakens the key a
// little: a service must limit their rate.
func (s *Share) Agree(context, peer []byte) ([]byte, error) {
	if s.unset() {
		return nil, errUnset
	}
	point, err := s.commitment.parsePeer(peer)
	if err != nil {
		return nil, err
	}
	return s.bind(vssfile.KindPart, subjectOf(context, point.Bytes())).proveShare(s.value(), point), nil
}

// SharedSecret returns what [crypto/ecdh.PrivateKey.ECDH] would for the key and
// the peer. On [Secp256k1] that is likewise the shared point's x. The parts are
// what [Share.Agree] returned, each under the seat of whoever sent it.
//
// It checks every part, and lists those that it refuses whether or not the rest
// are enough. If they are not, the error wraps a [*scheme.QuorumError] and each
// refusal.
func (c *Commitment) SharedSecret(
	context, peer []byte, parts map[int][]byte,
) (secret []byte, refused []*Error, err error) {
	if c.unset() {
		return nil, nil, errUnset
	}
	point, err := c.parsePeer(peer)
	if err != nil {
		return nil, nil, err
	}
	subject := subjectOf(context, point.Bytes())
	sound := map[int]curve.Point{}
	for _, seat := range slices.Sorted(maps.Keys(parts)) {
		b := binding{commitment: c, kind: vssfile.KindPart, seat: seat, subject: subject}
		products, err := b.checkShareProof(parts[seat], point)
		if err != nil {
			refused = append(refused, c.scheme.blame(seat, err))
			continue
		}
		sound[seat] = products[0]
	}
	coefficients, err := c.scheme.coefficients(slices.Collect(maps.Keys(sound)))
	if err != nil {
		return nil, refused, joinRefusals(refused, err)
	}
	var scalars []curve.Scalar
	var products, publicShares []curve.Point
	for seat, coefficient := range coefficients {
		scalars = append(scalars, coefficient)
		products = append(products, sound[seat])
		publicShares = append(publicShares, c.publicShare(seat))
	}
	if !c.scheme.group.SumVarTime(scalars, publicShares).Equal(c.points[0]) {
		return nil, refused, fmt.Errorf("the shared secret %w, though its parts pass: the machine faulted", ErrWrong)
	}
	return c.scheme.group.SumVarTime(scalars, products).ECDHSecret(), refused, nil
}

// parsePeer refuses a point with a part of small order, whose multiple would
// show a share modulo that order.
func (c *Commitment) parsePeer(peer []byte) (curve.Point, error) {
	point, ok := c.scheme.group.ParseECDHKey(peer)
	if !ok {
		return nil, fmt.Errorf("the peer's key is %w: it is not of the group's prime order, or not canonical", ErrMalformed)
	}
	return point, nil
}
