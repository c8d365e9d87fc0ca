package job

import (
	"errors"
	"maps"
	"slices"

	"github.com/hss/hss/share/vss"
)

// This file has the steps Commit and Respond. What is signed comes only from the terms.

// nonceContext ties a nonce to the terms, and to one attempt at the signature.
func (r *Request) nonceContext() []byte {
	sum := hash("nonce", r.id, r.attempt())
	return sum[:]
}

// attempt numbers the pairs of rounds.
func (r *Request) attempt() int { return (r.Round + 1) / 2 }

// commit returns a nonce commitment for each seat, and the nonces to keep.
func (t *Task) commit() (body, kept [][]byte, err error) {
	for _, share := range t.share.Parts {
		nonce, err := share.NewNonce(t.nonceContext())
		if err != nil {
			return nil, nil, err
		}
		body = append(body, nonce.Commitment())
		stored, err := nonce.ExportRiskingReuse()
		if err != nil {
			return nil, nil, err
		}
		kept = append(kept, stored)
	}
	return body, kept, nil
}

func (r *Request) checkCommitments(a answer) error {
	commitments, err := r.bySeat([]answer{a}, 0, 1)
	if err != nil {
		return err
	}
	_, refused, _ := r.Key.Commitment.NewSignRequest(r.nonceContext(), nil, commitments) // one holder is seldom a quorum
	if len(refused) > 0 {
		return refused[0].Err
	}
	return nil
}

// chooseSigners is run by the asker and by each holder, who all get the same quorum.
func (r *Request) chooseSigners() error {
	commitments, err := r.bySeat(r.prior, 0, 1)
	if err != nil {
		return falsef("%w", err)
	}
	signing, refused, err := r.Key.Commitment.NewSignRequest(r.nonceContext(), r.wire.Message, commitments)
	if err != nil || len(refused) > 0 {
		return falsef("it does not have a quorum's nonce commitments")
	}
	r.signing = signing
	r.Asked = inSeats(r.Key.Roster, slices.Collect(maps.Keys(signing.NonceCommitments)))
	return nil
}

// respond returns a signature share for each seat, which is empty for one that was
// not chosen. The result must not leave until [Memory.once] has recorded it.
func (t *Task) respond(kept [][]byte) ([][]byte, error) {
	if len(kept) != len(t.share.Parts) {
		return nil, ErrForgotten
	}
	body := make([][]byte, len(kept))
	for i, share := range t.share.Parts {
		if t.signing.NonceCommitments[share.Seat()] == nil {
			continue
		}
		nonce, err := share.ImportNonceRiskingReuse(t.nonceContext(), kept[i])
		if err != nil {
			return nil, ErrForgotten
		}
		body[i], err = nonce.Sign(t.signing)
		nonce.Wipe()
		if err != nil {
			return nil, distrust(falsef("it does not have the nonce that you committed to"))
		}
	}
	return body, nil
}

// signature adds up the answers' signature shares.
func (r *Request) signature(answers []answer) ([]byte, error) {
	shares, err := r.bySeat(answers, 0, 1)
	if err != nil {
		return nil, err
	}
	maps.DeleteFunc(shares, func(_ int, share []byte) bool { return len(share) == 0 })
	return r.Key.Commitment.Signature(r.signing, shares)
}

// checkSignatureShares passes over the complaints that other signers' shares are missing.
func (r *Request) checkSignatureShares(a answer) error {
	_, err := r.signature([]answer{a})
	joined, isJoined := err.(interface{ Unwrap() []error })
	if !isJoined {
		return err
	}
	own := seatsOf(r.Key.Roster, []string{a.Attestation.Holder})
	for _, err := range joined.Unwrap() {
		fault, named := errors.AsType[*vss.Error](err)
		if named && slices.Contains(own, fault.Seat) {
			return fault.Err
		}
	}
	return nil
}
