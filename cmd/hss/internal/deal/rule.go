package deal

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hss/hss/cmd/hss/internal/policy"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/scheme/rule"
	"github.com/hss/hss/share"
)

// ErrRuleTooLong refuses to name the holders.
var ErrRuleTooLong = problem.Usagef("the rule, with its names, is too long to print on every share")

// countShares goes with a policy in which someone has several seats, since its
// sentences, like the shares, know only seats.
const countShares = "Some people hold more than one share. In the policy, each share counts as a holder."

// ruleWords returns what text shares and sheets say of a policy, beyond what a share records.
func ruleWords(p *policy.Policy, nameHolders bool) (string, error) {
	var rows []string
	if nameHolders {
		written, ok := writtenRule(p)
		if !ok {
			return "", ErrRuleTooLong
		}
		rows = namedRows(written, p.Scheme)
	}
	if hasSeveralSeats(p.Scheme) {
		rows = append(rows, countShares)
	}
	words := strings.Join(rows, "\n")
	if (&share.Options{Rule: words}).Check() != nil { // its characters have passed as names
		return "", ErrRuleTooLong
	}
	return words, refuseSensitive("the rule", words)
}

func hasSeveralSeats(s *scheme.Scheme) bool { return len(s.People()) < len(s.Holders()) }

// writtenRule returns the policy's rule, or one that means what its levels do.
func writtenRule(p *policy.Policy) (written rule.Rule, ok bool) {
	if p.Rule != nil {
		return *p.Rule, true
	}
	return rule.FromScheme(p.Scheme)
}

// namedRows returns a rule, who is in each of its teams, and who is in each
// place that a recovery may ask for.
func namedRows(written rule.Rule, s *scheme.Scheme) []string {
	rows := []string{strings.Join(strings.Fields(written.Text), " ")}
	add := func(name string, members []string) {
		row := fmt.Sprintf("%s: %s", name, strings.Join(members, ", "))
		if name != "" && !slices.Contains(rows, row) {
			rows = append(rows, row)
		}
	}
	for _, team := range written.Teams {
		add(team.Name, team.Members)
	}
	var places []string
	members := map[string][]string{}
	for seat, holder := range s.Holders() {
		place := s.Place(seat)
		if members[place] == nil {
			places = append(places, place)
		}
		if !slices.Contains(members[place], holder) {
			members[place] = append(members[place], holder)
		}
	}
	for _, place := range places {
		isTeam := func(team rule.Team) bool { // as "clerks in firm" is the team "clerks"
			return strings.HasPrefix(place, team.Name+" in ") && slices.Equal(team.Members, members[place])
		}
		if !slices.ContainsFunc(written.Teams, isTeam) {
			add(place, members[place])
		}
	}
	return rows
}
