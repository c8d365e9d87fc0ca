// Package staging makes files appear whole, together, and never in place of
// another. They are gathered in a hidden folder, synced, and then renamed.
// Where the system allows, they have no name at all until they are complete, so
// that even a crash leaves nothing behind.
//
// [IsInput] says what a file must not replace. The package prints nothing, gives
// no meaning to what a file holds, and removes only what it made.
package staging

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
)

const prefix = ".hss-tmp-"

// A Set is files that are being written, all for one folder.
type Set struct {
	dir     string
	names   []string
	files   []*os.File
	named   []bool  // the file is in the hidden folder from the start
	sizes   []int64 // of what has been written
	replace bool

	parent  string // the nearest folder to dir that exists
	missing string // the path from there to dir, or ""
	stage   string // in parent
	placed  []string
}

// Sets that are not yet committed or aborted. Holding the lock keeps an
// interrupt from falling between two renames.
var (
	lock sync.Mutex
	open = map[*Set]bool{}
)

// Begin starts files with these bare names in dir. If dir does not exist, it
// will appear with them in one step. If it does, they appear from the last to the first.
func Begin(dir string, names ...string) (*Set, error) {
	return begin(&Set{dir: dir, names: names})
}

// BeginReplacing starts one file that may take the place of another.
func BeginReplacing(dir, name string) (*Set, error) {
	return begin(&Set{dir: dir, names: []string{name}, replace: true})
}

func begin(s *Set) (_ *Set, err error) {
	s.sizes = make([]int64, len(s.names))
	if s.dir, err = Resolve(s.dir); err != nil {
		return nil, err
	}
	if !s.replace {
		if err := free(s.dir, s.names...); err != nil {
			return nil, err
		}
	}
	lock.Lock()
	defer lock.Unlock()
	if err := s.create(); err != nil {
		s.discard()
		return nil, fmt.Errorf("cannot write in %s: %w", s.dir, cause(err))
	}
	open[s] = true
	return s, nil
}

// nearestFolder returns the nearest folder to dir that exists, and the path from there to dir.
func nearestFolder(dir string) (parent, missing string) {
	for parent = filepath.Clean(dir); parent != filepath.Dir(parent); parent = filepath.Dir(parent) {
		if _, err := os.Lstat(parent); !errors.Is(err, fs.ErrNotExist) {
			break
		}
		missing = filepath.Join(filepath.Base(parent), missing)
	}
	return parent, missing
}

func (s *Set) create() error {
	s.parent, s.missing = nearestFolder(s.dir)
	for i, name := range s.names {
		if name != filepath.Base(name) || !filepath.IsLocal(name) {
			return fmt.Errorf("%q cannot be a file name here", name)
		}
		f, err := unnamed(s.parent)
		s.named = append(s.named, err != nil)
		if err != nil {
			if err := s.makeStage(); err != nil {
				return err
			}
			f, err = os.OpenFile(s.staged(i), os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o600)
			if err != nil {
				return fmt.Errorf("%s: %w", name, cause(err))
			}
		}
		s.files = append(s.files, f)
	}
	return nil
}

func (s *Set) makeStage() (err error) {
	if s.stage != "" {
		return nil
	}
	if s.stage, err = os.MkdirTemp(s.parent, prefix); err != nil {
		return err
	}
	return os.MkdirAll(filepath.Join(s.stage, s.missing), 0o700)
}

// linkUnnamed puts the files that have no name yet in the hidden folder.
func (s *Set) linkUnnamed() error {
	lock.Lock()
	defer lock.Unlock()
	for i, f := range s.files {
		if s.named[i] {
			continue
		}
		err := s.makeStage()
		if err == nil {
			err = giveName(f, s.staged(i))
		}
		if err != nil {
			return s.blame(i, err)
		}
	}
	return nil
}

// cause drops the hidden path from an error.
func cause(err error) error {
	switch e := err.(type) {
	case *fs.PathError:
		return e.Err
	case *os.LinkError:
		return e.Err
	}
	return err
}

// Path returns where file i will be.
func (s *Set) Path(i int) string { return filepath.Join(s.dir, s.names[i]) }

func (s *Set) staged(i int) string { return filepath.Join(s.stage, s.missing, s.names[i]) }

// Reader reads back what has been written to file i.
func (s *Set) Reader(i int) io.Reader {
	var file io.ReaderAt = s.files[i]
	if s.named[i] {
		file = byName(s.staged(i))
	}
	return io.NewSectionReader(file, 0, math.MaxInt64)
}

// byName opens a file for each read. One driver for FAT gives only zeros through
// the handle that wrote it.
type byName string

func (path byName) ReadAt(p []byte, offset int64) (int, error) {
	f, err := os.Open(string(path))
	if err != nil {
		return 0, err
	}
	defer f.Close()
	return f.ReadAt(p, offset)
}

// A Writer writes one file of a set. Its errors name the final path.
type Writer struct {
	set *Set
	i   int
}

// Writer returns the writer for file i.
func (s *Set) Writer(i int) Writer { return Writer{set: s, i: i} }

func (w Writer) Write(p []byte) (int, error) {
	n, err := w.set.files[w.i].Write(p)
	w.set.sizes[w.i] += int64(n)
	return n, w.set.blame(w.i, err)
}

func (s *Set) blame(i int, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %w", s.Path(i), cause(err))
}

// Warnings says if other users will be able to read the files.
func (s *Set) Warnings() (warnings []string) {
	if len(s.files) > 0 && exposed(s.files[0]) {
		warnings = append(warnings, fmt.Sprintf("files in %s will be readable by other users of this computer: "+
			"its file system keeps no permissions, as FAT and exFAT do not", s.dir))
	}
	return warnings
}

// Leftovers returns a warning for each hidden folder that a killed run may have
// left while it wrote in one of dirs. Call it before Begin.
func Leftovers(dirs ...string) (warnings []string) {
	for _, dir := range dirs {
		dir, _ = Resolve(dir) // a failure recurs in Begin
		parent, _ := nearestFolder(dir)
		entries, _ := os.ReadDir(parent) // a folder may be writable but not listable
		for _, e := range entries {
			if strings.HasPrefix(e.Name(), prefix) {
				warnings = append(warnings, describeLeftover(filepath.Join(parent, e.Name())))
			}
		}
	}
	return slices.Compact(warnings)
}

func describeLeftover(stage string) string {
	const most = 8
	var files []string
	_ = fs.WalkDir(os.DirFS(stage), ".", func(path string, e fs.DirEntry, err error) error {
		if err == nil && !e.IsDir() {
			files = append(files, path)
		}
		return nil // what cannot be listed is left out
	})
	if len(files) > most {
		files = append(files[:most], "and more")
	}
	advice := "remove it, unless that run is still going"
	if files != nil {
		advice = "it has " + strings.Join(files, ", ") + ". Unless that run is still going, keep what you need and remove it"
	}
	return stage + " was left by a run that was killed, and may hold secrets: " + advice
}

// Abort removes whatever has not been committed.
func (s *Set) Abort() {
	lock.Lock()
	defer lock.Unlock()
	if open[s] {
		s.discard()
	}
}

func (s *Set) discard() {
	delete(open, s)
	for _, f := range s.files {
		_ = f.Close() // Windows removes no open file
	}
	if s.stage == "" {
		return
	}
	// os.RemoveAll takes calls that not every Windows has, so the known names go
	// first. If all fails, the next run reports a leftover.
	for i := range s.files {
		_ = os.Remove(s.staged(i))
	}
	for rel := filepath.Clean(s.missing); rel != "."; rel = filepath.Dir(rel) {
		_ = os.Remove(filepath.Join(s.stage, rel))
	}
	_ = os.RemoveAll(s.stage)
}

// Interrupt aborts every set, and blocks all later calls for good. It is for a
// process that is about to end.
func Interrupt() {
	lock.Lock()
	for s := range open {
		s.discard()
	}
}
