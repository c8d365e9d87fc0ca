package share

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hss/hss/internal/plaintext"
	"github.com/hss/hss/internal/textform/text"
	"github.com/hss/hss/share/internal/wire"
)

// textFormat tells packages text and mend what they need to know of shares.
var textFormat = &text.Format{
	Magic:      wire.Magic + "\x01",
	HasMagic:   wire.HasMagic,
	MaxHeld:    wire.MaxHeader + wire.ChunkSize + 2048, // any share of one chunk
	PeekHeader: peekTextHeader,
}

// A textHeader is a share's header as a text.Header.
type textHeader struct{ *wire.Header }

func textHeaderOf(h *wire.Header) text.Header {
	if h == nil {
		return nil
	}
	return textHeader{h}
}

func (h textHeader) Owner() string    { return h.Holder }
func (h textHeader) Family() [16]byte { return h.Fingerprint }
func (h textHeader) OwnWords() string { return h.Holder + h.Scheme.Place(h.Seat) }

// FamilyWords are the preface, and what else the first release put on a sheet.
func (h textHeader) FamilyWords() []string {
	words := []string{
		preface(headerOf(h.Header), &Options{}, part{}),
		fmt.Sprint("Holder", h.Holder, "Among", h.Scheme.Place(h.Seat), "Label", h.Label,
			"Date", infoOf(h.Common).Created.Format(plaintext.DateLayout)),
	}
	sentences := h.Scheme.DescribeAsFirstRelease()
	if text.CutsShort(sentences) || !slices.Equal(sentences, h.Scheme.Describe()) {
		words = append(words, strings.Join(sentences, ""))
	}
	return words
}

// Prefix is the header of the share with that mark, up to the holder's name.
func (h textHeader) Prefix(mark uint32) []byte {
	seat := int(mark ^ markOf(h.Fingerprint, 0))
	if seat >= h.Seats {
		return nil
	}
	unnamed, err := h.Common.Header(seat, "")
	if err != nil {
		return nil
	}
	return unnamed.Raw[:len(unnamed.Raw)-1]
}

func markOf(f Fingerprint, seat int) uint32 { return text.Mark(f, seat) }
