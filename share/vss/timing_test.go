package vss

import (
	"flag"
	"testing"

	decred "github.com/decred/dcrd/dcrec/secp256k1/v4"

	"github.com/hss/hss/internal/timing"
	"github.com/hss/hss/share/vss/internal/curve"
)

var samples = flag.Int("timing", 0, "run the timing tests, with this many samples for each case")

// checkTiming reports whether the time of run depends on its scalars as
// expected. They are either all 1 or random.
func checkTiming(t *testing.T, name string, wantLeak bool, count int, run func([]curve.Scalar)) {
	t.Helper()
	if *samples <= 0 {
		t.Skip("run with -timing 100000, on a quiet machine")
	}
	secret, scalars := make([]byte, 32*count), make([]curve.Scalar, count)
	got := timing.MaxT(timing.Measure(*samples, secret, func() {
		for i := range scalars {
			copy(scalars[i][:], secret[32*i:])
			scalars[i][0] &= 0x0f // below every order
			scalars[i][31] |= 1   // and not zero
		}
		run(scalars)
	}))
	t.Logf("%s: |t| = %.1f", name, got)
	if leak := got > timing.Limit; leak != wantLeak {
		t.Errorf("%s: leak found: %v, want %v", name, leak, wantLeak)
	}
}

func TestTimingControl(t *testing.T) {
	checkTiming(t, "decred's multiplication", true, 1, func(s []curve.Scalar) {
		decred.PrivKeyFromBytes(s[0][:]).PubKey()
	})
}

func TestTimingDealing(t *testing.T) {
	for _, name := range curves {
		t.Run(string(name), func(t *testing.T) {
			v := must(New(named("bank"), name))
			c := must(v.KeyGen([]byte("id"), []int{0, 2, 3})).ceremony
			checkTiming(t, "SplitScalar, by key", false, 1, func(key []curve.Scalar) {
				mustSplit(v, v.group.ScalarBytes(key[0]))
			})
			checkTiming(t, "a dealing with its proof, by rows", false, v.matrix.height, func(rows []curve.Scalar) {
				must(c.dealRows(0, rows))
			})
		})
	}
}

func TestTimingPart(t *testing.T) {
	for _, name := range curves {
		t.Run(string(name), func(t *testing.T) {
			v := must(New(named("bank"), name))
			c, shares := mustSplit(v, randomKey(v))
			peer, _ := newPeer(c)
			checkTiming(t, "a part with its proof, by share", false, 1, func(share []curve.Scalar) {
				must(forged(shares[2], share[0]).Agree(job, peer))
			})
		})
	}
}

// The request is public, and stays the same. So these time the steps that meet
// a secret, and not the whole of Nonce.Sign, which would refuse other nonces.
func TestTimingSignatureShare(t *testing.T) {
	c, shares := bankKey(t)
	points := map[int]noncePoints{}
	for seat, n := range firstRound(pick(shares, 0, 2, 3), job, payment).nonces {
		points[seat] = n.points
	}
	s := must(c.newSigning(payment, points))
	checkTiming(t, "a nonce's points, by share and randomness", false, 3, func(secrets []curve.Scalar) {
		random := nonceRandomness{secrets[1], secrets[2]}
		for _, nonce := range random.nonces(c.scheme.group, &secrets[0]) {
			c.scheme.group.BaseMult(nonce)
		}
	})
	checkTiming(t, "a signature share, by share and randomness", false, 3, func(secrets []curve.Scalar) {
		s.respond(2, &secrets[0], &nonceRandomness{secrets[1], secrets[2]})
	})
}
