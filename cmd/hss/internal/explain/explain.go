// Package explain is what "hss policy" does: it works out what a policy means,
// whether some people open it, and whether its matrix agrees, and puts that in
// words. It handles no secret, opens no file and prints nothing.
package explain

import (
	"math/big"
	"slices"
	"strings"

	"github.com/hss/hss/cmd/hss/internal/filename"
	"github.com/hss/hss/cmd/hss/internal/policy"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/scheme/policyfile"
	"github.com/hss/hss/scheme/rule"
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

	WrittenRule *ruleText `json:"written_rule,omitempty"` // nil unless the policy is a rule
	AsRule      *ruleText `json:"as_rule,omitempty"`      // nil if it is one, or none can be given
	People      []person  `json:"people"`
	Notes       []string  `json:"notes"`
	BySeat      bool      `json:"by_seat"`

	With  *Answer `json:"with,omitempty"`
	Audit *Audit  `json:"audit,omitempty"`

	hasKeys bool
}

type holder struct {
	Name  string `json:"name"`
	Place string `json:"place"`
}

// A person has the place of each of their seats.
type person struct {
	Name   string   `json:"name"`
	Places []string `json:"places"`
}

type ruleText struct {
	Text  string              `json:"text"`
	Teams map[string][]string `json:"teams"`
	lines []string            // as a policy file has it
}

func ruleTextOf(r rule.Rule) *ruleText {
	r.Text = strings.Join(strings.Fields(r.Text), " ")
	t := &ruleText{Text: r.Text, Teams: map[string][]string{}, lines: policyfile.RuleLines(r)}
	for _, team := range r.Teams {
		t.Teams[team.Name] = team.Members
	}
	return t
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
		Spares:        peopleIn(holders, p.Spares),
		QuorumKinds:   summary.Kinds,
		MinimalSets:   summary.MinimalSets,
		Smallest:      kindOf(summary.Smallest),
		Indispensable: peopleIn(holders, summary.Indispensable),
		MayLose:       summary.Lockout.People - 1,
		Lockout:       kindOf(summary.Lockout),
		Degree:        s.Degree(),
		ShareBytes:    keyShareSize(s),
		Warnings:      append([]string{}, p.Warnings()...),
		Notes:         append([]string{}, p.Notes...),
		BySeat:        summary.BySeat,
		hasKeys:       len(p.Keys) > 0,
	}
	if p.Rule != nil {
		r.WrittenRule = ruleTextOf(*p.Rule)
	} else if same, ok := rule.FromScheme(s); ok {
		r.AsRule = ruleTextOf(same)
	}
	for _, who := range s.People() {
		entry := person{Name: who.Name}
		for _, seat := range who.Seats {
			entry.Places = append(entry.Places, holders[seat].Place)
		}
		r.People = append(r.People, entry)
	}
	if r.BySeat {
		r.Warnings = append(r.Warnings, "This policy is too intricate to count by person. "+
			"The quorums and losses count each seat as a person, so fewer people may open the secret, or lose it.")
	}
	if err := p.CheckNames(); err != nil {
		r.Warnings = append(r.Warnings, `"hss split" will refuse this policy: `+strings.Replace(err.Error(), "\n", ". ", 1))
	}
	r.Warnings = append(r.Warnings, filename.HolderWarnings(p.Names())...)
	for _, k := range summary.Quorums {
		r.Quorums = append(r.Quorums, kindOf(k))
	}
	return r
}

func kindOf(k scheme.Kind) kind { return kind{Text: k.Text, People: k.People, Sets: k.Sets} }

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

// peopleIn returns the holder of each seat, less those who were named already.
func peopleIn(holders []holder, seats []int) []holder {
	people := []holder{}
	named := map[string]bool{}
	for _, seat := range seats {
		if h := holders[seat]; h.Name == "" || !named[h.Name] {
			people = append(people, h)
			named[h.Name] = true
		}
	}
	return people
}
