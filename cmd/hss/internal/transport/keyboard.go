package transport

import (
	"bytes"
	"crypto/subtle"
	"iter"
	"unicode/utf8"
)

// A bar code scanner presses the keys of an American keyboard, and the computer
// reads them by its own layout. Each layout here lists the same keys, row by
// row, first without and then with shift.
const (
	american = "1234567890-=qwertyuiop[]asdfghjkl;'zxcvbnm,./" + `!@#$%^&*()_+QWERTYUIOP{}ASDFGHJKL:"ZXCVBNM<>?`
	german   = "1234567890ß´qwertzuiopü+asdfghjklöäyxcvbnm,.-" + "!\"§$%&/()=?`QWERTZUIOPÜ*ASDFGHJKLÖÄYXCVBNM;:_"
	french   = `&é"'(-è_çà)=azertyuiop^$qsdfghjklmùwxcvbn,;:!` + "1234567890°+AZERTYUIOP¨£QSDFGHJKLM%WXCVBN?./§"
	russian  = "1234567890-=йцукенгшщзхъфывапролджэячсмитьбю." + `!"№;%:?*()_+ЙЦУКЕНГШЩЗХЪФЫВАПРОЛДЖЭЯЧСМИТЬБЮ,`
)

// maxScanned is more than the codes of many sheets hold.
const maxScanned = 512 << 10

// A layout says how to go back from a keyboard layout.
type layout struct {
	keys string
	sign string // characters of which any scan has several
	page rune   // what to add to a letter in the system's own one-byte encoding

	// On a German keyboard, the key for + waits for a letter to put an accent on.
	accented, plain string
}

func fromGerman(data []byte) []byte {
	return layout{keys: german, sign: "Ööß", accented: "àèìòùÀÈÌÒÙ", plain: "aeiouAEIOU"}.undo(data)
}

func fromFrench(data []byte) []byte { return layout{keys: french, sign: "àéèç"}.undo(data) }

func fromRussian(data []byte) []byte {
	return layout{keys: russian, sign: "ЖФУЫСфу", page: 'А' - 0xc0}.undo(data)
}

func (l layout) undo(data []byte) []byte {
	if !mayBeScanned(data) {
		return nil
	}
	sign := []rune(l.sign)
	signs, length := 0, 0
	for r := range l.runes(data) {
		length++
		if r >= utf8.RuneSelf && pick(r, sign, american) != 0 {
			signs++
		}
	}
	// One line has a colon, and an identity has dashes; prose has few signs.
	const rarest = 200
	if signs == 0 || signs*rarest < length && !contains(data, "BEGIN") {
		return nil
	}
	keys, accented := []rune(l.keys), []rune(l.accented)
	out := make([]byte, 0, 2*length)
	for r := range l.runes(data) {
		if letter := pick(r, accented, l.plain); letter != 0 {
			out = append(out, '+', letter)
		} else if key := pick(r, keys, american); key != 0 {
			out = append(out, key)
		} else if r < utf8.RuneSelf {
			out = append(out, byte(r))
		}
	}
	return out
}

// mayBeScanned spares prose and ASCII the slow conversion. Codes are long words,
// but a short text is tried even without one.
func mayBeScanned(data []byte) bool {
	const short, code = 4 << 10, 40
	if len(data) > maxScanned || count(data, 0, 0x7f) == len(data) || bytes.IndexByte(data, 0) >= 0 {
		return false
	}
	return len(data) < short || HasLongWord(data, code)
}

// runes yields the characters of data, in UTF-8 or else in the system's own encoding.
func (l layout) runes(data []byte) iter.Seq[rune] {
	return func(yield func(rune) bool) {
		isUTF8 := utf8.Valid(data)
		for rest := data; len(rest) > 0; {
			r, size := utf8.DecodeRune(rest)
			if !isUTF8 {
				r, size = rune(rest[0])+l.page*rune(within(rest[0], 0xc0, 0xff)), 1
			}
			if !yield(r) {
				return
			}
			rest = rest[size:]
		}
	}
}

// pick returns the byte of to that stands where r does in from, or 0. It looks
// at every one.
func pick(r rune, from []rune, to string) (picked byte) {
	for i, candidate := range from {
		picked |= -byte(subtle.ConstantTimeEq(r, candidate)) & to[i]
	}
	return picked
}
