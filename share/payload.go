package share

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
	chunkSize  = 512 << 10 // bytes of secret in every piece but the last
	keySize    = 16
	hashSize   = 16
	tagSize    = 16
	lengthSize = 4
	padUnit    = 32

	keyDomain = "hss/1 tag key"
	tagDomain = "hss/1 tag"
)

func tagOffset(index uint64) int { return keySize * int(bit(index == 0)) }

func pieceOffset(index uint64) int { return tagOffset(index) + tagSize + lengthSize }

func payloadSize(index uint64, length, degree int) int {
	return roundUp(pieceOffset(index)+roundUp(length, padUnit), degree)
}

func roundUp(n, unit int) int { return (n + unit - 1) / unit * unit }

// hashKey binds the tag key to the fingerprint. The public key salts it, so
// that a search for a second key serves only one split.
func hashKey(split *wireSplit, key []byte) [hashSize]byte {
	message := make([]byte, 0, 64)
	defer wiping.Wipe(message)
	sum := sha256.Sum256(append(append(append(message, keyDomain...), split.PublicKey[:]...), key...))
	return [hashSize]byte(sum[:])
}

// A tagger seals or opens the payloads of one split, in order.
type tagger struct {
	split       *wireSplit
	fingerprint Fingerprint
	degree      int
	key         [keySize]byte
	mac         hash.Hash
	buf         [64]byte
}

func (t *tagger) setKey(key []byte) {
	t.wipe()
	t.key = [keySize]byte(key)
	t.mac, _ = blake2b.New(tagSize, t.key[:]) // fails only for sizes past 64
}

// tag returns the tag that a payload should have.
func (t *tagger) tag(payload []byte, index uint64, last bool) []byte {
	context := append(append(t.buf[:0], tagDomain...), t.fingerprint[:]...)
	t.mac.Reset()
	t.mac.Write(append(binary.BigEndian.AppendUint64(context, index), bit(last)))
	t.mac.Write(payload[tagOffset(index)+tagSize:])
	return t.mac.Sum(t.buf[:0])
}

// seal completes a payload around a piece that is already in place.
func (t *tagger) seal(payload []byte, index uint64, last bool, length int) {
	copy(payload[:tagOffset(index)], t.key[:])
	binary.BigEndian.PutUint32(payload[tagOffset(index)+tagSize:], uint32(length))
	clear(payload[pieceOffset(index)+length:])
	copy(payload[tagOffset(index):], t.tag(payload, index, last))
}

// open returns the piece in a payload. It looks at the length only once the
// tag has held, so that a forged share learns nothing from how it fails.
func (t *tagger) open(payload []byte, index uint64, last bool) (piece []byte, ok bool) {
	good := 1
	if index == 0 {
		t.setKey(payload[:keySize])
		sum := hashKey(t.split, t.key[:])
		good = subtle.ConstantTimeCompare(sum[:], t.split.KeyHash[:])
	}
	good &= subtle.ConstantTimeCompare(t.tag(payload, index, last), payload[tagOffset(index):][:tagSize])
	if good != 1 {
		return nil, false
	}
	length := binary.BigEndian.Uint32(payload[tagOffset(index)+tagSize:])
	possible := length == chunkSize || last && 0 < length && length < chunkSize
	if !possible || payloadSize(index, int(length), t.degree) != len(payload) {
		return nil, false
	}
	piece = payload[pieceOffset(index):]
	var padding byte
	for _, b := range piece[length:] {
		padding |= b
	}
	if padding != 0 {
		return nil, false
	}
	return piece[:length], true
}

// wipe clears the key, and flushes the end of the last piece out of the hash.
// The hash's own copy of the key is out of reach.
func (t *tagger) wipe() {
	clear(t.key[:])
	clear(t.buf[:])
	if t.mac != nil {
		t.mac.Reset()
	}
}
