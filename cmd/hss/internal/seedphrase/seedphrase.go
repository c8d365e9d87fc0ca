// Package seedphrase finds slips in a secret that looks like an English BIP-39
// phrase, while its owner can still correct them. Call [Check].
//
// A phrase may be in any letter case, on any number of lines, numbered (in
// columns too), cut to four letters a word, and among the first 128 words of a
// longer text. Of several phrases, at most one is checked.
//
// Time depends on the secret's length and on the [Slip], which is public. There is
// one exception: if every word is on the list and the checksum or the count is wrong,
// time also depends on the words' number and lengths, as they are tried as an Electrum phrase.
package seedphrase

import (
	"crypto/fips140"
	"crypto/hmac"
	"crypto/sha256"
	"crypto/sha512"
	"crypto/subtle"
	"fmt"
	"strings"
)

// MaxLength is the length in bytes of the longest secret that may be a phrase.
const MaxLength = 2048

// A Kind says what is wrong with a phrase.
type Kind int

// The kinds of slip.
const (
	None          Kind = iota // the secret is a sound phrase, or does not look like one
	Misspelt                  // a few words are not on the list
	WrongChecksum             // all are on it, but one is wrong or out of place
	WrongCount                // all are on it, but they are too few or too many
)

// A Slip is what is wrong with a phrase. It holds none of its words.
type Slip struct {
	Kind      Kind
	Words     int   // how many the phrase has
	Positions []int // of the misspelt ones, from 1
}

// Warning says what is wrong in a sentence, and is "" if nothing is.
func (s Slip) Warning() string {
	const start = "The secret looks like a wallet's recovery phrase (BIP-39), but "
	switch s.Kind {
	case Misspelt:
		return start + fmt.Sprintf("%s not on the list of such words: compare it with the original.", s.subject())
	case WrongChecksum:
		return start + "its checksum is wrong: unless the wallet has a checksum of its own, " +
			"a word is wrong or out of place, so compare it with the original."
	case WrongCount:
		return start + fmt.Sprintf("it has %d words, and not 12, 15, 18, 21 or 24: unless the wallet has a length of its own, "+
			"a word is missing, doubled or cut in two, so compare it with the original.", s.Words)
	}
	return ""
}

// subject is "word 3 is" or "words 3, 5 and 7 are".
func (s Slip) subject() string {
	var numbers []string
	for _, position := range s.Positions {
		numbers = append(numbers, fmt.Sprint(position))
	}
	last := len(numbers) - 1
	if last < 1 {
		return "word " + strings.Join(numbers, "") + " is"
	}
	return "words " + strings.Join(numbers[:last], ", ") + " and " + numbers[last] + " are"
}

// Check returns the slip in a secret, if it looks like a phrase. It keeps no copy.
func Check(secret []byte) Slip {
	if len(secret) > MaxLength {
		return Slip{}
	}
	t, p := new(text), new(phrase)
	defer func() { *t, *p = text{}, phrase{} }()
	t.read(secret)
	t.lookUp()
	start, count := t.find()
	p.take(t, start, count)

	misspelt, doubled := 0, 0
	for i, listed := range &p.listed {
		misspelt |= less(i, p.count) &^ listed
	}
	for i := 1; i < len(p.indexes); i++ {
		doubled |= less(i, p.count) & equal(p.indexes[i-1], p.indexes[i])
	}
	isSound := 0
	for words := minWords; words <= maxWords; words += 3 {
		hasPassphrase := equal(p.count, words+1) &^ doubled // which some call the 13th or 25th word
		isSound |= (equal(p.count, words) | hasPassphrase) & checksumHolds(p.indexes[:words])
	}
	isFaulty := less(0, p.count) &^ isSound

	switch {
	case misspelt == 1:
		return Slip{Kind: Misspelt, Words: p.count, Positions: p.unlisted()}
	case isFaulty == 0 || p.isElectrum():
		return Slip{}
	case isFullLength(p.count) == 1:
		return Slip{Kind: WrongChecksum, Words: p.count}
	}
	return Slip{Kind: WrongCount, Words: p.count}
}

// unlisted returns the positions of the words that are not on the list.
func (p *phrase) unlisted() (positions []int) {
	for i, listed := range p.listed[:p.count] {
		if listed == 0 {
			positions = append(positions, i+1)
		}
	}
	return positions
}

// checksumHolds returns 1 if some words are a sound phrase. Their
// indexes, of 11 bits each, are the entropy and then the first bits of its SHA-256.
func checksumHolds(indexes []int) int {
	words := len(indexes)
	if isFullLength(words) == 0 {
		return 0
	}
	const indexBits = 11
	var bits [maxWords * indexBits / 8]byte
	defer clear(bits[:])
	for at := range words * indexBits {
		bit := indexes[at/indexBits] >> (indexBits - 1 - at%indexBits) & 1
		bits[at/8] |= byte(bit) << (7 - at%8)
	}
	checksumBits := words / 3
	entropy := bits[:4*checksumBits]
	sum := sha256.Sum256(entropy)
	defer clear(sum[:])
	unused := 8 - checksumBits
	return subtle.ConstantTimeByteEq(sum[0]>>unused, bits[len(entropy)]>>unused)
}

// isElectrum reports whether the words are a phrase of the Electrum wallet, which
// has the same list. Such a phrase's HMAC starts with the digits 01, 100, 101 or 102.
// One mistaken BIP-39 phrase in 200 does so by chance.
func (p *phrase) isElectrum() bool {
	spelt := make([]byte, 0, len(p.indexes)*(longestWord+1)) // never outgrown
	defer clear(spelt[:cap(spelt)])
	for _, index := range p.indexes[:p.count] {
		spelt = append(appendWord(spelt, index), ' ')
	}
	var sum [sha512.Size]byte
	defer clear(sum[:])
	fips140.WithoutEnforcement(func() { // the key is a public label, and too short for that mode
		mac := hmac.New(sha512.New, []byte("Seed version"))
		mac.Write(spelt[:len(spelt)-1])
		mac.Sum(sum[:0])
	})
	standard := equal(int(sum[0]), 0x01)
	later := equal(int(sum[0]), 0x10) & less(int(sum[1]), 0x30)
	return standard|later == 1
}
