package wiping

import "io"

// An Input is a buffered reader that wipes what it has held, and that keeps
// its source's error exactly as it came.
type Input struct {
	Offset int64  // bytes consumed
	OnWipe func() // if not nil, it wipes the source

	src        io.Reader
	buf        []byte
	start, end int   // the unread part of buf
	err        error // sticky
}

const readAhead = 4096

// NewInput returns an Input that reads from src.
func NewInput(src io.Reader) *Input { return &Input{src: src} }

// Peek returns the next n bytes, or fewer if the source ends or fails first.
// They are valid until the next call. The buffer grows only as data arrives.
func (in *Input) Peek(n int) []byte {
	for in.end-in.start < n && in.err == nil {
		if in.start > 0 && in.start+max(n, readAhead/2) > len(in.buf) {
			in.start, in.end = 0, copy(in.buf, in.buf[in.start:in.end])
		}
		if in.end == len(in.buf) {
			Wipe(in.Rebuffer(min(8*in.end, n)))
		}
		// Reading far ahead would only have Fill copy it again.
		in.end += in.read(in.buf[in.end:min(len(in.buf), in.start+max(n, readAhead))])
	}
	return in.buf[in.start:min(in.end, in.start+n)]
}

// Reserve makes room to peek at n bytes, in one step.
func (in *Input) Reserve(n int) {
	if n > len(in.buf) {
		Wipe(in.Rebuffer(n))
	}
}

// Rebuffer moves the unread bytes to a new buffer of at least the given size,
// and returns the old one.
func (in *Input) Rebuffer(size int) (old []byte) {
	old, in.buf = in.buf, make([]byte, max(size, in.end-in.start, readAhead))
	in.start, in.end = 0, copy(in.buf, old[in.start:in.end])
	return old
}

// Buffered returns at least one unread byte, unless there is none.
func (in *Input) Buffered() []byte {
	in.Peek(1)
	return in.buf[in.start:in.end]
}

// Discard consumes n bytes that have been peeked at.
func (in *Input) Discard(n int) {
	in.start += n
	in.Offset += int64(n)
}

// Fill reads into p, past the buffer where it can, and returns how much it got.
func (in *Input) Fill(p []byte) int {
	n := copy(p, in.buf[in.start:in.end])
	in.start += n
	for n < len(p) && in.err == nil {
		n += in.read(p[n:])
	}
	in.Offset += int64(n)
	return n
}

func (in *Input) read(p []byte) (n int) {
	for range 100 {
		n, in.err = in.src.Read(p)
		if n > 0 || in.err != nil {
			return n
		}
	}
	in.err = io.ErrNoProgress
	return 0
}

// Failure returns the source's error, unless that is its own io.EOF. One that
// merely wraps io.EOF is a failure like any other.
func (in *Input) Failure() error {
	if in.err == io.EOF {
		return nil
	}
	return in.err
}

// Wipe clears the buffer. Nothing can be read afterwards.
func (in *Input) Wipe() {
	clear(in.buf)
	in.start, in.end, in.err = 0, 0, io.ErrClosedPipe
	if in.OnWipe != nil {
		in.OnWipe()
	}
}
