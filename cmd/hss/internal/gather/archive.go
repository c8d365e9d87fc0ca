package gather

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"strings"

	"github.com/hss/hss/cmd/hss/internal/scan"
	"github.com/hss/hss/internal/wiping"
)

// maxDirectory is the most bytes that an archive's list of entries may take.
const maxDirectory = 2 << 20

var (
	errHugeArchive = UnreadArchive.because(fmt.Sprintf("it is a ZIP archive of more than %d files or %d MiB; "+
		"unpack it, and give just the shares", maxEntries, maxUnpacked>>20))
	errManyPictures = UnreadArchive.because(fmt.Sprintf("it is a ZIP archive of more than %d pictures and PDFs; "+
		"unpack it, and give just those of the sheets", maxPictures))
	errBrokenArchive = damaged("it is a ZIP archive that is changed or cut short; use another copy")
)

func isArchive(head []byte) bool {
	return bytes.HasPrefix(head, []byte("PK\x03\x04")) || bytes.HasPrefix(head, []byte("PK\x05\x06"))
}

// unwrapArchive goes through a ZIP archive as through a folder, and through the
// folders in it too.
func (in *Inputs) unwrapArchive(given input, head []byte) (items []*item) {
	given, done := in.enterContainer(given)
	defer done()
	archive, err := in.openArchive(given, head)
	if err != nil {
		return in.refuse(given, err)
	}
	passed, envelopes := len(in.Passed), len(in.Envelopes)
	for _, entry := range archive.File {
		name := strings.ReplaceAll(entry.Name, `\`, "/")
		source := in.member(given.Source, given.name+"/"+inOneLine(name))
		if isHidden(name) || strings.HasSuffix(name, "/") || in.omits(source) {
			continue
		}
		member := memberInput(file{Source: source, base: path.Base(name), open: entryOpener(entry)})
		member.allowance, member.inArchive = given.allowance, true
		found, _ := in.unwrapMember(member) // it needs no further open file
		items = append(items, found...)
	}
	if items != nil || len(in.Envelopes) > envelopes {
		return items
	}
	const why = "it is a ZIP archive or a word processor's file with no share in it; save a document as plain text or PDF"
	return in.refuseContainer(given, passed, why)
}

func (in *Inputs) openArchive(given input, head []byte) (*zip.Reader, error) {
	if given.inArchive {
		return nil, UnreadArchive.because("it is a ZIP archive inside another; unpack the outer one")
	}
	file := given.at
	switch {
	case file != nil && given.size > 0 && given.open != nil:
		file = &reopening{inputs: in, open: given.open, file: file}
	case file == nil || given.size == 0:
		data, err := load(given, head)
		if err != nil {
			return nil, err
		}
		in.files = append(in.files, wipeOnClose(data))
		file, given.size = bytes.NewReader(data), int64(len(data))
	}
	metered := &meteredFile{file: file, left: maxDirectory}
	archive, err := zip.NewReader(metered, given.size)
	if errors.Is(err, errHugeArchive) {
		return nil, errHugeArchive
	}
	if err != nil && err != zip.ErrInsecurePath { // no name in it is ever opened or written
		return nil, errBrokenArchive
	}
	metered.unlimited = true
	return archive, checkLimits(archive, given.size, given.allowance)
}

// checkLimits goes by the stated sizes, as package zip gives and reads no more of an entry.
func checkLimits(archive *zip.Reader, size int64, a *allowance) error {
	var unpacked, packed uint64
	for _, f := range archive.File {
		unpacked += min(f.UncompressedSize64, maxUnpacked+1)
		packed += min(f.CompressedSize64, uint64(size)+1)
	}
	if packed > uint64(size) && len(archive.File) <= maxEntries {
		return errBrokenArchive // entries overlap, and would have the same bytes read over and over
	}
	if err := a.admit(len(archive.File), 0, int(min(unpacked, maxUnpacked+1))); err != nil {
		return err
	}
	pictures := 0
	for _, f := range archive.File {
		if isPicture(f) {
			pictures++
		}
	}
	return a.admit(0, pictures, 0)
}

func isPicture(entry *zip.File) bool {
	contents, err := entry.Open()
	if err != nil {
		return false
	}
	defer contents.Close()
	head := make([]byte, scan.HeadLen)
	defer clear(head)
	n, _, _ := wiping.ReadUpTo(contents, head) // a failure recurs when it is read whole
	return scan.KindOf(head[:n]) != scan.None
}

// A meteredFile bounds how much of an archive's directory is read into memory.
type meteredFile struct {
	file      io.ReaderAt
	left      int
	unlimited bool
}

func (m *meteredFile) ReadAt(p []byte, offset int64) (int, error) {
	if !m.unlimited {
		m.left -= len(p)
	}
	if m.left < 0 {
		return 0, errHugeArchive
	}
	return m.file.ReadAt(p, offset)
}

// A reopening file is an archive that opens again if it is read after it was closed.
type reopening struct {
	inputs *Inputs
	open   func() (fs.File, error)
	file   io.ReaderAt
}

func (r *reopening) ReadAt(p []byte, offset int64) (int, error) {
	n, err := r.file.ReadAt(p, offset)
	if !errors.Is(err, fs.ErrClosed) {
		return n, err
	}
	f, _, err := r.inputs.open(r.open)
	if err != nil {
		return 0, err
	}
	at, ok := f.(io.ReaderAt)
	if !ok {
		return 0, fs.ErrClosed
	}
	r.file = at
	return at.ReadAt(p, offset)
}

var (
	errZipPassword = UnreadArchive.because("it has a password, and is in a ZIP archive; unpack the archive first")
	errZipMethod   = UnreadArchive.because("it is packed in a way that hss does not read; unpack the archive first")
)

// entryOpener does not use the archive's fs.FS, which hides one of two entries
// that have the same name.
func entryOpener(entry *zip.File) func() (fs.File, error) {
	return func() (fs.File, error) {
		const hasPassword = 1
		if entry.Flags&hasPassword != 0 {
			return nil, errZipPassword
		}
		contents, err := entry.Open()
		if err != nil {
			return nil, blame(err, errZipMethod)
		}
		return entryFile{contents: contents, entry: entry}, nil
	}
}

type entryFile struct {
	contents io.ReadCloser
	entry    *zip.File
}

func (e entryFile) Stat() (fs.FileInfo, error) { return e.entry.FileInfo(), nil }
func (e entryFile) Close() error               { return e.contents.Close() }

func (e entryFile) Read(p []byte) (int, error) {
	broken := damaged("its archive is changed or cut short; use another copy")
	return blaming{src: e.contents, fault: broken}.Read(p)
}
