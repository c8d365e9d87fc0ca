package vss

import (
	"bytes"
	"errors"
	"maps"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/hss/hss/internal/vssfile"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/share/vss/internal/curve"
)

// keyOf recovers from all the shares, which must have one commitment.
func keyOf(t *testing.T, shares []*Share) []byte {
	t.Helper()
	key, refused, err := shares[0].Commitment().Combine(shares)
	if err != nil || refused != nil {
		t.Fatal(err, refused)
	}
	return key
}

func TestKeyGenAndRedeals(t *testing.T) {
	eachCurve(t, func(t *testing.T, name Curve) {
		k, in := startKeyGen(must(New(named("bank"), name)), "first", 4, 0, 3, 2)
		shares := in.finish(k.Finish)
		key := keyOf(t, shares)
		public := shares[0].Commitment().PublicKey()
		steps := []struct {
			policy  string
			senders []int
		}{
			{policy: "bank", senders: []int{4, 1, 2}},
			{policy: "group-in-a-level", senders: []int{0, 1, 3}},
			{policy: "any-one", senders: []int{0, 4, 5, 7, 8}},
			{policy: "bank", senders: []int{2}},
		}
		for _, step := range steps {
			old := shares
			for seat := range old {
				old[seat] = must(ParseShare(old[seat].Bytes()))
			}
			r, in := startRedeal(must(New(named(step.policy), name)), step.policy, old, step.senders...)
			shares = in.finish(r.Finish)
			c := shares[0].Commitment()
			if !bytes.Equal(c.PublicKey(), public) || !bytes.Equal(keyOf(t, shares), key) {
				t.Fatalf("the redeal to %s changed the key", step.policy)
			}
			wantBlame(t, c.Verify(old[0]), ErrForeign, 0)
		}
	})
}

func TestHonestRedealPartsOldSharesFromNew(t *testing.T) {
	eachCurve(t, func(t *testing.T, name Curve) {
		v := must(New(named("bank"), name))
		key := randomKey(v)
		_, old := mustSplit(v, key)
		r, in := startRedeal(v, "refresh", old, 0, 2, 3)
		fresh := in.finish(r.Finish)
		mixed := []*Share{old[0], fresh[2], fresh[3]}
		_, _, err := fresh[0].Commitment().Combine(mixed)
		wantBlame(t, err, ErrForeign, 0)
		_, _, err = old[0].Commitment().Combine(mixed)
		wantBlame(t, err, ErrForeign, 2, 3)

		// Nor do their bare scalars.
		sum := number(name, nil)
		for _, share := range mixed {
			sum.Add(sum, number(name, must(share.Additive([]int{0, 2, 3}))))
		}
		if sum.Mod(sum, v.group.Order()).Cmp(number(name, key)) == 0 {
			t.Error("old and new scalars give the key")
		}
	})
}

// A trial is an honest ceremony under the bank policy among the senders 0, 2
// and 3, in which seat 3 is about to cheat seat 1.
type trial struct {
	*ceremony
	inbox map[int][]byte
	value curve.Scalar // what seat 3 may deal
}

const victim, cheat = 1, 3

func (tr trial) refuses(t *testing.T, what string, message []byte, cause error) {
	t.Helper()
	inbox := maps.Clone(tr.inbox)
	inbox[cheat] = message
	share, err := tr.finish(victim, inbox)
	if share != nil || !errors.Is(err, cause) || !slices.Equal(blamed(err), []int{cheat}) {
		t.Errorf("%s: got %v; want %q, naming seat %d alone", what, err, cause, cheat)
	}
}

func (tr trial) change(f func(*vssfile.File)) []byte { return altered(tr.inbox[cheat], f) }

func (tr trial) file(sender int) *vssfile.File {
	f, _, err := vssfile.Decode(tr.inbox[sender])
	return must(f, err)
}

func eachTrial(t *testing.T, f func(t *testing.T, tr trial)) {
	eachCurve(t, func(t *testing.T, name Curve) {
		v := must(New(named("bank"), name))
		k, in := startKeyGen(v, "id", 0, 2, 3)
		t.Run("keygen", func(t *testing.T) {
			f(t, trial{ceremony: k.ceremony, inbox: in[victim], value: v.group.Random()})
		})
		old := in.finish(k.Finish)
		r, in := startRedeal(v, "id", old, 0, 2, 3)
		value := v.group.Mul(r.ceremony.coefficients[cheat], *old[cheat].value())
		t.Run("redeal", func(t *testing.T) { f(t, trial{ceremony: r.ceremony, inbox: in[victim], value: value}) })
	})
}

func TestBadMessagesNameTheirSender(t *testing.T) {
	eachTrial(t, func(t *testing.T, tr trial) {
		sound, other := tr.inbox[cheat], tr.file(2)
		tr.refuses(t, "nothing", nil, ErrMissing)
		tr.refuses(t, "cut short", sound[:len(sound)-1], ErrMalformed)
		tr.refuses(t, "a share file", must(tr.finish(victim, tr.inbox)).Bytes(), ErrMalformed)
		tr.refuses(t, "another's message", tr.inbox[2], ErrForeign)
		tr.refuses(t, "for another seat", must(tr.deal(cheat, tr.value))[0].Bytes(), ErrForeign)
		copied := altered(tr.inbox[2], func(f *vssfile.File) { f.Sender = cheat })
		tr.refuses(t, "another's message, relabelled", copied, ErrWrong)

		changes := []struct {
			what   string
			cause  error
			change func(f *vssfile.File)
		}{
			{what: "a wrong share", cause: ErrWrong, change: func(f *vssfile.File) { f.Scalar[15] ^= 1 }},
			{what: "a zero share", cause: ErrWrong, change: func(f *vssfile.File) { clear(f.Scalar) }},
			{what: "an unreduced share", cause: ErrMalformed, change: func(f *vssfile.File) {
				f.Scalar = bytes.Repeat([]byte{0xff}, 32)
			}},
			{what: "a short commitment", cause: ErrMalformed, change: func(f *vssfile.File) {
				f.Commitment.Points = f.Commitment.Points[:2]
			}},
			{what: "a long commitment", cause: ErrMalformed, change: func(f *vssfile.File) {
				f.Commitment.Points = append(f.Commitment.Points, f.Nonce)
			}},
			{what: "a higher threshold", cause: ErrForeign, change: func(f *vssfile.File) {
				f.Commitment.Policy[0].Threshold, f.Commitment.Policy[1].Threshold = 4, 4
				f.Commitment.Points = append(f.Commitment.Points, f.Nonce)
			}},
			{what: "no proof", cause: ErrMalformed, change: func(f *vssfile.File) { f.Nonce = nil }},
			{what: "a wrong proof", cause: ErrWrong, change: func(f *vssfile.File) { f.Response[15] ^= 1 }},
			{what: "another's proof", cause: ErrWrong, change: func(f *vssfile.File) {
				f.Nonce, f.Response = other.Nonce, other.Response
			}},
		}
		for _, c := range changes {
			tr.refuses(t, c.what, tr.change(c.change), c.cause)
		}

		inbox := map[int][]byte{0: tr.inbox[0], 3: sound[1:], 4: sound, -7: sound}
		_, err := tr.finish(victim, inbox)
		wantBlame(t, err, ErrMissing, 2, 3, -7, 4)
		if !strings.Contains(err.Error(), "seat 2 (cy): no message") {
			t.Errorf("the error gives no name: %v", err)
		}
	})
}

// Each of these ceremonies differs from the trial in one thing.
func TestReplayedMessages(t *testing.T) {
	eachTrial(t, func(t *testing.T, tr trial) {
		v, id := tr.scheme, []byte("id")
		renamed := named("bank").Policy()
		renamed.Levels[0].Name = "directors"
		stranger, _ := mustSplit(v, randomKey(v))
		others := map[string]*ceremony{
			"identifier":     must(v.newCeremony([]byte("id2"), tr.old, tr.senders)),
			"senders":        must(v.newCeremony(id, tr.old, []int{1, 2, 3})),
			"old commitment": must(v.newCeremony(id, stranger, tr.senders)),
			"policy":         must(must(New(must(scheme.New(renamed)), v.curve)).newCeremony(id, tr.old, tr.senders)),
		}
		for what, c := range others {
			replayed := must(c.deal(cheat, tr.value))[victim].Bytes()
			tr.refuses(t, "another "+what, replayed, ErrForeign)
			relabelled := altered(replayed, func(f *vssfile.File) {
				f.Ceremony, f.Commitment.Policy = tr.digest, v.shape
			})
			tr.refuses(t, "another "+what+", relabelled", relabelled, ErrWrong)
		}
		next := curves[(slices.Index(curves, v.curve)+1)%len(curves)]
		c := must(must(New(v.policy, next)).newCeremony(id, tr.old, tr.senders))
		tr.refuses(t, "another curve", must(c.deal(cheat, curve.Small(5)))[victim].Bytes(), ErrForeign)
		if c.digest == tr.digest {
			t.Error("the ceremony is not bound to the curve")
		}
	})
}

// The cheat chooses a point so that the sum of one row is a value that it
// knows, and balances another row so that the victim's share still fits.
func TestCancellingTheOthers(t *testing.T) {
	eachCurve(t, func(t *testing.T, name Curve) {
		v := must(New(threshold(3, 4), name))
		g := v.group
		k, in := startKeyGen(v, "id", 0, 2, 3)
		tr := trial{ceremony: k.ceremony, inbox: in[victim]}
		for _, row := range []int{0, 1} {
			rows := v.randomRows(g.Random())
			f, _, _ := vssfile.Decode(must(tr.dealRows(cheat, rows))[victim].Bytes())
			points := must(v.commit(rows)).points
			first := must(v.parsePoints(tr.file(0).Commitment.Points))
			second := must(v.parsePoints(tr.file(2).Commitment.Points))
			honest := first.points[row].Add(second.points[row])
			// The victim's label is 2.
			points[row] = points[row].Add(negate(g, honest.Double()))
			points[row+1] = points[row+1].Add(honest)
			rogue := must(v.commitmentOf(points))
			f.Commitment = rogue.wire
			if _, err := rogue.parseValue(f); err != nil {
				t.Fatalf("the test's share does not fit: %v", err)
			}
			prove(f, rogue, rows)
			tr.refuses(t, "a cancelling point", f.Bytes(), ErrWrong)
		}
	})
}

func TestSendersWhoAllCancel(t *testing.T) {
	eachCurve(t, func(t *testing.T, name Curve) {
		v := must(New(threshold(2, 2), name))
		c := must(v.KeyGen([]byte("id"), []int{0, 1})).ceremony
		var minusOne curve.Scalar
		order := v.group.Order()
		order.SetBit(order, 0, 0).FillBytes(minusOne[:])
		var in inboxes
		in.post(0, must(c.deal(0, curve.Small(1))))
		in.post(1, must(c.deal(1, minusOne)))
		if _, err := c.finish(0, in[0]); !errors.Is(err, ErrWrong) {
			t.Errorf("a key of zero: %v", err)
		}
	})
}

// lastSenderRows returns rows that deal value, and bring the sum of a seat's
// shares to want, given what the other senders dealt it. Only the last row is
// chosen for that, by math/big.
func lastSenderRows(v *Scheme, value curve.Scalar, seat int, inbox map[int][]byte, want *big.Int) []curve.Scalar {
	rows := v.randomRows(value)
	last := len(rows) - 1
	rows[last] = curve.Scalar{}
	lacking := new(big.Int).Sub(want, new(big.Int).SetBytes(v.matrix.deal(rows)[seat][:]))
	for _, message := range inbox {
		lacking.Sub(lacking, number(v.curve, message[len(message)-32:]))
	}
	order := v.group.Order()
	lacking.Mul(lacking, new(big.Int).ModInverse(columnsOf(v)[seat][last], order))
	lacking.Mod(lacking, order).FillBytes(rows[last][:])
	return rows
}

// The cheat uses only its old share and the message that it was sent.
func TestLastSenderVoidsARefresh(t *testing.T) {
	eachCurve(t, func(t *testing.T, name Curve) {
		v := must(New(threshold(2, 3), name))
		c, old := mustSplit(v, randomKey(v))
		r := must(v.Redeal([]byte("refresh"), c, []int{0, 1}))
		var in inboxes
		in.post(0, must(r.Deal(old[0])))
		value := v.group.Mul(r.ceremony.coefficients[1], *old[1].value())
		rows := lastSenderRows(v, value, 1, in[1], number(name, old[1].Scalar()))
		in.post(1, must(r.ceremony.dealRows(1, rows)))
		for seat, share := range in.finish(r.Finish) {
			if !bytes.Equal(share.Bytes(), old[seat].Bytes()) {
				t.Errorf("seat %d has a new share", seat)
			}
		}
	})
}

// Two tellers' shares determine the third's, so they know what it was dealt.
func TestLastSenderMakesAShareZero(t *testing.T) {
	eachCurve(t, func(t *testing.T, name Curve) {
		v := must(New(named("bank"), name))
		c, old := mustSplit(v, randomKey(v))
		r := must(v.Redeal([]byte("refresh"), c, []int{0, 1, 2}))
		var in inboxes
		in.post(0, must(r.Deal(old[0])))
		in.post(1, must(r.Deal(old[1])))

		// The tellers' labels are 1, 2 and 3, and a share is a·k + b·k².
		known := map[int][]byte{}
		for sender := range 2 {
			dealt := func(seat int) *big.Int { return number(name, in[seat][sender][len(in[seat][sender])-32:]) }
			third := new(big.Int).Sub(dealt(3), dealt(2))
			third.Mul(third, big.NewInt(3))
			known[sender] = encodeNumber(name, third.Mod(third, v.group.Order()))
		}
		value := v.group.Mul(r.ceremony.coefficients[2], *old[2].value())
		messages := must(r.ceremony.dealRows(2, lastSenderRows(v, value, 4, known, new(big.Int))))
		in.post(2, messages)
		in[:4].finish(r.Finish)
		_, err := r.Finish(4, in[4])
		wantBlame(t, err, errZeroShare)
	})
}

func TestRedealOfAnotherValue(t *testing.T) {
	eachTrial(t, func(t *testing.T, tr trial) {
		if tr.old != nil {
			other := tr.scheme.group.Add(tr.value, curve.Small(1))
			tr.refuses(t, "another value", must(tr.deal(cheat, other))[victim].Bytes(), ErrWrong)
		}
	})
}

func TestPointsOfSmallOrder(t *testing.T) {
	v := must(New(named("bank"), Ed25519))
	k, in := startKeyGen(v, "id", 0, 2, 3)
	tr := trial{ceremony: k.ceremony, inbox: in[victim]}
	for _, p := range pointsOutside(tr.file(cheat).Commitment.Points[1]) {
		for j := range 3 {
			message := tr.change(func(f *vssfile.File) { f.Commitment.Points[j] = p.Bytes() })
			tr.refuses(t, "a small point", message, ErrMalformed)
		}
		tr.refuses(t, "a small nonce", tr.change(func(f *vssfile.File) { f.Nonce = p.Bytes() }), ErrMalformed)
	}
}

func TestTwoFacedSender(t *testing.T) {
	eachTrial(t, func(t *testing.T, tr trial) {
		first := must(tr.finish(victim, tr.inbox)).Commitment()
		inbox := maps.Clone(tr.inbox)
		inbox[cheat] = must(tr.deal(cheat, tr.value))[victim].Bytes()
		if second := must(tr.finish(victim, inbox)).Commitment(); first.Fingerprint() == second.Fingerprint() {
			t.Error("different commitments give one fingerprint")
		}
	})
}

func TestCeremonyArguments(t *testing.T) {
	v, id := must(New(named("bank"), P256)), []byte("id")
	c, shares := mustSplit(v, randomKey(v))
	_, strangers := mustSplit(v, randomKey(v))
	k, r := must(v.KeyGen(id, []int{0, 2, 3})), must(v.Redeal(id, c, []int{0, 2, 3}))
	cases := map[string]error{
		"no identifier":                errOf(v.KeyGen(nil, []int{0, 2, 3})),
		"from managers":                errOf(v.KeyGen(id, []int{2, 3, 4})),
		"no seat 5":                    errOf(v.KeyGen(id, []int{0, 2, 3, 5})),
		"seat 2 (cy): is listed twice": errOf(v.KeyGen(id, []int{2, 0, 3, 2})),
		"seat 3 (di): is listed twice": errOf(v.Redeal(id, c, []int{0, 3, 3})),
		"seat 4 (ed): the other":       errOf(v.Redeal(id, c, []int{0, 2, 3, 4})),
		"cannot be redealt":            errOf(must(New(named("bank"), Secp256k1)).Redeal(id, c, []int{0, 2, 3})),
		"seat 1 (bo): is not one":      errOf(k.Deal(1)),
		"seat 4 (ed): is not one":      errOf(r.Deal(shares[4])),
		"belongs elsewhere":            errOf(r.Deal(strangers[0])),
		"no seat -1":                   errOf(k.Finish(-1, nil)),
	}
	for want, err := range cases {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
