package share

import (
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/hss/hss/internal/textform/text"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/share/internal/wire"
)

// A Fingerprint identifies a split, and is the only thing that authenticates
// one. It is public.
type Fingerprint [16]byte

// String returns 32 hexadecimal digits, in groups of four.
func (f Fingerprint) String() string {
	groups := make([]string, len(f)/2)
	for i := range groups {
		groups[i] = hex.EncodeToString(f[2*i : 2*i+2])
	}
	return strings.Join(groups, "-")
}

// ParseFingerprint reads a whole fingerprint. It ignores letter case, spaces,
// colons and dashes, and takes O for 0, and I or L for 1.
func ParseFingerprint(s string) (Fingerprint, error) {
	digits := strings.Map(func(r rune) rune {
		switch {
		case strings.ContainsRune(" \t\r\n\u00a0:-‐‑‒–—−", r):
			return -1
		case r == 'o':
			return '0'
		case r == 'i' || r == 'l':
			return '1'
		}
		return r
	}, strings.ToLower(s))
	raw, err := hex.DecodeString(digits)
	if err != nil || len(raw) != len(Fingerprint{}) {
		return Fingerprint{}, errors.New("a fingerprint is 32 hexadecimal digits, in eight groups of four")
	}
	return Fingerprint(raw), nil
}

// MarshalText returns what String does.
func (f Fingerprint) MarshalText() ([]byte, error) { return []byte(f.String()), nil }

// UnmarshalText reads what [ParseFingerprint] does.
func (f *Fingerprint) UnmarshalText(text []byte) (err error) {
	*f, err = ParseFingerprint(string(text))
	return err
}

// A Kind says what a secret is.
type Kind int

// The kinds of secret. This package only records them, by these numbers.
const (
	PlainBytes  Kind = iota // anything at all
	AgeIdentity             // an age identity file, whose recipient is public
	SealedKey               // an age identity file that opens one named file
)

// String returns "bytes", "age-identity" or "sealed-key".
func (k Kind) String() string {
	switch k {
	case PlainBytes:
		return "bytes"
	case AgeIdentity:
		return "age-identity"
	case SealedKey:
		return "sealed-key"
	}
	return fmt.Sprintf("Kind(%d)", int(k))
}

// Info is what all shares of a split say. None of it is secret, and its texts
// hold no control or direction-changing characters.
type Info struct {
	Fingerprint Fingerprint
	Created     time.Time
	Label       string
	Kind        Kind
	SealedFile  string // for SealedKey, a file name with no folder

	// Scheme is the policy. Read from a share, it has no people's names.
	Scheme *scheme.Scheme
}

// A Header is what one share says about itself.
type Header struct {
	Info
	Holder string
	Seat   int // the holder's seat in Scheme
}

func infoOf(c *wire.Common) Info {
	return Info{
		Fingerprint: c.Fingerprint,
		Created:     time.Unix(int64(c.Created), 0).UTC(),
		Label:       c.Label,
		Kind:        Kind(c.Kind),
		SealedFile:  c.File,
		Scheme:      c.Scheme,
	}
}

func headerOf(h *wire.Header) *Header {
	return &Header{Info: infoOf(h.Common), Holder: h.Holder, Seat: h.Seat}
}

// Mark returns the number, below 1,024, that every line of the share's text
// form carries. It differs between any two shares of a split.
func (h *Header) Mark() int { return int(markOf(h.Fingerprint, h.Seat)) }

// Options are the choices in a split. A nil *Options means the zero value.
type Options struct {
	Label      string // up to 200 characters, readable in every share
	Kind       Kind
	SealedFile string // needed for SealedKey, and only for it
	Text       bool   // write the text form in place of the binary one

	// Title and Note are the owner's words, for the plain lines of the text
	// form. Each may be several lines, of up to 4,000 characters in all. They
	// are not signed, and are no part of the share.
	Title, Note string

	// Rule is more such words, which follow the policy. They are for what a share
	// does not record of it, such as the holders' names.
	Rule string
}

// Check returns the error that splitting with these options would.
func (o *Options) Check() error {
	if o == nil {
		return nil
	}
	return cmp.Or(wire.CheckFields(o.Label, int(o.Kind), o.SealedFile),
		text.CheckRemark("title", o.Title), text.CheckRemark("note", o.Note), text.CheckRemark("rule", o.Rule))
}
