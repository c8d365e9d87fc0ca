package job

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/envelope"
	"github.com/hss/hss/cmd/hss/internal/joint/jointkey"
	"github.com/hss/hss/cmd/hss/internal/joint/shown"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/internal/vssfile"
	"github.com/hss/hss/scheme"
)

// maxSkew is how far ahead of a holder's clock a job may be dated. Otherwise next
// year's check could be answered today.
const maxSkew = 24 * time.Hour

// What a holder lacks.
var (
	ErrShareNeeded = errors.New("your share of the key is needed")
	ErrNotInRoster = errors.New("the roster has no key that your identity opens")
)

func distrust(err error) error { return &problem.Distrust{Err: err} }

// A Task is a request as it concerns one holder.
type Task struct {
	*Request

	// Name is who answers, or "" if this round asks nothing of the holder.
	Name string

	// NewName is the holder in the new roster whose key has been shown to be this one's, or "".
	NewName string

	holder jointkey.Holder // the one with Name
	share  *jointkey.Share
	ring   *agekeys.Ring
}

// Fits checks a request against a holder's share, which may be nil for someone who
// is only to be dealt one.
func (r *Request) Fits(share *jointkey.Share, now time.Time) error {
	switch {
	case r.Created.After(now.Add(maxSkew)):
		return problem.Distrustf("it is dated %s, which by this machine's clock is in the future", date(r.Created))
	case share == nil && r.Roster == nil:
		return ErrShareNeeded
	case share != nil && r.Key == nil:
		return problem.Usagef("it is for a new key, and a share of another is given\nLeave the share out.")
	case share != nil && r.Key.Check(share) != nil:
		return problem.Distrustf("it is not for your share: %w", r.Key.Check(share))
	}
	return agekeys.Available()
}

// Spares reports whether the share alone shows that this round asks nothing of its holder.
func (r *Request) Spares(share *jointkey.Share) bool {
	return share != nil && r.Step != Confirm && !slices.Contains(Names(r.Asked), share.Holder)
}

// Task finds a holder's part in a request that fits their share. Call it only once
// they have given the job's code, since it runs the plugins that a new roster names.
func (r *Request) Task(share *jointkey.Share, ring *agekeys.Ring, now time.Time) (*Task, error) {
	if err := r.Fits(share, now); err != nil {
		return nil, err
	}
	t := &Task{Request: r, share: share, ring: ring}
	if r.Roster != nil {
		if err := t.findInRoster(); err != nil {
			return nil, err
		}
	}
	name := t.NewName
	if r.Kind != New && r.Step != Confirm {
		name = t.oldName()
	}
	i := slices.Index(Names(r.Asked), name)
	switch {
	case i >= 0:
		t.Name, t.holder = name, r.Asked[i]
	case share == nil && r.Step == Deal && slices.Contains(Names(r.Asked), t.NewName):
		return nil, ErrShareNeeded
	}
	return t, nil
}

func (t *Task) oldName() string {
	if t.share == nil {
		return ""
	}
	return t.share.Holder
}

// findInRoster encrypts to each key in the new roster, and sees which the holder
// can open. What the asker has encrypted would not show whose key is listed.
func (t *Task) findInRoster() error {
	_, err := scheme.NewWithSeats(t.Roster.Scheme.Policy())
	if err != nil {
		return problem.Distrustf("its new policy could mislead: %w", err)
	}
	for _, h := range t.Roster.Holders {
		probe, err := encryptTo(t.Roster, h.Name, t.ring, nil)
		if err == nil {
			_, err = t.ring.Unseal("a test of the roster's key", bytes.NewReader(probe))
		}
		if err != nil {
			continue // it is another's key, perhaps for a plugin that is not here
		}
		if t.NewName != "" {
			return problem.Usagef("the identities open the keys of both %s and %s\nGive only one holder's.", shown.Quote(t.NewName), shown.Quote(h.Name))
		}
		t.NewName = h.Name
	}
	_, stays := t.Roster.Holder(t.oldName())
	switch {
	case t.NewName == "" && (stays || t.share == nil):
		return distrust(ErrNotInRoster)
	case stays && t.NewName != t.oldName():
		return problem.Distrustf("its roster has your key under the name %s, and another key under your name", shown.Quote(t.NewName))
	}
	return nil
}

// hasNewKey reports whether a redeal's old roster lacks this holder, or has another key for them.
func (t *Terms) hasNewKey(h jointkey.Holder) bool {
	if t.Kind != Redeal {
		return false
	}
	old, _ := t.Key.Roster.Holder(h.Name)
	return old.Key != h.Key
}

// Unconfirmed returns those whose keys the holder must confirm with their owners
// before answering, since a dealing hands the joint key to them at once.
func (t *Task) Unconfirmed() (holders []jointkey.Holder) {
	if t.Step != Deal {
		return nil
	}
	for _, h := range t.Roster.Holders {
		if t.hasNewKey(h) && h.Name != t.NewName {
			holders = append(holders, h)
		}
	}
	return holders
}

// KeySubject is what the code of a holder's key is the code of, for package
// invitation. It covers nothing that the asker chooses, who could otherwise find
// two requests with one code in 2^42 tries.
func KeySubject(key string) string { return key }

// Answer returns the holder's reply. Call it only once they have read the request
// and given its code. It gives the same reply again for a round that it remembers.
// For the step [Confirm], it first calls store, which must make the new share durable.
func (t *Task) Answer(m *Memory, store func(*jointkey.Share) error) (envelope.Envelope, error) {
	var reply []byte
	var err error
	switch t.Step {
	case Agree, Prove:
		reply, err = t.onlyRound()
	case Commit, Deal:
		m.sweep()
		reply, err = m.once(t.recordName("first"), t.hash, t.firstRound)
	case Respond:
		reply, err = t.secondRound(m, t.share, t.respond)
	case Confirm:
		reply, err = t.confirm(m, store)
	}
	return envelope.Envelope{Kind: envelope.Reply, Data: reply}, err
}

// recordName is the same for both rounds of an attempt, but for its ending.
func (t *Task) recordName(ending string) string {
	return fmt.Sprintf("%x.%s", hash("record", t.id, t.attempt(), t.Name), ending)
}

func (t *Task) onlyRound() (reply []byte, err error) {
	body, err := t.agree() // a check has no points
	if err != nil {
		return nil, err
	}
	return t.reply(body, t.share)
}

func (t *Task) firstRound() (*record, error) {
	var body, kept [][]byte
	var err error
	if t.Step == Commit {
		body, kept, err = t.commit()
	} else {
		body, err = t.deal()
		dealt := hash("body", body)
		kept = [][]byte{dealt[:]}
	}
	if err != nil {
		return nil, err
	}
	reply, err := t.reply(body, t.share)
	return &record{Reply: reply, Kept: kept}, err
}

// secondRound answers from what the first round kept, if the holder had a part in
// that. It returns only when the reply is on record, and what was kept is gone.
func (t *Task) secondRound(m *Memory, share *jointkey.Share, makeBody func(kept [][]byte) ([][]byte, error)) ([]byte, error) {
	reply, err := m.once(t.recordName("second"), t.hash, func() (*record, error) {
		var kept [][]byte
		var err error
		if slices.Contains(holdersOf(t.prior), t.Name) {
			kept, err = m.recall(t.recordName("first"))
		}
		if err != nil {
			return nil, err
		}
		body, err := makeBody(kept)
		if err != nil {
			return nil, err
		}
		reply, err := t.reply(body, share)
		return &record{Reply: reply}, err
	})
	if err == nil {
		err = m.forget(t.recordName("first"))
	}
	if err != nil {
		return nil, err
	}
	return reply, nil
}

func (t *Task) confirm(m *Memory, store func(*jointkey.Share) error) ([]byte, error) {
	key, share, err := t.receive()
	if err != nil {
		return nil, err
	}
	defer share.Wipe()
	reply, err := t.secondRound(m, share, func(kept [][]byte) ([][]byte, error) {
		own := slices.Index(holdersOf(t.prior), t.Name)
		if own >= 0 && !bytes.Equal(bytes.Join(kept, nil), t.prior[own].Attestation.Body[:]) {
			return nil, distrust(falsef("it does not have the dealing that you made"))
		}
		return [][]byte{key.Bytes()}, nil
	})
	if err == nil {
		err = store(share)
	}
	if err != nil {
		return nil, err
	}
	return reply, nil
}

// reply attests a body, and encrypts it to the job's key.
func (t *Task) reply(body [][]byte, share *jointkey.Share) (reply []byte, err error) {
	at := attestation{Round: uint32(t.Round), Request: t.hash, Holder: t.Name, Body: hash("body", body)}
	at.Proofs, err = t.prove(at, share)
	if err != nil {
		return nil, err
	}
	sealed, err := encrypt(t.replyTo, vssfile.Marshal(answer{Attestation: at, Body: body}))
	if err != nil {
		return nil, err
	}
	return encode(envelope.Reply, wireReply{Job: t.id, Sealed: sealed}).Data, nil
}

func (t *Task) prove(at attestation, share *jointkey.Share) (proofs [][]byte, err error) {
	if share == nil {
		return t.proveByTicket(at)
	}
	for _, part := range share.Parts {
		proof, err := part.ProveCustody(t.context(at))
		if err != nil {
			return nil, err
		}
		proofs = append(proofs, proof)
	}
	return proofs, nil
}
