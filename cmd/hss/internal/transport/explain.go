package transport

import (
	"bytes"
	"errors"
	"regexp"
	"slices"
	"sync"

	"github.com/hss/hss/cmd/hss/internal/problem"
)

// A loss is something that transport does and that cannot be undone.
type loss struct {
	shows func(data []byte) bool
	err   error
}

var losses = sync.OnceValue(func() []loss {
	// A search for a pattern is slow, so it needs one of a few literal parts, or stays near the start.
	pattern := func(expr string, parts ...string) func([]byte) bool {
		compiled := regexp.MustCompile(expr)
		return func(data []byte) bool {
			if parts == nil {
				return compiled.Match(data[:min(len(data), 512)])
			}
			return slices.ContainsFunc(parts, func(part string) bool { return contains(data, part) }) && compiled.Match(data)
		}
	}
	const again = "; get the original file again"
	return []loss{
		{
			shows: pattern(`\A[^\x00]{1,24}hss\x01`),
			err: errors.New("it is a binary share that was saved as text, which changes its bytes" + again +
				", or send it in the text form"),
		},
		{
			shows: pattern(`(?i)(AGE-SECRET-KEY-1|\b\d{3}:|BEGIN [A-Z ]+-----)`+
				`[\w\s+/]{0,64}(\*{3}|\[(redacted|masked|filtered)\]|…)`,
				"***", "…", "acted]", "ACTED]", "asked]", "ASKED]", "ered]", "ERED]"),
			err: errors.New("a part of it has been masked or cut out, as logs and previews do with secrets" + again),
		},
		{
			shows: pattern(`begin age encrypted file|YWDLLWVUY3J5CHRPB24|ywdllwvuy3j5chrpb24|begin \w* ?private key-`,
				"begin age", "YWDLL", "ywdll", "private key-"),
			err: errors.New("its letters have all been put in one case, which loses half of them" + again),
		},
		{
			shows: isArmorCut,
			err:   errors.New("it has a BEGIN line but no END line, so it is cut short; copy all of it"),
		},
		{
			shows: pattern(`\AAGE-SECRET-KEY-(PQ-)?1[0-9A-Z]{0,57}\n\z`),
			err:   errors.New("it holds an age identity that is cut short; copy all of its line"),
		},
		{
			shows: pattern(`(?m)^\s*\S{3}[^:\s0-9A-LN-Z]\S{40} \S{3}[^:\s0-9A-LN-Z]\S{40}(\s|$)`),
			err: errors.New("it looks like a bar code scanner's output under a keyboard layout that hss does not know; " +
				"switch the computer to the US layout and scan again"),
		},
		{
			shows: pattern(`(?i)\A\s*(0+:? +)?d9 ?d9 ?f7 ?85`),
			err:   problem.WithAdvice(errors.New("it is a share in hexadecimal"), problem.UndoHex),
		},
	}
})

func isArmorCut(data []byte) bool {
	if !contains(data, "BEGIN") {
		return false
	}
	edges := armorEdge().FindAllIndex(data, -1)
	return len(edges) > 0 && data[edges[len(edges)-1][0]] == 'B'
}

// Explain is for an input of which no reading was any good. Its error says what
// transport did that cannot be undone, and what to do, and quotes nothing. It is
// nil if no such thing shows.
func Explain(data []byte) error {
	const maxExplained = 64 << 10
	// A binary share's reader says what is wrong with it.
	isBinary := func(text []byte) bool { return bytes.HasPrefix(text, []byte("\xd9\xd9\xf7")) }
	if len(data) > maxExplained || isBinary(data) {
		return nil
	}
	err := lossIn(data)
	for text := range Glance(data) {
		if err != nil || isBinary(text) {
			break
		}
		err = lossIn(text)
	}
	return err
}

func lossIn(data []byte) error {
	for _, l := range losses() {
		if l.shows(data) {
			return l.err
		}
	}
	return nil
}
