package agekeys

import (
	"bytes"
	"crypto/subtle"
	"errors"
	"fmt"
	"slices"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

const tries = 3

var errWrongPassphrase = errors.New("wrong passphrase")

// SamePassphrase reports whether a and b differ at most in how their accents
// are encoded, so that one would open what the other locks.
func SamePassphrase(a, b []byte) bool {
	a, b = norm.NFC.Append(nil, a...), norm.NFC.Append(nil, b...)
	defer clear(a)
	defer clear(b)
	return subtle.ConstantTimeCompare(a, b) == 1
}

// isInvisible reports whether a reader could not tell from the screen that r is
// there, or which character it is. The plain space is visible between words.
func isInvisible(r rune) bool {
	const blankBraille = '\u2800'
	return !unicode.IsPrint(r) || r == blankBraille ||
		unicode.In(r, unicode.Other_Default_Ignorable_Code_Point, unicode.Variation_Selector)
}

func trim(passphrase []byte) []byte {
	return bytes.TrimFunc(passphrase, func(r rune) bool { return r == ' ' || isInvisible(r) })
}

// Reasons why no one could type a passphrase from seeing it.
var (
	ErrNotUTF8   = errors.New("is not text in UTF-8")
	ErrBlank     = errors.New("has only spaces")
	ErrInvisible = errors.New("has an invisible or control character, such as a tab or a byte order mark")
	ErrEndSpace  = errors.New("starts or ends with a space")
)

// CheckNewPassphrase returns one of those reasons, or nil.
func CheckNewPassphrase(passphrase []byte) error {
	switch {
	case bytes.ContainsRune(passphrase, utf8.RuneError): // which also finds invalid bytes
		return ErrNotUTF8
	case len(bytes.TrimSpace(passphrase)) == 0:
		return ErrBlank
	case bytes.ContainsFunc(passphrase, isInvisible):
		return ErrInvisible
	case len(trim(passphrase)) < len(passphrase):
		return ErrEndSpace
	}
	return nil
}

// asSeen returns the character that a reader would type for r, or -1 for none.
func asSeen(r rune) rune {
	switch {
	case unicode.IsSpace(r):
		return ' '
	case isInvisible(r):
		return -1
	}
	return r
}

// spellings returns copies of a passphrase, without repeats: as given, trimmed,
// and as it looks. Each comes also with its accents composed and decomposed, as
// keyboards differ.
func spellings(given []byte) (all [][]byte) {
	seen := bytes.Map(asSeen, trim(given))
	defer clear(seen)
	for _, text := range [][]byte{given, trim(given), seen} {
		for _, spelling := range [][]byte{bytes.Clone(text), norm.NFC.Append(nil, text...), norm.NFD.Append(nil, text...)} {
			same := func(other []byte) bool { return subtle.ConstantTimeCompare(other, spelling) == 1 }
			if len(spelling) == 0 || slices.ContainsFunc(all, same) {
				clear(spelling)
			} else {
				all = append(all, spelling)
			}
		}
	}
	return all
}

// withPassphrase calls try with the known passphrases, starting at index, and
// then with those that are typed, until it returns something other than
// errWrongPassphrase. If none does, the error is a *LockedError.
func (r *Ring) withPassphrase(name string, index int, try func(passphrase []byte) error) error {
	if err := r.tryKnown(index, try); err != errWrongPassphrase {
		return err
	}
	if r.Ask == nil && len(r.Known) > 0 {
		return &LockedError{PassphraseFor: name, Cause: fmt.Errorf("none of the passphrases that were given opens %s", name)}
	}
	if r.Ask == nil {
		return &LockedError{PassphraseFor: name, Cause: fmt.Errorf("%s needs a passphrase", name)}
	}
	prompt := "Passphrase for " + name + " (Enter to skip): "
	for range tries {
		typed, err := r.Ask(prompt)
		if err != nil {
			return &LockedError{PassphraseFor: name, Cause: fmt.Errorf("%s needs a passphrase, and %w", name, err)}
		}
		if len(typed) == 0 {
			return &LockedError{PassphraseFor: name, Cause: fmt.Errorf("no passphrase was given for %s", name)}
		}
		err = trySpellings(typed, try)
		clear(typed)
		if err != errWrongPassphrase {
			return err
		}
		prompt = "Wrong passphrase. Try again (Enter to skip): "
	}
	return &LockedError{PassphraseFor: name, Cause: fmt.Errorf("the passphrase for %s was wrong", name)}
}

func trySpellings(typed []byte, try func([]byte) error) error {
	err := errWrongPassphrase
	for _, spelling := range spellings(typed) {
		if err == errWrongPassphrase {
			err = try(spelling)
		}
		clear(spelling)
	}
	return err
}

// ErrWrongPassphrase is what the function that is given to [Ring.WithPassphrase] returns for one.
var ErrWrongPassphrase = errWrongPassphrase

// WithPassphrase calls try with the known passphrases, and then with those that
// are typed for the named file, until it returns something other than
// [ErrWrongPassphrase]. If none does, the error is a [*LockedError].
func (r *Ring) WithPassphrase(name string, try func(passphrase []byte) error) error {
	return r.withPassphrase(name, noIndex, try)
}
