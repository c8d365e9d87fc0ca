package keyfile

import (
	"crypto"
	"crypto/aes"
	"crypto/cipher"
	"crypto/des"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/asn1"
	"errors"
	"hash"

	"golang.org/x/crypto/pbkdf2"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
)

// This file reads PKCS #8 under PBES2 with PBKDF2 (RFC 8018), as OpenSSL and
// ssh-keygen write it. Go's library reads only the unencrypted form.

const (
	oidEd25519 = "1.3.101.112"
	oidPBES2   = "1.2.840.113549.1.5.13"
	oidPBKDF2  = "1.2.840.113549.1.5.12"

	maxIterations = 20_000_000 // some seconds
)

var hashes = map[string]func() hash.Hash{
	"":                    sha1.New, // the default
	"1.2.840.113549.2.7":  sha1.New,
	"1.2.840.113549.2.9":  sha256.New,
	"1.2.840.113549.2.11": sha512.New,
}

// A blockCipher is used in CBC mode.
type blockCipher struct {
	keySize, blockSize int
	new                func(key []byte) (cipher.Block, error)
}

var ciphers = map[string]blockCipher{
	"2.16.840.1.101.3.4.1.2":  {keySize: 16, blockSize: aes.BlockSize, new: aes.NewCipher},
	"2.16.840.1.101.3.4.1.22": {keySize: 24, blockSize: aes.BlockSize, new: aes.NewCipher},
	"2.16.840.1.101.3.4.1.42": {keySize: 32, blockSize: aes.BlockSize, new: aes.NewCipher},
	"1.2.840.113549.3.7":      {keySize: 24, blockSize: des.BlockSize, new: des.NewTripleDESCipher}, // "openssl req" uses it
}

// parsePKCS8 ignores what follows the key, such as a cipher's padding.
func parsePKCS8(der []byte) (crypto.PrivateKey, error) {
	var start struct {
		Version   int
		Algorithm pkix.AlgorithmIdentifier
	}
	rest, err := asn1.Unmarshal(der, &start)
	if err != nil {
		return nil, ErrDamaged
	}
	if start.Algorithm.Algorithm.String() != oidEd25519 {
		return nil, ErrType
	}
	key, err := x509.ParsePKCS8PrivateKey(der[:len(der)-len(rest)])
	if err != nil {
		return nil, ErrDamaged
	}
	return key, nil
}

type encryptedKey struct {
	Algorithm pkix.AlgorithmIdentifier
	Data      []byte
}

type derivation struct {
	Salt       []byte
	Iterations int
	KeyLength  int                      `asn1:"optional"`
	Hash       pkix.AlgorithmIdentifier `asn1:"optional"`
}

// parameters decodes those of an algorithm, and reports whether it is the one that is wanted.
func parameters(algorithm pkix.AlgorithmIdentifier, wanted string, v any) bool {
	_, err := asn1.Unmarshal(algorithm.Parameters.FullBytes, v)
	return err == nil && algorithm.Algorithm.String() == wanted
}

func parseEncryptedPKCS8(der []byte, unlock unlocker) (key crypto.PrivateKey, err error) {
	var file encryptedKey
	if _, err := asn1.Unmarshal(der, &file); err != nil {
		return nil, ErrDamaged
	}
	var pbes2 struct{ Derivation, Cipher pkix.AlgorithmIdentifier }
	var d derivation
	if !parameters(file.Algorithm, oidPBES2, &pbes2) || !parameters(pbes2.Derivation, oidPBKDF2, &d) {
		return nil, ErrCipher
	}
	newHash, c := hashes[d.Hash.Algorithm.String()], ciphers[pbes2.Cipher.Algorithm.String()]
	if newHash == nil || c.new == nil || d.Iterations < 1 || d.Iterations > maxIterations {
		return nil, ErrCipher
	}
	iv := pbes2.Cipher.Parameters.Bytes
	if len(iv) != c.blockSize || len(file.Data)%c.blockSize != 0 {
		return nil, ErrDamaged
	}
	plain := make([]byte, len(file.Data))
	defer clear(plain)
	err = unlock(func(passphrase []byte) error {
		cipherKey := pbkdf2.Key(passphrase, d.Salt, d.Iterations, c.keySize, newHash)
		defer clear(cipherKey)
		block, err := c.new(cipherKey)
		if err != nil {
			return ErrCipher
		}
		cipher.NewCBCDecrypter(block, iv).CryptBlocks(plain, file.Data)
		key, err = parsePKCS8(plain)
		if errors.Is(err, ErrDamaged) { // the format has no other check
			return agekeys.ErrWrongPassphrase
		}
		return err
	})
	return key, err
}
