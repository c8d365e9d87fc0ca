// Package readout lays out a short secret so that a person can copy it by hand
// without error. It marks what the eye would miss or mistake: spaces, tabs, line
// ends, invisible characters and look-alikes.
//
// Only [IsText] is constant-time. Call the rest only for a secret that is about
// to be put on a screen. All that it returns is as secret as the secret.
package readout

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// A Readout is a secret that is ready to be shown.
type Readout struct {
	// Lines are the whole text, each line with its line end.
	Lines [][]Piece `json:"lines"`

	// Words is nil unless the text has the shape of a seed phrase.
	Words []string `json:"words"`

	// Length says how long the text is, and Notes what to watch for, in sentences.
	Length string   `json:"length"`
	Notes  []string `json:"notes"`

	tricky bool // the bare text on a screen would mislead
}

// A Piece is a run of plain characters, or one character that is marked.
type Piece struct {
	Text string `json:"text"`
	Kind Kind   `json:"kind,omitempty"`
	Sign string `json:"sign,omitempty"` // to show in place of what cannot be seen
}

// A Kind says why a character is marked.
type Kind string

// The kinds of piece.
const (
	Plain     Kind = ""
	Gap       Kind = "gap"   // one space between words, which a wrap could hide
	Space     Kind = "space" // at an end of a line, or in a run
	Tab       Kind = "tab"
	LineEnd   Kind = "end"
	Invisible Kind = "invisible"
	LookAlike Kind = "alike"
	Reversing Kind = "reversing" // written from right to left, which would reorder what is around it
)

// Of lays out a secret that [IsText] accepts.
func Of(secret []byte) *Readout {
	text, isUTF16 := decode(secret)
	r := &Readout{Words: seedWords(text)}
	alikes := findLookAlikes(text)
	for line := range strings.Lines(text) {
		r.Lines = append(r.Lines, pieces(line, alikes))
	}
	r.Length = length(text, len(r.Lines))
	r.Notes = slices.Concat(r.legend(), alikes.notes())
	if isUTF16 {
		r.Notes = append(r.Notes, "It is stored as UTF-16, as Windows often saves text. A saved file keeps that form.")
	}
	r.tricky = r.has(Space) || r.has(Tab) || r.has(Invisible) || r.has(LookAlike) || r.has(Reversing) || alikes.main != latin
	return r
}

// pieces cuts one line into plain runs and marked characters.
func pieces(line string, alikes *lookAlikes) (all []Piece) {
	body := line
	if cut, hasEnd := strings.CutSuffix(line, "\n"); hasEnd {
		body = strings.TrimSuffix(cut, "\r")
	}
	runes := []rune(body)
	plainFrom := 0
	flush := func(end int) {
		if plainFrom < end {
			all = append(all, Piece{Text: string(runes[plainFrom:end])})
		}
		plainFrom = end + 1
	}
	for i := range runes {
		if piece := mark(runes, i, alikes); piece.Kind != Plain {
			flush(i)
			all = append(all, piece)
		}
	}
	flush(len(runes))
	if end := line[len(body):]; end != "" {
		all = append(all, Piece{Text: end, Kind: LineEnd, Sign: "↵"})
	}
	return all
}

// mark returns the character at i of a line as a piece.
func mark(line []rune, i int, alikes *lookAlikes) Piece {
	c := line[i]
	piece := Piece{Text: string(c)}
	visible := func(i int) bool { return 0 <= i && i < len(line) && isVisible(line[i]) }
	switch {
	case c == ' ' && visible(i-1) && visible(i+1):
		piece.Kind = Gap
	case c == ' ':
		piece.Kind, piece.Sign = Space, "␣"
	case c == '\t':
		piece.Kind, piece.Sign = Tab, "⇥"
	case !isVisible(c):
		piece.Kind, piece.Sign = Invisible, fmt.Sprintf("%U", c)
	case alikes.mixesDirections && isRightToLeft(c):
		piece.Kind, piece.Sign = Reversing, string(c)
	case isLooseAccent(c) && alikes.misleads(line, i):
		piece.Kind, piece.Sign = LookAlike, "◌"+string(c)
	case alikes.misleads(line, i):
		piece.Kind = LookAlike
	}
	return piece
}

// isVisible reports whether a character leaves ink of its own.
func isVisible(c rune) bool {
	const brailleBlank = '\u2800'
	isBlank := unicode.In(c, unicode.Z, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point)
	return unicode.IsGraphic(c) && !isBlank && c != brailleBlank
}

func (r *Readout) has(kind Kind) bool {
	isKind := func(p Piece) bool { return p.Kind == kind }
	return slices.ContainsFunc(r.Lines, func(line []Piece) bool { return slices.ContainsFunc(line, isKind) })
}

// legend explains the signs that occur.
func (r *Readout) legend() (notes []string) {
	for _, sign := range []struct {
		kind Kind
		note string
	}{
		{kind: Space, note: "Each ␣ is a space, and is a part of the secret."},
		{kind: Tab, note: "Each ⇥ is a tab."},
		{kind: LineEnd, note: "A line ends only at ↵."},
		{kind: Invisible, note: "Each U+ code is one character that cannot be seen. Save the secret, or copy and paste it."},
		{kind: Reversing, note: "Type the characters from left to right, even those of a script that runs the other way."},
	} {
		if r.has(sign.kind) {
			notes = append(notes, sign.note)
		}
	}
	return notes
}

// length counts the characters, but for a last line end, which it names.
func length(text string, lines int) string {
	body, endsLine := strings.CutSuffix(strings.ReplaceAll(text, "\r\n", "\n"), "\n")
	characters := len([]rune(body))
	count := fmt.Sprintf("%d characters", characters)
	if characters == 1 {
		count = "1 character"
	}
	switch {
	case lines > 1:
		return fmt.Sprintf("It has %s, in %d lines.", count, lines)
	case endsLine:
		return fmt.Sprintf("It is one line of %s, and then a line end.", count)
	}
	return fmt.Sprintf("It is one line of %s.", count)
}

// seedLengths are the numbers of words in the seed phrases of BIP-39, SLIP-39, Electrum and Monero.
var seedLengths = []int{12, 13, 15, 18, 20, 21, 24, 25, 33}

// seedWords returns the words of a seed phrase, less a heading above them, or nil.
func seedWords(text string) []string {
	first, rest, _ := strings.Cut(strings.TrimSpace(text), "\n")
	second, _, _ := strings.Cut(strings.TrimSpace(rest), "\n")
	isHeading := 2*len(strings.Fields(first)) < len(strings.Fields(second)) || !isPhrase(first) ||
		startsUpper(first) && !startsUpper(second)
	if below := strings.Fields(rest); isHeading && slices.Contains(seedLengths, len(below)) {
		text = rest
	}
	if words := strings.Fields(text); slices.Contains(seedLengths, len(words)) && isPhrase(text) {
		return words
	}
	return nil
}

func isPhrase(text string) bool {
	return !strings.ContainsFunc(text, func(c rune) bool { return !unicode.In(c, unicode.L, unicode.Mn, unicode.White_Space) })
}

func startsUpper(text string) bool { return strings.IndexFunc(text, unicode.IsUpper) == 0 }

// ForTerminal returns what to show on a terminal, after the bare text if that has been shown.
func (r *Readout) ForTerminal(afterBareText bool) string {
	var b strings.Builder
	if r.tricky || !afterBareText {
		fmt.Fprintf(&b, "\nWith marks for what the eye would miss:\n\n%s\n%s\n", r.marked(), r.Length)
		for _, note := range r.Notes {
			fmt.Fprintln(&b, note)
		}
	}
	const columns = 4
	for i, word := range r.Words {
		if i%columns == 0 {
			b.WriteString("\n")
		}
		fmt.Fprintf(&b, "%4d. %-10s", i+1, word)
	}
	if r.Words != nil {
		b.WriteString("\n")
	}
	return b.String()
}

// marked returns the text with signs in place of what cannot be seen, and look-alikes between ‹ and ›.
func (r *Readout) marked() string {
	var b strings.Builder
	for _, line := range r.Lines {
		for _, piece := range line {
			switch piece.Kind {
			case Plain, Gap:
				b.WriteString(piece.Text)
			case LookAlike:
				b.WriteString("‹" + cmp.Or(piece.Sign, piece.Text) + "›")
			case Reversing:
				fmt.Fprintf(&b, "‹%U›", []rune(piece.Text)[0])
			case Invisible:
				b.WriteString("‹" + piece.Sign + "›")
			default:
				b.WriteString(piece.Sign)
			}
		}
		b.WriteString("\n")
	}
	return b.String()
}
