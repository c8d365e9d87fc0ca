package staging

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// Commit syncs the files and gives them their names, all or none.
func (s *Set) Commit() error { return CommitAll(s) }

// CommitAll is Commit for several sets, which appear in this order. If one fails, all are taken back.
func CommitAll(sets ...*Set) error {
	for _, s := range sets {
		defer s.Abort()
	}
	for _, s := range sets {
		if err := s.finishFiles(); err != nil {
			return err
		}
	}
	lock.Lock()
	defer lock.Unlock()
	var err error
	for _, s := range sets {
		if err == nil {
			err = s.publish()
		}
	}
	for _, s := range sets {
		if err != nil && !s.replace {
			s.Undo()
		}
	}
	return err
}

func (s *Set) finishFiles() error {
	if err := s.linkUnnamed(); err != nil {
		return err
	}
	for i, f := range s.files {
		if err := errors.Join(s.blame(i, f.Sync()), s.blame(i, f.Close())); err != nil {
			return err
		}
	}
	return nil
}

func (s *Set) publish() error {
	// Check first, so that an old file is not replaced by one that the disk has lost.
	if err := s.confirm(s.staged); err != nil {
		return err
	}
	place := s.placeFiles
	if s.missing != "" {
		place = s.placeFolder
	}
	if err := place(); err != nil {
		return err
	}
	if err := SyncDir(s.parent); err != nil {
		return fmt.Errorf("cannot sync %s: %w", s.parent, cause(err))
	}
	return s.confirm(s.Path)
}

// confirm checks that each file is at its path, and whole. One driver for FAT
// reports success when it renames a folder, and drops what was in it.
func (s *Set) confirm(path func(i int) string) error {
	for i, size := range s.sizes {
		if isWhole(path(i), size) {
			continue
		}
		fix := "Use another disk."
		if s.missing != "" {
			fix = "Create the folder yourself and try again, or use another disk."
		}
		return fmt.Errorf("cannot write %s: the file system reported success, but lost the file\n%s", s.Path(i), fix)
	}
	return nil
}

// isWhole reads the last byte, since a name and a size may come from a cache.
func isWhole(path string, size int64) bool {
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer f.Close()
	var end [2]byte
	defer clear(end[:])
	n, _ := f.ReadAt(end[:], max(size-1, 0)) // a failure shows in the count
	return int64(n) == min(size, 1)
}

func (s *Set) placeFiles() error {
	rename := renameNew
	if s.replace {
		rename = os.Rename
	}
	for i := range slices.Backward(s.names) {
		err := rename(s.staged(i), s.Path(i))
		if errors.Is(err, fs.ErrExist) {
			return &ExistsError{Paths: []string{s.Path(i)}}
		}
		if err != nil {
			return s.blame(i, err)
		}
		s.placed = append(s.placed, s.Path(i))
	}
	return nil
}

func (s *Set) placeFolder() error {
	var folders []string // innermost first
	var top string
	for rel := s.missing; rel != "."; rel = filepath.Dir(rel) {
		if err := SyncDir(filepath.Join(s.stage, rel)); err != nil {
			return fmt.Errorf("cannot sync %s: %w", s.dir, cause(err))
		}
		top = rel
		folders = append(folders, filepath.Join(s.parent, rel))
	}
	err := renameNew(filepath.Join(s.stage, top), filepath.Join(s.parent, top))
	if errors.Is(err, fs.ErrExist) {
		return &ExistsError{Paths: []string{filepath.Join(s.parent, top)}}
	}
	if err != nil {
		return fmt.Errorf("cannot create %s: %w", s.dir, cause(err))
	}
	for i := range s.names {
		s.placed = append(s.placed, s.Path(i))
	}
	s.placed = append(s.placed, folders...)
	return nil
}

// Undo removes what Commit placed.
func (s *Set) Undo() {
	for _, path := range s.placed {
		_ = os.Remove(path) // the caller is already reporting a failure
	}
	s.placed = nil
}
