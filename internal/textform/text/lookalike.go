package text

import (
	"bytes"
	"regexp"
	"strings"
	"sync"
)

// AgeAdvice is what [Identify] says of an age file.
const AgeAdvice = "it is encrypted with age; give it as a file of its own with its identity, or decrypt it first"

// lookalikes are what people give in place of a share. Each has patterns for text
// in lower case, with spaces between them. One that starts with a word is found fast.
var lookalikes = sync.OnceValue(func() (list []lookalike) {
	const other = "; only the tool that made it can combine it, and then hss can split the secret anew"
	for _, l := range [][2]string{
		{`\A\s*\z`, "it is empty; use another copy"},
		{`\Aage-encryption.org/ -----begin\sage\sencrypted`, AgeAdvice},
		{`\A%pdf-`, "it is a PDF; scan its QR codes, or copy its numbered lines, and give that text"},
		{`\Apk\x03\x04`, "it is a zip archive or a word processor's file; unpack it, or save it as plain text"},
		{`\A\x1f.\x08`, "it is a compressed archive; unpack it"},
		{`content-transfer-encoding: <html &nbsp; =c2=a0`,
			"it is the source of an e-mail or a web page; open it, and copy the share's text as it is shown"},
		{`v7cz\W*f1b3`,
			"it looks like one that lacks its line numbers; start each line with all three digits, as in 001"},
		{`\A(.png\r|riff(?s:.{0,4})webp|(ii|mm)\*|gif8[79]a|(?s:.{0,8})(jfif|exif))`,
			"it is a picture; scan its QR codes, or type its numbered lines, and give that text"},
		{`(?s)\A.{0,4}ftyp(hei|hev|mif1|msf1|avif)`,
			"it is a picture in a form that hss does not read, such as HEIC; save or export it as JPEG or PNG"},
		{`-----begin[a-z0-9\s]*private\skey age-secret-key- age-plugin-`,
			"it is a private key, perhaps the secret itself or an identity; give the share files"},
		{`\A\s*(levels|holders|rule)\s*: \n\s*(levels|holders|rule)\s*: "(levels|holders)"`, "it is a policy; give the share files"},
		{`\A\s*(\S+-)?\d+-[0-9a-f]{8,}\s`, "it looks like a share from ssss" + other},
		{`unseal\skey\s\d \A\s*([a-z0-9+/]{44}|[0-9a-f]{66})\s*\z`,
			"it looks like a Vault or OpenBao unseal key" + other},
		{`\A\s*([a-z]{4,8}\s+){20}(([a-z]{4,8}\s+){13})?\z`, "it looks like a SLIP-39 share" + other},
	} {
		for _, pattern := range strings.Fields(l[0]) {
			list = append(list, lookalike{pattern: regexp.MustCompile(pattern), advice: l[1]})
		}
	}
	return list
})

type lookalike struct {
	pattern *regexp.Regexp
	advice  string
}

// Identify says what a file with no share in it is, and what to do, from its
// first bytes. It quotes none of them.
func Identify(start []byte) string {
	lower := bytes.ToLower(start)
	defer clear(lower)
	for _, l := range lookalikes() {
		if l.pattern.Match(lower) {
			return l.advice
		}
	}
	return "it may be the secret itself, or another tool's share; give the .hss or .hss.txt files"
}
