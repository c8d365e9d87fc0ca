package policyfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/hss/hss/scheme"
	"github.com/hss/hss/scheme/rule"
)

// fromQuorums gives levels the numbers that the list of quorums at o asks for.
func (r *reader) fromQuorums(o *origin, levels []scheme.Level) (scheme.Policy, *Error) {
	list := o.fields["quorums"]
	names := make([]string, len(levels))
	for i, l := range levels {
		names[i] = l.Name
	}
	// Faults in the levels come first: they would make those below misleading.
	if _, err := scheme.FromQuorums(levels, nil); err != nil {
		if e, ok := errors.AsType[*scheme.PolicyError](err); !ok || e.Field != "quorums" {
			return scheme.Policy{}, o.locate(err)
		}
	}
	if list.kind != sequence {
		return scheme.Policy{}, fault(list.line, "quorums must be a list", quorumFix)
	}
	var quorums [][]int
	for _, v := range list.items {
		counts, err := v.quorum(names)
		if err != nil {
			return scheme.Policy{}, err
		}
		quorums = append(quorums, counts)
	}
	p, err := scheme.FromQuorums(levels, quorums)
	if err != nil {
		offerRule(err, r.asListed(o, levels, quorums))
		return p, o.locate(err)
	}
	if warning := skipWarning(p, quorums); warning != "" {
		r.warnings = append(r.warnings, warning+r.asListed(o, levels, quorums))
	}
	return p, nil
}

// maxOffers bounds the rules that are compiled for one file's messages.
const maxOffers = 2

// asListed offers the rule that means just these quorums, or returns "" if
// there is none. It starts with a line break.
func (r *reader) asListed(o *origin, levels []scheme.Level, quorums [][]int) string {
	r.offers++
	if r.offers > maxOffers {
		return ""
	}
	literal, ok := rule.FromQuorums(levels, quorums)
	if !ok {
		return ""
	}
	offer := "\nFor just the quorums that are listed, with nobody standing in who need not, "
	if o == r.top {
		offer += "write this in place of levels and quorums"
	} else {
		offer += "write the whole policy as a rule, with this for the group"
	}
	if len(r.keys) > 0 || len(r.spares) > 0 {
		offer += ", and list everyone under holders, with their keys and spares"
	}
	return offer + ":\n  " + strings.Join(RuleLines(literal), "\n  ")
}

// offerRule adds an offer to an error from [scheme.FromQuorums].
func offerRule(err error, offer string) {
	if e, ok := errors.AsType[*scheme.ConflictError](err); ok {
		e.Message += offer
	}
	if e, ok := errors.AsType[*scheme.PolicyError](err); ok {
		e.Fix += offer
	}
}

// skipWarning names a quorum of p that has nobody from a level which every
// listed quorum has. It returns "" if there is none.
func skipWarning(p scheme.Policy, quorums [][]int) string {
	flat := scheme.Policy{Levels: slices.Clone(p.Levels)} // with each group as one seat
	var names []string                                    // by seat
	var levelOf []int
	for i, l := range p.Levels {
		flat.Levels[i].Holders = make([]scheme.Holder, len(l.Holders))
		for _, h := range l.Holders {
			names = append(names, h.Name)
			levelOf = append(levelOf, i)
		}
	}
	s, err := scheme.Restore(flat)
	if err != nil {
		return "" // the policy is refused later, with its line
	}
	for i, l := range p.Levels {
		if slices.ContainsFunc(quorums, func(counts []int) bool { return counts[i] == 0 }) {
			continue
		}
		var others []int
		for seat, level := range levelOf {
			if level != i {
				others = append(others, seat)
			}
		}
		if !s.Opens(others) {
			continue
		}
		var who []string
		for _, seat := range trim(s, others) {
			who = append(who, names[seat])
		}
		return fmt.Sprintf("Every listed quorum has someone from %s, but these are enough with nobody from there: %s. "+
			"A higher level can always stand in for a lower one.", l.Name, strings.Join(who, ", "))
	}
	return ""
}

// trim drops from a quorum those whom it can spare, the last first.
func trim(s *scheme.Scheme, quorum []int) []int {
	for i := len(quorum) - 1; i >= 0; i-- {
		if fewer := slices.Delete(slices.Clone(quorum), i, i+1); s.Opens(fewer) {
			quorum = fewer
		}
	}
	return quorum
}

const quorumFix = `Write each quorum after a dash, as in "- {directors: 1, managers: 2}".`

// quorum reads v as a count for each of the named levels.
func (v *value) quorum(names []string) ([]int, *Error) {
	if v.kind != mapping {
		return nil, fault(v.line, "beside levels, a quorum is made of levels and counts",
			quorumFix+" To list people's names, remove the levels.")
	}
	counts, seen := make([]int, len(names)), make([]bool, len(names))
	for _, item := range v.items {
		i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, item.key) })
		if i < 0 {
			return nil, unknown(item, "level", names, "The levels are: "+strings.Join(names, ", ")+".")
		}
		if seen[i] {
			return nil, fault(item.line, names[i]+" is given twice in one quorum", quorumFix)
		}
		count, err := item.number("the count of " + names[i])
		if err != nil {
			return nil, err
		}
		counts[i], seen[i] = count, true
	}
	return counts, nil
}
