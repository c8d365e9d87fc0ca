package splitpage

import (
	"archive/zip"
	"bytes"
	"compress/flate"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/hss/hss/internal/wiping"
)

// mark tells one set's files from another's. It is how the fingerprint starts on each sheet.
func (s *set) mark() string { return s.info.Fingerprint.String()[:4] }

// The name of each file that holds a share starts alike, so that the owner can find them all to delete.
func prefix(mark string) string { return "share-" + mark }

func (s *set) sheetName(h holder) string { return prefix(s.mark()) + "-" + h.name + ".pdf" }
func (s *set) kitName(h holder) string   { return prefix(s.mark()) + "-" + h.name + ".zip" }
func (s *set) summaryName() string       { return fmt.Sprintf("keep-%s.html", s.mark()) }
func (s *set) policyName() string        { return fmt.Sprintf("keep-%s-policy.yaml", s.mark()) }

func (s *set) item(name string) Item { return Item{Name: name, Saved: s.saved[name]} }

// lacking returns the holders for whom neither a sheet nor a kit has been saved.
func (s *set) lacking() (names []string) {
	for _, h := range s.holders {
		if !s.saved[s.sheetName(h)] && !s.saved[s.kitName(h)] {
			names = append(names, h.name)
		}
	}
	return names
}

// isStarted reports whether any share has been saved.
func (s *set) isStarted() bool { return len(s.lacking()) < len(s.holders) }

// lacksSealed reports whether the page has the only copy of the sealed file.
func (s *set) lacksSealed() bool {
	hasKit := func(h holder) bool { return s.saved[s.kitName(h)] }
	return s.sealed != nil && !slices.ContainsFunc(s.holders, hasKit)
}

// unsaved says what the set cannot do without, and would be lost with the page.
func (s *set) unsaved() (words []string) {
	if names := s.lacking(); names != nil {
		words = append(words, say("Nothing has been saved yet for "+list(names, "and")+"."))
	}
	if s.lacksSealed() {
		words = append(words, say("No kit has been saved yet, so there is no copy of "+s.sealed.name+", which holds the secret."))
	}
	return words
}

// ifForgotten is what to say once the set is forgotten, if what was saved of it falls short.
func (p *Page) ifForgotten() string {
	s := p.set
	destroy := " destroy the files and sheets marked " + list(p.marks(), "or") + ": new shares will not work with them."
	switch {
	case !s.isStarted():
		return ""
	case s.lacksSealed():
		return "Everything is forgotten, but you had saved no kit, and without the sealed file in one the sheets " +
			"open nothing. Keep your original. Start again, and" + destroy
	case s.lacking() != nil:
		return "Everything is forgotten, but you had saved shares for only some of the holders, and the rest " +
			"cannot be made now. If you start again," + destroy
	}
	return ""
}

// marks returns those of every set whose shares may be on this computer.
func (p *Page) marks() []string { return append(slices.Clone(p.discarded), p.set.mark()) }

func (p *Page) handout() *Handout {
	s := p.set
	view := &Handout{
		Fingerprint: s.info.Fingerprint.String(),
		Mark:        s.mark(),
		Sealed:      s.info.SealedFile,
		Summary:     s.item(s.summaryName()),
		Policy:      s.item(s.policyName()),
		Unsaved:     s.unsaved(),
		IsStarted:   s.isStarted(),
		IsSafe:      s.unsaved() == nil && s.saved[s.summaryName()],
		IfForgotten: p.ifForgotten(),
		Warnings:    s.warnings,
		Discarded:   p.discarded,
	}
	for _, mark := range p.marks() {
		view.Prefixes = append(view.Prefixes, prefix(mark))
	}
	for _, h := range s.holders {
		view.Holders = append(view.Holders, Holder{Name: h.name, Sheet: s.item(s.sheetName(h)), Kit: s.item(s.kitName(h))})
	}
	return view
}

// Save writes out the [Item] with this name, and counts it as saved.
func (p *Page) Save(name string) *Download {
	out := p.host.NewOutput()
	if err := p.write(out, name); err != nil {
		return &Download{Handout: &Handout{Problem: sentences(err)}}
	}
	p.set.saved[name] = true
	return &Download{Handout: p.handout(), Output: out}
}

func (p *Page) write(w io.Writer, name string) error {
	s := p.set
	switch {
	case s == nil:
		return errTooSoon
	case name == s.summaryName():
		return wiping.WriteAll(w, p.summary())
	case name == s.policyName():
		return wiping.WriteAll(w, s.policyFile)
	}
	for _, h := range s.holders {
		switch name {
		case s.sheetName(h):
			_, err := wiping.Copy(w, h.sheet.reader())
			return err
		case s.kitName(h):
			return p.writeKit(w, h)
		}
	}
	return fmt.Errorf("%s is not a file of these shares", name)
}

// A member is a file that goes in a kit, or beside it.
type member struct {
	name string
	size int64
	data io.ReaderAt
	sum  []byte // SHA-256, if the drill checks its copies
}

func memberOf(name string, data []byte) member {
	return member{name: name, size: int64(len(data)), data: bytes.NewReader(data)}
}

func (m member) reader() *io.SectionReader { return io.NewSectionReader(m.data, 0, m.size) }

// common returns what every kit has, and a recovery needs besides shares.
func (s *set) common() []member {
	if s.sealed == nil {
		return []member{s.recoverHTML}
	}
	return []member{s.recoverHTML, *s.sealed}
}

func (p *Page) writeKit(w io.Writer, h holder) error {
	s := p.set
	members := append([]member{memberOf("README.txt", p.readme(h)), h.share}, s.common()...)

	// Compressing would be slow, and not constant-time. Yet some programs cannot read
	// a stored file whose length comes after it, so it is deflated with no compression.
	archive := zip.NewWriter(w)
	archive.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) {
		return flate.NewWriter(w, flate.NoCompression)
	})
	for _, m := range members {
		header := &zip.FileHeader{Name: m.name, Method: zip.Deflate, Modified: s.info.Created}
		header.SetMode(0o600)
		entry, err := archive.CreateHeader(header)
		if err != nil {
			return err
		}
		if _, err := wiping.Copy(entry, p.meter("Packing the kit", m)); err != nil {
			return fmt.Errorf("the kit could not be packed, perhaps for lack of memory: %w", err)
		}
	}
	return archive.Close()
}

// readme says what to do with a kit. It has the line ends and the mark that any Notepad needs.
func (p *Page) readme(h holder) []byte {
	text := fmt.Sprintf(`This is the kit of %s.

It holds one share of a secret. The shares of enough holders give the secret back.
Keep it safe and private. Do not mail it, or put it in the cloud.

To recover the secret:

1. Gather enough holders, with their kits or their printed sheets.
2. On a computer that you trust, turn off the internet.
3. Unpack this ZIP file, and double-click recover.html. It opens in a web browser.
4. Add each holder's share. It says when there are enough. Yours is the file
   %s
5. Compare the fingerprint that it shows with the one on the page that the owner kept.
`, h.name, h.share.name)
	switch {
	case p.set.sealed != nil:
		text += "6. When it asks for the sealed file, choose the one in this kit:\n   " + p.set.sealed.name + "\n"
	case p.secret.file != nil:
		text += "6. Save the secret. It is a file, and was called\n   " + say(p.secret.file.Path) + "\n"
	}
	text += `
To check that your share can still be read, do steps 2 to 4 with it alone.
The share's file opens as text, and says who is needed, with any note from the owner.
If recover.html does not work, get the program hss from github.com/hss/hss.
`
	return []byte("\ufeff" + strings.ReplaceAll(text, "\n", "\r\n"))
}
