package main

import (
	"crypto/rand"
	"errors"

	"github.com/hss/hss/scheme"
	"github.com/hss/hss/share/vss"
)

// holders stands in for the people who are present, and for the network that
// reaches them. Real ones have a machine each, and read a request before they
// answer it.
type holders []*vss.Share

// makeKey has the bank's five holders make a key with no dealer.
func makeKey() (*vss.Commitment, holders, error) {
	policy, err := scheme.New(scheme.Policy{Levels: []scheme.Level{
		{Name: "managers", Holders: scheme.Named("ann", "bo"), Require: 1},
		{Name: "tellers", Holders: scheme.Named("cy", "di", "ed"), Threshold: 3},
	}})
	if err != nil {
		return nil, nil, err
	}
	v, err := vss.New(policy, vss.Ed25519)
	if err != nil {
		return nil, nil, err
	}
	everyone := []int{0, 1, 2, 3, 4}
	keygen, err := v.KeyGen([]byte(rand.Text()), everyone)
	if err != nil {
		return nil, nil, err
	}
	inboxes := []map[int][]byte{{}, {}, {}, {}, {}}
	for _, sender := range everyone {
		messages, err := keygen.Deal(sender)
		if err != nil {
			return nil, nil, err
		}
		for seat, m := range messages {
			inboxes[seat][sender] = m.Bytes()
		}
	}
	var all holders
	for seat, inbox := range inboxes {
		share, err := keygen.Finish(seat, inbox)
		if err != nil {
			return nil, nil, err
		}
		all = append(all, share)
		if share.Commitment().Fingerprint() != all[0].Commitment().Fingerprint() {
			return nil, nil, errors.New("a sender told different holders different things")
		}
	}
	return all[0].Commitment(), all, nil
}

// ask returns each holder's reply, by seat.
func (h holders) ask(answer func(*vss.Share) ([]byte, error)) (map[int][]byte, error) {
	replies := map[int][]byte{}
	for _, share := range h {
		reply, err := answer(share)
		if err != nil {
			return nil, err
		}
		if reply != nil {
			replies[share.Seat()] = reply
		}
	}
	return replies, nil
}

// signing returns a function that answers both rounds, one signature at a time.
func (h holders) signing() func(*vss.SignRequest) (map[int][]byte, error) {
	nonces := map[int]*vss.Nonce{}
	return func(request *vss.SignRequest) (map[int][]byte, error) {
		return h.ask(func(share *vss.Share) ([]byte, error) {
			seat := share.Seat()
			if firstRound := request.NonceCommitments == nil; firstRound {
				nonce, err := share.NewNonce(request.Context)
				nonces[seat] = nonce
				return nonce.Commitment(), err
			}
			defer nonces[seat].Wipe()
			if _, chosen := request.NonceCommitments[seat]; !chosen {
				return nil, nil
			}
			return nonces[seat].Sign(request)
		})
	}
}
