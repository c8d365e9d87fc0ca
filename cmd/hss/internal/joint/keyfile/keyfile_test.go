package keyfile

import (
	"bytes"
	"crypto/ecdh"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/elliptic"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"math/rand/v2"
	"strings"
	"testing"

	"filippo.io/age"
	"filippo.io/age/plugin"
	"golang.org/x/crypto/ssh"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/joint/jointkey"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func read(data string, use jointkey.Use) (*Key, error) {
	return Read("key", strings.NewReader(data), use, &agekeys.Ring{Known: [][]byte{[]byte("wrong"), []byte("sesame")}})
}

func TestIdentitiesAgreeWithAge(t *testing.T) {
	random := rand.NewChaCha8([32]byte{})
	for range 100 {
		raw := make([]byte, 32)
		must(random.Read(raw))
		key := must(ecdh.X25519().NewPrivateKey(raw))
		recipient := must(plugin.EncodeX25519Recipient(key.PublicKey()))
		file := Identity(key, recipient)
		if id := must(age.ParseIdentities(bytes.NewReader(file)))[0].(*age.X25519Identity); id.Recipient().String() != recipient {
			t.Fatalf("age reads %s as %v", file, id.Recipient())
		}
		if !key.Equal(must(read(string(file), jointkey.Open)).Private) {
			t.Fatalf("%s reads back as another key", file)
		}
	}
}

var (
	signing  = ed25519.NewKeyFromSeed(make([]byte, 32))
	identity = string(Identity(must(ecdh.X25519().NewPrivateKey(make([]byte, 32))), "age1"))
	openSSH  = string(pem.EncodeToMemory(must(ssh.MarshalPrivateKey(signing, ""))))
)

func pkcs8(key any) string {
	return string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: must(x509.MarshalPKCS8PrivateKey(key))}))
}

// From "openssl pkey -aes256 -passout pass:sesame".
const lockedPKCS8 = `-----BEGIN ENCRYPTED PRIVATE KEY-----
MIGbMFcGCSqGSIb3DQEFDTBKMCkGCSqGSIb3DQEFDDAcBAgZnYqOm2ER1wICCAAw
DAYIKoZIhvcNAgkFADAdBglghkgBZQMEASoEEFPXIKYINQPf1gtvdpgOryIEQLAA
zOu8yvk6fGw65DP2ewvAp7IT6ZNwbJF0dCwvjIb3A6u7+o57w9SCUAT8V0zXFRsz
h0svO1JDNFM1vXAeILg=
-----END ENCRYPTED PRIVATE KEY-----
`

func TestFormsOfASigningKey(t *testing.T) {
	for name, data := range map[string]string{
		"OpenSSH": openSSH, "CRLF": strings.ReplaceAll(openSSH, "\n", "\r\n"), "PKCS #8": pkcs8(signing),
		"DER": string(must(x509.MarshalPKCS8PrivateKey(signing))), "locked": lockedPKCS8,
		"after a certificate": "-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----\n" + pkcs8(signing),
	} {
		key, err := read(data, jointkey.Sign)
		if err != nil || !signing.Equal(key.Private) || key.Encrypted != (name == "locked") {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	p256 := must(ecdsa.ParseRawPrivateKey(elliptic.P256(), bytes.Repeat([]byte{1}, 32)))
	for _, c := range []struct {
		data string
		use  jointkey.Use
		want error
	}{
		{identity, jointkey.Sign, jointkey.ErrOtherUse},
		{openSSH, jointkey.Open, jointkey.ErrOtherUse},
		{identity + identity, jointkey.Open, ErrSeveral},
		{identity + openSSH, jointkey.Open, ErrSeveral},
		{strings.Replace(identity, "QQ", "QP", 1), jointkey.Open, ErrDamaged},
		{openSSH[:200], jointkey.Sign, ErrDamaged},
		{must(age.GenerateHybridIdentity()).String(), jointkey.Open, ErrPostQuantum},
		{plugin.EncodeIdentity("yubikey", []byte("slot")), jointkey.Open, ErrPlugin},
		{pkcs8(p256), jointkey.Sign, ErrType},
		{string(pem.EncodeToMemory(must(ssh.MarshalPrivateKey(p256, "")))), jointkey.Sign, ErrType},
		{"age1qqqq\n", jointkey.Open, ErrNoKey},
		{"", jointkey.Open, ErrNoKey},
	} {
		if _, err := read(c.data, c.use); !errors.Is(err, c.want) {
			t.Errorf("%q: got %v, want %v", c.data, err, c.want)
		}
	}
	if _, err := Read("key", strings.NewReader(lockedPKCS8), jointkey.Sign, new(agekeys.Ring)); !errors.Is(err, agekeys.ErrLocked) {
		t.Errorf("with no passphrase: %v", err)
	}
}

// FuzzRead tries its input as a file, and inside each kind of block.
func FuzzRead(f *testing.F) {
	f.Add([]byte(identity))
	for _, text := range []string{openSSH, pkcs8(signing), lockedPKCS8} {
		block, _ := pem.Decode([]byte(text))
		f.Add(block.Bytes)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		_, _ = read(string(data), jointkey.Open)
		for _, kind := range []string{"OPENSSH PRIVATE KEY", "PRIVATE KEY", "ENCRYPTED PRIVATE KEY"} {
			key, err := read(string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: data})), jointkey.Sign)
			if err == nil && len(key.Private.(ed25519.PrivateKey)) != ed25519.PrivateKeySize {
				t.Error("a key of the wrong length")
			}
		}
	})
}
