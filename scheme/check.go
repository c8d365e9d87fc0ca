package scheme

import (
	"fmt"
	"slices"
	"strconv"
)

// New checks a policy as an author wrote it and compiles it. Besides what
// [Restore] refuses, it refuses names that people could mistake for one
// another, and numbers that do not do what their author probably thinks.
// The error is a [*PolicyError].
func New(p Policy) (*Scheme, error) {
	return compile(p, &checker{author: true, taken: map[string]Holder{}})
}

// NewWithSeats is [New] for a policy in which a person may have several seats.
// Wherever a name comes again, spelled the same, it is the same person, who is
// to get the share of each seat: see [Scheme.People].
func NewWithSeats(p Policy) (*Scheme, error) {
	return compile(p, &checker{author: true, severalSeats: true, taken: map[string]Holder{}})
}

// Restore compiles a policy that was read from a share. It checks only the
// limits, the rules that secrecy depends on, and that names are safe to show,
// so that a share stays readable however strict [New] becomes. Names may be
// empty and may repeat. The error is a [*PolicyError].
func Restore(p Policy) (*Scheme, error) { return compile(p, new(checker)) }

func compile(p Policy, c *checker) (*Scheme, error) {
	if err := c.policy(p, site{}); err != nil {
		return nil, err
	}
	return build(p), nil
}

// A PolicyError says why a policy is refused, and where. Its message is the
// cause and then, on a line of its own, the fix.
type PolicyError struct {
	// Path leads to the fault: the index of a level, then that of a holder in
	// it, then that of a level in that holder's group, and so on. It is empty
	// for a fault in the top policy as a whole.
	Path []int

	// Field is the part at fault of what Path leads to: "levels", "name",
	// "holders", "require", "threshold" or "quorums".
	Field string

	// Cause and Fix are the two lines of the message. Their wording may change.
	Cause, Fix string
}

func (e *PolicyError) Error() string { return e.Cause + "\n" + e.Fix }

// A site is a place in a policy under check.
type site struct {
	path  []int
	group string // the name of the innermost group, if it has one
}

func (s site) at(index int) site {
	return site{path: append(slices.Clip(s.path), index), group: s.group}
}

func (s site) fault(field, cause, fix string) *PolicyError {
	if s.group != "" {
		cause = "in group " + s.group + ", " + cause
	}
	return &PolicyError{Path: s.path, Field: field, Cause: cause, Fix: fix}
}

// A checker walks a policy. It stops at the first fault, and every group has
// a person in it, so the limits bound its work even on a cyclic value.
type checker struct {
	author       bool // refuse likely mistakes too
	severalSeats bool // a person's name may come again
	people       int
	taken        map[string]Holder // people and groups, by folded name
}

func (c *checker) policy(p Policy, at site) *PolicyError {
	if err := c.levels(p, at); err != nil {
		return err
	}
	for i, l := range p.Levels {
		for k, h := range l.Holders {
			if err := c.holder(h, at.at(i).at(k)); err != nil {
				return err
			}
		}
	}
	if err := checkNumbers(p, at); err != nil {
		return err
	}
	if c.author {
		if err := checkIntent(p, at); err != nil {
			return err
		}
	}
	return checkDegree(p, at)
}

// levels checks the number, names and sizes of the levels of p.
func (c *checker) levels(p Policy, at site) *PolicyError {
	switch {
	case len(p.Levels) == 0:
		return at.fault("levels", "there are no levels and no holders", "List the holders and give a threshold.")
	case len(p.Levels) > maxLevels:
		return at.fault("levels", fmt.Sprintf("there are more than %d levels", maxLevels), "Merge some of them.")
	}
	for i := range p.Levels {
		if err := c.level(p, i, at.at(i)); err != nil {
			return err
		}
	}
	return nil
}

func (c *checker) level(p Policy, i int, at site) *PolicyError {
	if err := c.levelName(p, i, at); err != nil {
		return err
	}
	holders := p.Levels[i].Holders
	switch {
	case len(holders) == 0:
		return at.fault("holders", p.subject(i)+" has no holders",
			"List them or give their number, or remove the level.")
	case len(holders) > maxLevelSize:
		return at.fault("holders", fmt.Sprintf("%s has more than %d holders", p.subject(i), maxLevelSize),
			"That is the most that one level can have: use several levels, or groups.")
	}
	return nil
}

func (c *checker) holder(h Holder, at site) *PolicyError {
	if err := c.holderName(h, at); err != nil {
		return err
	}
	if h.Group == nil {
		c.people++
		if c.people > maxHolders {
			return at.fault("name", "the policy has more than 1,024 holders in all", "Give shares to fewer people.")
		}
		return nil
	}
	if len(at.path)/2 > maxDepth {
		return at.fault("name", fmt.Sprintf("groups are nested more than %d deep", maxDepth),
			"Move the innermost groups further out.")
	}
	return c.policy(*h.Group, site{path: at.path, group: h.Name})
}

// label names level i in a message.
func (p Policy) label(i int) string {
	if name := p.Levels[i].Name; name != "" {
		return name
	}
	return strconv.Itoa(i + 1)
}

// subject is level i as the subject of a message.
func (p Policy) subject(i int) string {
	if len(p.Levels) == 1 && p.Levels[0].Name == "" {
		return "the level"
	}
	return "level " + p.label(i)
}
