package job

import (
	"bytes"
	"crypto/hkdf"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"io"
	"io/fs"
	"math"
	"slices"

	"filippo.io/age"
	"golang.org/x/crypto/chacha20poly1305"

	"github.com/hss/hss/cmd/hss/internal/joint/jointkey"
)

// This file has the step Agree, and the X25519 stanza of age-encryption.org/v1.

// maxHeader bounds the memory that a file's header takes.
const maxHeader = 1 << 20

// Why a file is not opened.
var (
	ErrNoStanza = errors.New("it is not encrypted to an age1… recipient, or its first lines are damaged")
	ErrOtherKey = errors.New("it was not encrypted to this key, is not a file of this job, or its first lines are damaged")
)

// identityFunc is an age identity that is offered the point and the body of each X25519 stanza.
type identityFunc func(point, body []byte) (fileKey []byte)

func (f identityFunc) Unwrap(stanzas []*age.Stanza) ([]byte, error) {
	for _, s := range stanzas {
		if s.Type != "X25519" || len(s.Args) != 1 {
			continue
		}
		point, err := base64.RawStdEncoding.Strict().DecodeString(s.Args[0])
		if err != nil {
			continue
		}
		if fileKey := f(point, s.Body); fileKey != nil {
			return fileKey, nil
		}
	}
	return nil, age.ErrIncorrectIdentity
}

// Points returns what holders must answer for to open a binary age file. A stanza
// does not say whose it is, so there is a point for each that could be the key's.
func Points(key *jointkey.Public, file io.Reader) (points [][]byte, err error) {
	collect := identityFunc(func(point, _ []byte) []byte {
		if len(points) <= maxPoints && isPoint(key, point) {
			points = append(points, point)
		}
		return nil
	})
	_, _ = age.Decrypt(io.LimitReader(file, maxHeader), collect) // it always fails
	if points == nil {
		return nil, ErrNoStanza
	}
	return points, nil
}

func (t *Task) agree() (body [][]byte, err error) {
	for _, point := range t.wire.Points {
		for _, share := range t.share.Parts {
			part, err := share.Agree(t.id[:], point)
			if err != nil {
				return nil, err
			}
			body = append(body, part)
		}
	}
	return body, nil
}

func (r *Request) checkParts(a answer) error {
	for i, point := range r.wire.Points {
		parts, err := r.bySeat([]answer{a}, i, len(r.wire.Points))
		if err != nil {
			return err
		}
		secret, refused, _ := r.Key.Commitment.SharedSecret(r.id[:], point, parts) // one holder is seldom a quorum
		clear(secret)
		if len(refused) > 0 {
			return refused[0].Err
		}
	}
	return nil
}

// Decrypt opens a binary age file with a quorum's answers. Damage past its header
// shows only when it is read.
func (j *Job) Decrypt(file io.Reader) (io.Reader, error) {
	limited := &io.LimitedReader{R: file, N: maxHeader}
	plain, err := age.Decrypt(limited, identityFunc(j.unwrap))
	if errors.As(err, new(*age.NoIdentityMatchError)) {
		return nil, ErrOtherKey
	}
	if errors.Is(err, io.EOF) {
		return nil, ErrDamaged
	}
	if err != nil {
		return nil, blameFile(err)
	}
	limited.N = math.MaxInt64
	return blamingReader{src: plain}, nil
}

// blameFile replaces age's errors, whose own words may quote the file.
func blameFile(err error) error {
	if err == nil || err == io.EOF || errors.As(err, new(*fs.PathError)) {
		return err
	}
	return ErrDamaged
}

type blamingReader struct{ src io.Reader }

func (b blamingReader) Read(p []byte) (int, error) {
	n, err := b.src.Read(p)
	return n, blameFile(err)
}

// unwrap returns the file key in a stanza, or nil if the stanza is another recipient's.
func (j *Job) unwrap(point, body []byte) []byte {
	row := slices.IndexFunc(j.wire.Points, func(asked []byte) bool { return bytes.Equal(asked, point) })
	if row < 0 {
		return nil
	}
	parts, _ := j.bySeat(j.state.Answers, row, len(j.wire.Points)) // Take has checked them
	secret, _, err := j.Key.Commitment.SharedSecret(j.id[:], point, parts)
	if err != nil {
		return nil
	}
	defer clear(secret)
	recipient, err := j.Key.Commitment.ECDHKey()
	if err != nil {
		return nil
	}
	salt := slices.Concat(point, recipient.Bytes())
	key, err := hkdf.Key(sha256.New, secret, salt, "age-encryption.org/v1/X25519", chacha20poly1305.KeySize)
	if err != nil {
		return nil
	}
	defer clear(key)
	aead, err := chacha20poly1305.New(key)
	if err != nil {
		return nil
	}
	fileKey, _ := aead.Open(nil, make([]byte, chacha20poly1305.NonceSize), body, nil) // nil if it fails
	return fileKey
}
