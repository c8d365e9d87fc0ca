package jointfile

import (
	"bytes"
	"crypto/subtle"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/hss/hss/internal/vssfile"
	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/scheme"
)

const (
	// Magic starts a share. It is that of an ordinary share of format 16, so a
	// release from before joint keys says that it needs a newer hss.
	Magic = "\xd9\xd9\xf7\x86\x63hss\x10"

	// ScalarSize is the length of a seat's secret.
	ScalarSize = vssfile.ScalarSize

	maxItem      = 1<<16 - 1 // the most bytes in one of a share's four strings
	checksumSize = 16
	bytesHead    = 0x40 // of a CBOR byte string, plus its length if that is below 24
)

// HasMagic reports whether data starts as a share of a joint key.
func HasMagic(data []byte) bool { return bytes.HasPrefix(data, []byte(Magic)) }

// A Header is all of a share that is not secret.
type Header struct {
	Key
	Fingerprint Fingerprint
	Scheme      *scheme.Scheme // the policy, with no people's names
	Holder      string
	Seats       []int

	size int // of its encoding
}

type owner struct {
	_     struct{} `cbor:",toarray"`
	Name  string
	Seats []int
}

// Size returns the length of the whole share.
func (h *Header) Size() int {
	scalars := ScalarSize * len(h.Seats)
	return h.size + len(headOf(scalars)) + scalars + len(headOf(checksumSize)) + checksumSize
}

// SharePrefix returns the bytes that every share of the key starts with.
func (k *Key) SharePrefix() []byte {
	encoded := vssfile.Marshal(k)
	return slices.Concat([]byte(Magic), headOf(len(encoded)), encoded)
}

// ErrTooLarge refuses a key that a share cannot hold.
var ErrTooLarge = malformed("its policy and commitment take more than 64 KiB")

// EncodeShare returns a share with a scalar for each seat. The caller wipes it.
func EncodeShare(k *Key, holder string, seats []int, scalars []byte) []byte {
	who := vssfile.Marshal(owner{Name: holder, Seats: seats})
	out := slices.Concat(k.SharePrefix(), headOf(len(who)), who, headOf(len(scalars)))
	out = wiping.Append(out, scalars)
	out = wiping.Append(out, headOf(checksumSize))
	return wiping.Append(out, checksum(out))
}

func checksum(before []byte) []byte {
	sum := hash("hss/1 joint share", before)
	return sum[:checksumSize]
}

// headOf returns the CBOR head of a byte string of at most maxItem bytes.
func headOf(length int) []byte {
	switch {
	case length < 24:
		return []byte{bytesHead + byte(length)}
	case length < 256:
		return []byte{bytesHead + 24, byte(length)}
	}
	return binary.BigEndian.AppendUint16([]byte{bytesHead + 25}, uint16(length))
}

// peek is [wiping.Input.Peek], with an error if there are fewer bytes.
func peek(in *wiping.Input, n int) ([]byte, error) {
	data := in.Peek(n)
	switch {
	case len(data) == n:
		return data, nil
	case in.Failure() != nil:
		return nil, in.Failure()
	}
	return nil, errUnreadable
}

// peekItem decodes the public value in the byte string at an offset, and returns where that ends.
func peekItem(in *wiping.Input, at int, v any) (end int, err error) {
	data, err := peek(in, at+3) // every item is followed by more
	if err != nil {
		return 0, err
	}
	head := data[at:]
	for _, length := range []int{int(head[0] % 32), int(head[1]), int(binary.BigEndian.Uint16(head[1:]))} {
		if !bytes.HasPrefix(head, headOf(length)) {
			continue
		}
		start := at + len(headOf(length))
		data, err = peek(in, start+length)
		if err != nil {
			return 0, err
		}
		return start + length, unmarshal(data[start:], v)
	}
	return 0, errUnreadable
}

// PeekHeader decodes the start of a share, unchecked, and consumes nothing. If
// the input fails, it returns the input's error.
func PeekHeader(in *wiping.Input) (*Header, error) {
	if !HasMagic(in.Peek(len(Magic))) {
		return nil, malformed("it is not a share of a joint key")
	}
	h := new(Header)
	end, err := peekItem(in, len(Magic), &h.Key)
	if err != nil {
		return nil, err
	}
	var who owner
	h.size, err = peekItem(in, end, &who)
	if err != nil {
		return nil, err
	}
	h.Scheme, err = h.check()
	if err != nil {
		return nil, err
	}
	if !validHolder(who.Name) || !validSeats(who.Seats, len(h.Scheme.Holders())) {
		return nil, malformed("its holder's name or seats are not valid")
	}
	h.Fingerprint, h.Holder, h.Seats = h.Key.Fingerprint(), who.Name, who.Seats
	return h, nil
}

// A Share is a share whose checksum holds. That shows that it was copied
// right, and no more: anyone can compute a checksum.
type Share struct {
	*Header
	data func() []byte // in a closure, where no printing or reflection can reach it
}

// ErrChecksum is for a share that has changed since it was written.
var ErrChecksum = malformed("its checksum is wrong")

// ReadShare consumes one share, and nothing if it fails.
func ReadShare(in *wiping.Input) (*Share, error) {
	h, err := PeekHeader(in)
	if err != nil {
		return nil, err
	}
	data, err := peek(in, h.Size())
	if err != nil {
		return nil, err
	}
	want := EncodeShare(&h.Key, h.Holder, h.Seats, h.scalarsIn(data))
	if subtle.ConstantTimeCompare(want, data) != 1 {
		wiping.Wipe(want)
		return nil, ErrChecksum
	}
	in.Discard(len(data))
	return &Share{Header: h, data: func() []byte { return want }}, nil
}

// DecodeShare accepts only what [EncodeShare] would give. It does not keep data.
func DecodeShare(data []byte) (*Share, error) {
	in := wiping.NewInput(bytes.NewReader(data))
	defer in.Wipe()
	s, err := ReadShare(in)
	if err == nil && s.Size() != len(data) {
		s.Wipe()
		return nil, errUnreadable
	}
	return s, err
}

func (h *Header) scalarsIn(data []byte) []byte {
	length := ScalarSize * len(h.Seats)
	return data[h.size+len(headOf(length)):][:length]
}

// Bytes returns the share's own encoding, which is secret. It is valid until Wipe.
func (s *Share) Bytes() []byte { return s.data() }

// Scalar returns the secret of the holder's i-th seat. It is valid until Wipe.
func (s *Share) Scalar(i int) []byte { return s.scalarsIn(s.data())[i*ScalarSize:][:ScalarSize] }

// Equal reports whether two shares are the same, in constant time.
func (s *Share) Equal(other *Share) bool {
	return subtle.ConstantTimeCompare(s.data(), other.data()) == 1
}

// Wipe clears the share's secret.
func (s *Share) Wipe() { wiping.Wipe(s.data()) }

// String says whose share it is, and shows nothing secret.
func (s *Share) String() string {
	return fmt.Sprintf("share of %s in the joint key %v", s.Holder, s.Fingerprint)
}

// Found is the error with which a reader of ordinary shares hands back a joint key's.
type Found struct {
	Share *Share
	Kind  error // what it matches
}

func (f *Found) Unwrap() error { return f.Kind }

func (f *Found) Error() string {
	return "it is a share of a joint key, which is used without being put together"
}

// Damaged is the error with which that reader refuses one.
type Damaged struct {
	Fingerprint Fingerprint // that its header claims, or zero if that is unreadable
	Kind        error       // what it matches
}

func (d *Damaged) Unwrap() error { return d.Kind }

func (d *Damaged) Error() string {
	return d.Kind.Error() + ": it is a share of a joint key that is changed or cut short"
}
