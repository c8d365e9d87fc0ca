package agekeys

import (
	"crypto/fips140"
	"errors"

	"github.com/hss/hss/cmd/hss/internal/problem"
)

var (
	// ErrLocked means that a file is encrypted and nothing at hand opens it.
	ErrLocked = errors.New("encrypted with age, and locked")

	// ErrFIPS is the cause of every refusal in Go's strict FIPS mode.
	ErrFIPS = errors.New("GODEBUG=fips140=only forbids age's encryption (X25519 and ChaCha20-Poly1305); " +
		"use fips140=on, if your rules allow it")

	errNoIdentity = problem.WithAdvice(errors.New("it takes a key"), problem.GiveKey)
	errNoMatch    = problem.WithAdvice(errors.New("it is for another key"), problem.GiveOtherKey)
)

// Available returns ErrFIPS if age cannot work in this process. Left to itself,
// it would make empty keys, hang, or blame the file.
func Available() error {
	if fips140.Enforced() {
		return ErrFIPS
	}
	return nil
}

// A LockedError says why a file stays locked. It matches ErrLocked.
type LockedError struct {
	Cause error

	// PassphraseFor names the file whose passphrase is lacking, if one is. That is
	// the locked file itself, or a key to it.
	PassphraseFor string
}

func (e *LockedError) Error() string {
	if e.Cause == nil {
		return ErrLocked.Error()
	}
	return ErrLocked.Error() + ": " + e.Cause.Error()
}

func (e *LockedError) Unwrap() error        { return e.Cause }
func (e *LockedError) Is(target error) bool { return target == ErrLocked }

// OtherKey reports whether every identity could be tried, and none is the file's.
func (e *LockedError) OtherKey() bool { return e.Cause == errNoMatch }
