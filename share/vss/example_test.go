package vss_test

import (
	"bytes"
	"crypto/ecdh"
	"crypto/ed25519"
	"crypto/rand"
	"fmt"

	"github.com/hss/hss/scheme"
	"github.com/hss/hss/share/vss"
)

// must stands in for handling an error.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func ExampleScheme_SplitKey() {
	key := must(ecdh.X25519().GenerateKey(rand.Reader))
	v := must(vss.New(must(scheme.New(scheme.Threshold(2, 3))), vss.Ed25519))
	commitment, shares, err := v.SplitKey(key)
	if err != nil {
		panic(err)
	}

	// Each holder is sent their own share, and checks it.
	mine := must(vss.ParseShare(shares[0].Bytes()))
	fmt.Println("error:", commitment.Verify(mine))

	recovered, refused, err := commitment.CombineECDH([]*vss.Share{mine, shares[2]})
	fmt.Println(recovered.PublicKey().Equal(key.PublicKey()), refused, err)
	// Output:
	// error: <nil>
	// true [] <nil>
}

func ExampleKeyGen() {
	v := must(vss.New(must(scheme.New(scheme.Threshold(2, 3))), vss.Ed25519))
	senders := []int{0, 1, 2}
	keygen := must(v.KeyGen([]byte("treasury key, attempt 1"), senders))

	// This is what reaches seat 0, over private and authenticated channels.
	inbox := map[int][]byte{}
	for _, sender := range senders {
		inbox[sender] = must(keygen.Deal(sender))[0].Bytes()
	}
	share := must(keygen.Finish(0, inbox))
	fmt.Println(share.Seat(), len(share.Commitment().PublicKey()))

	inbox[2] = inbox[1]
	_, err := keygen.Finish(0, inbox)
	fmt.Println(err)
	// Output:
	// 0 32
	// seat 2 (share-3): the message belongs elsewhere: it claims to be from seat 1
}

// split deals a key so that any two of three holders can use it.
func split(key any) (*vss.Commitment, []*vss.Share) {
	commitment, shares, err := must(vss.New(must(scheme.New(scheme.Threshold(2, 3))), vss.Ed25519)).SplitKey(key)
	return must(commitment, err), shares
}

func ExampleShare_Agree() {
	commitment, shares := split(must(ecdh.X25519().GenerateKey(rand.Reader)))
	sender := must(ecdh.X25519().GenerateKey(rand.Reader))
	want := must(sender.ECDH(must(commitment.ECDHKey())))

	// Each holder answers on their own machine. Seat 1 sends an old answer.
	context, peer := []byte("restore March"), sender.PublicKey().Bytes()
	parts := map[int][]byte{
		0: must(shares[0].Agree(context, peer)),
		1: must(shares[1].Agree([]byte("restore January"), peer)),
		2: must(shares[2].Agree(context, peer)),
	}

	secret, refused, err := commitment.SharedSecret(context, peer, parts)
	fmt.Println(bytes.Equal(secret, want), err)
	fmt.Println(refused[0])
	// Output:
	// true <nil>
	// seat 1 (share-2): the part belongs elsewhere: it is for another context or request
}

func ExampleNonce() {
	public, private, _ := ed25519.GenerateKey(rand.Reader)
	commitment, shares := split(private)
	context, message := []byte("request 17"), []byte("release 1.2")

	// In the first round, each holder keeps a nonce and sends its commitment.
	nonces, replies := map[int]*vss.Nonce{}, map[int][]byte{}
	for seat, share := range shares {
		nonces[seat] = must(share.NewNonce(context))
		replies[seat] = nonces[seat].Commitment()
	}
	request, _, err := commitment.NewSignRequest(context, message, replies)
	if err != nil {
		panic(err)
	}

	// In the second, those who were chosen read request.Message, and sign.
	signatureShares := map[int][]byte{}
	for seat := range request.NonceCommitments {
		signatureShares[seat] = must(nonces[seat].Sign(request))
	}
	signature := must(commitment.Signature(request, signatureShares))
	fmt.Println(ed25519.Verify(public, message, signature))

	_, err = nonces[0].Sign(request)
	fmt.Println(err)
	// Output:
	// true
	// the nonce is used up; start again from the first round
}
