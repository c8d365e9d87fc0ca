package recoverpage

import (
	"slices"

	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/cmd/hss/internal/recovery"
	"github.com/hss/hss/cmd/hss/internal/scan"
	"github.com/hss/hss/share"
)

// NewFor returns an empty page for a split that is known already. Foreign is
// what it says of a share of any other.
func NewFor(host Host, fingerprint share.Fingerprint, foreign string) *Page {
	p := New(host)
	p.foreign = foreign
	p.session.Record(fingerprint)
	p.review()
	return p
}

// A Medium is how a share came to the page.
type Medium int

// The media.
const (
	Stored   Medium = iota // in a file that is no picture, or in a folder or an archive
	Pictured               // in a picture that was chosen by itself
	Typed                  // or pasted
	Filmed
)

// A Copy is a sound share of the split that counts, as it was given once.
type Copy struct {
	Seat   int
	Medium Medium // of its first part, if it came in several
	Worn   bool   // it had to be mended
}

// Copies returns them in the order in which they came.
func (p *Page) Copies() (copies []Copy) {
	for _, found := range p.status.Findings {
		if slices.Contains([]recovery.State{recovery.Present, recovery.Repeated}, found.State) {
			isWorn := found.Mending != nil && found.Mending.Slipped()
			copies = append(copies, Copy{Seat: found.Header.Seat, Medium: p.media[found.Sources[0].Given], Worn: isWorn})
		}
	}
	return copies
}

// Inputs returns the files that have been added and not left out. They are valid until the next change.
func (p *Page) Inputs() *gather.Inputs { return p.session.Inputs }

// isPicture is false for a PDF, which may never have been printed.
func isPicture(f File) bool {
	if f.Data == nil {
		return false
	}
	head := make([]byte, scan.HeadLen)
	defer clear(head)
	n, _ := f.Data.ReadAt(head, 0) // a failure recurs when it is read
	kind := scan.KindOf(head[:n])
	return kind != scan.None && kind != scan.PDF
}
