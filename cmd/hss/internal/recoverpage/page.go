// Package recoverpage is the recovery page without the browser. Each thing that a
// person can do there is a method of [Page], which answers with the [View] to show.
// Package recovery makes the decisions, and this one puts them into words.
//
// A page keeps what was added, and has it read afresh after each change. So a
// mistake spends nothing, and a long share, which is a stream, can be read again.
// What was added is never wiped: the browser ends the whole program instead.
package recoverpage

import (
	"crypto/sha256"
	"image"
	"io"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/cmd/hss/internal/recovery"
	"github.com/hss/hss/share"
)

// A Host is what a page needs of the browser.
type Host interface {
	// Progress says what is being done, and what part of it is, or else [Unknown].
	Progress(doing string, part float64)

	// NewOutput returns a fresh place for a secret. What is written there must
	// reach no one unless it comes back in a [Secret].
	NewOutput() io.Writer

	// Decode returns the pixels of a picture, or nil if the browser cannot decode it either.
	Decode(picture []byte) image.Image
}

// Unknown is the progress of work that cannot be measured.
const Unknown = -1

// A Page is one recovery. It is for one goroutine at a time.
type Page struct {
	host    Host
	doing   string
	session *recovery.Session
	foreign string // what is said of a share of another split

	names    map[string]bool   // of the inputs, which all differ
	media    map[string]Medium // by the names of the inputs that are no mere files
	held     int64             // bytes of files that were copied into memory
	pictures map[[sha256.Size]byte]scanned
	draft    *text         // what was typed, while it may still be corrected
	camera   map[int]*text // the codes that it has read, by their share's mark

	rows   []*row
	status *recovery.Status
	shares *View   // the first step, as it stands
	result *result // nil until a secret has been recovered from the shares as they stand
}

// New returns an empty page.
func New(host Host) *Page {
	p := &Page{
		host:     host,
		foreign:  "Its fingerprint is not the one that you typed.",
		media:    map[string]Medium{},
		names:    map[string]bool{"-": true}, // which would mean standard input
		pictures: map[[sha256.Size]byte]scanned{},
		camera:   map[int]*text{},
	}
	reading := func(name string) { p.begin("Reading " + name) }
	p.session = recovery.NewSession(&gather.Inputs{Ring: new(agekeys.Ring), Scan: p.scan, Reading: reading}, nil)
	p.session.Rereads = true
	p.review()
	return p
}

// Add takes files, and folders of them.
func (p *Page) Add(files []File) *View {
	for _, input := range p.shelve(files) {
		p.add(input)
	}
	return p.review()
}

func (p *Page) add(input *shelf) {
	_ = p.session.Add(input, input.name) // which only notes it
	p.rowOf(input.source())
}

// LeaveOut sets aside the i-th of [View.Rows], or puts it back.
func (p *Page) LeaveOut(i int, out bool) *View {
	if 0 <= i && i < len(p.rows) {
		p.session.LeaveOut(p.rows[i].source, out)
	}
	return p.review()
}

// Unlock tries a passphrase on the i-th of [View.Rows], and does not keep it.
func (p *Page) Unlock(i int, passphrase []byte) *View {
	if 0 <= i && i < len(p.rows) && p.session.Unlock(p.rows[i].source, passphrase) {
		return p.review()
	}
	return p.at(AddShares, "That passphrase does not open it. Capital letters and spaces count. Try again.")
}

// Continue goes on from the shares: to the question about the fingerprint or, if
// that has been typed, to the secret.
func (p *Page) Continue() *View {
	switch p.status.Next() {
	case recovery.AddShares:
		return p.at(AddShares, "")
	case recovery.Ready:
		return p.Confirm(false)
	}
	return p.at(Compare, "")
}

// Record takes the fingerprint that is on record.
func (p *Page) Record(typed string) *View {
	fingerprint, err := share.ParseFingerprint(typed)
	if err != nil {
		return p.at(Compare, "That is not a whole fingerprint. It has eight groups of four digits or letters.")
	}
	p.session.Record(fingerprint)
	p.review()
	if p.status.NoneOnRecord() {
		return p.at(Compare, "None of these shares has that fingerprint, so no secret is given out. "+
			"Check what you typed. If it is right, these are not the shares that you are after.")
	}
	return p.Continue()
}

// at returns the view of a step, with what was wrong with the last thing done.
func (p *Page) at(step Step, problem string) *View {
	view := *p.shares
	view.Step, view.Problem = step, problem
	return &view
}

// begin names the work to which the reading of files now belongs.
func (p *Page) begin(doing string) {
	p.doing = say(doing)
	p.host.Progress(p.doing, Unknown)
}

func (p *Page) advance(part float64) { p.host.Progress(p.doing, part) }
