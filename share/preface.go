package share

import (
	"fmt"

	"github.com/hss/hss/internal/plaintext"
	"github.com/hss/hss/internal/textform/text"
)

const textTitle = "This is an hss secret share. Keep it private."

// preface returns the plain lines that stand before a text share.
func preface(h *Header, options *Options, own part) string {
	var p text.Preface
	p.Line(textTitle)
	if own.index == 0 {
		p.Remark("Title", options.Title)
	}
	p.Holder(h.Holder, h.Scheme.Place(h.Seat))
	if own.count > 1 {
		p.Field("Share", fmt.Sprintf("%d of the %d that this holder has. Keep them together. (%s)",
			own.index+1, own.count, h.SetTag(own.count)))
	}
	if own.index > 0 { // the rest stands above the first
		p.Field("Fingerprint", h.Fingerprint.String())
		return p.String()
	}
	p.Field("Label", h.Label)
	p.Field("Created", h.Created.Format(plaintext.DateLayout))
	p.Field("Fingerprint", h.Fingerprint.String())
	p.Policy(h.Scheme.Describe())
	p.Remark("Rule", options.Rule)
	if h.Kind == SealedKey {
		p.Field("Also needed", "the file "+h.SealedFile+", which the secret opens")
	}
	p.Remark("Note", options.Note)
	p.Line("To recover, gather a quorum of shares with this fingerprint and run\n" +
		`"hss combine" (github.com/hss/hss). The numbered lines are the share.`)
	return p.String()
}

// Inert returns words that are safe to print beside a share's lines: no
// version of [Open] finds in them a line, or the start of an age file. Where
// they spell one, it puts "[sic]" inside it, and it changes nothing else.
//
// The text form's own plain words are inert already.
func Inert(words string) string { return text.Inert(words) }
