package transport

import (
	"bytes"
	"unicode/utf8"

	"github.com/hss/hss/internal/wiping"
)

// within is 1 if low ≤ c ≤ high, and otherwise 0.
func within(c, low, high byte) byte {
	return byte((uint32(low) - 1 - uint32(c)) & (uint32(c) - uint32(high) - 1) >> 31)
}

func isAlphanumeric(c byte) bool { return within(c|0x20, 'a', 'z')|within(c, '0', '9') == 1 }

func isSpace(c byte) bool { return within(c, '\t', '\r')|within(c, ' ', ' ') == 1 }

func upper(c byte) byte { return c - 0x20*within(c, 'a', 'z') }

// hasPrefixFold is bytes.HasPrefix in either case, for a prefix in upper case.
func hasPrefixFold(data []byte, prefix string) bool {
	if len(data) < len(prefix) {
		return false
	}
	var differs byte
	for i := range len(prefix) {
		differs |= upper(data[i]) ^ prefix[i]
	}
	return differs == 0
}

// span returns how many bytes at the start of data pass a test.
func span(data []byte, test func(byte) bool) (n int) {
	for n < len(data) && test(data[n]) {
		n++
	}
	return n
}

// count returns how many bytes of data lie from low to high.
func count(data []byte, low, high byte) (n int) {
	for _, c := range data {
		n += int(within(c, low, high))
	}
	return n
}

// HasLongWord reports whether text has so many bytes in a row with no space or control among them.
func HasLongWord(text []byte, least int) bool {
	length := 0
	for _, b := range text {
		length++
		if b <= ' ' {
			length = 0
		}
		if length == least {
			return true
		}
	}
	return false
}

// number reads the first n bytes of data as digits in a base up to 16.
func number(data []byte, n int, base byte) (value rune, ok bool) {
	if n == 0 || len(data) < n {
		return 0, false
	}
	valid := byte(1)
	for _, c := range data[:n] {
		isDigit, isLetter := within(c, '0', '9'), within(c|0x20, 'a', 'f')
		digit := -isDigit&(c-'0') | -isLetter&(c|0x20-'a'+10)
		valid &= (isDigit | isLetter) & within(digit, 0, base-1)
		value = value*rune(base) + rune(digit)
	}
	return value, valid == 1
}

func contains(data []byte, text string) bool { return bytes.Contains(data, []byte(text)) }

// appendRune is utf8.AppendRune that leaves no copy behind.
func appendRune(out []byte, r rune) []byte {
	var encoded [utf8.UTFMax]byte
	defer clear(encoded[:])
	return wiping.Append(out, encoded[:utf8.EncodeRune(encoded[:], r)])
}
