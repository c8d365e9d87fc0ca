package share

import (
	"bytes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"golang.org/x/crypto/chacha20poly1305"

	"github.com/hss/hss/internal/textform/text"
	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/share/internal/wire"
)

// A Record is a copy of every share of a split, from which a lost one can be
// given out again. No one can sign a new share, as the split's key is gone.
//
// [SealRecord] encrypts one so that any quorum of the split, and no one else,
// can open it with [Combiner.OpenRecord]. Its secrecy is computational, unlike
// that of the shares.
type Record struct {
	// Policy is the policy as its author wrote it, with names and public keys.
	// This package does not read it. The hss command keeps a policy file here.
	Policy []byte

	// Shares has every share, by seat.
	Shares []Share
}

// Wipe clears the shares from memory.
func (r *Record) Wipe() {
	for _, s := range r.Shares {
		clear(s.Bytes())
	}
}

// MaxRecord is the most bytes that a sealed record has.
const MaxRecord = 256 << 20

// A sealed record is magic ‖ version ‖ fingerprint ‖ nonce ‖ ciphertext.
const (
	recordMagic   = "hss-record"
	recordVersion = 1
	recordDomain  = "hss/1 record"
	lengthSize    = 4 // before each field of the contents

	recordFingerprintAt = len(recordMagic) + 1
	recordNonceAt       = recordFingerprintAt + len(Fingerprint{})
	recordHeadSize      = recordNonceAt + chacha20poly1305.NonceSizeX
)

var (
	// ErrNotRecord means that bytes do not start as a sealed record does.
	ErrNotRecord = errors.New("not the record of a split")

	// ErrRecordTooLarge refuses a record of a secret longer than 512 KiB, or one
	// past [MaxRecord].
	ErrRecordTooLarge = errors.New("a record is for a secret of up to 512 KiB, and holds up to 256 MiB of shares")
)

// RecordFingerprint returns the split that a sealed record claims to be of,
// which is all that it shows without a quorum. Its first 64 bytes are enough.
func RecordFingerprint(sealed []byte) (Fingerprint, error) {
	switch {
	case !bytes.HasPrefix(sealed, []byte(recordMagic)):
		return Fingerprint{}, ErrNotRecord
	case len(sealed) < recordHeadSize:
		return Fingerprint{}, wire.ErrCut
	case sealed[len(recordMagic)] != recordVersion:
		return Fingerprint{}, fmt.Errorf("%w: it is a record of another version than %d", ErrNewer, recordVersion)
	}
	return Fingerprint(sealed[recordFingerprintAt:]), nil
}

// SealRecord returns the record, encrypted. Its shares must be all that [Split]
// returned, in either form. They are stored in the binary one. A record past
// its limits is refused once the first share has been read.
func SealRecord(record Record) ([]byte, error) {
	if record.tooLarge() {
		return nil, ErrRecordTooLarge
	}
	readers, err := openEverySeat(record.Shares)
	for _, r := range readers {
		defer r.Close()
	}
	if err != nil {
		return nil, err
	}
	c, err := NewCombiner(readers, new(Fingerprint(readers[0].header.Fingerprint)))
	if err != nil {
		return nil, err
	}
	return c.sealRecord(record.Policy)
}

// tooLarge works out the sealed record's size from the first share, since those
// of one split differ only in seat and name. Faulty shares are found later.
func (r *Record) tooLarge() bool {
	if len(r.Shares) == 0 {
		return false
	}
	opened := Open("", bytes.NewReader(r.Shares[0].Bytes()))
	for _, r := range opened {
		defer r.Close()
	}
	first := opened[0]
	if first.err != nil {
		return false
	}
	room := MaxRecord - recordHeadSize - chacha20poly1305.Overhead - lengthSize - len(r.Policy)
	for seat := 0; seat < len(r.Shares) && room >= 0; seat++ {
		if h, err := first.header.Header(seat, r.Shares[seat].Holder); err == nil {
			room -= lengthSize + len(h.Raw) + len(first.stream.Chunk().Frame)
		}
	}
	return room < 0 || first.hasMore()
}

// sealRecord seals the policy and the Combiner's shares, which are those of every seat.
func (c *Combiner) sealRecord(policy []byte) ([]byte, error) {
	readers := c.given
	aead, err := c.recordCipher()
	if err != nil {
		return nil, err
	}
	if c.doubt != nil || len(c.live) < len(readers) {
		return nil, c.withFaults(ErrInconsistent)
	}

	length := func(n int) []byte { return binary.BigEndian.AppendUint32(nil, uint32(n)) }
	parts := [][]byte{length(len(policy)), policy}
	for _, r := range readers {
		header, frame := r.header.Raw, r.stream.Chunk().Frame
		parts = append(parts, length(len(header)+len(frame)), header, frame)
	}
	plain := slices.Concat(parts...)
	defer clear(plain)
	if recordHeadSize+len(plain)+aead.Overhead() > MaxRecord {
		return nil, ErrRecordTooLarge
	}
	nonce := make([]byte, aead.NonceSize())
	if _, err := io.ReadFull(rand.Reader, nonce); err != nil {
		return nil, fmt.Errorf("the system gave no randomness: %w", err)
	}
	head := slices.Concat([]byte(recordMagic), []byte{recordVersion}, c.header.Fingerprint[:], nonce)
	return aead.Seal(bytes.Clone(head), nonce, plain, head), nil
}

// openEverySeat wants one sound share for each seat of one split, in order. The
// caller closes the readers, even after an error.
func openEverySeat(shares []Share) (readers []*Reader, err error) {
	incomplete := errors.New("a record needs every share of one split, by seat")
	for seat, s := range shares {
		opened := Open(fmt.Sprint("share ", seat+1), bytes.NewReader(s.Bytes()))
		readers = append(readers, opened...)
		if err := opened[0].Err(); err != nil {
			return readers, err
		}
		h := opened[0].header
		if len(opened) > 1 || h.Seat != seat || h.Fingerprint != readers[0].header.Fingerprint {
			return readers, incomplete
		}
	}
	if readers == nil || len(readers) != len(readers[0].header.Scheme.Holders()) {
		return readers, incomplete
	}
	return readers, nil
}

// OpenRecord recovers the secret, uses it to open the split's sealed record,
// and discards it. Every share in the result has been checked like any other,
// and is in the binary form. The caller should wipe them.
//
// The Combiner is spent afterwards, but its Readers can serve another.
func (c *Combiner) OpenRecord(sealed []byte) (*Record, error) {
	if c.checker == nil {
		return nil, errSpent
	}
	claimed, err := RecordFingerprint(sealed)
	switch {
	case err != nil:
		return nil, err
	case len(sealed) > MaxRecord:
		return nil, ErrRecordTooLarge
	case claimed != c.header.Fingerprint:
		return nil, fmt.Errorf("the record %w, %v", ErrOtherSplit, claimed)
	}
	aead, err := c.recordCipher()
	if err != nil {
		return nil, err
	}
	head := sealed[:recordHeadSize]
	plain, err := aead.Open(nil, head[recordNonceAt:], sealed[recordHeadSize:], head)
	if err != nil {
		return nil, fmt.Errorf("the record is %w: it has been changed or cut short; use another copy", ErrDamaged)
	}
	record, ok := decodeRecord(plain, claimed)
	if !ok {
		clear(plain)
		return nil, fmt.Errorf("the record is %w: it does not hold the shares of its split", ErrDamaged)
	}
	return record, nil
}

// decodeRecord checks the shares, since whoever has held a quorum can seal anything.
func decodeRecord(plain []byte, fingerprint Fingerprint) (record *Record, ok bool) {
	record = new(Record)
	record.Policy, plain, ok = cutField(plain)
	for ok && len(plain) > 0 && len(record.Shares) <= text.MaxFiles {
		var data []byte
		data, plain, ok = cutField(plain)
		record.Shares = append(record.Shares, Share{bytes: func() []byte { return data }})
	}
	if !ok {
		return nil, false
	}
	readers, err := openEverySeat(record.Shares)
	for _, r := range readers {
		defer r.Close()
	}
	if err != nil || readers[0].header.Fingerprint != fingerprint {
		return nil, false
	}
	for seat, r := range readers {
		whole := r.stream.Chunk().Last && bytes.HasPrefix(record.Shares[seat].Bytes(), r.header.Raw)
		if !whole {
			return nil, false
		}
		record.Shares[seat].Header = *r.Header()
	}
	return record, true
}

// recordCipher recovers the secret, and derives the record's key from it. The
// tag key goes in too, so that a weak secret cannot be guessed against a record.
func (c *Combiner) recordCipher() (cipher.AEAD, error) {
	oneChunk := func(r *Reader) bool { return r.stream.Chunk().Last }
	if !slices.ContainsFunc(c.live, oneChunk) {
		return nil, ErrRecordTooLarge
	}
	material := &wiping.Buffer{Data: make([]byte, wire.KeySize), Limit: wire.KeySize + wire.ChunkSize, Full: ErrRecordTooLarge}
	defer material.Wipe()
	tagger := c.checker.work.tagger
	_, err := c.WriteTo(writerFunc(func(piece []byte) (int, error) {
		copy(material.Data, tagger.Key()) // it is wiped when the recovery ends
		return material.Write(piece)
	}))
	if err != nil {
		return nil, err
	}
	key, err := hkdf.Key(sha256.New, material.Data, c.header.Fingerprint[:], recordDomain, chacha20poly1305.KeySize)
	if err != nil {
		return nil, err
	}
	defer clear(key)
	return chacha20poly1305.NewX(key)
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

func cutField(data []byte) (field, rest []byte, ok bool) {
	if len(data) < lengthSize {
		return nil, nil, false
	}
	size, data := binary.BigEndian.Uint32(data), data[lengthSize:]
	if uint64(size) > uint64(len(data)) {
		return nil, nil, false
	}
	return data[:size:size], data[size:], true
}
