// Package chart draws a policy on one page, as SVG. It sees no secret and no
// share, and does no input or output.
package chart

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/hss/hss/scheme"
)

// The page is A4, measured in pixels at 96 to the inch.
const (
	pageWidth  = 794
	pageHeight = 1123
	margin     = 52
)

const (
	ink   = "#1c2430"
	grey  = "#556070"
	faint = "#d5dae1"
)

var (
	titleStyle   = style{size: 26, bold: true, colour: ink}
	headingStyle = style{size: 16, bold: true, colour: ink}
	bodyStyle    = style{size: 14, bold: false, colour: ink}
	noteStyle    = style{size: 12, bold: false, colour: grey}
	warningStyle = style{size: 14, bold: true, colour: "#a32a1d"}
)

// palette colours the levels in turn. The words always say which is which, so
// the page also works in black and white.
var palette = []string{"#1f5fa8", "#b85c00", "#1d7a55", "#8a3f9e", "#a8324e", "#13788c", "#6b6414", "#4d4d99"}

// A page is one attempt to fit a policy.
type page struct {
	title          string
	top            scheme.Policy
	rule, warnings []string
	summary        scheme.Summary
	spares         []int // their seats
	people         []scheme.Person

	width float64 // between the margins
	limit int     // the longest list that is drawn whole

	colours []string // by seat
	places  []int    // by seat: a number for each level that has people
	levels  int      // how many of those there are
}

// A Policy is what is drawn.
type Policy struct {
	Scheme   *scheme.Scheme
	Title    string
	Rule     string // as it was written, or ""
	Spares   []int  // their seats
	Warnings []string
}

// Draw returns a page with the rule, the holders in their levels and groups,
// the ways to reach a quorum, and the losses it survives. A policy that does
// not fit is drawn smaller, and then has its longest lists cut. The seats of
// any spares are marked, and are left out of the losses.
func Draw(policy Policy) []byte {
	s, spares := policy.Scheme, policy.Spares
	blank := page{
		title:    cmp.Or(policy.Title, "Who can open the secret"),
		top:      s.Policy(),
		rule:     s.Describe(),
		warnings: policy.Warnings,
		summary:  s.SummaryWithout(spares),
		spares:   spares,
		people:   s.People(),
	}
	if policy.Rule != "" {
		blank.rule = slices.Insert(blank.rule, 0, "Rule: "+shorten(policy.Rule))
	}
	var content figure
	scale := 1.0
	for _, try := range []struct {
		scale float64
		limit int
	}{
		{scale: 0.85, limit: 64}, {scale: 1, limit: 64}, {scale: 1.15, limit: 64}, {scale: 1.3, limit: 64},
		{scale: 1.3, limit: 32}, {scale: 1.3, limit: 16}, {scale: 1.5, limit: 12}, {scale: 1.5, limit: 8},
		{scale: 1.7, limit: 4}, {scale: 2, limit: 2},
	} {
		scale = try.scale
		p := blank
		p.width, p.limit = (pageWidth-2*margin)*scale, try.limit
		content = p.draw()
		if content.h <= (pageHeight-2*margin)*scale {
			break
		}
	}
	scale = max(scale, content.h/(pageHeight-2*margin))
	return fmt.Appendf(nil, `<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="210mm" height="297mm" viewBox="0 0 %d %d"`+
		` font-family="Helvetica, Arial, 'Noto Sans', sans-serif">
<rect width="100%%" height="100%%" fill="white"/>
<g transform="translate(%d %[3]d) scale(%.4f)">
%s</g>
</svg>
`, pageWidth, pageHeight, margin, 1/scale, content.svg)
}

// shorten cuts a rule that would fill the page.
func shorten(rule string) string {
	const most = 600 // characters
	if utf8.RuneCountInString(rule) > most {
		return fmt.Sprintf("%.*s…", most, rule)
	}
	return rule
}

// oneSeatEach returns a seat for each person in a kind of quorum.
func (p *page) oneSeatEach(kind scheme.Kind) (seats []int) {
	if kind.People == len(kind.Seats) {
		return kind.Seats
	}
	for _, who := range p.people {
		if slices.Contains(kind.Seats, who.Seats[0]) {
			seats = append(seats, who.Seats[0])
		}
	}
	return seats
}

func (p *page) draw() (f figure) {
	f.below(titleStyle.text(p.title, p.width), 0)
	f.below(p.paragraphs(bodyStyle, p.rule, "sentences"), 8)
	f.below(p.paragraphs(warningStyle, p.warnings, "warnings"), 10)

	f.below(headingStyle.text("The holders", p.width), 22)
	f.below(p.policy(p.top, p.width, true), 8)

	f.below(headingStyle.text("Ways to open it", p.width), 22)
	f.below(p.quorums(), 8)

	f.below(headingStyle.text("If shares are lost", p.width), 22)
	f.below(bodyStyle.text(p.losses(), p.width), 4)
	return f
}

func (p *page) losses() string {
	fatal, example := p.summary.Lockout.People, cutSum(p.summary.Lockout.Text, p.limit)
	switch fatal {
	case 1:
		return fmt.Sprintf("Losing a single share can lock everyone out, such as that of %s.", example)
	case 2:
		return fmt.Sprintf("Any 1 share can be lost. Losing 2 can lock everyone out, such as those of %s.", example)
	}
	return fmt.Sprintf("Any %d shares can be lost. Losing %d can lock everyone out, such as those of %s.",
		fatal-1, fatal, example)
}

func (p *page) paragraphs(st style, texts []string, noun string) (f figure) {
	shown := min(len(texts), max(p.limit, 4))
	for _, text := range texts[:shown] {
		f.below(st.text(text, p.width), 3)
	}
	if shown < len(texts) {
		note := fmt.Sprintf("and %d more %s, which hss policy prints", len(texts)-shown, noun)
		f.below(noteStyle.text(note, p.width), 3)
	}
	return f
}

// quorums draws a row of people for each kind of minimal quorum.
func (p *page) quorums() (f figure) {
	shown := p.summary.Quorums
	if n := max(p.limit, 4); len(shown) > n {
		// Spread the choice, so that it has quorums of every size.
		shown = nil
		for i := range n {
			shown = append(shown, p.summary.Quorums[i*(len(p.summary.Quorums)-1)/(n-1)])
		}
	}
	shown = slices.CompactFunc(slices.Clone(shown), func(a, b scheme.Kind) bool {
		return cutSum(a.Text, p.limit) == cutSum(b.Text, p.limit)
	})
	signs, column := make([]figure, len(shown)), 0.0
	for i, kind := range shown {
		signs[i] = p.signs(p.oneSeatEach(kind))
		column = max(column, signs[i].w+16)
	}
	const inset = 5
	for i, kind := range shown {
		var row figure
		row.put(signs[i], 3, 0)
		row.put(bodyStyle.text(cutSum(kind.Text, p.limit), p.width-column-3*inset), column, 0)
		f.below(boxed(row, p.width, inset, "white", faint), 4)
	}
	if rest := new(big.Int).Sub(p.summary.Kinds, big.NewInt(int64(len(shown)))); rest.Sign() > 0 {
		more := "many"
		if rest.BitLen() < 30 {
			more = rest.String()
		}
		f.below(noteStyle.text("and "+more+" more, which follow from the rule above", p.width), 4)
	}
	return f
}

// cutSum shortens the words for a quorum that has very many parts.
func cutSum(text string, limit int) string {
	parts := strings.Split(text, " + ")
	limit = min(max(limit, 6), 16)
	if len(parts) > limit {
		return fmt.Sprintf("%s + people from %d more places", strings.Join(parts[:limit-1], " + "), len(parts)-limit+1)
	}
	return text
}

// signs draws the people in these seats: each of a few, or else each level's
// sign with a count.
func (p *page) signs(seats []int) figure {
	const few, mostLevels = 12, 5
	var signs []figure
	for i := 0; i < len(seats); {
		if len(seats) > few && len(signs) == mostLevels {
			signs = append(signs, bodyStyle.text("…", p.width))
			break
		}
		sign, run := person(p.colours[seats[i]]), 1
		if len(seats) > few {
			for i+run < len(seats) && p.places[seats[i+run]] == p.places[seats[i]] {
				run++
			}
			sign.put(bodyStyle.text(fmt.Sprint("×", run), p.width), sign.w+1, 0)
			sign.w += 5
		}
		signs = append(signs, sign)
		i += run
	}
	return flow(signs, p.width, 2)
}
