package splitpage

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/hss/hss/internal/plaintext"
	"github.com/hss/hss/scheme"
)

// say makes words that may hold a name fit for the page.
func say(words string) string { return plaintext.Printable(words) }

// sentences is an error, whose first line is the cause and the rest the fix, as sentences.
func sentences(err error) string {
	cause, fix, _ := strings.Cut(say(err.Error()), "\n")
	first, size := utf8.DecodeRuneInString(cause)
	cause = string(unicode.ToUpper(first)) + strings.TrimSuffix(cause[size:], ".") + "."
	return strings.TrimSpace(cause + "\n" + fix)
}

// list joins names as in "Amy, Ben and Cal".
func list(names []string, word string) string {
	if len(names) < 2 {
		return strings.Join(names, "")
	}
	last := len(names) - 1
	return strings.Join(names[:last], ", ") + " " + word + " " + names[last]
}

// waysInWords says each way to make up what is missing, by people's names.
func waysInWords(s *scheme.Scheme, missing *scheme.QuorumError) (ways []string) {
	for _, way := range slices.Concat(missing.Ways, missing.Longer) {
		ways = append(ways, wayInWords(s.Holders(), way))
	}
	return ways
}

// wayInWords puts first the people who are all needed. Different people must meet each need.
func wayInWords(holders []string, way []scheme.Need) string {
	var needed, offered, choices []string
	for _, need := range way {
		var among []string
		for _, seat := range need.Seats {
			if !slices.Contains(needed, holders[seat]) {
				among = append(among, holders[seat])
			}
		}
		isOffered := func(name string) bool { return slices.Contains(offered, name) }
		switch {
		case slices.ContainsFunc(among, isOffered):
			choices = append(choices, fmt.Sprintf("%d more of %s", need.Count, list(among, "and")))
		case need.Count == len(among):
			needed = append(needed, among...)
		default:
			choices = append(choices, fmt.Sprintf("any %d of %s", need.Count, list(among, "and")))
		}
		offered = append(offered, among...)
	}
	if needed != nil {
		choices = slices.Insert(choices, 0, list(needed, "and"))
	}
	return strings.Join(choices, ", with ")
}
