package picture

import (
	"bufio"
	"compress/flate"
	"io"

	"golang.org/x/image/ccitt"
)

// Inflate decompresses zlib data. It ignores the checksum, which many writers get wrong.
func Inflate(r io.Reader) io.Reader {
	const zlibHeader = 2
	buffered := bufio.NewReader(r)
	if _, err := buffered.Discard(zlibHeader); err != nil {
		return buffered // an empty stream
	}
	return flate.NewReader(buffered)
}

// Fax decompresses CCITT Group 3 or Group 4 data. Of Group 3, package ccitt
// reads only one-dimensional rows that each follow an unpadded end-of-line code.
func Fax(r io.Reader, format ccitt.SubFormat, width, height int, options ccitt.Options) (io.Reader, error) {
	buffered := bufio.NewReader(r)
	start, _ := buffered.Peek(2) // if there is less, the reader reports it
	noLineCode := len(start) == 2 && (start[0] != 0 || start[1]>>4 != 1)
	if format == ccitt.Group3 && (noLineCode || options.Align) {
		return nil, Unsupported("Group 3 fax compression with padding or without line codes")
	}
	return ccitt.NewReader(buffered, ccitt.MSB, format, width, height, &options), nil
}

// RunLengths undoes the compression that TIFF calls PackBits and PDF calls
// RunLengthDecode.
func RunLengths(r io.Reader) io.Reader { return &runReader{r: bufio.NewReader(r)} }

type runReader struct {
	r      *bufio.Reader
	run    [128]byte
	unread []byte
}

func (r *runReader) Read(p []byte) (int, error) {
	if len(r.unread) == 0 {
		if err := r.next(); err != nil {
			return 0, err
		}
	}
	n := copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

func (r *runReader) next() error {
	count, err := r.r.ReadByte()
	switch {
	case err != nil:
		return err
	case count == 128: // the end in a PDF, and never written in a TIFF
		return io.EOF
	case count < 128:
		r.unread = r.run[:count+1]
		_, err = io.ReadFull(r.r, r.unread)
		return err
	}
	value, err := r.r.ReadByte()
	r.unread = r.run[:257-int(count)]
	for i := range r.unread {
		r.unread[i] = value
	}
	return err
}
