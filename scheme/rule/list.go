package rule

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hss/hss/internal/monotone"
)

// A count is what comes before "of".
type count struct {
	number int  // -1 if none is given
	all    bool // with a number, the list must have just so many
}

var numberWords = []string{
	"zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve",
}

// number returns the number that text spells, or -1.
func number(text string) int {
	if text == "" || strings.Trim(text, "0123456789") != "" {
		return slices.Index(numberWords, strings.ToLower(text))
	}
	n, err := strconv.ParseInt(text, 10, 24)
	if err != nil {
		return 1 << 24 // more than any list has
	}
	return int(n)
}

// count reads a count and its "of", if that is what comes next.
func (p *parser) count() (c count, ok bool) {
	isWord := func(ahead int, text string) bool {
		return p.peek(ahead).kind == word && strings.EqualFold(p.peek(ahead).text, text)
	}
	c.number = -1
	ahead := 0
	switch {
	case p.peek(0).is("any") || isWord(0, "either"):
		c.number, ahead = 1, 1
	case p.peek(0).is("all"):
		c.all, ahead = true, 1
	case isWord(0, "both"):
		c.all, c.number, ahead = true, 2, 1
	case isWord(0, "at") && isWord(1, "least"):
		ahead = 2
	}
	if t := p.peek(ahead); t.kind == word && number(t.text) >= 0 {
		c.number = number(t.text)
		ahead++
	}
	if isWord(ahead, "out") {
		ahead++
	}
	if !p.peek(ahead).is("of") || c.number < 0 && !c.all {
		return c, false
	}
	p.next += ahead + 1
	return c, true
}

// counted reads the list that follows a count.
func (p *parser) counted(start token, c count) (*monotone.Gate, *Error) {
	g := monotone.AtLeast(c.number)
	if err := p.list(g); err != nil {
		return nil, err
	}
	total := g.Total()
	if c.number < 0 {
		g.Need = total
	}
	switch {
	case g.Need == 0:
		return nil, p.fault(start, "a count of 0 would let anyone in", "Say how many are needed, from 1 up.")
	case g.Need > total:
		return nil, p.fault(start, fmt.Sprintf("this asks for more than the %d that its list has", total),
			"Lower the count, or add people. Someone who is in the list twice counts once.")
	case c.all && g.Need < total:
		return nil, p.fault(start, fmt.Sprintf("this says that the list has %d, and it has %d", g.Need, total),
			fmt.Sprintf(`Write "all of" or "%d of".`, g.Need))
	}
	return g, nil
}

// list reads a team, or items in brackets, into the inputs of g.
func (p *parser) list(g *monotone.Gate) *Error {
	l := &list{gate: g, votes: map[int]int{}}
	opening := p.peek(0)
	if !opening.is("(") {
		members, isTeam := p.team()
		if !isTeam {
			return p.fault(opening, `a team, or a list in brackets, must follow "of"`, p.teamFix())
		}
		return p.addPeople(l, members, 1, opening)
	}
	if err := p.open(); err != nil {
		return err
	}
	for {
		if err := p.item(l); err != nil {
			return err
		}
		if !p.peek(0).is(",") {
			return p.close(opening)
		}
		p.next++
	}
}

// A list is a gate whose inputs are being read.
type list struct {
	gate  *monotone.Gate
	votes map[int]int // by person
}

func (p *parser) item(l *list) *Error {
	first, start := p.next, p.peek(0)
	people, isTeam := p.team()
	if isTeam && !p.peek(0).is("and") && !p.peek(0).is("or") {
		votes, err := p.votes()
		if err != nil {
			return err
		}
		return p.addPeople(l, people, votes, start)
	}
	p.next = first
	g, err := p.rule()
	if err != nil {
		return err
	}
	inBrackets := start.is("(") && len(g.Inputs) == 1
	if !g.IsPerson() && !inBrackets {
		p.warnOfEnglishList(l, g, first)
		l.gate.Inputs = append(l.gate.Inputs, monotone.Input{Gate: g, Votes: 1})
		return nil
	}
	votes, err := p.votes()
	if err != nil {
		return err
	}
	if g.IsPerson() {
		return p.addPeople(l, []int{g.Person}, votes, start)
	}
	l.gate.Inputs = append(l.gate.Inputs, monotone.Input{Gate: g, Votes: votes})
	return nil
}

// warnOfEnglishList warns of a list that ends as English ones do, "ann, bo and cy", or has no comma at all.
func (p *parser) warnOfEnglishList(l *list, item *monotone.Gate, first int) {
	isOfPeople := !slices.ContainsFunc(item.Inputs, func(in monotone.Input) bool { return !in.IsPerson() })
	isCounted := slices.ContainsFunc(p.tokens[first:p.next], func(t token) bool { return t.is("of") })
	firstOrAfterPerson := len(l.gate.Inputs) == 0 || l.gate.Inputs[len(l.gate.Inputs)-1].IsPerson()
	if isOfPeople && !isCounted && firstOrAfterPerson && p.peek(0).is(")") {
		p.warnings = append(p.warnings, fmt.Sprintf("In its list, %q is one item, and counts once. "+
			"For several items, put commas between them. If one is meant, put brackets around it.", p.source(p.tokens[first])))
	}
}

// votes reads "*" and a number, or returns 1 if they do not come next.
func (p *parser) votes() (int, *Error) {
	if !p.peek(0).is("*") {
		return 1, nil
	}
	t := p.peek(1)
	votes := number(t.text)
	if t.kind != word || votes < 1 || votes > maxLevelSize {
		return 0, p.fault(t, "a number of votes, from 1 to 255, must follow *", "Write it as in: 3 of (ann*2, bo, cy).")
	}
	p.next += 2
	return votes, nil
}

// addPeople adds people to a list. One who is in it already counts once.
func (p *parser) addPeople(l *list, people []int, votes int, at token) *Error {
	for _, id := range people {
		if err := p.countMention(at); err != nil {
			return err
		}
		switch earlier := l.votes[id]; earlier {
		case 0:
			l.votes[id] = votes
			l.gate.Inputs = append(l.gate.Inputs, monotone.Input{Gate: monotone.Person(id), Votes: votes})
		case votes:
		default:
			return p.fault(at, fmt.Sprintf("%s is in this list twice, with %d and with %d votes",
				p.people[id].name, earlier, votes), "Name them once, or give them the same votes in both places.")
		}
	}
	return nil
}
