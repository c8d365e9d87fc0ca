package vss

import (
	"bytes"
	"errors"
	"fmt"
	"math/big"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/hss/hss/internal/vssfile"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/share/vss/internal/curve"
)

func TestSplitRefusesWhatIsNoKey(t *testing.T) {
	eachCurve(t, func(t *testing.T, name Curve) {
		v := must(New(named("bank"), name))
		key := randomKey(v)
		zero, order := make([]byte, 32), encodeNumber(name, v.group.Order())
		for _, bad := range [][]byte{nil, key[:31], append(key, 0), zero, order, bytes.Repeat([]byte{0xff}, 32)} {
			if _, _, err := v.Split(bad); err == nil {
				t.Errorf("%x is split", bad)
			}
		}
	})
}

func TestSplitIsSplitScalar(t *testing.T) {
	v := must(New(named("bank"), Ed25519))
	key := encodeNumber(Ed25519, big.NewInt(7))
	if _, shares, err := v.Split(key); err != nil || !bytes.Equal(keyOf(t, shares), key) {
		t.Errorf("another key is shared, or the error is %v", err)
	}
}

func TestNewRefuses(t *testing.T) {
	idle := must(scheme.Restore(scheme.Policy{Levels: []scheme.Level{
		{Name: "a", Holders: scheme.Numbered("a", 2), Threshold: 2},
		{Name: "b", Holders: scheme.Numbered("b", 1), Threshold: 9},
	}}))
	for _, s := range []*scheme.Scheme{nil, new(scheme.Scheme), idle} {
		if _, err := New(s, P256); err == nil {
			t.Error("a policy is accepted")
		}
	}
	if _, err := New(named("bank"), "P-384"); err == nil {
		t.Error("an unknown curve is accepted")
	}
}

// forged returns a share with another value, as a cheating dealer would make.
func forged(s *Share, value curve.Scalar) *Share {
	return &Share{commitment: s.commitment, seat: s.seat, value: hide(&value)}
}

func TestWrongSharesAreNamed(t *testing.T) {
	eachCurve(t, func(t *testing.T, name Curve) {
		v := must(New(named("bank"), name))
		key := randomKey(v)
		c, shares := mustSplit(v, key)
		_, again := mustSplit(v, key)
		for seat, share := range shares {
			wrong := forged(share, v.group.Add(*share.value(), curve.Small(1)))
			wantBlame(t, c.Verify(wrong), ErrWrong, seat)
			wantBlame(t, c.Verify(forged(share, *shares[(seat+1)%5].value())), ErrWrong, seat)
			wantBlame(t, c.Verify(again[seat]), ErrForeign, seat)
			_, err := ParseShare(wrong.Bytes())
			wantBlame(t, err, ErrWrong, seat)
		}

		// A bad share hides no sound one for its seat, and a spare one is checked too.
		wrong := forged(shares[0], curve.Small(7))
		got, refused, err := c.Combine([]*Share{wrong, shares[0], nil, shares[2], shares[3], again[4]})
		bothNamed := len(refused) == 2 && refused[0].Holder == "ann" && refused[1].Seat == 4
		if err != nil || !bytes.Equal(got, key) || !bothNamed {
			t.Errorf("refused %v, with the error %v", refused, err)
		}

		got, _, err = c.Combine([]*Share{wrong, shares[2], shares[3], shares[4]})
		wantBlame(t, err, ErrWrong, 0)
		if short, ok := errors.AsType[*scheme.QuorumError](err); !ok || got != nil || short.More != 1 {
			t.Errorf("three tellers: %v", err)
		}
		if _, _, err := c.Combine(pick(shares, 0, 2, 2)); err == nil {
			t.Error("a share counts twice")
		}
	})
}

func TestShareDealtAsZero(t *testing.T) {
	eachCurve(t, func(t *testing.T, name Curve) {
		v := must(New(threshold(2, 3), name))
		var minusOne curve.Scalar
		new(big.Int).Sub(v.group.Order(), big.NewInt(1)).FillBytes(minusOne[:])
		c, shares, err := v.split([]curve.Scalar{curve.Small(2), minusOne}) // 2 - x
		if err != nil {
			t.Fatal(err)
		}
		_, err = c.PublicShare(1)
		wantBlame(t, err, ErrWrong, 1)
		_, err = ParseShare(altered(shares[0].Bytes(), func(f *vssfile.File) {
			f.Seat = 1
			clear(f.Scalar)
		}))
		wantBlame(t, err, ErrWrong, 1)
	})
}

func TestQuorumArguments(t *testing.T) {
	v := must(New(named("bank"), P256))
	c, shares := mustSplit(v, randomKey(v))
	for _, seats := range [][]int{nil, {2, 3, 4}, {0, 2, 2}, {0, 2, 3, 3}, {0, 2, 3, 5}, {-1, 0, 2, 3}} {
		if _, err := c.Coefficients(seats); err == nil {
			t.Errorf("%v has coefficients", seats)
		}
		if _, err := shares[2].Additive(seats); err == nil {
			t.Errorf("%v has additive shares", seats)
		}
	}
	if _, err := shares[1].Additive([]int{0, 2, 3}); err == nil {
		t.Error("an outsider has an additive share")
	}
	for _, seat := range []int{-1, 5} {
		if _, err := c.PublicShare(seat); err == nil {
			t.Errorf("seat %d has a public share", seat)
		}
	}
	seats := []int{4, 3, 2, 0}
	backwards := must(c.Coefficients(seats))
	slices.Reverse(backwards)
	if !reflect.DeepEqual(backwards, must(c.Coefficients([]int{0, 2, 3, 4}))) || seats[0] != 4 {
		t.Error("the order of seats matters, or is changed")
	}
}

func TestPrintingShowsNoSecret(t *testing.T) {
	v := must(New(named("bank"), P256))
	_, shares := mustSplit(v, randomKey(v))
	m := must(must(v.KeyGen([]byte("id"), []int{0, 1, 2})).Deal(0))[1]
	_, signers := bankKey(t)
	random := new(nonceRandomness)
	n := signers[0].newNonce(subjectOf(job, nil), random)
	type hidden struct{ inner any }
	for _, verb := range []string{"%v", "%+v", "%#v", "%s", "%q", "%x", "%d"} {
		show := func() string {
			values := []any{shares[0], *shares[0], m, *m, n, *n}
			return fmt.Sprintf(verb, []any{values, hidden{inner: values}})
		}
		// What is printed cannot depend on the secret.
		before := show()
		shares[0].value()[5]++
		m.value()[5]++
		signers[0].value()[5]++
		random[1][5]++
		if show() != before {
			t.Errorf("%s shows the secret", verb)
		}
	}
	if got := fmt.Sprint(shares[1], m); !strings.HasSuffix(got, " message from seat 0 to seat 1") {
		t.Errorf("they print as %s", got)
	}
}

func TestWipe(t *testing.T) {
	v := must(New(named("bank"), Ed25519))
	c, shares := mustSplit(v, randomKey(v))
	clear(shares[0].Scalar())
	clear(shares[0].Bytes())
	clear(c.PublicKey())
	if _, err := ParseShare(shares[0].Bytes()); err != nil {
		t.Errorf("clearing a returned slice changed the share: %v", err)
	}
	twin := *shares[0]
	shares[0].Wipe()
	if *twin.value() != (curve.Scalar{}) || twin.Scalar() != nil || twin.Bytes() != nil || c.Verify(&twin) == nil {
		t.Error("a wiped share is still usable")
	}
	m := must(must(v.KeyGen([]byte("id"), []int{0, 1, 2})).Deal(0))[0]
	m.Wipe()
	if *m.value() != (curve.Scalar{}) || m.Bytes() != nil {
		t.Error("a wiped message is still usable")
	}
}

// Every method is called with zero arguments, on nil, zero and sound values.
func TestNothingPanicsAtZero(t *testing.T) {
	v := must(New(named("bank"), Ed25519))
	c, shares := mustSplit(v, randomKey(v))
	k := must(v.KeyGen([]byte("id"), []int{0, 1, 2}))
	r := must(v.Redeal([]byte("id"), c, []int{0, 1, 2}))
	for _, sound := range []any{v, c, shares[0], k, r, must(k.Deal(0))[0], must(shares[1].NewNonce(nil))} {
		kind := reflect.TypeOf(sound)
		for i, receiver := range []reflect.Value{reflect.Zero(kind), reflect.New(kind.Elem()), reflect.ValueOf(sound)} {
			for method, f := range receiver.Methods() {
				if _, byValue := kind.Elem().MethodByName(method.Name); byValue || method.Name == "UnmarshalText" ||
					method.Name == "UnmarshalBinary" {
					continue // TestZeroValuesSurviveJSON has these
				}
				var arguments []reflect.Value
				for in := range f.Type().Ins() {
					arguments = append(arguments, reflect.Zero(in))
				}
				for _, out := range f.Call(arguments) {
					if i < 2 && out.Type() == reflect.TypeFor[error]() && out.IsNil() {
						t.Errorf("%v.%s gives no error at zero", kind, method.Name)
					}
				}
			}
		}
	}
}

func TestConcurrentVerify(t *testing.T) {
	v := must(New(named("group-in-a-level"), P256))
	c, shares := mustSplit(v, randomKey(v))
	var wg sync.WaitGroup
	for _, share := range shares {
		wg.Go(func() {
			if err := c.Verify(share); err != nil {
				t.Error(err)
			}
		})
	}
	wg.Wait()
}

func BenchmarkVSS(b *testing.B) {
	policies := []struct {
		name   string
		policy *scheme.Scheme
	}{
		{name: "bank", policy: named("bank")},
		{name: "10-of-20", policy: threshold(10, 20)},
		{name: "five-ranks", policy: named("five-ranks")},
		{name: "255-of-255", policy: threshold(255, 255)},
	}
	for _, p := range policies {
		for _, name := range curves {
			v := must(New(p.policy, name))
			key := randomKey(v)
			c, shares := mustSplit(v, key)
			everyone := seatRange(0, len(shares))
			run := func(work string, f func()) {
				b.Run(p.name+"/"+string(name)+"/"+work, func(b *testing.B) {
					for b.Loop() {
						f()
					}
				})
			}
			run("split", func() { mustSplit(v, key) })
			run("parse", func() { must(ParseShare(shares[0].Bytes())) })
			run("coefficients", func() { must(c.Coefficients(everyone)) })
			run("split-and-verify", func() {
				c, shares := mustSplit(v, key)
				for _, share := range shares {
					must(0, c.Verify(share))
				}
			})
		}
	}
}
