package job

import (
	"crypto/hmac"
	"crypto/sha256"
	"errors"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/envelope"
	"github.com/hss/hss/cmd/hss/internal/joint/jointkey"
	"github.com/hss/hss/cmd/hss/internal/joint/shown"
	"github.com/hss/hss/share/vss"
)

// A Request is one round of a job. The code covers only its terms, so a round
// that builds on another carries the holders' own answers to that one, with their proofs.
type Request struct {
	*Terms
	Round int
	Step  Step

	// Asked has the people whose answers count in this round.
	Asked []jointkey.Holder

	hash    digest
	prior   []answer
	signing *vss.SignRequest // for the step Respond
}

// ParseRequest reads a request, and makes every check that needs no share.
func ParseRequest(e envelope.Envelope) (*Request, error) {
	var w wireRequest
	if err := decode(e, envelope.Request, &w); err != nil {
		return nil, err
	}
	terms, err := parseTerms(w.Terms)
	if err != nil {
		return nil, err
	}
	return terms.request(w.Round, w.Prior)
}

// Envelope returns the request as it is sent.
func (r *Request) Envelope() envelope.Envelope {
	return encode(envelope.Request, wireRequest{Terms: r.wire, Round: uint32(r.Round), Prior: r.prior})
}

func (t *Terms) requestHash(round uint32, prior []answer) digest {
	return hash("request", t.id, round, prior)
}

func (t *Terms) request(round uint32, prior []answer) (*Request, error) {
	r := &Request{Terms: t, Round: int(round), Step: t.step(round), hash: t.requestHash(round, prior), prior: prior}
	builds := r.Step == Respond || r.Step == Confirm
	if r.Step == noStep || builds != (len(prior) > 0) {
		return nil, ErrDamaged
	}
	if err := r.checkPrior(); err != nil {
		return nil, err
	}
	switch r.Step {
	case Respond:
		return r, r.chooseSigners()
	case Deal:
		r.Asked = t.senders()
	case Confirm:
		r.Asked = t.Roster.Holders
		if !slices.Equal(holdersOf(prior), Names(t.senders())) {
			return nil, falsef("it does not have one dealing from each sender")
		}
	default:
		r.Asked = t.Key.Roster.Holders
	}
	return r, nil
}

func (r *Request) checkPrior() error {
	round := uint32(r.Round) - 1
	seen := map[string]bool{}
	for _, a := range r.prior {
		at := a.Attestation
		if seen[at.Holder] || at.Round != round || at.Request != r.requestHash(round, nil) || at.Body != hash("body", a.Body) {
			return falsef("what it has from %s is no answer to the round before", shown.Excerpt(at.Holder))
		}
		seen[at.Holder] = true
		if r.Kind == New {
			continue // nobody had a share yet: each holder checks their own dealing, and all compare the fingerprint
		}
		if err := r.checkCustody(at, r.Key); err != nil {
			return err
		}
	}
	return nil
}

// context is what an attestation's proofs are made over.
func (t *Terms) context(at attestation) []byte {
	sum := hash("answer", t.id, at.Round, at.Request, at.Holder, at.Body)
	return sum[:]
}

// checkCustody returns nil if at has a proof for each of its holder's seats.
func (t *Terms) checkCustody(at attestation, key *jointkey.Public) error {
	h, known := key.Roster.Holder(at.Holder)
	if !known || len(at.Proofs) != len(h.Seats) {
		return errNotFrom(at)
	}
	for i, seat := range h.Seats {
		if key.Commitment.VerifyCustody(seat, t.context(at), at.Proofs[i]) != nil {
			return errNotFrom(at)
		}
	}
	return nil
}

func errNotFrom(at attestation) error {
	return falsef("it claims an answer from %s, and the proof of that fails", shown.Excerpt(at.Holder))
}

func mac(key, message []byte) []byte {
	h := hmac.New(sha256.New, key)
	h.Write(message)
	return h.Sum(nil)
}

// Names returns the holders' names.
func Names(holders []jointkey.Holder) []string {
	names := []string{}
	for _, h := range holders {
		names = append(names, h.Name)
	}
	return names
}

func holdersOf(answers []answer) (names []string) {
	for _, a := range answers {
		names = append(names, a.Attestation.Holder)
	}
	return names
}

func seatsOf(roster *jointkey.Roster, names []string) (seats []int) {
	for _, name := range names {
		h, _ := roster.Holder(name)
		seats = append(seats, h.Seats...)
	}
	return seats
}

// inSeats returns the people who have any of the seats.
func inSeats(roster *jointkey.Roster, seats []int) []jointkey.Holder {
	return slices.DeleteFunc(slices.Clone(roster.Holders), func(h jointkey.Holder) bool { return among(h.Seats, seats) == nil })
}

// among returns those of some seats that are in all.
func among(some, all []int) (both []int) {
	for _, seat := range some {
		if slices.Contains(all, seat) {
			both = append(both, seat)
		}
	}
	return both
}

var errBody = errors.New("it has too many values, or too few")

// bySeat files values for package vss. Each answer's body is a table with so many
// rows, and a column for each of its holder's seats.
func (t *Terms) bySeat(answers []answer, row, rows int) (map[int][]byte, error) {
	values := map[int][]byte{}
	for _, a := range answers {
		h, _ := t.Key.Roster.Holder(a.Attestation.Holder)
		if len(a.Body) != rows*len(h.Seats) {
			return nil, errBody
		}
		for i, seat := range h.Seats {
			values[seat] = a.Body[row*len(h.Seats)+i]
		}
	}
	return values, nil
}
