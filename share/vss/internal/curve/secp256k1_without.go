//go:build hss_no_secp256k1

package curve

// koblitzGroup is absent. Its library unpacks a table when a program starts, which
// a program that never uses the curve can spare itself with this build tag.
func koblitzGroup() *Group { return nil }
