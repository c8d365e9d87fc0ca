package main

import (
	"crypto/ecdh"
	"crypto/hkdf"
	"crypto/sha256"
	"encoding/base64"
	"slices"

	"filippo.io/age"
	"golang.org/x/crypto/chacha20poly1305"
)

// An identity opens age files with an X25519 key that is somewhere else. It
// follows the section on X25519 recipients in age's specification.
type identity struct {
	public *ecdh.PublicKey
	agree  func(peer []byte) (secret []byte, err error)
}

func (i identity) Unwrap(stanzas []*age.Stanza) ([]byte, error) {
	for _, stanza := range stanzas {
		if stanza.Type != "X25519" || len(stanza.Args) != 1 {
			continue
		}
		peer, err := base64.RawStdEncoding.Strict().DecodeString(stanza.Args[0])
		if err != nil {
			return nil, err
		}
		secret, err := i.agree(peer)
		if err != nil {
			return nil, err
		}
		salt := slices.Concat(peer, i.public.Bytes())
		key, err := hkdf.Key(sha256.New, secret, salt, "age-encryption.org/v1/X25519", chacha20poly1305.KeySize)
		if err != nil {
			return nil, err
		}
		aead, err := chacha20poly1305.New(key)
		if err != nil {
			return nil, err
		}
		fileKey, err := aead.Open(nil, make([]byte, aead.NonceSize()), stanza.Body, nil)
		if err == nil { // otherwise the stanza is another recipient's
			return fileKey, nil
		}
	}
	return nil, age.ErrIncorrectIdentity
}
