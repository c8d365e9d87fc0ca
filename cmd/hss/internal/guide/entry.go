package guide

import (
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/hss/hss/share"
)

// This file tells apart the things that are typed in a guided recovery.

// A label is the number that starts a typed line of a share.
type label struct {
	name string // as the sheet has it, such as "002" or "R001"
	end  int    // in the line
}

// labelOf looks only at the start of a line: the rest is secret.
func labelOf(line []byte) (label, bool) {
	rest := bytes.TrimLeft(line, "> \t")
	prefix := ""
	if bytes.IndexAny(rest, "Rr") == 0 {
		prefix, rest = "R", rest[1:]
	}
	digits := ""
	for len(digits) < 3 && len(rest) > 0 {
		i := strings.IndexByte("0123456789OoIiLl", rest[0])
		if i < 0 {
			break
		}
		digits += "0123456789001111"[i : i+1]
		rest = rest[1:]
	}
	isDrive := bytes.HasPrefix(rest, []byte(`:\`)) || bytes.HasPrefix(rest, []byte(":/")) // as in I:\shares
	shortened := digits != "" && bytes.IndexAny(rest, ":;,)- "+pathMarks) == 0 && !isDrive
	if len(digits) < 3 && !shortened {
		return label{}, false
	}
	return label{name: prefix + "000"[len(digits):] + digits, end: len(line) - len(rest)}, true
}

// inArmor reports whether text stops inside an encrypted share.
func inArmor(text []byte) bool {
	at := bytes.LastIndex(text, []byte("BEGIN AGE ENCRYPTED"))
	if at < 0 || bytes.Contains(text[at:], []byte("END AGE ENCRYPTED")) {
		return false
	}
	_, hasLine := share.CheckLine(text[at:]) // then those words were a label
	return !hasLine
}

// pathMarks are in no line of a share.
const pathMarks = `/\~.`

// entryPaths returns the files and folders that a line names, or nil if it is not
// paths. It may have one, or several as a shell would take them.
func entryPaths(files fs.FS, line []byte) []string {
	if whole := find(files, line); whole != nil {
		return whole
	}
	var paths []string
	some := false
	for _, word := range splitWords(line) {
		found := find(files, word)
		some = some || found != nil
		if found == nil && !looksLikePath(word) {
			return nil
		}
		if found == nil {
			found = []string{unquotePath(string(word))} // to be reported as missing
		}
		paths = append(paths, found...)
	}
	if !some {
		return nil
	}
	return paths
}

// looksLikePath is false for a line of a share, even with a slip that is one of the pathMarks.
func looksLikePath(text []byte) bool {
	_, numbered := labelOf(text)
	words := splitWords(text)
	return !numbered && words != nil && bytes.ContainsAny(words[0], pathMarks)
}

// find returns what one word names. A word that could be a mistyped part of a
// share is not handed to the system.
func find(files fs.FS, word []byte) []string {
	if !looksLikePath(word) && !startsHere(files, word) {
		return nil
	}
	path := unquotePath(string(word))
	if _, err := fs.Stat(files, path); err == nil {
		return []string{path}
	}
	matches, _ := fs.Glob(files, filepath.ToSlash(path)) // a bad pattern matches nothing
	return matches
}

// startsHere reports whether a word starts with the name of something in the current folder.
func startsHere(files fs.FS, word []byte) bool {
	typed := bytes.Trim(word, ` "'`)
	entries, _ := fs.ReadDir(files, ".") // if they are unreadable, "./" names one
	return slices.ContainsFunc(entries, func(e fs.DirEntry) bool {
		rest, found := cutName(typed, e.Name())
		whole := len(rest) == 0 && e.Name() != "-"
		return found && (whole || bytes.IndexAny(rest, `/\`) == 0)
	})
}

// cutName takes a name off the start of what was typed, where a shell's escapes may be in it.
func cutName(typed []byte, name string) (rest []byte, found bool) {
	for i := range len(name) {
		if name[i] != '\\' {
			typed = bytes.TrimPrefix(typed, []byte(`\`))
		}
		typed, found = bytes.CutPrefix(typed, []byte{name[i]})
		if !found {
			return nil, false
		}
	}
	return typed, true
}

// splitWords cuts a line at the spaces that are not quoted or escaped.
func splitWords(line []byte) (words [][]byte) {
	start := 0
	var quote byte
	for i := 0; i <= len(line); i++ {
		switch {
		case i == len(line) || line[i] == ' ' && quote == 0:
			if i > start {
				words = append(words, line[start:i])
			}
			start = i + 1
		case quote != 0 && line[i] == quote:
			quote = 0
		case i == start && (line[i] == '"' || line[i] == '\''):
			quote = line[i]
		case line[i] == '\\' && i+1 < len(line) && runtime.GOOS != "windows":
			i++
		}
	}
	return words
}

// unquotePath undoes what dragging a file onto a terminal adds.
func unquotePath(path string) string {
	path = strings.TrimSpace(path)
	if n := len(path); n >= 2 && path[0] == path[n-1] && (path[0] == '"' || path[0] == '\'') {
		return path[1 : n-1]
	}
	if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(path, "~/") {
		path = filepath.Join(home, path[2:])
	}
	if runtime.GOOS == "windows" {
		return path
	}
	return strings.NewReplacer(`\\`, `\`, `\`, "").Replace(path)
}

// echoEntry shows a line once it is plainly a path. Of any other it shows only
// the number and the rhythm.
func echoEntry(line []byte) string {
	shown := 0
	if label, numbered := labelOf(line); numbered {
		shown = label.end
	} else if looksLikePath(line) && !hasGroups(line) || startsCommand(line) {
		return string(line)
	}
	masked := bytes.Repeat([]byte("*"), len(line)-shown)
	for i, b := range line[shown:] {
		if b == ' ' {
			masked[i] = ' '
		}
	}
	return string(line[:shown]) + string(masked)
}

// hasGroups reports whether a line has the rhythm of a share's: a word of four
// characters with another begun after it, or a very long run of them.
func hasGroups(line []byte) bool {
	const group, long = 4, 32
	words := bytes.Split(line, []byte(" "))
	for i, word := range words {
		plain := !bytes.ContainsAny(word, pathMarks)
		if plain && len(word) == group && i < len(words)-1 {
			return true
		}
	}
	isMark := func(r rune) bool { return strings.ContainsRune(pathMarks+" -_", r) }
	return slices.ContainsFunc(bytes.FieldsFunc(line, isMark), func(run []byte) bool { return len(run) > long })
}

// echoPath hides what starts as a line of a share.
func echoPath(line []byte) string {
	if _, numbered := labelOf(line); numbered && hasGroups(line) {
		return echoEntry(line)
	}
	return string(line)
}

func echoAll(line []byte) string { return string(line) }

// startsCommand reports whether a line is the start of a word that the guide knows.
func startsCommand(line []byte) bool {
	return slices.ContainsFunc([]string{"help", "show", "hide"}, func(word string) bool {
		return bytes.HasPrefix([]byte(word), line)
	})
}

// echoAnswer is for a question that a surplus share may be typed at.
func echoAnswer(line []byte) string {
	inWords := !bytes.ContainsAny(line, "0123456789") && len(line) <= len("I do not know what that is")
	if len(line) <= len("yes") || inWords || startsFingerprint(line) {
		return string(line)
	}
	return strings.Repeat("*", min(len(line), 39))
}

// startsFingerprint reports whether a line is hexadecimal groups and dashes, as no share's is.
func startsFingerprint(line []byte) bool {
	return bytes.IndexByte(line, '-') == 4 && len(bytes.Trim(line, "0123456789abcdefABCDEF-")) == 0
}
