// Package disk opens a command's inputs on this machine, and remembers them so
// that no output replaces one. It reads none of them, and writes nothing.
package disk

import (
	"io/fs"
	"os"
	"slices"
	"strconv"

	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/staging"
)

// Stdin is the path of standard input.
const Stdin = "-"

// Files is an fs.FS whose names are the system's own paths, and [Stdin]. The
// zero value is ready to use.
type Files struct{ inputs []staging.Input }

// Open opens a file, a folder or standard input. A file stays an input when it is closed.
func (d *Files) Open(path string) (fs.File, error) {
	f, err := d.OpenFile(path)
	if err != nil {
		return nil, err
	}
	info, err := f.Stat()
	if err != nil || path == Stdin {
		return f, nil // the caller's Stat fails too
	}
	remembered := &closedInput{path: path, info: info}
	d.inputs[len(d.inputs)-1] = remembered
	return file{File: f, input: remembered}, nil
}

type file struct {
	*os.File
	input *closedInput
}

// Forget lets an output replace the file, which has turned out to be no input.
func (f file) Forget() { f.input.forgotten = true }

// A closedInput is a file that is remembered without a descriptor.
type closedInput struct {
	path      string
	info      fs.FileInfo
	forgotten bool
}

func (c *closedInput) Stat() (fs.FileInfo, error) {
	if c.forgotten {
		return nil, fs.ErrClosed
	}
	return c.info, nil
}

func (c *closedInput) ReadAt(p []byte, offset int64) (int, error) {
	f, err := os.Open(c.path)
	if err != nil {
		return 0, err
	}
	defer f.Close()
	return f.ReadAt(p, offset)
}

// OpenFile is Open for a caller that needs the system's file, which is an input until it is closed.
func (d *Files) OpenFile(path string) (*os.File, error) {
	if path == Stdin {
		if slices.Contains(d.inputs, staging.Input(os.Stdin)) {
			return nil, problem.Usagef("standard input can be read only once")
		}
		d.inputs = append(d.inputs, os.Stdin)
		return os.Stdin, nil
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	d.inputs = append(d.inputs, f)
	return f, nil
}

// OpenDescriptor takes a file that the process was started with, by its number.
func (d *Files) OpenDescriptor(number string) (*os.File, error) {
	fd, err := strconv.ParseUint(number, 10, 31)
	switch {
	case err != nil || fd == 1 || fd == 2:
		return nil, problem.Usagef("a descriptor to read from is 0, or a number from 3 up")
	case fd == 0:
		return d.OpenFile(Stdin)
	}
	f := os.NewFile(uintptr(fd), "descriptor "+number)
	d.inputs = append(d.inputs, f)
	return f, nil
}

// Stat does not open the file, which for a pipe could hang.
func (d *Files) Stat(path string) (fs.FileInfo, error) { return os.Stat(path) }

// ReadDir lists a folder, in order of name.
func (d *Files) ReadDir(path string) ([]fs.DirEntry, error) { return os.ReadDir(path) }

// Inputs returns the files that have been opened. One that is no longer an input fails in Stat.
func (d *Files) Inputs() []staging.Input { return d.inputs }
