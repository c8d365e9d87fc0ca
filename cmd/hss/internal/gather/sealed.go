package gather

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/share"
)

// A Sealed is an age file that is waiting for its key.
type Sealed struct {
	Name string
	src  io.Reader
	ring *agekeys.Ring // only for its ways of asking

	// Again, if not nil, opens the same file from its start.
	Again func() (*Sealed, error)
}

// OpenSealed is [Inputs.Sealed] for the file at a path, which may lead into an
// archive or a mail that is among the inputs.
func (in *Inputs) OpenSealed(path string) (*Sealed, error) {
	_, err := fs.Stat(in.FS, path)
	i := slices.IndexFunc(in.seen, func(f file) bool { return f.Name == path && f.open != nil })
	if err != nil && i >= 0 {
		return in.openSealed(path, in.seen[i].open)
	}
	return in.openSealed(path, in.opener(path))
}

// SealedName returns the path of a split's sealed file, if it is among the inputs
// or beside one of them, and otherwise "".
func (in *Inputs) SealedName(info *share.Info) string {
	if given := in.sealedFiles(info); given != nil {
		return given[0].Name
	}
	if in.FS == nil {
		return ""
	}
	for _, at := range in.seen {
		dir, _ := filepath.Split(at.Name)
		if file, err := fs.Stat(in.FS, dir+info.SealedFile); err == nil && file.Mode().IsRegular() {
			return dir + info.SealedFile
		}
	}
	return ""
}

// FindSealed opens each copy of a split's sealed file that is among the inputs.
// One that is no age file fails when it is read.
func (in *Inputs) FindSealed(info *share.Info) (copies []*Sealed) {
	for _, at := range in.sealedFiles(info) {
		sealed, err := in.openSealed(at.Name, at.open)
		if errors.As(err, new(*problem.Usage)) {
			err = errors.New("it does not start as an age file does")
		}
		if err != nil {
			sealed = &Sealed{Name: at.Name, src: failingReader{err: err}, ring: in.Ring}
		}
		copies = append(copies, sealed)
	}
	return copies
}

func (in *Inputs) openSealed(name string, open func() (fs.File, error)) (*Sealed, error) {
	f, info, err := in.open(open)
	if err != nil {
		return nil, fmt.Errorf("cannot read the file to unseal: %w", err)
	}
	sealed, err := in.Sealed(name, in.watch(f, info))
	if err == nil && info.Mode().IsRegular() {
		sealed.Again = func() (*Sealed, error) { return in.openSealed(name, open) }
	}
	return sealed, err
}

// Sealed refuses a wrong file before a quorum goes to any trouble.
func (in *Inputs) Sealed(name string, src io.Reader) (*Sealed, error) {
	if err := agekeys.Available(); err != nil {
		return nil, fmt.Errorf("%s cannot be opened: %w", name, err)
	}
	file, err := findAgeFile(src)
	switch {
	case errors.Is(err, errNoAgeFile):
		return nil, problem.Usagef("%s is not an age file\nGive the file that was sealed, or encrypted to the key.", name)
	case errors.Is(err, errSeveralAgeFiles):
		return nil, problem.Usagef("%s holds several age files\nSave each as a file of its own.", name)
	case err != nil:
		return nil, fmt.Errorf("cannot read the file to unseal: %w", err)
	}
	return &Sealed{Name: name, src: file, ring: in.Ring}, nil
}

// Binary returns the file itself, without any armor, in place of opening it.
func (s *Sealed) Binary() io.Reader { return s.src }

var (
	// ErrNoKey means that a file is to be opened with a secret that is no key.
	ErrNoKey = problem.Usagef("the secret is not an age identity, so it opens no file")

	// ErrOtherKey means that a file's header has nothing for our key. Damage there looks the same.
	ErrOtherKey = errors.New("was not encrypted to the key in these shares, or its first lines are damaged")

	// ErrSealedDamaged is the error of reading a sealed file that has been changed.
	ErrSealedDamaged = errors.New("is damaged or cut short")
)

// Open returns what is inside the file, given the identity that a quorum
// recovered. Damage shows only when it is read.
func (s *Sealed) Open(key []byte) (io.Reader, error) {
	ring := &agekeys.Ring{Ask: s.ring.Ask, UI: s.ring.UI, Known: s.ring.Known}
	if ring.Add("the key in these shares", key) != nil {
		return nil, ErrNoKey
	}
	plain, err := ring.Unseal(s.Name, s.src)
	locked, isLocked := errors.AsType[*agekeys.LockedError](err)
	switch {
	case isLocked && locked.OtherKey():
		return nil, fmt.Errorf("%s %w", s.Name, ErrOtherKey)
	case isLocked:
		return nil, fmt.Errorf("%s was not opened: %w", s.Name, locked.Cause)
	case err != nil:
		plain = failingReader{err: err}
	}
	return blaming{src: plain, fault: fmt.Errorf("%s %w", s.Name, ErrSealedDamaged)}, nil
}
