package vss

import (
	"crypto"
	"crypto/ed25519"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
)

// Signer returns the key as a [crypto.Signer], for packages such as crypto/x509
// and golang.org/x/crypto/ssh. For each signature it draws a new context, and
// calls ask twice. That reaches the holders, and returns their replies by seat.
//
//  1. The request's NonceCommitments is nil. Each holder who is willing calls
//     [Share.NewNonce], and replies with [Nonce.Commitment]. A bad reply is passed
//     over if the rest are a quorum.
//  2. The request's NonceCommitments say who was chosen. Each of those holders
//     replies with [Nonce.Sign].
//
// Sign's errors wrap those of ask, [Commitment.NewSignRequest] and
// [Commitment.Signature]. It is safe for concurrent use if ask is. It signs only
// plain Ed25519: a hash or an [ed25519.Options] context gives [errors.ErrUnsupported].
func (c *Commitment) Signer(ask func(*SignRequest) (map[int][]byte, error)) (crypto.Signer, error) {
	if err := c.checkSigns(); err != nil {
		return nil, err
	}
	if ask == nil {
		return nil, errUnset
	}
	return &signer{commitment: c, ask: ask}, nil
}

type signer struct {
	commitment *Commitment
	ask        func(*SignRequest) (map[int][]byte, error)
}

func (s *signer) Public() crypto.PublicKey { return ed25519.PublicKey(s.commitment.PublicKey()) }

func (s *signer) Sign(_ io.Reader, message []byte, opts crypto.SignerOpts) ([]byte, error) {
	if !isPlainEd25519(opts) {
		return nil, fmt.Errorf("%w: only plain Ed25519 is signed, with no hash and no context", errors.ErrUnsupported)
	}
	context := []byte(rand.Text())
	nonceCommitments, err := s.askWithCopy(&SignRequest{Context: context, Message: message})
	if err != nil {
		return nil, fmt.Errorf("asking the holders for nonces: %w", err)
	}
	request, _, err := s.commitment.NewSignRequest(context, message, nonceCommitments)
	if err != nil {
		return nil, err
	}
	signatureShares, err := s.askWithCopy(request)
	if err != nil {
		return nil, fmt.Errorf("asking the holders to sign: %w", err)
	}
	return s.commitment.Signature(request, signatureShares)
}

// askWithCopy keeps ask from changing what is signed.
func (s *signer) askWithCopy(request *SignRequest) (map[int][]byte, error) {
	copied, err := ParseSignRequest(request.Bytes())
	if err != nil {
		return nil, err
	}
	return s.ask(copied)
}

func isPlainEd25519(opts crypto.SignerOpts) bool {
	if options, ok := opts.(*ed25519.Options); ok {
		return options == nil || *options == ed25519.Options{}
	}
	return opts == nil || opts.HashFunc() == 0
}
