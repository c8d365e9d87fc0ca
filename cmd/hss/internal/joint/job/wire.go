// Package job is the protocol by which a quorum uses a joint key, as
// docs/joint-format.md specifies it. The asker, any holder and whoever carries
// the mail may each be the cheat.
//
// Every job goes the same way. The asker fixes its [Terms] and sends a [Request].
// Each holder makes a [Task] of that, reads it, and answers. The asker's [Job]
// takes the replies, and gives either the next round's request or a [Receipt].
// Kinds of job differ only in the [Step] that each round takes.
//
// The package knows no flag and no terminal. It writes only in a job's folder
// and in a holder's [Memory].
package job

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"

	"filippo.io/age"
	"github.com/fxamacker/cbor/v2"

	"github.com/hss/hss/cmd/hss/internal/envelope"
	"github.com/hss/hss/internal/vssfile"
	"github.com/hss/hss/internal/wiping"
)

const (
	magic   = "hss-joint-job"
	version = 1
)

// Why a message is refused, whatever its kind.
var (
	ErrDamaged = errors.New("it is damaged or cut short")
	ErrNewer   = errors.New("it needs a newer hss")
	ErrFalse   = errors.New("it is false")
)

func falsef(format string, args ...any) error {
	return fmt.Errorf("%w: %w", ErrFalse, fmt.Errorf(format, args...))
}

type digest = [sha256.Size]byte

// hash is SHA-256 of a label, and then of the values as one array.
func hash(label string, values ...any) digest {
	return sha256.Sum256(append([]byte("hss/1 joint "+label), vssfile.Marshal(values)...))
}

type wireMessage struct {
	_       struct{} `cbor:",toarray"`
	Magic   string
	Version uint64
	Kind    envelope.Kind
	Content cbor.RawMessage
}

type wireTerms struct {
	_       struct{} `cbor:",toarray"`
	Kind    Kind
	Created uint64
	Purpose string
	ReplyTo string   // the job's one-time age recipient
	Key     []byte   // the public file; a new key has none
	Points  [][]byte // to open
	Message []byte   // to sign or certify
	Roster  []byte   // of the shares that are to be dealt
	Senders []int    // of a redeal: seats of Key
	Use     string   // of a new key
	Label   string   // of a new key
	Tickets [][]byte // of a new key: one for each holder
}

type wireRequest struct {
	_     struct{} `cbor:",toarray"`
	Terms wireTerms
	Round uint32
	Prior []answer // to the round before, if this one builds on it
}

type wireReply struct {
	_      struct{} `cbor:",toarray"`
	Job    digest
	Sealed []byte // an answer, encrypted to the job's key
}

type wireReceipt struct {
	_            struct{} `cbor:",toarray"`
	Terms        wireTerms
	Attestations []attestation
	Result       []byte // a signature, a new public file, or nothing
}

// An answer is what one holder gives in one round.
type answer struct {
	_           struct{} `cbor:",toarray"`
	Attestation attestation
	Body        [][]byte
}

// An attestation shows who gave an answer, and is public.
type attestation struct {
	_       struct{} `cbor:",toarray"`
	Round   uint32
	Request digest
	Holder  string
	Body    digest
	Proofs  [][]byte
}

func encode(kind envelope.Kind, content any) envelope.Envelope {
	message := wireMessage{Magic: magic, Version: version, Kind: kind, Content: vssfile.Marshal(content)}
	return envelope.Envelope{Kind: kind, Data: vssfile.Marshal(message)}
}

func decode(e envelope.Envelope, kind envelope.Kind, content any) error {
	var message wireMessage
	err := unmarshal(e.Data, &message)
	switch {
	case e.Kind != kind:
		return fmt.Errorf("it is a %s, and no %s", e.Kind, kind)
	case err != nil || message.Magic != magic:
		return ErrDamaged
	case message.Version > version:
		return ErrNewer
	case message.Version != version || message.Kind != kind:
		return ErrDamaged
	}
	return unmarshal(message.Content, content)
}

// unmarshal accepts only a value's one encoding.
func unmarshal(data []byte, value any) error {
	err := cbor.Unmarshal(data, value)
	if err != nil || !bytes.Equal(data, vssfile.Marshal(value)) {
		return ErrDamaged
	}
	return nil
}

func encrypt(to age.Recipient, plain []byte) ([]byte, error) {
	var sealed bytes.Buffer
	w, err := age.Encrypt(&sealed, to)
	if err != nil {
		return nil, err
	}
	err = errors.Join(wiping.WriteAll(w, plain), w.Close())
	return sealed.Bytes(), err
}

// readSecret reads what age has opened, unless that failed. The caller wipes the result.
func readSecret(plain io.Reader, err error) ([]byte, error) {
	if err != nil {
		return nil, err
	}
	var all wiping.Buffer
	_, err = wiping.Copy(&all, plain)
	if err != nil {
		all.Wipe()
		return nil, ErrDamaged
	}
	return all.Data, nil
}
