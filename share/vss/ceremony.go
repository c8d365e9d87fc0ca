package vss

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"

	"github.com/hss/hss/internal/vssfile"
	"github.com/hss/hss/share/vss/internal/curve"
)

// A ceremony is what making a key and redealing one have in common: each
// sender deals a value, and each holder adds up what they are dealt.
type ceremony struct {
	scheme  *Scheme // of the result
	from    *Scheme // in which the senders have their seats
	senders []int   // sorted
	id      []byte
	digest  vssfile.Digest

	// Only a redeal has these.
	old          *Commitment
	coefficients map[int]curve.Scalar // by sender
}

// newCeremony fixes everything that messages are bound to. For a new key, old
// is nil.
func (s *Scheme) newCeremony(id []byte, old *Commitment, senders []int) (*ceremony, error) {
	if len(id) == 0 {
		return nil, errors.New("the ceremony has no identifier; give one that has never been used")
	}
	c := &ceremony{scheme: s, from: s, id: slices.Clone(id), old: old}
	var oldDigest []byte // which covers the old policy
	if old != nil {
		c.from = old.scheme
		oldDigest = old.digest[:]
	}
	var err error
	c.senders, err = c.from.sortQuorum(senders)
	if err != nil {
		return nil, fmt.Errorf("the senders: %w", err)
	}
	terms := vssfile.Marshal([]any{id, s.curve, s.shape, oldDigest, c.senders})
	c.digest = sha256.Sum256(append([]byte("hss/1 ceremony"), terms...))
	return c, nil
}

var errNotSender = errors.New("is not one of the senders")

// A KeyGen makes a key with no dealer. It holds nothing secret and keeps no
// state, so it can be made again after a restart.
type KeyGen struct{ ceremony *ceremony }

// KeyGen sets up the making of a key under s. Everyone calls it with the same
// arguments. The id must never have been used, not even in an attempt that
// failed. The senders are a quorum or more, in any order.
//
// The key is secret as long as those who cheat are no quorum. A sender who
// goes last can bias the public key, by trying values until one suits.
func (s *Scheme) KeyGen(id []byte, senders []int) (*KeyGen, error) {
	if s.unset() {
		return nil, errUnset
	}
	c, err := s.newCeremony(id, nil, senders)
	if err != nil {
		return nil, err
	}
	return &KeyGen{ceremony: c}, nil
}

// Deal returns a sender's message to each holder, by seat. Call it once: the
// messages of two calls do not go together.
func (k *KeyGen) Deal(sender int) ([]*Message, error) {
	if k == nil || k.ceremony == nil {
		return nil, errUnset
	}
	c := k.ceremony
	if !slices.Contains(c.senders, sender) {
		return nil, c.from.blame(sender, errNotSender)
	}
	return c.deal(sender, c.scheme.group.Random())
}

// Finish checks the messages to one seat, and returns its share. The inbox
// holds the bytes of each sender's message, the holder's own included, under
// the seat of whoever the channel says sent it.
//
// If any is bad or missing there is no share, and the error joins an [*Error]
// for each such sender. Sound messages that add up to zero give [ErrWrong], and
// name no one. Otherwise, all holders must compare the fingerprint of
// [Share.Commitment] before the key is used.
func (k *KeyGen) Finish(seat int, inbox map[int][]byte) (*Share, error) {
	if k == nil || k.ceremony == nil {
		return nil, errUnset
	}
	return k.ceremony.finish(seat, inbox)
}

// A Redeal gives a key new shares without assembling it. Like a [KeyGen], it
// holds nothing secret and keeps no state.
type Redeal struct{ ceremony *ceremony }

// Redeal sets up the dealing under s of the key that old commits to. The
// policy may be the same or another. Everyone, old holder or new, calls it with
// the same arguments, and the id is as for [Scheme.KeyGen].
//
// The senders are seats of the old policy, and a quorum of it with nobody to
// spare. [scheme.Scheme.Recovery] picks one.
//
// A sender who cheats, and goes last, can choose the new shares of their own
// seats and their accomplices'. Old shares may then still fit with new ones. At
// worst, that is as if those people had published their shares.
func (s *Scheme) Redeal(id []byte, old *Commitment, senders []int) (*Redeal, error) {
	if s.unset() || old.unset() {
		return nil, errUnset
	}
	if old.scheme.curve != s.curve {
		return nil, fmt.Errorf("a key on %s cannot be redealt on %s", old.scheme.curve, s.curve)
	}
	c, err := s.newCeremony(id, old, senders)
	if err != nil {
		return nil, err
	}
	c.coefficients, err = old.scheme.minimalCoefficients(c.senders)
	if err != nil {
		return nil, err
	}
	return &Redeal{ceremony: c}, nil
}

// Deal returns the message from the holder of an old share to each new holder,
// by seat. Call it once: the messages of two calls do not go together.
//
// This hands the key to the new policy's quorums, so each sender must approve
// that policy and the people in it.
func (r *Redeal) Deal(old *Share) ([]*Message, error) {
	if r == nil || r.ceremony == nil {
		return nil, errUnset
	}
	c := r.ceremony
	if err := c.old.Verify(old); err != nil {
		return nil, err
	}
	if !slices.Contains(c.senders, old.seat) {
		return nil, c.from.blame(old.seat, errNotSender)
	}
	return c.deal(old.seat, c.scheme.group.Mul(c.coefficients[old.seat], *old.value()))
}

// Finish is [KeyGen.Finish] for a seat of the new policy, with an inbox by
// seat of the old one. It also checks that each sender dealt their own share,
// so the public key stays the same.
//
// Old shares work until they are destroyed. Keep them until all new holders
// have stored their shares and compared the fingerprint.
func (r *Redeal) Finish(seat int, inbox map[int][]byte) (*Share, error) {
	if r == nil || r.ceremony == nil {
		return nil, errUnset
	}
	return r.ceremony.finish(seat, inbox)
}
