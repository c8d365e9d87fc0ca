package jointfile

import (
	"io"
	"slices"
	"strings"

	"github.com/hss/hss/internal/plaintext"
	"github.com/hss/hss/internal/textform/text"
)

// TextTitle is the first line of a share's text form.
const TextTitle = "This is a share of an hss joint key. Keep it private."

// Purpose says what a key with this use does, as the end of a sentence.
func (u Use) Purpose() string {
	if u == Open {
		return "opens files that age has encrypted"
	}
	return "signs files and certificates"
}

// Place returns the levels of the holder's seats, or "" if the policy has only one.
func (h *Header) Place() string {
	var places []string
	for _, seat := range h.Seats {
		if place := h.Scheme.Place(seat); place != "" && !slices.Contains(places, place) {
			places = append(places, place)
		}
	}
	return strings.Join(places, "; ")
}

// Remarks are words of the key's maker that no share holds. Each has passed [text.CheckRemark].
type Remarks struct{ Title, Rule, Note string }

// preface returns the plain lines that stand before the numbered ones. No reader trusts them.
func (h *Header) preface(words Remarks) string {
	var p text.Preface
	p.Line(TextTitle)
	p.Remark("Title", words.Title)
	p.Holder(h.Holder, h.Place())
	p.Field("Label", h.Label)
	p.Field("Key", "it "+h.Use.Purpose())
	p.Field("Created", h.Time().Format(plaintext.DateLayout))
	p.Field("Fingerprint", h.Fingerprint.String())
	p.Policy(h.Scheme.Describe())
	p.Remark("Rule", words.Rule)
	p.Remark("Note", words.Note)
	p.Line("Never send this share to anyone. To take part in a use of the key, run\n" +
		`"hss joint answer" (github.com/hss/hss). The numbered lines are the share.`)
	return p.String()
}

// WriteText writes the share's text form.
func (s *Share) WriteText(w io.Writer, words Remarks) error {
	t := text.NewWriter(w, s.mark(s.Seats[0]), s.preface(words))
	defer t.Wipe()
	if _, err := t.Write(s.Bytes()); err != nil {
		return err
	}
	return t.Close()
}

func (h *Header) mark(seat int) uint32 { return text.Mark(textHeader{h}.Family(), seat) }

// Text returns the header as the reader of text needs it.
func (h *Header) Text() text.Header { return textHeader{h} }

type textHeader struct{ *Header }

func (h textHeader) Owner() string         { return h.Holder }
func (h textHeader) Family() [16]byte      { return [16]byte(h.Fingerprint[:]) }
func (h textHeader) Size([]byte) int       { return h.Header.Size() }
func (h textHeader) OwnWords() string      { return h.Holder + h.Place() }
func (h textHeader) FamilyWords() []string { return []string{h.preface(Remarks{})} }

func (h textHeader) Prefix(mark uint32) []byte {
	if seat := int(mark ^ h.mark(0)); seat >= len(h.Scheme.Holders()) {
		return nil
	}
	return h.SharePrefix()
}
