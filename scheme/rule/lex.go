package rule

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

type tokenKind int

const (
	end    tokenKind = iota
	word             // a part of a name, or a number
	quoted           // a whole name
	syntax           // a sign, or a word of the grammar
)

type token struct {
	kind   tokenKind
	text   string // for syntax, in lower case and ASCII
	offset int
}

func (t token) is(text string) bool { return t.kind == syntax && t.text == text }

var grammarWords = []string{"and", "or", "of", "any", "all"}

// signs has each sign as keyboards and word processors write it.
var signs = map[rune]string{
	'(': "(", '（': "(", ')': ")", '）': ")", '*': "*", '＊': "*", '×': "*",
	',': ",", '，': ",", '、': ",", '،': ",",
}

// closers has the marks that end a quoted name, by the mark that starts it.
var closers = map[rune]string{
	'"': `"`, '\'': `'`, '“': `”“"`, '”': "”", '„': "“”", '‘': "’'", '‚': "‘’", '«': "»", '»': "«", '「': "」",
}

// isSpace also takes in the invisible marks that come with pasted text.
func isSpace(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' }

func endsWord(r rune) bool { return isSpace(r) || signs[r] != "" }

// columns is about how wide text is on a terminal.
func columns(text []rune) (n int) {
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.In(r, unicode.Mn, unicode.Cf):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			n += 2
		default:
			n++
		}
	}
	return n
}

// lex cuts text into tokens, of which the last is the end.
func lex(text string) (tokens []token, err *Error) {
	for at := 0; at < len(text); {
		r, size := utf8.DecodeRuneInString(text[at:])
		withinName := len(tokens) > 0 && tokens[len(tokens)-1].kind == word
		t := token{offset: at}
		switch {
		case isSpace(r):
			at += size
			continue
		case signs[r] != "":
			t.kind, t.text = syntax, signs[r]
		case closers[r] != "" && !withinName:
			t.kind = quoted
			t.text, size = unquote(text[at:])
			if size == 0 {
				return nil, faultAt(text, at, "this quote is never closed",
					`End the name with the same kind of quote. Within it, write a quote as \".`)
			}
		default:
			size = strings.IndexFunc(text[at:]+" ", endsWord)
			t.kind, t.text = word, text[at:at+size]
			if lower := strings.ToLower(t.text); slices.Contains(grammarWords, lower) {
				t.kind, t.text = syntax, lower
			}
		}
		tokens = append(tokens, t)
		at += size
	}
	return append(tokens, token{kind: end, offset: len(text)}), nil
}

// unquote returns the name in the quotes that text starts with, and how many
// bytes they take, or 0 if they are not closed. A mark within a word, as in
// O'Brien, closes nothing.
func unquote(text string) (name string, size int) {
	opener, start := utf8.DecodeRuneInString(text)
	var b strings.Builder
	escaped := false
	for i, r := range text[start:] {
		after := start + i + utf8.RuneLen(r)
		next, _ := utf8.DecodeRuneInString(text[after:])
		atBoundary := after == len(text) || endsWord(next)
		switch {
		case escaped:
			b.WriteRune(r)
			escaped = false
		case r == '\\' && !unicode.IsLetter(next) && !unicode.IsDigit(next):
			escaped = true
		case strings.ContainsRune(closers[opener], r) && atBoundary:
			return b.String(), after
		default:
			b.WriteRune(r)
		}
	}
	return "", 0
}
