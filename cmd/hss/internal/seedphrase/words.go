package seedphrase

import (
	"crypto/subtle"

	bip39 "github.com/cosmos/go-bip39" // for its list alone: its functions look words up in a map
)

// This file reads words and looks them up. Conditions on the secret are the
// numbers 0 and 1, and every word and every entry of the list is visited.

const (
	maxWords     = 24
	longestWord  = 8
	abbreviation = 4 // letters, which no two words of the list have in common
	letterBits   = 5
)

// A phrase is the first words of a text.
type phrase struct {
	count   int              // of all its words
	words   [maxWords]uint64 // the last 12 letters of each, from 1 for a to 26 for z
	numbers [maxWords]int    // what is written before each, or 0
	indexes [maxWords]int    // in the list
	listed  [maxWords]int    // 1 if it is there
}

func equal(a, b int) int { return subtle.ConstantTimeEq(int32(a), int32(b)) }

func less(a, b int) int { return subtle.ConstantTimeLessOrEq(a+1, b) }

func within(c, first, last int) int { return less(c, last+1) &^ less(c, first) }

func choose(condition, yes, no int) int { return subtle.ConstantTimeSelect(condition, yes, no) }

func equalWords(a, b uint64) int {
	difference := a ^ b
	return int((difference|-difference)>>63) ^ 1
}

func chooseWord(condition int, yes, no uint64) uint64 { return no ^ (yes^no)&-uint64(condition) }

// read finds the words of a text. A word starts with a letter, and goes on with
// letters and digits. Zero bytes are passed over, so that UTF-16 is read too.
func (p *phrase) read(text []byte) {
	const digitCode, longestCaption = 27, 6
	inWord, number := 0, 0
	for _, b := range text {
		c := int(b)
		lower := c | 0x20
		isLetter, isDigit := within(lower, 'a', 'z'), within(c, '0', '9')
		starts := isLetter &^ inWord
		extends := isLetter | isDigit&inWord
		code := uint64(choose(isLetter, lower-'a'+1, digitCode))

		endsCaption := equal(c, ':') & inWord & less(p.count, longestCaption+1)
		p.count = choose(endsCaption, 0, p.count+starts)
		for i := range maxWords {
			isCurrent := equal(i+1, p.count)
			p.numbers[i] = choose(isCurrent&starts, number, p.numbers[i])
			p.words[i] = chooseWord(isCurrent&starts, 0, p.words[i])
			p.words[i] = chooseWord(isCurrent&extends, p.words[i]<<letterBits|code, p.words[i])
		}
		number = choose(isDigit, (10*number+c-'0')&0xffff, number)
		number = choose(extends, 0, number)
		inWord = choose(equal(c, 0), inWord, extends)
	}
}

// sortByNumbers puts the words in the order of their numbers, if each has its own.
func (p *phrase) sortByNumbers() {
	var sorted [maxWords]uint64
	defer clear(sorted[:])
	allNumbered := 1
	for place := range maxWords {
		found := 0
		for i := range maxWords {
			belongs := equal(p.numbers[i], place+1) & less(i, p.count)
			sorted[place] = chooseWord(belongs, p.words[i], sorted[place])
			found |= belongs
		}
		allNumbered &= found | less(p.count, place+1)
	}
	for i := range maxWords {
		p.words[i] = chooseWord(allNumbered, sorted[i], p.words[i])
	}
}

// lookUp compares each word with every entry of the list, whole and abbreviated.
func (p *phrase) lookUp() {
	for index, entry := range bip39.EnglishWordList {
		whole, short := pack(entry), pack(entry[:min(len(entry), abbreviation)])
		for i, word := range &p.words {
			matches := equalWords(word, whole) | equalWords(word, short)
			p.indexes[i] = choose(matches, index, p.indexes[i])
			p.listed[i] |= matches
		}
	}
}

// pack returns an entry of the list in the form of a phrase's words.
func pack(entry string) (word uint64) {
	for _, letter := range []byte(entry) {
		word = word<<letterBits | uint64(letter-'a'+1)
	}
	return word
}

// appendWord appends the list's entry with this index. Only its length leaks.
func appendWord(text []byte, wanted int) []byte {
	var word [longestWord]byte
	defer clear(word[:])
	length := 0
	for index, entry := range bip39.EnglishWordList {
		isWanted := equal(index, wanted)
		subtle.ConstantTimeCopy(isWanted, word[:len(entry)], []byte(entry))
		length = choose(isWanted, len(entry), length)
	}
	return append(text, word[:length]...)
}
