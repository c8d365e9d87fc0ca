// Package sensitive recognises private keys and shares in text that is about to
// be shown or copied: an argument, a note, a label, a message. It guards against
// mistakes, and not against someone who means to hide one.
//
// It is not constant-time, as its input is meant to be public.
package sensitive

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/hss/hss/cmd/hss/internal/transport"
)

// A Kind is what a text holds, in words that fit in a message.
type Kind string

// The kinds.
const (
	Nothing    Kind = ""
	PrivateKey Kind = "a private key"
	Share      Kind = "a share, or a part of one"
	AgeFile    Kind = "an encrypted file, such as a share"
)

func pattern(expr string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expr) })
}

var (
	// privateKey matches all of a key, even one that is cut short or has been
	// quoted by %q or JSON. It leaves the closing quote.
	privateKey = pattern(`(?i:AGE-SECRET-KEY-(?:PQ-)?1[a-z0-9]+|AGE-PLUGIN-[a-z0-9._+-]+-1[a-z0-9]{6,})` +
		`|-*BEGIN [A-Z ]*PRIVATE KEY(?:[^"\\]|\\.)*?END [A-Z ]*PRIVATE KEY[A-Z ]*-*` +
		`|(?:PRIVATE KEY(?: BLOCK)?-{3,}|b3BlbnNzaC1rZXktdjE|PuTTY-User-Key-File-)(?:(?:\s|\\[nr])*[A-Za-z0-9+/=]{16,})*`)

	// binaryShare matches the start of one: as it is, in base64, and in hexadecimal.
	binaryShare = pattern(`hss[\x01\x10]|2dn3h[Wm]Noc3|(?i:d9 ?d9 ?f7 ?8[56])`)

	// ageFile matches the start of one, as it is and in armor.
	ageFile = pattern(`age-encryption\.org/v1\s+-> |YWdlLWVuY3J5cHRpb24`)

	// lineShape matches most of a line of a text share, which is more than a serial number
	// has, in groups of four characters, or a whole one without spaces, as in a QR code.
	lineShape = pattern(`(?i:\b(?:[0-9a-z]{4}[\s+-]+){6,}[0-9a-z]{4}\b|\d{3}:\s*[0-9a-z]{40}\b)|\b[0-9A-Z]{40}\b`)
)

// Find returns what text holds, as it stands or under an encoding such as base64.
func Find(text string) Kind {
	if kind := findPlain(text); kind != Nothing {
		return kind
	}
	for reading := range transport.Readings([]byte(text)) {
		if kind := findPlain(string(reading.Data)); kind != Nothing {
			return kind
		}
	}
	return Nothing
}

func findPlain(text string) Kind {
	switch {
	case hasPrivateKey(text):
		return PrivateKey
	case ageFile().MatchString(text):
		return AgeFile
	case binaryShare().MatchString(text):
		return Share
	}
	for _, line := range lineShape().FindAllString(text, -1) {
		if isRandomBase32(line) {
			return Share
		}
	}
	return Nothing
}

// isRandomBase32 tells a share's line from words, numbers and hexadecimal
// fingerprints of the same shape: several of its groups have a digit beside a
// letter, and some letters are past F.
func isRandomBase32(line string) bool {
	const digits, pastF = "0123456789", "GHJKMNPQRSTVWXYZ"
	line = line[strings.IndexByte(line, ':')+1:]
	line = strings.Join(strings.FieldsFunc(strings.ToUpper(line), func(r rune) bool { return r < '0' }), "")
	mixed, notHex := 0, 0
	for ; len(line) >= 4; line = line[4:] {
		group := line[:4]
		if strings.ContainsAny(group, digits) && strings.Trim(group, digits) != "" {
			mixed++
		}
		if strings.ContainsAny(group, pastF) {
			notHex++
		}
	}
	return mixed >= 3 && notHex >= 4
}

// hasPrivateKey looks for a sign first, as the pattern is slow on a long report.
func hasPrivateKey(text string) bool {
	upper := strings.ToUpper(text)
	hasSign := slices.ContainsFunc([]string{"AGE-", "PRIVATE KEY", "PUTTY-", "B3BLBN"}, func(s string) bool { return strings.Contains(upper, s) })
	return hasSign && privateKey().MatchString(text)
}

// Redact replaces each private key in a message, which may be in JSON.
func Redact(message string) string {
	if !hasPrivateKey(message) {
		return message
	}
	return privateKey().ReplaceAllLiteralString(message, "[a private key, not shown]")
}
