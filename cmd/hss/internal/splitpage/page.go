// Package splitpage is the page that makes shares, without the browser. Each thing
// that a person can do there is a method of [Page], which answers with what to show.
// Packages policy, explain, deal and recovery make the decisions, as they do for
// the command, and this one puts them into words and into files to save.
//
// The order is [Page.SetWho], [Page.SetWhat], [Page.Make], and then [Page.Save] and
// the drill. Once shares are made the forms are fixed, until [Page.Discard].
// Nothing here is wiped: the browser ends the whole program instead.
package splitpage

import (
	"errors"
	"io"

	"github.com/hss/hss/cmd/hss/internal/policy"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/recoverpage"
)

// A Host is what a page needs of the browser.
type Host interface {
	recoverpage.Host

	// ReadBack reads what has been written to one of its outputs.
	ReadBack(output io.Writer) io.ReaderAt
}

// A File is one that the person has chosen.
type File = recoverpage.File

// A Page is one person's visit. It is for one goroutine at a time.
type Page struct {
	host Host

	// Each of these is nil until its step is done.
	policy *policy.Policy
	secret *secret
	set    *set

	discarded []string // see [Handout.Discarded]
}

var (
	errMade    = problem.Usagef("shares have been made already\nDiscard them before you change anything.")
	errTooSoon = errors.New("an earlier step is not finished")
)

// New returns an empty page.
func New(host Host) *Page { return &Page{host: host} }

// Discard drops the shares, so that the forms can be changed.
func (p *Page) Discard() {
	if p.set != nil && p.set.isStarted() {
		p.discarded = append(p.discarded, p.set.mark())
	}
	p.set = nil
}

// A metered reader reports what part of it has been read.
type metered struct {
	*io.SectionReader
	host  Host
	doing string
}

func (p *Page) meter(doing string, m member) io.Reader {
	return metered{SectionReader: m.reader(), host: p.host, doing: doing}
}

func (m metered) Read(p []byte) (int, error) {
	offset, _ := m.Seek(0, io.SeekCurrent) // which cannot fail
	m.host.Progress(m.doing, float64(offset)/float64(m.Size()))
	return m.SectionReader.Read(p)
}
