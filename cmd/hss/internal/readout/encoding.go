package readout

import (
	"crypto/subtle"
	"encoding/binary"
	"unicode/utf16"

	"github.com/hss/hss/internal/plaintext"
)

// MaxSize is the length of the longest secret that is laid out.
const MaxSize = 64 << 10

// IsText reports whether a secret is short text, in UTF-8 or UTF-16. Its time
// depends only on the secret's length.
func IsText(secret []byte) bool {
	if len(secret) > MaxSize {
		return false
	}
	var check plaintext.TextCheck
	check.Add(secret)
	isUTF16 := utf16In(secret, binary.LittleEndian)|utf16In(secret, binary.BigEndian) == 1
	return check.Legible() || isUTF16
}

// utf16In returns 1 if a secret is UTF-16 in this byte order, and otherwise 0. That
// takes a byte order mark, or else nothing but ASCII; and no control character.
func utf16In(secret []byte, order binary.ByteOrder) int {
	const byteOrderMark = 0xfeff
	if len(secret) < 4 || len(secret)%2 == 1 {
		return 0
	}
	equal := func(a int, b int32) int { return subtle.ConstantTimeEq(int32(a), b) }
	allASCII, noControl := 1, 1
	for i := 0; i < len(secret); i += 2 {
		unit := int(order.Uint16(secret[i:]))
		allASCII &= subtle.ConstantTimeLessOrEq(unit, '~')
		noControl &= subtle.ConstantTimeLessOrEq(' ', unit) | equal(unit, '\t') | equal(unit, '\n') | equal(unit, '\r')
	}
	return (equal(int(order.Uint16(secret)), byteOrderMark) | allASCII) & noControl
}

// decode returns a secret's text, less the byte order mark of UTF-16.
func decode(secret []byte) (text string, isUTF16 bool) {
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		if utf16In(secret, order) == 0 {
			continue
		}
		units := make([]uint16, len(secret)/2)
		defer clear(units)
		for i := range units {
			units[i] = order.Uint16(secret[2*i:])
		}
		if units[0] == 0xfeff {
			return string(utf16.Decode(units[1:])), true
		}
		return string(utf16.Decode(units)), true
	}
	return string(secret), false
}
