// Package matroidio reads a matroid from its notation or from a policy, and
// writes its description or its matrix as text, JSON or SageMath code. It
// handles no secret and opens no file.
package matroidio

import (
	"math/big"
	"slices"

	"github.com/hss/hss/matroid"
	"github.com/hss/hss/scheme"
)

// An Input is a matroid as it was given. Get one from [Parse] or [FromScheme].
type Input struct {
	Matroid presentation
	policy  *scheme.Scheme // nil unless the matroid comes from one
}

// A presentation is a *matroid.Transversal or a *matroid.LatticePath.
type presentation interface {
	matroid.Matroid
	LatticePath() (*matroid.LatticePath, bool)
	CountBases() (*big.Int, error)
	ClonalClasses() [][]int
	Loops() []int
	Connected() bool
	Nested() bool
}

// Methods returns the names of the methods, each at its [matroid.Method].
func Methods() []string {
	return []string{
		matroid.Clonal:    "clonal",
		matroid.Isolating: "isolating",
		matroid.Prime:     "prime",
		matroid.Birkhoff:  "birkhoff",
		matroid.SumRank:   "sumrank",
	}
}

// FromScheme returns the matroid of a scheme's top policy.
func FromScheme(s *scheme.Scheme) (*Input, error) {
	m, err := matroid.FromParts(s.Presentation())
	if err != nil {
		return nil, err
	}
	return &Input{Matroid: m, policy: s}, nil
}

// Note returns a caveat to show with the results, or "".
func (s *Input) Note() string {
	for _, level := range s.policy.Policy().Levels {
		if slices.ContainsFunc(level.Holders, func(h scheme.Holder) bool { return h.Group != nil }) {
			return "Note: this is the matroid of the top policy, in which each group is one element.\n" +
				"A group has a matroid of its own: to see it, write that group as a policy."
		}
	}
	return ""
}
