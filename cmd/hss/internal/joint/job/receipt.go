package job

import (
	"crypto/ed25519"
	"errors"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/envelope"
	"github.com/hss/hss/cmd/hss/internal/joint/jointkey"
	"github.com/hss/hss/cmd/hss/internal/joint/shown"
)

// A Receipt shows whose shares were used for a job. It is public, and has been
// checked against the key inside it. Anyone can make one for a key of their own,
// so it shows nothing until [Receipt.Fingerprint] is known to be the right one.
type Receipt struct {
	*Terms

	// Answered has those who used their share of Key, and Confirmed those who hold a share of NewKey.
	Answered, Confirmed []string

	NewKey *jointkey.Public // nil unless the job dealt

	content wireReceipt
}

// receipt leaves out every body, and the proofs by ticket, which nobody else could check.
func (j *Job) receipt(answers []answer) (*Receipt, error) {
	w := wireReceipt{Terms: j.wire}
	var err error
	switch j.Step {
	case Respond:
		w.Result, err = j.signature(answers)
	case Confirm:
		w.Result = answers[0].Body[0]
	}
	if err != nil {
		return nil, err
	}
	if j.Kind == Redeal {
		answers = slices.Concat(j.prior, answers)
	}
	for _, a := range answers {
		w.Attestations = append(w.Attestations, a.Attestation)
	}
	return j.checkReceipt(w)
}

// ParseReceipt reads a receipt, and checks all of it.
func ParseReceipt(e envelope.Envelope) (*Receipt, error) {
	var w wireReceipt
	if err := decode(e, envelope.Receipt, &w); err != nil {
		return nil, err
	}
	terms, err := parseTerms(w.Terms)
	if err != nil {
		return nil, err
	}
	return terms.checkReceipt(w)
}

func (t *Terms) checkReceipt(w wireReceipt) (r *Receipt, err error) {
	r = &Receipt{Terms: t, content: w}
	switch {
	case len(w.Attestations) == 0:
		err = falsef("it has no proof, so anyone could have made it")
	case t.Roster != nil:
		r.NewKey, err = t.parseNewKey(w.Result)
	case t.Message != nil && !ed25519.Verify(t.Key.Commitment.PublicKey(), t.wire.Message, w.Result):
		err = falsef("its signature fails")
	case t.Message == nil && len(w.Result) > 0:
		err = ErrDamaged
	}
	if err != nil {
		return nil, err
	}
	for _, at := range w.Attestations {
		if err := r.add(at); err != nil {
			return nil, err
		}
	}
	needsQuorum := t.Kind != Check && t.Kind != New
	if needsQuorum && !t.Key.Roster.Scheme.Opens(seatsOf(t.Key.Roster, r.Answered)) {
		return nil, falsef("those who answered are no quorum")
	}
	if t.Roster != nil && len(r.Confirmed) != len(t.Roster.Holders) {
		return nil, falsef("it has no confirmation from %s", shown.List(except(Names(t.Roster.Holders), r.Confirmed)))
	}
	return r, nil
}

func (r *Receipt) add(at attestation) error {
	step := r.step(at.Round)
	key, names := r.Key, &r.Answered
	if step == Confirm {
		key, names = r.NewKey, &r.Confirmed
	}
	switch {
	case step == noStep || step == Commit || key == nil || slices.Contains(*names, at.Holder):
		return ErrDamaged
	case step == Confirm && at.Body != hash("body", [][]byte{r.content.Result}):
		return falsef("%s confirmed another key", shown.Excerpt(at.Holder))
	}
	*names = append(*names, at.Holder)
	return r.checkCustody(at, key)
}

// Envelope returns the receipt as it is kept.
func (r *Receipt) Envelope() envelope.Envelope { return encode(envelope.Receipt, r.content) }

// Fingerprint is that of the key as the job left it.
func (r *Receipt) Fingerprint() jointkey.Fingerprint {
	if r.NewKey != nil {
		return r.NewKey.Fingerprint
	}
	return r.Key.Fingerprint
}

// Match returns an error unless the job left the key with this fingerprint, if that
// is not nil, and began or ended with one of the trusted ones, if there are any.
func (r *Receipt) Match(fingerprint *jointkey.Fingerprint, trusted []jointkey.Fingerprint) error {
	isTrusted := slices.Contains(trusted, r.Fingerprint()) || r.Key != nil && slices.Contains(trusted, r.Key.Fingerprint)
	if fingerprint != nil && *fingerprint != r.Fingerprint() || len(trusted) > 0 && !isTrusted {
		return errors.New("it is of a key with another fingerprint")
	}
	return nil
}

// Absent returns the holders who have no answer in the receipt of a check. Nothing
// proves that they gave none.
func (r *Receipt) Absent() []string {
	if r.Kind != Check {
		return nil
	}
	return except(Names(r.Key.Roster.Holders), r.Answered)
}

// Result returns the signature, certificate, list or new public file that the job made, or nil.
func (r *Receipt) Result() []byte {
	switch {
	case r.NewKey != nil:
		return r.NewKey.Text()
	case r.Message != nil:
		return r.Message.Signed(r.content.Result)
	}
	return nil
}

// Retires reports whether a share of the key with the fingerprint old may be
// destroyed: the receipt is of a redeal of that very key, and all its new holders
// have confirmed the fingerprint that they compared. A redeal of the asker's own
// key would pass every other check.
func (r *Receipt) Retires(old, compared jointkey.Fingerprint) bool {
	return r.Kind == Redeal && r.Key.Fingerprint == old && r.NewKey.Fingerprint == compared
}
