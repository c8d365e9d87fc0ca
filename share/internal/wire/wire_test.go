package wire

import (
	"bytes"
	"testing"

	"filippo.io/edwards25519"

	"github.com/hss/hss/scheme"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestWeakKeys(t *testing.T) {
	// ℓ times any point has an order that divides 8. Find one of order 8.
	minusOne := edwards25519.NewScalar().Negate(must(edwards25519.NewScalar().SetCanonicalBytes(append([]byte{1}, make([]byte, 31)...))))
	weak := map[[32]byte]bool{}
	for y := byte(2); len(weak) < 8; y++ {
		encoded := [32]byte{y}
		p, err := new(edwards25519.Point).SetBytes(encoded[:])
		if err != nil {
			continue
		}
		if isWeakKey(encoded) {
			t.Errorf("%x is refused", encoded)
		}
		small := new(edwards25519.Point).ScalarMult(minusOne, p)
		weak[[32]byte(small.Add(small, p).Bytes())] = true
	}
	for low := 0xed; low <= 0xff; low++ { // y from p up
		weak[[32]byte(append([]byte{byte(low)}, bytes.Repeat([]byte{0xff}, 31)...))] = true
	}
	for key := range weak {
		other := key
		other[31] ^= 0x80
		if !isWeakKey(key) || !isWeakKey(other) {
			t.Errorf("%x is taken", key)
		}
	}
}

// A dealer's own mistakes are caught even under a good tag.
func TestPayloadRules(t *testing.T) {
	key := []byte("sixteen byte key")
	var split Split
	split.KeyHash = HashKey(&split, key)
	tag := NewTagger(must(NewCommon(split, must(scheme.New(scheme.Threshold(1, 1))))))
	tag.SetKey(key)
	const at = 36 // where the piece starts
	for what, c := range map[string]struct {
		offset   int
		value    byte
		last, ok bool
	}{
		"sound": {at - 1, 40, true, true}, "no bytes": {at - 1, 0, true, false}, "too long": {at - 1, 65, true, false},
		"huge": {at - 4, 0xff, true, false}, "padding": {at + 63, 1, true, false}, "short but not last": {at - 1, 40, false, false},
	} {
		payload := make([]byte, at+64)
		tag.Seal(payload, 0, true, 40)
		payload[c.offset] = c.value
		copy(payload[KeySize:], tag.tag(payload, 0, c.last))
		if piece, ok := tag.Open(payload, 0, c.last); ok != c.ok || ok != (piece != nil) {
			t.Errorf("%s: opens is %v", what, ok)
		}
	}
}
