// Package vss shares a signing key under any hss policy, so that each holder
// can check their share, and the key need never be in one place.
//
// Pass a policy and a curve to [New]. Then split a key that you have with
// [Scheme.Split], or make one with no dealer with [Scheme.KeyGen]. Either way,
// each holder gets a [Share], which is one scalar, and all get the same public
// [Commitment]. [Scheme.Redeal] replaces the shares or the policy, and keeps
// the key. [Share.Additive] gives what a threshold signer takes, and
// [Commitment.Combine] gives the key itself.
//
// Holders must compare [Commitment.Fingerprint] with each other before they
// rely on their shares. Nothing else shows that they were told the same thing.
//
// A commitment reveals the public key, against which guesses can be tried. So
// this package is for random keys, and never for passwords: use package share
// for those. It does not sign, use the network or start goroutines.
//
// # Values
//
// People are identified by seat, as in package scheme. Scalars and points are
// encoded as in RFC 9591: little-endian and as in RFC 8032 for [Ed25519], and
// big-endian and as compressed points of SEC 1 for the others.
//
// Every slice that is returned is the caller's own, to be cleared if it is
// secret. Printing a value shows nothing secret. Only Wipe and the Unmarshal
// methods change a value, and all else is safe for concurrent use. Methods of a
// nil, zero or wiped value return an error or an empty result. The exception is
// that Marshal methods need a pointer that is not nil, which encoders see to.
//
// Public values survive JSON. A secret one makes JSON, gob and other encoders
// fail: store its Bytes, encrypted.
//
// # Timing
//
// Time depends on the policy, the commitment and who is present. It never
// depends on a key or a share, beyond whether it is refused.
package vss
