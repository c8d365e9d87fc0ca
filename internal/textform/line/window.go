package line

// skip returns the checks after CheckedWords coefficients of zero. It multiplies
// by x¹⁷ = x⁷ + x³ + 1, and by x³⁴ = x⁷ + x⁶ + x⁴ + 1.
func (k Checks) skip() Checks {
	return Checks{A: k.A, B: fold(k.B<<7 ^ k.B<<3 ^ k.B), C: fold(k.C<<7 ^ k.C<<6 ^ k.C<<4 ^ k.C)}
}

func (k Checks) plus(other Checks) Checks {
	return Checks{A: k.A ^ other.A, B: k.B ^ other.B, C: k.C ^ other.C}
}

// A Window holds the latest symbols of a stream. It finds where a line ends in
// a few steps for each symbol, by keeping running checks of the whole stream.
type Window struct {
	n      uint // symbols so far
	values [windowSize]byte
	sums   [windowSize]Checks // over the word that ends at each symbol, and every whole word before it
}

const windowSize = 64

// Push adds a symbol.
func (w *Window) Push(value byte) {
	word := uint32(w.values[(w.n-1)%windowSize])<<5 | uint32(value)
	w.values[w.n%windowSize] = value
	w.sums[w.n%windowSize] = w.sums[(w.n-2)%windowSize].Then(word)
	w.n++
}

// Back returns the symbol that came n before the latest.
func (w *Window) Back(n uint) uint32 { return uint32(w.values[(w.n-1-n)%windowSize]) }

// Number returns the three digits that end n symbols before the latest. If one
// of them is no digit, wrong is 1.
func (w *Window) Number(n uint) (number, wrong uint32) {
	a, b, c := w.Back(n+2), w.Back(n+1), w.Back(n)
	return 100*a + 10*b + c, ((9 - a) | (9 - b) | (9 - c)) >> 31
}

// Parse reports whether a line ends n symbols before the latest, and if so sets l to it.
func (w *Window) Parse(l *Line, n uint) bool {
	const checkSymbols = 2 * (Words - CheckedWords)
	number, wrong := w.Number(n + BodySymbols)
	before := w.sums[(w.n-1-n-BodySymbols)%windowSize]
	after := w.sums[(w.n-1-n-checkSymbols)%windowSize]
	k := Checks{}.Then(1).Then(number).plus(before).skip().plus(after)
	wrong |= k.A ^ w.Back(n+5)<<5 ^ w.Back(n+4)
	wrong |= k.B ^ w.Back(n+3)<<5 ^ w.Back(n+2)
	wrong |= k.C ^ w.Back(n+1)<<5 ^ w.Back(n)
	if wrong != 0 || w.n < n+Symbols {
		return false
	}
	var values [Symbols]byte
	for i := range values {
		values[i] = byte(w.Back(n + Symbols - 1 - uint(i)))
	}
	sound := l.Parse(values[:])
	clear(values[:])
	return sound
}
