package wire

import (
	"bytes"
	"crypto/ed25519"
	"crypto/sha256"
	"encoding/binary"
	"slices"

	"github.com/hss/hss/internal/wiping"
)

// A Chunk is the CBOR array [last, data, signature]. It is encoded by hand,
// because the CBOR package would copy the data to a buffer that cannot be wiped.
type Chunk struct {
	Index uint64
	Last  bool
	Frame []byte // the whole encoding
	Data  []byte // within Frame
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

// Reset lays out a chunk, leaving its data and signature to be filled in.
func (c *Chunk) Reset(index uint64, last bool, size int) {
	head := appendChunkHead(make([]byte, 0, maxChunkHead), last, size)
	c.Index, c.Last = index, last
	c.Frame = wiping.Resize(c.Frame, len(head)+size+chunkTail)
	c.Data = c.Frame[copy(c.Frame, head):][:size]
	copy(c.Frame[len(head)+size:], signatureHead)
}

// parseHead reads the start of a chunk. It refuses a size that no secret gives.
func parseHead(head []byte, index uint64, degree int) (last bool, dataSize int, err error) {
	last = head[1] == 0xf5
	var size uint32
	switch head[2] {
	case 0x58:
		size = uint32(head[3])
	case 0x59:
		size = uint32(binary.BigEndian.Uint16(head[3:]))
	default:
		size = binary.BigEndian.Uint32(head[3:])
	}
	most := PayloadSize(index, ChunkSize, degree)
	least := most
	if last {
		least = PayloadSize(index, 1, degree)
	}
	possible := uint32(least) <= size && size <= uint32(most) && int(size)%degree == 0
	canonical := bytes.HasPrefix(head, appendChunkHead(make([]byte, 0, maxChunkHead), last, int(size)))
	if !possible || !canonical {
		return false, 0, Damagedf("chunk %d does not start as a chunk does", index+1)
	}
	return last, int(size), nil
}

// Size returns the length of the share that has this header and starts with the
// given bytes. It is 0 if they are too few to tell, or the share has several chunks.
func (h *Header) Size(start []byte) int {
	if len(start) < len(h.Raw)+maxChunkHead {
		return 0
	}
	last, size, err := parseHead(start[len(h.Raw):], 0, h.Scheme.Degree())
	if err != nil || !last {
		return 0
	}
	return len(h.Raw) + len(appendChunkHead(nil, last, size)) + size + chunkTail
}

// appendMessage appends what the chunk's signature covers.
func (c *Chunk) appendMessage(b []byte, h *Header) []byte {
	sum := sha256.Sum256(c.Data)
	b = append(append(b, chunkDomain...), h.Digest[:]...)
	b = append(binary.BigEndian.AppendUint64(b, c.Index), bit(c.Last))
	return append(b, sum[:]...)
}

func (c *Chunk) signature() []byte { return c.Frame[len(c.Frame)-ed25519.SignatureSize:] }

// Sign fills in the signature.
func (c *Chunk) Sign(h *Header, key ed25519.PrivateKey) {
	copy(c.signature(), ed25519.Sign(key, c.appendMessage(make([]byte, 0, 96), h)))
}

func (c *Chunk) verify(h *Header) error {
	framed := bytes.HasPrefix(c.Frame[len(c.Frame)-chunkTail:], []byte(signatureHead))
	signed := ed25519.Verify(h.PublicKey[:], c.appendMessage(make([]byte, 0, 96), h), c.signature())
	switch {
	case framed && signed:
		return nil
	case c.Index == 0 && c.Last:
		return Damagedf("it does not match its signature")
	}
	return Damagedf("chunk %d does not match its signature", c.Index+1)
}

// ReadBack checks a first chunk that has just been signed, as [Open] would.
func (c *Chunk) ReadBack(h *Header) error {
	decoded, err := decodeHeader(h.Raw)
	if err != nil {
		return err
	}
	return c.verifyFirst(decoded)
}

// verifyFirst also checks the header's field. It does that last, because finding
// a large modulus is slow.
func (c *Chunk) verifyFirst(h *Header) error {
	if err := c.verify(h); err != nil {
		return err
	}
	if !slices.Equal(h.Modulus, h.Scheme.Modulus()) {
		return Damagedf("its header has a field that does not belong to its policy")
	}
	return nil
}
