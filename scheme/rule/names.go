package rule

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/hss/hss/scheme"
)

// tidy gives a name one spelling: composed, and with plain spaces.
func tidy(name string) string {
	return norm.NFC.String(strings.Join(strings.FieldsFunc(name, isSpace), " "))
}

// fold maps the names that package scheme takes for alike to one string.
func fold(name string) string {
	folded := strings.Map(func(r rune) rune { return unicode.ToLower(unicode.ToUpper(r)) }, name)
	return strings.NewReplacer("ß", "ss", "\u200c", "", "\u200d", "").Replace(folded)
}

// nameFault returns why package scheme refuses a name, or nil.
func nameFault(name string) *scheme.PolicyError {
	_, err := scheme.New(scheme.Policy{Levels: []scheme.Level{{Holders: scheme.Named(name), Threshold: 1}}})
	fault, _ := errors.AsType[*scheme.PolicyError](err)
	return fault
}

func (p *parser) addTeams(teams []Team) *Error {
	for i, t := range teams {
		name := tidy(t.Name)
		_, taken := p.teamIDs[fold(name)]
		switch fault := nameFault(name); {
		case name == "":
			return wholeFault("a team has no name", "Give it one.")
		case fault != nil:
			return teamFault(name, fault.Cause, fault.Fix)
		case taken:
			return teamFault(name, "two teams are named "+name, "Merge them, or rename one.")
		case len(t.Members) == 0:
			return teamFault(name, "the team "+name+" has nobody in it", "List its people, or remove it.")
		}
		p.teamIDs[fold(name)] = i
		p.teams = append(p.teams, team{name: name})
	}
	listed := 0
	for i, t := range teams {
		listed += len(t.Members)
		if listed > maxMentions {
			return wholeFault("the teams list more than 16,384 names", "Have fewer teams, or smaller ones.")
		}
		for _, member := range t.Members {
			if err := p.addMember(&p.teams[i], tidy(member)); err != nil {
				return err
			}
		}
	}
	return nil
}

func teamFault(team, cause, fix string) *Error {
	return &Error{Offset: -1, Team: team, Cause: cause, Fix: fix}
}

func (p *parser) addMember(t *team, name string) *Error {
	if _, isTeam := p.teamIDs[fold(name)]; isTeam {
		return teamFault(t.name, name+" is the name of a team, and of a person in the team "+t.name,
			"A team lists only people, and shares record its name: rename it, or list its people here.")
	}
	id, fault := p.person(name)
	if fault != nil {
		return teamFault(t.name, "in the team "+t.name+", "+fault.Cause, fault.Fix)
	}
	if slices.Contains(t.members, id) {
		return teamFault(t.name, name+" is in the team "+t.name+" twice",
			"List each person once. Two people need different names.")
	}
	if p.people[id].team == "" {
		p.people[id].team = t.name
	}
	t.members = append(t.members, id)
	return nil
}

// person returns the index of the person with this name, who may be new.
func (p *parser) person(name string) (int, *scheme.PolicyError) {
	id, known := p.personIDs[fold(name)]
	if known && p.people[id].name == name {
		return id, nil
	}
	switch fault := nameFault(name); {
	case fault != nil:
		return 0, fault
	case known:
		return 0, &scheme.PolicyError{
			Cause: fmt.Sprintf("%s and %s differ only in letter case", p.people[id].name, name),
			Fix:   "Spell one person's name the same each time, and give two people different names.",
		}
	case len(p.people) == maxSeats:
		return 0, &scheme.PolicyError{Cause: "there are more than 1,024 people", Fix: "Give shares to fewer."}
	}
	p.personIDs[fold(name)] = len(p.people)
	p.people = append(p.people, person{name: name, offset: -1})
	return len(p.people) - 1, nil
}

// mention returns the index of a person whom the text names.
func (p *parser) mention(name string, at token) (int, *Error) {
	known := len(p.people)
	id, fault := p.person(name)
	if fault != nil {
		return 0, p.fault(at, fault.Cause, fault.Fix)
	}
	if p.people[id].offset < 0 {
		p.people[id].offset = at.offset
	}
	if id == known {
		p.warnOfSlip(name)
	}
	return id, p.countMention(at)
}

// warnOfSlip warns of a new person whose name is nearly a team's.
func (p *parser) warnOfSlip(name string) {
	for _, t := range p.teams {
		if nearly(fold(name), fold(t.name)) {
			p.warnings = append(p.warnings, fmt.Sprintf("%s is taken to be one person, and not the team %s.", name, t.name))
		}
	}
}

// nearly reports whether two names of some length differ by one slip of typing.
func nearly(a, b string) bool {
	x, y := []rune(a), []rune(b)
	if min(len(x), len(y)) < 4 {
		return false
	}
	for len(x) > 0 && len(y) > 0 && x[0] == y[0] {
		x, y = x[1:], y[1:]
	}
	for len(x) > 0 && len(y) > 0 && x[len(x)-1] == y[len(y)-1] {
		x, y = x[:len(x)-1], y[:len(y)-1]
	}
	swapped := len(x) == 2 && len(y) == 2 && x[0] == y[1] && x[1] == y[0]
	return swapped || max(len(x), len(y)) == 1
}

func (p *parser) countMention(at token) *Error {
	p.mentions++
	if p.mentions > maxMentions {
		return p.fault(at, "with its teams written out, the rule has more than 16,384 names", "Say it in fewer parts.")
	}
	return nil
}

// peekName returns the name that comes next, and how many tokens it takes.
func (p *parser) peekName() (name string, tokens int) {
	if t := p.peek(0); t.kind == quoted {
		return tidy(t.text), 1
	}
	var words []string
	for p.peek(len(words)).kind == word {
		words = append(words, p.peek(len(words)).text)
	}
	return tidy(strings.Join(words, " ")), len(words)
}

// team reads a team's name, which may follow "the", if that is what comes next.
func (p *parser) team() (members []int, ok bool) {
	name, tokens := p.peekName()
	id, ok := p.teamIDs[fold(name)]
	if _, isPerson := p.personIDs[fold(name)]; !ok && !isPerson && p.peek(0).kind == word {
		id, ok = p.teamIDs[strings.TrimPrefix(fold(name), "the ")]
	}
	if !ok || p.peek(tokens).is("of") {
		return nil, false
	}
	p.next += tokens
	return p.teams[id].members, true
}

func (p *parser) teamFix() string {
	const fix = "List the people, as in: 2 of (ann, bo, cy)."
	if len(p.teams) == 0 {
		return fix + " A policy file can also give them a name, under teams."
	}
	var names []string
	for _, t := range p.teams[:min(len(p.teams), 12)] {
		names = append(names, t.name)
	}
	return fix + " Or name a team: " + strings.Join(names, ", ") + "."
}

// name reads the name of a person or a team.
func (p *parser) name() (string, *Error) {
	start := p.peek(0)
	name, tokens := p.peekName()
	switch {
	case start.is("any") || start.is("all"):
		return "", p.fault(start, fmt.Sprintf(`"of" must follow %q`, start.text),
			fmt.Sprintf("Write it as in: %s of (ann, bo, cy). %s", start.text, quoteFix))
	case tokens == 0:
		return "", p.fault(start, "a name is missing here", `Add it, or remove the "and", "or" or comma that is too many.`)
	case p.peek(tokens).is("of"):
		p.next += tokens
		return "", p.unexpected()
	}
	_, isPerson := p.personIDs[fold(name)]
	_, isTeam := p.teamIDs[fold(name)]
	isKnown := (isPerson || isTeam) && strings.Trim(name, "0123456789") != ""
	if start.kind == word && !isKnown {
		if i, cause, fix := doubt(strings.Fields(name)); cause != "" {
			return "", p.fault(p.peek(i), cause, fix+" "+quoteFix)
		}
	}
	p.next += tokens
	return name, nil
}

// doubt says why words without quotes may be meant as more than a name, and
// which word that is. The cause is "" if there is no doubt.
func doubt(words []string) (index int, cause, fix string) {
	first := strings.ToLower(words[0])
	several := len(words) > 1
	isDigits := strings.Trim(first, "0123456789") == ""
	isAtLeast := several && first == "at" && strings.EqualFold(words[1], "least")
	if isDigits || isAtLeast || several && number(first) >= 0 {
		return 0, `"of" must follow a count`, "Write it as in: 2 of children, or 2 of (amy, ben, cal)."
	}
	for i, w := range words {
		w = strings.ToLower(w)
		isSign := strings.Trim(w, "&|+/;=<>") == "" || strings.Contains(w, "&&") || strings.Contains(w, "||")
		isJoin := several && slices.Contains([]string{"with", "plus", "either", "both", "then", "xor", "and/or"}, w)
		isNegation := several && slices.Contains([]string{"not", "but", "except", "unless", "without", "nor"}, w)
		switch {
		case isNegation || strings.HasPrefix(w, "!"):
			return i, "a rule cannot shut anyone out: more people are never worse", "Say only who is needed."
		case isSign || isJoin:
			return i, "this is not a word of the rule", `Join the parts with "and" or "or".`
		case strings.ContainsAny(w, "[]{};"):
			return i, "a rule has only round brackets and commas", "Write it as in: 2 of (ann, bo, cy)."
		case i == len(words)-1 && strings.HasSuffix(w, "."):
			return i, "this ends with a full stop, which would be part of the name", "Remove it."
		}
	}
	return 0, "", ""
}

// quote writes a name as a rule must have it.
func quote(name string) string {
	tokens, err := lex(name)
	bare := err == nil && len(tokens) > 1 && !slices.ContainsFunc(tokens, func(t token) bool { return t.kind > word })
	if bare {
		_, cause, _ := doubt(strings.FieldsFunc(name, isSpace))
		bare = cause == ""
	}
	if bare {
		return name
	}
	return `"` + strings.ReplaceAll(name, `"`, `\"`) + `"`
}
