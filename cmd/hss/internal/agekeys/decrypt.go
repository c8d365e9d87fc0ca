package agekeys

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"slices"
	"strconv"

	"filippo.io/age"
	"filippo.io/age/armor"
	"filippo.io/age/plugin"

	"github.com/hss/hss/cmd/hss/internal/problem"
)

const intro = "age-encryption.org/"

// A file states its own scrypt work factor, n, which takes 2^n KiB of memory.
const (
	usualWork    = 18 // what age writes
	maxShareWork = 20 // a share may come from anyone

	// maxWork is the most that age reads, or that fits a 32-bit address space.
	maxWork = maxShareWork + 2*(strconv.IntSize/64)
)

// IsEncrypted reports whether data starts as an age file does, armored or not.
func IsEncrypted(data []byte) bool {
	return bytes.HasPrefix(data, []byte(intro)) || bytes.HasPrefix(bytes.TrimSpace(data), []byte(armor.Header))
}

// Decrypt opens an age file, armored or not. If that takes a key or a
// passphrase that is not to be had, the error is a *LockedError.
func (r *Ring) Decrypt(name string, src io.Reader) (io.Reader, error) {
	return opener{ring: r, name: name, maxWork: maxShareWork}.decrypt(src)
}

// DecryptNamed is Decrypt for a file that the user chose by name, and that may
// therefore take more memory and time.
func (r *Ring) DecryptNamed(name string, src io.Reader) (io.Reader, error) {
	if r.Costly == nil {
		return r.Decrypt(name, src)
	}
	return opener{ring: r, name: name, maxWork: maxWork}.decrypt(src)
}

// Unseal is Decrypt for a file that must open with one of the identities. It
// asks for their passphrases, and never for the file's.
func (r *Ring) Unseal(name string, src io.Reader) (io.Reader, error) {
	return opener{ring: r, name: name, maxWork: maxShareWork, keysOnly: true}.decrypt(src)
}

// An opener is an age identity that tries all of a Ring on one file.
type opener struct {
	ring     *Ring
	name     string
	maxWork  int
	keysOnly bool
}

func (o opener) decrypt(src io.Reader) (io.Reader, error) {
	if err := Available(); err != nil {
		return nil, &LockedError{Cause: err}
	}
	buffered := bufio.NewReader(src)
	start, _ := buffered.Peek(len(intro)) // a failure recurs below
	if string(start) == intro {
		return age.Decrypt(buffered, o)
	}
	return age.Decrypt(armor.NewReader(buffered), o)
}

// Unwrap remembers the key of each file that it opens, so that a file can be read
// again without anyone being asked again.
func (o opener) Unwrap(stanzas []*age.Stanza) ([]byte, error) {
	header := headerOf(stanzas)
	if key, ok := o.ring.opened[header]; ok {
		return bytes.Clone(key), nil
	}
	key, err := o.unwrap(stanzas)
	if err != nil {
		return nil, err
	}
	if o.ring.opened == nil {
		o.ring.opened = map[string][]byte{}
	}
	o.ring.opened[header] = bytes.Clone(key)
	return key, nil
}

func (o opener) unwrap(stanzas []*age.Stanza) ([]byte, error) {
	if len(stanzas) == 1 && stanzas[0].Type == "scrypt" {
		return o.unwrapScrypt(stanzas)
	}
	ids := slices.Concat(o.ring.ready, o.ring.plugins, o.ring.locked)
	if len(ids) == 0 {
		return nil, &LockedError{Cause: errNoIdentity}
	}
	key, err := unwrapAny(ids, stanzas)
	return key, asLocked(err)
}

// unwrapScrypt gives plugins the first try, as one may know the passphrase.
func (o opener) unwrapScrypt(stanzas []*age.Stanza) ([]byte, error) {
	work, err := o.checkWork(stanzas[0])
	if err != nil {
		return nil, err
	}
	costly := work > maxShareWork
	if costly && o.ring.Costly != nil {
		o.ring.Costly(o.name, gibibytes(work), 1<<(work-usualWork))
	}
	key, pluginErr := unwrapAny(o.ring.plugins, stanzas)
	if pluginErr == nil || o.keysOnly {
		return key, asLocked(pluginErr)
	}
	err = o.ring.withPassphrase(o.name, listedIndex(stanzas[0]), func(passphrase []byte) error {
		if costly {
			defer debug.FreeOSMemory() // or the next try would take as much again
		}
		id, err := age.NewScryptIdentity(string(passphrase))
		if err != nil {
			return err
		}
		id.SetMaxWorkFactor(o.maxWork)
		key, err = id.Unwrap(stanzas)
		if errors.Is(err, age.ErrIncorrectIdentity) {
			return errWrongPassphrase
		}
		return err
	})
	pluginFailed := !errors.Is(pluginErr, age.ErrIncorrectIdentity)
	if pluginFailed && errors.Is(err, ErrLocked) {
		return nil, fmt.Errorf("%w (%v)", err, pluginErr)
	}
	return key, err
}

// checkWork returns a file's work factor, or refuses it before anyone is asked
// for a passphrase.
func (o opener) checkWork(stanza *age.Stanza) (int, error) {
	if len(stanza.Args) != 2 {
		return 0, errors.New("malformed scrypt stanza")
	}
	work, err := strconv.Atoi(stanza.Args[1])
	if err != nil {
		return 0, errors.New("malformed scrypt work factor")
	}
	if work <= o.maxWork {
		return work, nil
	}
	err = fmt.Errorf("its scrypt work factor is %d, above the limit of %d (%d GiB of memory; age writes %d)",
		work, o.maxWork, gibibytes(o.maxWork), usualWork)
	if work <= maxWork && !o.keysOnly {
		err = problem.WithAdvice(err, problem.NameCostlyShare)
	}
	return 0, &LockedError{Cause: err}
}

// gibibytes is the memory that a work factor of 20 or more takes.
func gibibytes(work int) int { return 1 << (work - 20) }

// asLocked turns the failure of the identities, if any, into a *LockedError.
func asLocked(err error) error {
	missing, isMissing := errors.AsType[*plugin.NotFoundError](err)
	switch {
	case err == nil || errors.Is(err, ErrLocked):
		return err
	case errors.Is(err, age.ErrIncorrectIdentity):
		err = errNoMatch
	case isMissing:
		err = problem.WithAdvice(fmt.Errorf("the plugin age-plugin-%s was not found", missing.Name), problem.InstallPlugin)
	}
	return &LockedError{Cause: err}
}

// unwrapAny tries each identity. A failure, such as an absent plugin, is reported
// only if no other identity matches.
func unwrapAny(ids []age.Identity, stanzas []*age.Stanza) ([]byte, error) {
	failure := age.ErrIncorrectIdentity
	for _, id := range ids {
		key, err := id.Unwrap(stanzas)
		if err == nil {
			return key, nil
		}
		if !errors.Is(err, age.ErrIncorrectIdentity) {
			failure = err
		}
	}
	return nil, failure
}
