package agekeys

import (
	"encoding/base64"
	"errors"
	"strings"
)

// PGP keys cannot be used. They are recognised only to give a clear error.

const pgpArmor = "BEGIN PGP "

var (
	errPGPRecipient = errors.New("it is a PGP key, and hss encrypts with age\n" +
		"Have the holder send an SSH public key, or the age1… line that the program age-keygen prints.\n" +
		"To stay with PGP, leave out the key, and encrypt their share afterwards with your PGP program")

	errPGPIdentity = errors.New("it is a PGP file, and hss decrypts with age\n" +
		"Give the age identity or SSH private key that the share was encrypted to.\n" +
		"If the share was encrypted with PGP, open it with your PGP program first, and give no key here")
)

// isPGPPacket reports whether data starts with a public or secret key packet
// (RFC 9580, sections 4.2 and 5.5): a tag, a length, and a version.
func isPGPPacket(data []byte) bool {
	if len(data) < 4 {
		return false
	}
	version := data[2]
	switch data[0] {
	case 0x94, 0x98: // the old header, with one byte of length
	case 0x95, 0x99: // and with two
		version = data[3]
	case 0xc5, 0xc6:
		if data[1] >= 192 {
			version = data[3]
		}
	default:
		return false
	}
	return version >= 4 && version <= 6
}

// namesPGPKey reports whether text is a PGP key in armor or in bare base64, or
// a key's fingerprint or long ID.
func namesPGPKey(text string) bool {
	if strings.Contains(text, pgpArmor) || strings.HasPrefix(text, "keybase:") {
		return true
	}
	packed := strings.Join(strings.Fields(text), "")
	digits := strings.TrimPrefix(strings.ToLower(packed), "0x")
	if strings.Trim(digits, "0123456789abcdef") == "" {
		return len(digits) == 16 || len(digits) == 40
	}
	start, _ := base64.StdEncoding.DecodeString(packed[:min(len(packed), 8)]) // too short if it fails
	return isPGPPacket(start)
}
