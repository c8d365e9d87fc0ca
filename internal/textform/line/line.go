// Package line codes the lines of the text form. It knows nothing of what their
// bytes mean.
//
// A line is three decimal digits and then 20 words of ten bits, each two base32
// symbols: 16 of data, the file's mark, and 3 checks. A repair line has an R and
// three more digits in front.
//
// The data are secret, so nothing here looks a symbol up or branches on one.
package line

import "crypto/subtle"

// The layout of a line.
const (
	Bytes         = 20
	Modulus       = 1000
	Digits        = 3
	dataWords     = 16
	CheckedWords  = dataWords + 1
	Words         = CheckedWords + 3
	BodySymbols   = 2 * Words
	Symbols       = Digits + BodySymbols
	RepairHead    = 1 + 2*Digits
	RepairSymbols = RepairHead + BodySymbols
	RepairSign    = 24 // the value of the symbol R

	// MaxUnordered is the most lines that may come in any order, and that get repair lines.
	MaxUnordered = 990
)

// A Line is a numbered line, or a repair line.
type Line struct {
	Number int    // modulo Modulus
	Count  int    // in a repair line, how many lines the file has; otherwise 0
	Mark   uint32 // tells apart the lines of files in one text
	Data   [Bytes]byte
}

// A Reading is a line as it was found in a text.
type Reading struct {
	Line
	Adjoins   bool // no symbol stood between it and the line before
	Followers int  // how many rows after it go on with its numbering, and are no lines

	// Only in mending.
	Cost int // 0 if it is sound, and higher the more it is a guess
	Span int // which stretch of the text it stood in
}

// IsRepair reports whether l is a repair line.
func (l *Line) IsRepair() bool { return l.Count > 0 }

// Checks are the values of a polynomial at 1, x and x², in
// GF(2)[x]/(x¹⁰ + x³ + 1). Its coefficients are 1, a line's numbers and then its
// words. That is a Reed–Solomon code of distance 4: any three wrong words are
// noticed.
type Checks struct{ A, B, C uint32 }

// Then takes in the next coefficient.
func (k Checks) Then(w uint32) Checks {
	return Checks{A: k.A ^ w, B: fold(k.B<<1) ^ w, C: fold(k.C<<2) ^ w}
}

func fold(v uint32) uint32 { return v&0x3ff ^ v>>10 ^ v>>10<<3 }

// checksOver returns the checks for l's numbers and the given words.
func (l *Line) checksOver(words []uint32) Checks {
	k := Checks{}.Then(1).Then(uint32(l.Number))
	if l.IsRepair() {
		k = k.Then(uint32(l.Count))
	}
	for _, w := range words {
		k = k.Then(w)
	}
	return k
}

// Append appends the line as it is printed.
func (l *Line) Append(out []byte) []byte {
	var words [Words]uint32
	for i := range dataWords {
		at := 10 * i / 8
		words[i] = (uint32(l.Data[at])<<8 | uint32(l.Data[at+1])) >> (6 - 10*i%8) & 0x3ff
	}
	words[dataWords] = l.Mark
	k := l.checksOver(words[:CheckedWords])
	words[17], words[18], words[19] = k.A, k.B, k.C
	if l.IsRepair() {
		out = appendNumber(append(out, 'R'), l.Number)
		out = appendNumber(append(out, ' '), l.Count)
	} else {
		out = appendNumber(out, l.Number)
	}
	out = append(out, ':')
	for i := 0; i < Words; i += 2 {
		a, b := words[i], words[i+1]
		out = append(out, ' ', symbol(a>>5), symbol(a&31), symbol(b>>5), symbol(b&31))
	}
	clear(words[:])
	return append(out, '\n')
}

func appendNumber(out []byte, n int) []byte {
	return append(out, '0'+byte(n/100), '0'+byte(n/10%10), '0'+byte(n%10))
}

// Decimal reads the first three values as a number. If one of them is no
// digit, wrong is 1.
func Decimal(values []byte) (number, wrong uint32) {
	a, b, c := uint32(values[0]), uint32(values[1]), uint32(values[2])
	return 100*a + 10*b + c, ((9 - a) | (9 - b) | (9 - c)) >> 31
}

// Parse reports whether the values of Symbols symbols are a line, and if
// so sets l to it.
func (l *Line) Parse(values []byte) bool {
	number, wrong := Decimal(values)
	return l.parseBody(Line{Number: int(number)}, wrong, values[Digits:])
}

// ParseRepair is Parse for the RepairSymbols symbols of a repair line.
func (l *Line) ParseRepair(values []byte) bool {
	number, wrong := Decimal(values[1:])
	count, wrongCount := Decimal(values[1+Digits:])
	wrong |= wrongCount | uint32(values[0]^RepairSign)
	wrong |= Above(1, number) | Above(1, count) | Above(count, MaxUnordered)
	return wrong == 0 && l.parseBody(Line{Number: int(number), Count: int(count)}, 0, values[RepairHead:])
}

// parseBody sets l to the line with the numbers of head and the given symbols,
// if its checks hold and wrong is 0.
func (l *Line) parseBody(head Line, wrong uint32, values []byte) bool {
	var words [Words]uint32
	defer clear(words[:])
	for i := range words {
		words[i] = uint32(values[2*i])<<5 | uint32(values[2*i+1])
	}
	k := head.checksOver(words[:CheckedWords])
	if wrong|(k.A^words[17])|(k.B^words[18])|(k.C^words[19]) != 0 {
		return false
	}
	*l = head
	l.SetWords(words[:CheckedWords])
	return true
}

// SetWords sets the data and the mark.
func (l *Line) SetWords(words []uint32) {
	l.Mark = words[dataWords]
	clear(l.Data[:])
	for i, w := range words[:dataWords] {
		at, shifted := 10*i/8, w<<(6-10*i%8)
		l.Data[at] |= byte(shifted >> 8)
		l.Data[at+1] |= byte(shifted)
	}
}

// Holds reports whether data starts with the line's data.
func (l *Line) Holds(data []byte) bool {
	return subtle.ConstantTimeCompare(l.Data[:], data[:Bytes]) == 1
}

// ParseEither sets l to the line or repair line that values start with, and
// returns its length, or 0 if there is none.
func (l *Line) ParseEither(values []byte) int {
	if len(values) >= Symbols && l.Parse(values) {
		return Symbols
	}
	if len(values) >= RepairSymbols && l.ParseRepair(values) {
		return RepairSymbols
	}
	return 0
}

// Place returns where a line stands in its file, from 1, by restoring the thousands
// of its number. It is given the places of the file's latest and highest lines
// so far. Up to MaxUnordered there are no thousands, so lines may come in any order.
func Place(number, latest, highest int) int {
	place := (number+Modulus-1)%Modulus + 1
	if highest <= MaxUnordered {
		return place
	}
	return place + max(latest-place+Modulus/2, 0)/Modulus*Modulus
}

// ListLimit returns how many lines to look for, given how many a file claims to
// have and how many are present. Without a limit, a few lines with scattered
// numbers could stand for millions.
func ListLimit(count, present int) int {
	return max(Modulus+8*present, min(count, 100*present))
}
