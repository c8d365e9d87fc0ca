package text

import (
	"regexp"
	"sync"
)

// AgeAdvice is what [Identify] says of an age file.
const AgeAdvice = "it is encrypted with age; give it as a file of its own with its identity, or decrypt it first"

// lookalikes are what people give in place of a share.
var lookalikes = sync.OnceValue(func() (list []lookalike) {
	const other = "; only the tool that made it can combine it, and then hss can split the secret anew"
	for _, l := range [][2]string{
		{`\A\s*\z`, "it is empty; use another copy"},
		{`\Aage-encryption.org/|-----BEGIN AGE ENCRYPTED`, AgeAdvice},
		{`\A%PDF-`, "it is a PDF; scan its QR codes, or copy its numbered lines, and give that text"},
		{`\APK\x03\x04`, "it is a zip archive or a word processor's file; unpack it, or save it as plain text"},
		{`\A\x1f.\x08`, "it is a compressed archive; unpack it"},
		{`(?i)content-transfer-encoding:|<html|&nbsp;|=C2=A0`,
			"it is the source of an e-mail or a web page; open it, and copy the share's text as it is shown"},
		{`(?i)V7CZ\W*F1B3`,
			"it looks like one that lacks its line numbers; start each line with all three digits, as in 001"},
		{`\A.PNG\r|JFIF|Exif|\ARIFF(?s:.{0,4})WEBP|\A(II|MM)\*`,
			"it is a picture; scan its QR codes, or type its numbered lines, and give that text"},
		{`(?s)\A.{0,4}ftyp(hei|hev|mif1|msf1|avif)|\AGIF8[79]a`,
			"it is a picture in a form that hss does not read, such as HEIC; save or export it as JPEG or PNG"},
		{`-----BEGIN [A-Z0-9 ]*PRIVATE KEY|AGE-SECRET-KEY-|AGE-PLUGIN-`,
			"it is a private key, perhaps the secret itself or an identity; give the share files"},
		{`(?im)^\s*(levels|holders)\s*:|"(levels|holders)"`, "it is a policy; give the share files"},
		{`\A\s*(\S+-)?\d+-[0-9a-f]{8,}\s`, "it looks like a share from ssss" + other},
		{`Unseal Key \d|\A\s*([A-Za-z0-9+/]{44}|[0-9a-f]{66})\s*\z`,
			"it looks like a Vault or OpenBao unseal key" + other},
		{`\A\s*([a-z]{4,8}\s+){20}(([a-z]{4,8}\s+){13})?\z`, "it looks like a SLIP-39 share" + other},
	} {
		list = append(list, lookalike{pattern: regexp.MustCompile(l[0]), advice: l[1]})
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
	for _, l := range lookalikes() {
		if l.pattern.Match(start) {
			return l.advice
		}
	}
	return "it may be the secret itself, or another tool's share; give the .hss or .hss.txt files"
}
