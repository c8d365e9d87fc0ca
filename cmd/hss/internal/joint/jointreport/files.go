// Package jointreport turns a joint key and its files into sentences and JSON,
// as package report does for splits. It is apart so that the recovery page links
// no curve's arithmetic. Nothing that it returns is secret.
package jointreport

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/hss/hss/cmd/hss/internal/joint/jointcheck"
	"github.com/hss/hss/cmd/hss/internal/joint/jointkey"
	"github.com/hss/hss/cmd/hss/internal/joint/shown"
	"github.com/hss/hss/cmd/hss/internal/report"
	"github.com/hss/hss/internal/plaintext"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/scheme/policyfile"
)

// A text is lines that are being put together.
type text []string

func (t *text) addf(format string, args ...any) { *t = append(*t, fmt.Sprintf(format, args...)) }

// add adds a line, unless it is empty.
func (t *text) add(line string) {
	if line != "" {
		*t = append(*t, line)
	}
}

// row adds a name and its values, unless they are empty.
func (t *text) row(name string, values ...string) {
	for _, value := range values {
		if value != "" {
			t.add(shown.Fields{{Name: name, Value: value}}.String())
			name = ""
		}
	}
}

func (t *text) policyRow(s *scheme.Scheme) {
	sentences, _ := shown.Policy(s)
	t.row("Policy", sentences...)
}

func (t text) String() string { return strings.Join(t, "\n") }

// Key names one dealing of a key in a line.
func Key(k *jointkey.Key) string {
	title := fmt.Sprintf("%v, dealt %s", k.Fingerprint, k.Created.Format(plaintext.DateLayout))
	if k.Label != "" {
		title += ", " + shown.Quote(k.Label)
	}
	return title
}

// keyJSON is what every JSON report says of a key.
type keyJSON struct {
	Fingerprint jointkey.Fingerprint `json:"fingerprint"`
	Use         jointkey.Use         `json:"use"`
	PublicKey   string               `json:"public_key"`
	Created     string               `json:"created"`
	Label       string               `json:"label,omitempty"`
	Policy      []string             `json:"policy"`
}

func newKeyJSON(k *jointkey.Key) *keyJSON {
	return &keyJSON{
		Fingerprint: k.Fingerprint, Use: k.Use, PublicKey: k.PublicKey,
		Created: k.Created.Format(time.RFC3339), Label: k.Label, Policy: k.Commitment.Policy().Describe(),
	}
}

// fileJSON is a share or a public file.
type fileJSON struct {
	File   string `json:"file"`
	Kind   string `json:"kind"`
	Status string `json:"status"`
	Error  string `json:"error,omitempty"`
	*keyJSON

	// Of a share.
	Holder string `json:"holder,omitempty"`
	Seats  []int  `json:"seats,omitempty"`
	Mended any    `json:"mended,omitempty"`

	// Of a public file.
	Rule    []string     `json:"rule,omitempty"`
	Holders []holderJSON `json:"holders,omitempty"`
}

type holderJSON struct {
	Name  string `json:"name"`
	Seats []int  `json:"seats"`
	Key   string `json:"key,omitempty"`
}

func shareJSON(f *jointcheck.Found, s *jointcheck.Share) fileJSON {
	out := fileJSON{
		File: s.Reader.Name(), Kind: "joint-share", Status: report.Status(f.Fault(s)),
		Holder: s.Holder, Seats: s.Seats, Mended: report.MendingJSON(f.Inputs.Mends[s.Reader]),
	}
	if fault := f.Fault(s); fault != nil {
		out.Error = report.Cause(fault)
	}
	if s.Sound != nil {
		out.keyJSON = newKeyJSON(&s.Sound.Key)
	}
	return out
}

func publicJSON(p *jointcheck.Public) fileJSON {
	out := fileJSON{File: p.Name, Kind: "joint-key", Status: report.Status(p.Err)}
	if p.Err != nil {
		out.Error = report.Cause(p.Err)
		return out
	}
	out.keyJSON = newKeyJSON(&p.Sound.Key)
	if rule := p.Sound.Roster.Rule; rule != nil {
		out.Rule = policyfile.RuleLines(*rule)
	}
	for _, h := range p.Sound.Roster.Holders {
		out.Holders = append(out.Holders, holderJSON{Name: h.Name, Seats: h.Seats, Key: h.Key})
	}
	return out
}

// FilesJSON has an entry for each share, and then for each public file.
func FilesJSON(f *jointcheck.Found) (files []any) {
	for _, s := range f.Shares {
		files = append(files, shareJSON(f, s))
	}
	for _, p := range f.Publics {
		files = append(files, publicJSON(p))
	}
	return files
}

// Inspected has a paragraph for each share, and then for each public file.
func Inspected(f *jointcheck.Found) (paragraphs []string) {
	for _, s := range f.Shares {
		paragraphs = append(paragraphs, inspectedShare(f, s))
	}
	for _, p := range f.Publics {
		paragraphs = append(paragraphs, inspectedPublic(p))
	}
	return paragraphs
}

func (t *text) keyRows(k *jointkey.Key) {
	t.row("Public key", k.PublicKey)
	if k.Label != "" {
		t.row("Label", shown.Quote(k.Label))
	}
	t.row("Created", k.Created.Format(plaintext.DateLayout))
	t.row("Fingerprint", k.Fingerprint.String())
}

func holder(name, place string) string {
	if place != "" {
		return shown.Quote(name) + " (" + shown.Quote(place) + ")"
	}
	return shown.Quote(name)
}

func inspectedShare(f *jointcheck.Found, s *jointcheck.Share) string {
	if s.Err != nil {
		return report.Fault(s.Err)
	}
	t := text{shown.Excerpt(s.Reader.Name())}
	t.row("Kind", "a share of a joint key, which "+s.Use.Purpose())
	t.row("Holder", holder(s.Holder, s.Place()))
	t.keyRows(&s.Sound.Key)
	t.policyRow(s.Scheme)
	t.row("State", cmp.Or(shareJSON(f, s).Error, "sound: it fits the commitment that has this fingerprint"))
	if f.Fault(s) == nil {
		t.row("Note", report.Mending(f.Inputs.Mends[s.Reader]))
	}
	t.row("To use it", "Send it to no one. When you are sent a request, run:", "hss joint answer REQUEST SHARE")
	if s.Use == jointkey.Open {
		t.row("To leave", "A quorum gets the key itself, for good, with:", "hss joint export -o FILE SHARE...")
	}
	return t.String()
}

func inspectedPublic(p *jointcheck.Public) string {
	if p.Err != nil {
		return report.Fault(p.Err)
	}
	t := text{shown.Excerpt(p.Name)}
	t.row("Kind", "the public file of a joint key, which "+p.Sound.Use.Purpose())
	t.keyRows(&p.Sound.Key)
	t.policyRow(p.Sound.Roster.Scheme)
	var written []string
	for _, line := range publicJSON(p).Rule {
		written = append(written, shown.Quote(line))
	}
	t.row("As written", written...)
	var holders []string
	for _, h := range p.Sound.Roster.Holders {
		holders = append(holders, holder(h.Name, report.Places(p.Sound.Roster.Scheme, h.Seats)), cmp.Or(h.Key, "no key"))
	}
	t.row("Holders", holders...)
	t.row("State", "sound; anyone can make such a file, so compare the fingerprint with the one on record")
	return t.String()
}
