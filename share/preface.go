package share

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/hss/hss/internal/plaintext"
	"github.com/hss/hss/internal/textform/text"
)

const (
	textTitle       = "This is an hss secret share. Keep it private."
	maxSentences    = 8    // of the policy, in the plain lines
	maxRemarkLength = 4000 // characters of a title or a note
)

// preface returns the plain lines that stand before a text share, not yet made
// inert. They are for people, and no reader trusts them. None of them is blank.
func preface(h *Header, options *Options, p part) string {
	var b strings.Builder
	field := func(caption string, rows ...string) {
		for _, row := range rows {
			b.WriteString(strings.TrimRight(fmt.Sprintf("%-13s%s", caption+":", row), " ") + "\n")
		}
	}
	b.WriteString(textTitle + "\n")
	if p.index == 0 {
		field("Title", remarkRows(options.Title)...)
	}
	if place := h.Scheme.Place(h.Seat); place != "" {
		field("Holder", h.Holder+" ("+place+")")
	} else {
		field("Holder", h.Holder)
	}
	if p.count > 1 {
		field("Share", fmt.Sprintf("%d of the %d that this holder has. Keep them together. (%s)",
			p.index+1, p.count, h.SetTag(p.count)))
	}
	if p.index > 0 { // the rest stands above the first
		field("Fingerprint", h.Fingerprint.String())
		return b.String() + "\n"
	}
	if h.Label != "" {
		field("Label", h.Label)
	}
	field("Created", h.Created.Format(plaintext.DateLayout))
	field("Fingerprint", h.Fingerprint.String())
	sentences := h.Scheme.Describe()
	if len(sentences) > maxSentences {
		sentences = append(sentences[:maxSentences], `For the rest, run "hss inspect" on this file.`)
	}
	field("Policy", strings.Join(sentences, "\n             "))
	field("Rule", remarkRows(options.Rule)...)
	if h.Kind == SealedKey {
		field("Also needed", "the file "+h.SealedFile+", which the secret opens")
	}
	// Every row has the caption, so that a note cannot pass for a signed field.
	field("Note", remarkRows(options.Note)...)
	b.WriteString("To recover, gather a quorum of shares with this fingerprint and run\n" +
		"\"hss combine\" (github.com/hss/hss). The numbered lines are the share.\n\n")
	return b.String()
}

// remarkRows cuts a title or a note into rows, as editors write them.
func remarkRows(remark string) []string {
	remark = strings.NewReplacer("\r\n", "\n", "\t", "    ", "\ufeff", "").Replace(remark)
	remark = strings.Trim(remark, "\n")
	if strings.Trim(remark, " \n") == "" {
		return nil
	}
	return strings.Split(remark, "\n")
}

func checkRemark(what, remark string) error {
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

// Inert returns words that are safe to print beside a share's lines: no
// version of [Open] finds in them a line, or the start of an age file. Where
// they spell one, it puts "[sic]" inside it, and it changes nothing else.
//
// The text form's own plain words are inert already.
func Inert(words string) string { return text.Inert(words) }
