package pdf

import (
	"cmp"
	"image"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/scan/picture"
)

const (
	shapePixels = 2400    // on the longer side of a page: about 200 to an inch
	minCorners  = 100     // a page with fewer has no QR code
	maxEdges    = 1 << 18 // in one path; more are dropped
)

type edge struct{ from, to point }

// A path is a set of polygons, on the page.
type path struct {
	edges       []edge
	start, last point
}

func (p *path) lineTo(to point) {
	if len(p.edges) < maxEdges && to != p.last {
		p.edges = append(p.edges, edge{from: p.last, to: to})
	}
	p.last = to
}

func (p *path) moveTo(to point) {
	p.lineTo(p.start)
	p.start, p.last = to, to
}

func (p *path) reset() {
	clear(p.edges)
	*p = path{edges: p.edges[:0]}
}

// pathOperator draws a curve as a straight line, and ignores strokes and clipping.
func (in *interpreter) pathOperator(op keyword, n []float64) {
	p, m := &in.path, in.toPage
	switch op {
	case "m":
		if len(n) == 2 {
			p.moveTo(m.apply(n[0], n[1]))
		}
	case "l", "c", "v", "y":
		if len(n) >= 2 {
			p.lineTo(m.apply(n[len(n)-2], n[len(n)-1]))
		}
	case "re":
		if len(n) == 4 {
			p.moveTo(m.apply(n[0], n[1]))
			p.lineTo(m.apply(n[0]+n[2], n[1]))
			p.lineTo(m.apply(n[0]+n[2], n[1]+n[3]))
			p.lineTo(m.apply(n[0], n[1]+n[3]))
			p.lineTo(p.start)
		}
	case "h":
		p.lineTo(p.start)
	case "f", "F", "B", "b", "f*", "B*", "b*":
		p.lineTo(p.start)
		if in.painter == nil {
			in.page.corners += len(p.edges)
		} else {
			in.fill(len(op) == 2)
		}
		p.reset()
	case "n", "S", "s":
		p.reset()
	}
}

func (p *page) shapeCanvas() canvas {
	if p.corners < minCorners {
		return canvas{}
	}
	return newCanvas(p.box, shapePixels/max(p.box.width(), p.box.height()))
}

// A painter holds a picture that shapes are filled into.
type painter struct {
	canvas
	img       *image.Gray
	crossings []crossing
}

// A crossing is where an edge passes the middle of a row of pixels.
type crossing struct {
	row, column uint16
	winding     int8
}

// drawShapes returns nil for a page with too few shapes to matter.
func (in *interpreter) drawShapes(p *page) *image.Gray {
	c := p.shapeCanvas()
	if c.size.X == 0 {
		return nil
	}
	in.painter = &painter{canvas: c, img: picture.Blank(c.size.X, c.size.Y)}
	in.runPage(p)
	return in.painter.img
}

func (in *interpreter) fill(evenOdd bool) {
	const maxCrossings, crossingCost = 1 << 21, 64 // the cost is in pixels
	p := in.painter
	p.crossings = p.crossings[:0]
	defer func() { clear(p.crossings) }()
	for _, e := range in.path.edges {
		if len(p.crossings) < maxCrossings {
			p.cross(p.fromPage.apply(e.from.x, e.from.y), p.fromPage.apply(e.to.x, e.to.y))
		}
	}
	if !in.spend(&in.quota.painted, crossingCost*len(p.crossings)) {
		return
	}
	slices.SortFunc(p.crossings, func(a, b crossing) int {
		return cmp.Or(cmp.Compare(a.row, b.row), cmp.Compare(a.column, b.column))
	})
	winding := 0
	for i, c := range p.crossings {
		if i > 0 && p.crossings[i-1].row != c.row {
			winding = 0
		}
		if inside := winding%2 != 0 || winding != 0 && !evenOdd; inside {
			span := p.img.Pix[int(c.row)*p.img.Stride:][p.crossings[i-1].column:c.column]
			paint(span, in.grey, byte(255*in.opacity))
			in.spend(&in.quota.painted, len(span))
		}
		winding += int(c.winding)
	}
}

func paint(span []byte, grey, opacity byte) {
	if opacity == 255 {
		for n := copy(span, []byte{grey}); n < len(span); n *= 2 {
			copy(span[n:], span[:n])
		}
		return
	}
	for i, under := range span {
		span[i] = picture.Blend(under, grey, opacity)
	}
}

func (p *painter) cross(from, to point) {
	winding := int8(1)
	if from.y > to.y {
		from, to, winding = to, from, -1
	}
	for row, end := firstPixel(from.y, p.size.Y), firstPixel(to.y, p.size.Y); row < end; row++ {
		x := from.x + (to.x-from.x)*(float64(row)+0.5-from.y)/(to.y-from.y)
		column := firstPixel(x, p.size.X)
		p.crossings = append(p.crossings, crossing{row: uint16(row), column: uint16(column), winding: winding})
	}
}
