package text

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/hss/hss/internal/plaintext"
)

const (
	maxSentences    = 8    // of the policy, in the plain lines
	maxRemarkLength = 4000 // characters of a title or a note
)

// A Preface is the plain lines that stand before the numbered ones, not yet made
// inert. They are for people, and no reader trusts them. Only the last is blank.
type Preface struct{ lines strings.Builder }

// Line adds words as they are.
func (p *Preface) Line(words string) { p.lines.WriteString(words + "\n") }

// Field adds a value after its caption, unless it is empty.
func (p *Preface) Field(caption, value string) {
	if value != "" {
		p.row(caption, value)
	}
}

func (p *Preface) row(caption, value string) {
	p.Line(strings.TrimRight(fmt.Sprintf("%-13s%s", caption+":", value), " "))
}

// Holder adds a name, and its place if there is one.
func (p *Preface) Holder(name, place string) {
	if place != "" {
		name += " (" + place + ")"
	}
	p.row("Holder", name)
}

// Policy adds the first of a policy's sentences.
func (p *Preface) Policy(sentences []string) {
	if CutsShort(sentences) {
		sentences = append(sentences[:maxSentences:maxSentences], `For the rest, run "hss inspect" on this file.`)
	}
	p.row("Policy", strings.Join(sentences, "\n             "))
}

// CutsShort reports whether [Preface.Policy] leaves out some of the sentences.
func CutsShort(sentences []string) bool { return len(sentences) > maxSentences }

// Remark adds a title or a note. Every row has the caption, so that it cannot pass for another field.
func (p *Preface) Remark(caption, remark string) {
	for _, row := range remarkRows(remark) {
		p.row(caption, row)
	}
}

func (p *Preface) String() string { return p.lines.String() + "\n" }

// remarkRows cuts a title or a note into rows, as editors write them.
func remarkRows(remark string) []string {
	remark = strings.NewReplacer("\r\n", "\n", "\t", "    ", "\ufeff", "").Replace(remark)
	remark = strings.Trim(remark, "\n")
	if strings.Trim(remark, " \n") == "" {
		return nil
	}
	return strings.Split(remark, "\n")
}

// CheckRemark refuses a title or a note that is too long, or not safe to show.
func CheckRemark(what, remark string) error {
	if utf8.RuneCountInString(remark) > maxRemarkLength {
		return fmt.Errorf("the %s is longer than %d characters", what, maxRemarkLength)
	}
	for _, row := range remarkRows(remark) {
		if !plaintext.Safe(row) {
			return fmt.Errorf("the %s must be UTF-8 text, with no control or direction-changing characters", what)
		}
	}
	return nil
}

// Mark returns the mark of the lines of one seat's file in a family.
func Mark(family [16]byte, seat int) uint32 {
	return (uint32(family[0])<<2 | uint32(family[1])>>6) ^ uint32(seat)
}
