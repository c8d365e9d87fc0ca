package vss

import (
	"errors"

	"github.com/hss/hss/internal/vssfile"
)

var errNoChallenge = errors.New("a proof of custody needs a context; give one that has never been used")

// ProveCustody returns a public proof that the share was at hand once the
// context was known. It shows nothing else, and helps no one to use the key.
//
// Whoever checks it chooses the context, and must put something in it that
// could not be foreseen. Otherwise an old proof will do.
func (s *Share) ProveCustody(context []byte) ([]byte, error) {
	if s.unset() {
		return nil, errUnset
	}
	if len(context) == 0 {
		return nil, errNoChallenge
	}
	return s.bind(vssfile.KindCustody, subjectOf(context, nil)).proveShare(s.value()), nil
}

// VerifyCustody checks what [Share.ProveCustody] returned for a seat. A proof
// that fails gives an [*Error].
//
// It shows that the seat's share was used, and not who used it. A quorum can
// compute every share, and under some policies fewer people can compute some.
func (c *Commitment) VerifyCustody(seat int, context, proof []byte) error {
	if c.unset() {
		return errUnset
	}
	if len(context) == 0 {
		return errNoChallenge
	}
	b := binding{commitment: c, kind: vssfile.KindCustody, seat: seat, subject: subjectOf(context, nil)}
	if _, err := b.checkShareProof(proof); err != nil {
		return c.scheme.blame(seat, err)
	}
	return nil
}
