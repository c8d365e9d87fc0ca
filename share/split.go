package share

import (
	"bytes"
	"cmp"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/subtle"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/scheme"
)

// A Share is one holder's share, in memory.
type Share struct {
	Header
	bytes func() []byte // a func, so that no way of printing shows them
}

// Bytes returns the share's encoding, to hand to its holder. It is not a
// copy: clear it when you are done.
func (s Share) Bytes() []byte {
	if s.bytes == nil {
		return nil
	}
	return s.bytes()
}

// MarshalJSON always fails. It would otherwise leave out the share itself, and
// someone would store that. Store [Share.Bytes].
func (s Share) MarshalJSON() ([]byte, error) {
	return nil, errors.New("a share.Share has no JSON form; store its Bytes")
}

// Split returns one share of the secret for each holder of s, by seat. It has
// checked that every quorum of them gives the secret.
func Split(secret []byte, s *scheme.Scheme, options *Options) ([]Share, error) {
	if s == nil {
		return nil, errNoScheme
	}
	holders := s.Holders()
	buffers, writers := make([]wiping.Buffer, len(holders)), make([]io.Writer, len(holders))
	for i := range writers {
		writers[i] = &buffers[i]
	}
	info, err := SplitStream(writers, bytes.NewReader(secret), s, options)
	if err != nil {
		for _, b := range buffers {
			b.Wipe()
		}
		return nil, err
	}
	shares := make([]Share, len(holders))
	for seat, b := range buffers {
		shares[seat] = Share{
			Header: Header{Info: *info, Holder: holders[seat], Seat: seat},
			bytes:  func() []byte { return b.Data },
		}
	}
	return shares, nil
}

var errNoScheme = errors.New("no scheme: make one with scheme.New")

// SplitStream reads a secret of any length and writes each holder's share to
// the writer for their seat, in constant memory. The writers are called side
// by side, so each must be a different one. Nothing is written until every
// quorum is known to give the first chunk, as [Verify] checks it. Later chunks
// are not tried: only Verify would show a fault in one before a recovery does.
//
// Only io.EOF from the secret ends it. After any other error the shares have
// no last chunk, and will never be taken for whole ones.
func SplitStream(shares []io.Writer, secret io.Reader, s *scheme.Scheme, options *Options) (*Info, error) {
	if s == nil || len(s.Holders()) == 0 {
		return nil, errNoScheme
	}
	if secret == nil {
		return nil, errNil
	}
	if len(shares) != len(s.Holders()) || slices.Contains(shares, nil) {
		return nil, fmt.Errorf("give one writer for each of the %d holders", len(s.Holders()))
	}
	if err := options.Check(); err != nil {
		return nil, err
	}
	return newDealer(secret, s).split(shares, cmp.Or(options, &Options{}))
}

func newDealer(secret io.Reader, s *scheme.Scheme) *dealer {
	return &dealer{
		in: &input{src: secret}, scheme: s, random: rand.Reader,
		share: s.SplitInto, combine: (*scheme.Recovery).CombineInto,
	}
}

func (d *dealer) split(shares []io.Writer, options *Options) (*Info, error) {
	defer d.wipe()
	if err := d.begin(options); err != nil {
		return nil, err
	}
	writers := make([]io.WriteCloser, len(shares))
	for seat, w := range shares {
		writers[seat] = newWriter(w, &d.headers[seat].Header, options)
		defer abandon(writers[seat])
	}
	if err := d.run(writers); err != nil {
		return nil, err
	}
	return &d.headers[0].Info, nil
}

// A dealer makes one split.
type dealer struct {
	in     *input
	scheme *scheme.Scheme
	random io.Reader // of the keys

	// The arithmetic, which tests make fault.
	share   func(shares [][]byte, payload []byte) error
	combine func(r *scheme.Recovery, payload []byte, shares [][]byte) error

	key     ed25519.PrivateKey
	tagger  tagger
	headers []*header
	payload []byte
	data    [][]byte

	// While one chunk of every share is signed and written, the next is dealt.
	current, next []chunk
}

// manyHolders is the number past which the memory for a second chunk of each
// share costs more than it gains.
const manyHolders = 32

// begin draws the split's keys and makes its headers.
func (d *dealer) begin(options *Options) error {
	random := make([]byte, ed25519.SeedSize+keySize)
	defer clear(random)
	if _, err := io.ReadFull(d.random, random); err != nil {
		return fmt.Errorf("the system gave no randomness: %w", err)
	}
	d.key = ed25519.NewKeyFromSeed(random[keySize:])
	split := &wireSplit{
		PublicKey: [ed25519.PublicKeySize]byte(d.key[ed25519.SeedSize:]),
		Created:   uint64(max(time.Now().Unix(), 0)),
		Modulus:   d.scheme.Modulus(),
		Policy:    encodePolicy(d.scheme.Policy()),
		Kind:      uint64(options.Kind),
		Label:     options.Label,
		File:      options.SealedFile,
	}
	split.KeyHash = hashKey(split, random[:keySize])
	common, err := encoding.Marshal(split)
	if err != nil {
		return err
	}
	info := split.info(common, d.scheme)
	d.tagger = tagger{split: split, fingerprint: info.Fingerprint, degree: d.scheme.Degree()}
	d.tagger.setKey(random[:keySize])
	for seat, holder := range d.scheme.Holders() {
		if holder == "" {
			return errors.New("a policy read from a share has no holders' names; name them and pass it to scheme.New")
		}
		raw, err := encodeHeader(common, seat, holder)
		if err != nil {
			return err
		}
		d.headers = append(d.headers, newHeader(Header{Info: info, Holder: holder, Seat: seat}, split, raw))
	}
	n := len(d.headers)
	d.data, d.current, d.next = make([][]byte, n), make([]chunk, n), make([]chunk, n)
	return nil
}

// deal reads the next piece of the secret into unsigned chunks, and returns it.
func (d *dealer) deal(chunks []chunk, index uint64) ([]byte, error) {
	length := chunkSize
	if index == 0 {
		length = len(d.in.peek(chunkSize)) // a key needs no room for a whole chunk
	}
	d.payload = wiping.Resize(d.payload, payloadSize(index, length, d.scheme.Degree()))
	piece := d.payload[pieceOffset(index):][:length]
	piece = piece[:d.in.fill(piece)]
	last := len(d.in.peek(1)) == 0
	if err := d.in.failure(); err != nil {
		return nil, fmt.Errorf("reading the secret: %w", err)
	}
	if len(piece) == 0 {
		return nil, ErrEmpty
	}
	payload := d.payload[:payloadSize(index, len(piece), d.scheme.Degree())]
	d.tagger.seal(payload, index, last, len(piece))
	for seat := range chunks {
		chunks[seat].reset(index, last, len(payload))
		d.data[seat] = chunks[seat].data
	}
	return piece, d.share(d.data, payload)
}

// run writes every share.
func (d *dealer) run(writers []io.WriteCloser) error {
	piece, err := d.deal(d.current, 0)
	if err != nil {
		return err
	}
	if err := d.try(piece); err != nil {
		return fmt.Errorf("the trial recovery failed, so this machine cannot be trusted with the secret: %w", err)
	}
	errs := make([]error, len(writers))
	var emit crew
	for seat, w := range writers {
		emit.add(func() { errs[seat] = d.emit(w, d.headers[seat], &d.current[seat]) })
	}
	for index := uint64(1); ; index++ {
		last := d.current[0].last
		ahead := !last && len(writers) <= manyHolders
		err := emit.run(func() (err error) {
			if ahead {
				_, err = d.deal(d.next, index)
			}
			return err
		})
		if err = cmp.Or(cmp.Or(errs...), err); err != nil || last {
			return err
		}
		if ahead {
			d.current, d.next = d.next, d.current
			continue
		}
		if _, err := d.deal(d.current, index); err != nil {
			return err
		}
	}
}

func (d *dealer) emit(w io.WriteCloser, h *header, c *chunk) error {
	if c.index > 0 {
		c.sign(h, d.key)
	}
	return writeChunk(w, h, c)
}

// try signs the first chunks, reads them as a recovery would, checks every
// relation among them, and recovers the piece.
func (d *dealer) try(piece []byte) error {
	readers := make([]*Reader, len(d.headers))
	errs := make([]error, len(readers))
	var check crew
	for seat := range d.headers {
		check.add(func() { readers[seat], errs[seat] = d.signAndRead(seat) })
	}
	_ = check.run(func() error { return nil })
	if err := cmp.Or(errs...); err != nil {
		return err
	}
	j := newJudge(readers[0].header)
	j.combine = d.combine
	defer j.wipe()
	found, err := j.chunk(readers)
	if err != nil {
		return err
	}
	allFit := found.misfits == nil && found.doubt == nil
	if !allFit || subtle.ConstantTimeCompare(found.piece, piece) != 1 {
		return ErrInconsistent
	}
	return nil
}

func (d *dealer) signAndRead(seat int) (*Reader, error) {
	c := &d.current[seat]
	c.sign(d.headers[seat], d.key)
	h, err := decodeHeader(d.headers[seat].raw)
	if err != nil {
		return nil, err
	}
	return &Reader{header: h, stream: &stream{current: c}}, cmp.Or(c.verify(h), h.checkField())
}

func (d *dealer) wipe() {
	d.in.wipe()
	d.tagger.wipe()
	clear(d.key)
	wiping.Wipe(d.payload)
	for seat := range d.current {
		wiping.Wipe(d.current[seat].frame)
		wiping.Wipe(d.next[seat].frame)
	}
}
