package deal

import (
	"bytes"
	"cmp"
	"crypto/subtle"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/seedphrase"
	"github.com/hss/hss/cmd/hss/internal/sensitive"
	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/share"
)

// A Note is the owner's words, for text shares and sheets.
type Note struct {
	Text string // as it is printed
	File string // as it was saved, to tell whether it is the secret's own file
}

// ReadNote reads a note as an editor saved it, in UTF-8 or UTF-16.
func ReadNote(name string, src io.Reader) (Note, error) {
	const enough = 64 << 10 // more than a note may have, in any encoding
	file, err := io.ReadAll(io.LimitReader(src, enough))
	if err != nil {
		return Note{}, fmt.Errorf("cannot read the note: %w", err)
	}
	text, _, _ := transform.String(unicode.BOMOverride(transform.Nop), string(file)) // it replaces what it cannot decode
	text = strings.TrimSpace(strings.NewReplacer("\r\n", "\n", "\r", "\n", "\t", "    ").Replace(text))
	return Note{Text: text, File: string(file)}, checkNote(name, text)
}

func checkNote(name, text string) error {
	if err := refuseSensitive("the note "+name, text); err != nil {
		return err
	}
	switch {
	case text == "":
		return problem.Usagef("%s is empty\nWrite the note in it, or do without one.", name)
	case !utf8.ValidString(text):
		return problem.Usagef("%s is not text in UTF-8 or UTF-16\nSave the note again, as plain text in UTF-8.", name)
	}
	if err := (&share.Options{Text: true, Note: text}).Check(); err != nil {
		return problem.Usagef("%s: %w", name, err)
	}
	return nil
}

// refuseSensitive refuses a text that goes on every share, if it holds a share
// or a private key. What says which text it is.
func refuseSensitive(what, text string) error {
	if text == "" {
		return nil
	}
	kind := sensitive.Find(text)
	if kind == sensitive.Nothing {
		return nil
	}
	return problem.Usagef("%s holds %s, and would be copied to every share\nTake that out of it.", what, kind)
}

// ErrSecretInText refuses a split whose shares would each show the secret.
var ErrSecretInText = problem.Usagef("the note, the label or the policy's title holds the secret itself, " +
	"and would be copied to every share\nTake the secret out of it.")

// guardSecret returns a reader of all of src, or ErrSecretInText, and notes any slip
// in a seed phrase. It reads ahead only as much as a phrase or one of the owner's
// texts could hold. The caller wipes start.
func (d *Deal) guardSecret(src io.Reader) (all io.Reader, start []byte, err error) {
	texts := []string{d.request.Label, d.options.Title, d.options.Note, d.request.Note.File}
	longest := max(len(strings.Join(texts, ""))+len("\r\n"), seedphrase.MaxLength)
	start = make([]byte, longest+1)
	n, ended, err := wiping.ReadUpTo(src, start)
	switch {
	case err != nil:
		return nil, start, fmt.Errorf("reading the secret: %w", err)
	case !ended:
		return io.MultiReader(bytes.NewReader(start), src), start, nil
	case slices.ContainsFunc(texts, func(text string) bool { return showsSecret([]byte(text), start[:n]) }):
		return nil, start, ErrSecretInText
	}
	d.dealt.Slip = cmp.Or(d.dealt.Slip, seedphrase.Check(start[:n]).Warning()) // a sealed file's key comes second
	return bytes.NewReader(start[:n]), start, nil
}

// showsSecret reports whether text holds the secret, with or without its line
// end. A short secret must be all of the text, as it could be in it by chance.
// The time taken depends only on the lengths.
func showsSecret(text, secret []byte) bool {
	const short = 8
	found := 0
	for _, end := range []string{"", "\n", "\r\n"} {
		n := len(secret) - len(end)
		if n <= 0 || n < short && n != len(text) {
			continue
		}
		hasEnd := subtle.ConstantTimeCompare(secret[n:], []byte(end))
		for at := 0; at+n <= len(text); at++ {
			found |= hasEnd & subtle.ConstantTimeCompare(secret[:n], text[at:at+n])
		}
	}
	return found == 1
}
