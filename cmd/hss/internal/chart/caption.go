package chart

import (
	"fmt"
	"strings"

	"github.com/hss/hss/scheme"
)

// Caption says what level i of a policy takes, in words that need no other
// caption. It is "" for a level that has no number of its own.
func Caption(policy scheme.Policy, i int) string {
	l := policy.Levels[i]
	switch {
	case len(policy.Levels) > 1:
	case l.Threshold == len(l.Holders):
		return fmt.Sprintf("%d of %[1]d needed", l.Threshold)
	default:
		return fmt.Sprintf("any %d of %d", l.Threshold, len(l.Holders))
	}
	var c counting
	for k := range i {
		c.add(policy, k)
		c.require(policy.Levels[k].Require)
	}
	c.add(policy, i)

	var parts []string
	if count := l.Threshold - c.settled; l.Threshold > 0 && count <= c.size {
		parts = append(parts, c.enough(count, i == len(policy.Levels)-1))
	}
	if l.Require > c.required && i < len(policy.Levels)-1 {
		parts = append(parts, c.needed(l.Require-c.settled))
	}
	return strings.Join(parts, "; ")
}

// A counting goes down the levels of a policy. Levels that are needed whole are
// settled, and are left out of the counts below them.
type counting struct {
	names      []string // of the levels so far that are not settled
	size       int      // how many holders those have
	settled    int      // how many the others have
	required   int
	conditions []string // what the levels so far require
	reachable  bool     // a threshold so far can be reached
}

func (c *counting) add(policy scheme.Policy, i int) {
	l := policy.Levels[i]
	c.names = append(c.names, orNumbered(l.Name, "level", i))
	c.size += len(l.Holders)
	c.reachable = c.reachable || l.Threshold > 0 && l.Threshold-c.settled <= c.size
}

func (c *counting) require(count int) {
	if count <= c.required {
		return
	}
	c.required = count
	if count-c.settled < c.size {
		c.conditions = append(c.conditions, fmt.Sprintf("at least %d from %s", count-c.settled, c.levels()))
		return
	}
	c.conditions = append(c.conditions, "everyone in "+strings.Join(c.names, " and "))
	c.names, c.size, c.settled = nil, 0, count
}

func (c *counting) levels() string {
	if last := len(c.names) - 1; last > 2 {
		return c.names[last] + " or above"
	}
	return strings.Join(c.names, " or ")
}

// from says whom a count is of, unless that is just the captioned level.
func (c *counting) from() string {
	if len(c.names) == 1 {
		return ""
	}
	return " from " + c.levels()
}

func (c *counting) enough(count int, last bool) string {
	from, verb := c.from(), "are"
	if last && c.settled == 0 {
		from = " holders"
	}
	if count == 1 {
		from, verb = c.from(), "is"
	}
	text := fmt.Sprintf("any %d%s %s enough", count, from, verb)
	switch {
	case c.conditions == nil:
		return text
	case c.settled == 0:
		return text + ", if they include " + strings.Join(c.conditions, " and ")
	}
	return text + ", with " + strings.Join(c.conditions, " and ")
}

func (c *counting) needed(count int) string {
	text := fmt.Sprintf("at least %d%s must take part", count, c.from())
	if count == c.size && len(c.names) == 1 {
		text = "everyone here must take part"
	}
	if c.reachable {
		return "otherwise " + text
	}
	return text
}
