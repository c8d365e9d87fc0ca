package splitpage

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/scheme/rule"
)

// Who is the first step's form.
type Who struct {
	People []Person `json:"people"`
	Choice Choice   `json:"choice"`

	// Each choice reads only some of these. Main and Second are IDs of people.
	Main    int            `json:"main"`
	Second  int            `json:"second"`
	Count   int            `json:"count"`
	ByGroup map[string]int `json:"byGroup"` // a group that is left out needs 1
	Ways    [][]Need       `json:"ways"`
	Typed   string         `json:"typed"`
	Files   []File         `json:"-"` // the policy file, or none

	Ticked []string `json:"ticked"` // the people who are tried against the rule
}

// A Person is one row of the list of people. A row with no name is ignored.
type Person struct {
	ID    int    `json:"id"` // which outlasts a change of name
	Name  string `json:"name"`
	Group string `json:"group"`
}

// A Choice is a kind of rule.
type Choice string

// The choices.
const (
	AnyFew     Choice = "any"    // Count of everyone
	MainAnd    Choice = "and"    // Main, and Count of the others
	MainOr     Choice = "or"     // Main, or Count of the others
	MainEither Choice = "either" // Main, with Second or with Count of the others
	EachGroup  Choice = "groups" // ByGroup
	OwnWays    Choice = "ways"   // any of Ways
	TypedRule  Choice = "typed"
	PolicyFile Choice = "file"
)

// A Need is met by any Count of some people, by ID. A way is needs that are all met.
type Need struct {
	Count  int   `json:"count"`
	People []int `json:"people"`

	team string // what the sheets call these people, unless they are a group
}

// An unfinished error says what the form still lacks. It is no mistake.
type unfinished string

func (u unfinished) Error() string { return string(u) }

// tidy spells a name as package rule will.
func tidy(name string) string { return norm.NFC.String(strings.Join(strings.Fields(name), " ")) }

// A roster is the people who have been named.
type roster []Person

// rosterOf tidies the list, and spells each group as it was first spelled.
func rosterOf(people []Person) (listed roster) {
	for _, person := range people {
		person.Name, person.Group = tidy(person.Name), tidy(person.Group)
		sameGroup := func(other Person) bool { return strings.EqualFold(other.Group, person.Group) }
		if i := slices.IndexFunc(listed, sameGroup); i >= 0 {
			person.Group = listed[i].Group
		}
		if person.Name != "" {
			listed = append(listed, person)
		}
	}
	return listed
}

// check refuses names that no policy could have, and two that are alike.
func (r roster) check() error {
	if len(r) == 0 {
		return nil
	}
	for i, person := range r {
		hasName := func(other Person) bool { return other.Name == person.Name }
		hasGroup := func(other Person) bool { return strings.EqualFold(other.Group, person.Name) }
		switch {
		case slices.ContainsFunc(r[:i], hasName):
			return problem.Usagef("two people are called %s\nAdd something to one name, such as a surname.", person.Name)
		case slices.ContainsFunc(r, hasGroup):
			return takenForGroup(person.Name)
		}
	}
	everyone := scheme.Level{Holders: scheme.Named(r.names(r.except())...), Threshold: 1}
	_, err := scheme.New(scheme.Policy{Levels: []scheme.Level{everyone}})
	return err
}

func takenForGroup(name string) error {
	return problem.Usagef("the name %s would be taken for a group\nChange the name, or the group.", name)
}

// except returns the IDs of all but some people.
func (r roster) except(ids ...int) (rest []int) {
	for _, person := range r {
		if !slices.Contains(ids, person.ID) {
			rest = append(rest, person.ID)
		}
	}
	return rest
}

// names returns the names of those of the IDs that are on the roster, in its order.
func (r roster) names(ids []int) (names []string) {
	for _, person := range r {
		if slices.Contains(ids, person.ID) {
			names = append(names, person.Name)
		}
	}
	return names
}

func (r roster) groups() (groups []Group) {
	for _, person := range r {
		if person.Group == "" {
			continue
		}
		i := slices.IndexFunc(groups, func(g Group) bool { return g.Name == person.Group })
		if i < 0 {
			i = len(groups)
			groups = append(groups, Group{Name: person.Group})
		}
		groups[i].People = append(groups[i].People, person.ID)
	}
	return groups
}

func (r roster) teams() (teams []rule.Team) {
	for _, group := range r.groups() {
		teams = append(teams, rule.Team{Name: group.Name, Members: r.names(group.People)})
	}
	return teams
}

// ways returns what one of the plain choices comes to.
func (r roster) ways(who Who) ([][]Need, error) {
	main := Need{Count: 1, People: []int{who.Main}, team: "main holder"}
	second := Need{Count: 1, People: []int{who.Second}, team: "second holder"}
	others := Need{Count: who.Count, People: r.except(who.Main), team: "the others"}
	switch {
	case len(r) < 2:
		return nil, unfinished("Name at least two people.")
	case who.Choice == AnyFew:
		return [][]Need{{{Count: who.Count, People: r.except()}}}, nil
	case who.Choice == EachGroup:
		return r.fromEachGroup(who.ByGroup)
	case who.Choice == OwnWays:
		return who.Ways, nil
	case r.names(main.People) == nil:
		return nil, unfinished("Choose the main person.")
	case who.Choice == MainAnd:
		return [][]Need{{main, others}}, nil
	case who.Choice == MainOr:
		return [][]Need{{main}, {others}}, nil
	case r.names(second.People) == nil || who.Second == who.Main:
		return nil, unfinished("Choose a second person, who is not the main one.")
	}
	others.People = r.except(who.Main, who.Second)
	return [][]Need{{main, second}, {main, others}}, nil
}

func (r roster) fromEachGroup(counts map[string]int) ([][]Need, error) {
	if i := slices.IndexFunc(r, func(person Person) bool { return person.Group == "" }); i >= 0 {
		return nil, unfinished(fmt.Sprintf("Give everyone a group. %s has none.", r[i].Name))
	}
	var way []Need
	for _, group := range r.groups() {
		way = append(way, Need{Count: max(1, counts[group.Name]), People: group.People})
	}
	return [][]Need{way}, nil
}

// write returns the rule that any of the ways satisfies. Everyone must be in one.
func (r roster) write(ways [][]Need) (rule.Rule, error) {
	written := rule.Rule{Teams: r.teams()}
	var texts []string
	var used []int
	for _, way := range ways {
		var parts []string
		for _, need := range way {
			names := r.names(need.People)
			switch {
			case len(names) == 0:
				return written, unfinished("A part of the rule has nobody in it yet.")
			case need.Count > len(names):
				return written, unfinished(fmt.Sprintf("The rule asks for %d, but has only %s to choose from. "+
					"Add people, or ask for fewer.", need.Count, list(names, "and")))
			}
			written.Teams = r.withTeam(written.Teams, rule.Team{Name: need.team, Members: names})
			parts = append(parts, writeNeed(need.Count, names, written.Teams))
			used = append(used, need.People...)
		}
		text := strings.Join(parts, " and ")
		if len(parts) > 1 && len(ways) > 1 {
			text = "(" + text + ")"
		}
		texts = append(texts, text)
	}
	if idle := r.names(r.except(used...)); idle != nil {
		return written, problem.Usagef("the rule leaves out %s\nTick everyone somewhere, or take them off the list.",
			list(idle, "and"))
	}
	written.Text = strings.Join(texts, " or ")
	return written, nil
}

// withTeam adds a team, unless its people have a name already, or its name is taken.
func (r roster) withTeam(teams []rule.Team, team rule.Team) []rule.Team {
	isTaken := func(p Person) bool {
		return strings.EqualFold(p.Name, team.Name) || strings.EqualFold(p.Group, team.Name)
	}
	if team.Name == "" || teamOf(team.Members, teams) != "" || slices.ContainsFunc(r, isTaken) {
		return teams
	}
	return append(teams, team)
}

// teamOf returns the name of the team of just these people, or "".
func teamOf(names []string, teams []rule.Team) string {
	i := slices.IndexFunc(teams, func(team rule.Team) bool { return slices.Equal(team.Members, names) })
	if i < 0 {
		return ""
	}
	return teams[i].Name
}

func writeNeed(count int, names []string, teams []rule.Team) string {
	if len(names) == 1 {
		return quote(names[0])
	}
	if team := teamOf(names, teams); team != "" {
		return fmt.Sprintf("%d of %s", count, quote(team))
	}
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = quote(name)
	}
	return fmt.Sprintf("%d of (%s)", count, strings.Join(quoted, ", "))
}

// quote returns a name as a rule must have it, so that "Ann or Bo" stays one person.
func quote(name string) string { return rule.FromSets([][]string{{name}}).Text }
