// Package scheme turns a policy into an ideal, perfect secret sharing scheme.
//
// Write a [Policy] and pass it to [New]. The [Scheme] that comes back says
// what the policy means, and is what package share splits a secret with. To
// say the policy in words, such as "ann and 2 of (bo, cy, di)", use package
// scheme/rule.
//
// A Scheme also offers the bare mathematics: [Scheme.Split] and
// [Scheme.Combine], the generator matrix ([Scheme.Column]) and a quorum's
// recovery coefficients ([Scheme.Recovery]). Bare shares carry no check of any
// kind, so a damaged one gives a wrong secret and no error. Use package share
// unless you authenticate them yourself. Where there are more of them than are
// needed, [Scheme.Relations] tells whether they fit together.
//
// # The field
//
// The scheme works in GF(256)[α]/(f), where GF(256) is taken modulo 0x11B, f
// is [Scheme.Modulus] and its degree is s. An element is its s coefficients,
// lowest first. A buffer of s·w bytes holds w elements, with coefficient k of
// element t at byte k·w + t. With one level, s is 1 and this is Shamir's
// scheme, in which seat k holds the value at x = k+1.
//
// # Timing
//
// The policy, the matrix, the lengths and who is present are public, and time
// depends on them. It never depends on the bytes of a secret or of a share.
package scheme
