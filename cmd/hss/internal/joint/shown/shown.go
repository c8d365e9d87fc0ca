// Package shown puts text that others wrote beside hss's own words, so that it
// cannot pass for them. Such text is quoted, and has no blank stretch. Lines are
// broken here and not by the terminal, so it never comes to start one.
package shown

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"
)

var (
	spaces = regexp.MustCompile(`  +`)

	// misleading matches what Go calls printable, but is blank or looks like the end of a quotation.
	misleading = regexp.MustCompile(`[\x{115f}\x{1160}\x{2800}\x{3164}\x{ffa0}\x{2ba}\x{2ee}\x{201c}-\x{201f}\x{2033}\x{ff02}]`)
)

func spellOut(quoted string) string {
	quoted = spaces.ReplaceAllStringFunc(quoted, func(run string) string { return strings.Repeat(`\x20`, len(run)) })
	return misleading.ReplaceAllStringFunc(quoted, func(c string) string { return strings.Trim(strconv.QuoteToASCII(c), `"`) })
}

// Quote returns text as a Go string, with every run of spaces spelled out.
func Quote(text string) string { return spellOut(strconv.Quote(text)) }

// ASCII is [Quote] that spells out all but ASCII, so that no name can pass for another.
func ASCII(text string) string { return spellOut(strconv.QuoteToASCII(text)) }

// Excerpt is [Quote] for a message about text that nothing has bounded.
func Excerpt(text string) string {
	const most = 200
	if len(text) > most {
		return Quote(text[:most]) + " (cut short)"
	}
	return Quote(text)
}

// List quotes each name.
func List(names []string) string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = Quote(name)
	}
	return strings.Join(quoted, ", ")
}

// A Field is one fact. Its name is hss's own, and others' text in its value is quoted.
type Field struct{ Name, Value string }

// Fields are facts to show.
type Fields []Field

// Add adds a field.
func (f *Fields) Add(name, format string, args ...any) {
	*f = append(*f, Field{Name: name, Value: fmt.Sprintf(format, args...)})
}

const (
	width  = 79
	gutter = "                   | " // starts each further line of a value
)

// longestToken is that of a SHA-512 hash.
const longestToken = 128

// Lines returns the fields in two columns.
func (f Fields) Lines() (lines []string) {
	for _, field := range f {
		name := field.Name
		if name != "" {
			name += ":"
		}
		line := fmt.Sprintf("  %-18s ", name)
		isOwn := !strings.Contains(field.Value, `"`)
		for rest := field.Value; ; line = gutter {
			var start string
			start, rest = cut(rest, width-len(line), isOwn)
			lines = append(lines, line+start)
			if rest == "" {
				break
			}
		}
	}
	return lines
}

func (f Fields) String() string { return strings.Join(f.Lines(), "\n") }

// cut returns the start of text that fits in so many columns, and the rest. It
// drops no space, as one may be a part of what is signed. Among hss's own words, a
// hash or a key is left whole, to be compared or copied.
func cut(text string, columns int, isOwn bool) (start, rest string) {
	end := fitting(text, columns)
	isKey := isOwn && strings.HasPrefix(text, "ssh-") && len(text) <= longestToken
	if end == len(text) || isKey {
		return text, ""
	}
	if space := strings.LastIndexByte(text[:end], ' '); space >= 0 {
		return text[:space+1], text[space+1:]
	}
	if word, _, _ := strings.Cut(text, " "); isOwn && len(word) <= longestToken {
		end = len(word)
	}
	return text[:end], text[end:]
}

// fitting returns how many bytes of text fit. Any character but ASCII may take two columns.
func fitting(text string, columns int) int {
	for i, r := range text {
		columns--
		if r >= utf8.RuneSelf {
			columns--
		}
		if columns < 0 {
			return i
		}
	}
	return len(text)
}
