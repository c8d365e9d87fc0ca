// Package share splits a secret into signed shares that explain themselves,
// and combines them again.
//
// For a secret in memory, call [Split] and [Combine]. For one of any length,
// call [SplitStream], and [Open] with [NewCombiner]. Each takes or yields a
// scheme.Scheme, which says who may open the secret.
//
// Combining never yields a wrong secret under a split's [Fingerprint], and
// releases no byte before it is checked. Anyone can make a split, though, so
// record the fingerprint when you split and pass it when you combine.
//
// [Verify] checks that every quorum among some shares gives one secret. [Mend]
// reads text shares that were mistyped or have lost lines. A [Record] lets any
// quorum give out a lost share again.
//
// A failure to combine matches each of these that applies:
//
//   - *scheme.QuorumError: too few sound shares, and who is missing.
//   - [*Error]: a share that was set aside, and why: [ErrDamaged], [ErrNewer],
//     [ErrNotShare], [ErrOtherSplit] or the error of its io.Reader.
//   - [*MixedError]: shares of several splits, or none of the one asked for.
//   - [ErrUnconfirmed] and [ErrInconsistent].
//
// The functions are safe for concurrent use. A [Reader] or [Combiner] belongs
// to one goroutine at a time. No value prints its secret bytes under package
// fmt. Public values, such as headers and reports, can be stored as JSON. A [Share], a
// [Reader], a [Combiner] and whatever holds one refuse it with an error.
// The format is specified in docs/format.md.
package share
