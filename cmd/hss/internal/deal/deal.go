// Package deal turns a policy and a secret into files: shares, encrypted or on
// sheets, a sealed file and a record. They appear all together or not at all.
//
// Call [Plan] and [Deal.Begin], then one of Split, Keygen, Seal, Reshare and
// Reissue, and then [Deal.Commit]. The package never prints or prompts, and knows no flag.
package deal

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"

	"filippo.io/age"
	"filippo.io/age/plugin"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/cmd/hss/internal/policy"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/report"
	"github.com/hss/hss/cmd/hss/internal/staging"
	"github.com/hss/hss/share"
)

// A Request says what split to make, and where.
type Request struct {
	Policy *policy.Policy
	Format Format
	Dir    string
	Label  string
	Note   Note
	Record string // the path of the record to write, if any

	// Passphrases, if not nil, returns a recipient for each holder who has no key.
	Passphrases func(holders []string) ([]age.Recipient, error)

	// UI answers the plugins of holders' keys.
	UI *plugin.ClientUI
}

// A Deal is a split that is being written.
type Deal struct {
	request Request
	options share.Options
	files   []file   // of the shares, which come first in the set and so are published last
	names   []string // of all files in the set
	reissue bool     // the share is of a split that exists

	set    *staging.Set
	sealed int // the sealed file's index in the set
	record *recordFile
	dealt  report.Dealt
}

// A file is where one holder's share goes.
type file struct {
	seat      int
	holder    string
	recipient age.Recipient // nil for a share in the clear
}

var (
	// ErrPaperEncrypted refuses sheets for holders who have keys or passphrases.
	ErrPaperEncrypted = problem.Usagef("paper is in the clear, so sheets cannot go with holders' keys or passphrases")

	// ErrSparesLost refuses a split that would keep its spares' shares nowhere.
	ErrSparesLost = problem.Usagef("the policy has spares, whose shares are kept only in a record")
)

// Plan checks a request. It reads no secret and writes no file.
func Plan(request Request) (*Deal, error) {
	p := request.Policy
	if err := cmp.Or(p.CheckNames(), refuseSensitive("the label", request.Label)); err != nil {
		return nil, err
	}
	for _, person := range p.Scheme.People() {
		if len(person.Seats) > 1 {
			return nil, problem.Usagef("%s has %d seats, and hss cannot yet write one file for several\n"+
				`"hss policy" says why they have more than one.`, person.Name, len(person.Seats))
		}
	}
	if p.Spares != nil && request.Record == "" {
		return nil, ErrSparesLost
	}
	recipients, err := p.Recipients(request.UI)
	if err != nil {
		return nil, err
	}
	var files []file
	for seat, holder := range p.Scheme.Holders() {
		if err := staging.CheckHolder(holder); err != nil { // a spare's too, who will need a file
			return nil, &problem.Usage{Err: err}
		}
		if !slices.Contains(p.Spares, seat) {
			files = append(files, file{seat: seat, holder: holder, recipient: recipients[seat]})
		}
	}
	return plan(request, files)
}

func plan(request Request, files []file) (*Deal, error) {
	d := &Deal{request: request, files: files, options: share.Options{Label: request.Label}}
	if request.Format != CBOR {
		d.options.Text = true
		d.options.Title = request.Policy.Title
		d.options.Note = request.Note.Text
	}
	if err := refuseSensitive("the policy's title", d.options.Title); err != nil {
		return nil, err
	}
	if err := d.options.Check(); err != nil {
		return nil, &problem.Usage{Err: err}
	}
	for _, f := range files {
		encrypted := request.Passphrases != nil || f.recipient != nil
		if encrypted && request.Format == PDF {
			return nil, ErrPaperEncrypted
		}
		if err := agekeys.Available(); encrypted && err != nil {
			return nil, fmt.Errorf("shares cannot be encrypted: %w", err)
		}
		name, err := FileName(f.holder, request.Format, encrypted)
		if err != nil {
			return nil, &problem.Usage{Err: err}
		}
		d.names = append(d.names, name)
	}
	if err := agekeys.Available(); request.Record != "" && err != nil {
		return nil, fmt.Errorf("a record cannot be encrypted: %w", err)
	}
	d.dealt.Warnings = request.Policy.Warnings()
	return d, nil
}

// Policy describes the policy, with its warnings.
func (d *Deal) Policy() string { return report.Policy(d.request.Policy.Scheme, d.dealt.Warnings) }

// Begin checks that the files can be written, and returns warnings about their
// folder. After it, the caller must call Abort.
func (d *Deal) Begin() (warnings []string, err error) {
	if d.request.Record != "" {
		if err := d.beginRecord(); err != nil {
			return nil, err
		}
	}
	d.set, err = staging.Begin(d.request.Dir, d.names...)
	if err != nil {
		return nil, err
	}
	warnings = d.set.Warnings()
	if !d.reissue && holdsShares(d.request.Dir) {
		warnings = append(warnings, d.request.Dir+" holds other shares already; keep each split in a folder of its own")
	}
	return warnings, nil
}

func holdsShares(dir string) bool {
	entries, _ := os.ReadDir(dir) // it may not exist yet
	isShare := func(e os.DirEntry) bool { return e.Name()[0] != '.' && gather.NamedAsShare(e.Name()) }
	return slices.ContainsFunc(entries, isShare)
}

// CheckDestination checks that a request's files can be written, before its policy
// is known. Call it before people type in a quorum of shares.
func CheckDestination(request Request) error {
	if entries, _ := os.ReadDir(request.Dir); len(entries) > 0 {
		return problem.WithHint(fmt.Errorf("%s is not empty", request.Dir), "Choose a new folder.")
	}
	d := &Deal{request: request, names: []string{"probe"}}
	defer d.Abort()
	_, err := d.Begin()
	return err
}

// AskPassphrases completes the recipients, if the request asks for passphrases.
func (d *Deal) AskPassphrases() error {
	if d.request.Passphrases == nil {
		return nil
	}
	var keyless []*file
	var holders []string
	for i, f := range d.files {
		if f.recipient == nil {
			keyless = append(keyless, &d.files[i])
			holders = append(holders, f.holder)
		}
	}
	recipients, err := d.request.Passphrases(holders)
	if err != nil {
		return err
	}
	for i, f := range keyless {
		f.recipient = recipients[i]
	}
	return nil
}

// sets returns the staged files. The record comes first, so that a kill never
// leaves the shares without it.
func (d *Deal) sets() (sets []*staging.Set) {
	if d.record != nil && d.record.own != nil {
		sets = append(sets, d.record.own)
	}
	if d.set != nil {
		sets = append(sets, d.set)
	}
	return sets
}

// Commit gives the files their names.
func (d *Deal) Commit() (*report.Dealt, error) {
	if d.dealt.Info == nil {
		return nil, errors.New("nothing has been split")
	}
	if err := staging.CommitAll(d.sets()...); err != nil {
		return nil, err
	}
	p := d.request.Policy
	for i, f := range d.files {
		d.dealt.Files = append(d.dealt.Files, report.File{
			Path:      d.set.Path(i),
			Holder:    f.holder,
			Encrypted: f.recipient != nil,
			Place:     p.Scheme.Place(f.seat),
		})
	}
	return &d.dealt, nil
}

// Undo removes what Commit placed.
func (d *Deal) Undo() {
	for _, set := range d.sets() {
		set.Undo()
	}
}

// Abort leaves no file behind, unless Commit has been called.
func (d *Deal) Abort() {
	for _, set := range d.sets() {
		set.Abort()
	}
}
