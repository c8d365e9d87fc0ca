package jointreport

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/joint/jointcheck"
	"github.com/hss/hss/cmd/hss/internal/joint/jointkey"
	"github.com/hss/hss/cmd/hss/internal/joint/shown"
	"github.com/hss/hss/cmd/hss/internal/report"
)

// Made is a key that has been dealt on this machine.
type Made struct {
	Key   *jointkey.Public
	Dealt *report.Dealt
	From  string // the file of the key that was imported, or ""

	FromEncrypted bool // that file was
}

// exposed warns if an encrypted key has given only shares in the clear. Package
// report warns if it has given some.
func (m Made) exposed() []string {
	isEncrypted := func(f report.File) bool { return f.Encrypted }
	if !m.FromEncrypted || slices.ContainsFunc(m.Dealt.Files, isEncrypted) {
		return nil
	}
	return []string{m.From + " is encrypted, but the shares are in the clear"}
}

// JSON is [Made.String] for programs.
func (m Made) JSON() any {
	return struct {
		*keyJSON
		Public   string        `json:"public"`
		Warnings []string      `json:"warnings"`
		Shares   []report.File `json:"shares"`
	}{
		keyJSON: newKeyJSON(&m.Key.Key), Public: m.Dealt.Public,
		Warnings: append(append([]string{}, m.Dealt.Warnings...), m.exposed()...), Shares: m.Dealt.Files,
	}
}

func (m Made) String() string {
	t := text{m.Dealt.Written("checked each against the key's commitment")}
	for _, warning := range m.exposed() {
		t.addf("Warning: %s", warning)
	}
	t.addf("Wrote %s. It is not secret, and every use of the key needs it: give each holder a copy.", m.Dealt.Public)
	if m.From != "" {
		t.addf("%s is still the whole key. Once the holders have checked their shares, destroy it and its copies.", m.From)
	}
	t.addf("Public key: %s", m.Key.PublicKey)
	t.addf("Fingerprint: %v", m.Key.Fingerprint)
	t.addf("Record it apart from the shares. Hand each share to its holder, and keep no copy.")
	return t.String()
}

// Mended says what was read in part, and what it took to read some shares. It may be "".
func Mended(f *jointcheck.Found, shares ...*jointcheck.Share) string {
	var t text
	for _, warning := range f.Inputs.Warnings {
		t.addf("Warning: %s", warning)
	}
	for _, s := range shares {
		if steps := report.Mending(f.Inputs.Mends[s.Reader]); steps != "" {
			t.addf("Mended %s (%s), and it fits its commitment: %s.", s.Reader.Name(), shown.Quote(s.Holder), steps)
		}
	}
	return t.String()
}

// Converted says where one share was written.
func Converted(s *jointkey.Share, where string, spelled []string) string {
	var t text
	if spelled != nil {
		t.add(report.SpelledWarning(spelled))
	}
	t.addf("Wrote the share of %s to %s.", shown.Quote(s.Holder), where)
	t.addf("Joint key: %s", Key(&s.Key))
	return t.String()
}

// Sending says what a holder is about to give away.
func Sending(s *jointkey.Share) string {
	return fmt.Sprintf("This is the share of %s in the joint key %s\n"+
		"Warning: whoever gets a quorum of these has the key for good, and opens every file that is encrypted to it.",
		shown.Quote(s.Holder), Key(&s.Key))
}

// Exported says whose shares gave an identity, and where it went: to a file, or "" for a stream.
func Exported(f *jointcheck.Found, q *jointcheck.Quorum, file string) string {
	var t text
	for _, fault := range q.SetAside {
		t.addf("Warning: set aside %s", report.Fault(fault))
	}
	t.add(Mended(f, q.Shares...))
	t.addf("Put the key together from the shares of %s.", shown.List(q.Holders()))
	t.addf("Joint key: %s", Key(q.Key.Key))
	t.addf("Public key: %s", q.PublicKey)
	if !q.OnRecord {
		t.addf("Its fingerprint was not checked against a record. Compare it before you encrypt anything more to this key.")
	}
	t.addf(`Wrote %s, for "age -d -i". Whoever has it opens every file that is encrypted to this key, with no quorum.`,
		cmp.Or(file, "an age identity"))
	return t.String()
}
