package wire

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/hss/hss/internal/wiping"
)

// The reasons for which a share is refused. All the others match ErrDamaged.
var (
	ErrDamaged = errors.New("damaged")
	ErrNewer   = errors.New("needs a newer version of hss")
	ErrCut     = Damagedf("it is cut short")
	ErrMagic   = Damagedf("its first bytes are wrong")
	ErrHeader  = Damagedf("its header is unreadable")
)

// Damagedf returns an error that matches ErrDamaged.
func Damagedf(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrDamaged, fmt.Sprintf(format, args...))
}

func newerf(format string, args ...any) error {
	return fmt.Errorf("%w: %s; if there is none, use another copy of the share", ErrNewer, fmt.Sprintf(format, args...))
}

// cut returns the error for an input that stopped too soon.
func cut(in *wiping.Input) error { return cmp.Or(in.Failure(), ErrCut) }

// A Stream reads one share, a chunk at a time. Its current chunk has always
// passed its signature.
type Stream struct {
	header        *Header
	in            *wiping.Input // nil if there is only one chunk
	current, next *Chunk
	fetched       bool // next and nextErr are of the chunk after current
	nextErr       error
	wiped         bool
}

// A Refusal is what is known of a share whose start is not sound.
type Refusal struct {
	Err    error
	Header *Header // unverified, and nil if it is unreadable
	Claim  *Claim
	Skip   int // how many bytes to pass over before looking for another share
}

// Open reads and checks a header and its first chunk. If it refuses them it
// consumes nothing. If more chunks follow, the Stream takes over the input.
func Open(in *wiping.Input) (*Stream, *Refusal) {
	h, err := PeekHeader(in)
	if err != nil {
		return nil, &Refusal{Err: err, Claim: PeekClaim(in), Skip: 1}
	}
	c := new(Chunk)
	if err := c.peekFirst(in, h); err != nil {
		// Where one holder is enough the data is the secret, which may itself
		// be shares. Those must not pass for the ones that were given.
		skip := 1
		if h.Scheme.Opens([]int{h.Seat}) {
			skip = len(in.Peek(len(h.Raw) + len(c.Frame)))
		}
		wiping.Wipe(c.Frame)
		return nil, &Refusal{Err: err, Header: h, Claim: PeekClaim(in), Skip: skip}
	}
	in.Discard(len(h.Raw) + len(c.Frame))
	s := &Stream{header: h, current: c, next: new(Chunk)}
	if !c.Last {
		s.in = in
		s.next.Frame = in.Rebuffer(0) // the old buffer has just the room, and fresh memory is slow
	}
	return s, nil
}

func (c *Chunk) peekFirst(in *wiping.Input, h *Header) error {
	if err := c.peekHead(in, len(h.Raw), h, 0); err != nil {
		return err
	}
	size := len(h.Raw) + len(c.Frame)
	in.Reserve(size)
	copied := copy(c.Frame, in.Peek(size)[len(h.Raw):])
	if copied < len(c.Frame) {
		return cut(in)
	}
	return c.verifyFirst(h)
}

// peekHead lays out the chunk that starts at the given offset of the input.
func (c *Chunk) peekHead(in *wiping.Input, offset int, h *Header, index uint64) error {
	head := in.Peek(offset + maxChunkHead)[offset:]
	if len(head) < maxChunkHead {
		return cut(in)
	}
	last, size, err := parseHead(head, index, h.Scheme.Degree())
	if err == nil {
		c.Reset(index, last, size)
	}
	return err
}

// Header returns the header, which each chunk's signature covers.
func (s *Stream) Header() *Header { return s.header }

// Chunk returns the current chunk.
func (s *Stream) Chunk() *Chunk { return s.current }

// Fetch reads and checks the next chunk. The current one may be in use meanwhile.
func (s *Stream) Fetch() {
	if !s.current.Last && !s.fetched {
		s.fetched, s.nextErr = true, s.readNext()
	}
}

func (s *Stream) readNext() error {
	if err := s.next.peekHead(s.in, 0, s.header, s.current.Index+1); err != nil {
		return err
	}
	filled := s.in.Fill(s.next.Frame)
	if filled < len(s.next.Frame) {
		return cut(s.in)
	}
	return s.next.verify(s.header)
}

// Advance makes the next chunk current, unless it is not sound. It does nothing
// at the last chunk.
func (s *Stream) Advance() error {
	s.Fetch()
	if s.fetched && s.nextErr == nil {
		s.current, s.next, s.fetched = s.next, s.current, false
	}
	return s.nextErr
}

// Wipe clears the share from memory.
func (s *Stream) Wipe() {
	s.wiped = true
	wiping.Wipe(s.current.Frame)
	wiping.Wipe(s.next.Frame)
	if s.in != nil {
		s.in.Wipe()
	}
}

// Wiped reports whether Wipe has been called, after which the chunks are zeros.
func (s *Stream) Wiped() bool { return s.wiped }
