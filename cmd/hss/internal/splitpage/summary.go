package splitpage

import (
	_ "embed" // for summary.html
	"fmt"
	"html"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/hss/hss/internal/plaintext"
)

//go:embed summary.html
var summaryHTML string

// escape makes any words text in HTML.
func escape(words string) string { return html.EscapeString(say(words)) }

// summary returns the page that the owner keeps. It tells nothing of the secret but a file's name.
func (p *Page) summary() []byte {
	s, meaning := p.set, meaningOf(p.policy)
	var ways, holders string
	for i, way := range meaning.Ways {
		if i > 0 {
			way = "or " + way
		}
		ways += "<li>" + escape(way) + "</li>"
	}
	if meaning.MoreWays {
		ways += "<li>or perhaps others, as the policy file below says</li>"
	}
	for _, h := range s.holders {
		holders += "<tr><td>" + escape(h.name) + "</td><td></td><td></td></tr>\n"
	}
	checksum := func(m member) string {
		return fmt.Sprintf("<li>%s<br><code>%x</code></li>", escape(m.name), m.sum)
	}
	checksums, secret := checksum(s.recoverHTML), ""
	switch {
	case s.sealed != nil:
		checksums += checksum(*s.sealed)
		secret = "The sealed file " + s.sealed.name + " is needed too. It is in every kit, but not on the sheets."
	case p.secret.file != nil:
		secret = "The secret is a file, and was called " + p.secret.file.Path + "."
	}
	policyText, _, _ := transform.String(unicode.BOMOverride(transform.Nop), string(s.policyFile)) // it replaces faults
	return []byte(strings.NewReplacer(
		"{{mark}}", s.mark(),
		"{{label}}", escape(s.info.Label),
		"{{date}}", s.info.Created.Format(plaintext.DateLayout),
		"{{fingerprint}}", s.info.Fingerprint.String(),
		"{{ways}}", ways,
		"{{losses}}", escape(meaning.Losses),
		"{{holders}}", holders,
		"{{secret}}", escape(secret),
		"{{checksums}}", checksums,
		"{{policy}}", escape(strings.NewReplacer("\r", "", "\t", "    ").Replace(policyText)),
	).Replace(summaryHTML))
}
