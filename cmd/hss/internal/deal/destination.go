package deal

import (
	"bytes"
	"fmt"
	"io"
	"slices"
)

// A Destination takes the files of one deal, which appear together or not at all.
// Package sharedir has one for a disk, and [Memory] is one for a web page.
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

// Memory is a [Destination] for a deal with no record. Its paths are bare names.
// The zero value is ready for use, and the caller wipes it.
type Memory struct {
	names     []string
	files     []pieces
	committed bool
}

// pieces is a file as it was written, so that a large one is never copied to grow.
type pieces [][]byte

func (p *pieces) Write(data []byte) (int, error) {
	*p = append(*p, bytes.Clone(data))
	return len(data), nil
}

// Begin is for a [Deal], as are Path, Writer, Reader, Commit, Undo and Abort.
func (m *Memory) Begin(names []string) (warnings []string, err error) {
	m.Wipe()
	m.names, m.files = names, make([]pieces, len(names))
	return nil, nil
}

func (m *Memory) Path(i int) string { return m.names[i] }

func (m *Memory) Writer(i int) io.Writer { return &m.files[i] }

func (m *Memory) Reader(i int) io.Reader {
	var readers []io.Reader
	for _, piece := range m.files[i] {
		readers = append(readers, bytes.NewReader(piece))
	}
	return io.MultiReader(readers...)
}

func (m *Memory) Commit() error {
	m.committed = true
	return nil
}

func (m *Memory) Undo() { m.Wipe() }

func (m *Memory) Abort() {
	if !m.committed {
		m.Wipe()
	}
}

// Open returns a committed file and its size, or nil if there is none at that path.
func (m *Memory) Open(path string) (file io.Reader, size int64) {
	i := slices.Index(m.names, path)
	if i < 0 || !m.committed {
		return nil, 0
	}
	for _, piece := range m.files[i] {
		size += int64(len(piece))
	}
	return m.Reader(i), size
}

// Wipe clears and forgets every file.
func (m *Memory) Wipe() {
	for _, piece := range slices.Concat(m.files...) {
		clear(piece)
	}
	*m = Memory{}
}

// Format prints the files' names, whatever the verb.
func (m Memory) Format(f fmt.State, _ rune) { fmt.Fprintf(f, "deal.Memory(%q)", m.names) }
