package splitpage

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/hss/hss/cmd/hss/internal/deal"
	"github.com/hss/hss/cmd/hss/internal/filename"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/readout"
	"github.com/hss/hss/cmd/hss/internal/report"
	"github.com/hss/hss/cmd/hss/internal/seedphrase"
)

// MaxSecret is the length of the longest secret. The browser holds it sealed, and again in each kit that it is saving.
const MaxSecret = 256 << 20

// typedName is what a typed secret is called if it has to be sealed.
const typedName = "secret.txt"

// What is the second step's form.
type What struct {
	Text  []byte // which the page keeps
	Files []File // if there are any, Text is ignored

	Label, Note string
	ShowNames   bool // on the sheets, the rule has its names
}

// A secret is what is to be split, and how.
type secret struct {
	member
	file     *File // nil if it was typed
	request  deal.Request
	isSealed bool
}

// SetWhat takes the second step's form, and says what would be split. It reads little of a long file.
func (p *Page) SetWhat(what What) *Review {
	switch {
	case p.set != nil:
		return &Review{Problem: sentences(errMade)}
	case p.policy == nil:
		return &Review{Problem: sentences(errTooSoon)}
	}
	p.secret = nil
	s, err := secretOf(what)
	if err != nil {
		return &Review{Problem: sentences(err)}
	}
	start := make([]byte, min(s.size, seedphrase.MaxLength+1)) // which is enough to tell that it is no phrase
	defer clear(start)
	if _, err := io.ReadFull(s.reader(), start); err != nil {
		return &Review{Problem: sentences(s.unreadable())}
	}
	s.request, err = p.request(what)
	if err == nil {
		_, err = s.plan(nil)
	}
	if err != nil {
		return &Review{Problem: sentences(err)}
	}
	p.secret = s
	review := &Review{About: s.about()}
	if s.file == nil && readout.IsText(what.Text) {
		review.Readout = readout.Of(what.Text)
	}
	if slip := seedphrase.Check(start); slip.Kind != seedphrase.None {
		review.Warnings = []string{slip.Warning()}
	}
	return review
}

func secretOf(what What) (*secret, error) {
	s := &secret{member: memberOf(typedName, what.Text)}
	isFolder := len(what.Files) > 0 && strings.Contains(what.Files[0].Path, "/")
	switch {
	case len(what.Files) > 1 || isFolder:
		return nil, problem.Usagef("the secret can be only one file\nPut the files or the folder in a ZIP file, and choose that.")
	case len(what.Files) == 1:
		s.file = &what.Files[0]
		s.member = member{name: s.file.Path, size: s.file.Size, data: s.file.Data}
	case len(bytes.TrimSpace(what.Text)) == 0:
		return nil, problem.Usagef("there is no secret yet\nType it, or choose a file.")
	}
	switch {
	case s.size == 0:
		return nil, problem.Usagef("the file %s is empty\nChoose another.", s.name)
	case s.size > MaxSecret:
		return nil, problem.Usagef("the file %s is larger than the %d MiB that this page takes\n"+
			"Use the program hss, which has no limit.", s.name, MaxSecret>>20)
	}
	return s, nil
}

func (s *secret) unreadable() error {
	return problem.Usagef("the file %s cannot be read, or has changed since it was chosen\nChoose it again.", s.name)
}

func (p *Page) request(what What) (request deal.Request, err error) {
	request = deal.Request{
		Policy:      p.policy,
		Format:      deal.Text,
		Sheets:      true,
		Label:       strings.TrimSpace(what.Label),
		NameHolders: what.ShowNames,
	}
	if strings.TrimSpace(what.Note) != "" {
		request.Note, err = deal.ReadNote("for the holders", strings.NewReader(what.Note))
	}
	return request, err
}

// plan seals a secret that is too large for the sheets.
func (s *secret) plan(to deal.Destination) (*deal.Deal, error) {
	s.request.To = to
	d, err := deal.Plan(s.request)
	if err != nil {
		return nil, err
	}
	s.isSealed = d.CheckSize(s.size) != nil
	if !s.isSealed {
		return d, nil
	}
	if refused, ok := errors.AsType[*filename.NameError](filename.CheckHolder(s.name)); ok { // as kits travel
		return nil, problem.Usagef("%s\nRename the file, and choose it again.", refused.Problem())
	}
	return d, d.PlanSeal(s.name)
}

func (s *secret) about() string {
	about := "Each character counts, so read it once more."
	if s.file != nil {
		about = fmt.Sprintf("It is the file %s, of %s. The holders will see its name.", s.name, sizeInWords(s.size))
	}
	if s.isSealed {
		about += " It is too large for paper, so it will be sealed: the sheets hold its key, and each kit a sealed copy."
	}
	return say(about)
}

func sizeInWords(size int64) string {
	switch {
	case size >= 1<<20:
		return fmt.Sprintf("%.1f MiB", float64(size)/(1<<20))
	case size >= 1<<10:
		return fmt.Sprintf("%.1f KiB", float64(size)/(1<<10))
	}
	return report.Count(int(size), "byte")
}
