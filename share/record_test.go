package share

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime"
	"slices"
	"testing"

	"golang.org/x/crypto/chacha20poly1305"
)

func openRecord(sealed []byte, shares ...[]byte) (*Record, error) {
	var readers []*Reader
	for _, data := range shares {
		readers = append(readers, open(data))
	}
	c, err := NewCombiner(readers, nil)
	if err != nil {
		return nil, err
	}
	return c.OpenRecord(sealed)
}

func TestEveryQuorumOpensTheRecord(t *testing.T) {
	for _, text := range []bool{false, true} {
		shares := must(Split([]byte("hunter2"), bank, &Options{Text: text}))
		sealed := must(SealRecord(Record{Policy: []byte("the policy"), Shares: shares}))
		for _, shown := range []string{"hunter2", "policy", "managers", "tellers"} {
			if bytes.Contains(sealed, []byte(shown)) {
				t.Errorf("the record shows %q", shown)
			}
		}
		for set := 1; set < 32; set++ {
			var given [][]byte
			for seat, s := range shares {
				if set>>seat&1 == 1 {
					given = append(given, s.Bytes())
				}
			}
			record, err := openRecord(sealed, given...)
			if quorum := len(given) >= 3 && set&3 != 0; quorum != (err == nil) {
				t.Fatalf("seats %b: %v", set, err)
			}
			if err != nil {
				continue
			}
			for seat, s := range record.Shares {
				var want bytes.Buffer
				must(0, open(shares[seat].Bytes()).WriteBinary(&want))
				if !bytes.Equal(s.Bytes(), want.Bytes()) || s.Holder != shares[seat].Holder || string(record.Policy) != "the policy" {
					t.Fatalf("seats %b: another share for %s", set, s.Holder)
				}
			}
		}
	}
}

// specRecord builds a record from the format page alone, for the bank's shares.
func specRecord(shares [][]byte, nonce []byte, fields ...[]byte) []byte {
	return specRecordWithTail(shares, nonce, "", fields...)
}

func specRecordWithTail(shares [][]byte, nonce []byte, tail string, fields ...[]byte) []byte {
	data := make([][]byte, len(shares))
	for seat, s := range shares {
		data[seat] = open(s).stream.Chunk().Data
	}
	payload, fingerprint := must(bank.Combine(data)), open(shares[0]).Header().Fingerprint
	mac := func(key []byte, parts ...[]byte) []byte {
		h := hmac.New(sha256.New, key)
		h.Write(slices.Concat(parts...))
		return h.Sum(nil)
	}
	secret := payload[36:][:binary.BigEndian.Uint32(payload[32:])]
	key := mac(mac(fingerprint[:], payload[:16], secret), []byte("hss/1 record\x01"))
	var plain []byte
	for _, field := range fields {
		plain = append(binary.BigEndian.AppendUint32(plain, uint32(len(field))), field...)
	}
	head := slices.Concat([]byte("hss-record\x01"), fingerprint[:], nonce)
	return must(chacha20poly1305.NewX(key)).Seal(bytes.Clone(head), nonce, append(plain, tail...), head)
}

func TestRecordVector(t *testing.T) {
	dir := os.DirFS("testdata/record")
	file := func(name string) []byte { return must(fs.ReadFile(dir, name)) }
	sealed, policy := file("split.record"), file("policy.yaml")
	if sum := fmt.Sprintf("%x", sha256.Sum256(sealed)); sum != "83ae43dc45ee72c2d7a860424e1ba1ddb44eedc34208049cfe716bd894a4ccfb" {
		t.Errorf("the vector has changed, and now hashes to %s", sum)
	}
	var shares [][]byte
	for _, holder := range bank.Holders() {
		shares = append(shares, file(holder+".hss"))
	}
	if !bytes.Equal(sealed, specRecord(shares, sealed[27:51], append([][]byte{policy}, shares...)...)) {
		t.Error("the record is not as the format page says")
	}
	record := must(openRecord(sealed, shares[bo], shares[cy], shares[di]))
	if !bytes.Equal(record.Policy, policy) || !bytes.Equal(record.Shares[ann].Bytes(), shares[ann]) {
		t.Error("the record opens to something else")
	}
	again := must(SealRecord(*record))
	if !bytes.Equal(again, specRecord(shares, again[27:51], append([][]byte{policy}, shares...)...)) {
		t.Error("a new record is not as the format page says")
	}
	if err := open(sealed).Err(); !errors.Is(err, ErrNotShare) {
		t.Errorf("as a share: %v", err)
	}
}

func TestARecordPastItsLimitIsRefusedAtOnce(t *testing.T) {
	shares := must(Split(testSecret(chunkSize), threshold(1, 1), nil))
	many := Record{Shares: slices.Repeat(shares, 600)}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := SealRecord(many)
	runtime.ReadMemStats(&after)
	if allocated := after.TotalAlloc - before.TotalAlloc; !errors.Is(err, ErrRecordTooLarge) || allocated > 8*chunkSize {
		t.Errorf("%v, after %d bytes", err, allocated)
	}

	// The limit is exact, whatever the form of the shares. The policy's memory is never touched.
	record := Record{Shares: must(Split(testSecret(32), threshold(2, 30), &Options{Text: true}))}
	room := MaxRecord - len(must(SealRecord(record)))
	policy := make([]byte, room+1)
	for size, want := range map[int]bool{room: false, room + 1: true} {
		if record.Policy = policy[:size]; record.tooLarge() != want {
			t.Errorf("a policy of %d bytes is too large: %v", size, !want)
		}
	}
}

func TestBadRecords(t *testing.T) {
	dealt := must(Split(testSecret(32), bank, nil))
	var s [][]byte
	for _, share := range dealt {
		s = append(s, share.Bytes())
	}
	sealed := must(SealRecord(Record{Shares: dealt}))
	for i := 0; i < len(sealed); i += 1 + i/32 {
		for _, bad := range [][]byte{flip(sealed, i, 1), sealed[:i]} {
			if _, err := openRecord(bad, s[:3]...); err == nil {
				t.Fatalf("a fault at byte %d is taken", i)
			}
		}
	}
	other := split(testSecret(32), bank, nil)
	if _, err := openRecord(sealed, other...); !errors.Is(err, ErrOtherSplit) {
		t.Errorf("another split of the same secret: %v", err)
	}

	// What a former quorum could seal.
	for what, fields := range map[string][][]byte{
		"nothing":         nil,
		"no shares":       {{}},
		"too few":         {{}, s[0], s[1], s[2], s[3]},
		"too many":        {{}, s[0], s[1], s[2], s[3], s[4], s[4]},
		"out of order":    {{}, s[1], s[0], s[2], s[3], s[4]},
		"a changed share": {{}, s[0], s[1], s[2], s[3], flip(s[4], 150, 1)},
		"more in a field": {{}, s[0], s[1], s[2], s[3], append(bytes.Clone(s[4]), 0)},
		"another split":   append([][]byte{{}}, other...),
	} {
		if _, err := openRecord(specRecord(s, make([]byte, 24), fields...), s[:3]...); !errors.Is(err, ErrDamaged) {
			t.Errorf("%s: %v", what, err)
		}
	}

	for _, tail := range []string{"", "\x00", "\x00\x00\x00", "\x00\x00\x00\x00", "\x00\x00\x00\x01x", "\x00\x00\x00\x02x"} {
		_, err := openRecord(specRecordWithTail(s, make([]byte, 24), tail, append([][]byte{{}}, s...)...), s[:3]...)
		if (err == nil) != (tail == "") || err != nil && !errors.Is(err, ErrDamaged) {
			t.Errorf("%q after the last field: %v", tail, err)
		}
	}

	if _, err := SealRecord(Record{Shares: dealt[:4]}); err == nil {
		t.Error("a record with a share missing is sealed")
	}
	if _, err := SealRecord(Record{}); err == nil {
		t.Error("an empty record is sealed")
	}
	long := must(Split(testSecret(chunkSize+1), threshold(1, 1), nil))
	if _, err := SealRecord(Record{Shares: long}); !errors.Is(err, ErrRecordTooLarge) {
		t.Errorf("a long secret: %v", err)
	}
	must(SealRecord(Record{Shares: must(Split(testSecret(chunkSize), threshold(1, 1), nil))}))
}
