// Package vss shares a key under any hss policy, so that each holder can check
// their share, and a quorum can use the key without ever assembling it.
//
// Pass a policy and a curve to [New]. Then split a key that you have with
// [Scheme.SplitKey], or make one with no dealer with [Scheme.KeyGen]. Either
// way, each holder gets a [Share], which is one scalar, and all get the same
// public [Commitment]. [Scheme.Redeal] replaces the shares or the policy, and
// keeps the key.
//
// Holders must compare [Commitment.Fingerprint] with each other before they
// rely on their shares. Nothing else shows that they were told the same thing.
//
// A commitment reveals the public key, against which guesses can be tried. So
// this package is for random keys, and never for passwords: use package share
// for those. It does not use the network or start goroutines. It has had no
// audit.
//
// # Using the key
//
// Holders make replies, which are bytes. Whoever asked files them by the seat
// that the channel says sent them, and gets an [*Error] for each bad one.
//
//   - To decrypt, holders call [Share.Agree], and the asker [Commitment.SharedSecret].
//   - To sign with Ed25519, holders call [Share.NewNonce] and then [Nonce.Sign].
//     The asker calls [Commitment.NewSignRequest] and then [Commitment.Signature],
//     or has [Commitment.Signer] do so.
//   - To show that they still have their share, holders call [Share.ProveCustody].
//
// Give a key one use, agreement or signing. No proof covers both together, and
// this package does not record which it is. For ECDSA or BIP-340, give
// [Share.Additive] to an audited threshold signer. [Commitment.Combine] and
// [Commitment.CombineECDH] assemble the key.
//
// # Values
//
// People are identified by seat, as in package scheme. Scalars and points are
// encoded as in RFC 9591: little-endian and as in RFC 8032 for [Ed25519], and
// big-endian and as compressed points of SEC 1 for the others.
//
// Every slice that is returned is the caller's own, to be cleared if it is
// secret. Printing a value shows nothing secret. Only the Unmarshal methods,
// and Wipe on a share or a message, are unsafe for concurrent use. Methods of a
// nil, zero or wiped value return an error or an empty result. The exception is
// that Marshal methods need a pointer that is not nil, which encoders see to.
//
// Public values survive JSON. A secret one makes JSON, gob and other encoders
// fail: store its Bytes, encrypted.
//
// # Timing
//
// Time depends on the policy, the commitment, the request and who is present.
// It never depends on a key, a share or a nonce, beyond whether it is refused.
// The exception is that an ecdsa key is read through math/big.
package vss
