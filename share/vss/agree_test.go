package vss

import (
	"bytes"
	"crypto/ecdh"
	"crypto/rand"
	"errors"
	"maps"
	"math/big"
	"slices"
	"testing"

	"filippo.io/edwards25519"
	decred "github.com/decred/dcrd/dcrec/secp256k1/v4"

	"github.com/hss/hss/internal/vssfile"
	"github.com/hss/hss/share/vss/internal/curve"
)

var job, otherJob = []byte("job 1"), []byte("job 2")

// newPeer returns a new public key, and the secret that its owner shares with c,
// by another library.
func newPeer(c *Commitment) (peer, secret []byte) {
	if c.Curve() == Secp256k1 {
		key := must(decred.GeneratePrivateKey())
		return key.PubKey().SerializeUncompressed(), decred.GenerateSharedSecret(key, must(decred.ParsePubKey(c.PublicKey())))
	}
	public := must(c.ECDHKey())
	key := must(public.Curve().GenerateKey(rand.Reader))
	return key.PublicKey().Bytes(), must(key.ECDH(public))
}

func partsOf(shares []*Share, context, peer []byte) map[int][]byte {
	parts := map[int][]byte{}
	for _, share := range shares {
		parts[share.Seat()] = must(share.Agree(context, peer))
	}
	return parts
}

// These are the keys of RFC 7748, section 6.1.
func TestRFC7748(t *testing.T) {
	key := must(ecdh.X25519().NewPrivateKey(unhex("77076d0a7318a57d3c16c17251b26645df4c2f87ebc0992ab177fba51db92c2a")))
	peer := unhex("de9edb7d7b7dc1b4d35b61c2ece435373f8343c85b78674dadfc7e146f882b4f")
	c, shares := mustSplitKey(must(New(named("bank"), Ed25519)), key)
	secret, _, err := c.SharedSecret(nil, peer, partsOf(pick(shares, 1, 3, 4), nil, peer))
	wantHex(t, "the secret", must(secret, err), "4a5d9d5ba4ce2de1728e3bf480350f25e07e21c947d19e3376f09b3c1e161742")
}

func TestCompressedPeerIsTheSamePeer(t *testing.T) {
	for _, name := range []Curve{P256, Secp256k1} {
		v := must(New(threshold(2, 3), name))
		c, shares := mustSplit(v, randomKey(v))
		peer, want := newPeer(c)
		compressed := append([]byte{2 + peer[64]&1}, peer[1:33]...)
		if got, _, err := c.SharedSecret(job, peer, partsOf(shares, job, compressed)); !bytes.Equal(got, want) {
			t.Errorf("%s: another secret, or the error %v", name, err)
		}
	}
}

// A forgery is a reply that must be refused, and why.
type forgery struct {
	what  string
	reply []byte
	cause error
}

// forgeries returns what can be done to any sound reply.
func forgeries(sound []byte, kind string) []forgery {
	change := func(f func(*vssfile.Reply)) []byte { return alteredReply(sound, kind, f) }
	version := len("\x87\x6dhss-threshold")
	return []forgery{
		{what: "nothing", cause: ErrMissing},
		{what: "cut short", reply: sound[:len(sound)-1], cause: ErrMalformed},
		{what: "a byte more", reply: append(slices.Clip(sound), 0), cause: ErrMalformed},
		{what: "version 2", reply: slices.Concat(sound[:version], []byte{2}), cause: ErrNewer},
		{what: "version 0", reply: slices.Concat(sound[:version], []byte{0}, sound[version+1:]), cause: ErrMalformed},
		{what: "a long form", reply: slices.Concat(sound[:version], []byte{24}, sound[version:]), cause: ErrMalformed},
		{what: "another kind", reply: change(func(r *vssfile.Reply) { r.Kind = "share" }), cause: ErrMalformed},
		{what: "another key", reply: change(func(r *vssfile.Reply) { r.Fingerprint[0]++ }), cause: ErrForeign},
		{what: "another seat", reply: change(func(r *vssfile.Reply) { r.Seat++ }), cause: ErrForeign},
		{what: "another subject", reply: change(func(r *vssfile.Reply) { r.Subject[0]++ }), cause: ErrForeign},
		{what: "a value less", reply: change(func(r *vssfile.Reply) { r.Values = r.Values[1:] }), cause: ErrMalformed},
		{what: "a value more", reply: change(func(r *vssfile.Reply) { r.Values = append(r.Values, nil) }), cause: ErrMalformed},
	}
}

func alteredReply(data []byte, kind string, change func(*vssfile.Reply)) []byte {
	r := must(vssfile.DecodeReply(data, kind))
	change(&r)
	return r.Bytes()
}

func withValue(data []byte, kind string, i int, value []byte) []byte {
	return alteredReply(data, kind, func(r *vssfile.Reply) { r.Values[i] = value })
}

// replays returns each reply as it is, and with the header of a sound one.
func replays(sound []byte, kind string, others map[string][]byte) (all []forgery) {
	header := must(vssfile.DecodeReply(sound, kind)).Header
	for what, reply := range others {
		relabelled := alteredReply(reply, kind, func(r *vssfile.Reply) { r.Header = header })
		all = append(all,
			forgery{what: what, reply: reply, cause: ErrForeign},
			forgery{what: what + ", relabelled", reply: relabelled, cause: ErrWrong})
	}
	return all
}

// smallPoints returns the eight points of Ed25519 whose order divides 8.
func smallPoints() (points []*edwards25519.Point) {
	eighth := must(new(edwards25519.Point).SetBytes(unhex("c7176a703d4dd84fba3c0b760d10670f2a2053fa2c39ccc64ec7fd7792ac037a")))
	points = append(points, edwards25519.NewIdentityPoint())
	for i := range 7 {
		points = append(points, new(edwards25519.Point).Add(points[i], eighth))
	}
	if points[4].Equal(points[0]) == 1 || eighth.Add(eighth, points[7]).Equal(points[0]) != 1 {
		panic("the test's point is not of order 8")
	}
	return points
}

// pointsOutside returns the small points, and p plus each but the identity.
func pointsOutside(p []byte) []*edwards25519.Point {
	points := smallPoints()
	for _, small := range smallPoints()[1:] {
		points = append(points, small.Add(small, must(new(edwards25519.Point).SetBytes(p))))
	}
	return points
}

func TestBadPartsAreNamed(t *testing.T) {
	const kind = vssfile.KindPart
	eachCurve(t, func(t *testing.T, name Curve) {
		v := must(New(named("bank"), name))
		key := randomKey(v)
		c, shares := mustSplit(v, key)
		_, again := mustSplit(v, key)
		peer, want := newPeer(c)
		otherPeer, _ := newPeer(c)
		parts := partsOf(shares, job, peer)
		sound := parts[cheat]
		zero, order := make([]byte, 32), encodeNumber(name, v.group.Order())

		cheats := slices.Concat(forgeries(sound, kind), replays(sound, kind, map[string][]byte{
			"another's part":  parts[2],
			"another context": must(shares[cheat].Agree(otherJob, peer)),
			"another peer":    must(shares[cheat].Agree(job, otherPeer)),
			"another dealing": must(again[cheat].Agree(job, peer)),
			"no context":      must(shares[cheat].Agree(nil, peer)),
		}), []forgery{
			{what: "a false share", reply: must(forged(shares[cheat], curve.Small(7)).Agree(job, peer)), cause: ErrWrong},
			{what: "a false point", reply: withValue(sound, kind, 0, c.PublicKey()), cause: ErrWrong},
			{what: "a false point with a true share", reply: falsePart(shares[cheat], peer), cause: ErrWrong},
			{what: "a proof of zeros", reply: withValue(withValue(sound, kind, 1, zero), kind, 2, zero), cause: ErrWrong},
			{what: "an unreduced z", reply: withValue(sound, kind, 2, order), cause: ErrMalformed},
			{what: "a proof of custody", reply: must(shares[cheat].ProveCustody(job)), cause: ErrMalformed},
		})
		if name == Ed25519 {
			for _, p := range pointsOutside(must(vssfile.DecodeReply(sound, kind)).Values[0]) {
				cheats = append(cheats, forgery{what: "small order", reply: withValue(sound, kind, 0, p.Bytes()), cause: ErrMalformed})
			}
		}
		for _, f := range cheats {
			t.Log(f.what)
			all := maps.Clone(parts)
			all[cheat] = f.reply
			got, refused, err := c.SharedSecret(job, peer, all)
			if err != nil || !bytes.Equal(got, want) || len(refused) != 1 {
				t.Fatalf("the rest give the error %v, and refuse %v", err, refused)
			}
			wantBlame(t, refused[0], f.cause, cheat)
			got, _, err = c.SharedSecret(job, peer, map[int][]byte{0: parts[0], 2: parts[2], cheat: f.reply})
			wantBlame(t, err, f.cause, cheat)
			if got != nil || !isShort(err) {
				t.Errorf("a bad part counts: %v", err)
			}
		}
		_, _, err := c.SharedSecret(job, peer, map[int][]byte{-1: sound, 5: sound, 1<<16 + cheat: sound})
		wantBlame(t, err, ErrForeign, -1, 5, 1<<16+cheat)
	})
}

// falsePart has a sound proof of the share against G, and another point for D.
func falsePart(s *Share, peer []byte) []byte {
	point := must(s.commitment.parsePeer(peer))
	b := s.bind(vssfile.KindPart, subjectOf(job, point.Bytes()))
	g := b.group()
	r := g.Random()
	product := point.Double().Bytes()
	e := b.challenge([][]byte{product}, [][]byte{g.BaseMult(r).Bytes(), point.Mult(r).Bytes()})
	return b.encode(product, g.ScalarBytes(e), g.ScalarBytes(g.MulAdd(e, *s.value(), r)))
}

func TestRefusedPeers(t *testing.T) {
	eachCurve(t, func(t *testing.T, name Curve) {
		v := must(New(threshold(2, 3), name))
		c, shares := mustSplit(v, randomKey(v))
		sound, _ := newPeer(c)
		peers := [][]byte{nil, {0}, make([]byte, len(sound)), sound[1:], append(slices.Clip(sound), 0)}
		changed := slices.Clone(sound)
		changed[len(changed)-1] ^= 0x80 // on X25519 a bit that others ignore, and elsewhere off the curve
		peers = append(peers, changed)
		if name == Ed25519 {
			for _, p := range pointsOutside(c.PublicKey()) {
				peers = append(peers, p.BytesMontgomery())
			}
			prime := new(big.Int).Sub(new(big.Int).Lsh(big.NewInt(1), 255), big.NewInt(19))
			peers = append(peers, encodeNumber(name, new(big.Int).Add(prime, big.NewInt(9)))) // the generator, unreduced
			for k := range int64(24) {
				u := new(big.Int).Mod(big.NewInt(k-1), prime)
				right := new(big.Int).Add(u, big.NewInt(486662))
				right.Mul(right, u).Add(right, big.NewInt(1)).Mul(right, u)
				if onTwist := big.Jacobi(right, prime) == -1; onTwist {
					peers = append(peers, encodeNumber(name, u))
				}
			}
		}
		for _, peer := range peers {
			_, _, err := c.SharedSecret(job, peer, nil)
			if !errors.Is(errOf(shares[0].Agree(job, peer)), ErrMalformed) || !errors.Is(err, ErrMalformed) {
				t.Errorf("%x is accepted", peer)
			}
		}
	})
}

// The docs say that holders cannot tell which secret they give.
func TestAskerDisguisesAPeer(t *testing.T) {
	v := must(New(named("bank"), Ed25519))
	c, shares := mustSplit(v, randomKey(v))
	peer, want := newPeer(c)
	var inverse curve.Scalar
	new(big.Int).ModInverse(big.NewInt(77), v.group.Order()).FillBytes(inverse[:])
	disguised := must(c.parsePeer(peer)).Mult(curve.Small(77)).ECDHKey()
	answer, _, err := c.SharedSecret(job, disguised, partsOf(shares, job, disguised))
	if got := must(c.parsePeer(must(answer, err))).Mult(inverse).ECDHSecret(); !bytes.Equal(got, want) {
		t.Error("the disguise fails")
	}
}

func TestBadCustodyProofsAreNamed(t *testing.T) {
	const kind = vssfile.KindCustody
	eachCurve(t, func(t *testing.T, name Curve) {
		v := must(New(named("bank"), name))
		c, shares := mustSplit(v, randomKey(v))
		for seat, share := range shares {
			must(0, c.VerifyCustody(seat, job, must(share.ProveCustody(job))))
		}
		r, in := startRedeal(v, "id", shares, 0, 2, 3)
		sound := must(shares[cheat].ProveCustody(job))
		peer, _ := newPeer(c)
		for _, f := range slices.Concat(forgeries(sound, kind), replays(sound, kind, map[string][]byte{
			"another's proof": must(shares[2].ProveCustody(job)),
			"last year's":     must(shares[cheat].ProveCustody(otherJob)),
			"after a redeal":  must(must(r.Finish(cheat, in[cheat])).ProveCustody(job)),
		}), []forgery{
			{what: "a false share", reply: must(forged(shares[cheat], *shares[2].value()).ProveCustody(job)), cause: ErrWrong},
			{what: "a part", reply: must(shares[cheat].Agree(job, peer)), cause: ErrMalformed},
		}) {
			t.Log(f.what)
			wantBlame(t, c.VerifyCustody(cheat, job, f.reply), f.cause, cheat)
		}
		if errOf(shares[0].ProveCustody(nil)) != errNoChallenge || c.VerifyCustody(0, nil, sound) != errNoChallenge {
			t.Error("an empty context is accepted")
		}
	})
}

func TestShareOfZeroProvesNothing(t *testing.T) {
	eachCurve(t, func(t *testing.T, name Curve) {
		v := must(New(threshold(2, 3), name))
		c, shares, err := v.split([]curve.Scalar{curve.Small(2), v.group.Negate(curve.Small(1))}) // 2 - x
		proof := must(shares[1], err).bind(vssfile.KindCustody, subjectOf(job, nil)).proveShare(new(curve.Scalar))
		wantBlame(t, c.VerifyCustody(1, job, proof), errZeroShare, 1)
	})
}

// Two proofs with one r would give the share as (z − z′)/(e − e′).
func TestProofsSurviveARepeatingGenerator(t *testing.T) {
	eachCurve(t, func(t *testing.T, name Curve) {
		v := must(New(threshold(2, 3), name))
		_, shares := mustSplit(v, randomKey(v))
		nonce := func(s *Share, context []byte) curve.Scalar {
			reseed(t)
			return s.bind(vssfile.KindCustody, subjectOf(context, nil)).proofNonce(s.value())
		}
		first := nonce(shares[0], job)
		if first != nonce(shares[0], job) {
			t.Fatal("the generator does not repeat")
		}
		if first == nonce(shares[0], otherJob) || first == nonce(forged(shares[0], curve.Small(1)), job) {
			t.Error("r does not depend on the context and the share")
		}
	})
}
