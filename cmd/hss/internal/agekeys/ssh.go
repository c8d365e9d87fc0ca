package agekeys

import (
	"bytes"
	"crypto/ed25519"
	"crypto/rsa"
	"crypto/x509"
	"errors"
	"fmt"
	"slices"

	"filippo.io/age"
	"filippo.io/age/agessh"
	"golang.org/x/crypto/ssh"

	"github.com/hss/hss/cmd/hss/internal/problem"
)

var errSSHType = errors.New("it is not an SSH key that age can use; those are of the types ssh-ed25519 and ssh-rsa")

func (r *Ring) addSSH(name string, pem []byte) error {
	id, err := agessh.ParseIdentity(pem)
	if err == nil {
		r.ready = append(r.ready, id)
		return nil
	}
	missing, ok := errors.AsType[*ssh.PassphraseMissingError](err)
	if !ok {
		return errSSHType
	}
	key := &lockedSSH{ring: r, name: name, public: missing.PublicKey, oldFormat: missing.PublicKey == nil}
	if key.oldFormat && r.PublicKey != nil {
		key.public, _, _, _, _ = ssh.ParseAuthorizedKey(r.PublicKey(name)) // it can do without
	}
	if key.public != nil {
		if _, err := agessh.NewEncryptedSSHIdentity(key.public, nil, nil); err != nil {
			return errSSHType
		}
	}
	key.pem = bytes.Clone(pem)
	r.locked = append(r.locked, key)
	return nil
}

// A lockedSSH is an SSH key under a passphrase, which is asked for only when a
// file may be encrypted to it.
type lockedSSH struct {
	ring      *Ring
	name      string
	pem       []byte
	oldFormat bool
	public    ssh.PublicKey // nil if not known
	unlocked  age.Identity
}

func (k *lockedSSH) Unwrap(stanzas []*age.Stanza) ([]byte, error) {
	if k.unlocked == nil {
		if !k.mayOpen(stanzas) {
			return nil, age.ErrIncorrectIdentity
		}
		if err := k.ring.withPassphrase(k.name, noIndex, k.unlock); err != nil {
			return nil, err
		}
	}
	return k.unlocked.Unwrap(stanzas)
}

func (k *lockedSSH) mayOpen(stanzas []*age.Stanza) (addressed bool) {
	if k.public == nil { // of age's two types, only RSA comes in the old format
		return slices.ContainsFunc(stanzas, func(s *age.Stanza) bool { return s.Type == ssh.KeyAlgoRSA })
	}
	// age asks for a passphrase if, and only if, a stanza names the key.
	probe, err := agessh.NewEncryptedSSHIdentity(k.public, nil, func() ([]byte, error) {
		addressed = true
		return nil, ErrLocked
	})
	if err == nil {
		_, _ = probe.Unwrap(stanzas)
	}
	return addressed
}

func (k *lockedSSH) unlock(passphrase []byte) error {
	key, err := ssh.ParseRawPrivateKeyWithPassphrase(k.pem, passphrase)
	// The old format has no check, so a wrong passphrase may fail in any way.
	if errors.Is(err, x509.IncorrectPasswordError) || err != nil && k.oldFormat {
		return errWrongPassphrase
	}
	if err != nil {
		return problem.WithAdvice(fmt.Errorf("%s is damaged, or under an unusual cipher", k.name), problem.ReplaceCipher)
	}
	var id age.Identity
	switch key := key.(type) {
	case *ed25519.PrivateKey:
		id, err = agessh.NewEd25519Identity(*key)
	case *rsa.PrivateKey:
		id, err = agessh.NewRSAIdentity(key)
	default:
		err = errSSHType
	}
	if err != nil {
		return fmt.Errorf("%s: %w", k.name, errSSHType)
	}
	k.unlocked = id
	return nil
}
