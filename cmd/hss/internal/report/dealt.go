package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/share"
)

// Policy describes a policy, with who has several seats, and its notes and warnings.
func Policy(s *scheme.Scheme, notes, warnings []string) string {
	var t text
	t.addf("Policy: %s", strings.Join(s.Describe(), "\n        "))
	for _, person := range s.People() {
		if n := len(person.Seats); n > 1 {
			t.addf("        %s has %d seats among those holders, in one file.", person.Name, n)
		}
	}
	for _, note := range notes {
		t.addf("Note: %s", note)
	}
	for _, warning := range warnings {
		t.warnf("%s", warning)
	}
	return t.String()
}

// Dealt is a split that has been written.
type Dealt struct {
	*share.Info
	Files     []File   // one for each holder
	Sheets    []File   // the same again, if sheets were made as well
	OnPaper   bool     // the files are sheets
	Public    string   // the path of a joint key's public file; Info is then nil
	Sealed    string   // the path of a file that was sealed with it
	Record    string   // the path of its record
	Spares    []string // the holders whose shares are only there
	Recipient string   // of a key that was made for it
	Warnings  []string // about its policy
	Slip      string   // a warning, if the secret looks like a seed phrase with a slip in it
	Spelled   []string // texts that the sheets' font could not draw

	exposed []string // a warning, if encrypted shares have given clear ones
}

// FromEncrypted notes that some of the shares that were given were encrypted.
// If any of the new ones is not, the reports warn of that.
func (d *Dealt) FromEncrypted() {
	if holders := d.inClear(); holders != nil {
		d.exposed = []string{"encrypted shares were given, but what was written for these holders is in the clear: " +
			strings.Join(holders, ", ")}
	}
}

func (d *Dealt) inClear() (holders []string) {
	for _, f := range d.Files {
		if !f.Encrypted {
			holders = append(holders, f.Holder)
		}
	}
	return holders
}

// A File is one holder's file.
type File struct {
	Path      string `json:"file"`
	Holder    string `json:"holder"`
	Encrypted bool   `json:"encrypted"`
	Shares    int    `json:"seats"` // how many it holds
	Place     string `json:"-"`
}

type dealtJSON struct {
	splitJSON
	Recipient string   `json:"recipient,omitempty"`
	Record    string   `json:"record,omitempty"`
	Spares    []string `json:"spares,omitempty"`
	Warnings  []string `json:"warnings"`
	Shares    []File   `json:"shares"`
}

// JSON is [Dealt.Summary] for programs.
func (d *Dealt) JSON() any {
	warnings := append(append([]string{}, d.Warnings...), d.exposed...)
	if d.Slip != "" {
		warnings = append(warnings, d.Slip)
	}
	return dealtJSON{
		splitJSON: newSplitJSON(d.Info),
		Recipient: d.Recipient,
		Record:    d.Record,
		Spares:    d.Spares,
		Warnings:  warnings,
		Shares:    d.Files,
	}
}

// sharesIn counts the shares in a file. One of a joint key has all of its holder's seats.
func (d *Dealt) sharesIn(f File) int {
	if d.Public != "" {
		return 1
	}
	return f.Shares
}

// Written lists the shares, and says how they were checked.
func (d *Dealt) Written(checked string) string {
	var t text
	if d.Spelled != nil {
		t.addf("%s", SpelledWarning(d.Spelled))
	}
	shares := 0
	for _, f := range d.Files {
		shares += d.sharesIn(f)
	}
	written := Count(shares, "share")
	if shares > len(d.Files) {
		written += fmt.Sprintf(" in %s, one for each holder", Count(len(d.Files), "file"))
	}
	t.addf("Wrote %s, and %s:", written, checked)
	for _, f := range d.Files {
		t.addf("  %s", withPlaces(f.Path, d.sharesIn(f), f.Place))
	}
	switch inClear := d.inClear(); {
	case d.exposed != nil:
		t.warnf("%s", d.exposed[0])
		t.addf("To encrypt them, remove the new files and run it again with --passphrase, or with keys in the policy.")
	case 0 < len(inClear) && len(inClear) < len(d.Files):
		t.warnf("these holders have no key, so their shares are in the clear: %s", strings.Join(inClear, ", "))
	}
	return t.String()
}

// Summary says what was written, and what to record.
func (d *Dealt) Summary() string {
	t := text{lines: []string{d.Written("tried each in a recovery")}}
	if d.Sealed != "" {
		t.addf("Wrote the sealed file %s", d.Sealed)
	}
	if d.Kind == share.SealedKey {
		t.addf("The shares hold only the key: the file %s is needed too. Keep copies of it.", d.SealedFile)
	}
	if d.Record != "" {
		t.addf("Wrote the record %s, from which any quorum can issue a share again. Keep copies of it.", d.Record)
	}
	if d.Spares != nil {
		t.addf("These are spares, whose shares are only in the record: %s", strings.Join(d.Spares, ", "))
	}
	if d.Recipient != "" {
		t.addf("Recipient: %s", d.Recipient)
	}
	if d.OnPaper {
		t.addf("The sheets tell their holders to use recover.html, so put a copy with each. Take it from a release,")
		t.addf("or build it: go run github.com/hss/hss/cmd/hss/page@latest -o recover.html")
	}
	t.addf("Fingerprint: %v", d.Fingerprint)
	t.addf("Record it apart from the shares: it tells this split from any other.")
	if d.Slip != "" {
		t.warnf("%s", d.Slip)
		t.addf("The shares hold it just as it was given. If it is wrong, destroy them, and split the right one.")
	}
	return t.String()
}

// SpelledWarning warns of texts that a sheet could not print as they are.
func SpelledWarning(texts []string) string {
	var t text
	t.warnf("the sheets' font lacks some characters, which are printed as their code points (<U+738B>) in:")
	for _, spelled := range slices.Compact(slices.Sorted(slices.Values(texts))) {
		t.addf("  %s", spelled)
	}
	return t.String()
}

// sharesWord is "share", or "2 shares".
func sharesWord(n int) string { return strings.TrimPrefix(Count(n, "share"), "1 ") }

// Converted says where a holder's file was written, and what it took to read it.
func Converted(in *gather.Inputs, own []*share.Header, where string, spelled []string) string {
	var t text
	h := own[0]
	t.mendings(in, h.Fingerprint)
	if spelled != nil {
		t.addf("%s", SpelledWarning(spelled))
	}
	t.addf("Wrote the %s of %s to %s.", sharesWord(len(own)), h.Holder, where)
	t.addf("Split: %s", Split(&h.Info))
	return t.String()
}

// Reissued says where a share from the record was written, and what that is for.
func (d *Dealt) Reissued() string {
	var t text
	if d.Spelled != nil {
		t.addf("%s", SpelledWarning(d.Spelled))
	}
	f, how := d.Files[0], "in the clear"
	if f.Encrypted {
		how = "encrypted"
	}
	t.addf("Wrote the %s of %s to %s, %s.", sharesWord(f.Shares), f.Holder, f.Path, how)
	if d.exposed != nil {
		t.addf(`Encrypted shares were given, but this holder has no recorded key. "hss convert" can encrypt the share.`)
	}
	if d.Spares != nil {
		t.addf("That seat is a spare: whoever gets this share is a holder from now on. Note who, as the record cannot.")
	}
	t.addf("It is the very same share as before, so this is for one that was destroyed or never handed out.")
	t.addf(`Any other copy still works. If one may have been stolen, make a new split with "hss reshare".`)
	return t.String()
}

// AsRecorded follows a new split whose policy came from the old one's record.
const AsRecorded = `The holders and keys are those of the day of the old split. A holder who has changed keys
since needs the old key, and a spare who was issued has no new share yet. Have everyone
check their new share before any old one is destroyed.`
