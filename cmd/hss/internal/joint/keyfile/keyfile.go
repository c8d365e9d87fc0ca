// Package keyfile reads a private key that is to become a joint key, and writes
// the age identity that one is exported as. It opens no file, and its errors
// quote nothing of a key.
//
// The libraries that parse SSH and PKCS #8 keys make copies that cannot be wiped.
package keyfile

import (
	"bytes"
	"crypto"
	"crypto/ecdh"
	"crypto/ed25519"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"io"

	"golang.org/x/crypto/ssh"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/joint/jointkey"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/internal/wiping"
)

// The reasons for which a file cannot become a joint key.
var (
	ErrNoKey       = errors.New("it holds no private key; give an age identity, or an Ed25519 key in OpenSSH's format or PKCS #8")
	ErrSeveral     = errors.New("it holds several keys; give a file with only the one")
	ErrDamaged     = errors.New("its key is mistyped or cut short; give another copy")
	ErrPostQuantum = errors.New("it is a post-quantum age identity, whose ML-KEM half no quorum can use without " +
		`putting it together; keep it with "hss split"`)
	ErrPlugin = errors.New("it is an age plugin's identity, whose key stays in the plugin or its hardware; make a new key")
	ErrType   = errors.New(`its key is not a plain Ed25519 key, as RSA, ECDSA and hardware keys are not; keep it with "hss split"`)
	ErrCipher = errors.New("it is under a cipher that hss does not read; " +
		`save it again with "ssh-keygen -p" or "openssl pkey -aes256"`)
)

// A Key is a private key from a file.
type Key struct {
	Private   crypto.PrivateKey // an *ecdh.PrivateKey to open, or an ed25519.PrivateKey to sign
	Encrypted bool              // the file was
}

// Format prints nothing of the key, whatever the verb.
func (Key) Format(f fmt.State, _ rune) { fmt.Fprint(f, "a private key") }

// An unlocker tries passphrases for one file, as [agekeys.Ring.WithPassphrase] does.
type unlocker func(try func(passphrase []byte) error) error

// Read returns the one key in a file, for this use. The ring supplies passphrases.
// A refusal is a *problem.Usage, or an *agekeys.LockedError.
func Read(name string, src io.Reader, use jointkey.Use, ring *agekeys.Ring) (*Key, error) {
	data, err := readAll(name, src)
	key := &Key{Encrypted: agekeys.IsEncrypted(data)}
	if err == nil && key.Encrypted {
		data, err = decrypt(name, data, ring)
	}
	defer wiping.Wipe(data)
	if err != nil {
		return nil, err
	}
	key.Private, err = parse(data, func(try func([]byte) error) error {
		key.Encrypted = true
		return ring.WithPassphrase(name, try)
	})
	if locked, ok := errors.AsType[*agekeys.LockedError](err); ok {
		return nil, problem.Summarize(locked.Cause.Error(), locked) // its own words speak of age
	}
	if err != nil {
		return nil, problem.Usagef("%s: %w", name, err)
	}
	_, opens := key.Private.(*ecdh.PrivateKey)
	switch {
	case opens && use != jointkey.Open:
		return nil, problem.Usagef("%s is an age identity, which can only open: %w", name, jointkey.ErrOtherUse)
	case !opens && use != jointkey.Sign:
		return nil, problem.Usagef("%s is an Ed25519 key, which is imported only to sign: %w", name, jointkey.ErrOtherUse)
	}
	return key, nil
}

func decrypt(name string, data []byte, ring *agekeys.Ring) ([]byte, error) {
	plain, err := ring.DecryptNamed(name, bytes.NewReader(data))
	if errors.Is(err, agekeys.ErrLocked) {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if err == nil {
		data, err = readAll(name, plain)
	}
	if err != nil {
		return data, problem.Usagef("%s: %w", name, ErrDamaged) // age's own words may quote it
	}
	return data, nil
}

func readAll(name string, src io.Reader) ([]byte, error) {
	all := wiping.Buffer{Limit: agekeys.MaxIdentityFile, Full: &problem.Usage{Err: errors.New("it is too long to be a key")}}
	if _, err := wiping.Copy(&all, src); err != nil {
		return all.Data, fmt.Errorf("cannot read %s: %w", name, err)
	}
	return all.Data, nil
}

func parse(data []byte, unlock unlocker) (crypto.PrivateKey, error) {
	if key, err := x509.ParsePKCS8PrivateKey(data); err == nil {
		return onlyEd25519(key)
	}
	text := agekeys.Narrow(data)
	defer clear(text)
	blocks := bytes.Count(text, []byte("PRIVATE KEY-----")) // twice in each
	identities := identityLines(text)
	switch {
	case (blocks+1)/2+len(identities) > 1:
		return nil, ErrSeveral
	case identities != nil:
		return parseIdentity(identities[0])
	case blocks == 0:
		return nil, ErrNoKey
	}
	for block, rest := pem.Decode(text); block != nil; block, rest = pem.Decode(rest) {
		if bytes.HasSuffix([]byte(block.Type), []byte("PRIVATE KEY")) { // a certificate may come first
			defer clear(block.Bytes)
			return parseBlock(block, unlock)
		}
	}
	return nil, ErrDamaged
}

func parseBlock(block *pem.Block, unlock unlocker) (key crypto.PrivateKey, err error) {
	switch block.Type {
	case "OPENSSH PRIVATE KEY":
		key, err = parseOpenSSH(block, unlock)
	case "ENCRYPTED PRIVATE KEY":
		key, err = parseEncryptedPKCS8(block.Bytes, unlock)
	case "PRIVATE KEY":
		key, err = parsePKCS8(block.Bytes)
	default:
		err = ErrType
	}
	if err != nil {
		return nil, err
	}
	return onlyEd25519(key)
}

func onlyEd25519(key crypto.PrivateKey) (crypto.PrivateKey, error) {
	switch key := key.(type) {
	case ed25519.PrivateKey:
		return key, nil
	case *ed25519.PrivateKey:
		return *key, nil
	}
	return nil, ErrType
}

func parseOpenSSH(block *pem.Block, unlock unlocker) (key crypto.PrivateKey, err error) {
	// The type of the public key stands in the clear, after its length.
	if !bytes.Contains(block.Bytes, []byte("\x00\x00\x00\x0b"+ssh.KeyAlgoED25519)) {
		return nil, ErrType
	}
	text := pem.EncodeToMemory(block)
	defer clear(text)
	key, err = ssh.ParseRawPrivateKey(text)
	if err == nil {
		return key, nil
	}
	if !errors.As(err, new(*ssh.PassphraseMissingError)) {
		return nil, ErrDamaged
	}
	err = unlock(func(passphrase []byte) (err error) {
		key, err = ssh.ParseRawPrivateKeyWithPassphrase(text, passphrase)
		switch {
		case errors.Is(err, x509.IncorrectPasswordError):
			return agekeys.ErrWrongPassphrase
		case err != nil:
			return ErrCipher
		}
		return nil
	})
	return key, err
}
