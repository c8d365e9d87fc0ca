package vss

import (
	"bytes"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"fmt"
	"sync/atomic"

	"github.com/hss/hss/internal/vssfile"
)

// A Nonce is what a holder keeps between the two rounds of one signature. It
// signs once, however it is copied and however many goroutines try: a nonce
// that signed several times would give the share away.
//
// That guard is in this process's memory. Never resume a snapshot of a process
// or a virtual machine that holds a nonce.
type Nonce struct {
	unencodable
	share      Share
	subject    vssfile.Digest
	points     noncePoints
	commitment []byte

	// take returns the randomness to its first caller, and nil to all others.
	// Copies of a Nonce share it, and printing cannot reach inside it.
	take func() *nonceRandomness
}

// NewNonce is a holder's first round of a signature. They keep the nonce, and
// send [Nonce.Commitment] to whoever asked. The context names the request, and
// may be empty. The nonce will sign in no other.
//
// The key must be on [Ed25519], or the error is [errors.ErrUnsupported].
func (s *Share) NewNonce(context []byte) (*Nonce, error) {
	if err := s.checkSigns(); err != nil {
		return nil, err
	}
	random := new(nonceRandomness)
	rand.Read(random[0][:])
	rand.Read(random[1][:])
	return s.newNonce(subjectOf(context, nil), random), nil
}

func (s *Share) checkSigns() error {
	if s.unset() {
		return errUnset
	}
	return s.commitment.checkSigns()
}

// newNonce takes random for its own.
func (s *Share) newNonce(subject vssfile.Digest, random *nonceRandomness) *Nonce {
	b := s.bind(vssfile.KindNonceCommitment, subject)
	nonces := random.nonces(b.group(), s.value())
	defer clear(nonces[:])
	points := noncePoints{hiding: b.group().BaseMult(nonces[0]), binding: b.group().BaseMult(nonces[1])}
	var unused atomic.Pointer[nonceRandomness]
	unused.Store(random)
	return &Nonce{
		share:      *s,
		subject:    subject,
		points:     points,
		commitment: b.encode(points.hiding.Bytes(), points.binding.Bytes()),
		take:       func() *nonceRandomness { return unused.Swap(nil) },
	}
}

func (n *Nonce) unset() bool { return n == nil || n.share.unset() }

// Commitment returns the holder's reply in the first round, which is public.
func (n *Nonce) Commitment() []byte {
	if n == nil {
		return nil
	}
	return bytes.Clone(n.commitment)
}

// Wipe uses the nonce up, in n and in every copy of n.
func (n *Nonce) Wipe() {
	if n == nil || n.take == nil {
		return
	}
	if random := n.take(); random != nil {
		clear(random[:])
	}
}

// String says whose nonce it is, and shows nothing secret.
func (n *Nonce) String() string {
	if n == nil || n.take == nil {
		return "no nonce"
	}
	return fmt.Sprintf("nonce for seat %d of %v", n.share.seat, n.share.commitment.digest)
}

// ExportRiskingReuse uses the nonce up, and returns bytes from which
// [Share.ImportNonceRiskingReuse] makes it again. It is for a holder whose
// process ends between the rounds.
//
// Nothing then stops the bytes from being imported twice, and whoever gets three
// signature shares from one nonce has the holder's share. Destroy them, durably,
// before the signature share leaves, and let no two processes read them. Keep
// them out of backups, and where no one else can put an old copy back.
//
// Without the share, the bytes do not show the nonce and cannot be altered.
func (n *Nonce) ExportRiskingReuse() ([]byte, error) {
	if n.unset() {
		return nil, errUnset
	}
	random := n.take()
	if random == nil {
		return nil, ErrNonceUsed
	}
	defer clear(random[:])
	return n.share.storeNonce(n.subject, random), nil
}

// storeNonce encodes a nonce's randomness, with a tag under the share. Without
// the tag, someone who could write to the store could supply one nonce many
// times, even if they had never read it.
func (s *Share) storeNonce(subject vssfile.Digest, random *nonceRandomness) []byte {
	b := s.bind(vssfile.KindStoredNonce, subject)
	key := s.Scalar()
	defer clear(key)
	tag := hmac.New(sha256.New, key)
	tag.Write(b.encode(random[0][:], random[1][:]))
	return b.encode(random[0][:], random[1][:], tag.Sum(nil))
}

// ImportNonceRiskingReuse reads what [Nonce.ExportRiskingReuse] returned, for
// this share and context. It cannot tell whether the nonce has signed since:
// see that method for what the caller must do.
func (s *Share) ImportNonceRiskingReuse(context, data []byte) (*Nonce, error) {
	if err := s.checkSigns(); err != nil {
		return nil, err
	}
	subject := subjectOf(context, nil)
	values, err := s.bind(vssfile.KindStoredNonce, subject).decode(data, 3)
	if err != nil {
		return nil, err
	}
	random := new(nonceRandomness)
	copy(random[0][:], values[0])
	copy(random[1][:], values[1])
	if !hmac.Equal(s.storeNonce(subject, random), data) {
		return nil, fmt.Errorf("the stored nonce %w: it was changed, or is not from this share", ErrWrong)
	}
	return s.newNonce(subject, random), nil
}
