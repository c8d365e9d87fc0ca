// Package gather turns whatever people bring into shares, and notes on what was
// set aside. Its stages, in order:
//
//   - find: paths, folders and containers become inputs (find.go, archive.go,
//     mail.go).
//   - unwrap: pictures, PDFs, age's encryption and what transport did are taken
//     off, and each text is mended by itself (unwrap.go, text.go, armor.go).
//   - settle: if some text needs the others, all are mended together, since one
//     share may come in several files (settle.go).
//
// It works on an fs.FS and on readers, so a web page uses it as the command
// does. It never prints or prompts, and knows no flag: passphrases come through
// the ring that it is given.
package gather

import (
	"io"
	"io/fs"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/share"
)

// Inputs is everything that has been brought so far. Set Ring, and FS if paths
// will be given. Add to it, call Settle, and in the end call Close.
type Inputs struct {
	FS   fs.FS
	Ring *agekeys.Ring

	// Watch, if not nil, wraps each file that is read, to count its bytes.
	Watch func(io.Reader, fs.FileInfo) io.Reader

	// Scan, if not nil, is called in place of [scan.Read], whose results it may remember.
	Scan func(picture []byte) (text []byte, err error)

	// Omit, if not nil, is asked about each member of a folder, archive or mail.
	// If it returns true, that file is treated as if it were not there.
	Omit func(Source) bool

	// Reading, if not nil, is told each file's name as work on it begins.
	Reading func(name string)

	// OnlyEnvelopes has text searched for the messages of jobs, and for no share.
	OnlyEnvelopes bool

	// Settle fills these in.
	Shares []*share.Reader            // sound or not, in the order in which they came
	Mends  map[*share.Reader]*Mending // for those that were read from lines

	Passed      []Note       // why things that claim to be no share were passed over
	Warnings    []Note       // about inputs that could be read only in part
	Others      []*Other     // files of hss's own that are no shares
	PublicFiles []PublicFile // of joint keys; each is in Passed too
	Envelopes   []Envelope   // of their jobs; likewise
	Invitations []string     // the identity files that are invitations
	Encrypted   bool         // whether some share was

	items       []*item
	entered     *item // the text that Enter adds to
	seen        []file
	index       map[Source]int // into seen
	omitted     int            // how many files Omit has left out
	names       map[string]int // the names in use within what is being added
	sources     map[*share.Reader][]Source
	origin      map[*share.Reader]int
	joint       []*share.Reader // those that Settle mended from all the texts together
	files       []io.Closer
	skimmed     []skimmedText
	skimmedSize int
	origins     int // how many paths and readers were given, counting a folder's files
}

func closeAll(readers []*share.Reader) {
	for _, r := range readers {
		_ = r.Close()
	}
}

// Close wipes the shares, and closes their files.
func (in *Inputs) Close() {
	closeAll(in.joint)
	for _, text := range in.skimmed {
		clear(text.data)
	}
	closeItems(in.items)
	for _, f := range in.files {
		_ = f.Close() // they were only read
	}
}

// open opens a file that stays open until Close.
func (in *Inputs) open(open func() (fs.File, error)) (fs.File, fs.FileInfo, error) {
	f, err := open()
	if err != nil {
		return nil, nil, err
	}
	in.files = append(in.files, f)
	info, err := f.Stat()
	return f, info, err
}

// opener returns a function that opens a path in the present FS.
func (in *Inputs) opener(path string) func() (fs.File, error) {
	files := in.FS
	return func() (fs.File, error) { return files.Open(path) }
}

func (in *Inputs) watch(src io.Reader, info fs.FileInfo) io.Reader {
	if in.Watch == nil || info == nil {
		return src
	}
	return in.Watch(src, info)
}

// A failingReader stands in for an input that could not be opened.
type failingReader struct{ err error }

func (f failingReader) Read([]byte) (int, error) { return 0, f.err }

// faultyReader returns a share whose error is err.
func faultyReader(name string, err error) *share.Reader {
	return share.Open(name, failingReader{err: err})[0]
}
