package jointkey

import (
	"crypto"
	"crypto/ecdh"
	"crypto/ed25519"
	"crypto/rand"
	"errors"

	"github.com/hss/hss/share/vss"
)

// Generate returns a new private key for a use.
func Generate(use Use) (crypto.PrivateKey, error) {
	if use == Open {
		return ecdh.X25519().GenerateKey(rand.Reader)
	}
	_, key, err := ed25519.GenerateKey(nil)
	return key, err
}

// Deal shares a private key among a roster, on this machine. It returns a share
// for each holder in turn, which the caller wipes. Each has been read back from
// its encoding and fits the commitment, whose public key is the private key's.
func Deal(about About, roster *Roster, key crypto.PrivateKey) (*Public, []*Share, error) {
	sharing, err := roster.Sharing()
	if err != nil {
		return nil, nil, err
	}
	commitment, parts, err := sharing.SplitKey(key)
	if err != nil {
		return nil, nil, err
	}
	defer func() {
		for _, part := range parts {
			part.Wipe()
		}
	}()
	public, err := NewPublic(about, roster, commitment)
	if err != nil {
		return nil, nil, err
	}
	if !public.isPublicKeyOf(key) {
		return nil, nil, errors.New("the joint key is not the key that was given")
	}
	var shares []*Share
	for _, h := range roster.Holders {
		var own []*vss.Share
		for _, seat := range h.Seats {
			own = append(own, parts[seat])
		}
		s, err := public.NewShare(h.Name, own)
		if err != nil {
			WipeAll(shares)
			return nil, nil, err
		}
		shares = append(shares, s)
	}
	return public, shares, nil
}

// isPublicKeyOf compares with what Go's own library makes of a private key.
func (k *Key) isPublicKeyOf(key crypto.PrivateKey) bool {
	switch key := key.(type) {
	case *ecdh.PrivateKey:
		public, err := k.Commitment.ECDHKey()
		return err == nil && k.Use == Open && public.Equal(key.Public())
	case ed25519.PrivateKey:
		return k.Use == Sign && ed25519.PublicKey(k.Commitment.PublicKey()).Equal(key.Public())
	}
	return false
}

// WipeAll wipes each share.
func WipeAll(shares []*Share) {
	for _, s := range shares {
		s.Wipe()
	}
}
