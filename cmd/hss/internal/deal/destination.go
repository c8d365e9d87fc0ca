package deal

import (
	"io"
)

// A Destination takes the files of one deal, which appear together or not at all.
// Package sharedir has one for a disk, and package splitpage one for a browser.
type Destination interface {
	// Begin starts files with these bare names. If the deal has a record, that is
	// the file after the last of them.
	Begin(names []string) (warnings []string, err error)

	// Path names file i for people, Writer writes it, and Reader reads back what
	// has been written. Different files may be in use side by side.
	Path(i int) string
	Writer(i int) io.Writer
	Reader(i int) io.Reader

	Commit() error
	Undo()  // takes back what was committed
	Abort() // discards the files, unless they have been committed
}
