// Package jointkey is a joint key and its files: an Ed25519 or X25519 key that a
// quorum uses and nobody assembles. A [Public] is all that is public, and a
// [Share] is what one person holds. Every value has been checked against its
// commitment, which shows nothing until its fingerprint is known to be the right one.
//
// To make a key's files from the results of package vss, call [NewRoster] or
// [ParseRoster], then [NewPublic], and then [Public.NewShare].
//
// The package opens no file, and never prints or prompts. Package jointfile has the encodings.
package jointkey

import (
	"bytes"
	"crypto/fips140"
	"errors"
	"fmt"
	"io"
	"time"

	"filippo.io/age/plugin"
	"golang.org/x/crypto/ssh"

	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/internal/jointfile"
	"github.com/hss/hss/internal/shape"
	"github.com/hss/hss/internal/vssfile"
	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/share/vss"
)

// A Use is the one thing that a key does. It never changes.
type Use = jointfile.Use

// The uses.
const (
	Open = jointfile.Open
	Sign = jointfile.Sign
)

// A Fingerprint identifies one dealing of a key, and covers all that is public.
type Fingerprint = jointfile.Fingerprint

// ParseFingerprint reads a whole fingerprint, in either case, with any spaces and hyphens.
func ParseFingerprint(text string) (Fingerprint, error) { return jointfile.ParseFingerprint(text) }

// PublicName is what a key's public file is called.
const PublicName = jointfile.PublicName

// The reasons for which a file is refused. Package vss gives the same ones.
var (
	ErrMalformed = vss.ErrMalformed
	ErrNewer     = vss.ErrNewer
	ErrForeign   = vss.ErrForeign
	ErrWrong     = vss.ErrWrong
)

// About is what a key's maker says of it, beside its roster.
type About struct {
	Use     Use
	Label   string
	Created time.Time // of this dealing; it is kept to the second
}

// A Key is what both the public file and every share know. It must not be changed.
type Key struct {
	About
	Fingerprint Fingerprint
	Commitment  *vss.Commitment // its policy has no people's names

	// PublicKey is as other programs take it: "age1…" or "ssh-ed25519 …".
	PublicKey string
}

func newKey(file *jointfile.Key, c *vss.Commitment) (Key, error) {
	k := Key{
		About:       About{Use: file.Use, Label: file.Label, Created: file.Time()},
		Fingerprint: file.Fingerprint(), Commitment: c,
	}
	var err error
	if k.Use == Open {
		// Spelling a public key protects nothing, and strict FIPS mode would call a sound file faulty.
		fips140.WithoutEnforcement(func() { k.PublicKey, err = ageRecipient(c) })
	} else {
		k.PublicKey, err = sshKey(c)
	}
	return k, err
}

func ageRecipient(c *vss.Commitment) (string, error) {
	key, err := c.ECDHKey()
	if err != nil {
		return "", err
	}
	return plugin.EncodeX25519Recipient(key)
}

func sshKey(c *vss.Commitment) (string, error) {
	key, err := c.VerifyingKey()
	if err != nil {
		return "", err
	}
	public, err := ssh.NewPublicKey(key)
	if err != nil {
		return "", err
	}
	return string(bytes.TrimSpace(ssh.MarshalAuthorizedKey(public))), nil
}

// ErrOtherUse is the cause when a key is asked for what it was not made for.
var ErrOtherUse = errors.New("a joint key has one use")

// Require returns nil if the key has this use, and otherwise a *problem.Usage.
func (k *Key) Require(use Use) error {
	if k.Use == use {
		return nil
	}
	return problem.Usagef("this key was made to %s, and cannot %s: %w\nUse a key that was made to %s.",
		k.Use, use, ErrOtherUse, use)
}

// A Public is a key's public file. It must not be changed.
type Public struct {
	Key
	Roster *Roster

	file *jointfile.Public
}

// NewPublic returns the public file of a key that was dealt under [Roster.Sharing].
// The same arguments give the same fingerprint.
func NewPublic(about About, roster *Roster, c *vss.Commitment) (*Public, error) {
	commitment, dealt, err := vssfile.Decode(c.Bytes())
	if err != nil {
		return nil, err
	}
	samePolicy := bytes.Equal(vssfile.Marshal(shape.Encode(dealt.Policy())), vssfile.Marshal(roster.file.Policy))
	if c.Curve() != vss.Ed25519 || !samePolicy {
		return nil, fmt.Errorf("the commitment %w: it has another curve or policy than the roster", ErrForeign)
	}
	file := jointfile.Public{
		Use: about.Use, Created: uint64(about.Created.Unix()), Label: about.Label,
		Roster: *roster.file, Points: commitment.Commitment.Points,
	}
	return ParsePublic(file.Bytes())
}

// ErrOwnKey refuses a roster in which a share would be locked inside the key that it is a share of.
var ErrOwnKey = errors.New("is the joint key itself; give that holder another")

// ParsePublic reads what [Public.Bytes] returns.
func ParsePublic(data []byte) (*Public, error) {
	file, named, err := jointfile.DecodePublic(data)
	if err != nil {
		return nil, err
	}
	roster, err := checkRoster(&file.Roster, named)
	if err != nil {
		return nil, err
	}
	commitment := vssfile.File{Kind: vssfile.KindCommitment, Commitment: file.Key().Commitment()}
	c, err := vss.ParseCommitment(commitment.Bytes())
	if err != nil {
		return nil, err
	}
	key, err := newKey(file.Key(), c)
	if err != nil {
		return nil, err
	}
	for _, h := range roster.Holders {
		if h.Key == key.PublicKey {
			return nil, problem.Summarize(fmt.Sprintf("the key of %s %v", h.Name, ErrOwnKey), ErrMalformed, ErrOwnKey)
		}
	}
	return &Public{Key: key, Roster: roster, file: file}, nil
}

// ParsePublicText reads what [Public.Text] returns.
func ParsePublicText(text []byte) (*Public, error) {
	data, err := jointfile.Unarmor(text)
	if err != nil {
		return nil, err
	}
	return ParsePublic(data)
}

// ReadPublic is [ParsePublicText] for a file. Its errors name the file.
func ReadPublic(name string, src io.Reader) (*Public, error) {
	var text wiping.Buffer // it may be a secret that was given by mistake
	defer text.Wipe()
	if _, err := wiping.Copy(&text, io.LimitReader(src, jointfile.MaxPublicText+1)); err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", name, err)
	}
	p, err := ParsePublicText(text.Data)
	switch {
	case errors.Is(err, jointfile.ErrNotPublic):
		return nil, problem.Usagef("%s is not the public file of a joint key\n"+
			"Give the file %s, which was written with the shares.", name, PublicName)
	case errors.Is(err, ErrMalformed):
		return nil, problem.Distrustf("%s: %w\nGive another copy.", name, err)
	case err != nil:
		return nil, problem.Distrustf("%s: %w", name, err)
	}
	return p, nil
}

// Bytes returns the one binary encoding, for a message to carry.
func (p *Public) Bytes() []byte { return p.file.Bytes() }

// Text returns the contents of the public file.
func (p *Public) Text() []byte { return p.file.Text() }
