// Package deal turns a policy and a secret into files: shares, encrypted or on
// sheets, a sealed file and a record. They appear all together or not at all.
//
// Call [Plan] and [Deal.Begin], then one of Split, Keygen, Seal, Reshare, Reissue
// and Joint, and then [Deal.Commit]. The package never prints or prompts, and knows no flag.
package deal

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"filippo.io/age"
	"filippo.io/age/plugin"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/filename"
	"github.com/hss/hss/cmd/hss/internal/policy"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/report"
	"github.com/hss/hss/share"
)

// A Request says what split to make, and where.
type Request struct {
	Policy *policy.Policy
	Format Format
	To     Destination
	Label  string
	Note   Note

	NameHolders bool // text shares and sheets give the rule, with its names
	Sheets      bool // each holder also gets a sheet of the same share
	Record      bool // the split has a record

	// Passphrases, if not nil, returns a recipient for each holder who has no key.
	Passphrases func(holders []string) ([]age.Recipient, error)

	// UI answers the plugins of holders' keys.
	UI *plugin.ClientUI
}

// A Deal is a split that is being written.
type Deal struct {
	request Request
	options share.Options
	files   []file   // of the shares, which come first and so are published last
	names   []string // of all files but the record, which comes after them
	sealed  int      // the sealed file's index
	public  int      // that of a joint key's public file
	dealt   report.Dealt
}

// A file is where one holder's shares go: there is one for each of their seats.
type file struct {
	seats     []int
	holder    string
	format    Format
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
	if p.Spares != nil && !request.Record {
		return nil, ErrSparesLost
	}
	recipients, err := p.Recipients(request.UI)
	if err != nil {
		return nil, err
	}
	var files []file
	for _, person := range p.Scheme.People() {
		if err := filename.CheckHolder(person.Name); err != nil { // a spare's too, who will need a file
			return nil, &problem.Usage{Err: err}
		}
		if first := person.Seats[0]; !slices.Contains(p.Spares, first) {
			files = append(files, file{seats: person.Seats, holder: person.Name, recipient: recipients[first]})
		}
	}
	return plan(request, files)
}

func plan(request Request, files []file) (_ *Deal, err error) {
	d := &Deal{request: request, files: files, options: share.Options{Label: request.Label}}
	if request.Format != CBOR || request.Sheets {
		d.options.Text = true
		d.options.Title = request.Policy.Title
		d.options.Note = request.Note.Text
		d.options.Rule, err = ruleWords(request.Policy, request.NameHolders)
	}
	if err != nil {
		return nil, err
	}
	if err := refuseSensitive("the policy's title", d.options.Title); err != nil {
		return nil, err
	}
	if err := d.options.Check(); err != nil {
		return nil, &problem.Usage{Err: err}
	}
	for i, f := range files {
		d.files[i].format = request.Format
		if request.Sheets && request.Format != PDF {
			f.format = PDF
			d.files = append(d.files, f)
		}
	}
	for _, f := range d.files {
		encrypted := request.Passphrases != nil || f.recipient != nil
		if encrypted && f.format == PDF {
			return nil, ErrPaperEncrypted
		}
		if err := agekeys.Available(); encrypted && err != nil {
			return nil, fmt.Errorf("shares cannot be encrypted: %w", err)
		}
		name, err := FileName(f.holder, f.format, encrypted)
		if err != nil {
			return nil, &problem.Usage{Err: err}
		}
		d.names = append(d.names, name)
	}
	if err := agekeys.Available(); request.Record && err != nil {
		return nil, fmt.Errorf("a record cannot be encrypted: %w", err)
	}
	d.dealt.Warnings = request.Policy.Warnings()
	return d, nil
}

// Policy describes the policy, with its warnings.
func (d *Deal) Policy() string {
	return report.Policy(d.request.Policy.Scheme, d.request.Policy.Notes, d.dealt.Warnings)
}

// HidesNames reports whether the shares are for people to read, and stand for a
// rule's people only by the names of its levels and groups.
func (d *Deal) HidesNames() bool {
	p := d.request.Policy
	hasPlace := func(f file) bool { return report.Places(p.Scheme, f.seats) != "" }
	return d.options.Text && !d.request.NameHolders && p.Rule != nil && slices.ContainsFunc(d.files, hasPlace)
}

// Begin checks that the files can be written, and returns warnings about their
// folder. After it, the caller must call Abort.
func (d *Deal) Begin() (warnings []string, err error) { return d.request.To.Begin(d.names) }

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

// Commit gives the files their names.
func (d *Deal) Commit() (*report.Dealt, error) {
	if d.dealt.Info == nil && d.dealt.Public == "" {
		return nil, errors.New("nothing has been split")
	}
	if err := d.request.To.Commit(); err != nil {
		return nil, err
	}
	d.dealt.OnPaper = d.request.Format == PDF
	for i, f := range d.files {
		written := report.File{
			Path:      d.request.To.Path(i),
			Holder:    f.holder,
			Encrypted: f.recipient != nil,
			Shares:    len(f.seats),
			Place:     report.Places(d.request.Policy.Scheme, f.seats),
		}
		if f.format == d.request.Format {
			d.dealt.Files = append(d.dealt.Files, written)
		} else {
			d.dealt.Sheets = append(d.dealt.Sheets, written)
		}
	}
	return &d.dealt, nil
}

// Undo removes what Commit placed.
func (d *Deal) Undo() { d.request.To.Undo() }

// Abort leaves no file behind, unless Commit has been called.
func (d *Deal) Abort() { d.request.To.Abort() }
