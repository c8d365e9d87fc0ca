package gather

import (
	"bytes"
	"errors"

	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/transport"
	"github.com/hss/hss/internal/jointfile"
	"github.com/hss/hss/share"
)

// A Kind is a known kind of file that gives no share. An age file that stays
// locked has none: its error matches agekeys.ErrLocked.
type Kind int

// The kinds that [KindOf] tells apart.
const (
	Unknown        Kind = iota
	PrivateKey          // may be an identity: try [Inputs.AddKeys]
	UnusableKey         // a private key in a format that age does not read
	PublicKey           // an age recipient, an SSH public key or a certificate
	RecoveryPage        // hss's own recover.html
	KitReadme           // the instructions in a holder's kit
	UnreadPicture       // a picture or PDF that cannot be decoded here
	BlankPicture        // one that was decoded, and has no share's code
	Subfolder           // a folder in a folder that was given
	UnreadArchive       // of another format, nested, too large, or under a password
	EmptyContainer      // an archive or mail that was read, and has no share
	ForeignShare        // another tool's share
	Document            // a word processor's or mail program's file with no share in it
	ForeignCipher       // encrypted, but not with age
	JointShare          // a sound share of a joint key: see [JointOf]
	JointPublic         // a joint key's public file
	JobMessage          // a request, reply or receipt of a joint key's job
)

// IsOfKit reports whether such a file is kept beside a share, and so is selected with it.
func (k Kind) IsOfKit() bool { return k == RecoveryPage || k == KitReadme }

// KindOf returns the kind of file that an error of a share or a [Note] is about.
func KindOf(err error) Kind {
	if known, ok := errors.AsType[*kindError](err); ok {
		return known.kind
	}
	if errors.As(err, new(*jointfile.Found)) {
		return JointShare
	}
	return Unknown
}

// A kindError says why a file gives no share. It matches share.ErrNotShare.
type kindError struct {
	kind Kind
	err  error
}

func (e *kindError) Error() string        { return e.err.Error() }
func (e *kindError) Unwrap() error        { return e.err }
func (e *kindError) Is(target error) bool { return target == share.ErrNotShare }

func (k Kind) wrap(err error) error     { return &kindError{kind: k, err: err} }
func (k Kind) because(why string) error { return k.wrap(errors.New(why)) }

// identify returns the error for a file of a known kind that is no share, or nil.
// The cause is what is known so far, and is kept where it says enough.
func identify(data []byte, cause error) error {
	head := data[:min(len(data), headSize)]
	if known := match(head, cause); known != nil {
		return known
	}
	for text := range transport.Glance(head) {
		if known := match(text, cause); known != nil {
			return known
		}
	}
	return nil
}

func match(head []byte, cause error) error {
	lower := bytes.ToLower(bytes.TrimPrefix(head, []byte("\ufeff")))
	defer clear(lower)
	for _, s := range signatures() {
		switch {
		case !s.shows(head, lower):
		case s.why == "":
			return s.kind.wrap(cause)
		default:
			return problem.WithAdvice(s.kind.because(s.why), s.advice)
		}
	}
	return nil
}

// explain replaces the error of an item that starts with something other than a
// share, if more is known of that than package share knows.
func (it *item) explain(head []byte) {
	first := it.readers[0]
	fault, isFault := errors.AsType[*share.Error](first.Err())
	if !isFault || !isNotShare(first) {
		return
	}
	if cause := identify(head, fault.Err); cause != nil {
		it.readers[0] = faultyReader(first.Name(), cause)
	}
}
