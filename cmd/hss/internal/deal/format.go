package deal

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"filippo.io/age"
	"filippo.io/age/armor"

	"github.com/hss/hss/cmd/hss/internal/filename"
	"github.com/hss/hss/share"
)

// A Format is a form of a share.
type Format string

// The forms of a share.
const (
	CBOR Format = "cbor"
	Text Format = "text"
	PDF  Format = "pdf"
)

// Formats lists them.
var Formats = []Format{CBOR, Text, PDF}

// FileName returns the name of a holder's share, or a *filename.NameError.
func FileName(holder string, format Format, encrypted bool) (string, error) {
	if err := filename.CheckHolder(holder); err != nil {
		return "", err
	}
	switch {
	case encrypted:
		return holder + ".hss.age", nil
	case format == Text:
		return holder + ".hss.txt", nil
	case format == PDF:
		return holder + ".pdf", nil
	}
	return holder + ".hss", nil
}

// A Form says how to write one holder's file.
type Form struct {
	Format            Format
	Title, Note, Rule string        // for text and sheets
	Recipient         age.Recipient // nil for the clear
	Armored           bool          // even if the share inside is binary
}

// Convert writes one holder's shares as one file, checking them on the way. It
// returns the texts that a sheet had to spell out.
func Convert(dst io.Writer, shares []*share.Reader, form Form) (spelled []string, err error) {
	w, err := encrypt(dst, form.Recipient, form.Armored || form.Format == Text)
	if err != nil {
		return nil, fmt.Errorf("cannot encrypt the share: %w", err)
	}
	switch form.Format {
	case CBOR:
		err = share.WriteJoined(w, shares, nil)
	case Text:
		err = share.WriteJoined(w, shares, &share.Options{Text: true, Title: form.Title, Note: form.Note, Rule: form.Rule})
	case PDF:
		spelled, err = writeSheet(w, shares, form)
	}
	if err != nil {
		return nil, err
	}
	return spelled, w.Close()
}

type nopCloser struct{ io.Writer }

func (nopCloser) Close() error { return nil }

// encrypt returns a writer that must be closed to finish the file. With no
// recipient, it writes in the clear.
func encrypt(dst io.Writer, recipient age.Recipient, armored bool) (io.WriteCloser, error) {
	if recipient == nil {
		return nopCloser{Writer: dst}, nil
	}
	if !armored {
		return age.Encrypt(dst, recipient)
	}
	w := &armoredWriter{buffer: bufio.NewWriter(dst)} // armor is written a line at a time
	w.armor = armor.NewWriter(w.buffer)
	var err error
	w.WriteCloser, err = age.Encrypt(w.armor, recipient)
	return w, err
}

type armoredWriter struct {
	io.WriteCloser
	armor  io.WriteCloser
	buffer *bufio.Writer
}

func (w *armoredWriter) Close() error {
	return errors.Join(w.WriteCloser.Close(), w.armor.Close(), w.buffer.Flush())
}
