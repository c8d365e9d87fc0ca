// Package envelope is the text in which a job's requests, replies and receipts
// travel. Only letters and digits count in it, in either case, so it survives
// quoting, wrapping and UTF-16. Its checksum finds damage, and no forgery.
//
// The package gives no meaning to what is inside, and links no curve library.
package envelope

import (
	"bytes"
	"crypto/sha256"
	"encoding/base32"
	"fmt"
	"slices"
	"strings"
)

// A Kind is what an envelope holds.
type Kind string

// The kinds.
const (
	Request Kind = "request"
	Reply   Kind = "reply"
	Receipt Kind = "receipt"
)

var kinds = []Kind{Request, Reply, Receipt}

const (
	// MaxData is the most bytes that an envelope holds, and MaxText the longest text that is searched.
	MaxData = 4 << 20
	MaxText = 2 * MaxData

	begin, end   = "BEGINHSSJOINT", "ENDHSSJOINT"
	checksumSize = 8
	lineLength   = 64
)

var encoding = base32.StdEncoding.WithPadding(base32.NoPadding)

// An Envelope is a message of a job.
type Envelope struct {
	Kind Kind
	Data []byte // nil if it was found damaged
}

func (e Envelope) checksum() []byte {
	sum := sha256.Sum256(slices.Concat([]byte("hss/1 joint envelope "+e.Kind), e.Data))
	return sum[:checksumSize]
}

func (k Kind) upper() string { return strings.ToUpper(string(k)) }

func (k Kind) firstLine() string { return "-----BEGIN HSS JOINT " + k.upper() + "-----" }

// Text returns the envelope as lines.
func (e Envelope) Text() []byte {
	text := []byte(e.Kind.firstLine() + "\n")
	for line := range slices.Chunk(encoding.AppendEncode(nil, slices.Concat(e.Data, e.checksum())), lineLength) {
		text = append(append(text, line...), '\n')
	}
	return fmt.Appendf(text, "-----END HSS JOINT %s-----\n", e.Kind.upper())
}

// Find returns the envelopes in a text, sound or not.
func Find(text []byte) (found []Envelope) {
	symbols := keepSymbols(text)
	defer clear(symbols) // the text may be a share
	for _, rest := range bytes.Split(symbols, []byte(begin))[1:] {
		for _, kind := range kinds {
			body, isKind := bytes.CutPrefix(rest, []byte(kind.upper()))
			if isKind {
				body, _, _ = bytes.Cut(body, []byte(end))
				found = append(found, decode(kind, body))
			}
		}
	}
	return found
}

func decode(kind Kind, body []byte) Envelope {
	data, err := encoding.AppendDecode(nil, body)
	size := len(data) - checksumSize
	if err != nil || size <= 0 || size > MaxData {
		return Envelope{Kind: kind}
	}
	e := Envelope{Kind: kind, Data: data[:size]}
	if !bytes.Equal(data[size:], e.checksum()) {
		return Envelope{Kind: kind}
	}
	return e
}

// keepSymbols returns the digits and letters of text, in upper case.
func keepSymbols(text []byte) []byte {
	kept := make([]byte, 0, len(text))
	for _, b := range text {
		isLetter, isDigit := (b|0x20)-'a' < 26, b-'0' < 10
		if isLetter || isDigit {
			kept = append(kept, b&^(b&0x40>>1)) // only a letter has the bit 0x40
		}
	}
	return kept
}

// Starts reports whether a text starts with an envelope, just as it was written.
func Starts(text []byte) bool {
	return slices.ContainsFunc(kinds, func(k Kind) bool { return bytes.HasPrefix(text, []byte(k.firstLine())) })
}

// Equal reports whether two envelopes are the same.
func (e Envelope) Equal(other Envelope) bool {
	return e.Kind == other.Kind && bytes.Equal(e.Data, other.Data)
}
