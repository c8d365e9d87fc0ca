package line

import "encoding/binary"

// Above is 1 if a > b, and otherwise 0.
func Above(a, b uint32) uint32 { return (b - a) >> 31 }

// symbol returns a digit of Crockford's base32, which leaves out I, L, O and U.
func symbol(v uint32) byte {
	return byte('0' + v + 7*Above(v, 9) + Above(v, 17) + Above(v, 19) + Above(v, 21) + Above(v, 26))
}

// NoSymbol is the value of a byte that is not a symbol. Which bytes those are is
// layout, and not secret.
const NoSymbol = 0xff

// eightValues is the inverse of symbol for each of eight bytes. It takes either
// case, O for 0, and I or L for 1.
func eightValues(text uint64) uint64 {
	const ones = 0x0101_0101_0101_0101
	atLeast := func(v, least uint64) uint64 { return (v + (0x80-least)*ones) >> 7 & ones }
	c := text & (0x7f * ones)
	lower := c | 0x20*ones
	pastI, pastL, pastO, pastU := atLeast(lower, 'j'), atLeast(lower, 'm'), atLeast(lower, 'p'), atLeast(lower, 'v')
	one := atLeast(lower, 'i')&^pastI | atLeast(lower, 'l')&^pastL
	zero := atLeast(lower, 'o') &^ pastO
	digit := atLeast(c, '0') &^ atLeast(c, '9'+1)
	letter := atLeast(lower, 'a') &^ atLeast(lower, 'z'+1) &^ (atLeast(lower, 'u') &^ pastU)
	rank := lower&(31*ones) + 9*ones - pastI - pastL - pastO - pastU
	none := (text>>7 | ^(digit | letter)) & ones
	return digit*15&c | (letter&^one&^zero)*31&rank | one | none*NoSymbol
}

// Decode sets each of values to the value of that byte of text, or to NoSymbol.
func Decode(values, text []byte) {
	for ; len(text) >= 8; values, text = values[8:], text[8:] {
		binary.LittleEndian.PutUint64(values, eightValues(binary.LittleEndian.Uint64(text)))
	}
	for i, b := range text {
		values[i] = byte(eightValues(uint64(b)))
	}
}

// Value returns the value of one byte, if it is a symbol.
func Value(b byte) (value byte, ok bool) {
	value = byte(eightValues(uint64(b)))
	return value, value != NoSymbol
}

// AppendValues appends the values of the symbols in text, and drops the rest.
func AppendValues[T string | []byte](values []byte, text T) []byte {
	for i := range len(text) {
		if value, ok := Value(text[i]); ok {
			values = append(values, value)
		}
	}
	return values
}

// Sic is put inside plain words that would otherwise spell a line.
const Sic = "[sic]"
