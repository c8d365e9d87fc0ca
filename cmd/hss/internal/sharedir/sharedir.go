// Package sharedir puts the files of a split in a folder, and its record there or
// elsewhere. It is package deal's destination on a disk, and prints nothing.
package sharedir

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/staging"
)

// A Folder is where the files of one split go.
type Folder struct {
	Dir    string
	Record string // the path of the record, if there is one
	Adding bool   // the files are of a split that exists, so its other shares may be there

	set       *staging.Set
	size      int          // how many files the set has
	recordSet *staging.Set // nil unless the record is in another folder
}

// Begin checks that the files can be written, and returns warnings about their
// folder. After it, the caller must call Abort.
func (f *Folder) Begin(names []string) (warnings []string, err error) {
	if f.Record != "" {
		names, err = f.beginRecord(names)
		if err != nil {
			return nil, err
		}
	}
	f.size = len(names)
	f.set, err = staging.Begin(f.Dir, names...)
	if err != nil {
		return nil, err
	}
	warnings = f.set.Warnings()
	if !f.Adding && holdsShares(f.Dir) {
		warnings = append(warnings, f.Dir+" holds other shares already; keep each split in a folder of its own")
	}
	return warnings, nil
}

func holdsShares(dir string) bool {
	entries, _ := os.ReadDir(dir) // it may not exist yet
	isShare := func(e os.DirEntry) bool { return e.Name()[0] != '.' && gather.NamedAsShare(e.Name()) }
	return slices.ContainsFunc(entries, isShare)
}

// beginRecord adds the record to the names if it goes in their folder, and
// otherwise begins a set for it.
func (f *Folder) beginRecord(names []string) (all []string, err error) {
	dir, name := filepath.Split(f.Record)
	dir = cmp.Or(dir, ".")
	if name == "" || f.Record == "-" {
		return nil, problem.Usagef("the record goes to a file\nName one, such as split.record.")
	}
	if sameFolder(dir, f.Dir) {
		if slices.Contains(names, name) {
			return nil, problem.Usagef("%s is to be another file of this split\nChoose another name for the record.", f.Record)
		}
		return append(slices.Clone(names), name), nil
	}
	if _, err := os.Stat(dir); err != nil {
		return nil, fmt.Errorf("cannot write %s: %w", f.Record, err)
	}
	f.recordSet, err = staging.Begin(dir, name)
	if errors.As(err, new(*staging.ExistsError)) {
		inTheWay := errors.New(err.Error()) // drops the type, whose advice is for shares
		return nil, problem.WithHint(inTheWay, "Nothing is overwritten. Choose another name for the record.")
	}
	return names, err
}

// sameFolder compares two folders, which may not exist yet.
func sameFolder(a, b string) bool {
	resolve := func(path string) string {
		path, _ = staging.Resolve(path) // a failure recurs when it is written to
		path, _ = filepath.Abs(path)
		return path
	}
	return resolve(a) == resolve(b)
}

// Check checks that files can be written, before their names are known. Call it
// before people type in a quorum of shares.
func (f *Folder) Check() error {
	if entries, _ := os.ReadDir(f.Dir); len(entries) > 0 {
		return problem.WithHint(fmt.Errorf("%s is not empty", f.Dir), "Choose a new folder.")
	}
	probe := &Folder{Dir: f.Dir, Record: f.Record}
	defer probe.Abort()
	_, err := probe.Begin([]string{"probe"})
	return err
}

// locate returns the set that has file i, and its index there.
func (f *Folder) locate(i int) (*staging.Set, int) {
	if i == f.size {
		return f.recordSet, 0
	}
	return f.set, i
}

// Path returns where file i will be. The record follows the named files.
func (f *Folder) Path(i int) string {
	set, index := f.locate(i)
	return set.Path(index)
}

// Writer returns the writer for file i.
func (f *Folder) Writer(i int) io.Writer {
	set, index := f.locate(i)
	return set.Writer(index)
}

// Reader reads back what has been written to file i.
func (f *Folder) Reader(i int) io.Reader {
	set, index := f.locate(i)
	return set.Reader(index)
}

// sets returns the staged files. The record comes first, so that a kill never
// leaves the shares without it.
func (f *Folder) sets() []*staging.Set {
	isNil := func(set *staging.Set) bool { return set == nil }
	return slices.DeleteFunc([]*staging.Set{f.recordSet, f.set}, isNil)
}

// Commit gives the files their names.
func (f *Folder) Commit() error { return staging.CommitAll(f.sets()...) }

// Undo removes what Commit placed.
func (f *Folder) Undo() {
	for _, set := range f.sets() {
		set.Undo()
	}
}

// Abort leaves no file behind, unless Commit has been called.
func (f *Folder) Abort() {
	for _, set := range f.sets() {
		set.Abort()
	}
}
