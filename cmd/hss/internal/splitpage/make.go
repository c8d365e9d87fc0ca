package splitpage

import (
	"crypto/sha256"
	"errors"
	"hash"
	"io"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/deal"
	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/cmd/hss/internal/recoverpage"
	"github.com/hss/hss/cmd/hss/internal/report"
	"github.com/hss/hss/share"
)

// A set is the shares of one split, and all that goes with them.
type set struct {
	info        *share.Info
	holders     []holder
	sealed      *member // or nil
	policyFile  []byte
	recoverHTML member
	warnings    []string

	secretSum []byte // SHA-256, for the drill. A weak secret could be guessed from it, so it is never shown.

	saved map[string]bool // by name
	drill *recoverpage.Page
	bad   []gather.Source // the copies that failed its last check
}

type holder struct {
	name  string
	seats []int
	share member
	sheet member
}

// Make deals the shares, unless that has been done. Each kit gets recoverHTML, which the page keeps.
func (p *Page) Make(recoverHTML []byte) *Handout {
	if p.set != nil {
		return p.handout()
	}
	made, err := p.deal()
	if err != nil {
		return &Handout{Problem: sentences(err)}
	}
	made.recoverHTML = memberOf("recover.html", recoverHTML)
	made.recoverHTML.sum = sumOf(made.recoverHTML.reader())
	made.drill = newDrill(p.host, made)
	p.set = made
	return p.handout()
}

func (p *Page) deal() (*set, error) {
	if p.secret == nil {
		return nil, errTooSoon
	}
	policyFile, err := p.policy.Text()
	if err != nil {
		return nil, err
	}
	files := &outputs{host: p.host}
	d, err := p.secret.plan(files)
	if err != nil {
		return nil, err
	}
	if _, err := d.Begin(); err != nil {
		return nil, err
	}
	defer d.Abort()
	split := d.Split
	if p.secret.isSealed {
		split = d.Seal
	}
	read := newTally()
	err = split(io.TeeReader(p.meter("Making the shares", p.secret.member), read))
	switch {
	case errors.Is(err, deal.ErrSecretInText):
		return nil, err
	case read.size != p.secret.size:
		return nil, p.secret.unreadable()
	case err != nil:
		return nil, err
	}
	dealt, err := d.Commit()
	if err != nil {
		return nil, err
	}
	made := collect(dealt, files)
	made.policyFile, made.secretSum = policyFile, read.sum.Sum(nil)
	for i, person := range p.policy.Scheme.People() {
		made.holders[i].seats = person.Seats
	}
	return made, nil
}

// collect sorts the files of a deal by holder.
func collect(dealt *report.Dealt, files *outputs) *set {
	made := &set{info: dealt.Info, saved: map[string]bool{}}
	for i, f := range dealt.Files {
		h := holder{name: f.Holder, share: files.named(f.Path).member(), sheet: files.named(dealt.Sheets[i].Path).member()}
		made.holders = append(made.holders, h)
	}
	if dealt.Sealed != "" {
		made.sealed = new(files.named(dealt.Sealed).member())
	}
	if dealt.Spelled != nil {
		made.warnings = []string{"The sheets cannot draw every character, and print a code such as <U+738B> in its place. " +
			"They work all the same. You may want to add the character by hand, where they say:"}
	}
	for _, text := range slices.Compact(slices.Sorted(slices.Values(dealt.Spelled))) {
		made.warnings = append(made.warnings, say("“"+text+"”"))
	}
	return made
}

// A tally counts and hashes what is written to it.
type tally struct {
	size int64
	sum  hash.Hash
}

func newTally() *tally { return &tally{sum: sha256.New()} }

func (t *tally) Write(p []byte) (int, error) {
	t.size += int64(len(p))
	return t.sum.Write(p)
}
