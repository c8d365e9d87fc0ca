package vss

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/hss/hss/internal/vssfile"
	"github.com/hss/hss/share/vss/internal/curve"
)

// A Message goes from one sender to one holder. It is as secret as a share,
// and needs a private, authenticated channel.
type Message struct {
	unencodable
	public vssfile.File // all but the scalar
	group  *curve.Group
	value  secret
}

// Bytes returns the message's encoding, which is secret and is not encrypted.
func (m *Message) Bytes() []byte {
	if m == nil || m.value.unset() {
		return nil
	}
	f := m.public
	f.Scalar = m.group.ScalarBytes(*m.value())
	defer clear(f.Scalar)
	return f.Bytes()
}

// Wipe clears the secret, in m and in every copy of m.
func (m *Message) Wipe() {
	if m != nil {
		m.value.wipe()
	}
}

// String says whom the message is between, and shows nothing secret.
func (m *Message) String() string {
	if m == nil || m.value == nil {
		return "no message"
	}
	return fmt.Sprintf("message from seat %d to seat %d", m.public.Sender, m.public.Seat)
}

// deal returns the messages by which a sender shares value.
func (c *ceremony) deal(sender int, value curve.Scalar) ([]*Message, error) {
	rows := c.scheme.randomRows(value)
	defer clear(rows)
	return c.dealRows(sender, rows)
}

func (c *ceremony) dealRows(sender int, rows []curve.Scalar) ([]*Message, error) {
	commitment, shares, err := c.scheme.split(rows)
	if err != nil {
		return nil, err
	}
	f := vssfile.File{Kind: vssfile.KindMessage, Commitment: commitment.wire}
	f.Ceremony = c.digest
	f.Sender = uint16(sender)
	prove(&f, commitment, rows)
	messages := make([]*Message, len(shares))
	for seat, share := range shares {
		f.Seat = uint16(seat)
		messages[seat] = &Message{public: f, group: c.scheme.group, value: share.value}
	}
	return messages, nil
}

// finish checks each message on its own, so that every fault has a sender,
// and adds them up.
func (c *ceremony) finish(seat int, inbox map[int][]byte) (*Share, error) {
	if err := c.scheme.checkSeat(seat); err != nil {
		return nil, err
	}
	var parts []*Share
	var faults []error
	for _, sender := range c.senders {
		part, err := c.receive(sender, seat, inbox[sender])
		if err != nil {
			faults = append(faults, c.from.blame(sender, err))
			continue
		}
		defer part.Wipe()
		parts = append(parts, part)
	}
	for _, sender := range slices.Sorted(maps.Keys(inbox)) {
		if !slices.Contains(c.senders, sender) {
			faults = append(faults, c.from.blame(sender, foreignMessage("it is from none of the senders")))
		}
	}
	if faults != nil {
		return nil, errors.Join(faults...)
	}
	return c.sum(seat, parts)
}

// receive returns a seat's share of what one sender dealt.
func (c *ceremony) receive(sender, seat int, data []byte) (*Share, error) {
	if len(data) == 0 {
		return nil, ErrMissing
	}
	f, _, err := decode(data, vssfile.KindMessage)
	if err != nil {
		return nil, err
	}
	if err := c.checkAddress(f, sender, seat); err != nil {
		return nil, err
	}
	commitment, err := c.scheme.parsePoints(f.Commitment.Points)
	if err != nil {
		return nil, err
	}
	if err := checkProof(f, commitment); err != nil {
		return nil, err
	}
	if c.old != nil {
		additive := c.old.publicShare(sender).MultVarTime(c.coefficients[sender])
		if !commitment.points[0].Equal(additive) {
			return nil, fmt.Errorf("the redealt value %w: it is not the sender's part of the key", ErrWrong)
		}
	}
	value, err := commitment.parseValue(f)
	defer clear(value[:])
	if err != nil {
		return nil, err
	}
	return &Share{commitment: commitment, seat: seat, value: hide(&value)}, nil
}

// checkAddress checks that a message is of this ceremony, sender and seat.
func (c *ceremony) checkAddress(f *vssfile.File, sender, seat int) error {
	switch {
	case Curve(f.Commitment.Curve) != c.scheme.curve:
		return foreignMessage("it is on another curve")
	case !reflect.DeepEqual(f.Commitment.Policy, c.scheme.shape):
		return foreignMessage("it is under another policy")
	case f.Ceremony != c.digest:
		return foreignMessage("its ceremony has another identifier, other senders or another old commitment")
	case int(f.Sender) != sender:
		return foreignMessage(fmt.Sprintf("it claims to be from seat %d", f.Sender))
	case int(f.Seat) != seat:
		return foreignMessage(fmt.Sprintf("it is for seat %d", f.Seat))
	}
	return nil
}

func foreignMessage(reason string) error { return fmt.Errorf("the message %w: %s", ErrForeign, reason) }

// sum adds up a seat's shares from all senders, and their commitments.
func (c *ceremony) sum(seat int, parts []*Share) (*Share, error) {
	points := slices.Clone(parts[0].commitment.points)
	value := *parts[0].value()
	defer clear(value[:])
	for _, part := range parts[1:] {
		for j, p := range part.commitment.points {
			points[j] = points[j].Add(p)
		}
		value = c.scheme.group.Add(value, *part.value())
	}

	// Sound messages can still add up to zero, in a row or a share that the
	// cheats' own shares determine. No one sender can be blamed for that.
	commitment, err := c.scheme.commitmentOf(points)
	if err != nil {
		return nil, err
	}
	if c.old != nil && !points[0].Equal(c.old.points[0]) {
		return nil, fmt.Errorf("the redeal %w: the public key changed", ErrWrong)
	}
	if err := commitment.checkValue(seat, &value); err != nil {
		return nil, err
	}
	return &Share{commitment: commitment, seat: seat, value: hide(&value)}, nil
}
