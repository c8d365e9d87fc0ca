package paper

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/text/unicode/norm"
)

// A speller rewrites texts into characters that the fonts can draw. The Go
// fonts all have the same characters, so it consults one.
type speller struct {
	font    *sfnt.Font
	spelled []string // the texts that had a character spelled out
}

func newSpeller() (*speller, error) {
	font, err := sfnt.Parse(goregular.TTF)
	if err != nil {
		return nil, fmt.Errorf("reading the built-in font: %w", err)
	}
	return &speller{font: font}, nil
}

// sheet returns a copy of s that can be drawn.
func (sp *speller) sheet(s Sheet) Sheet {
	for _, field := range []*string{&s.Holder, &s.Place, &s.Label, &s.Date, &s.Fingerprint, &s.Title} {
		*field = sp.text(*field)
	}
	s.Policy, s.Notes = slices.Clone(s.Policy), slices.Clone(s.Notes)
	for _, sentences := range [][]string{s.Policy, s.Notes} {
		for i, sentence := range sentences {
			sentences[i] = sp.text(sentence)
		}
	}
	s.OwnerNote, s.Rule = sp.rows(s.OwnerNote), sp.rows(s.Rule)
	return s
}

// rows is text for words that keep their rows, as editors write them.
func (sp *speller) rows(words string) string {
	words = strings.NewReplacer("\r\n", "\n", "\t", "    ", "\ufeff", "").Replace(words)
	rows := strings.Split(strings.TrimSpace(words), "\n")
	for i, row := range rows {
		rows[i] = sp.text(strings.TrimRight(row, " "))
	}
	return strings.Join(rows, "\n")
}

// text joins accents to their letters where Unicode has one character for
// both, and spells out what still cannot be drawn.
func (sp *speller) text(text string) string {
	composed := norm.NFC.String(text)
	var b strings.Builder
	for rest := composed; rest != ""; {
		r, size := utf8.DecodeRuneInString(rest)
		switch {
		case r == utf8.RuneError && size == 1:
			fmt.Fprintf(&b, "<0x%02X>", rest[0])
		case sp.draws(r):
			b.WriteRune(r)
		default:
			fmt.Fprintf(&b, "<U+%04X>", r)
		}
		rest = rest[size:]
	}
	if b.String() != composed && !slices.Contains(sp.spelled, text) {
		sp.spelled = append(sp.spelled, text)
	}
	return b.String()
}

// draws reports whether r comes out right. The PDF library places no marks and
// knows only 16-bit characters, and a control or format character would not show.
func (sp *speller) draws(r rune) bool {
	if r > 0xFFFF || !unicode.IsGraphic(r) || unicode.IsMark(r) {
		return false
	}
	glyph, err := sp.font.GlyphIndex(nil, r)
	return err == nil && glyph != 0
}
