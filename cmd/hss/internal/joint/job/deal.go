package job

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"golang.org/x/crypto/cryptobyte"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/envelope"
	"github.com/hss/hss/cmd/hss/internal/joint/jointkey"
	"github.com/hss/hss/cmd/hss/internal/joint/shown"
	"github.com/hss/hss/internal/jointfile"
	"github.com/hss/hss/internal/shape"
	"github.com/hss/hss/internal/vssfile"
	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/share/vss"
)

// This file has the steps Deal and Confirm, for a new key and for a redeal.

// A ceremony is a *vss.KeyGen or a *vss.Redeal.
type ceremony interface {
	Finish(seat int, inbox map[int][]byte) (*vss.Share, error)
}

func (t *Terms) parseDealing() (err error) {
	t.Roster, err = jointkey.ParseRoster(t.wire.Roster)
	if err != nil {
		return fmt.Errorf("its roster: %w", err)
	}
	for _, h := range t.Roster.Holders {
		if h.Key == "" {
			return fmt.Errorf("%s has no key, and each new share is dealt to its holder's own age or SSH key", shown.Quote(h.Name))
		}
		if t.Key != nil && h.Key == t.Key.PublicKey {
			return fmt.Errorf("the key of %s is the joint key itself", shown.Quote(h.Name))
		}
	}
	sharing, err := t.Roster.Sharing()
	if err != nil {
		return err
	}
	if t.Kind == Redeal {
		t.ceremony, err = sharing.Redeal(t.id[:], t.Key.Commitment, t.senderSeats())
	} else {
		t.ceremony, err = sharing.KeyGen(t.id[:], t.senderSeats())
	}
	about := t.about()
	switch {
	case err != nil:
		return err
	case about.Use != jointkey.Open && about.Use != jointkey.Sign:
		return ErrDamaged
	case t.Kind == New && len(t.wire.Tickets) != len(t.Roster.Holders):
		return ErrDamaged
	case t.secondRoundSize() > envelope.MaxData:
		return errTooLarge
	}
	return jointfile.CheckLabel(about.Label)
}

// secondRoundSize is an upper bound on the request that has every dealing.
func (t *Terms) secondRoundSize() int64 {
	const point, overhead = 34, 512
	seats := int64(len(t.Roster.Scheme.Holders()))
	policy := int64(len(vssfile.Marshal(shape.Encode(t.Roster.Scheme.Policy()))))
	stanzas := int64(len(t.wire.Roster)) // a stanza is about as long as its key
	perSender := seats*(seats*point+policy+overhead) + stanzas
	return int64(len(t.senderSeats()))*perSender + int64(len(vssfile.Marshal(t.wire)))
}

// about describes the key that is dealt. A redeal changes neither its use nor its label.
func (t *Terms) about() jointkey.About {
	if t.Key != nil {
		return jointkey.About{Use: t.Key.Use, Label: t.Key.Label, Created: t.Created}
	}
	return jointkey.About{Use: jointkey.Use(t.wire.Use), Label: t.wire.Label, Created: t.Created}
}

// senderSeats has every seat for a new key, so that each holder has a part in it.
func (t *Terms) senderSeats() []int {
	if t.Kind == Redeal {
		return t.wire.Senders
	}
	return seatsOf(t.Roster, Names(t.Roster.Holders))
}

func (t *Terms) senders() []jointkey.Holder {
	if t.Kind == Redeal {
		return inSeats(t.Key.Roster, t.wire.Senders)
	}
	return t.Roster.Holders
}

// dealFrom returns one seat's message to each new seat.
func (t *Task) dealFrom(seat int) ([]*vss.Message, error) {
	if redeal, isRedeal := t.ceremony.(*vss.Redeal); isRedeal {
		return redeal.Deal(t.share.Parts[slices.Index(t.share.Seats, seat)])
	}
	return t.ceremony.(*vss.KeyGen).Deal(seat)
}

// deal returns an age file for each new holder. It has the messages to each of
// their seats from the sender's first seat, then from the second, and so on.
func (t *Task) deal() (body [][]byte, err error) {
	plain := make([]wiping.Buffer, len(t.Roster.Holders))
	for i := range plain {
		defer plain[i].Wipe()
	}
	for _, from := range among(t.holder.Seats, t.senderSeats()) {
		messages, err := t.dealFrom(from)
		if err != nil {
			return nil, err
		}
		for i, h := range t.Roster.Holders {
			for _, to := range h.Seats {
				plain[i].Data = appendMessage(plain[i].Data, messages[to])
			}
		}
	}
	for i, h := range t.Roster.Holders {
		sealed, err := encryptTo(t.Roster, h.Name, t.ring, plain[i].Data)
		if err != nil {
			return nil, err
		}
		body = append(body, sealed)
	}
	return body, nil
}

// appendMessage adds a message after its length, in three bytes, and wipes it.
func appendMessage(list []byte, message *vss.Message) []byte {
	defer message.Wipe()
	data := message.Bytes()
	defer clear(data)
	list = wiping.Append(list, []byte{byte(len(data) >> 16), byte(len(data) >> 8), byte(len(data))})
	return wiping.Append(list, data)
}

func encryptTo(roster *jointkey.Roster, name string, ring *agekeys.Ring, plain []byte) ([]byte, error) {
	recipient, err := roster.Recipient(name, ring.UI)
	if err != nil {
		return nil, err
	}
	sealed, err := encrypt(recipient, plain)
	if err != nil {
		return nil, fmt.Errorf("cannot encrypt to the key of %s: %w", shown.Quote(name), err)
	}
	return sealed, nil
}

// checkDealing can only count. Whether a dealing is sound shows to its recipients alone.
func (r *Request) checkDealing(a answer) error {
	if len(a.Body) != len(r.Roster.Holders) {
		return errBody
	}
	return nil
}

// ownIndex is the holder's place in the new roster.
func (t *Task) ownIndex() int { return slices.Index(Names(t.Roster.Holders), t.NewName) }

// receive opens and checks every dealing to the holder, and returns their new share.
func (t *Task) receive() (*jointkey.Public, *jointkey.Share, error) {
	inboxes := map[int]map[int][]byte{} // by the holder's seat, and then by the sender's
	for _, seat := range t.holder.Seats {
		inboxes[seat] = map[int][]byte{}
	}
	for i, sender := range t.senders() {
		plain, err := t.openDealing(t.prior[i])
		if err != nil {
			return nil, nil, distrust(falsef("the dealing from %s does not open with your key", shown.Quote(sender.Name)))
		}
		defer wiping.Wipe(plain)
		list := cryptobyte.String(plain)
		for _, from := range among(sender.Seats, t.senderSeats()) {
			for _, to := range t.holder.Seats {
				var message cryptobyte.String
				list.ReadUint24LengthPrefixed(&message) // Finish refuses one that is missing
				inboxes[to][from] = message
			}
		}
	}
	var parts []*vss.Share
	for _, seat := range t.holder.Seats {
		part, err := t.ceremony.Finish(seat, inboxes[seat])
		if err != nil {
			return nil, nil, t.blameSender(err)
		}
		defer part.Wipe()
		parts = append(parts, part)
	}
	key, err := jointkey.NewPublic(t.about(), t.Roster, parts[0].Commitment())
	if err != nil {
		return nil, nil, err
	}
	share, err := key.NewShare(t.NewName, parts)
	if err != nil {
		return nil, nil, distrust(falsef("the dealings to your seats do not go together"))
	}
	return key, share, nil
}

func (t *Task) openDealing(a answer) ([]byte, error) {
	if err := t.checkDealing(a); err != nil {
		return nil, err
	}
	return readSecret(t.ring.Unseal("a dealing", bytes.NewReader(a.Body[t.ownIndex()])))
}

func (t *Task) blameSender(err error) error {
	fault, named := errors.AsType[*vss.Error](err)
	for _, sender := range t.senders() {
		if named && slices.Contains(sender.Seats, fault.Seat) {
			return distrust(falsef("the dealing from %s: %w", shown.Quote(sender.Name), fault.Err))
		}
	}
	return distrust(falsef("%w", err))
}

// parseNewKey reads a public file that is said to be the job's result. Anyone can
// make one for a new key, so only the holders' fingerprint shows that it is theirs.
func (t *Terms) parseNewKey(data []byte) (*jointkey.Public, error) {
	key, err := jointkey.ParsePublic(data)
	if err != nil {
		return nil, falsef("its new key: %w", err)
	}
	planned, err := jointkey.NewPublic(t.about(), t.Roster, key.Commitment)
	if err != nil || planned.Fingerprint != key.Fingerprint || t.Key != nil && key.PublicKey != t.Key.PublicKey {
		return nil, falsef("its new key is not one that this job could give")
	}
	return key, nil
}
