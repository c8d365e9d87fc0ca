package vss

import (
	"encoding/hex"
	"encoding/json"
	"errors"
	"math/big"
	"os"
	"slices"
	"testing"
	"testing/cryptotest"

	"github.com/hss/hss/internal/vssfile"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/scheme/policyfile"
	"github.com/hss/hss/share/vss/internal/curve"
)

var curves = []Curve{Ed25519, P256, Secp256k1}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func eachCurve(t *testing.T, f func(t *testing.T, c Curve)) {
	for _, c := range curves {
		t.Run(string(c), func(t *testing.T) {
			reseed(t)
			f(t, c)
		})
	}
}

func reseed(t *testing.T) { cryptotest.SetGlobalRandom(t, 1) }

func errOf[T any](_ T, err error) error { return err }

// isShort reports whether an error says that there is no quorum.
func isShort(err error) bool {
	_, ok := errors.AsType[*scheme.QuorumError](err)
	return ok
}

func readJSON[T any](path string) (v T) {
	err := json.Unmarshal(must(os.ReadFile(path)), &v)
	return must(v, err)
}

func unhex(s string) []byte { return must(hex.DecodeString(s)) }

// named returns one of package scheme's test policies.
func named(name string) *scheme.Scheme {
	type entry struct {
		Name   string
		Policy json.RawMessage
	}
	for _, e := range readJSON[[]entry]("../../scheme/testdata/policies.json") {
		if e.Name == name {
			return must(scheme.New(must(policyfile.Parse(name, e.Policy)).Policy))
		}
	}
	panic("no policy " + name)
}

func threshold(k, n int) *scheme.Scheme { return must(scheme.New(scheme.Threshold(k, n))) }

func randomKey(v *Scheme) []byte { return v.group.ScalarBytes(v.group.Random()) }

func mustSplit(v *Scheme, key []byte) (*Commitment, []*Share) {
	c, shares, err := v.SplitScalar(key)
	return must(c, err), shares
}

func pick(shares []*Share, seats ...int) (picked []*Share) {
	for _, seat := range seats {
		picked = append(picked, shares[seat])
	}
	return picked
}

// number reads an encoded scalar.
func number(c Curve, encoded []byte) *big.Int {
	encoded = slices.Clone(encoded)
	if c == Ed25519 {
		slices.Reverse(encoded)
	}
	return new(big.Int).SetBytes(encoded)
}

// encodeNumber writes any number below 2^256 as a scalar is written.
func encodeNumber(c Curve, n *big.Int) []byte {
	encoded := n.FillBytes(make([]byte, 32))
	if c == Ed25519 {
		slices.Reverse(encoded)
	}
	return encoded
}

func negate(g *curve.Group, p curve.Point) curve.Point {
	var minusOne curve.Scalar
	new(big.Int).Sub(g.Order(), big.NewInt(1)).FillBytes(minusOne[:])
	return p.MultVarTime(minusOne)
}

// altered returns a copy of a file with one change.
func altered(data []byte, change func(*vssfile.File)) []byte {
	f, _, err := vssfile.Decode(slices.Clone(data))
	change(must(f, err))
	return f.Bytes()
}

// inboxes are by recipient, and then by sender.
type inboxes []map[int][]byte

func (in *inboxes) post(sender int, messages []*Message) {
	for seat, m := range messages {
		if seat == len(*in) {
			*in = append(*in, map[int][]byte{})
		}
		(*in)[seat][sender] = m.Bytes()
	}
}

func (in inboxes) finish(finish func(int, map[int][]byte) (*Share, error)) (shares []*Share) {
	for seat, inbox := range in {
		shares = append(shares, must(finish(seat, inbox)))
	}
	return shares
}

func startKeyGen(v *Scheme, id string, senders ...int) (k *KeyGen, in inboxes) {
	k = must(v.KeyGen([]byte(id), senders))
	for _, sender := range senders {
		in.post(sender, must(k.Deal(sender)))
	}
	return k, in
}

func startRedeal(v *Scheme, id string, old []*Share, senders ...int) (r *Redeal, in inboxes) {
	r = must(v.Redeal([]byte(id), old[0].Commitment(), senders))
	for _, sender := range senders {
		in.post(sender, must(r.Deal(old[sender])))
	}
	return r, in
}

// blamed returns the seats that an error names.
func blamed(err error) (seats []int) {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		for _, part := range joined.Unwrap() {
			seats = append(seats, blamed(part)...)
		}
	} else if e, ok := errors.AsType[*Error](err); ok {
		seats = append(seats, e.Seat)
	}
	return seats
}

func wantBlame(t *testing.T, err, cause error, seats ...int) {
	t.Helper()
	if !errors.Is(err, cause) || !slices.Equal(blamed(err), seats) {
		t.Errorf("got %v; want %q, naming just the seats %v", err, cause, seats)
	}
}
