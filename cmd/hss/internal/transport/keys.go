package transport

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/hss/hss/internal/wiping"
)

// armorEdge matches the first or last line of an age file or a private key,
// with whatever an editor has made of its dashes and spaces.
var armorEdge = sync.OnceValue(func() *regexp.Regexp {
	const dashes, gap = `[-‐‑‒–—−]*`, `[\s>\x{a0}]*`
	return regexp.MustCompile(`(BEGIN|END)` + gap +
		`(?:AGE` + gap + `ENCRYPTED` + gap + `FILE|` +
		`(OPENSSH|RSA|EC|DSA|ENCRYPTED|)` + gap + `(PRIVATE)` + gap + `KEY)` + dashes)
})

// oldEncryption matches the two fields of an SSH key in its old, locked form.
var oldEncryption = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`\A[\s>]*Proc-Type: *4,ENCRYPTED[\s>]*DEK-Info: *([A-Z0-9-]+,[0-9A-F]{16,32})`)
})

// armorIn returns the armored age files and private keys in data, laid out
// afresh and with nothing around them. One that is cut short stays so.
func armorIn(data []byte) (out []byte) {
	if !contains(data, "BEGIN") {
		return nil
	}
	const maxEdges = 8192
	edges := armorEdge().FindAllSubmatchIndex(data, maxEdges)
	for i, edge := range edges {
		if data[edge[0]] != 'B' {
			continue
		}
		kind := "AGE ENCRYPTED FILE"
		if isKey := edge[6] >= 0; isKey {
			kind = strings.TrimSpace(string(data[edge[4]:edge[5]]) + " PRIVATE KEY")
		}
		body, whole := data[edge[1]:], false
		if i+1 < len(edges) {
			next := edges[i+1][0]
			body, whole = data[edge[1]:next], data[next] == 'E'
		}
		out = wiping.Append(out, []byte("-----BEGIN "+kind+"-----\n"))
		out = appendBody(out, body)
		if whole {
			out = wiping.Append(out, []byte("-----END "+kind+"-----\n"))
		}
	}
	return out
}

// appendBody appends the base64 in body, in rows of 64 characters.
func appendBody(out, body []byte) []byte {
	if fields := oldEncryption().FindSubmatch(body); fields != nil {
		out = wiping.Append(out, []byte("Proc-Type: 4,ENCRYPTED\nDEK-Info: "+string(fields[1])+"\n\n"))
		body = body[len(fields[0]):]
	}
	characters := make([]byte, 0, len(body))
	defer wiping.Wipe(characters)
	for _, c := range body {
		if isSextet(c) && c != '-' && c != '_' || c == '=' {
			characters = append(characters, c)
		}
	}
	for row := range slices.Chunk(characters, 64) {
		out = wiping.Append(wiping.Append(out, row), []byte("\n"))
	}
	return out
}

// keyLength is how many characters follow the 1 in one of age's own identities.
const keyLength = 58

// ageKeysIn returns the age identities in data, one a line and with nothing else.
func ageKeysIn(data []byte) (out []byte) {
	for len(data) > 0 {
		n, start := 1, len(out)
		switch {
		case len(data) < len("AGE-") || data[len("AGE")] != '-':
			data = data[n:]
			continue
		case hasPrefixFold(data, "AGE-SECRET-KEY-"):
			n = ownKeyLength(data)
		case hasPrefixFold(data, "AGE-PLUGIN-"):
			n = span(data, func(c byte) bool { return isAlphanumeric(c) || c == '-' })
			if !contains(data[:n], "-1") { // the name of a program
				data = data[n:]
				continue
			}
		default:
			data = data[n:]
			continue
		}
		out = wiping.Append(wiping.Append(out, data[:n]), []byte("\n"))
		kept := slices.DeleteFunc(out[start:len(out)-1], isMargin)
		for i, c := range kept {
			kept[i] = upper(c)
		}
		out, data = append(out[:start+len(kept)], '\n'), data[n:]
	}
	return out
}

// ownKeyLength returns the length of the identity that data starts with, which
// may be wrapped. For one that is cut short, it takes what stands together.
func ownKeyLength(data []byte) int {
	head := len("AGE-SECRET-KEY-1")
	if hasPrefixFold(data, "AGE-SECRET-KEY-PQ-") {
		head += len("PQ-")
	}
	head = min(head, len(data))
	first := span(data[head:], isAlphanumeric)
	if first >= keyLength {
		return head + first
	}
	margin := span(data[head+first:], isMargin)
	second := span(data[head+first+margin:], isAlphanumeric)
	if first+second == keyLength {
		return head + first + margin + second
	}
	return head + first
}
