// Package rule turns a policy as people say it into a scheme:
//
//	family := rule.Rule{
//		Text:  "lawyer and (spouse or 2 of children)",
//		Teams: []rule.Team{{Name: "children", Members: []string{"amy", "ben", "cal"}}},
//	}
//	compiled, err := family.Compile()
//
// The scheme has exactly the rule's quorums. Where levels can say the rule,
// however it is written, each person has one seat. Otherwise some may have
// several: see [scheme.Scheme.People].
//
// # The language
//
//	rule  = term { "and" term } | term { "or" term }
//	term  = PERSON | COUNT "of" list | "(" rule ")"
//	COUNT = [ "any" | "at least" ] NUMBER | "any" | "all"
//	list  = TEAM | "(" item { "," item } ")"
//	item  = rule | TEAM | ( PERSON | TEAM | "(" rule ")" ) "*" NUMBER
//
// A rule has at most 64 KiB, 16 brackets within one another, and 16,384 names
// once its teams are written out. The rest is in docs/policies.md.
package rule

import (
	"strings"

	"github.com/hss/hss/internal/monotone"
	"github.com/hss/hss/scheme"
)

// A Rule says who may open a secret.
type Rule struct {
	Text  string
	Teams []Team
}

// A Team is a name for a list of people. Shares record the names of teams, as
// those of levels and groups.
type Team struct {
	Name    string
	Members []string
}

// Compiled is what a rule comes to.
type Compiled struct {
	Scheme *scheme.Scheme

	// Warnings has a sentence for each part of the text that may not mean what
	// its author thinks. The scheme has warnings of its own.
	Warnings []string

	// Notes has a sentence for each limit that kept a part from becoming levels.
	Notes []string
}

// The limits of a rule.
const (
	maxText     = 64 << 10
	maxBrackets = 16
	maxMentions = 1 << 14
)

// The limits of a policy, which package scheme enforces.
const (
	maxSeats      = 1024
	maxLevelSize  = 255
	maxLevels     = 16
	maxGroupDepth = 4
	maxNameLength = 64
)

// Compile finds levels and groups for the rule, and checks them as [Rule.Check]
// does. Names are put in Unicode's composed form. The error is an [*Error].
func (r Rule) Compile() (*Compiled, error) {
	parsed, err := parse(r)
	if err != nil {
		return nil, err
	}
	if err := parsed.checkEveryoneMatters(); err != nil {
		return nil, err
	}
	c := newCompiler(parsed)
	policy, err := c.policy()
	if err != nil {
		return nil, err
	}
	s, refusal := scheme.NewWithSeats(policy)
	if refusal != nil {
		cause, _, _ := strings.Cut(refusal.Error(), "\n")
		return nil, tooLarge(cause)
	}
	if err := parsed.check(s); err != nil {
		return nil, err
	}
	return &Compiled{Scheme: s, Warnings: parsed.warnings, Notes: c.notes}, nil
}

// Check returns nil if s has the rule's people, and just its quorums. A later
// release may compile a rule differently, so use Check to compare a stored rule
// with a stored scheme. The error is an [*Error].
//
// The comparison is of all sets of people, unless that would take more than
// about a second. It is then of some thousands that are at the edge of a quorum.
func (r Rule) Check(s *scheme.Scheme) error {
	parsed, err := parse(r)
	if err == nil {
		err = parsed.check(s)
	}
	if err != nil {
		return err
	}
	return nil
}

// A parsed rule is a formula over people, who are known by their index.
type parsed struct {
	text     string
	root     *monotone.Gate
	people   []person
	teams    []team
	warnings []string
}

type person struct {
	name   string
	offset int    // of their first mention in the text, or -1
	team   string // the first that they are in, or ""
}

type team struct {
	name    string
	members []int
}
