package wire

import (
	"crypto/ed25519"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/hss/hss/internal/plaintext"
)

const (
	maxLabelLength = 200 // characters
	maxFileLength  = 255 // bytes
	sealedKey      = 2   // the last kind of secret, and the one that has a file name
)

// CheckFields says what is wrong with a split's label, kind or sealed file's name.
func CheckFields(label string, kind int, file string) error {
	switch {
	case utf8.RuneCountInString(label) > maxLabelLength:
		return fmt.Errorf("the label is longer than %d characters", maxLabelLength)
	case !plaintext.Safe(label):
		return errors.New("the label must be one line of UTF-8, with no control or direction-changing characters")
	case kind < 0 || kind > sealedKey:
		return fmt.Errorf("unknown kind of secret %d", kind)
	case (kind == sealedKey) != (file != ""):
		return errors.New("the key of a sealed file, and no other kind of secret, needs that file's name")
	case kind == sealedKey && !isFileName(file):
		return fmt.Errorf("the sealed file's name must be at most %d bytes of UTF-8, "+
			"with no slash, backslash or control character", maxFileLength)
	}
	return nil
}

func isFileName(s string) bool {
	return plaintext.Safe(s) && s != "" && s != "." && s != ".." && len(s) <= maxFileLength && !strings.ContainsAny(s, `/\`)
}

// isHolderName applies the rule that scheme.Restore has for the other names.
func isHolderName(s string) bool {
	return plaintext.Safe(s) && s != "" && s[0] != '.' && utf8.RuneCountInString(s) <= 64 && !strings.ContainsAny(s, `/\`)
}

const prime = "7fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffed" // 2²⁵⁵ − 19

// smallOrder has the y coordinates, big-endian, of the eight points whose order
// divides 8. Under such a key, signatures can be made by anyone.
var smallOrder = []string{
	"0000000000000000000000000000000000000000000000000000000000000000",
	"0000000000000000000000000000000000000000000000000000000000000001",
	"7fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffec",
	"05fc536d880238b13933c6d305acdfd5f098eff289f4c345b027b2c28f95e826",
	"7a03ac9277fdc74ec6cc392cfa53202a0f67100d760b3cba4fd84d3d706a17c7",
}

// isWeakKey reports whether an Ed25519 public key is of small order, or is not
// canonically encoded. Package ed25519 accepts both.
func isWeakKey(key [ed25519.PublicKeySize]byte) bool {
	y := key[:]
	slices.Reverse(y)
	y[0] &= 0x7f // the sign of x
	digits := hex.EncodeToString(y)
	return digits >= prime || slices.Contains(smallOrder, digits)
}
