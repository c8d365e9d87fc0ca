package readout

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/bidi"
	"golang.org/x/text/unicode/norm"
)

const latin = "Latin"

// alikeScripts have letters that cannot be told from one another's.
var alikeScripts = []string{latin, "Cyrillic", "Greek", "Armenian", "Cherokee", "Coptic", "Lisu"}

// alikeSigns maps what word processors put in to the key that they replace.
var alikeSigns = map[rune]string{
	'‘': "'", '’': "'", 'ʼ': "'", '′': "'", '“': `"`, '”': `"`, '„': `"`,
	'‐': "-", '‑': "-", '‒': "-", '–': "-", '—': "-", '−': "-", '×': "x", '⁄': "/", '∕': "/",
}

// lookAlikes finds the characters of one text that pass for others.
type lookAlikes struct {
	main  string // the script of most of its letters
	found []rune

	// mixesDirections is true for one line, such as a password, with letters that run both ways.
	mixesDirections bool
}

func findLookAlikes(text string) *lookAlikes {
	letters := map[string]int{}
	for _, c := range text {
		letters[scriptOf(c)]++
	}
	byLetters := func(a, b string) int { return letters[a] - letters[b] }
	isOneLine := !strings.Contains(strings.TrimSpace(text), "\n")
	return &lookAlikes{
		main:            slices.MaxFunc(alikeScripts, byLetters),
		mixesDirections: isOneLine && strings.ContainsFunc(text, isPlain) && strings.ContainsFunc(text, isRightToLeft),
	}
}

func isRightToLeft(c rune) bool {
	properties, _ := bidi.LookupRune(c)
	return properties.Class() == bidi.R || properties.Class() == bidi.AL
}

// isPlain reports whether c is an ASCII letter or digit.
func isPlain(c rune) bool { return c < utf8.RuneSelf && unicode.In(c, unicode.L, unicode.N) }

// isLooseAccent reports whether c is an accent that keyboards type as a part of its letter.
func isLooseAccent(c rune) bool { return 0x300 <= c && c <= 0x36f }

// isUnusual reports whether a letter or digit would be a surprise among plain ones.
// Accented letters are not, nor those that are plainly of another script.
func isUnusual(c rune) bool {
	const lastEuropean, plainLooking = 0x17f, "ıĸſ"
	isAccented := utf8.RuneCountInString(norm.NFD.String(string(c))) > 1
	isFamiliar := c <= lastEuropean || isAccented || unicode.In(c, unicode.Han, unicode.Hiragana, unicode.Katakana)
	return unicode.In(c, unicode.L, unicode.N) && !isFamiliar || strings.ContainsRune(plainLooking, c)
}

// scriptOf returns one of alikeScripts, or "".
func scriptOf(c rune) string {
	for _, name := range alikeScripts {
		if unicode.Is(unicode.Scripts[name], c) {
			return name
		}
	}
	return ""
}

// keyFor returns the ASCII that a character is a variant of, or "".
func keyFor(c rune) string {
	if c < utf8.RuneSelf {
		return ""
	}
	folded := norm.NFKC.String(string(c))
	if !strings.ContainsFunc(folded, func(c rune) bool { return c >= utf8.RuneSelf }) {
		return folded
	}
	return alikeSigns[c]
}

// misleads reports whether the character at i of a line passes for another, and notes it if so.
func (l *lookAlikes) misleads(line []rune, i int) bool {
	c := line[i]
	script := scriptOf(c)
	isForeign := script != "" && script != l.main
	if script == latin { // which is usual in any text, so it misleads only inside a word of another script
		isForeign = isForeign && slices.ContainsFunc(wordAt(line, i), func(c rune) bool { return scriptOf(c) == l.main })
	}
	isOutOfPlace := isUnusual(c) && (script == "" || script == latin) && slices.ContainsFunc(wordAt(line, i), isPlain)
	if !isForeign && !isOutOfPlace && !isLooseAccent(c) && keyFor(c) == "" {
		return false
	}
	if !slices.Contains(l.found, c) {
		l.found = append(l.found, c)
	}
	return true
}

// wordAt returns the letters and digits around the one at i, up to the length of a long word.
func wordAt(line []rune, i int) []rune {
	const reach = 32
	start, end := i, i
	for start > max(0, i-reach) && unicode.In(line[start-1], unicode.L, unicode.N) {
		start--
	}
	for end < min(len(line), i+reach) && unicode.In(line[end], unicode.L, unicode.N) {
		end++
	}
	return line[start:end]
}

// notes names the first few look-alikes that were found.
func (l *lookAlikes) notes() (notes []string) {
	const most = 4
	if l.main != latin {
		notes = append(notes, fmt.Sprintf("It is written in %s letters, even where they look like Latin ones.", l.main))
	}
	for _, c := range l.found[:min(len(l.found), most)] {
		notes = append(notes, l.note(c))
	}
	if len(l.found) > most {
		notes = append(notes, "The other marked characters are look-alikes too.")
	}
	return notes
}

func (l *lookAlikes) note(c rune) string {
	script := scriptOf(c)
	switch {
	case keyFor(c) != "":
		return fmt.Sprintf("The marked %c is %U, and not the %s of a keyboard.", c, c, keyFor(c))
	case isLooseAccent(c):
		return fmt.Sprintf("The accent ◌%c is a character of its own (%U), where a keyboard would join it to its letter.", c, c)
	case script != "" && script != l.main:
		return fmt.Sprintf("The marked %c is %s (%U), and not %s.", c, script, c, l.main)
	}
	return fmt.Sprintf("The marked %c is %U, and not the plain character that it may look like.", c, c)
}
