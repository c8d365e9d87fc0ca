package deal

import (
	"bytes"
	"io"
	"slices"
)

// memoryDestination is a [Destination] for a deal with no record. Its paths are bare names.
// The zero value is ready for use, and the caller wipes it.
type memoryDestination struct {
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
func (m *memoryDestination) Begin(names []string) (warnings []string, err error) {
	m.Wipe()
	m.names, m.files = names, make([]pieces, len(names))
	return nil, nil
}

func (m *memoryDestination) Path(i int) string { return m.names[i] }

func (m *memoryDestination) Writer(i int) io.Writer { return &m.files[i] }

func (m *memoryDestination) Reader(i int) io.Reader {
	var readers []io.Reader
	for _, piece := range m.files[i] {
		readers = append(readers, bytes.NewReader(piece))
	}
	return io.MultiReader(readers...)
}

func (m *memoryDestination) Commit() error {
	m.committed = true
	return nil
}

func (m *memoryDestination) Undo() { m.Wipe() }

func (m *memoryDestination) Abort() {
	if !m.committed {
		m.Wipe()
	}
}

// Open returns a committed file and its size, or nil if there is none at that path.
func (m *memoryDestination) Open(path string) (file io.Reader, size int64) {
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
func (m *memoryDestination) Wipe() {
	for _, piece := range slices.Concat(m.files...) {
		clear(piece)
	}
	*m = memoryDestination{}
}
