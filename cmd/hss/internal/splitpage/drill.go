package splitpage

import (
	"crypto/sha256"
	"crypto/subtle"
	"fmt"
	"hash"
	"io"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/recoverpage"
)

// A drillHost keeps only the hash of a secret that is recovered.
type drillHost struct{ recoverpage.Host }

func (drillHost) NewOutput() io.Writer { return sha256.New() }

func newDrill(host Host, s *set) *recoverpage.Page {
	foreign := fmt.Sprintf("It is of another set of shares, and does not work with these, which are marked %s.", s.mark())
	return recoverpage.NewFor(drillHost{Host: host}, s.info.Fingerprint, foreign)
}

// Drill does something on the recovery page that the drill is, such as adding a share.
// If act is nil it only shows that page. It returns nil if act does, or if there are no shares.
func (p *Page) Drill(act func(*recoverpage.Page) *recoverpage.View) *Drill {
	if p.set == nil {
		return nil
	}
	if act == nil {
		act = func(page *recoverpage.Page) *recoverpage.View { return page.Add(nil) }
	}
	view := act(p.set.drill)
	if view == nil {
		return nil
	}
	shown := &recoverpage.View{
		Step: recoverpage.AddShares, Problem: view.Problem, Rows: markBad(view.Rows, p.set.bad),
		IsEnough: view.IsEnough, CanContinue: view.CanContinue, Unfinished: view.Unfinished, NoShare: view.NoShare,
	}
	if p.set.drill.Copies() != nil {
		shown.Standing = view.Standing
	}
	return &Drill{View: shown}
}

// Prove checks the kits that have been given back, recovers the secret just as the
// recovery page would, and compares it with what was split. It uses nothing of the page's own.
func (p *Page) Prove() *Drill {
	if p.set == nil {
		return nil
	}
	kits := p.inspect(p.set.drill.Inputs())
	p.set.bad = kits.bad
	if kits.bad != nil {
		drill := p.Drill(nil)
		drill.Problem = "These files are damaged, or are not of this set:\n"
		for _, source := range kits.bad {
			drill.Problem += say(source.Name) + "\n"
		}
		drill.Problem += "Do not hand them out. Save each such kit again, leave out the old one below, and add the new."
		return drill
	}
	view := p.set.drill.Confirm(false)
	drill := p.Drill(func(*recoverpage.Page) *recoverpage.View { return view })
	if view.Step == recoverpage.AddSealed && view.Problem == "" {
		drill.Problem = say("These shares hold only the key. The secret is in " + p.set.sealed.name +
			", and is lost without a copy of that file.\nAdd a kit that you have saved, and check again.")
	}
	if view.Secret == nil {
		return drill
	}
	sum := view.Secret.Output.(hash.Hash).Sum(nil)
	if subtle.ConstantTimeCompare(sum, p.set.secretSum) != 1 {
		drill.Problem = "These shares do not give back your secret. Do not hand them out, and keep the secret itself."
		return drill
	}
	drill.Proof = p.set.proof(p.set.drill.Copies(), kits)
	return drill
}

var mediumWords = map[recoverpage.Medium]string{
	recoverpage.Stored:   "a file",
	recoverpage.Pictured: "a picture",
	recoverpage.Typed:    "lines that you typed or pasted",
	recoverpage.Filmed:   "the camera",
}

func (s *set) proof(copies []recoverpage.Copy, kits *inspection) *Proof {
	proof := &Proof{Title: "It works: these shares open your secret."}
	fromPaper := slices.DeleteFunc(slices.Clone(copies), func(c recoverpage.Copy) bool { return c.Medium == recoverpage.Stored })
	var absent, noPaper, noKit, worn []string
	for _, h := range s.holders {
		media := mediaOf(h.seats, copies)
		if media == nil {
			absent = append(absent, h.name)
			continue
		}
		if mediaOf(h.seats, fromPaper) == nil {
			noPaper = append(noPaper, h.name)
		}
		if !kits.hasKit(h, s.common()) {
			noKit = append(noKit, h.name)
		}
		if slices.ContainsFunc(copies, func(c recoverpage.Copy) bool { return c.Worn && slices.Contains(h.seats, c.Seat) }) {
			worn = append(worn, h.name)
		}
		var words []string
		for _, medium := range media {
			words = append(words, mediumWords[medium])
		}
		proof.Tried = append(proof.Tried, fmt.Sprintf("The share of %s was read from %s.", h.name, list(words, "and")))
	}
	untried := func(format string, names ...string) {
		if names != nil {
			proof.Untried = append(proof.Untried, fmt.Sprintf(format, list(names, "or")))
		}
	}
	untried("That the share of %s can be read. You can add more below.", absent...)
	untried("That the printed sheet of %s can be read, on every page. A file does not show that.", noPaper...)
	untried("That the kit of %s can be read, and is whole. Add its ZIP file, or its folder.", noKit...)
	untried("That the share of %s is clean: it had to be mended. If the fault is on the sheet, print it again.", worn...)
	if s.sealed != nil {
		proof.Tried = append(proof.Tried, fmt.Sprintf("Each copy of %s that you added is intact, and one was opened.", s.sealed.name))
	}
	return proof
}

// mediaOf returns the media in which a person's shares came, or nil unless all of them did.
func mediaOf(seats []int, copies []recoverpage.Copy) (media []recoverpage.Medium) {
	for _, seat := range seats {
		before := len(media)
		for _, c := range copies {
			if c.Seat == seat {
				media = append(media, c.Medium)
			}
		}
		if len(media) == before {
			return nil
		}
	}
	slices.Sort(media)
	return slices.Compact(media)
}
