package share

import (
	"bytes"
	"crypto/ed25519"
	"crypto/sha256"
	"encoding/binary"

	"github.com/hss/hss/internal/wiping"
)

// A chunk is the CBOR array [last, data, signature]. Its few heads are written
// here, not by the CBOR package, so that the data is never copied to a buffer
// that cannot be wiped.
type chunk struct {
	index uint64
	last  bool
	frame []byte // the whole encoding
	data  []byte // within frame
}

const (
	chunkDomain   = "hss/1 chunk"
	maxChunkHead  = 7
	signatureHead = "\x58\x40"
	chunkTail     = len(signatureHead) + ed25519.SignatureSize
)

func appendChunkHead(b []byte, last bool, size int) []byte {
	b = append(b, 0x83, 0xf4+bit(last))
	switch { // a payload is never as short as 24 bytes
	case size <= 0xff:
		return append(b, 0x58, byte(size))
	case size <= 0xffff:
		return binary.BigEndian.AppendUint16(append(b, 0x59), uint16(size))
	}
	return binary.BigEndian.AppendUint32(append(b, 0x5a), uint32(size))
}

func bit(b bool) byte {
	if b {
		return 1
	}
	return 0
}

// reset lays out a chunk, leaving its data and signature to be filled in.
func (c *chunk) reset(index uint64, last bool, size int) {
	head := appendChunkHead(make([]byte, 0, maxChunkHead), last, size)
	c.index, c.last = index, last
	c.frame = wiping.Resize(c.frame, len(head)+size+chunkTail)
	c.data = c.frame[copy(c.frame, head):][:size]
	copy(c.frame[len(head)+size:], signatureHead)
}

// resetFrom lays out the chunk that head starts, if its size is one that a
// secret can give.
func (c *chunk) resetFrom(head []byte, index uint64, degree int) error {
	last := head[1] == 0xf5
	var size uint32
	switch head[2] {
	case 0x58:
		size = uint32(head[3])
	case 0x59:
		size = uint32(binary.BigEndian.Uint16(head[3:]))
	default:
		size = binary.BigEndian.Uint32(head[3:])
	}
	least, most := payloadSize(index, chunkSize, degree), payloadSize(index, chunkSize, degree)
	if last {
		least = payloadSize(index, 1, degree)
	}
	possible := uint32(least) <= size && size <= uint32(most) && int(size)%degree == 0
	canonical := bytes.HasPrefix(head, appendChunkHead(make([]byte, 0, maxChunkHead), last, int(size)))
	if !possible || !canonical {
		return damagedf("chunk %d does not start as a chunk does", index+1)
	}
	c.reset(index, last, int(size))
	return nil
}

// appendMessage appends what the chunk's signature covers.
func (c *chunk) appendMessage(b []byte, h *header) []byte {
	sum := sha256.Sum256(c.data)
	b = append(append(b, chunkDomain...), h.digest[:]...)
	b = append(binary.BigEndian.AppendUint64(b, c.index), bit(c.last))
	return append(b, sum[:]...)
}

func (c *chunk) signature() []byte { return c.frame[len(c.frame)-ed25519.SignatureSize:] }

func (c *chunk) sign(h *header, key ed25519.PrivateKey) {
	copy(c.signature(), ed25519.Sign(key, c.appendMessage(make([]byte, 0, 96), h)))
}

func (c *chunk) verify(h *header) error {
	framed := bytes.HasPrefix(c.frame[len(c.frame)-chunkTail:], []byte(signatureHead))
	signed := ed25519.Verify(h.split.PublicKey[:], c.appendMessage(make([]byte, 0, 96), h), c.signature())
	switch {
	case framed && signed:
		return nil
	case c.index == 0 && c.last:
		return damagedf("it does not match its signature")
	}
	return damagedf("chunk %d does not match its signature", c.index+1)
}
