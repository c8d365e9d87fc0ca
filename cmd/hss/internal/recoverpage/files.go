package recoverpage

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/hss/hss/cmd/hss/internal/gather"
)

const (
	// MaxFile is the length of the longest file that is read. A browser has to
	// hold what comes of it until it is saved.
	MaxFile = 1 << 30

	// Small files are copied, so that one holder's USB stick can make way for
	// the next. These limit each copy, and all together.
	maxCopy   = 16 << 20
	maxCopies = 256 << 20
)

var (
	errTooLarge = fmt.Errorf("it is larger than the %d GiB that this page takes; use the program hss, "+
		"which has no limit", MaxFile>>30)
	errGone = errors.New("it can no longer be read; if it is on a USB stick, put that back and add the file again")
)

// A File is one that the person has chosen.
type File struct {
	Path string // its name, after those of the folders that were chosen with it
	Size int64
	Data io.ReaderAt
}

// hold returns a copy of the file in memory, if it is small and can be read.
func (p *Page) hold(f File) File {
	if f.Size > maxCopy || p.held+f.Size > maxCopies {
		return f
	}
	data := make([]byte, f.Size)
	if _, err := io.ReadFull(io.NewSectionReader(f.Data, 0, f.Size), data); err != nil {
		return f // the failure recurs when it is read
	}
	p.held += f.Size
	f.Data = bytes.NewReader(data)
	return f
}

// A shelf is an fs.FS of one input: a file, or a folder and what is directly in it.
type shelf struct {
	name    string
	files   map[string]File // by path; a folder has no data
	advance func(part float64)
}

// shelve sorts what was chosen into inputs.
func (p *Page) shelve(files []File) (inputs []*shelf) {
	folders := map[string]*shelf{}
	for _, f := range files {
		top, below, inFolder := strings.Cut(f.Path, "/")
		if !inFolder {
			inputs = append(inputs, p.newShelf(p.hold(f)))
			continue
		}
		if folders[top] == nil {
			folders[top] = p.newShelf(File{Path: top})
			inputs = append(inputs, folders[top])
		}
		name, _, deeper := strings.Cut(below, "/")
		entry := File{} // a folder in a folder is named, and not read
		if !deeper {
			entry = p.hold(f)
		}
		entry.Path = folders[top].name + "/" + name
		folders[top].files[entry.Path] = entry
	}
	return inputs
}

// newShelf numbers a name that is taken: phones call every picture the same.
func (p *Page) newShelf(f File) *shelf {
	extension := path.Ext(f.Path)
	stem := strings.TrimSuffix(f.Path, extension)
	for n := 2; p.names[f.Path]; n++ {
		f.Path = fmt.Sprintf("%s (%d)%s", stem, n, extension)
	}
	p.names[f.Path] = true
	if isPicture(f) {
		p.media[f.Path] = Pictured
	}
	return &shelf{name: f.Path, files: map[string]File{f.Path: f}, advance: p.advance}
}

func (s *shelf) source() gather.Source { return gather.Source{Given: s.name, Name: s.name} }

func (s *shelf) Open(name string) (fs.File, error) {
	f, found := s.files[name]
	switch {
	case !found:
		return nil, &fs.PathError{Op: "open", Path: name, Err: fs.ErrNotExist}
	case f.Size > MaxFile:
		return nil, &fs.PathError{Op: "open", Path: name, Err: errTooLarge}
	}
	return &openFile{info: fileInfo{file: f}, advance: s.advance}, nil
}

func (s *shelf) ReadDir(name string) (entries []fs.DirEntry, err error) {
	for _, p := range slices.Sorted(maps.Keys(s.files)) {
		if p != name {
			entries = append(entries, fs.FileInfoToDirEntry(fileInfo{file: s.files[p]}))
		}
	}
	return entries, nil
}

// An openFile reports how far a large file has been read.
type openFile struct {
	info    fileInfo
	offset  int64
	advance func(part float64)
}

func (f *openFile) Stat() (fs.FileInfo, error) { return f.info, nil }
func (f *openFile) Close() error               { return nil }

func (f *openFile) Read(p []byte) (int, error) {
	n, err := f.ReadAt(p, f.offset)
	f.offset += int64(n)
	if size := f.info.Size(); size > maxCopy {
		f.advance(float64(f.offset) / float64(size))
	}
	return n, err
}

func (f *openFile) ReadAt(p []byte, offset int64) (int, error) {
	file := f.info.file
	n, err := io.NewSectionReader(file.Data, 0, file.Size).ReadAt(p, offset)
	if err != nil && err != io.EOF {
		err = &fs.PathError{Op: "read", Path: file.Path, Err: errGone}
	}
	return n, err
}

type fileInfo struct{ file File }

func (i fileInfo) Name() string       { return path.Base(i.file.Path) }
func (i fileInfo) Size() int64        { return i.file.Size }
func (i fileInfo) ModTime() time.Time { return time.Time{} }
func (i fileInfo) IsDir() bool        { return i.file.Data == nil }
func (i fileInfo) Sys() any           { return nil }

func (i fileInfo) Mode() fs.FileMode {
	if i.IsDir() {
		return fs.ModeDir
	}
	return 0
}
