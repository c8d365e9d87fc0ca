// Package invitation makes the one-time key to which distant holders send their
// shares, and the short code by which they check that it is the coordinator's.
//
// An invitation is an ordinary age identity. The package opens no file, and
// prints nothing.
package invitation

import (
	"bytes"
	"crypto/sha512"
	"encoding/binary"
	"errors"
	"fmt"
	"strings"

	"filippo.io/age"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
)

const title = "# An hss invitation. Destroy this file once the recovery is done.\n"

// New returns an identity file, which the caller wipes, and its recipient.
func New() (file []byte, recipient string, err error) {
	if err := agekeys.Available(); err != nil {
		return nil, "", err
	}
	id, err := age.GenerateX25519Identity()
	if err != nil {
		return nil, "", err
	}
	recipient = id.Recipient().String()
	const layout = "%s# public key: %s\n# code: %s\n%s\n"
	return fmt.Appendf(make([]byte, 0, 512), layout, title, recipient, Code(recipient), id), recipient, nil
}

// Is reports whether an identity file was made by [New].
func Is(file []byte) bool { return bytes.Contains(file, []byte(strings.TrimSpace(title))) }

const (
	codeDomain = "hss/1 invitation"
	groups     = 5
	groupSize  = 5       // digits
	groupRange = 100_000 // so the code has 83 bits
)

// Code returns the digits that stand for a recipient, in its canonical spelling.
// Digits can be read aloud in any language.
func Code(recipient string) string {
	sum := sha512.Sum512([]byte(codeDomain + strings.TrimSpace(recipient)))
	parts := make([]string, groups)
	for i := range parts {
		parts[i] = fmt.Sprintf("%0*d", groupSize, binary.BigEndian.Uint64(sum[8*i:])%groupRange)
	}
	return strings.Join(parts, "-")
}

// The ways in which a code is refused. Neither tells anything of the right one.
var (
	ErrNotCode   = fmt.Errorf("a code is %d digits, in %d groups", groups*groupSize, groups)
	ErrWrongCode = errors.New("the code is not that of this recipient")
)

// Check compares a code, as someone typed it, with the recipient's. Spaces and
// punctuation do not matter.
func Check(typed, recipient string) error {
	digits := onlyDigits(typed)
	if len(digits) != groups*groupSize {
		return ErrNotCode
	}
	if digits != onlyDigits(Code(recipient)) {
		return ErrWrongCode
	}
	return nil
}

func onlyDigits(text string) string {
	return strings.Map(func(r rune) rune {
		if r < '0' || r > '9' {
			return -1
		}
		return r
	}, text)
}
