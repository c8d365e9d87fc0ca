package wire

import (
	"bytes"
	"slices"

	"github.com/hss/hss/internal/wiping"
)

// A Claim says which split an unreadable share was made for. It is the share's
// public key and the hash after it, both random, as far as they are there.
type Claim struct{ start []byte }

const (
	keyHead  = "\x01\x58\x20"
	keyAt    = len(Magic) + 2 + len(keyHead) // after the version and the head of the map
	hashHead = "\x02\x50"
	hashAt   = keyAt + 32 + len(hashHead)
	claimEnd = hashAt + hashSize

	claimWord = 4 // bytes that two splits are all but sure not to share
)

// PeekClaim returns nil if too little of the share's start is there, or intact, to tell.
func PeekClaim(in *wiping.Input) *Claim {
	start := in.Peek(claimEnd)
	if len(start) < keyAt+2*claimWord || !bytes.HasSuffix(start[:keyAt], []byte(keyHead)) {
		return nil
	}
	if len(start) >= hashAt && !bytes.HasSuffix(start[:hashAt], []byte(hashHead)) {
		return nil
	}
	return &Claim{start: bytes.Clone(start[keyAt:])}
}

// Resembles reports whether the claim could be a damaged copy of the split's.
func (c *Claim) Resembles(split *Common) bool {
	for word := range slices.Chunk(slices.Concat(split.PublicKey[:], split.KeyHash[:]), claimWord) {
		if bytes.Contains(c.start, word) {
			return true
		}
	}
	return false
}
