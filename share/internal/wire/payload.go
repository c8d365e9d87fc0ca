package wire

import (
	"crypto/sha256"
	"crypto/subtle"
	"encoding/binary"
	"hash"

	"golang.org/x/crypto/blake2b"

	"github.com/hss/hss/internal/wiping"
)

// A payload is what a chunk shares out:
//
//	tag key (first chunk only) ‖ tag ‖ length ‖ piece of the secret ‖ zeros
const (
	ChunkSize  = 512 << 10 // bytes of secret in every piece but the last
	KeySize    = 16
	hashSize   = 16
	TagSize    = 16
	lengthSize = 4
	padUnit    = 32

	keyDomain = "hss/1 tag key"
	tagDomain = "hss/1 tag"
)

func tagOffset(index uint64) int { return KeySize * int(bit(index == 0)) }

// PieceOffset returns where the piece starts in the payload of a chunk.
func PieceOffset(index uint64) int { return tagOffset(index) + TagSize + lengthSize }

// Tag returns the part of a chunk's payload that is its tag.
func Tag(payload []byte, index uint64) []byte { return payload[tagOffset(index):][:TagSize] }

// PayloadSize returns the size of the payload for a piece of the given length.
func PayloadSize(index uint64, length, degree int) int {
	return roundUp(PieceOffset(index)+roundUp(length, padUnit), degree)
}

func roundUp(n, unit int) int { return (n + unit - 1) / unit * unit }

// HashKey binds the tag key to the fingerprint. The public key salts it, so
// that a search for a second key serves only one split.
func HashKey(split *Split, key []byte) [hashSize]byte {
	message := make([]byte, 0, 64)
	defer wiping.Wipe(message)
	sum := sha256.Sum256(append(append(append(message, keyDomain...), split.PublicKey[:]...), key...))
	return [hashSize]byte(sum[:])
}

// A Tagger tags or opens the payloads of one split, in order.
type Tagger struct {
	split *Common
	key   [KeySize]byte
	mac   hash.Hash
	buf   [64]byte
}

// NewTagger returns a Tagger with no key yet. Opening the first payload sets it.
func NewTagger(split *Common) *Tagger { return &Tagger{split: split} }

// Key returns the tag key, which is valid until Wipe.
func (t *Tagger) Key() []byte { return t.key[:] }

// SetKey sets the tag key.
func (t *Tagger) SetKey(key []byte) {
	t.Wipe()
	t.key = [KeySize]byte(key)
	t.mac, _ = blake2b.New(TagSize, t.key[:]) // fails only for sizes past 64
}

// tag returns the tag that a payload should have.
func (t *Tagger) tag(payload []byte, index uint64, last bool) []byte {
	context := append(append(t.buf[:0], tagDomain...), t.split.Fingerprint[:]...)
	t.mac.Reset()
	t.mac.Write(append(binary.BigEndian.AppendUint64(context, index), bit(last)))
	t.mac.Write(payload[tagOffset(index)+TagSize:])
	return t.mac.Sum(t.buf[:0])
}

// Seal completes a payload around a piece that is already in place.
func (t *Tagger) Seal(payload []byte, index uint64, last bool, length int) {
	copy(payload[:tagOffset(index)], t.key[:])
	binary.BigEndian.PutUint32(payload[tagOffset(index)+TagSize:], uint32(length))
	clear(payload[PieceOffset(index)+length:])
	copy(payload[tagOffset(index):], t.tag(payload, index, last))
}

// Open returns the piece in a payload. It looks at the length only once the
// tag has held, so that a forged share learns nothing from how it fails.
func (t *Tagger) Open(payload []byte, index uint64, last bool) (piece []byte, ok bool) {
	good := 1
	if index == 0 {
		t.SetKey(payload[:KeySize])
		sum := HashKey(&t.split.Split, t.key[:])
		good = subtle.ConstantTimeCompare(sum[:], t.split.KeyHash[:])
	}
	good &= subtle.ConstantTimeCompare(t.tag(payload, index, last), Tag(payload, index))
	if good != 1 {
		return nil, false
	}
	length := binary.BigEndian.Uint32(payload[tagOffset(index)+TagSize:])
	possible := length == ChunkSize || last && 0 < length && length < ChunkSize
	if !possible || PayloadSize(index, int(length), t.split.Scheme.Degree()) != len(payload) {
		return nil, false
	}
	piece = payload[PieceOffset(index):]
	var padding byte
	for _, b := range piece[length:] {
		padding |= b
	}
	if padding != 0 {
		return nil, false
	}
	return piece[:length], true
}

// Wipe clears the key, and flushes the end of the last piece out of the hash.
// The hash's own copy of the key is out of reach.
func (t *Tagger) Wipe() {
	clear(t.key[:])
	clear(t.buf[:])
	if t.mac != nil {
		t.mac.Reset()
	}
}
