package keyfile

import (
	"bytes"
	"errors"
	"regexp"

	"filippo.io/age"
	"golang.org/x/crypto/ssh"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/joint/jointkey"
)

// Why [PublicKey] finds none.
var (
	ErrNoPublicKey = errors.New("it does not say what its public key is")
	ErrNotOneKey   = errors.New("it is not one age or SSH key")
)

// recipientComment is how a plugin notes the recipient of the identity below.
var recipientComment = regexp.MustCompile(`(?i)^#\s*(?:recipient|public key):\s*(age1\S+)$`)

// PublicKey returns the key in a file that holds one identity or one public key,
// as a roster spells it. It runs no plugin.
func PublicKey(data []byte) (string, error) {
	text := agekeys.Narrow(data)
	defer clear(text)
	if bytes.Contains(text, []byte("PRIVATE KEY-----")) {
		return publicOfSSH(text)
	}
	var keys []string
	var noted string
	for line := range bytes.Lines(text) {
		line = bytes.TrimSpace(line)
		if match := recipientComment.FindSubmatch(line); match != nil {
			noted = string(match[1])
		}
		if len(line) == 0 || line[0] == '#' {
			continue
		}
		key, err := publicOfLine(line, noted)
		if err != nil {
			return "", err
		}
		keys, noted = append(keys, key), ""
	}
	if len(keys) != 1 {
		return "", ErrNotOneKey
	}
	return keys[0], nil
}

func publicOfLine(line []byte, noted string) (string, error) {
	isPlugin := bytes.HasPrefix(line, []byte("AGE-PLUGIN-"))
	switch {
	case isPlugin && noted == "":
		return "", ErrNoPublicKey
	case isPlugin:
		return spelled(noted)
	case !bytes.HasPrefix(line, []byte("AGE-SECRET-KEY-")):
		return spelled(string(line))
	}
	identities, _ := age.ParseIdentities(bytes.NewReader(line)) // none if it fails
	for _, identity := range identities {
		switch identity := identity.(type) {
		case *age.X25519Identity:
			return identity.Recipient().String(), nil
		case *age.HybridIdentity:
			return identity.Recipient().String(), nil
		}
	}
	return "", ErrNotOneKey
}

// publicOfSSH needs no passphrase, as OpenSSH keeps the public key in the clear.
func publicOfSSH(pem []byte) (string, error) {
	signer, err := ssh.ParsePrivateKey(pem)
	locked, isLocked := errors.AsType[*ssh.PassphraseMissingError](err)
	switch {
	case err == nil:
		return spelled(string(ssh.MarshalAuthorizedKey(signer.PublicKey())))
	case !isLocked:
		return "", ErrNotOneKey
	case locked.PublicKey == nil:
		return "", ErrNoPublicKey
	}
	return spelled(string(ssh.MarshalAuthorizedKey(locked.PublicKey)))
}

func spelled(key string) (string, error) {
	spelling, err := jointkey.Spelling(key)
	if err != nil {
		return "", ErrNotOneKey
	}
	return spelling, nil
}
