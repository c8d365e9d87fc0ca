package rule

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/hss/hss/internal/monotone"
)

type parser struct {
	*parsed
	tokens    []token
	next      int
	depth     int
	mentions  int
	personIDs map[string]int // by folded name
	teamIDs   map[string]int
}

const example = "lawyer and (spouse or 2 of (amy, ben, cal))"

func parse(r Rule) (*parsed, *Error) {
	switch {
	case len(r.Text) > maxText:
		return nil, wholeFault("the rule is longer than 64 KiB", "Put people in teams, and name the teams.")
	case !utf8.ValidString(r.Text):
		return nil, wholeFault("the rule is not valid UTF-8", "Write it again in UTF-8.")
	case strings.TrimFunc(r.Text, isSpace) == "":
		return nil, wholeFault("the rule is empty", "Say who may open the secret, as in: "+example)
	}
	p := &parser{parsed: &parsed{text: r.Text}, personIDs: map[string]int{}, teamIDs: map[string]int{}}
	err := p.addTeams(r.Teams)
	if err != nil {
		return nil, err
	}
	p.tokens, err = lex(r.Text)
	if err != nil {
		return nil, err
	}
	if first := p.peek(0); first.kind == quoted && p.peek(1).kind == end && quote(first.text) != first.text {
		return nil, p.fault(first, "the whole rule is in quotes, which makes it one person's name", "Remove them.")
	}
	p.root, err = p.rule()
	if err != nil {
		return nil, err
	}
	if p.peek(0).kind != end {
		return nil, p.unexpected()
	}
	return p.parsed, nil
}

func (p *parser) peek(ahead int) token { return p.tokens[min(p.next+ahead, len(p.tokens)-1)] }

func (p *parser) fault(at token, cause, fix string) *Error {
	return faultAt(p.text, at.offset, cause, fix)
}

// source returns the text from a token up to the next one to be read.
func (p *parser) source(from token) string {
	return strings.Join(strings.Fields(printable(p.text[from.offset:p.peek(0).offset])), " ")
}

const quoteFix = "If it is part of a name, put the name in quotes."

// unexpected refuses the token that follows a whole rule.
func (p *parser) unexpected() *Error {
	switch t := p.peek(0); {
	case t.is(")"):
		return p.fault(t, "this bracket closes nothing", "Remove it, or add the one that it closes.")
	case t.is(","):
		return p.fault(t, "a comma belongs in a list, and a list needs a count",
			`Write "and" or "or" here, or say how many, as in: 2 of (ann, bo, cy).`)
	case t.is("*"):
		return p.fault(t, "votes go to one person, team or bracket in a list", "Write it as in: 3 of (ann*2, bo, cy).")
	case t.is("of"):
		return p.fault(t, `"of" follows a number, "any" or "all"`, "Write it as in: 2 of (ann, bo, cy). "+quoteFix)
	case t.is("any") || t.is("all"):
		return p.fault(t, fmt.Sprintf(`"and" or "or" is missing before %q`, t.text), "Add it. "+quoteFix)
	default:
		return p.fault(t, `"and" or "or" is missing here`, "Add it, or put the whole of a name in quotes.")
	}
}

// rule reads terms that are joined by "and", or by "or".
func (p *parser) rule() (*monotone.Gate, *Error) {
	var terms []*monotone.Gate
	var texts []string
	var joins []token
	for {
		start := p.peek(0)
		term, err := p.term()
		if err != nil {
			return nil, err
		}
		terms = append(terms, term)
		texts = append(texts, p.source(start))
		if !p.peek(0).is("and") && !p.peek(0).is("or") {
			break
		}
		joins = append(joins, p.peek(0))
		p.next++
	}
	if len(terms) == 1 {
		return terms[0], nil
	}
	if i := slices.IndexFunc(joins, func(t token) bool { return t.text != joins[0].text }); i >= 0 {
		return nil, p.fault(joins[i], `"and" and "or" side by side can be read in two ways`,
			"Add brackets to say which is meant:\n  "+reading(texts, joins, "and")+"\n  "+reading(texts, joins, "or"))
	}
	if joins[0].is("or") {
		return monotone.AtLeast(1, terms...), nil
	}
	return monotone.AtLeast(len(terms), terms...), nil
}

// reading writes terms with brackets around those that the inner word joins.
func reading(terms []string, joins []token, inner string) string {
	var b strings.Builder
	for i, term := range terms {
		afterInner := i > 0 && joins[i-1].is(inner)
		beforeInner := i < len(joins) && joins[i].is(inner)
		switch {
		case beforeInner && !afterInner:
			term = "(" + term
		case afterInner && !beforeInner:
			term += ")"
		}
		b.WriteString(term)
		if i < len(joins) {
			b.WriteString(" " + joins[i].text + " ")
		}
	}
	return b.String()
}

func (p *parser) term() (*monotone.Gate, *Error) {
	start := p.peek(0)
	if c, ok := p.count(); ok {
		return p.counted(start, c)
	}
	if start.is("(") {
		return p.bracketed()
	}
	name, err := p.name()
	if err != nil {
		return nil, err
	}
	if _, isTeam := p.teamIDs[fold(name)]; isTeam {
		return nil, p.fault(start, name+" is a team, and the rule does not say how many of them",
			fmt.Sprintf(`Write "any of %s", "2 of %[1]s" or "all of %[1]s".`, quote(name)))
	}
	id, err := p.mention(name, start)
	return monotone.Person(id), err
}

// open reads an opening bracket.
func (p *parser) open() *Error {
	p.depth++
	if p.depth > maxBrackets {
		return p.fault(p.peek(0), fmt.Sprintf("brackets are nested more than %d deep", maxBrackets),
			"Write the rule with fewer.")
	}
	p.next++
	return nil
}

// close reads the bracket that closes the one at opening.
func (p *parser) close(opening token) *Error {
	switch t := p.peek(0); {
	case t.kind == end:
		return p.fault(opening, "this bracket is never closed", "Add a ) where its part ends.")
	case !t.is(")"):
		return p.unexpected()
	}
	p.depth--
	p.next++
	return nil
}

func (p *parser) bracketed() (*monotone.Gate, *Error) {
	opening := p.peek(0)
	if err := p.open(); err != nil {
		return nil, err
	}
	inner, err := p.rule()
	if err != nil {
		return nil, err
	}
	return monotone.AtLeast(1, inner), p.close(opening)
}
