package pdf

import (
	"math"
	"unicode/utf8"

	"github.com/hss/hss/internal/wiping"
)

// A cursor tracks where text is drawn, to tell where lines and words end.
type cursor struct {
	line    matrix // from the start of the present line
	leading float64
	last    point // the start of the line on which text was last shown
	glyphs  int   // in that text
}

func (in *interpreter) textOperator(op keyword, n []float64, last value, resources dict) {
	if in.painter != nil {
		return
	}
	cursor := &in.cursor
	move := func(x, y float64) { cursor.line = matrix{a: 1, d: 1, e: x, f: y}.then(cursor.line) }
	switch op {
	case "BT", "Tm":
		cursor.line = matrixOf(n)
	case "Td", "TD":
		if len(n) == 2 {
			move(n[0], n[1])
		}
		if len(n) == 2 && op == "TD" {
			cursor.leading = -n[1]
		}
	case "TL":
		if len(n) == 1 {
			cursor.leading = n[0]
		}
	case "T*":
		move(0, -cursor.leading)
	case "Tf":
		in.font = in.loadFont(in.resource(resources, "Font", last))
	case "'", `"`:
		move(0, -cursor.leading)
		in.show(last)
	case "Tj", "TJ":
		in.show(last)
	}
}

// show writes a string, or an array of strings and the gaps between them.
func (in *interpreter) show(operand value) {
	const wordGap = -200 // thousandths of the font's size
	m := in.cursor.line.then(in.toPage)
	dx, dy := m.e-in.cursor.last.x, m.f-in.cursor.last.y
	switch offLine := math.Abs(m.a*dy-m.b*dx) / math.Hypot(m.a, m.b); {
	case offLine > 2:
		in.write('\n')
	case (dx != 0 || dy != 0) && in.cursor.glyphs > 1: // some programs place each glyph by itself
		in.write(' ')
	}
	in.cursor.last, in.cursor.glyphs = point{x: m.e, y: m.f}, 0
	for _, part := range in.list(operand) {
		if gap, ok := part.(float64); ok && gap < wordGap {
			in.write(' ')
		}
		if t, ok := part.(text); ok {
			in.showString(t)
		}
	}
}

func (in *interpreter) showString(t text) {
	codes := t.bytes()
	defer clear(codes)
	for rest := codes; len(rest) > 0 && in.tooLarge == nil; in.cursor.glyphs++ {
		code := int(rest[0])
		rest = rest[1:]
		if in.font.wide && len(rest) > 0 {
			code, rest = code<<8|int(rest[0]), rest[1:]
		}
		for _, r := range in.font.characters(code) {
			in.write(max(r, ' '))
		}
	}
}

// write adds a character to the text, but no empty line.
func (in *interpreter) write(r rune) {
	atLineStart := len(in.text) == 0 || in.text[len(in.text)-1] == '\n'
	if in.painter != nil || r == '\n' && atLineStart {
		return
	}
	var encoded [utf8.UTFMax]byte
	in.text = wiping.Append(in.text, utf8.AppendRune(encoded[:0], r))
	in.spend(&in.quota.text, utf8.RuneLen(r))
}
