package vssfile

import (
	"bytes"
	"fmt"
)

const kindSignRequest = "sign request"

// A SignRequest is what holders are sent for a signature. It is all public.
type SignRequest struct {
	Context, Message []byte
	NonceCommitments map[int][]byte // by seat; nil if there are none
}

type requestItems struct {
	_                struct{} `cbor:",toarray"`
	Magic            string
	Version          uint64
	Kind             string
	Context, Message []byte
	NonceCommitments map[int][]byte
}

// Bytes encodes r.
func (r SignRequest) Bytes() []byte {
	return Marshal(requestItems{
		Magic: replyMagic, Version: version, Kind: kindSignRequest,
		Context: r.Context, Message: r.Message, NonceCommitments: r.NonceCommitments,
	})
}

// DecodeSignRequest accepts only what [SignRequest.Bytes] would give. It does
// not look inside the nonce commitments. Errors quote nothing from data.
func DecodeSignRequest(data []byte) (SignRequest, error) {
	if err := checkStart(data, kindSignRequest); err != nil {
		return SignRequest{}, err
	}
	var items requestItems
	if err := decoding().Unmarshal(data, &items); err != nil {
		return SignRequest{}, errUnreadable
	}
	r := SignRequest{Context: items.Context, Message: items.Message}
	if len(items.NonceCommitments) > 0 {
		r.NonceCommitments = items.NonceCommitments
	}
	if !bytes.Equal(r.Bytes(), data) {
		return SignRequest{}, errUnreadable
	}
	for seat := range r.NonceCommitments {
		if seat < 0 || seat >= maxSeats {
			return SignRequest{}, fmt.Errorf("%w: it names a seat that does not exist", ErrMalformed)
		}
	}
	return r, nil
}
