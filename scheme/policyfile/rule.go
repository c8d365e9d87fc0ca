package policyfile

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/hss/hss/scheme"
	"github.com/hss/hss/scheme/rule"
)

// isRule reports whether the top of a file gives a rule, or quorums of names.
func (f fields) isRule() bool {
	return f["rule"] != nil || f["teams"] != nil || f["quorums"].listsNames() && f["levels"] == nil
}

// listsNames reports whether v, which may be nil, has a quorum that is not
// levels with counts.
func (v *value) listsNames() bool {
	return v != nil && v.kind == sequence &&
		slices.ContainsFunc(v.items, func(quorum *value) bool { return quorum.kind != mapping })
}

// rule reads the top of a file that gives a rule.
func (r *reader) rule(top *origin) (*rule.Rule, *rule.Compiled, *Error) {
	f := top.fields
	written, source, err := f.ruleText()
	if err != nil {
		return nil, nil, err
	}
	written.Teams, err = f["teams"].teams(r.verbatim)
	if err != nil {
		return nil, nil, err
	}
	compiled, refusal := written.Compile()
	if refusal != nil {
		return nil, nil, &Error{Line: f.lineOf(refusal, source), Err: refusal}
	}
	if v := f["holders"]; v != nil {
		if err := r.roster(v, compiled.Scheme, source); err != nil {
			return nil, nil, err
		}
	}
	return &written, compiled, nil
}

// ruleText returns the rule without its teams, and the value that gives it.
func (f fields) ruleText() (rule.Rule, *value, *Error) {
	for _, key := range []string{"levels", "threshold", "require"} {
		if v := f[key]; v != nil {
			return rule.Rule{}, nil, fault(v.line, key+" cannot go with a rule, teams, or quorums of names",
				"Those say all that is needed: remove "+key+", or use levels alone.")
		}
	}
	text, quorums := f["rule"], f["quorums"]
	switch {
	case text != nil && quorums != nil:
		return rule.Rule{}, nil, fault(quorums.line, "there is a rule, and a list of quorums too", "Keep one.")
	case text != nil && text.kind != scalar:
		return rule.Rule{}, nil, fault(text.line, "a rule must be plain text", ruleFix)
	case text != nil:
		return rule.Rule{Text: text.text}, text, nil
	case !quorums.listsNames():
		return rule.Rule{}, nil, fault(f["teams"].line, "there are teams, and no rule that uses them", ruleFix)
	}
	var sets [][]string
	for _, quorum := range quorums.items {
		names, err := quorum.names("a quorum")
		if err != nil {
			return rule.Rule{}, nil, err
		}
		sets = append(sets, names)
	}
	return rule.FromSets(sets), quorums, nil
}

const ruleFix = `Write it on one line, as in "rule: lawyer and (spouse or 2 of children)".`

// lineOf returns the line of the team or the rule that an error is about.
func (f fields) lineOf(err error, source *value) int {
	if e, ok := errors.AsType[*rule.Error](err); ok && e.Team != "" {
		for _, team := range f["teams"].items {
			if team.key == e.Team {
				return team.line
			}
		}
	}
	return source.line
}

// teams reads v, which may be nil, as lists of people by name.
func (v *value) teams(verbatim bool) (teams []rule.Team, err *Error) {
	if v == nil {
		return nil, nil
	}
	if v.kind != mapping {
		return nil, fault(v.line, "teams are names, each with a list of people",
			`Write each on a line of its own, indented and with no dash, as in "children: [amy, ben, cal]".`)
	}
	for _, item := range v.items {
		members, err := item.names("a team")
		if err != nil {
			return nil, err
		}
		name := item.key
		if verbatim {
			name = cmp.Or(item.quotedKey, name)
		}
		teams = append(teams, rule.Team{Name: name, Members: members})
	}
	return teams, nil
}

// names reads v as a list of people, with or without brackets.
func (v *value) names(what string) (names []string, err *Error) {
	items := v.items
	if v.kind == scalar && v.text != "" {
		items, _ = v.splitNames()
	}
	if v.kind == mapping || len(items) == 0 {
		return nil, fault(v.line, what+" must be a list of people's names", "Write it as in [amy, ben, cal].")
	}
	for _, item := range items {
		if item.kind == mapping {
			return nil, fault(item.line, what+" lists only names", "Give keys and spares under holders.")
		}
		name, err := item.name()
		if err != nil {
			return nil, err
		}
		names = append(names, name)
	}
	return names, nil
}

// roster reads the holders beside a rule, who must be just its people.
func (r *reader) roster(v *value, s *scheme.Scheme, source *value) *Error {
	var list origin
	holders, err := r.holders(v, &list)
	if err != nil {
		return err
	}
	listed := map[string]bool{} // for each person of the rule
	for _, name := range s.Holders() {
		listed[name] = false
	}
	for k, h := range holders {
		line := list.parts[k].line
		switch again, known := listed[h.Name]; {
		case h.Group != nil:
			return fault(line, "beside a rule, holders lists only people", "Say the group in the rule.")
		case !known:
			return fault(line, "the rule does not name this holder"+shown(h.Name),
				"Spell the name as the rule does, add it to the rule, or remove it here.")
		case again:
			return fault(line, h.Name+" is in holders twice", "List each person once, however often the rule names them.")
		}
		listed[h.Name] = true
	}
	for _, name := range s.Holders() {
		if !listed[name] {
			return fault(source.line, name+" is not in holders",
				"Holders must list everyone. Check the spelling, or add them there.")
		}
	}
	return nil
}

// shown returns ", NAME", unless the name could be key material.
func shown(name string) string {
	if !showable().MatchString(name) {
		return ""
	}
	return ", " + name
}

// RuleLines returns the lines of a policy file that give r, for people to read
// and to paste.
func RuleLines(r rule.Rule) (lines []string) {
	if len(r.Teams) > 0 {
		lines = append(lines, "teams:")
	}
	for _, t := range r.Teams {
		members := make([]string, len(t.Members))
		for i, name := range t.Members {
			members[i] = quoteUnless(plainName().MatchString(name), name)
		}
		name := quoteUnless(plainName().MatchString(t.Name), t.Name)
		lines = append(lines, "  "+name+": ["+strings.Join(members, ", ")+"]")
	}
	return append(lines, "rule: "+quoteUnless(plainRule().MatchString(r.Text), r.Text))
}

var (
	plainName = pattern(`^\pL[\pL\pM\pN_-]*( [\pL\pM\pN_]+)*$`)
	plainRule = pattern(`^[\pL\pN(][\pL\pM\pN_(),*-]*( [\pL\pN(][\pL\pM\pN_(),*-]*)*$`)
)

func quoteUnless(plain bool, text string) string {
	if plain && norm.NFC.IsNormalString(text) && !strings.EqualFold(text, "null") {
		return text
	}
	return quote(text)
}
