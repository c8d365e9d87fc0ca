package vss

import (
	"bytes"
	"crypto"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"errors"
	"flag"
	"maps"
	"math/big"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/crypto/ssh"

	"github.com/hss/hss/internal/vssfile"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/share/vss/internal/curve"
)

var payment, otherPayment = []byte("pay 10 to bo"), []byte("pay 99 to di")

// A session is a signature after its first round.
type session struct {
	nonces  map[int]*Nonce
	request *SignRequest
}

// firstRound has every one of the shares as a signer.
func firstRound(shares []*Share, context, message []byte) session {
	s := session{nonces: map[int]*Nonce{}, request: &SignRequest{Context: context, Message: message}}
	s.request.NonceCommitments = map[int][]byte{}
	for _, share := range shares {
		s.nonces[share.Seat()] = must(share.NewNonce(context))
		s.request.NonceCommitments[share.Seat()] = s.nonces[share.Seat()].Commitment()
	}
	return s
}

func (s session) secondRound() map[int][]byte {
	replies := map[int][]byte{}
	for seat := range s.request.NonceCommitments {
		replies[seat] = must(s.nonces[seat].Sign(s.request))
	}
	return replies
}

// with returns the request with another nonce commitment for a seat.
func (s session) with(seat int, reply []byte) *SignRequest {
	request := *s.request
	request.NonceCommitments = maps.Clone(request.NonceCommitments)
	request.NonceCommitments[seat] = reply
	return &request
}

func bankKey(t testing.TB) (*Commitment, []*Share) {
	if t, ok := t.(*testing.T); ok {
		reseed(t)
	}
	v := must(New(named("bank"), Ed25519))
	return mustSplit(v, randomKey(v))
}

func wantSignature(t *testing.T, c *Commitment, request *SignRequest, replies map[int][]byte) {
	t.Helper()
	signature, err := c.Signature(request, replies)
	if err != nil || !ed25519.Verify(c.PublicKey(), request.Message, signature) {
		t.Fatalf("%v: no signature from the seats %v: %v", c.scheme.shape, slices.Sorted(maps.Keys(replies)), err)
	}
}

func TestRFC9591Signing(t *testing.T) {
	want := readJSON[struct {
		Message, Signature string
		Signers            []struct {
			Seat                           int
			Randomness, Nonces, Points     [2]string
			BindingInput, BindingFactor, Z string
		}
	}]("testdata/rfc9591-signing.json")
	v := must(New(threshold(2, 3), Ed25519))
	c, shares := splitRows(t, v, readJSON[[]struct{ Rows []string }]("testdata/rfc9591.json")[0].Rows)

	nonces, commitments, points := map[int]*Nonce{}, map[int][]byte{}, map[int]noncePoints{}
	for _, signer := range want.Signers {
		random := nonceRandomness{[32]byte(unhex(signer.Randomness[0])), [32]byte(unhex(signer.Randomness[1]))}
		scalars := random.nonces(v.group, shares[signer.Seat].value())
		n := shares[signer.Seat].newNonce(subjectOf(job, nil), &random)
		values := must(vssfile.DecodeReply(n.Commitment(), vssfile.KindNonceCommitment)).Values
		for i := range 2 {
			wantHex(t, "a nonce", v.group.ScalarBytes(scalars[i]), signer.Nonces[i])
			wantHex(t, "a nonce's point", values[i], signer.Points[i])
		}
		nonces[signer.Seat], commitments[signer.Seat], points[signer.Seat] = n, n.Commitment(), n.points
	}
	request, _, err := c.NewSignRequest(job, unhex(want.Message), commitments)
	replies := session{nonces: nonces, request: must(request, err)}.secondRound()
	s := must(c.newSigning(request.Message, points))
	for _, signer := range want.Signers {
		wantHex(t, "a binding factor's input", s.bindingInput(signer.Seat), signer.BindingInput)
		wantHex(t, "a binding factor", v.group.ScalarBytes(s.bindingFactors[signer.Seat]), signer.BindingFactor)
		z := must(vssfile.DecodeReply(replies[signer.Seat], vssfile.KindSignatureShare)).Values[0]
		wantHex(t, "a signature share", z, signer.Z)
	}
	wantHex(t, "the signature", must(c.Signature(request, replies)), want.Signature)
}

// eachSubset calls f with the shares of every set of seats, and says by brute
// force whether it is a quorum, and whether one with nobody to spare.
func eachSubset(policy *scheme.Scheme, shares []*Share, f func(present []*Share, quorum, minimal bool)) {
	for set := range 1 << len(shares) {
		seats := slices.DeleteFunc(seatRange(0, len(shares)), func(seat int) bool { return set>>seat&1 == 0 })
		quorum := policy.Opens(seats)
		minimal := quorum
		for i := range seats {
			minimal = minimal && !policy.Opens(slices.Concat(seats[:i], seats[i+1:]))
		}
		f(pick(shares, seats...), quorum, minimal)
	}
}

func checkJustQuorumsAgree(t *testing.T, c *Commitment, shares []*Share) {
	peer, want := newPeer(c)
	all := partsOf(shares, job, peer)
	eachSubset(c.Policy(), shares, func(present []*Share, quorum, _ bool) {
		parts := map[int][]byte{}
		for _, share := range present {
			parts[share.seat] = all[share.seat]
		}
		got, refused, err := c.SharedSecret(job, peer, parts)
		if refused != nil || bytes.Equal(got, want) != quorum || isShort(err) == quorum {
			t.Fatalf("%v: %v is a quorum: %v; the error is %v", c.scheme.shape, present, quorum, err)
		}
	})
}

func checkJustQuorumsSign(t *testing.T, c *Commitment, shares []*Share) {
	eachSubset(c.Policy(), shares, func(present []*Share, quorum, minimal bool) {
		s := firstRound(present, job, payment)
		if len(present) > 0 && !minimal {
			_, err := s.nonces[present[0].seat].Sign(s.request)
			if errors.Is(err, ErrSpare) != quorum || isShort(err) == quorum {
				t.Fatalf("%v: a request that lists %v gives %v", c.scheme.shape, present, err)
			}
		}
		var err error
		s.request, _, err = c.NewSignRequest(job, payment, s.request.NonceCommitments)
		if isShort(err) == quorum {
			t.Fatalf("%v: %v is a quorum: %v; the error is %v", c.scheme.shape, present, quorum, err)
		}
		if quorum {
			wantSignature(t, c, s.request, s.secondRound())
		}
	})
}

var randomPolicies = flag.Int("policies", 36, "draw this many policies, and sign and agree under those of up to 6 people")

func TestJustQuorumsSignAndAgree(t *testing.T) {
	if testing.Short() {
		t.Skip("slow under emulation")
	}
	reseed(t)
	policies := slices.DeleteFunc(smallPolicies(*randomPolicies), func(s *scheme.Scheme) bool { return len(s.Holders()) > 6 })
	t.Logf("%d random policies", len(policies))
	for i, policy := range append(policies, named("bank"), threshold(1, 2), threshold(3, 4)) {
		v := must(New(policy, curves[i%len(curves)]))
		c, shares := mustSplit(v, randomKey(v))
		checkJustQuorumsAgree(t, c, shares)
		v = must(New(policy, Ed25519))
		c, shares = mustSplit(v, randomKey(v))
		checkJustQuorumsSign(t, c, shares)
	}
}

// The rule is "2 of (ann, bo, cy) and (ann or di)".
func TestPersonWithSeveralSeats(t *testing.T) {
	reseed(t)
	group := func(name string, threshold int, people ...string) scheme.Holder {
		levels := []scheme.Level{{Holders: scheme.Named(people...), Threshold: threshold}}
		return scheme.Holder{Name: name, Group: &scheme.Policy{Levels: levels}}
	}
	groups := []scheme.Holder{group("board", 2, "ann", "bo", "cy"), group("security", 1, "ann", "di")}
	policy := must(scheme.NewWithSeats(scheme.Policy{Levels: []scheme.Level{{Holders: groups, Threshold: 2}}}))
	v := throughJSON(*must(New(policy, Ed25519)))
	k, in := startKeyGen(v, "id", 0, 1, 3)
	shares := in.finish(k.Finish)
	c := shares[0].Commitment()
	checkJustQuorumsAgree(t, c, shares)
	checkJustQuorumsSign(t, c, shares)

	// Ann keeps a file for each of her seats, and needs both.
	var ann []*Share
	for _, seat := range policy.People()[0].Seats {
		ann = append(ann, must(ParseShare(shares[seat].Bytes())))
	}
	if len(shares) != 5 || len(ann) != 2 || ann[1].Seat() != 3 {
		t.Fatalf("there are %d shares, and ann has %v", len(shares), ann)
	}
	sign := func(present ...*Share) error {
		return errOf(must(c.Signer(holdersOf(present))).Sign(nil, payment, nil))
	}
	must(0, sign(ann[0], ann[1], shares[2]))
	if !isShort(sign(ann...)) || !isShort(sign(ann[0], shares[2])) {
		t.Error("ann signs alone, or with one of her seats")
	}
	err := c.VerifyCustody(3, job, must(ann[0].ProveCustody(job)))
	if fault, ok := errors.AsType[*Error](err); !ok || fault.Holder != "ann" || fault.Seat != 3 {
		t.Errorf("one of her seats stands for the other: %v", err)
	}
}

func TestBadSignatureSharesAreNamed(t *testing.T) {
	const kind = vssfile.KindSignatureShare
	c, shares := bankKey(t)
	signers := pick(shares, 0, 2, cheat)
	s := firstRound(signers, job, payment)

	// The cheat signs other requests with the same nonce.
	stored := must(s.nonces[cheat].ExportRiskingReuse())
	s.nonces[cheat] = must(shares[cheat].ImportNonceRiskingReuse(job, stored))
	signAgain := func(request *SignRequest) []byte {
		return must(must(shares[cheat].ImportNonceRiskingReuse(job, stored)).Sign(request))
	}
	otherMessage := *s.request
	otherMessage.Message = otherPayment
	replies := s.secondRound()
	sound := replies[cheat]
	z := number(Ed25519, must(vssfile.DecodeReply(sound, kind)).Values[0])
	plus := func(n *big.Int) []byte {
		return withValue(sound, kind, 0, encodeNumber(Ed25519, new(big.Int).Add(z, n)))
	}

	for _, f := range slices.Concat(forgeries(sound, kind), replays(sound, kind, map[string][]byte{
		"another's":       replies[2],
		"an earlier one":  firstRound(signers, job, payment).secondRound()[cheat],
		"another context": firstRound(signers, otherJob, payment).secondRound()[cheat],
		"another message": signAgain(&otherMessage),
		"a changed list":  signAgain(s.with(0, must(shares[0].NewNonce(job)).Commitment())),
	}), []forgery{
		{what: "a false z", reply: plus(big.NewInt(1)), cause: ErrWrong},
		{what: "an unreduced z", reply: plus(c.scheme.group.Order()), cause: ErrMalformed},
	}) {
		t.Log(f.what)
		_, err := c.Signature(s.request, map[int][]byte{0: replies[0], 2: replies[2], cheat: f.reply})
		wantBlame(t, err, f.cause, cheat)
	}

	// Two faults that cancel are both named.
	other := number(Ed25519, must(vssfile.DecodeReply(replies[2], kind)).Values[0])
	less := withValue(replies[2], kind, 0, encodeNumber(Ed25519, other.Sub(other, big.NewInt(1))))
	_, err := c.Signature(s.request, map[int][]byte{0: replies[0], 2: less, cheat: plus(big.NewInt(1))})
	wantBlame(t, err, ErrWrong, 2, cheat)

	wantSignature(t, c, s.request, replies)
	replies[4] = sound
	wantBlame(t, errOf(c.Signature(s.request, replies)), ErrForeign, 4)
}

func TestBadNonceCommitmentsAreNamed(t *testing.T) {
	const kind = vssfile.KindNonceCommitment
	c, shares := bankKey(t)
	s := firstRound(pick(shares, 0, 2, cheat), job, payment)
	sound := s.request.NonceCommitments[cheat]
	cheats := append(forgeries(sound, kind),
		forgery{what: "another's", reply: s.request.NonceCommitments[2], cause: ErrForeign},
		forgery{what: "another context", reply: must(shares[cheat].NewNonce(otherJob)).Commitment(), cause: ErrForeign})
	for i, p := range pointsOutside(c.PublicKey()) {
		cheats = append(cheats, forgery{what: "small order", reply: withValue(sound, kind, i%2, p.Bytes()), cause: ErrMalformed})
	}
	spare := must(shares[4].NewNonce(job)).Commitment()
	for _, f := range cheats {
		t.Log(f.what)
		bad := s.with(cheat, f.reply)
		wantBlame(t, errOf(s.nonces[0].Sign(bad)), f.cause, cheat)
		wantBlame(t, errOf(c.Signature(bad, nil)), f.cause, cheat)
		_, _, err := c.NewSignRequest(job, payment, bad.NonceCommitments)
		wantBlame(t, err, f.cause, cheat)

		bad.NonceCommitments[4] = spare
		request, refused, err := c.NewSignRequest(job, payment, bad.NonceCommitments)
		if err != nil || len(refused) != 1 || !slices.Equal(slices.Sorted(maps.Keys(request.NonceCommitments)), []int{0, 2, 4}) {
			t.Errorf("the rest give the error %v, and refuse %v", err, refused)
		}
	}
	wantSignature(t, c, s.request, s.secondRound()) // no refusal used a nonce up
}

func TestRefusedSignRequests(t *testing.T) {
	const kind = vssfile.KindNonceCommitment
	c, shares := bankKey(t)
	s := firstRound(pick(shares, 0, 2, 3), job, payment)
	own := s.nonces[0].Commitment()

	spare := s.with(4, must(shares[4].NewNonce(job)).Commitment())
	wantBlame(t, errOf(s.nonces[0].Sign(spare)), ErrSpare, 4)
	wantBlame(t, errOf(c.Signature(spare, nil)), ErrSpare, 4)

	// Every header is rewritten for another context, or all but the signer's.
	moved := &SignRequest{Context: otherJob, Message: payment, NonceCommitments: map[int][]byte{}}
	for seat, reply := range s.request.NonceCommitments {
		moved.NonceCommitments[seat] = alteredReply(reply, kind, func(r *vssfile.Reply) { r.Subject = subjectOf(otherJob, nil) })
	}
	renamed := s.with(0, own)
	renamed.Context = otherJob
	for what, request := range map[string]*SignRequest{
		"another context":            renamed,
		"moved to another context":   moved,
		"without the signer":         firstRound(pick(shares, 1, 2, 3), job, payment).request,
		"another of the same holder": s.with(0, must(shares[0].NewNonce(job)).Commitment()),
		"a changed point":            s.with(0, withValue(own, kind, 1, c.PublicKey())),
	} {
		if _, err := s.nonces[0].Sign(request); !errors.Is(err, ErrForeign) {
			t.Errorf("%s: %v", what, err)
		}
	}
	wantSignature(t, c, s.request, s.secondRound())

	for _, name := range []Curve{P256, Secp256k1} {
		v := must(New(threshold(1, 2), name))
		c, shares := mustSplit(v, randomKey(v))
		_, _, errRequest := c.NewSignRequest(job, payment, nil)
		for _, err := range []error{
			errRequest, errOf(shares[0].NewNonce(job)), errOf(shares[0].ImportNonceRiskingReuse(job, nil)),
			errOf(c.Signature(s.request, nil)), errOf(c.Signer(holdersOf(shares))),
		} {
			if !errors.Is(err, errors.ErrUnsupported) {
				t.Errorf("%s: %v", name, err)
			}
		}
	}
}

func TestNonceIsUsedOnce(t *testing.T) {
	_, shares := bankKey(t)
	uses := map[string]func(*Nonce, *SignRequest) error{
		"sign":   func(n *Nonce, request *SignRequest) error { return errOf(n.Sign(request)) },
		"export": func(n *Nonce, _ *SignRequest) error { return errOf(n.ExportRiskingReuse()) },
		"wipe":   func(n *Nonce, _ *SignRequest) error { n.Wipe(); return nil },
	}
	for first, use := range uses {
		s := firstRound(pick(shares, 0, 2, 3), job, payment)
		twin := *s.nonces[0]
		must(0, use(s.nonces[0], s.request))
		for _, n := range []*Nonce{s.nonces[0], &twin} {
			for _, second := range []string{"sign", "export"} {
				if err := uses[second](n, s.request); !errors.Is(err, ErrNonceUsed) {
					t.Errorf("%s, and then %s: %v", first, second, err)
				}
			}
		}
	}
	s := firstRound(pick(shares, 0, 2, 3), job, payment)
	shares[0].Wipe()
	if _, err := s.nonces[0].Sign(s.request); err == nil {
		t.Error("a wiped share signs")
	}
}

func TestConcurrentUsesOfANonce(t *testing.T) {
	_, shares := bankKey(t)
	for range 4 {
		s := firstRound(pick(shares, 0, 2, 3), job, payment)
		var successes atomic.Int32
		var wg sync.WaitGroup
		for i := range 6 {
			twin, request := *s.nonces[0], *s.request
			request.Message = []byte{byte(i)}
			wg.Go(func() {
				_, err := twin.Sign(&request)
				if i%2 == 0 && err != nil {
					_, err = twin.ExportRiskingReuse()
				}
				if err == nil {
					successes.Add(1)
				}
			})
		}
		wg.Wait()
		if successes.Load() != 1 {
			t.Fatalf("the nonce is used %d times", successes.Load())
		}
	}
}

func TestRefusedStoredNonces(t *testing.T) {
	const kind = vssfile.KindStoredNonce
	c, shares := bankKey(t)
	s := firstRound(pick(shares, 0, 2, 3), job, payment)
	stored := must(s.nonces[0].ExportRiskingReuse())
	export := func(share *Share, context []byte) []byte {
		return must(must(share.NewNonce(context)).ExportRiskingReuse())
	}
	values := must(vssfile.DecodeReply(stored, kind)).Values
	for _, f := range slices.Concat(forgeries(stored, kind), replays(stored, kind, map[string][]byte{
		"another's": export(shares[1], job), "another context": export(shares[0], otherJob),
	}), []forgery{
		{what: "planted", reply: export(forged(shares[0], curve.Small(1)), job), cause: ErrWrong},
		{what: "one half twice", reply: withValue(stored, kind, 1, values[0]), cause: ErrWrong},
		{what: "a longer half", reply: withValue(stored, kind, 1, append(values[1], 0)), cause: ErrWrong},
	}) {
		if _, err := shares[0].ImportNonceRiskingReuse(job, f.reply); !errors.Is(err, f.cause) {
			t.Errorf("%s: got %v, want %q", f.what, err, f.cause)
		}
	}
	s.nonces[0] = must(must(ParseShare(shares[0].Bytes())).ImportNonceRiskingReuse(job, stored))
	s.request = throughJSON(*s.request)
	wantSignature(t, c, s.request, s.secondRound())
}

// holdersOf returns a function for Signer, whose holders sign anything.
func holdersOf(shares []*Share) func(*SignRequest) (map[int][]byte, error) {
	var sessions sync.Map
	return func(request *SignRequest) (map[int][]byte, error) {
		if request.NonceCommitments == nil {
			s := firstRound(shares, request.Context, request.Message)
			sessions.Store(string(request.Context), s.nonces)
			return s.request.NonceCommitments, nil
		}
		nonces, _ := sessions.LoadAndDelete(string(request.Context))
		return session{nonces: nonces.(map[int]*Nonce), request: request}.secondRound(), nil
	}
}

func TestSignerMakesCertificates(t *testing.T) {
	c, shares := bankKey(t)
	signer := must(c.Signer(holdersOf(shares[1:])))
	template := &x509.Certificate{
		SerialNumber: big.NewInt(1), NotAfter: time.Unix(2e9, 0), IsCA: true, BasicConstraintsValid: true,
	}
	root := must(x509.ParseCertificate(must(x509.CreateCertificate(rand.Reader, template, template, signer.Public(), signer))))
	if err := root.CheckSignatureFrom(root); err != nil || !root.PublicKey.(ed25519.PublicKey).Equal(must(c.VerifyingKey())) {
		t.Errorf("the root has another key, or the error %v", err)
	}

	authority := must(ssh.NewSignerFromSigner(signer))
	user := &ssh.Certificate{Key: authority.PublicKey(), CertType: ssh.UserCert, ValidPrincipals: []string{"ann"}}
	user.ValidBefore = ssh.CertTimeInfinity
	must(0, user.SignCert(rand.Reader, authority))
	if err := new(ssh.CertChecker).CheckCert("ann", user); err != nil {
		t.Error(err)
	}
}

func TestSignerFailures(t *testing.T) {
	c, shares := bankKey(t)
	sign := func(ask func(*SignRequest) (map[int][]byte, error), opts crypto.SignerOpts) error {
		return errOf(must(c.Signer(ask)).Sign(nil, payment, opts))
	}
	for _, opts := range []crypto.SignerOpts{nil, crypto.Hash(0), new(ed25519.Options)} {
		must(0, sign(holdersOf(shares), opts))
	}
	for _, opts := range []crypto.SignerOpts{
		crypto.SHA512, &ed25519.Options{Hash: crypto.SHA512}, &ed25519.Options{Context: "a"},
	} {
		if err := sign(holdersOf(shares), opts); !errors.Is(err, errors.ErrUnsupported) {
			t.Errorf("%v: %v", opts, err)
		}
	}
	if err := sign(holdersOf(shares[2:]), nil); !isShort(err) {
		t.Errorf("three tellers: %v", err)
	}
	offline := errors.New("offline")
	if err := sign(func(*SignRequest) (map[int][]byte, error) { return nil, offline }, nil); !errors.Is(err, offline) {
		t.Errorf("no holders: %v", err)
	}

	honest := holdersOf(shares)
	wantBlame(t, sign(func(request *SignRequest) (map[int][]byte, error) {
		copy(request.Message, otherPayment)
		return honest(request)
	}, nil), ErrForeign, 0, 1, 2)
	wantBlame(t, sign(func(request *SignRequest) (map[int][]byte, error) {
		replies, err := honest(request)
		delete(replies, len(request.NonceCommitments)-1) // seat 2, in the second round
		return replies, err
	}, nil), ErrMissing, 2)
}

func TestConcurrentSignatures(t *testing.T) {
	c, shares := bankKey(t)
	signer := must(c.Signer(holdersOf(shares)))
	var wg sync.WaitGroup
	for i := range byte(3) {
		wg.Go(func() {
			signature, err := signer.Sign(nil, []byte{i}, nil)
			if err != nil || !ed25519.Verify(c.PublicKey(), []byte{i}, signature) {
				t.Errorf("no signature: %v", err)
			}
		})
	}
	wg.Wait()
}

func BenchmarkSign(b *testing.B) {
	c, shares := bankKey(b)
	signer := must(c.Signer(holdersOf(pick(shares, 0, 2, 3))))
	for b.Loop() {
		must(signer.Sign(nil, payment, nil))
	}
}

func BenchmarkAgree(b *testing.B) {
	for _, name := range curves {
		v := must(New(named("bank"), name))
		c, shares := mustSplit(v, randomKey(v))
		peer, _ := newPeer(c)
		b.Run(string(name), func(b *testing.B) {
			for b.Loop() {
				_, _, err := c.SharedSecret(job, peer, partsOf(pick(shares, 0, 2, 3), job, peer))
				must(0, err)
			}
		})
	}
}
