package pdf

import (
	"image"
	"math"
)

type point struct{ x, y float64 }

// A matrix maps x, y to a·x + c·y + e, b·x + d·y + f.
type matrix struct{ a, b, c, d, e, f float64 }

// matrixOf returns the identity for anything but six numbers.
func matrixOf(n []float64) matrix {
	if len(n) != 6 {
		return matrix{a: 1, d: 1}
	}
	return matrix{a: n[0], b: n[1], c: n[2], d: n[3], e: n[4], f: n[5]}
}

func (m matrix) apply(x, y float64) point {
	return point{x: m.a*x + m.c*y + m.e, y: m.b*x + m.d*y + m.f}
}

// then returns the matrix that applies m and then n.
func (m matrix) then(n matrix) matrix {
	origin := n.apply(m.e, m.f)
	return matrix{
		a: m.a*n.a + m.b*n.c, b: m.a*n.b + m.b*n.d,
		c: m.c*n.a + m.d*n.c, d: m.c*n.b + m.d*n.d,
		e: origin.x, f: origin.y,
	}
}

func (m matrix) inverse() matrix {
	det := m.a*m.d - m.b*m.c
	linear := matrix{a: m.d / det, b: -m.b / det, c: -m.c / det, d: m.a / det}
	return matrix{a: 1, d: 1, e: -m.e, f: -m.f}.then(linear)
}

// unitSquare returns the bounds of where m puts an image.
func (m matrix) unitSquare() rect {
	return boundsOf(m.apply(0, 0), m.apply(1, 0), m.apply(0, 1), m.apply(1, 1))
}

type rect struct{ min, max point }

func boundsOf(first point, others ...point) rect {
	r := rect{min: first, max: first}
	for _, p := range others {
		r.min = point{x: min(r.min.x, p.x), y: min(r.min.y, p.y)}
		r.max = point{x: max(r.max.x, p.x), y: max(r.max.y, p.y)}
	}
	return r
}

func (r rect) width() float64  { return r.max.x - r.min.x }
func (r rect) height() float64 { return r.max.y - r.min.y }

// firstPixel returns the first of n pixels whose centre is at or past v, or n.
func firstPixel(v float64, n int) int {
	if !(v > 0) { // or NaN
		return 0
	}
	return int(min(math.Ceil(v-0.5), float64(n)))
}

// A canvas maps part of a page to the pixels of a picture.
type canvas struct {
	size     image.Point // zero if there is nothing to draw
	fromPage matrix
}

// newCanvas covers area, at scale pixels to a unit of the page.
func newCanvas(area rect, scale float64) canvas {
	width, height := math.Round(area.width()*scale), math.Round(area.height()*scale)
	if sane := width >= 1 && height >= 1 && width < math.MaxInt32 && height < math.MaxInt32; !sane {
		return canvas{}
	}
	return canvas{
		size:     image.Pt(int(width), int(height)),
		fromPage: matrix{a: scale, d: -scale, e: -scale * area.min.x, f: scale * area.max.y},
	}
}

// covered returns the pixels that an image at m, on the page, may cover.
func (c canvas) covered(m matrix) image.Rectangle {
	r := m.then(c.fromPage).unitSquare()
	return image.Rect(firstPixel(r.min.x, c.size.X), firstPixel(r.min.y, c.size.Y),
		firstPixel(r.max.x, c.size.X), firstPixel(r.max.y, c.size.Y))
}
