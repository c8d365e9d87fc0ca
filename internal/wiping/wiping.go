// Package wiping holds secret bytes in memory that is cleared when it is
// outgrown or no longer needed. It never looks at the bytes.
package wiping

import "io"

// Wipe clears all of buf's memory, past its length too.
func Wipe(buf []byte) { clear(buf[:cap(buf)]) }

// Resize returns n bytes, in buf if it has room. Otherwise it wipes buf.
func Resize(buf []byte, n int) []byte {
	if cap(buf) < n {
		Wipe(buf)
		return make([]byte, n)
	}
	return buf[:n]
}

// Append is append that leaves no copy behind when it has to grow.
func Append(buf, more []byte) []byte {
	if len(buf)+len(more) > cap(buf) {
		old := buf
		buf = make([]byte, len(old), 2*len(old)+len(more))
		copy(buf, old)
		Wipe(old)
	}
	return append(buf, more...)
}

// AppendItem is [Append] for one item of any type.
func AppendItem[T any](list []T, item T) []T {
	longer := append(list, item)
	if len(list) == cap(list) {
		clear(list)
	}
	return longer
}

// A Buffer is an io.Writer into memory that grows by [Append]. The zero value
// has no limit.
type Buffer struct {
	Data []byte

	// If Full is not nil, a write that would take Data past Limit fails with it.
	Limit int
	Full  error
}

func (b *Buffer) Write(p []byte) (int, error) {
	if b.Full != nil && len(b.Data)+len(p) > b.Limit {
		return 0, b.Full
	}
	b.Data = Append(b.Data, p)
	return len(p), nil
}

// Wipe clears and empties the buffer.
func (b *Buffer) Wipe() {
	Wipe(b.Data)
	b.Data = b.Data[:0]
}

// Copy is io.Copy through a buffer that is wiped afterwards.
func Copy(dst io.Writer, src io.Reader) (int64, error) {
	buf := make([]byte, 64<<10)
	defer clear(buf)
	// Hiding their other methods keeps io.CopyBuffer from going around buf.
	return io.CopyBuffer(struct{ io.Writer }{dst}, struct{ io.Reader }{src}, buf)
}

// ReadUpTo fills buf, and reports whether src ended first. Unlike io.ReadFull
// it does not confuse that with a source that fails with io.ErrUnexpectedEOF.
func ReadUpTo(src io.Reader, buf []byte) (n int, ended bool, err error) {
	for n < len(buf) && err == nil {
		var more int
		more, err = src.Read(buf[n:])
		n += more
	}
	if err == io.EOF {
		return n, true, nil
	}
	return n, false, err
}

// WriteAll writes p, and does not trust w to report a short write.
func WriteAll(w io.Writer, p []byte) error {
	n, err := w.Write(p)
	if err == nil && n < len(p) {
		return io.ErrShortWrite
	}
	return err
}

// NewReader returns a reader of data that clears it as it is read.
func NewReader(data []byte) io.Reader { return &reader{data: data} }

type reader struct{ data []byte }

func (r *reader) Read(p []byte) (int, error) {
	if len(r.data) == 0 {
		return 0, io.EOF
	}
	n := copy(p, r.data)
	clear(r.data[:n])
	r.data = r.data[n:]
	return n, nil
}
