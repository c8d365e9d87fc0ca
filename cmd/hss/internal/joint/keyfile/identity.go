package keyfile

import (
	"bytes"
	"crypto/ecdh"
	"crypto/subtle"
)

// An age identity is 32 bytes in Bech32 (BIP 173), in upper case. Package age
// gives no way to or from those bytes. Nothing here looks one up or branches on one.

const (
	identityName = "AGE-SECRET-KEY-"
	alphabet     = "QPZRY9X8GF2TVDW0S3JN54KHCE6MUA7L"

	keySize      = 32
	keySymbols   = 52 // of five bits each
	checkSymbols = 6
	identitySize = len(identityName) + 1 + keySymbols + checkSymbols
)

// identityLines returns the lines of text that start as identities of any kind.
func identityLines(text []byte) (lines [][]byte) {
	for line := range bytes.Lines(text) {
		line = bytes.TrimSpace(line)
		if bytes.HasPrefix(line, []byte(identityName)) || bytes.HasPrefix(line, []byte("AGE-PLUGIN-")) {
			lines = append(lines, line)
		}
	}
	return lines
}

func parseIdentity(line []byte) (*ecdh.PrivateKey, error) {
	switch {
	case bytes.HasPrefix(line, []byte(identityName+"PQ-")):
		return nil, ErrPostQuantum
	case !bytes.HasPrefix(line, []byte(identityName)):
		return nil, ErrPlugin
	case len(line) != identitySize:
		return nil, ErrDamaged
	}
	var key [keySize]byte
	defer clear(key[:])
	symbols := line[len(identityName)+1:]
	for bit := range 8 * keySize {
		key[bit/8] |= valueOf(symbols[bit/5]) >> (4 - bit%5) & 1 << (7 - bit%8)
	}
	again := appendIdentity(make([]byte, 0, identitySize), key[:])
	defer clear(again)
	if subtle.ConstantTimeCompare(again, line) != 1 {
		return nil, ErrDamaged
	}
	return ecdh.X25519().NewPrivateKey(key[:])
}

// Identity returns an identity file, with the recipient in a comment as
// age-keygen has it. The caller wipes it.
func Identity(key *ecdh.PrivateKey, recipient string) []byte {
	raw := key.Bytes()
	defer clear(raw)
	comment := "# public key: " + recipient + "\n"
	file := append(make([]byte, 0, len(comment)+identitySize+1), comment...)
	return append(appendIdentity(file, raw), '\n')
}

// appendIdentity needs room in out, so as to leave no copy behind.
func appendIdentity(out, key []byte) []byte {
	var values [keySymbols + checkSymbols]byte
	defer clear(values[:])
	for bit := range 8 * keySize {
		values[bit/5] |= key[bit/8] >> (7 - bit%8) & 1 << (4 - bit%5)
	}
	sum := checksum(values[:])
	for i := range checkSymbols {
		values[keySymbols+i] = byte(sum>>(5*(checkSymbols-1-i))) & 31
	}
	out = append(out, identityName+"1"...)
	for _, value := range values {
		out = append(out, symbolOf(value))
	}
	return out
}

// checksum takes values that end in six zeros.
func checksum(values []byte) uint32 {
	sum := uint32(1)
	add := func(value byte) {
		top := sum >> 25
		sum = sum&0x1ffffff<<5 ^ uint32(value)
		for i, generator := range [...]uint32{0x3b6a57b2, 0x26508e6d, 0x1ea119fa, 0x3d4233dd, 0x2a1462b3} {
			sum ^= generator & -(top >> i & 1)
		}
	}
	name := bytes.ToLower([]byte(identityName))
	for _, c := range name {
		add(c >> 5)
	}
	add(0)
	for _, c := range name {
		add(c & 31)
	}
	for _, value := range values {
		add(value)
	}
	return sum ^ 1
}

func symbolOf(value byte) (symbol byte) {
	for i := range byte(len(alphabet)) {
		symbol |= alphabet[i] & -byte(subtle.ConstantTimeByteEq(i, value))
	}
	return symbol
}

// valueOf returns 0 for what is no symbol.
func valueOf(symbol byte) (value byte) {
	for i := range byte(len(alphabet)) {
		value |= i & -byte(subtle.ConstantTimeByteEq(alphabet[i], symbol))
	}
	return value
}
