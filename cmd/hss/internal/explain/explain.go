// Package explain is what "hss policy" does: it works out what a policy means,
// whether some people open it, and whether its matrix agrees, and puts that in
// words. It handles no secret, opens no file and prints nothing.
package explain

import (
	"math/big"
	"slices"
	"strings"

	"github.com/hss/hss/cmd/hss/internal/policy"
	"github.com/hss/hss/cmd/hss/internal/staging"
	"github.com/hss/hss/scheme"
)

// A Report is what "hss policy" says. Its JSON keys are documented in
// docs/policies.md.
type Report struct {
	Title         string   `json:"title"`
	Rule          []string `json:"rule"`
	Holders       []holder `json:"holders"`
	Spares        []holder `json:"spares"`
	Quorums       []kind   `json:"quorums"`
	QuorumKinds   *big.Int `json:"quorum_kinds"`
	MinimalSets   *big.Int `json:"minimal_sets"`
	Smallest      kind     `json:"smallest_quorum"`
	Indispensable []holder `json:"indispensable"`
	MayLose       int      `json:"may_lose"`
	Lockout       kind     `json:"lockout"`
	Degree        int      `json:"degree"`
	ShareBytes    int      `json:"share_bytes"`
	Warnings      []string `json:"warnings"`
	With          *Answer  `json:"with,omitempty"`
	Audit         *Audit   `json:"audit,omitempty"`
}

type holder struct {
	Name  string `json:"name"`
	Place string `json:"place"`
}

type kind struct {
	Text   string   `json:"text"`
	People int      `json:"people"`
	Sets   *big.Int `json:"sets"`
}

// Policy explains a policy.
func Policy(p *policy.Policy) *Report {
	s := p.Scheme
	summary := s.SummaryWithout(p.Spares)
	holders := holdersOf(s)
	r := &Report{
		Title:         p.Title,
		Rule:          s.Describe(),
		Holders:       holders,
		Spares:        holdersIn(holders, p.Spares),
		QuorumKinds:   summary.Kinds,
		MinimalSets:   summary.MinimalSets,
		Smallest:      kindOf(summary.Smallest),
		Indispensable: holdersIn(holders, summary.Indispensable),
		MayLose:       len(summary.Lockout.Seats) - 1,
		Lockout:       kindOf(summary.Lockout),
		Degree:        s.Degree(),
		ShareBytes:    keyShareSize(s),
		Warnings:      append([]string{}, p.Warnings()...),
	}
	if err := p.CheckNames(); err != nil {
		r.Warnings = append(r.Warnings, `"hss split" will refuse this policy: `+strings.Replace(err.Error(), "\n", ". ", 1))
	}
	r.Warnings = append(r.Warnings, staging.HolderWarnings(s.Holders())...)
	for _, k := range summary.Quorums {
		r.Quorums = append(r.Quorums, kindOf(k))
	}
	return r
}

func kindOf(k scheme.Kind) kind { return kind{Text: k.Text, People: len(k.Seats), Sets: k.Sets} }

// allNamed is false for a policy that comes from a share.
func allNamed(holders []holder) bool {
	return !slices.ContainsFunc(holders, func(h holder) bool { return h.Name == "" })
}

func holdersOf(s *scheme.Scheme) (holders []holder) {
	for seat, name := range s.Holders() {
		holders = append(holders, holder{Name: name, Place: s.Place(seat)})
	}
	return holders
}

func holdersIn(holders []holder, seats []int) []holder {
	some := make([]holder, len(seats))
	for i, seat := range seats {
		some[i] = holders[seat]
	}
	return some
}
