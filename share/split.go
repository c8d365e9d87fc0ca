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

	"github.com/hss/hss/internal/shape"
	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/share/internal/wire"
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
		in: wiping.NewInput(secret), scheme: s, random: rand.Reader,
		share: s.SplitInto, combine: (*scheme.Recovery).CombineInto,
	}
}

func (d *dealer) split(shares []io.Writer, options *Options) (*Info, error) {
	defer d.wipe()
	if err := d.begin(options); err != nil {
		return nil, err
	}
	writers := make([]*writer, len(shares))
	for seat, w := range shares {
		writers[seat] = newWriter(w, d.headers[seat], options, part{})
		defer writers[seat].wipe()
	}
	if err := d.run(writers); err != nil {
		return nil, err
	}
	return new(infoOf(d.headers[0].Common)), nil
}

// A dealer makes one split.
type dealer struct {
	in     *wiping.Input
	scheme *scheme.Scheme
	random io.Reader // of the keys

	// The arithmetic, which tests make fault.
	share   func(shares [][]byte, payload []byte) error
	combine func(r *scheme.Recovery, payload []byte, shares [][]byte) error

	key     ed25519.PrivateKey
	tagger  *wire.Tagger
	headers []*wire.Header
	payload []byte
	data    [][]byte

	// While one chunk of every share is signed and written, the next is dealt.
	current, next []wire.Chunk
}

// manyHolders is the number past which the memory for a second chunk of each
// share costs more than it gains.
const manyHolders = 32

// begin draws the split's keys and makes its headers.
func (d *dealer) begin(options *Options) error {
	random := make([]byte, ed25519.SeedSize+wire.KeySize)
	defer clear(random)
	if _, err := io.ReadFull(d.random, random); err != nil {
		return fmt.Errorf("the system gave no randomness: %w", err)
	}
	d.key = ed25519.NewKeyFromSeed(random[wire.KeySize:])
	split := wire.Split{
		PublicKey: [ed25519.PublicKeySize]byte(d.key[ed25519.SeedSize:]),
		Created:   uint64(max(time.Now().Unix(), 0)),
		Modulus:   d.scheme.Modulus(),
		Policy:    shape.Encode(d.scheme.Policy()),
		Kind:      uint64(options.Kind),
		Label:     options.Label,
		File:      options.SealedFile,
	}
	split.KeyHash = wire.HashKey(&split, random[:wire.KeySize])
	common, err := wire.NewCommon(split, d.scheme)
	if err != nil {
		return err
	}
	d.tagger = wire.NewTagger(common)
	d.tagger.SetKey(random[:wire.KeySize])
	for seat, holder := range d.scheme.Holders() {
		if holder == "" {
			return errors.New("a policy read from a share has no holders' names; name them and pass it to scheme.New")
		}
		h, err := common.Header(seat, holder)
		if err != nil {
			return err
		}
		d.headers = append(d.headers, h)
	}
	n := len(d.headers)
	d.data, d.current, d.next = make([][]byte, n), make([]wire.Chunk, n), make([]wire.Chunk, n)
	return nil
}

// deal reads the next piece of the secret into unsigned chunks, and returns it.
func (d *dealer) deal(chunks []wire.Chunk, index uint64) ([]byte, error) {
	length := wire.ChunkSize
	if index == 0 {
		length = len(d.in.Peek(wire.ChunkSize)) // a key needs no room for a whole chunk
	}
	d.payload = wiping.Resize(d.payload, wire.PayloadSize(index, length, d.scheme.Degree()))
	piece := d.payload[wire.PieceOffset(index):][:length]
	piece = piece[:d.in.Fill(piece)]
	last := len(d.in.Peek(1)) == 0
	if err := d.in.Failure(); err != nil {
		return nil, fmt.Errorf("reading the secret: %w", err)
	}
	if len(piece) == 0 {
		return nil, ErrEmpty
	}
	payload := d.payload[:wire.PayloadSize(index, len(piece), d.scheme.Degree())]
	d.tagger.Seal(payload, index, last, len(piece))
	for seat := range chunks {
		chunks[seat].Reset(index, last, len(payload))
		d.data[seat] = chunks[seat].Data
	}
	return piece, d.share(d.data, payload)
}

// run writes every share.
func (d *dealer) run(writers []*writer) error {
	piece, err := d.deal(d.current, 0)
	if err != nil {
		return err
	}
	if err := d.checkFirst(piece); err != nil {
		return fmt.Errorf("the trial recovery failed, so this machine cannot be trusted with the secret: %w", err)
	}
	errs := make([]error, len(writers))
	var emit workers
	for seat, w := range writers {
		emit.add(func() { errs[seat] = d.emit(w, &d.current[seat]) })
	}
	for index := uint64(1); ; index++ {
		last := d.current[0].Last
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

func (d *dealer) emit(w *writer, c *wire.Chunk) error {
	if c.Index > 0 { // checkFirst has signed the first
		c.Sign(w.header, d.key)
	}
	return w.write(c)
}

// checkFirst signs the first chunks, and checks them as a recovery would: they
// read back, every relation among them holds, and a quorum gives the piece.
func (d *dealer) checkFirst(piece []byte) error {
	seats, errs := make([]int, len(d.headers)), make([]error, len(d.headers))
	var sign workers
	for seat, h := range d.headers {
		seats[seat] = seat
		sign.add(func() {
			d.current[seat].Sign(h, d.key)
			errs[seat] = d.current[seat].ReadBack(h)
		})
	}
	err := sign.run(func() error { return d.recoverFirst(seats, piece) })
	return cmp.Or(err, cmp.Or(errs...))
}

func (d *dealer) recoverFirst(seats []int, piece []byte) error {
	relations, err := d.scheme.Relations(seats)
	if err != nil {
		return err
	}
	fit, _, err := relations.Check(d.data)
	if err != nil {
		return err
	}
	payload, tagger := make([]byte, len(d.data[0])), wire.NewTagger(d.headers[0].Common)
	defer clear(payload)
	defer tagger.Wipe()
	if err := d.combine(relations.Recovery(), payload, d.data); err != nil {
		return err
	}
	recovered, sound := tagger.Open(payload, 0, d.current[0].Last)
	if !fit || !sound || subtle.ConstantTimeCompare(recovered, piece) != 1 {
		return ErrInconsistent
	}
	return nil
}

func (d *dealer) wipe() {
	d.in.Wipe()
	if d.tagger != nil {
		d.tagger.Wipe()
	}
	clear(d.key)
	wiping.Wipe(d.payload)
	for seat := range d.current {
		wiping.Wipe(d.current[seat].Frame)
		wiping.Wipe(d.next[seat].Frame)
	}
}
