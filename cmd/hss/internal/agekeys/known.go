package agekeys

import (
	"crypto/rand"
	"encoding/base64"
	"io"
	"slices"
	"strconv"

	"filippo.io/age"
	"golang.org/x/crypto/chacha20poly1305"
	"golang.org/x/crypto/scrypt"
)

// This file finds, in a list of passphrases, the one that opens a file. Each
// try costs as much as encrypting did, so the order of the tries matters.

// A Listed passphrase is a recipient that writes age's scrypt stanza, with the
// passphrase's index in its list as the first byte of the salt. The other 15
// bytes are random. The index only says which passphrase to try first.
type Listed struct {
	Passphrase []byte // the caller wipes it after use
	Index      int
	Work       int // the scrypt work factor, or 0 for age's own
}

// Wrap implements [age.Recipient]. The stanza must be the only one in its file.
func (l *Listed) Wrap(fileKey []byte) ([]*age.Stanza, error) {
	const label = "age-encryption.org/v1/scrypt"
	work := l.Work
	if work == 0 {
		work = usualWork
	}
	salt := make([]byte, 16)
	salt[0] = byte(l.Index)
	if _, err := io.ReadFull(rand.Reader, salt[1:]); err != nil {
		return nil, err
	}
	key, err := scrypt.Key(l.Passphrase, append([]byte(label), salt...), 1<<work, 8, 1, chacha20poly1305.KeySize)
	if err != nil {
		return nil, err
	}
	defer clear(key)
	aead, err := chacha20poly1305.New(key)
	if err != nil {
		return nil, err
	}
	return []*age.Stanza{{
		Type: "scrypt",
		Args: []string{base64.RawStdEncoding.EncodeToString(salt), strconv.Itoa(work)},
		Body: aead.Seal(nil, make([]byte, aead.NonceSize()), fileKey, nil),
	}}, nil
}

// noIndex is the index of a file that has no salt to give one.
const noIndex = -1

// listedIndex returns the index in a stanza's salt. It is a random number
// unless a [Listed] wrote the stanza.
func listedIndex(stanza *age.Stanza) int {
	salt, err := base64.RawStdEncoding.DecodeString(stanza.Args[0])
	if err != nil || len(salt) == 0 {
		return noIndex
	}
	return int(salt[0])
}

// A history is what earlier files have shown about a ring's known passphrases.
type history struct {
	used  []int // the passphrases that have opened a file, in that order
	shift int   // where the last of them stood, less the index that its file gave
}

// order returns the positions of n passphrases, the likeliest first: the one at
// the file's index, then the unused ones from the last success on, then the rest.
func (h *history) order(n, index int) []int {
	next := 0
	if h.used != nil {
		next = h.used[len(h.used)-1] + 1
	}
	var indexed, unused, used []int
	for step := range n {
		i := (next + step) % n
		switch {
		case slices.Contains(h.used, i):
			used = append(used, i)
		case index != noIndex && (i == index || i == index+h.shift):
			indexed = append(indexed, i)
		default:
			unused = append(unused, i)
		}
	}
	return slices.Concat(indexed, unused, used)
}

// tryKnown returns errWrongPassphrase if try does for every known passphrase.
func (r *Ring) tryKnown(index int, try func(passphrase []byte) error) error {
	for _, i := range r.history.order(len(r.Known), index) {
		err := trySpellings(r.Known[i], try)
		if err == nil {
			r.history.used = append(r.history.used, i)
			r.history.shift = i - index
		}
		if err != errWrongPassphrase {
			return err
		}
	}
	return errWrongPassphrase
}
