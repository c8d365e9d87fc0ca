package transport

import (
	"bytes"
	"strings"
)

// An escape looks at text that starts with the character which brings it in. It
// returns how many bytes it takes, or 0 if it is none, and what they stand for.
type escape func(text []byte) (taken int, value rune)

// Values that are no characters.
const (
	dropped = -1
	rawByte = 1 << 24 // and the byte, which is not to be encoded in UTF-8
)

// unescape replaces the escapes that start with either of two bytes. It returns
// nil if there are none.
func unescape(data []byte, start, otherStart byte, read escape) (out []byte) {
	copied := 0 // how much of data has gone to out
	next, otherNext := -1, -1
	for i := 0; ; {
		if next < i {
			next = indexFrom(data, i, start)
		}
		if otherNext < i {
			otherNext = indexFrom(data, i, otherStart)
		}
		i = min(next, otherNext)
		if i == len(data) {
			break
		}
		taken, value := read(data[i:])
		if taken == 0 {
			i++
			continue
		}
		if out == nil {
			out = make([]byte, 0, len(data)) // no escape is shorter than what it stands for
		}
		out = append(out, data[copied:i]...)
		switch {
		case value >= rawByte:
			out = append(out, byte(value))
		case value != dropped:
			out = appendRune(out, value)
		}
		i += taken
		copied = i
	}
	if out == nil {
		return nil
	}
	return append(out, data[copied:]...)
}

// indexFrom returns where c next stands, at i or later, or else the length of data.
func indexFrom(data []byte, i int, c byte) int {
	if n := bytes.IndexByte(data[i:], c); n >= 0 {
		return i + n
	}
	return len(data)
}

// fromBackslashes undoes the escapes of JSON, and of most languages' strings.
func fromBackslashes(data []byte) []byte {
	return unescape(data, '\\', '\\', func(text []byte) (int, rune) {
		const letters, meanings = `nrtfbe"'/\ ` + "\n", "\n\r\t\f\b\x1b\"'/\\ \n"
		if len(text) < 2 {
			return 0, 0
		}
		if r, ok := number(text[2:], 4, 16); ok && text[1] == 'u' {
			return 6, r
		}
		if b, ok := number(text[2:], 2, 16); ok && text[1] == 'x' {
			return 4, rawByte + b
		}
		if b, ok := number(text[1:], 3, 8); ok && b <= 0xff {
			return 4, rawByte + b
		}
		if i := strings.IndexByte(letters, text[1]); i >= 0 {
			return 2, rune(meanings[i])
		}
		return 0, 0
	})
}

func fromQuotedPrintable(data []byte) []byte {
	return unescape(data, '=', '=', func(text []byte) (int, rune) {
		if b, ok := number(text[1:], 2, 16); ok {
			return 3, rawByte + b
		}
		n := 1 + span(text[1:], func(c byte) bool { return c == ' ' || c == '\t' || c == '\r' })
		if n < len(text) && text[n] == '\n' {
			return n + 1, dropped
		}
		if text[n-1] == '\r' { // the line end of old Macs
			return n, dropped
		}
		return 0, 0
	})
}

func fromPercents(data []byte) []byte {
	// A form's encoding has a plus for each space, and an escape for each plus.
	isForm := !contains(data, "%20") && (contains(data, "%2B") || contains(data, "%2b") || contains(data, "BEGIN+"))
	return unescape(data, '%', '+', func(text []byte) (int, rune) {
		if b, ok := number(text[1:], 2, 16); ok && text[0] == '%' {
			return 3, rawByte + b
		}
		if text[0] == '+' && isForm {
			return 1, ' '
		}
		return 0, 0
	})
}

// maxSequence is the length of the longest tag or terminal code.
const maxSequence = 1024

// withoutColours drops a terminal's codes, also as cat -v shows them.
func withoutColours(data []byte) []byte {
	return unescape(data, '\x1b', '^', func(text []byte) (int, rune) {
		n := 1
		if text[0] == '^' {
			if !bytes.HasPrefix(text, []byte("^[[")) {
				return 0, 0
			}
			n = 2
		}
		text = text[:min(len(text), maxSequence)]
		if n == len(text) {
			return 0, 0
		}
		switch text[n] {
		case '[': // parameters, and a final letter
			n += 1 + span(text[n+1:], func(c byte) bool { return within(c, ' ', '?') == 1 })
		case ']': // a title or a link, up to a bell or ESC \
			n += span(text[n:], func(c byte) bool { return c != '\a' && c != '\x1b' })
			if n < len(text) && text[n] == '\x1b' {
				n++
			}
		case '(', ')': // a character set
			n++
		}
		return min(n+1, len(text)), dropped
	})
}

// fromHTML drops tags and undoes character references.
func fromHTML(data []byte) []byte {
	return unescape(data, '<', '&', func(text []byte) (int, rune) {
		if text[0] == '<' {
			return tag(text[:min(len(text), maxSequence)])
		}
		return reference(text)
	})
}

func tag(text []byte) (taken int, value rune) {
	end := 1 + span(text[1:], func(c byte) bool { return c != '<' && c != '>' })
	if end == len(text) || text[end] != '>' {
		return 0, 0
	}
	inside := bytes.TrimLeft(text[1:end], "/!?")
	name := inside[:span(inside, func(c byte) bool { return isAlphanumeric(c) || c == '-' })]
	if len(name) == 0 {
		return 0, 0
	}
	endsRow := end+1 < len(text) && (text[end+1] == '\n' || text[end+1] == '\r')
	for _, block := range []string{"BR", "P", "DIV", "TR", "LI", "PRE"} {
		if len(name) == len(block) && hasPrefixFold(name, block) && !endsRow {
			return end + 1, '\n'
		}
	}
	return end + 1, dropped
}

func reference(text []byte) (taken int, value rune) {
	const longest = 10
	end := bytes.IndexByte(text[:min(len(text), longest)], ';')
	if end < 3 {
		return 0, 0
	}
	name := text[1:end]
	if name[0] == '#' {
		digits, base := name[1:], byte(10)
		if upper(digits[0]) == 'X' {
			digits, base = digits[1:], 16
		}
		r, ok := number(digits, len(digits), base)
		if !ok {
			return 0, 0
		}
		return end + 1, r
	}
	if span(name, isAlphanumeric) < len(name) {
		return 0, 0
	}
	// What has no part in a share or key may as well be a space.
	const known = "amp& lt< gt> quot\" apos' plus+ sol/ equals= colon: hyphen- dash- minus- bsol\\ NewLine\n"
	for entry := range strings.SplitSeq(known, " ") {
		if string(name) == entry[:len(entry)-1] {
			return end + 1, rune(entry[len(entry)-1])
		}
	}
	return end + 1, ' '
}
