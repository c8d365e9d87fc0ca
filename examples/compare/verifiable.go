package main

import (
	"crypto/rand"
	"errors"
	"math/big"

	"github.com/cloudflare/circl/group"
	"github.com/cloudflare/circl/secretsharing"
	birkhoff "github.com/getamis/alice/crypto/birkhoffinterpolation"
	"github.com/getamis/alice/crypto/commitment"
	"github.com/getamis/alice/crypto/elliptic"
	"github.com/getamis/alice/crypto/polynomial"

	"github.com/hss/hss/scheme"
	"github.com/hss/hss/share/vss"
)

// verifiableSection times dealing a key with Feldman commitments, and then
// checking each share on its own.
func verifiableSection(b *bench) error {
	key := make([]byte, 32)
	rand.Read(key[1:31]) // the zero at each end keeps it in every curve's range
	cases := []struct {
		work, peer string
		policy     scheme.Policy
		curve      vss.Curve
		theirs     func(key []byte) error
	}{
		{
			work: "P-256, 10-of-20", policy: scheme.Threshold(10, 20), curve: vss.P256,
			peer: "cloudflare/circl", theirs: circlVSS,
		},
		{
			work: "secp256k1, bank policy", policy: bankPolicy, curve: vss.Secp256k1,
			peer: "getamis/alice", theirs: aliceVSS,
		},
	}
	for _, c := range cases {
		v, err := newVSS(c.policy, c.curve)
		if err != nil {
			return err
		}
		times, err := b.medians(b.rounds,
			calls(func() error { return dealAndCheck(v, key) }),
			calls(func() error { return c.theirs(key) }))
		if err != nil {
			return err
		}
		b.table("Verifiable shares", "Deal, and check every share", "hss", "Against", "Its time", "Ratio")
		b.row(c.work, show(times[0]), c.peer, show(times[1]), digits(ratio(times[1], times[0]))+"× as fast")
	}
	return fiveRanksTable(b, key)
}

func newVSS(p scheme.Policy, c vss.Curve) (*vss.Scheme, error) {
	s, err := scheme.New(p)
	if err != nil {
		return nil, err
	}
	return vss.New(s, c)
}

func dealAndCheck(v *vss.Scheme, key []byte) error {
	c, shares, err := v.SplitScalar(key)
	for _, share := range shares {
		err = errors.Join(err, c.Verify(share))
	}
	return err
}

func circlVSS(key []byte) error {
	const degree, holders = 9, 20
	secret := group.P256.NewScalar()
	if err := secret.UnmarshalBinary(key); err != nil {
		return err
	}
	dealer := secretsharing.New(rand.Reader, degree, secret)
	c := dealer.CommitSecret()
	for _, share := range dealer.Share(holders) {
		if !secretsharing.Verify(degree, share, c) {
			return errWrongSecret
		}
	}
	return nil
}

// aliceVSS gives the managers values of a polynomial, and the tellers values
// of its derivative. It decodes the commitment's points only once.
func aliceVSS(key []byte) error {
	const degree = 2
	curve := elliptic.Secp256k1()
	p, err := polynomial.RandomPolynomial(curve.Params().N, degree)
	if err != nil {
		return err
	}
	p.SetConstant(new(big.Int).SetBytes(key))
	dealer, err := commitment.NewFeldmanCommitmenter(curve, p)
	if err != nil {
		return err
	}
	points, err := dealer.GetCommitmentMessage().EcPoints()
	if err != nil {
		return err
	}
	for seat, rank := range []uint32{0, 0, 1, 1, 1} {
		holder := birkhoff.NewBkParameter(big.NewInt(int64(seat+1)), rank)
		if err := dealer.GetVerifyMessage(holder).VerifyByPoints(curve, points, holder, degree); err != nil {
			return err
		}
	}
	return nil
}

func fiveRanksTable(b *bench, key []byte) error {
	var policy scheme.Policy
	for i, name := range []string{"a", "b", "c", "d", "e"} {
		level := scheme.Level{Name: name, Holders: scheme.Numbered(name, 40), Threshold: 4 << i}
		policy.Levels = append(policy.Levels, level)
	}
	for _, curve := range []vss.Curve{vss.Ed25519, vss.P256, vss.Secp256k1} {
		var share []byte
		deal := func() error {
			v, err := newVSS(policy, curve)
			if err != nil {
				return err
			}
			_, shares, err := v.SplitScalar(key)
			if err == nil {
				share = shares[159].Bytes() // the fourth rank's are the slowest to check
			}
			return err
		}
		check := func() error {
			_, err := vss.ParseShare(share)
			return err
		}
		times, err := b.medians(b.rounds, calls(deal), calls(check))
		if err != nil {
			return err
		}
		b.table("A large policy", "`five-ranks`, 200 holders", "Build the scheme and deal", "Read and check one share")
		b.row(string(curve), show(times[0]), show(times[1]))
	}
	return nil
}
