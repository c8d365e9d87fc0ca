package job

import (
	"crypto/ed25519"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"time"
	"unicode/utf8"

	"filippo.io/age"

	"github.com/hss/hss/cmd/hss/internal/envelope"
	"github.com/hss/hss/cmd/hss/internal/invitation"
	"github.com/hss/hss/cmd/hss/internal/joint/jointkey"
	"github.com/hss/hss/cmd/hss/internal/joint/signable"
	"github.com/hss/hss/internal/plaintext"
	"github.com/hss/hss/internal/vssfile"
	"github.com/hss/hss/share/vss"
)

// A Kind is what a job does.
type Kind string

// The kinds.
const (
	Open    Kind = "open"
	Check   Kind = "check"
	Sign    Kind = "sign"
	Certify Kind = "certify"
	New     Kind = "new"
	Redeal  Kind = "redeal"
)

// A Step is what holders do in one round.
type Step int

// The steps.
const (
	noStep  Step = iota
	Agree        // give a part of each file's key
	Prove        // only show custody
	Commit       // commit to a nonce
	Respond      // sign with that nonce
	Deal         // deal to the new roster
	Confirm      // store the new share, and show custody of it
)

const (
	maxPurpose = 500 // characters
	maxPoints  = 1000
	maxRound   = 200
	maxCreated = 1 << 37 // seconds, which is before the year 9999
	maxPart    = 256     // bytes in a reply of package vss
)

// Terms are all that is fixed about a job. They have been checked, but only the
// code shows who they are from.
type Terms struct {
	Kind    Kind
	Created time.Time // by the asker's word
	Purpose string

	Key     *jointkey.Public  // nil for a new key
	Message *signable.Message // nil unless the job signs
	Roster  *jointkey.Roster  // nil unless the job deals

	id       digest
	wire     wireTerms
	replyTo  age.Recipient
	ceremony ceremony // nil unless the job deals
}

// ID names the job. Everything in it is bound to this hash of its terms.
func (t *Terms) ID() string { return hex.EncodeToString(t.id[:]) }

// Subject is what the job's code is the code of, for package invitation.
func (t *Terms) Subject() string { return "joint job " + t.ID() }

// Code returns the digits that the asker gives each holder by another route than the request.
func (t *Terms) Code() string { return invitation.Code(t.Subject()) }

// step returns what is done in a round. Signing may start again, so its steps alternate.
func (t *Terms) step(round uint32) Step {
	switch {
	case round < 1 || round > maxRound:
		return noStep
	case t.Message != nil && round%2 == 1:
		return Commit
	case t.Message != nil:
		return Respond
	case t.Roster != nil && round == 1:
		return Deal
	case t.Roster != nil && round == 2:
		return Confirm
	case t.Kind == Open && round == 1:
		return Agree
	case t.Kind == Check && round == 1:
		return Prove
	}
	return noStep
}

// ofKind returns w without the fields that its kind has no use for.
func (w wireTerms) ofKind() wireTerms {
	kept := wireTerms{Kind: w.Kind, Created: w.Created, Purpose: w.Purpose, ReplyTo: w.ReplyTo, Key: w.Key}
	switch w.Kind {
	case Open:
		kept.Points = w.Points
	case Sign, Certify:
		kept.Message = w.Message
	case Redeal:
		kept.Roster, kept.Senders = w.Roster, w.Senders
	case New:
		kept.Key = nil
		kept.Roster, kept.Use, kept.Label, kept.Tickets = w.Roster, w.Use, w.Label, w.Tickets
	}
	return kept
}

var errTooLarge = fmt.Errorf("its messages could pass %d MiB", envelope.MaxData>>20)

// parseTerms makes every check that needs no share. The asker's terms pass through it too.
func parseTerms(w wireTerms) (*Terms, error) {
	replyTo, err := age.ParseX25519Recipient(w.ReplyTo)
	hasIdleField := !slices.Equal(vssfile.Marshal(w), vssfile.Marshal(w.ofKind()))
	if err != nil || hasIdleField || w.Created > maxCreated {
		return nil, ErrDamaged
	}
	if !plaintext.Safe(w.Purpose) || utf8.RuneCountInString(w.Purpose) > maxPurpose {
		return nil, fmt.Errorf("a purpose is one line of at most %d characters, with no control character", maxPurpose)
	}
	t := &Terms{
		Kind: w.Kind, Created: time.Unix(int64(w.Created), 0).UTC(), Purpose: w.Purpose,
		id: hash("terms", w), wire: w, replyTo: replyTo,
	}
	if w.Kind != New {
		t.Key, err = jointkey.ParsePublic(w.Key)
		if err != nil {
			return nil, fmt.Errorf("its key: %w", err)
		}
	}
	switch w.Kind {
	case Check:
	case Open:
		err = t.checkPoints()
	case Sign, Certify:
		err = t.parseMessage()
	case New, Redeal:
		err = t.parseDealing()
	default:
		err = ErrNewer
	}
	if err != nil {
		return nil, err
	}
	return t, nil
}

func (t *Terms) checkPoints() error {
	if err := t.Key.Require(jointkey.Open); err != nil {
		return err
	}
	points := t.wire.Points
	if len(points) == 0 || len(points) > maxPoints {
		return fmt.Errorf("a job opens from 1 to %d files, counting each once for each of its age1… recipients", maxPoints)
	}
	for _, h := range t.Key.Roster.Holders {
		if (len(points)+1)*len(h.Seats)*maxPart > envelope.MaxData {
			return errTooLarge
		}
	}
	if slices.ContainsFunc(points, func(point []byte) bool { return !isPoint(t.Key, point) }) {
		return errors.New("it has a point that could leak a part of a share")
	}
	return nil
}

// isPoint reports whether a holder may multiply an X25519 key by their share.
func isPoint(key *jointkey.Public, point []byte) bool {
	_, _, err := key.Commitment.SharedSecret(nil, point, nil)
	return !errors.Is(err, vss.ErrMalformed)
}

// SigningKey returns the Ed25519 key of a joint key that was made to sign.
func SigningKey(key *jointkey.Public) (ed25519.PublicKey, error) {
	return key.Commitment.PublicKey(), key.Require(jointkey.Sign)
}

func (t *Terms) parseMessage() error {
	key, err := SigningKey(t.Key)
	if err != nil {
		return err
	}
	t.Message, err = signable.Parse(t.wire.Message, key)
	if err != nil {
		return fmt.Errorf("what is to be signed: %w", err)
	}
	if (t.Kind == Sign) != (t.Message.Kind == signable.File) {
		return fmt.Errorf("the job is to %s, and what is to be signed is %s", t.Kind, t.Message.Kind)
	}
	return nil
}
