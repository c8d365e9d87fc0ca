// Package signable makes the bytes that a joint key signs, and says what such
// bytes mean. The asker calls [ForFile] or [ForDraft]. A holder calls [Parse],
// which trusts nothing that the asker did, and signs only what it has shown.
//
// There are four encodings, and their first bytes tell them apart: a file's SSH
// signature starts with "SSHSIG", an SSH certificate with a zero, and the others
// with a DER sequence. In that, a certificate has a tagged version first, and a
// revocation list a plain integer.
package signable

import (
	"bytes"
	"crypto/ed25519"
	"encoding/pem"
	"errors"
	"fmt"
	"time"

	"github.com/hss/hss/cmd/hss/internal/joint/shown"
)

// MaxSize is the length of the longest draft, and of the longest message.
const MaxSize = 1 << 20

// A Kind is what a message becomes once it is signed, in words that fit in a sentence.
type Kind string

// The kinds.
const (
	File           Kind = "an SSH signature on a file"
	SSHUser        Kind = "an SSH user certificate"
	SSHHost        Kind = "an SSH host certificate"
	Root           Kind = "an X.509 root certificate"
	Certificate    Kind = "an X.509 certificate"
	RevocationList Kind = "an X.509 revocation list"
)

// A Message is bytes to be signed, which have been parsed whole.
type Message struct {
	Kind Kind

	// Fields has all that is signed. A key or a file stands as its hash.
	Fields shown.Fields

	// Gist has the facts that decide what a signature grants. It fits on a screen.
	Gist shown.Fields

	// FileHash is the SHA-512 of the file, for the kind [File].
	FileHash []byte

	// Signed returns the finished signature, certificate or list, as its usual file.
	Signed func(signature []byte) []byte

	revoked int // how many entries a list has
}

func (m *Message) show(name, format string, args ...any) { m.Fields.Add(name, format, args...) }

// stress shows a field, and has it in the gist too.
func (m *Message) stress(name, format string, args ...any) {
	m.Fields.Add(name, format, args...)
	m.Gist.Add(name, format, args...)
}

func date(t time.Time) string { return t.UTC().Format("2006-01-02 15:04:05 UTC") }

// The most lines that a holder is given to read.
const (
	maxGist      = 16
	maxLines     = 200
	linesOfEntry = 4 // more, for each entry of a revocation list
)

// ErrTooMuch refuses a message in which a field could be buried.
var ErrTooMuch = fmt.Errorf("it is too much to read: its names must fit in %d lines, and all of it in %d", maxGist, maxLines)

var (
	errTooLong  = fmt.Errorf("it is longer than %d MiB", MaxSize>>20)
	errEncoding = errors.New("it is not in the one encoding of a signature, certificate or revocation list")
)

// Parse reads bytes that key is asked to sign.
func Parse(data []byte, key ed25519.PublicKey) (*Message, error) {
	m, err := parse(data, key)
	if err != nil {
		return nil, err
	}
	if len(m.Gist.Lines()) > maxGist || len(m.Fields.Lines()) > maxLines+linesOfEntry*m.revoked {
		return nil, ErrTooMuch
	}
	return m, nil
}

func parse(data []byte, key ed25519.PublicKey) (*Message, error) {
	switch {
	case len(data) > MaxSize:
		return nil, errTooLong
	case bytes.HasPrefix(data, []byte(fileMagic)):
		return parseFile(data, key)
	case bytes.HasPrefix(data, []byte{0}):
		return parseSSHCertificate(data, key)
	}
	return parseX509(data, key)
}

// Errors of [ForDraft] that concern the issuer's certificate.
var (
	ErrIssuerNeeded = errors.New("it is not an authority's certificate, so it needs an issuer")
	ErrIssuerIdle   = errors.New("an SSH certificate has no issuer's certificate")
	ErrIssuerWrong  = errors.New("the issuer is not an authority's certificate for this joint key")
)

var errNotDraft = errors.New("it is not one SSH certificate, X.509 certificate or revocation list")

// ForDraft returns the bytes that key signs to issue a draft: a certificate or a
// revocation list under any other key. Issuer is key's own X.509 certificate.
// If it is nil, an X.509 draft becomes that certificate.
func ForDraft(draft, issuer []byte, key ed25519.PublicKey) ([]byte, error) {
	if len(draft) > MaxSize {
		return nil, errTooLong
	}
	var data []byte
	var err error
	certificate := sshDraft(draft)
	switch {
	case certificate != nil && issuer != nil:
		return nil, ErrIssuerIdle
	case certificate != nil:
		data = reissueSSH(certificate, key)
	default:
		data, err = reissueX509(fromPEM(draft), fromPEM(issuer), key)
	}
	if err != nil {
		return nil, err
	}
	_, err = Parse(data, key)
	return data, err
}

// fromPEM returns the contents of a file's only PEM block, or else the file.
func fromPEM(file []byte) []byte {
	block, rest := pem.Decode(file)
	second, _ := pem.Decode(rest)
	if block == nil || second != nil {
		return file
	}
	return block.Bytes
}
