package share

import (
	"errors"
	"fmt"
	"strings"

	"github.com/hss/hss/internal/plaintext"
	"github.com/hss/hss/internal/textform/mend"
	"github.com/hss/hss/internal/textform/text"
	"github.com/hss/hss/share/internal/wire"
)

// The reasons for which a share is set aside.
var (
	ErrDamaged  = wire.ErrDamaged
	ErrNewer    = wire.ErrNewer
	ErrNotShare = errors.New("not an hss share")

	// ErrOtherSplit marks a sound share of another split than the one asked for.
	ErrOtherSplit = errors.New("belongs to another split")

	// ErrGaveUp marks an input whose search stopped at a limit on its work, so
	// that it may hold a share that was not found or not mended. Such an error
	// matches [ErrDamaged] or [ErrNotShare] too.
	ErrGaveUp = mend.ErrGaveUp
)

var (
	// ErrEmpty refuses a secret of no bytes, which is nearly always a failed read.
	ErrEmpty = errors.New("the secret is empty")

	// ErrUnconfirmed stops a recovery from shares that may have been planted
	// among the real ones: when one holder, or one source, would supply the secret
	// while something else is unreadable, or when a damaged share is plainly of
	// another split. Giving the fingerprint lifts it.
	ErrUnconfirmed = errors.New("the shares that would supply the secret stand beside one that could not be read")

	// ErrInconsistent means that shares with good signatures do not all yield
	// one sound secret: a machine faulted, the dealer cheated, or a signature is
	// forged. A share that is set aside for this matches [ErrDamaged] too.
	ErrInconsistent = errors.New("the shares are signed, but do not fit together")
)

// An Error says which share could not be used, and why.
type Error struct {
	Name   string // as from [Reader.Name]
	Holder string // whose share it claims to be, if that much is readable
	Err    error
}

func (e *Error) Error() string {
	if e.Holder == "" {
		return fmt.Sprintf("%s: %v", e.Name, e.Err)
	}
	return fmt.Sprintf("%s (%s): %v", e.Name, e.Holder, e.Err)
}

func (e *Error) Unwrap() error { return e.Err }

// A LineError points at the faulty lines of a text share. It matches
// [ErrDamaged].
type LineError struct {
	// Lines counts from 1, and holds every line that is known to be faulty.
	// The share shows the last three digits of each number.
	Lines []int

	// Repeated is true for a line that appears twice, and false for lines that
	// are mistyped or missing.
	Repeated bool

	// AtEnd is true if no later line is there either, and the share's length is unknown.
	AtEnd bool `json:",omitempty"`

	// Count is how many lines the share is known to have at least. It may be 0.
	Count int `json:",omitempty"`
}

func (e *LineError) Error() string { return fmt.Sprintf("%v: %v", ErrDamaged, (*text.LineError)(e)) }

func (e *LineError) Unwrap() error { return ErrDamaged }

// A MisfitError means that signed shares do not fit together, and that too few
// are there to tell which are at fault. It matches [ErrInconsistent].
type MisfitError struct {
	Suspects []string // holders; it may be empty
}

func (e *MisfitError) Error() string {
	message := ErrInconsistent.Error() + ", and more would be needed to tell which are at fault"
	if len(e.Suspects) == 0 {
		return message
	}
	return message + "; most likely among those of " + strings.Join(e.Suspects, ", ")
}

func (e *MisfitError) Unwrap() error { return ErrInconsistent }

// A MixedError means that the sound shares belong to several splits or, if a
// fingerprint was given, only to other splits.
type MixedError struct {
	Want   *Fingerprint // nil if none was given
	Splits []Found
}

// Found is a split, and the names of the shares of it that were given.
type Found struct {
	Info
	Names []string
}

func (e *MixedError) Error() string {
	var b strings.Builder
	if e.Want != nil {
		fmt.Fprintf(&b, "no share belongs to the split %v; they belong to:", *e.Want)
	} else {
		fmt.Fprintf(&b, "the shares belong to %d different splits:", len(e.Splits))
	}
	for _, s := range e.Splits {
		fmt.Fprintf(&b, "\n  %v of %s", s.Fingerprint, s.Created.Format(plaintext.DateLayout))
		if s.Label != "" {
			fmt.Fprintf(&b, ", %q", s.Label)
		}
		fmt.Fprintf(&b, ": %s", strings.Join(s.Names, ", "))
	}
	return b.String()
}

// publicError words an error of package text or mend, which know nothing of shares.
func publicError(err error) error {
	if e, ok := err.(*text.LineError); ok {
		return (*LineError)(e)
	}
	switch err {
	case text.ErrTrailing:
		return errTrailing
	case text.ErrEncrypted:
		return errEncrypted
	case text.ErrDamagedStart:
		return wire.ErrMagic
	case mend.ErrGaveUp:
		return errUnread
	}
	return err
}

// gaveUp adds to err that the search stopped short.
func gaveUp(err error) error {
	return fmt.Errorf("%w; %w, so give each share a file of its own", err, ErrGaveUp)
}

// misfitf describes a share that was signed as it is, and is still wrong.
func misfitf(format string, args ...any) error {
	return &causedError{
		message: wire.Damagedf("it is signed, but "+format+"; the split was made wrong", args...).Error(),
		causes:  []error{ErrDamaged, ErrInconsistent},
	}
}

// A causedError matches its causes, without having their words in its message.
type causedError struct {
	message string
	causes  []error
}

func (e *causedError) Error() string   { return e.message }
func (e *causedError) Unwrap() []error { return e.causes }

var (
	errUnread    = gaveUp(wire.Damagedf("it holds too much else to be read to its end"))
	errEncrypted = fmt.Errorf("%w: %s", ErrNotShare, text.AgeAdvice)
	errNoLines   = wire.Damagedf("it is a text share with none of its numbered lines intact")
	errTrailing  = wire.Damagedf("other data follows the end of a share, such as a line end added by copying it as text; " +
		"converting the share makes a clean copy")
	errNil   = errors.New("a reader or writer is nil")
	errSpent = errors.New("the share has been read already; open it again")
)
