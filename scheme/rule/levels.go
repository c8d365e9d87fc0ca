package rule

import (
	"errors"
	"slices"
	"strconv"

	"github.com/hss/hss/internal/monotone"
	"github.com/hss/hss/scheme"
)

// Why a part was not made into levels, where it might have been.
const (
	tooIntricate = "A part of the rule was too intricate to search for levels, so it is kept as written."
	pastLimits   = "As levels, a part of the rule would pass the limits of a share, so it is made of groups."
)

// asLevels returns levels with one seat a person that mean just what g does.
// If there are none, policy is nil, and limit says whether a limit is why. It
// takes its work off steps.
//
// Such levels exist just when g is a hierarchical matroid port. Its levels are
// then its people by rank, and the counts follow from one quorum for each
// level. So asLevels makes that one candidate, and compares it with g.
func (c *compiler) asLevels(g *monotone.Gate, steps *int) (policy *scheme.Policy, limit string) {
	meaning := monotone.Build(g, min(max(*steps, leastSteps), partSteps))
	defer func() { *steps -= meaning.Steps() + stepsToStart }()

	var ranks [][]int
	for _, rank := range meaning.Ranks() {
		ranks = slices.AppendSeq(ranks, slices.Chunk(rank, maxLevelSize))
	}
	switch {
	case meaning.Exhausted():
		return nil, tooIntricate
	case len(ranks) > maxLevels && len(meaning.Classes) > 2*maxLevels:
		return nil, "" // too many for levels, and too costly to tell whether that is all
	}
	quorums := c.juniorQuorums(meaning, ranks)
	isPort := meaning.Same(portGate(ranks, quorums))
	switch {
	case meaning.Exhausted():
		return nil, tooIntricate
	case !isPort:
		return nil, ""
	}

	levels := make([]scheme.Level, len(ranks))
	for i, rank := range ranks {
		levels[i].Name = strconv.Itoa(i + 1)
		for _, id := range rank {
			levels[i].Holders = append(levels[i].Holders, scheme.Holder{Name: c.people[id].name})
		}
	}
	p, err := scheme.FromQuorums(levels, quorums)
	if errors.As(err, new(*scheme.ConflictError)) {
		return nil, ""
	}
	if err == nil {
		_, err = scheme.New(p)
	}
	if err != nil {
		return nil, pastLimits
	}
	return &p, ""
}

// juniorQuorums returns, for each rank that can complete a quorum, the most
// junior such quorum, as a count for each rank.
func (c *compiler) juniorQuorums(meaning *monotone.Function, ranks [][]int) (quorums [][]int) {
	opens := func(counts []int) bool {
		present := make([]bool, len(c.people))
		for i, rank := range ranks {
			for _, id := range rank[:counts[i]] {
				present[id] = true
			}
		}
		return meaning.Satisfied(present)
	}
	short := make([]int, len(ranks)) // the most senior people who are no quorum
	for last, rank := range ranks {
		for short[last] < len(rank) && !opens(short) {
			short[last]++
		}
		if !opens(short) {
			continue
		}
		quorum := slices.Clone(short)
		short[last]--
		for junior := last; junior > 0; junior-- {
			for senior := range junior {
				demote(quorum, senior, junior, len(ranks[junior]), opens)
			}
		}
		quorums = append(quorums, quorum)
	}
	return quorums
}

// demote replaces seniors in a quorum by juniors, of whom there are so many,
// for as long as it stays a quorum.
func demote(quorum []int, senior, junior, juniors int, opens func([]int) bool) {
	for quorum[senior] > 0 && quorum[junior] < juniors {
		quorum[senior]--
		quorum[junior]++
		if !opens(quorum) {
			quorum[senior]++
			quorum[junior]--
			return
		}
	}
}

// portGate returns the gate that any of the quorums satisfies, with seniors
// free to stand in for juniors.
func portGate(ranks, quorums [][]int) *monotone.Gate {
	var ways []*monotone.Gate
	for _, quorum := range quorums {
		var people, conditions []*monotone.Gate
		running := 0
		for i, rank := range ranks {
			people = append(people, personGates(rank)...)
			running += quorum[i]
			if quorum[i] > 0 {
				conditions = append(conditions, monotone.AtLeast(running, people...))
			}
		}
		ways = append(ways, monotone.AtLeast(len(conditions), conditions...))
	}
	return monotone.AtLeast(1, ways...)
}

func personGates(people []int) []*monotone.Gate {
	gates := make([]*monotone.Gate, len(people))
	for i, id := range people {
		gates[i] = monotone.Person(id)
	}
	return gates
}
