// Package jointfile encodes a joint key's public file and its shares, as
// docs/joint-format.md specifies them.
//
// It may not import a curve library, so that the recovery page can say what such
// a file is without linking one. Points and scalars are only bytes here, and
// nothing is checked but the form and the checksum. Errors quote nothing from a file.
package jointfile

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/hss/hss/internal/plaintext"
	"github.com/hss/hss/internal/shape"
	"github.com/hss/hss/internal/vssfile"
	"github.com/hss/hss/scheme"
)

// The reasons for which a file is refused.
var (
	ErrMalformed = vssfile.ErrMalformed
	ErrNewer     = vssfile.ErrNewer
)

func malformed(why string) error { return fmt.Errorf("%w: %s", ErrMalformed, why) }

var errUnreadable = malformed("it is changed, cut short, or followed by other data")

// Limits on the fields of a file.
const (
	maxLabel   = 200          // characters
	maxName    = 64           // characters
	maxCreated = 253402300799 // the end of the year 9999
)

// Curve is the curve of every joint key, as package vss names it.
const Curve = "ed25519"

// A Use is the one thing that a joint key does.
type Use string

// The uses.
const (
	Open Use = "open" // an X25519 key, which opens age files
	Sign Use = "sign" // an Ed25519 key
)

// A Fingerprint identifies one dealing of a joint key. It covers all that is
// public, and is a whole SHA-256 since a cheating dealer could use a collision.
type Fingerprint [sha256.Size]byte

// String returns 64 hexadecimal digits, in groups of four.
func (f Fingerprint) String() string { return vssfile.Digest(f).String() }

// MarshalText returns [Fingerprint.String].
func (f Fingerprint) MarshalText() ([]byte, error) { return []byte(f.String()), nil }

// ErrNotFingerprint refuses text that is not a whole fingerprint.
var ErrNotFingerprint = errors.New("a joint key's fingerprint has 64 hexadecimal digits")

// ParseFingerprint reads a fingerprint, in either case, with any spaces and hyphens.
func ParseFingerprint(text string) (Fingerprint, error) {
	digits := strings.Join(strings.Fields(strings.ReplaceAll(text, "-", " ")), "")
	sum, err := hex.DecodeString(digits)
	if err != nil || len(sum) != sha256.Size {
		return Fingerprint{}, ErrNotFingerprint
	}
	return Fingerprint(sum), nil
}

// A Key is what every share says of its key. None of it is secret.
type Key struct {
	_          struct{} `cbor:",toarray"`
	RosterHash [sha256.Size]byte
	Use        Use
	Created    uint64 // in seconds since 1970
	Label      string
	Policy     []shape.Level
	Points     [][]byte
}

// Fingerprint returns the key's fingerprint.
func (k *Key) Fingerprint() Fingerprint { return hash("hss/1 joint key", vssfile.Marshal(k)) }

// Time returns when the key was dealt.
func (k *Key) Time() time.Time { return time.Unix(int64(k.Created), 0).UTC() }

// Commitment returns the key's commitment, as package vss encodes it.
func (k *Key) Commitment() vssfile.Commitment {
	return vssfile.Commitment{Curve: Curve, Policy: k.Policy, Points: k.Points}
}

// check holds the key to its limits, and returns its policy.
func (k *Key) check() (*scheme.Scheme, error) {
	switch {
	case k.Use != Open && k.Use != Sign:
		return nil, fmt.Errorf("%w: its key has a use that this version does not know", ErrNewer)
	case k.Created > maxCreated:
		return nil, malformed("its date is after the year 9999")
	case CheckLabel(k.Label) != nil:
		return nil, malformed("its label is too long, or not safe to show")
	}
	commitment := vssfile.File{Kind: vssfile.KindCommitment, Commitment: k.Commitment()}
	_, policy, err := vssfile.Decode(commitment.Bytes())
	return policy, err
}

// ErrLabel refuses a label that a file cannot hold.
var ErrLabel = fmt.Errorf("a label has at most %d characters, and no control character", maxLabel)

// CheckLabel returns [ErrLabel] or nil.
func CheckLabel(label string) error {
	if utf8.RuneCountInString(label) > maxLabel || !plaintext.Safe(label) {
		return ErrLabel
	}
	return nil
}

func validName(name string) bool {
	return name != "" && utf8.RuneCountInString(name) <= maxName && plaintext.Safe(name)
}

// validHolder is validName for a name that a file may get.
func validHolder(name string) bool {
	return validName(name) && name[0] != '.' && !strings.ContainsAny(name, `/\`)
}

// validSeats reports whether there are seats, in ascending order and below count.
func validSeats(seats []int, count int) bool {
	last := -1
	for _, seat := range seats {
		if seat <= last || seat >= count {
			return false
		}
		last = seat
	}
	return len(seats) > 0
}

// hash returns the SHA-256 of a domain and some parts.
func hash(domain string, parts ...[]byte) [sha256.Size]byte {
	h := sha256.New()
	h.Write([]byte(domain))
	for _, part := range parts {
		h.Write(part)
	}
	return [sha256.Size]byte(h.Sum(nil))
}

// unmarshal accepts only the one encoding of a public value.
func unmarshal(data []byte, v any) error {
	if vssfile.Unmarshal(data, v) != nil || !bytes.Equal(vssfile.Marshal(v), data) {
		return errUnreadable
	}
	return nil
}
