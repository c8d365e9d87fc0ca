package share

import (
	"cmp"
	"fmt"
	"io"

	"github.com/hss/hss/internal/jointfile"
	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/share/internal/wire"
)

// A Reader is one share, or something that was given as one. Its header and
// first chunk have been checked; for a secret of up to 512 KiB that is all of
// it. The rest of a longer one is read, once, by whatever it is passed to.
type Reader struct {
	name   string
	stream *wire.Stream // nil unless the first chunk is sound
	header *wire.Header // the stream's
	holder string       // unverified if header is nil
	err    error        // why the current chunk cannot be used
	source *source
	claim  *wire.Claim      // of a share whose first chunk is not sound
	end    ender            // for a share of several chunks, unless the caller accounts for what follows
	joint  *jointfile.Share // if it is the share of a joint key, which err then says
	after  error            // what is wrong there
}

// An ender looks beyond a share's last chunk. It is no func, so that a Reader stays comparable.
type ender interface{ CheckEnd() error }

// newReader is the only function that makes a sound Reader. For one that is not
// sound it consumes nothing, and also returns the refusal.
func newReader(in *wiping.Input) (*Reader, *wire.Refusal) {
	if jointfile.HasMagic(in.Peek(len(jointfile.Magic))) {
		return readJoint(in)
	}
	stream, refusal := wire.Open(in)
	if refusal == nil {
		return &Reader{stream: stream, header: stream.Header(), holder: stream.Header().Holder}, nil
	}
	r := &Reader{err: refusal.Err, claim: refusal.Claim}
	if refusal.Header != nil {
		r.holder = refusal.Header.Holder
	}
	return r, refusal
}

// hasMore reports whether the share is sound so far, and has another chunk.
func (r *Reader) hasMore() bool { return r.err == nil && !r.stream.Chunk().Last }

// advance moves on to the next chunk, and reports whether it is sound.
func (r *Reader) advance() bool {
	r.err = r.stream.Advance()
	if r.err == nil && r.stream.Chunk().Last && r.end != nil {
		r.after = r.end.CheckEnd()
	}
	return r.err == nil
}

// Name returns the name given to [Open], followed by a number if that input
// held several shares.
func (r *Reader) Name() string { return r.name }

// Header returns nil if the share was unusable from the start.
func (r *Reader) Header() *Header {
	if r.header == nil {
		return nil
	}
	return headerOf(r.header)
}

// Err returns an [*Error] if anything has been found wrong so far.
func (r *Reader) Err() error {
	if e := r.fault(); e != nil {
		return e
	}
	return nil
}

func (r *Reader) fault() *Error {
	if err := cmp.Or(r.err, r.after); err != nil {
		return &Error{Name: r.name, Holder: r.holder, Err: publicError(err)}
	}
	return nil
}

// Check reads what is left of the share, and then returns [Reader.Err].
func (r *Reader) Check() error {
	if r.err == nil && (r.header == nil || r.stream.Wiped()) {
		return &Error{Name: r.name, Holder: r.holder, Err: errSpent}
	}
	for r.hasMore() {
		r.advance()
	}
	return r.Err()
}

// WriteBinary writes the share in its binary form, checking it on the way.
func (r *Reader) WriteBinary(w io.Writer) error { return r.write(w, &Options{}, part{}) }

// WriteText writes the share in its text form, checking it on the way.
func (r *Reader) WriteText(w io.Writer) error { return r.write(w, &Options{Text: true}, part{}) }

// WriteTextWithNote is [Reader.WriteText] with a title and a note, as in
// [Options]. Either may be empty.
func (r *Reader) WriteTextWithNote(w io.Writer, title, note string) error {
	options := &Options{Text: true, Title: title, Note: note}
	if err := options.Check(); err != nil {
		return err
	}
	return r.write(w, options, part{})
}

func (r *Reader) write(dst io.Writer, options *Options, p part) error {
	if err := r.atStart(); err != nil {
		return err
	}
	if dst == nil {
		return errNil
	}
	w := newWriter(dst, r.header, options, p)
	defer w.wipe()
	for r.err == nil {
		if err := w.write(r.stream.Chunk()); err != nil || r.stream.Chunk().Last {
			return err
		}
		r.advance()
	}
	return r.Err()
}

// atStart returns an error unless the first chunk is at hand.
func (r *Reader) atStart() error {
	switch {
	case r.err != nil:
		return r.Err()
	case r.header == nil || r.stream.Chunk().Index > 0 || r.stream.Wiped():
		return &Error{Name: r.name, Holder: r.holder, Err: errSpent}
	}
	return nil
}

// Close wipes the share from memory. It does not close the input.
func (r *Reader) Close() error {
	if r.stream != nil {
		r.stream.Wipe()
	}
	if r.joint != nil {
		r.joint.Wipe()
	}
	return nil
}

// Format prints the share's name, whatever the verb.
func (r Reader) Format(f fmt.State, _ rune) { fmt.Fprintf(f, "share.Reader(%s)", r.name) }
