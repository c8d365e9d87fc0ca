package gather

import (
	"bytes"
	"errors"
	"regexp"
	"sync"

	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/transport"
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
	UnreadPicture       // a picture or PDF that cannot be decoded here
	BlankPicture        // one that was decoded, and has no share's code
	Subfolder           // a folder in a folder that was given
	UnreadArchive       // of another format, nested, too large, or under a password
	EmptyContainer      // an archive or mail that was read, and has no share
	ForeignShare        // another tool's share
	ForeignCipher       // encrypted, but not with age
)

// KindOf returns the kind of file that an error of a share or a [Note] is about.
func KindOf(err error) Kind {
	if known, ok := errors.AsType[*kindError](err); ok {
		return known.kind
	}
	return Unknown
}

type kindError struct {
	kind Kind
	err  error
}

func (e *kindError) Error() string { return e.err.Error() }
func (e *kindError) Unwrap() error { return e.err }

// because returns the error of a file of this kind. It matches share.ErrNotShare.
func (k Kind) because(why string) error {
	return &kindError{kind: k, err: problem.Summarize(why, share.ErrNotShare)}
}

// A signature recognises a kind of file by its start.
type signature struct {
	kind    Kind
	pattern string
	why     string // if empty, package share's own words are kept
}

var signatures = []signature{
	{RecoveryPage, `(?s)\A.{0,300}<html.*<title>Recover a secret</title>`,
		"it is hss's recovery page, and no share"},
	{PrivateKey, `AGE-SECRET-KEY-(PQ-)?1|AGE-PLUGIN-[A-Z0-9-]+-1|BEGIN (OPENSSH |RSA |)PRIVATE KEY`, ""},
	{PublicKey, `\A\s*(#.*\s+)*(age1[a-z0-9]{50}|(ssh|ecdsa|sk)-\S+ AAAA)`,
		"it is a public key, which opens nothing; give the share files, and the private key if they are encrypted"},
}

var patterns = sync.OnceValue(func() (compiled []*regexp.Regexp) {
	for _, s := range signatures {
		compiled = append(compiled, regexp.MustCompile(s.pattern))
	}
	return compiled
})

// identify returns a better cause than package share's for a file that starts
// with head and is no share, or nil.
func identify(head []byte, cause error) error {
	head = head[:min(len(head), headSize)]
	if known := match(head, cause); known != nil {
		return known
	}
	for reading := range transport.Readings(head) {
		if known := match(reading.Data, cause); known != nil {
			return known
		}
	}
	return nil
}

func match(head []byte, cause error) error {
	head = bytes.TrimPrefix(head, []byte("\ufeff"))
	for i, s := range signatures {
		switch {
		case !patterns()[i].Match(head):
		case s.why == "":
			return &kindError{kind: s.kind, err: cause}
		default:
			return s.kind.because(s.why)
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
