package signable

import (
	"bytes"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/sha512"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"golang.org/x/crypto/ssh"

	"github.com/hss/hss/cmd/hss/internal/joint/shown"
)

const (
	fileMagic = "SSHSIG"
	fileHash  = "sha512"
	nonceSize = 32
)

// signedFile is what follows the magic in the signed data of OpenSSH's PROTOCOL.sshsig.
type signedFile struct {
	Namespace, Reserved, Algorithm string
	Hash                           []byte
}

func fileMessage(namespace string, hash []byte) []byte {
	return append([]byte(fileMagic), ssh.Marshal(signedFile{Namespace: namespace, Algorithm: fileHash, Hash: hash})...)
}

// HashFile returns what [Message.FileHash] is for a file.
func HashFile(file io.Reader) ([]byte, error) {
	hash := sha512.New()
	_, err := io.Copy(hash, file)
	return hash.Sum(nil), err
}

// ForFile returns the bytes that are signed for "ssh-keygen -Y verify".
func ForFile(namespace string, file io.Reader) ([]byte, error) {
	hash, err := HashFile(file)
	return fileMessage(namespace, hash), err
}

func sshKey(key ed25519.PublicKey) ssh.PublicKey {
	public, _ := ssh.NewPublicKey(key) // fails only for a key of another length
	return public
}

func sshSignature(signature []byte) *ssh.Signature {
	return &ssh.Signature{Format: ssh.KeyAlgoED25519, Blob: signature}
}

func parseFile(data []byte, key ed25519.PublicKey) (*Message, error) {
	var file signedFile
	err := ssh.Unmarshal(data[len(fileMagic):], &file)
	if err != nil || len(file.Hash) != sha512.Size || !bytes.Equal(data, fileMessage(file.Namespace, file.Hash)) {
		return nil, errEncoding
	}
	if file.Namespace == "" {
		return nil, errors.New("its namespace is empty")
	}
	m := &Message{Kind: File, FileHash: file.Hash}
	m.stress("Namespace", "%s", shown.ASCII(file.Namespace))
	m.stress("File's SHA-512", "%x", file.Hash)
	m.Signed = func(signature []byte) []byte {
		blob := ssh.Marshal(struct {
			Version                        uint32
			Key                            []byte
			Namespace, Reserved, Algorithm string
			Signature                      []byte
		}{
			Version: 1, Key: sshKey(key).Marshal(), Namespace: file.Namespace, Algorithm: fileHash,
			Signature: ssh.Marshal(sshSignature(signature)),
		})
		return pem.EncodeToMemory(&pem.Block{Type: "SSH SIGNATURE", Bytes: append([]byte(fileMagic), blob...)})
	}
	return m, nil
}

// sshDraft returns the only SSH certificate in a file, or nil.
func sshDraft(file []byte) *ssh.Certificate {
	key, _, _, rest, err := ssh.ParseAuthorizedKey(file)
	if err != nil || len(bytes.TrimSpace(rest)) > 0 {
		return nil
	}
	certificate, _ := key.(*ssh.Certificate)
	return certificate
}

func reissueSSH(draft *ssh.Certificate, key ed25519.PublicKey) []byte {
	draft.SignatureKey = sshKey(key)
	draft.Nonce = make([]byte, nonceSize)
	rand.Read(draft.Nonce)
	return unsignedSSH(*draft)
}

// unsignedSSH returns all of a certificate that comes before its signature.
func unsignedSSH(c ssh.Certificate) []byte {
	c.Signature = nil
	data := c.Marshal()
	return data[:len(data)-4] // the length of the empty signature
}

func parseSSHCertificate(data []byte, key ed25519.PublicKey) (*Message, error) {
	blank := ssh.Marshal(struct{ Signature []byte }{ssh.Marshal(sshSignature(nil))})
	parsed, _ := ssh.ParsePublicKey(slices.Concat(data, blank)) // nil if it fails
	c, isCertificate := parsed.(*ssh.Certificate)
	if !isCertificate || !bytes.Equal(data, unsignedSSH(*c)) || len(c.Reserved) > 0 || len(c.Nonce) != nonceSize {
		return nil, errEncoding
	}
	kind, isKnown := map[uint32]Kind{ssh.UserCert: SSHUser, ssh.HostCert: SSHHost}[c.CertType]
	switch {
	case !isKnown:
		return nil, errors.New("it is an SSH certificate for neither a user nor a host")
	case !bytes.Equal(c.SignatureKey.Marshal(), sshKey(key).Marshal()):
		return nil, errors.New("it names another key as its signer")
	case len(c.ValidPrincipals) == 0 || slices.Contains(c.ValidPrincipals, ""):
		return nil, errors.New("it is an SSH certificate with no principal, which may pass for anyone")
	}

	m := &Message{Kind: kind}
	m.stress("Certified key", "%s %s", c.Key.Type(), ssh.FingerprintSHA256(c.Key))
	var principals []string
	for _, principal := range c.ValidPrincipals {
		principals = append(principals, shown.ASCII(principal))
	}
	m.stress("Principals", "%s", strings.Join(principals, ", "))
	m.show("Valid from", "%s", sshDate(c.ValidAfter))
	m.stress("Valid until", "%s", sshDate(c.ValidBefore))
	m.showOptions("Critical option", c.CriticalOptions)
	m.showOptions("Extension", c.Extensions)
	m.show("Key ID", "%s", shown.ASCII(c.KeyId))
	m.show("Serial", "%d", c.Serial)
	m.show("Nonce", "%x", c.Nonce)
	m.Signed = func(signature []byte) []byte {
		signed := *c
		signed.Signature = sshSignature(signature)
		return ssh.MarshalAuthorizedKey(&signed)
	}
	return m, nil
}

func (m *Message) showOptions(what string, options map[string]string) {
	if len(options) == 0 {
		m.show(what+"s", "none")
	}
	for _, name := range slices.Sorted(maps.Keys(options)) {
		if options[name] == "" {
			m.show(what, "%s", shown.ASCII(name))
		} else {
			m.show(what, "%s = %s", shown.ASCII(name), shown.ASCII(options[name]))
		}
	}
}

func sshDate(seconds uint64) string {
	const year10000 = 253402300800
	switch {
	case seconds == ssh.CertTimeInfinity:
		return "FOR EVER"
	case seconds >= year10000:
		return fmt.Sprintf("after the year 9999 (second %d)", seconds)
	}
	return date(time.Unix(int64(seconds), 0))
}
