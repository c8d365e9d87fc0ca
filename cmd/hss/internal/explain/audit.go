package explain

import (
	"context"
	"fmt"
	"math/big"

	"github.com/hss/hss/scheme"
)

// An Audit reports an audit that passed.
type Audit struct {
	Sampled    bool     `json:"sampled"`
	BySeat     bool     `json:"by_seat"`
	Quorums    coverage `json:"quorums"`
	NonQuorums coverage `json:"non_quorums"`
}

type coverage struct {
	Sets         *big.Int `json:"sets"`
	Kinds        *big.Int `json:"kinds"`
	CheckedSets  int      `json:"checked_sets"`
	CheckedKinds int      `json:"checked_kinds"`
}

// RunAudit checks the policy's matrix by linear algebra.
func RunAudit(ctx context.Context, s *scheme.Scheme, progress func(done, total int)) (*Audit, error) {
	a, err := s.Audit(ctx, progress)
	if err != nil {
		return nil, err
	}
	quorums, others := coverage(a.Quorums), coverage(a.NonQuorums)
	return &Audit{Sampled: quorums.sampled() || others.sampled(), BySeat: a.BySeat, Quorums: quorums, NonQuorums: others}, nil
}

func (c coverage) sampled() bool { return c.Sets.Cmp(big.NewInt(int64(c.CheckedSets))) > 0 }

func (c coverage) Text() string {
	if !c.sampled() {
		return fmt.Sprintf("all %d checked", c.CheckedSets)
	}
	kinds := "some of every kind"
	if c.Kinds.Cmp(big.NewInt(int64(c.CheckedKinds))) > 0 {
		kinds = fmt.Sprintf("from only %d of the %s kinds", c.CheckedKinds, roughly(c.Kinds))
	}
	return fmt.Sprintf("sampled %d of %s, %s", c.CheckedSets, roughly(c.Sets), kinds)
}

// Text is the audit in words.
func (a *Audit) Text() string {
	verdict := "Audit passed, for every set of holders."
	if a.Sampled {
		verdict = "Audit passed on a random sample: there are too many sets to check them all."
	}
	if a.BySeat {
		verdict += " The sets are of seats, not of people."
	}
	return fmt.Sprintf("%s\n  Smallest quorums recover the secret:  %s\n  Largest non-quorums learn nothing:    %s\n",
		verdict, a.Quorums.Text(), a.NonQuorums.Text())
}
