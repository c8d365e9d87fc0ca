package disk

import (
	"cmp"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"strings"
)

// Expand replaces each path with * or ? by its matches, on Windows, whose shells
// leave that to the program. One with no match stays, to be reported as missing.
func Expand(paths []string) []string {
	if runtime.GOOS != "windows" {
		return paths
	}
	var all []string
	for _, pattern := range paths {
		found := matches(pattern)
		if found == nil {
			found = []string{pattern}
		}
		all = append(all, found...)
	}
	return all
}

// matches differs from filepath.Glob as Windows does: case does not matter, and
// brackets are plain characters. Like a Unix shell, it passes over hidden names.
func matches(pattern string) (found []string) {
	afterVolume := pattern[len(filepath.VolumeName(pattern)):]
	if !strings.ContainsAny(afterVolume, "*?") {
		return []string{pattern}
	}
	parent, last := filepath.Split(strings.TrimRight(pattern, `/\`))
	glob := strings.ReplaceAll(strings.ToLower(last), "[", `\[`)
	for _, dir := range matches(parent) {
		if dir != parent {
			dir += string(filepath.Separator)
		}
		entries, _ := os.ReadDir(cmp.Or(dir, ".")) // what cannot be listed has no matches
		for _, entry := range entries {
			fits, _ := path.Match(glob, strings.ToLower(entry.Name())) // glob is well formed
			hidden := strings.HasPrefix(entry.Name(), ".") && !strings.HasPrefix(last, ".")
			if fits && !hidden {
				found = append(found, dir+entry.Name())
			}
		}
	}
	return found
}
