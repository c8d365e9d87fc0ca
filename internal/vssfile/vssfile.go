// Package vssfile is the envelope of package vss's commitments, shares, messages,
// requests and replies, as docs/vss-format.md specifies it.
//
// It may not import a curve library, so that the command can say what such a
// file is without linking one. Points and scalars are only bytes here, and
// nothing is checked but the form. A secret scalar never enters the CBOR
// library, whose buffers cannot be wiped: it is always the last item, and is
// put on and cut off by position.
package vssfile

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/fxamacker/cbor/v2"

	"github.com/hss/hss/internal/shape"
	"github.com/hss/hss/scheme"
)

const (
	// MaxSize is the most bytes that a file may have.
	MaxSize = 1 << 20

	// MaxPolicySize leaves room in a file for the points of any policy.
	MaxPolicySize = MaxSize / 2

	// MagicSize is how many bytes [HasMagic] needs.
	MagicSize = 1 + len(magic)

	// ScalarSize is the length of a scalar on every curve.
	ScalarSize = 32

	magic      = "\x6ehss-verifiable" // as CBOR text; an array's head comes before it
	arrayHead  = 0x80                 // plus the number of items, up to 23
	scalarHead = "\x58\x20"
	version    = 1
	maxSeats   = 1024
)

// The kinds of file.
const (
	KindCommitment = "commitment"
	KindShare      = "share"
	KindMessage    = "message"
)

// The reasons for which a file is refused.
var (
	ErrMalformed = errors.New("malformed")
	ErrNewer     = errors.New("needs a newer version of hss")
)

// A Commitment is the part that every kind of file has.
type Commitment struct {
	_      struct{} `cbor:",toarray"`
	Curve  string
	Policy []shape.Level
	Points [][]byte
}

// A File is a commitment, a share or a message.
type File struct {
	Kind       string
	Commitment Commitment

	// Shares and messages have these. In a message, Seat is the recipient.
	Seat   uint16
	Scalar []byte // secret

	// Only messages have these.
	Ceremony [sha256.Size]byte
	Sender   uint16
	Nonce    []byte // the proof's point
	Response [ScalarSize]byte
}

// fields points to the items between the kind and the scalar. It is nil for
// an unknown kind.
func (f *File) fields() []any {
	switch f.Kind {
	case KindCommitment:
		return []any{&f.Commitment}
	case KindShare:
		return []any{&f.Commitment, &f.Seat}
	case KindMessage:
		return []any{&f.Commitment, &f.Ceremony, &f.Sender, &f.Nonce, &f.Response, &f.Seat}
	}
	return nil
}

func (f *File) hasScalar() bool { return f.Kind != KindCommitment }

// Bytes encodes f.
func (f *File) Bytes() []byte { return slices.Concat(f.public(), f.Scalar) }

// public encodes everything up to the bytes of the scalar.
func (f *File) public() []byte {
	items := append([]any{version, f.Kind}, f.fields()...)
	out := append([]byte{arrayHead + 1 + byte(len(items))}, magic...)
	for _, item := range items {
		out = append(out, Marshal(item)...)
	}
	if f.hasScalar() {
		out[0]++
		out = append(out, scalarHead...)
	}
	return out
}

// HasMagic reports whether data starts as a file of some version does.
func HasMagic(data []byte) bool {
	_, ok := cutMagic(data, magic)
	return ok
}

// cutMagic returns what follows an array's head and a magic.
func cutMagic(data []byte, magic string) (rest []byte, ok bool) {
	if len(data) == 0 || data[0]&0xe0 != arrayHead {
		return nil, false
	}
	return bytes.CutPrefix(data[1:], []byte(magic))
}

// cutVersion returns what follows a version that is not newer than ours.
func cutVersion(data []byte) (rest []byte, err error) {
	var v uint64
	rest, err = decoding().UnmarshalFirst(data, &v)
	if err != nil {
		return nil, errUnreadable
	}
	if v > version {
		return nil, fmt.Errorf("%w: it is in format %d, and this version reads format %d", ErrNewer, v, version)
	}
	return rest, nil
}

// Decode accepts only what [File.Bytes] would give, and returns the policy
// too. The file's Scalar is part of data. Errors quote nothing from data.
func Decode(data []byte) (*File, *scheme.Scheme, error) {
	f, rest, err := decodeKind(data)
	if err != nil {
		return nil, nil, err
	}
	if f.hasScalar() {
		if len(rest) < ScalarSize {
			return nil, nil, errUnreadable
		}
		f.Scalar = rest[len(rest)-ScalarSize:]
		rest = rest[:len(rest)-ScalarSize]
	}
	for _, field := range f.fields() {
		rest, err = decoding().UnmarshalFirst(rest, field)
		if err != nil {
			return nil, nil, errUnreadable
		}
	}
	if !bytes.Equal(f.public(), data[:len(data)-len(f.Scalar)]) {
		return nil, nil, errUnreadable
	}
	s, err := f.check()
	if err != nil {
		return nil, nil, err
	}
	return f, s, nil
}

var errUnreadable = fmt.Errorf("%w: it is damaged, cut short, or followed by other data", ErrMalformed)

// decodeKind reads the magic, the version and the kind.
func decodeKind(data []byte) (f *File, rest []byte, err error) {
	if !HasMagic(data) {
		return nil, nil, fmt.Errorf("%w: it is not a verifiable share, commitment or message", ErrMalformed)
	}
	rest, err = cutVersion(data[MagicSize:])
	if err != nil {
		return nil, nil, err
	}
	if len(data) > MaxSize {
		return nil, nil, fmt.Errorf("%w: it is longer than 1 MiB", ErrMalformed)
	}
	for _, kind := range []string{KindCommitment, KindShare, KindMessage} {
		if after, ok := bytes.CutPrefix(rest, Marshal(kind)); ok {
			return &File{Kind: kind}, after, nil
		}
	}
	return nil, nil, errUnreadable
}

// check holds the public values to their limits, and returns the policy.
func (f *File) check() (*scheme.Scheme, error) {
	size := pointSize(f.Commitment.Curve)
	if size == 0 {
		return nil, fmt.Errorf("%w: it is on a curve that this version does not know", ErrNewer)
	}
	s, ok := shape.Decode(f.Commitment.Policy)
	if !ok {
		return nil, fmt.Errorf("%w: its policy is not valid", ErrMalformed)
	}
	if int(f.Seat) >= len(s.Holders()) || f.Sender >= maxSeats {
		return nil, fmt.Errorf("%w: it names a seat that does not exist", ErrMalformed)
	}
	if got, want := len(f.Commitment.Points), rows(f.Commitment.Policy); got != want {
		return nil, fmt.Errorf("%w: its commitment has %d points, and its policy takes %d", ErrMalformed, got, want)
	}
	for _, point := range f.Commitment.Points {
		if len(point) != size {
			return nil, fmt.Errorf("%w: its commitment has a point of the wrong length", ErrMalformed)
		}
	}
	return s, nil
}

// pointSize returns the length of a point, or 0 for an unknown curve.
func pointSize(curve string) int {
	switch curve {
	case "ed25519":
		return 32
	case "p256", "secp256k1":
		return 33
	}
	return 0
}

// rows returns the height of a valid policy's matrix. A group's first row is
// its share of the policy above, and is not counted again.
func rows(policy []shape.Level) int {
	n := int(policy[len(policy)-1].Threshold)
	for _, l := range policy {
		for _, g := range l.Groups {
			n += rows(g.Policy) - 1
		}
	}
	return n
}

// A Digest identifies a commitment or a ceremony. It is a whole SHA-256,
// since a cheating dealer could use a collision.
type Digest [sha256.Size]byte

// Digest returns the commitment's fingerprint.
func (c *Commitment) Digest() Digest {
	return sha256.Sum256(append([]byte("hss/1 commitment"), Marshal(c)...))
}

// String returns 64 hexadecimal digits, in groups of four.
func (d Digest) String() string {
	groups := make([]string, len(d)/2)
	for i := range groups {
		groups[i] = hex.EncodeToString(d[2*i : 2*i+2])
	}
	return strings.Join(groups, "-")
}

// Marshal returns the deterministic CBOR of a public value, which is made of
// numbers, strings, slices, maps and this package's types.
func Marshal(v any) []byte { return must(encoding().Marshal(v)) }

// Unmarshal decodes a public value, within limits. It accepts other encodings than [Marshal]'s.
func Unmarshal(data []byte, v any) error { return decoding().Unmarshal(data, v) }

var encoding = sync.OnceValue(func() cbor.EncMode {
	options := cbor.CoreDetEncOptions()
	options.NilContainers = cbor.NilContainerAsEmpty
	return must(options.EncMode())
})

var decoding = sync.OnceValue(func() cbor.DecMode {
	return must(cbor.DecOptions{
		MaxArrayElements: 8192, // more points than any policy takes
		MaxMapPairs:      maxSeats,
		IndefLength:      cbor.IndefLengthForbidden,
		TagsMd:           cbor.TagsForbidden,
	}.DecMode())
})

// must is for errors that depend on types and constants, and never on input.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}
