package splitpage

import (
	"crypto/sha256"
	"crypto/subtle"
	"io"
	"path"
	"regexp"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/cmd/hss/internal/recoverpage"
	"github.com/hss/hss/internal/wiping"
)

// An inspection compares the files given to the drill with those that were put in the kits.
type inspection struct {
	bad   []gather.Source     // the copies that differ, or cannot be read
	sound map[string][]string // the names of the members that each archive or folder has intact
}

// headLength is enough of a file's start to tell which it is.
const headLength = 512

// copyNumber is what is added to a name that is taken.
var copyNumber = regexp.MustCompile(` ?\(\d+\)`)

// inspect reads every copy of a kit's member to its end. A copy is known by
// its name or by its start, as either may be what is damaged.
func (p *Page) inspect(in *gather.Inputs) *inspection {
	found := &inspection{sound: map[string][]string{}}
	for _, source := range in.Files() {
		folder, name := path.Split(source.Name)
		isShare := func(h holder) bool { return h.share.name == name }
		if i := slices.IndexFunc(p.set.holders, isShare); i >= 0 {
			if p.isIntact(in, source, p.set.holders[i].share) { // if not, its row says what is wrong
				found.sound[folder] = append(found.sound[folder], name)
			}
			continue
		}
		for _, m := range p.set.common() {
			isNamedAlike := copyNumber.ReplaceAllString(name, "") == copyNumber.ReplaceAllString(m.name, "")
			switch {
			case !isNamedAlike && !startsAlike(in, source, m):
			case p.isIntact(in, source, m):
				found.sound[folder] = append(found.sound[folder], m.name)
			default:
				found.bad = append(found.bad, source)
			}
		}
	}
	return found
}

func startsAlike(in *gather.Inputs, source gather.Source, m member) bool {
	file, err := in.Open(source)
	if err != nil {
		return false
	}
	defer file.Close()
	got, want := sumOf(io.LimitReader(file, headLength)), sumOf(io.LimitReader(m.reader(), headLength))
	return got != nil && subtle.ConstantTimeCompare(got, want) == 1
}

func (p *Page) isIntact(in *gather.Inputs, source gather.Source, m member) bool {
	p.host.Progress(say("Checking "+source.Name), recoverpage.Unknown)
	file, err := in.Open(source)
	if err != nil {
		return false
	}
	defer file.Close()
	return subtle.ConstantTimeCompare(sumOf(io.LimitReader(file, m.size+1)), m.sum) == 1
}

// sumOf returns the SHA-256 of what is read, or nil if reading fails.
func sumOf(r io.Reader) []byte {
	sum := sha256.New()
	if _, err := wiping.Copy(sum, r); err != nil {
		return nil
	}
	return sum.Sum(nil)
}

// markBad puts each bad copy in the row of what was added, so that it can be left out there.
func markBad(rows []recoverpage.Row, bad []gather.Source) []recoverpage.Row {
	rows = slices.Clone(rows)
	for _, source := range bad {
		i := slices.IndexFunc(rows, func(row recoverpage.Row) bool { return row.Name == say(source.Given) && !row.LeftOut })
		if i < 0 {
			continue
		}
		fault := recoverpage.Finding{State: recoverpage.Faulty, Title: say(source.Name + " is damaged, or is not of this set.")}
		rows[i].Findings, rows[i].IsNews = append(slices.Clone(rows[i].Findings), fault), true
	}
	return rows
}

// hasKit reports whether one archive or folder has a holder's share, and all that is needed with it.
func (found *inspection) hasKit(h holder, common []member) bool {
	for folder, names := range found.sound {
		isMissing := func(m member) bool { return !slices.Contains(names, m.name) }
		isLoose := folder == "" // files that were chosen singly may be from any stick
		if !isLoose && !isMissing(h.share) && !slices.ContainsFunc(common, isMissing) {
			return true
		}
	}
	return false
}
