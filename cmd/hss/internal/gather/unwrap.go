package gather

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/scan"
	"github.com/hss/hss/cmd/hss/internal/transport"
	"github.com/hss/hss/internal/jointfile"
	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/share"
)

const (
	// headSize is enough to tell what an input is, and holds a key's share whole.
	headSize = 4 << 10

	// MaxText is the most of an input that is held in memory to be mended, or to
	// have transport undone. A longer one is read just as it is.
	MaxText = 1 << 20

	// maxPiped is the largest picture or archive that is taken from a pipe, where
	// its size cannot be known before it is read.
	maxPiped = 64 << 20

	binaryStart = "\xd9\xd9\xf7" // of a binary share of any version
)

// unwrap returns the items in an input, or nil if it is passed over.
func (in *Inputs) unwrap(given input) []*item {
	head := make([]byte, headSize)
	n, whole, err := wiping.ReadUpTo(given.src, head)
	head = head[:n]
	defer clear(head)
	switch {
	case err != nil:
		given.src = failingReader{err: err}
		return in.stream(given, head)
	case whole:
		given.src = bytes.NewReader(nil)
	}
	switch {
	case scan.KindOf(head) != scan.None:
		return in.unwrapPicture(given, head)
	case isArchive(head):
		return in.unwrapArchive(given, head)
	case isOther(head):
		return in.unwrapOther(given, head)
	case jointfile.IsPublicText(head):
		return in.unwrapJointPublic(given, head)
	case isBinaryAge(head):
		return in.decrypt(given, prefixed(head, given.src))
	case bytes.HasPrefix(head, []byte(binaryStart)) && given.size > MaxText:
		return in.stream(given, head)
	}
	return in.unwrapHeld(given, head)
}

// prefixed returns a reader of a copy of head, which it wipes, and then of rest.
func prefixed(head []byte, rest io.Reader) io.Reader {
	return io.MultiReader(wiping.NewReader(bytes.Clone(head)), rest)
}

// unwrapHeld reads an input into memory, unless it is too long for that.
func (in *Inputs) unwrapHeld(given input, head []byte) []*item {
	held := &wiping.Buffer{Data: bytes.Clone(head)}
	defer held.Wipe()
	var err error
	if len(head) == headSize {
		_, err = wiping.Copy(held, io.LimitReader(given.src, MaxText+1-headSize))
	}
	isMail := !given.inMail && transport.IsMail(held.Data)
	if isMail && err == nil && len(held.Data) > MaxText {
		_, err = wiping.Copy(held, io.LimitReader(given.src, maxMail-MaxText))
	}
	switch {
	case err != nil:
		given.src = failingReader{err: err}
		return in.stream(given, held.Data)
	case isMail && len(held.Data) <= maxMail:
		return in.unwrapMail(given, held.Data)
	}
	return in.unwrapPlain(given, held.Data)
}

// unwrapPlain takes an input that is no container or picture, given its start.
// That is all of it unless it is longer than [MaxText].
func (in *Inputs) unwrapPlain(given input, start []byte) []*item {
	switch {
	case in.OnlyEnvelopes || isLongEnvelope(start):
		return in.unwrapEnvelopes(given, start)
	case len(start) <= MaxText:
		return in.unwrapText(given, start)
	case agekeys.IsEncrypted(start):
		return in.decrypt(given, prefixed(start, given.src))
	}
	return in.stream(given, start)
}

// stream hands an input to package share just as it is.
func (in *Inputs) stream(given input, head []byte) []*item {
	it := openItem(given, head, given.src)
	it.streams = it.unread && slices.ContainsFunc(it.readers, func(r *share.Reader) bool { return !isFaulty(r) })
	it.explain(head)
	return in.passOverIf(given.optional && holdsNothing(it.readers), []*item{it})
}

// holdsNothing reports whether an input does not even claim to hold a share that can be read.
func holdsNothing(readers []*share.Reader) bool {
	return len(readers) == 1 && (isNotShare(readers[0]) || errors.Is(readers[0].Err(), agekeys.ErrLocked))
}

func isNotShare(r *share.Reader) bool { return isFaulty(r) && errors.Is(r.Err(), share.ErrNotShare) }

var errEncryption = damaged("its encryption does not hold, so it is changed, cut short or joined to another; " +
	"give another copy, as a file of its own")

// A decrypter opens an age file with the keys and passphrases that it may use.
type decrypter func(file io.Reader) (io.Reader, error)

// decrypt unwraps what is inside an age file.
func (in *Inputs) decrypt(given input, src io.Reader) []*item {
	return in.unwrapAge(given, func(open decrypter) (io.Reader, error) { return open(src) })
}

// unwrapAge unwraps what contents returns, given a way to open age files.
func (in *Inputs) unwrapAge(given input, contents func(decrypter) (io.Reader, error)) []*item {
	if given.decrypted {
		return given.failed(problem.WithAdvice(notShare("it is encrypted twice"), problem.DecryptFirst))
	}
	given.optional = given.optional && !given.ageCounts
	open := in.Ring.Decrypt
	if given.Name == given.Given { // and not found in a folder, an archive or a mail
		open = in.Ring.DecryptNamed
	}
	if given.optional {
		open = in.Ring.Unseal // no one is asked for the passphrase of a file that may be anything
	}
	plain, err := contents(func(file io.Reader) (io.Reader, error) { return open(given.name, file) })
	if err != nil {
		items := in.refuse(given, blame(err, errEncryption))
		in.Encrypted = in.Encrypted || items != nil
		return items
	}
	inner := given
	inner.at, inner.size, inner.decrypted = nil, 0, true
	inner.src = blaming{src: plain, fault: errEncryption}
	items := in.unwrap(inner)
	in.Encrypted = in.Encrypted || items != nil
	return items
}

// A blaming reader replaces a library's failures, whose own words may quote the file.
type blaming struct {
	src   io.Reader
	fault error
}

func (b blaming) Read(p []byte) (int, error) {
	n, err := b.src.Read(p)
	return n, blame(err, b.fault)
}

// blame returns fault in place of a failure, unless a key or the disk is to blame.
func blame(err, fault error) error {
	elsewhere := errors.Is(err, agekeys.ErrLocked) || errors.As(err, new(*fs.PathError))
	if err == nil || err == io.EOF || elsewhere {
		return err
	}
	return fault
}

// unwrapPicture takes the codes in a picture or a PDF, and a PDF's own text.
func (in *Inputs) unwrapPicture(given input, head []byte) []*item {
	kind := scan.KindOf(head)
	text, err := in.readPicture(given, head)
	it := given.textItem(text)
	it.scanned = true
	clear(text)
	if it.hasLines() {
		if err != nil {
			in.warnf(given.Source, "%s was read only in part: %w", given.name, err)
		}
		return []*item{it}
	}
	it.close()
	if err == nil {
		err = BlankPicture.because(fmt.Sprintf("no share's code could be read in this %s; take the picture again, with the whole "+
			"sheet flat, sharp and well lit, or type the sheet's numbered lines", kind))
	}
	return in.refuse(given, err)
}

func (in *Inputs) readPicture(given input, head []byte) (text []byte, err error) {
	if err := scan.KindOf(head).Err(); err != nil && in.Scan == nil {
		return nil, UnreadPicture.wrap(err)
	}
	data, err := load(given, head)
	if err != nil {
		return nil, err
	}
	defer clear(data)
	read := scan.Read
	if in.Scan != nil {
		read = in.Scan
	}
	text, err = read(data)
	switch {
	case err == nil:
		return text, nil
	case errors.Is(err, scan.ErrBroken):
		return text, fmt.Errorf("%w: %w", share.ErrDamaged, err)
	}
	return text, UnreadPicture.wrap(err)
}

var errHugePipe = notShare(fmt.Sprintf("it is a picture or an archive of more than %d MiB; "+
	"give it as a file", maxPiped>>20))

// load returns all of a picture or archive. The caller wipes it.
func load(given input, head []byte) ([]byte, error) {
	if err := scan.CheckSize(given.size); err != nil {
		return nil, UnreadPicture.wrap(err)
	}
	all := &wiping.Buffer{Data: make([]byte, 0, given.size), Limit: max(int(given.size), maxPiped), Full: errHugePipe}
	if _, err := wiping.Copy(all, prefixed(head, given.src)); err != nil {
		all.Wipe()
		return nil, err
	}
	return all.Data, nil
}

// notShare is the error of a file that gives no share, though it may show one.
func notShare(why string) error { return Unknown.because(why) }

func damaged(why string) error { return fmt.Errorf("%w: %s", share.ErrDamaged, why) }
