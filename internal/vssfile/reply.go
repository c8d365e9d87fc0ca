package vssfile

import (
	"bytes"
	"fmt"
)

const (
	replyMagic = "hss-threshold"

	// maxReplySize is more than any reply takes.
	maxReplySize = 256
)

// The kinds of reply.
const (
	KindPart            = "part"
	KindCustody         = "custody proof"
	KindNonceCommitment = "nonce commitment"
	KindSignatureShare  = "signature share"
	KindStoredNonce     = "stored nonce"
)

// A Header says what a reply is, and what it is bound to.
type Header struct {
	Kind        string
	Fingerprint Digest // of the commitment
	Seat        uint16
	Subject     Digest // of the context and of what was asked
}

// A Reply is what a holder makes when they use their share. It has a magic of
// its own, as it holds no commitment and cannot be read without one. No share
// can be learned from it, so all of it may pass through the CBOR library.
type Reply struct {
	Header
	Values [][]byte
}

type replyItems struct {
	_           struct{} `cbor:",toarray"`
	Magic       string
	Version     uint64
	Kind        string
	Fingerprint Digest
	Seat        uint16
	Subject     Digest
	Values      [][]byte
}

// Bytes encodes r.
func (r Reply) Bytes() []byte {
	return Marshal(replyItems{
		Magic: replyMagic, Version: version, Kind: r.Kind,
		Fingerprint: r.Fingerprint, Seat: r.Seat, Subject: r.Subject, Values: r.Values,
	})
}

// DecodeReply accepts only what [Reply.Bytes] would give for a reply of the
// given kind. Errors quote nothing from data.
func DecodeReply(data []byte, kind string) (Reply, error) {
	if err := checkStart(data, kind); err != nil {
		return Reply{}, err
	}
	if len(data) > maxReplySize {
		return Reply{}, errUnreadable
	}
	var items replyItems
	if err := decoding().Unmarshal(data, &items); err != nil {
		return Reply{}, errUnreadable
	}
	header := Header{Kind: items.Kind, Fingerprint: items.Fingerprint, Seat: items.Seat, Subject: items.Subject}
	r := Reply{Header: header, Values: items.Values}
	if !bytes.Equal(r.Bytes(), data) {
		return Reply{}, errUnreadable
	}
	return r, nil
}

// checkStart checks the magic, the version and the kind of a reply or a request.
func checkStart(data []byte, kind string) error {
	errOther := fmt.Errorf("%w: it is no %s", ErrMalformed, kind)
	rest, ok := cutMagic(data, string(Marshal(replyMagic)))
	if !ok {
		return errOther
	}
	rest, err := cutVersion(rest)
	if err != nil {
		return err
	}
	if !bytes.HasPrefix(rest, Marshal(kind)) {
		return errOther
	}
	return nil
}
