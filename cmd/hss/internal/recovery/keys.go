package recovery

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/internal/wiping"
)

// PassphraseFor returns the name of the file whose passphrase would get past an
// error, or "". That is the locked file itself, or a key to it.
func PassphraseFor(err error) string {
	if locked, ok := errors.AsType[*agekeys.LockedError](err); ok {
		return locked.PassphraseFor
	}
	return ""
}

// Unlock tries a passphrase on one file, in a session that rereads, and reports
// whether it opened anything. The ring remembers what it opens, and not the passphrase.
func (s *Session) Unlock(file gather.Source, passphrase []byte) bool {
	waiting := map[gather.Source]int{}
	for _, finding := range s.Status().Findings {
		if finding.State == NeedsPassphrase {
			waiting[finding.Sources[0]]++
		}
	}
	isOther := func(source gather.Source) bool { // each try takes seconds
		return source.Given != file.Given || s.leftOut[source] || waiting[source] > 0 && source != file
	}
	ring := s.Inputs.Ring
	ring.Known = [][]byte{passphrase}
	tried := s.read(isOther)
	ring.Known = nil
	defer tried.Close()

	stillWaiting := 0
	for _, note := range allNotes(tried) {
		if PassphraseFor(note.Err) != "" {
			stillWaiting++
		}
	}
	s.stale = true
	return stillWaiting < waiting[file]
}

// allNotes returns a note for each file that was passed over, and for each share, with its error if it has one.
func allNotes(in *gather.Inputs) []gather.Note {
	notes := slices.Clone(in.Passed)
	for _, r := range in.Shares {
		notes = append(notes, gather.Note{Source: in.Sources(r)[0], Err: r.Err()})
	}
	return notes
}

// takeKeys puts new private keys on the ring, and reports whether there were any.
// A key can name a plugin to run. So one that merely lies in a folder or archive is
// taken only by a session that rereads, which is a web page's and can run nothing.
func (s *Session) takeKeys() (taken bool) {
	for _, note := range allNotes(s.Inputs) {
		_, isTried := s.keys[note.Name]
		isChosen := note.Name == note.Given || s.Rereads
		if isTried || !isChosen || gather.KindOf(note.Err) != gather.PrivateKey {
			continue
		}
		s.keys[note.Name] = s.takeKey(note.Source)
		taken = taken || s.isOnRing(note.Source)
	}
	return taken
}

func (s *Session) isOnRing(source gather.Source) bool {
	refusal, isKey := s.keys[source.Name]
	return isKey && refusal == nil
}

// retryLocked has a new key tried on the files that came before it. Without
// rereading, their inputs are added again, so the shares beside them are repeated.
func (s *Session) retryLocked() {
	if s.Rereads {
		s.stale = true
		return
	}
	in := s.Inputs
	canRetry := func(source gather.Source, err error) bool {
		return stateOf(err) == NeedsKey && (source.Given == gather.EnteredName || in.CanOpen(source))
	}
	var again []string
	for _, r := range s.candidates(in) {
		if source := in.Sources(r)[0]; canRetry(source, r.Err()) {
			s.retried = append(s.retried, r)
			again = append(again, source.Given)
		}
	}
	for _, note := range in.Passed {
		if canRetry(note.Source, note) {
			again = append(again, note.Given)
		}
	}
	slices.Sort(again)
	for _, given := range slices.Compact(again) {
		if given == gather.EnteredName {
			_, _ = in.Enter(s.pasted) // each was taken before
		} else {
			_ = in.AddPath(given) // it has just been opened
		}
	}
}

func (s *Session) takeKey(source gather.Source) error {
	in := s.Inputs
	file, err := in.Open(source)
	if err != nil {
		return err
	}
	stored, err := readKey(file)
	defer wiping.Wipe(stored)
	if err != nil {
		return err
	}
	if !agekeys.IsEncrypted(stored) {
		return in.AddKeys(source.Name, stored)
	}

	// It has been unlocked as a share is, so no one is asked again.
	decrypted, err := in.Ring.Decrypt(source.Name, bytes.NewReader(stored))
	if err != nil {
		return err
	}
	plain, err := readKey(decrypted)
	defer wiping.Wipe(plain)
	if err != nil {
		return err
	}
	return in.AddKeys(source.Name, plain)
}

func readKey(src io.Reader) ([]byte, error) {
	key := &wiping.Buffer{Limit: agekeys.MaxIdentityFile, Full: errors.New("it is too long for a key")}
	_, err := wiping.Copy(key, src)
	return key.Data, err
}

// keyFindings tells of the keys on the ring, given the other findings.
func (s *Session) keyFindings(others []Finding) (findings []Finding) {
	for _, source := range s.Inputs.Files() {
		if !s.isOnRing(source) {
			continue
		}
		finding := Finding{State: IdleKey, Name: source.Name, Sources: []gather.Source{source}}
		waitsForIt := func(other Finding) bool { return PassphraseFor(other.Err) == source.Name }
		switch {
		case s.Inputs.Ring.HasOpened(source.Name):
			finding.State = UsedKey
		case slices.ContainsFunc(others, waitsForIt):
			finding.State = LockedKey
		}
		findings = append(findings, finding)
	}
	return findings
}

// UsedInvitations returns the names of the invitations that have opened a file.
func UsedInvitations(in *gather.Inputs) (names []string) {
	for _, name := range in.Invitations {
		if in.Ring.HasOpened(name) && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}
