package policyfile

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// A source is a file's text, made plain for the YAML library: UTF-8 with no
// tabs, no blank lines and no lines that are only a comment.
type source struct {
	text  string
	lines []int // the number in the file of each line of text
}

// line turns a line of the text into a line of the file.
func (s source) line(n int) int { return s.lines[min(max(n, 1), len(s.lines))-1] }

var policyWord = pattern(`(?i)\b(holders|levels|threshold|rule|teams|quorums)\b["'”’]?[\s\x{a0}]*[:=：]`)

func notPolicy() *Error {
	return fault(0, "this is not a policy file",
		"A policy is YAML or JSON with the key rule or levels, or the keys holders and threshold.")
}

var plain = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u00a0", " ", "\ufeff", "")

func clean(data []byte) (source, *Error) {
	text := strings.TrimRight(plain.Replace(string(decode(data))), "\x00\x1a")
	if strings.TrimSpace(text) == "" {
		return source{}, fault(0, "the file is empty",
			"A policy has the key rule or levels, or the keys holders and threshold.")
	}
	var (
		out    strings.Builder
		lines  []int
		indent indentation
		number int
	)
	for line := range strings.Lines(text) {
		number++
		content := strings.Trim(line, " \t\n")
		if isRemark(content) {
			continue
		}
		if len(lines) > maxMarks {
			return source{}, tooComplex()
		}
		lines = append(lines, number)
		out.WriteString(indent.expand(line[:len(line)-len(strings.TrimLeft(line, " \t"))], number))
		out.WriteString(strings.ReplaceAll(content, "\t", " "))
		out.WriteByte('\n')
	}
	s := source{text: out.String(), lines: lines}
	if !policyWord().MatchString(s.text) {
		return source{}, notPolicy()
	}
	mixed := indent.tabs > 0 && indent.spaces > 0
	inBraces := strings.HasPrefix(strings.TrimSpace(s.text), "{")
	if mixed && !inBraces {
		return source{}, fault(indent.tabs,
			"this line is indented with a tab and others with spaces, so the nesting is unclear",
			"Indent with spaces only.")
	}
	return s, s.checkCharacters()
}

// isRemark reports whether a line is blank, a comment as YAML or commented JSON
// writes it, or the fence around text that was copied from Markdown.
func isRemark(line string) bool {
	return line == "" || line[0] == '#' || strings.HasPrefix(line, "//") || strings.HasPrefix(line, "```")
}

// indentation holds the first line indented with a tab, and the first whose
// indentation starts with a space.
type indentation struct{ tabs, spaces int }

// expand makes each tab as wide as the "- " that starts an item of a list.
func (in *indentation) expand(prefix string, line int) string {
	if in.tabs == 0 && strings.Contains(prefix, "\t") {
		in.tabs = line
	}
	if in.spaces == 0 && strings.HasPrefix(prefix, " ") {
		in.spaces = line
	}
	const deepest = 200 // far past any policy, and keeps the text from doubling
	return strings.Replace(prefix, "\t", "  ", deepest)
}

func (s source) checkCharacters() *Error {
	number := 0
	for line := range strings.Lines(s.text) {
		number++
		switch {
		case !utf8.ValidString(line) || strings.ContainsRune(line, utf8.RuneError):
			return fault(s.line(number), "this line is not valid UTF-8, and its letters cannot be known",
				"Save the file as UTF-8, and check its accented letters.")
		case strings.ContainsFunc(line, func(r rune) bool { return r < ' ' && r != '\n' }):
			return fault(s.line(number), "this line has a control character",
				"Remove it, and save the file as plain text.")
		}
	}
	return nil
}

// decode turns UTF-16 and UTF-32 into UTF-8. Without a byte-order mark, they
// show by the zero bytes of their first character, which is ASCII.
func decode(data []byte) []byte {
	var from encoding.Encoding
	has := func(prefix string) bool { return bytes.HasPrefix(data, []byte(prefix)) }
	switch {
	case len(data) < 4:
		return data
	case has("\x00\x00"):
		from = utf32.UTF32(utf32.BigEndian, utf32.UseBOM)
	case data[2] == 0 && data[3] == 0:
		from = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case has("\xfe\xff") || data[0] == 0:
		from = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case has("\xff\xfe") || data[1] == 0:
		from = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	default:
		return data
	}
	text, err := from.NewDecoder().Bytes(data)
	if err != nil {
		return data
	}
	return text
}
