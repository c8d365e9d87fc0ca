package main

import (
	"crypto/ed25519"
	"crypto/rand"
	"errors"
	"math/big"
	"slices"
	"strconv"

	"filippo.io/edwards25519"
	birkhoff "github.com/getamis/alice/crypto/birkhoffinterpolation"
	"github.com/getamis/alice/crypto/ecpointgrouplaw"
	"github.com/getamis/alice/crypto/elliptic"
	"github.com/getamis/alice/crypto/polynomial"
	"github.com/getamis/alice/crypto/tss/dkg"
	frost "github.com/getamis/alice/crypto/tss/eddsa/frost/signer"
	"github.com/getamis/alice/types"
	alicelog "github.com/getamis/sirius/log"

	"github.com/hss/hss/share/vss"
)

var (
	signedMessage   = []byte("pay 10 to bo")
	errBadSignature = errors.New("crypto/ed25519 refuses the signature")
)

// A signFunc signs signedMessage.
type signFunc func() ([]byte, error)

// signingSection times an Ed25519 signature by a manager and two tellers of the
// bank, with everyone's work on one thread.
func signingSection(b *bench) error {
	public, private, err := ed25519.GenerateKey(nil)
	if err != nil {
		return err
	}
	ours, err := hssSigner(private)
	if err != nil {
		return err
	}
	theirPublic, theirs, err := aliceSigner()
	if err != nil {
		return err
	}
	plain := func() ([]byte, error) { return ed25519.Sign(private, signedMessage), nil }
	if err := errors.Join(checkSigner(public, ours), checkSigner(theirPublic, theirs)); err != nil {
		return err
	}

	signs := func(sign signFunc) job {
		return calls(func() error {
			_, err := sign()
			return err
		})
	}
	times, err := b.medians(b.rounds, signs(ours), signs(theirs), signs(plain), multiplications(24), multiplications(0))
	if err != nil {
		return err
	}
	names := []string{
		"hss", "getamis/alice", "`ed25519.Sign`, with the whole key",
		"hss's multiplications alone", "The same, without checks of points' order",
	}
	b.table("Signing under the bank policy", "One signature", "Time", "In plain signatures")
	for i, name := range names {
		b.row(name, show(times[i]), digits(ratio(times[i], times[2])))
	}
	return nil
}

func checkSigner(public ed25519.PublicKey, sign signFunc) error {
	signature, err := sign()
	if err == nil && !ed25519.Verify(public, signedMessage, signature) {
		return errBadSignature
	}
	return err
}

func hssSigner(key ed25519.PrivateKey) (signFunc, error) {
	v, err := newVSS(bankPolicy, vss.Ed25519)
	if err != nil {
		return nil, err
	}
	c, shares, err := v.SplitKey(key)
	if err != nil {
		return nil, err
	}
	nonces := map[int]*vss.Nonce{}
	signer, err := c.Signer(func(request *vss.SignRequest) (replies map[int][]byte, err error) {
		replies = map[int][]byte{}
		for _, seat := range []int{0, 2, 3} {
			if request.NonceCommitments == nil {
				nonces[seat], err = shares[seat].NewNonce(request.Context)
				replies[seat] = nonces[seat].Commitment()
			} else {
				replies[seat], err = nonces[seat].Sign(request)
			}
			if err != nil {
				return nil, err
			}
		}
		return replies, nil
	})
	return func() ([]byte, error) { return signer.Sign(nil, signedMessage, nil) }, err
}

// multiplications returns a job that does only the curve's multiplications in
// one of hss's signatures, with so many checks of a point's order.
func multiplications(orderChecks int) job {
	var wide [64]byte
	rand.Read(wide[:])
	k, _ := edwards25519.NewScalar().SetUniformBytes(wide[:]) // it fails only on another length
	zero := edwards25519.NewScalar()
	one, _ := edwards25519.NewScalar().SetCanonicalBytes([]byte{1, 31: 0})
	minusOne := edwards25519.NewScalar().Negate(one)
	p := new(edwards25519.Point).ScalarBaseMult(k)
	ks, ps := slices.Repeat([]*edwards25519.Scalar{k}, 3), slices.Repeat([]*edwards25519.Point{p}, 3)
	return calls(func() error {
		var r edwards25519.Point
		for range 6 + 3 + 1 { // the nonces, the signature shares and the signature
			r.ScalarBaseMult(k)
		}
		for range 3 + 1 { // R, by each signer and the asker
			r.VarTimeMultiScalarMult(ks, ps)
		}
		for range 3 { // the signature shares
			r.VarTimeMultiScalarMult(ks[:2], ps[:2])
		}
		r.VarTimeDoubleScalarBaseMult(k, p, zero) // the signature
		for range orderChecks {
			r.VarTimeDoubleScalarBaseMult(minusOne, p, zero)
		}
		return nil
	})
}

// aliceSigner gives the manager a value of a polynomial, and the tellers values
// of its derivative.
func aliceSigner() (ed25519.PublicKey, signFunc, error) {
	// alice logs to standard output. A new logger's handler is the root's.
	if root, ok := alicelog.New().GetHandler().(interface{ Swap(alicelog.Handler) }); ok {
		root.Swap(alicelog.DiscardHandler())
	}
	curve := elliptic.Ed25519()
	p, err := polynomial.RandomPolynomial(curve.Params().N, 2)
	if err != nil {
		return nil, nil, err
	}
	public := ecpointgrouplaw.ScalarBaseMult(curve, p.Get(0))
	key := &dkg.Result{Bks: map[string]*birkhoff.BkParameter{}, Ys: map[string]*ecpointgrouplaw.ECPoint{}}
	shares := map[string]*big.Int{}
	for i, rank := range []uint32{0, 1, 1} {
		id, x := strconv.Itoa(i), big.NewInt(int64(i+1))
		shares[id] = p.Differentiate(rank).Evaluate(x)
		key.Bks[id] = birkhoff.NewBkParameter(x, rank)
		key.Ys[id] = ecpointgrouplaw.ScalarBaseMult(curve, shares[id])
	}
	return encodeAlicePoint(public), func() ([]byte, error) {
		signers, done := map[string]*frost.Signer{}, make(chan struct{}, len(shares))
		for id, share := range shares {
			peer := alicePeer{id: id, signers: signers, done: done}
			signers[id], err = frost.NewSigner(public, peer, uint32(len(shares)), share, key, signedMessage, peer)
			if err != nil {
				return nil, err
			}
		}
		for _, signer := range signers {
			signer.Start()
		}
		for range signers {
			<-done
		}
		result, err := signers["0"].GetResult()
		if err != nil {
			return nil, err
		}
		return append(encodeAlicePoint(result.R), littleEndian(result.S)...), nil
	}, nil
}

func littleEndian(n *big.Int) []byte {
	encoded := n.FillBytes(make([]byte, 32))
	slices.Reverse(encoded)
	return encoded
}

func encodeAlicePoint(p *ecpointgrouplaw.ECPoint) []byte {
	encoded := littleEndian(p.GetY())
	encoded[31] |= byte(p.GetX().Bit(0)) << 7
	return encoded
}

// An alicePeer hands one of three signers' messages to the others, in memory.
type alicePeer struct {
	id      string
	signers map[string]*frost.Signer
	done    chan<- struct{}
}

func (p alicePeer) SelfID() string   { return p.id }
func (p alicePeer) NumPeers() uint32 { return 2 }

func (p alicePeer) PeerIDs() []string {
	return slices.DeleteFunc([]string{"0", "1", "2"}, func(id string) bool { return id == p.id })
}

func (p alicePeer) MustSend(id string, message any) {
	if err := p.signers[id].AddMessage(p.id, message.(types.Message)); err != nil {
		panic(err) // the interface has no way to fail, and the signers would wait for ever
	}
}

func (p alicePeer) OnStateChanged(_, _ types.MainState) { p.done <- struct{}{} }
