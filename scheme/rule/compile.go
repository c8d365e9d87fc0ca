package rule

import (
	"math/big"
	"slices"

	"github.com/hss/hss/internal/monotone"
	"github.com/hss/hss/scheme"
)

// Bounds on the search for levels. They count steps and not time, so that a
// rule gives the same scheme on every machine.
const (
	ruleSteps    = 3 * partSteps // for all the parts together
	leastSteps   = 1 << 12       // for each part, once those are spent
	mergeSteps   = partSteps     // for all the attempts to merge parts
	stepsToStart = 256           // charged for each search, however small
)

type compiler struct {
	*parsed
	steps, mergeSteps int // how many are left
	notes             []string
}

func newCompiler(p *parsed) *compiler {
	return &compiler{parsed: p, steps: ruleSteps, mergeSteps: mergeSteps}
}

// policy returns levels and groups for the whole rule.
func (c *compiler) policy() (scheme.Policy, *Error) {
	p, err := c.compile(c.root, 0)
	if err != nil {
		return scheme.Policy{}, err
	}
	return c.named(*p), nil
}

// compile returns a policy for g, to stand within so many groups. Its levels
// and groups are still to be named.
func (c *compiler) compile(g *monotone.Gate, depth int) (*scheme.Policy, *Error) {
	g = simplify(g)
	p, limit := c.asLevels(g, &c.steps)
	if p != nil {
		return p, nil
	}
	if limit != "" && !slices.Contains(c.notes, limit) {
		c.notes = append(c.notes, limit)
	}
	hasParts := slices.ContainsFunc(g.Inputs, func(in monotone.Input) bool { return !in.IsPerson() })
	if hasParts && depth >= maxGroupDepth {
		return nil, tooLarge("its groups would be nested more than 4 deep")
	}
	p, err := c.asGroups(c.regroup(g), depth)
	if err == nil || depth >= maxGroupDepth {
		return p, err
	}
	// A list of the quorums needs only two steps of depth.
	if listed := c.listQuorums(g); listed != nil {
		return c.asGroups(c.regroup(listed), depth)
	}
	return nil, err
}

// asGroups returns one level, with a seat or a group for each vote of g.
func (c *compiler) asGroups(g *monotone.Gate, depth int) (*scheme.Policy, *Error) {
	if g.Total() > maxLevelSize {
		return nil, tooLarge("a list has more than 255 votes")
	}
	level := scheme.Level{Threshold: g.Need}
	seats := 0
	for _, in := range g.Inputs {
		h, err := c.holder(in.Gate, depth+1)
		if err != nil {
			return nil, err
		}
		level.Holders = append(level.Holders, slices.Repeat([]scheme.Holder{h}, in.Votes)...)
		seats += in.Votes * len(namesIn(h))
		if seats > maxSeats {
			return nil, tooLarge("it needs more than 1,024 seats")
		}
	}
	return &scheme.Policy{Levels: []scheme.Level{level}}, nil
}

func (c *compiler) holder(g *monotone.Gate, depth int) (scheme.Holder, *Error) {
	if g.IsPerson() {
		return scheme.Holder{Name: c.people[g.Person].name}, nil
	}
	group, err := c.compile(g, depth)
	if err != nil {
		return scheme.Holder{}, err
	}
	if only := group.Levels[0].Holders; len(group.Levels) == 1 && len(only) == 1 {
		return only[0], nil
	}
	return scheme.Holder{Group: group}, nil
}

// namesIn returns the name in each seat of the holders and their groups.
func namesIn(holders ...scheme.Holder) (names []string) {
	for _, h := range holders {
		if h.Group == nil {
			names = append(names, h.Name)
			continue
		}
		for _, l := range h.Group.Levels {
			names = append(names, namesIn(l.Holders...)...)
		}
	}
	return names
}

// listQuorums returns the gate that lists the minimal quorums of g, or nil if
// they are too many.
func (c *compiler) listQuorums(g *monotone.Gate) *monotone.Gate {
	meaning := monotone.Build(g, min(c.steps, partSteps))
	sets, _ := meaning.Minimal()
	c.steps -= meaning.Steps()
	if meaning.Exhausted() || sets.Count().Cmp(big.NewInt(maxSeats)) > 0 {
		return nil
	}
	var quorums []*monotone.Gate
	for i := range sets.Count().Int64() {
		people := sets.Set(big.NewInt(i))
		quorums = append(quorums, monotone.AtLeast(len(people), personGates(people)...))
	}
	return simplify(monotone.AtLeast(1, quorums...))
}
