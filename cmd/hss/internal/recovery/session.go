// Package recovery makes every decision about the shares that package gather has
// read: which are present, needed, repeated, foreign or planted, what confirms a
// fingerprint, and which sealed file is opened.
//
// The command, the guided recovery and the web page add inputs to a [Session],
// and show its [Status]. This package prints nothing and asks nothing.
package recovery

import (
	"encoding/base64"
	"errors"
	"fmt"
	"io/fs"
	"slices"

	"filippo.io/age/armor"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/share"
)

// A Session is one recovery, for one goroutine at a time.
type Session struct {
	// Inputs is what has been read. A session that rereads replaces it.
	Inputs *gather.Inputs

	// Rereads is true if every input can be read any number of times. Only then
	// can files be left out, and long shares be checked to their ends beforehand.
	Rereads bool

	recorded *share.Fingerprint

	added   []input
	leftOut map[gather.Source]bool
	keys    map[string]error // the inputs that are private keys, by name, and why one is not on the ring
	late    map[string]error // the shares that were read to their ends, by name
	pasted  []byte           // the age files that were entered as text
	retried []*share.Reader  // locked shares that have been read again, with a further key
	stale   bool             // Inputs is to be read again
}

// An input is a file or a folder that was added.
type input struct {
	files fs.FS
	path  string
}

// NewSession starts a recovery from in. If recorded is not nil, it is the fingerprint on record.
func NewSession(in *gather.Inputs, recorded *share.Fingerprint) *Session {
	return &Session{
		Inputs:   in,
		recorded: recorded,
		leftOut:  map[gather.Source]bool{},
		keys:     map[string]error{},
		late:     map[string]error{},
	}
}

// Record gives the fingerprint that is on record. From then on it alone decides
// which shares count. It can be corrected, but not withdrawn.
func (s *Session) Record(fingerprint share.Fingerprint) { s.recorded = &fingerprint }

// Add takes a file or a folder. In a session that rereads, its path must be new.
func (s *Session) Add(files fs.FS, path string) error {
	if s.Rereads {
		s.added = append(s.added, input{files: files, path: path})
		s.stale = true
		return nil
	}
	s.Inputs.FS = files
	return s.Inputs.AddPath(path)
}

// Enter is [gather.Inputs.Enter], for a session that does not reread.
func (s *Session) Enter(entry []byte) (found bool, err error) {
	found, err = s.Inputs.Enter(entry)
	for _, block := range agekeys.Armored(entry) {
		if found && block.Whole {
			encoded := base64.StdEncoding.EncodeToString(block.File)
			s.pasted = fmt.Appendf(s.pasted, "%s\n%s\n%s\n", armor.Header, encoded, armor.Footer)
		}
	}
	return found, err
}

// Changed says that the contents of an input have changed.
func (s *Session) Changed(path string) {
	delete(s.keys, path)
	clear(s.late)
	s.stale = true
}

// Withdraw forgets an input as if it had never come. That is for text which turns
// out to hold nothing of a share; anything else is left out instead.
func (s *Session) Withdraw(path string) {
	s.added = slices.DeleteFunc(s.added, func(in input) bool { return in.path == path })
	s.Changed(path)
}

// LeaveOut sets a file aside, or puts it back. The doubt that it raises stays. So
// a key that has opened a share stays too, and any other leaves the ring.
func (s *Session) LeaveOut(source gather.Source, out bool) {
	s.stale = true
	isUsedKey := s.Inputs.Ring.HasOpened(source.Name)
	switch {
	case isUsedKey:
	case out:
		s.leftOut[source] = true
		s.Inputs.Ring.Remove(source.Name)
	default:
		delete(s.leftOut, source)
		delete(s.keys, source.Name)
	}
}

// IsLeftOut reports whether a file has been set aside.
func (s *Session) IsLeftOut(source gather.Source) bool { return s.leftOut[source] }

// refresh brings Inputs up to date.
func (s *Session) refresh() {
	if s.stale {
		s.Inputs.Close()
		s.Inputs = s.read(s.IsLeftOut)
		s.stale = false
		return
	}
	Settle(s.Inputs)
}

// read reads every input afresh, but for the files to omit. The caller closes the result.
func (s *Session) read(omit func(gather.Source) bool) *gather.Inputs {
	in := s.Inputs.Empty()
	in.Omit = omit
	for _, added := range s.added {
		source := gather.Source{Given: added.path, Name: added.path}
		if omit(source) {
			continue
		}
		in.FS = added.files
		if err := in.AddPath(added.path); err != nil {
			in.Passed = append(in.Passed, gather.Note{Source: source, Err: err})
		}
	}
	Settle(in)
	return in
}

// candidates returns all that may be a share. That leaves out private keys that
// are on the ring, and a locked file that has been given again since.
func (s *Session) candidates(in *gather.Inputs) (shares []*share.Reader) {
	for i, r := range in.Shares {
		source := in.Sources(r)[0]
		isKey := s.isOnRing(source) && r.Header() == nil
		sameFile := func(later *share.Reader) bool { return later.Name() == r.Name() && in.Sources(later)[0] == source }
		isGivenAgain := isLocked(r.Err()) && source.Given != gather.EnteredName && slices.ContainsFunc(in.Shares[i+1:], sameFile)
		isSuperseded := isGivenAgain || slices.Contains(s.retried, r)
		if !isKey && !isSuperseded {
			shares = append(shares, r)
		}
	}
	return shares
}

// A Doubt is a reason to think that shares were planted. While there is one, only
// the recorded fingerprint confirms a split, and a person's yes does not.
type Doubt int

// The reasons for doubt.
const (
	NoDoubt          Doubt = iota
	SeveralSplits          // sound shares are of more than one split
	BesideUnreadable       // a quorum stands beside what may be a real share that was spoilt
)

// DoubtOf returns the doubt that made a recovery fail, if one did.
func DoubtOf(err error) Doubt {
	mixed, isMixed := errors.AsType[*share.MixedError](err)
	switch {
	case isMixed && mixed.Want == nil:
		return SeveralSplits
	case errors.Is(err, share.ErrUnconfirmed):
		return BesideUnreadable
	}
	return NoDoubt
}

// guard returns the error of package share's guard against planted shares, or nil.
// It counts the files that are left out too: whoever planted shares would have
// the real ones left out.
func (s *Session) guard() error {
	if s.recorded != nil {
		return nil
	}
	in := s.Inputs
	if len(s.leftOut) > 0 {
		in = s.read(func(gather.Source) bool { return false })
		defer in.Close()
	}
	_, err := share.NewCombiner(s.candidates(in), nil)
	if DoubtOf(err) == NoDoubt {
		return nil
	}
	return err
}
