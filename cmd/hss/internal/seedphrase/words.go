package seedphrase

import (
	"crypto/subtle"

	bip39 "github.com/cosmos/go-bip39" // for its list alone: its functions look words up in a map
)

// This file reads words and looks them up. Conditions on the secret are the
// numbers 0 and 1, and every word and every entry of the list is visited.

const (
	minWords     = 12
	maxWords     = 24
	maxRead      = 128 // words of a text
	longestWord  = 8
	abbreviation = 4 // letters, which no two words of the list have in common
	letterBits   = 5
)

// A text is the first words of a secret.
type text struct {
	count   int             // of all its words
	words   [maxRead]uint64 // the last 12 letters of each, from 1 for a to 26 for z
	numbers [maxRead]int    // what is written before each, or 0
	lines   [maxRead]int    // on which each stands; a colon after a word ends a line too
	labels  [maxRead]int    // 1 if a colon follows it
	indexes [maxRead]int    // in the list
	listed  [maxRead]int    // 1 if it is there
}

// A phrase is the run of a text's words that is checked. It may have one too many.
type phrase struct {
	count   int
	indexes [maxWords + 1]int
	listed  [maxWords + 1]int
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
func (t *text) read(secret []byte) {
	const digitCode = 27
	inWord, inNumber, number, line := 0, 0, 0, 0
	for _, b := range secret {
		c := int(b)
		lower := c | 0x20
		isLetter, isDigit := within(lower, 'a', 'z'), within(c, '0', '9')
		starts := isLetter &^ inWord
		extends := isLetter | isDigit&inWord
		code := uint64(choose(isLetter, lower-'a'+1, digitCode))

		endsLabel := equal(c, ':') & inWord
		line += equal(c, '\n') | equal(c, '\r') | endsLabel
		t.count += starts
		for i := range maxRead {
			isCurrent := equal(i+1, t.count)
			t.numbers[i] = choose(isCurrent&starts, number, t.numbers[i])
			t.labels[i] |= isCurrent & endsLabel
			t.lines[i] = choose(isCurrent&starts, line, t.lines[i])
			t.words[i] = chooseWord(isCurrent&extends, t.words[i]<<letterBits|code, t.words[i])
		}
		number = choose(isDigit, (10*number*inNumber+c-'0')&0xffff, number)
		number = choose(extends, 0, number)
		inNumber = choose(equal(c, 0), inNumber, isDigit)
		inWord = choose(equal(c, 0), inWord, extends)
	}
}

// lookUp compares each word with every entry of the list, whole and abbreviated.
func (t *text) lookUp() {
	for index, entry := range bip39.EnglishWordList {
		whole, short := pack(entry), pack(entry[:min(len(entry), abbreviation)])
		for i, word := range &t.words {
			matches := equalWords(word, whole) | equalWords(word, short)
			t.indexes[i] = choose(matches, index, t.indexes[i])
			t.listed[i] |= matches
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
