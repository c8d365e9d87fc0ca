package staging

import (
	"crypto/subtle"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

// Same reports whether a and b are known to be one file, pipe or device. Either
// may be nil. Use it in place of os.SameFile, for which on Windows all pipes and
// devices are one: NUL would be the screen.
func Same(a, b fs.FileInfo) bool {
	if a == nil || b == nil {
		return false
	}
	hasIdentity := runtime.GOOS != "windows" || a.Mode()&(fs.ModeDevice|fs.ModeNamedPipe) == 0
	return hasIdentity && os.SameFile(a, b)
}

// An Input is a file that a command reads, such as an [os.File].
type Input interface {
	io.ReaderAt
	Stat() (fs.FileInfo, error)
}

// IsInput reports whether target, which is at path, is one of the regular
// files under any name. Target may be nil.
//
// Some drivers for FAT and exFAT give each spelling of a name an identity of its
// own. There, a file counts as an input if it has an input's size and start.
func IsInput(path string, target fs.FileInfo, inputs []Input) bool {
	if target == nil || !target.Mode().IsRegular() {
		return false
	}
	var sameSize []Input
	for _, f := range inputs {
		info, err := f.Stat()
		if err != nil || !info.Mode().IsRegular() {
			continue
		}
		if Same(info, target) {
			return true
		}
		if info.Size() == target.Size() {
			sameSize = append(sameSize, f)
		}
	}
	return sameSize != nil && hasAliases(path) && startsAsAny(path, sameSize)
}

// hasAliases reports whether some part of path can be spelled in another case,
// and then seems to be another file.
func hasAliases(path string) bool {
	path, err := filepath.EvalSymlinks(path)
	if err == nil {
		path, err = filepath.Abs(path)
	}
	if err != nil {
		return false
	}
	for ; path != filepath.Dir(path); path = filepath.Dir(path) {
		dir, name := filepath.Split(path)
		info, _ := os.Lstat(path) // if it is nil, any alias differs
		for _, spelling := range []string{strings.ToUpper(name), strings.ToLower(name)} {
			alias, err := os.Lstat(dir + spelling)
			if err == nil && !Same(info, alias) {
				return true
			}
		}
	}
	return false
}

func startsAsAny(path string, files []Input) bool {
	target, err := os.Open(path)
	if err != nil {
		return false // the inputs could be opened
	}
	defer target.Close()
	want, got := make([]byte, 64<<10), make([]byte, 64<<10)
	defer clear(want)
	defer clear(got)
	n, err := target.ReadAt(want, 0)
	if err != nil && err != io.EOF {
		return true // in doubt, nothing is replaced
	}
	for _, f := range files {
		m, _ := f.ReadAt(got, 0) // a failure makes it shorter
		if subtle.ConstantTimeCompare(want[:n], got[:m]) == 1 {
			return true
		}
	}
	return false
}
