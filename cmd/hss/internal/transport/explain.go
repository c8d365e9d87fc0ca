package transport

import (
	"bytes"
	"regexp"
	"sync"
)

// A loss is something that transport does and that cannot be undone.
type loss struct {
	shows  func(data []byte) bool
	advice string
}

var losses = sync.OnceValue(func() []loss {
	pattern := func(expr string) func([]byte) bool { return regexp.MustCompile(expr).Match }
	const again = "; get the original file again"
	return []loss{
		{
			shows: pattern(`\A[^\x00]{1,24}hss\x01`),
			advice: "it is a binary share that was saved as text, which changes its bytes" + again +
				", or send it in the text form",
		},
		{
			shows: pattern(`(?i)(AGE-SECRET-KEY-1|\b\d{3}:|BEGIN [A-Z ]+-----)` +
				`[\w\s+/]{0,64}(\*{3}|\[(redacted|masked|filtered)\]|…)`),
			advice: "a part of it has been masked or cut out, as logs and previews do with secrets" + again,
		},
		{
			shows:  pattern(`begin age encrypted file|YWDLLWVUY3J5CHRPB24|ywdllwvuy3j5chrpb24|begin \w* ?private key-`),
			advice: "its letters have all been put in one case, which loses half of them" + again,
		},
		{
			shows:  isArmorCut,
			advice: "it has a BEGIN line but no END line, so it is cut short; copy all of it",
		},
		{
			shows:  pattern(`\AAGE-SECRET-KEY-(PQ-)?1[0-9A-Z]{0,57}\n\z`),
			advice: "it holds an age identity that is cut short; copy all of its line",
		},
		{
			shows: pattern(`(?m)^\s*\S{3}[^:\s0-9A-LN-Z]\S{40} \S{3}[^:\s0-9A-LN-Z]\S{40}(\s|$)`),
			advice: "it looks like a bar code scanner's output under a keyboard layout that hss does not know; " +
				"switch the computer to the US layout and scan again",
		},
		{
			shows:  pattern(`(?i)\A\s*(0+:? +)?d9 ?d9 ?f7 ?85`),
			advice: `it is a share in hexadecimal; turn it back with "xxd -r", adding -p if its rows are not numbered`,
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

// Explain is for an input of which no reading was any good. It says what
// transport did that cannot be undone, and what to do, or returns "" if it does
// not know. It quotes nothing.
func Explain(data []byte) string {
	const maxExplained = 64 << 10
	if len(data) > maxExplained {
		return ""
	}
	if advice := lossIn(data); advice != "" {
		return advice
	}
	for r := range Readings(data) {
		if advice := lossIn(r.Data); advice != "" {
			return advice
		}
	}
	return ""
}

func lossIn(data []byte) string {
	if bytes.HasPrefix(data, []byte("\xd9\xd9\xf7")) {
		return "" // a binary share, whose reader says what is wrong with it
	}
	for _, l := range losses() {
		if l.shows(data) {
			return l.advice
		}
	}
	return ""
}
