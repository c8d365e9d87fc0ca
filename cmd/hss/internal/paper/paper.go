// Package paper draws one holder's share as a PDF to print. Fill in a [Sheet]
// and call [Write].
//
// Drawing is not constant-time, and the PDF and QR libraries make copies of
// the share that cannot be wiped. This package wipes its own.
package paper

import (
	"crypto/fips140"
	"fmt"
	"io"

	"github.com/hss/hss/internal/jointfile"
)

// MaxSecret is the length in bytes of the longest secret that goes on paper.
const MaxSecret = 8 << 10

// A Sheet is all that is printed for one holder. It may take several pages.
type Sheet struct {
	// Place is the holder's level. Place and Label may be empty.
	Holder, Place, Label, Date, Fingerprint string

	Policy []string // the rule in plain sentences
	Notes  []string // further sentences, such as that a sealed file is needed too

	// The share's signature covers none of these, and the sheet says so.
	Title     string // of the policy
	Rule      string // more about the policy, in any number of rows
	OwnerNote string // any number of rows

	// Text is the share's text form, of which the 8 to 990 numbered lines and
	// the repair lines are printed. It is secret. If the holder has several
	// shares it has them all, and each starts a page.
	Text []byte

	// Joint is the use of the joint key that this is a share of, or "" for a split.
	Joint jointfile.Use

	// Tags has a word for each of several shares, which goes on its pages and in a code of each.
	Tags []string
}

// Format prints the holder and fingerprint, whatever the verb, and never Text.
func (s Sheet) Format(f fmt.State, _ rune) {
	fmt.Fprintf(f, "sheet of %q in split %q", s.Holder, s.Fingerprint)
}

// Write writes s to w as a PDF that prints at full size on A4 and on Letter.
// It writes nothing if s is refused. Several calls may run at once.
//
// A character that the font cannot draw is spelled out, as in <U+738B>, and
// the sheet says so. Write returns each text of s in which that happened, once.
func Write(w io.Writer, s Sheet) (spelled []string, err error) {
	shares, err := sharesOf(s.Text, s.Tags)
	if err != nil {
		return nil, err
	}
	sp, err := newSpeller()
	if err != nil {
		return nil, err
	}
	s = sp.sheet(s)

	// The PDF library names its fonts by their SHA-1, which protects nothing.
	fips140.WithoutEnforcement(func() {
		d := newDocument()
		d.words = wordingFor(s.Joint)
		err = d.compose(shares, sectionsOf(s, len(sp.spelled) > 0))
		if err == nil {
			err = d.finish(w, s.Holder, s.Fingerprint)
		}
	})
	if err != nil {
		return nil, err
	}
	return sp.spelled, nil
}
