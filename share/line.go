package share

import (
	"crypto/subtle"
	"encoding/binary"
)

// A line of the text form is three decimal digits and then 20 words of ten
// bits, each two base32 symbols: 16 of data, the share's mark, and 3 checks. A
// repair line has an R and three more digits in front.
//
// The data are secret, so nothing here looks a symbol up or branches on one.
const (
	lineBytes     = 20
	lineModulus   = 1000
	numberDigits  = 3
	dataWords     = 16
	checkedWords  = dataWords + 1
	lineWords     = checkedWords + 3
	bodySymbols   = 2 * lineWords
	lineSymbols   = numberDigits + bodySymbols
	repairHead    = 1 + 2*numberDigits
	repairSymbols = repairHead + bodySymbols
	repairSign    = 24 // the value of the symbol R
)

type line struct {
	number int    // modulo lineModulus
	count  int    // in a repair line, how many lines the share has; otherwise 0
	mark   uint32 // tells the lines of shares in one file apart
	data   [lineBytes]byte
}

func (l *line) isRepair() bool { return l.count > 0 }

// markOf differs between any two shares of a split.
func markOf(h *Header) uint32 {
	return (uint32(h.Fingerprint[0])<<2 | uint32(h.Fingerprint[1])>>6) ^ uint32(h.Seat)
}

// checks are the values of a polynomial at 1, x and x², in
// GF(2)[x]/(x¹⁰ + x³ + 1). Its coefficients are 1, a line's numbers and then its
// words. That is a Reed–Solomon code of distance 4: any three wrong words are
// noticed.
type checks struct{ a, b, c uint32 }

// then takes in the next coefficient.
func (k checks) then(w uint32) checks {
	return checks{a: k.a ^ w, b: fold(k.b<<1) ^ w, c: fold(k.c<<2) ^ w}
}

func fold(v uint32) uint32 { return v&0x3ff ^ v>>10 ^ v>>10<<3 }

// skip returns the checks after checkedWords coefficients of zero. It multiplies
// by x¹⁷ = x⁷ + x³ + 1, and by x³⁴ = x⁷ + x⁶ + x⁴ + 1.
func (k checks) skip() checks {
	return checks{a: k.a, b: fold(k.b<<7 ^ k.b<<3 ^ k.b), c: fold(k.c<<7 ^ k.c<<6 ^ k.c<<4 ^ k.c)}
}

func (k checks) plus(other checks) checks {
	return checks{a: k.a ^ other.a, b: k.b ^ other.b, c: k.c ^ other.c}
}

// A window holds the latest symbols of a stream. It finds where a line ends in
// a few steps for each symbol, by keeping running checks of the whole stream.
type window struct {
	n      uint // symbols so far
	values [windowSize]byte
	sums   [windowSize]checks // over the word that ends at each symbol, and every whole word before it
}

const windowSize = 64

func (w *window) push(value byte) {
	word := uint32(w.values[(w.n-1)%windowSize])<<5 | uint32(value)
	w.values[w.n%windowSize] = value
	w.sums[w.n%windowSize] = w.sums[(w.n-2)%windowSize].then(word)
	w.n++
}

// back returns the symbol that came n before the latest.
func (w *window) back(n uint) uint32 { return uint32(w.values[(w.n-1-n)%windowSize]) }

// number returns the three digits that end n symbols before the latest. If one
// of them is no digit, wrong is 1.
func (w *window) number(n uint) (number, wrong uint32) {
	a, b, c := w.back(n+2), w.back(n+1), w.back(n)
	return 100*a + 10*b + c, ((9 - a) | (9 - b) | (9 - c)) >> 31
}

// parse reports whether a line ends n symbols before the latest, and if so sets l to it.
func (w *window) parse(l *line, n uint) bool {
	const checkSymbols = 2 * (lineWords - checkedWords)
	number, wrong := w.number(n + bodySymbols)
	before := w.sums[(w.n-1-n-bodySymbols)%windowSize]
	after := w.sums[(w.n-1-n-checkSymbols)%windowSize]
	k := checks{}.then(1).then(number).plus(before).skip().plus(after)
	wrong |= k.a ^ w.back(n+5)<<5 ^ w.back(n+4)
	wrong |= k.b ^ w.back(n+3)<<5 ^ w.back(n+2)
	wrong |= k.c ^ w.back(n+1)<<5 ^ w.back(n)
	if wrong != 0 || w.n < n+lineSymbols {
		return false
	}
	var values [lineSymbols]byte
	for i := range values {
		values[i] = byte(w.back(n + lineSymbols - 1 - uint(i)))
	}
	sound := l.parse(values[:])
	clear(values[:])
	return sound
}

// checksOver returns the checks for l's numbers and the given words.
func (l *line) checksOver(words []uint32) checks {
	k := checks{}.then(1).then(uint32(l.number))
	if l.isRepair() {
		k = k.then(uint32(l.count))
	}
	for _, w := range words {
		k = k.then(w)
	}
	return k
}

// appendTo appends the line as it is printed.
func (l *line) appendTo(out []byte) []byte {
	var words [lineWords]uint32
	for i := range dataWords {
		at := 10 * i / 8
		words[i] = (uint32(l.data[at])<<8 | uint32(l.data[at+1])) >> (6 - 10*i%8) & 0x3ff
	}
	words[dataWords] = l.mark
	k := l.checksOver(words[:checkedWords])
	words[17], words[18], words[19] = k.a, k.b, k.c
	if l.isRepair() {
		out = appendNumber(append(out, 'R'), l.number)
		out = appendNumber(append(out, ' '), l.count)
	} else {
		out = appendNumber(out, l.number)
	}
	out = append(out, ':')
	for i := 0; i < lineWords; i += 2 {
		a, b := words[i], words[i+1]
		out = append(out, ' ', symbol(a>>5), symbol(a&31), symbol(b>>5), symbol(b&31))
	}
	clear(words[:])
	return append(out, '\n')
}

func appendNumber(out []byte, n int) []byte {
	return append(out, '0'+byte(n/100), '0'+byte(n/10%10), '0'+byte(n%10))
}

// decimal reads the first three values as a number. If one of them is no
// digit, wrong is 1.
func decimal(values []byte) (number, wrong uint32) {
	a, b, c := uint32(values[0]), uint32(values[1]), uint32(values[2])
	return 100*a + 10*b + c, ((9 - a) | (9 - b) | (9 - c)) >> 31
}

// parse reports whether the values of lineSymbols symbols are a line, and if
// so sets l to it.
func (l *line) parse(values []byte) bool {
	number, wrong := decimal(values)
	return l.parseBody(line{number: int(number)}, wrong, values[numberDigits:])
}

// parseRepair is parse for the repairSymbols symbols of a repair line.
func (l *line) parseRepair(values []byte) bool {
	number, wrong := decimal(values[1:])
	count, wrongCount := decimal(values[1+numberDigits:])
	wrong |= wrongCount | uint32(values[0]^repairSign)
	wrong |= above(1, number) | above(1, count) | above(count, maxUnordered)
	return wrong == 0 && l.parseBody(line{number: int(number), count: int(count)}, 0, values[repairHead:])
}

// parseBody sets l to the line with the numbers of head and the given symbols,
// if its checks hold and wrong is 0.
func (l *line) parseBody(head line, wrong uint32, values []byte) bool {
	var words [lineWords]uint32
	defer clear(words[:])
	for i := range words {
		words[i] = uint32(values[2*i])<<5 | uint32(values[2*i+1])
	}
	k := head.checksOver(words[:checkedWords])
	if wrong|(k.a^words[17])|(k.b^words[18])|(k.c^words[19]) != 0 {
		return false
	}
	*l = head
	l.setWords(words[:checkedWords])
	return true
}

// setWords sets the data and the mark.
func (l *line) setWords(words []uint32) {
	l.mark = words[dataWords]
	clear(l.data[:])
	for i, w := range words[:dataWords] {
		at, shifted := 10*i/8, w<<(6-10*i%8)
		l.data[at] |= byte(shifted >> 8)
		l.data[at+1] |= byte(shifted)
	}
}

func (l *line) holds(data []byte) bool {
	return subtle.ConstantTimeCompare(l.data[:], data[:lineBytes]) == 1
}

// above is 1 if a > b, and otherwise 0.
func above(a, b uint32) uint32 { return (b - a) >> 31 }

func within(c, low, high uint32) uint32 { return above(c, low-1) & above(high+1, c) }

// symbol returns a digit of Crockford's base32, which leaves out I, L, O and U.
func symbol(v uint32) byte {
	return byte('0' + v + 7*above(v, 9) + above(v, 17) + above(v, 19) + above(v, 21) + above(v, 26))
}

// noSymbol is the value of a byte that is not a symbol. Which bytes those are is
// layout, and not secret.
const noSymbol = 0xff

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
	return digit*15&c | (letter&^one&^zero)*31&rank | one | none*noSymbol
}

// decode sets each of values to the value of that byte of text, or to noSymbol.
func decode(values, text []byte) {
	for ; len(text) >= 8; values, text = values[8:], text[8:] {
		binary.LittleEndian.PutUint64(values, eightValues(binary.LittleEndian.Uint64(text)))
	}
	for i, b := range text {
		values[i] = byte(eightValues(uint64(b)))
	}
}

func symbolValue(b byte) (value byte, ok bool) {
	value = byte(eightValues(uint64(b)))
	return value, value != noSymbol
}

// appendValues appends the values of the symbols in text, and drops the rest.
func appendValues[T string | []byte](values []byte, text T) []byte {
	for i := range len(text) {
		if value, ok := symbolValue(text[i]); ok {
			values = append(values, value)
		}
	}
	return values
}

// grow is append that leaves no copy behind when it has to move the list.
func grow[T any](list []T, item T) []T {
	longer := append(list, item)
	if len(list) == cap(list) {
		clear(list)
	}
	return longer
}
