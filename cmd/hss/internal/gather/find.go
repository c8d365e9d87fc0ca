package gather

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/transport"
)

// StdinName is what the path "-" is called in messages.
const StdinName = "standard input"

// An input is one file or stream on its way to being items.
type input struct {
	file
	name string // for messages: the source's name, or that of a part of it
	src  io.Reader
	at   io.ReaderAt // nil unless it has the same bytes as src
	size int64       // 0 if it is unknown

	// optional is true for a file in a folder or container whose name does not say
	// that it is a share. It counts only if its contents do.
	optional bool

	// ageCounts makes an exception for an optional input that is an age file, as in
	// a mail that was named: it may ask for a passphrase, and is a fault if locked.
	ageCounts bool

	allowance *allowance // nil outside a container
	thorough  bool       // every reading of its text is tried at once

	// What it lies in, since none of these may lie in another of its kind.
	inArchive, inMail, decrypted bool
}

// Add takes the shares in src, which must stay readable until Close.
func (in *Inputs) Add(name string, src io.Reader) {
	given := input{file: file{Source: in.begin(name)}, name: name, src: src}
	if sized, ok := src.(interface{ Size() int64 }); ok {
		given.size = sized.Size()
	}
	if at, ok := src.(io.ReaderAt); ok && given.size > 0 {
		given.open = openerOf(name, at, given.size)
	}
	in.start(given.file)
	in.take(in.unwrap(given))
}

// start records a file, and announces the work on it.
func (in *Inputs) start(f file) {
	in.see(f)
	if in.Reading != nil {
		in.Reading(f.Name)
	}
}

// take keeps the items that came from one path or reader.
func (in *Inputs) take(items []*item) {
	if items == nil {
		return
	}
	in.origins++
	for _, it := range items {
		it.origin = in.origins
	}
	in.items = append(in.items, items...)
}

// AddPath takes the shares in a file or folder. One that exists but cannot be
// read is set aside like a damaged one, as the others may do without it.
func (in *Inputs) AddPath(path string) error {
	name := path
	if path == "-" {
		name = StdinName
	}
	given := input{file: file{Source: in.begin(name), base: filepath.Base(path)}, name: name}
	f, info, err := in.open(in.opener(path))
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("%s: no such file or folder", path)
	case errors.As(err, new(*problem.Usage)):
		return err
	case isOutOfFiles(err):
		return outOfFiles(name)
	case err != nil:
		in.take(given.failed(unreadable(err)))
		return nil
	case info.IsDir():
		_ = f.Close() // it is listed by its path
		return in.addFolder(given.Source, path)
	}
	if info.Mode().IsRegular() && path != "-" {
		given.open = in.opener(path)
	}
	given.optional = transport.IsSideFile(given.base) // as in "combine shares/*"
	in.take(in.unwrapFile(given, f, info))
	return nil
}

// NamedAsShare reports whether a file's name alone makes it count as a share.
func NamedAsShare(name string) bool {
	return strings.Contains(strings.ToLower(name), ".hss") && !transport.IsSideFile(name)
}

var errSubfolder = problem.WithAdvice(Subfolder.because("a folder"), problem.NameFolder)

func (in *Inputs) addFolder(folder Source, dir string) error {
	entries, err := fs.ReadDir(in.FS, dir)
	if isOutOfFiles(err) {
		return outOfFiles(dir)
	}
	if err != nil {
		return err
	}
	for _, entry := range entries {
		source := in.member(folder, join(dir, inOneLine(entry.Name())))
		if isHidden(entry.Name()) || in.omits(source) {
			continue
		}
		path := join(dir, entry.Name())
		given := memberInput(file{Source: source, base: entry.Name(), open: in.opener(path)})
		info, err := fs.Stat(in.FS, path)
		switch {
		case entry.IsDir() && given.optional:
			in.refuse(given, errSubfolder)
		case err != nil:
			in.take(in.refuse(given, unreadable(err)))
		case !info.Mode().IsRegular(): // opening a pipe could hang
			in.take(in.refuse(given, unreadable(errors.New("it is not a file"))))
		default:
			items, err := in.unwrapMember(given)
			if err != nil {
				return err
			}
			in.take(items)
		}
	}
	return nil
}

// isHidden reports whether a path in a folder or archive is passed over in silence.
func isHidden(name string) bool {
	return strings.HasPrefix(path.Base(name), ".") || transport.IsSideFile(name)
}

func memberInput(f file) input { return input{file: f, name: f.Name, optional: !NamedAsShare(f.base)} }

// inOneLine keeps a name that someone else chose from passing for further lines of a report.
func inOneLine(name string) string { return strings.ReplaceAll(name, "\n", `\u000a`) }

// join is filepath.Join, unless that would take "link/.." for ".", where the
// system follows the link.
func join(dir, name string) string {
	if !slices.Contains(strings.Split(filepath.ToSlash(dir), "/"), "..") {
		return filepath.Join(dir, name)
	}
	if os.IsPathSeparator(dir[len(dir)-1]) {
		return dir + name
	}
	return dir + string(filepath.Separator) + name
}

// A forgetter is a file of an FS that keeps outputs from replacing inputs.
type forgetter interface{ Forget() }

// unwrapMember unwraps a file in a folder or an archive. Its error is not the file's fault.
func (in *Inputs) unwrapMember(given input) ([]*item, error) {
	f, info, err := in.open(given.open)
	switch {
	case isOutOfFiles(err):
		return nil, outOfFiles(given.name)
	case err != nil:
		return in.refuse(given, unreadable(err)), nil
	}
	items := in.unwrapFile(given, f, info)
	if f, ok := f.(forgetter); ok && items == nil && !in.holdsOther(given.name) {
		f.Forget() // an output may replace it, such as the secret from an earlier run
	}
	return items, nil
}

func (in *Inputs) unwrapFile(given input, f fs.File, info fs.FileInfo) []*item {
	in.start(given.file)
	given.src = f
	if info.Mode().IsRegular() {
		given.size = info.Size()
		given.at, _ = f.(io.ReaderAt)
	}
	if !given.optional {
		given.src = in.watch(f, info)
	}
	items := in.unwrap(given)
	stillNeeded := given.open == nil || slices.ContainsFunc(items, func(it *item) bool { return it.streams })
	if !stillNeeded {
		_ = f.Close() // it was only read
	}
	return items
}

func isOutOfFiles(err error) bool {
	return errors.Is(err, syscall.EMFILE) || errors.Is(err, syscall.ENFILE)
}

// outOfFiles stops the reading, since no share is at fault.
func outOfFiles(name string) error {
	err := fmt.Errorf("%s cannot be opened: the system allows no more open files, "+
		"and each share of a long secret keeps one open", name)
	return problem.WithAdvice(err, problem.AllowMoreFiles)
}

func unreadable(err error) error {
	if KindOf(err) != Unknown {
		return err
	}
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err
	}
	return fmt.Errorf("cannot be read: %w", err)
}

// refuse gives up on an input. It returns the fault as an item or, if the input
// is optional, notes it and returns nil.
func (in *Inputs) refuse(given input, err error) []*item {
	return in.passOverIf(given.optional, given.failed(err))
}

// passOverIf notes why the items give no share, and drops them, if they may be dropped.
func (in *Inputs) passOverIf(optional bool, items []*item) []*item {
	isOfKit := len(items) == 1 && holdsNothing(items[0].readers) && KindOf(items[0].readers[0].Err()).IsOfKit()
	if !optional && !isOfKit {
		return items
	}
	for _, it := range items {
		for _, r := range it.readers {
			in.Passed = append(in.Passed, Note{Source: it.source, Err: r.Err()})
		}
		it.close()
	}
	return nil
}

// openerOf returns a function that opens data as a file.
func openerOf(name string, data io.ReaderAt, size int64) func() (fs.File, error) {
	info := (&zip.FileHeader{Name: name, UncompressedSize64: uint64(size)}).FileInfo()
	return func() (fs.File, error) {
		return sectionFile{SectionReader: io.NewSectionReader(data, 0, size), info: info}, nil
	}
}

type sectionFile struct {
	*io.SectionReader
	info fs.FileInfo
}

func (f sectionFile) Stat() (fs.FileInfo, error) { return f.info, nil }
func (f sectionFile) Close() error               { return nil }
