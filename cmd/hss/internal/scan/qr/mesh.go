package qr

import (
	"math"
	"math/cmplx"
)

const meshStep = 6 // modules between nodes

// A mesh maps the modules of a code to the picture, linearly between its nodes.
type mesh struct {
	size  int     // modules a side
	side  int     // nodes a side
	nodes []point // in pixels, row by row
}

func newMesh(size int, anchors []anchor) *mesh {
	side := size/meshStep + 2
	m := &mesh{size: size, side: side, nodes: make([]point, side*side)}
	for i := range m.nodes {
		m.nodes[i] = frameAt(anchors, m.module(i)).origin
	}
	return m
}

func (m *mesh) module(node int) point { return xy(node%m.side*meshStep, node/m.side*meshStep) }

func (m *mesh) pixel(module point) point {
	x, y := real(module)/meshStep, imag(module)/meshStep
	col, row := max(0, min(int(x), m.side-2)), max(0, min(int(y), m.side-2))
	x, y = x-float64(col), y-float64(row)
	i := row*m.side + col
	upper := scaled(m.nodes[i], 1-x) + scaled(m.nodes[i+1], x)
	lower := scaled(m.nodes[i+m.side], 1-x) + scaled(m.nodes[i+m.side+1], x)
	return scaled(upper, 1-y) + scaled(lower, y)
}

func (m *mesh) outline() outline {
	return outline{m.pixel(0), m.pixel(xy(m.size, 0)), m.pixel(xy(m.size, m.size)), m.pixel(xy(0, m.size))}
}

// refine moves each node by up to half a module, so that the edges in the
// picture around it fall between modules. That follows bends that are too
// small, or too far out, for the alignment patterns to show.
//
// Edges recur once a module. So the phase of the edge strength at that
// frequency gives the distance to move.
func (m *mesh) refine(p *plane) {
	const fine = 4                             // samples a module
	phases := [fine]complex128{1, 1i, -1, -1i} // of an edge before each of them
	across, down := make([]complex128, len(m.nodes)), make([]complex128, len(m.nodes))
	above := make([]float64, fine*m.size)
	for y := range fine * m.size {
		left := 0.0
		for x := range above {
			v := p.grey(m.pixel(scaled(xy(x, y)+0.5+0.5i, 1.0/fine)))
			if x > 0 && y > 0 {
				cell := y/(fine*meshStep)*m.side + x/(fine*meshStep)
				across[cell] += scaled(phases[x%fine], (v-left)*(v-left))
				down[cell] += scaled(phases[y%fine], (v-above[x])*(v-above[x]))
			}
			left, above[x] = v, v
		}
	}
	moved := make([]point, len(m.nodes))
	for i := range moved {
		// A cell has the number of the node at its top left.
		var x, y complex128
		for row := max(i/m.side-1, 0); row <= i/m.side; row++ {
			for col := max(i%m.side-1, 0); col <= i%m.side; col++ {
				x, y = x+across[row*m.side+col], y+down[row*m.side+col]
			}
		}
		moved[i] = m.pixel(m.module(i) + complex(cmplx.Phase(x), cmplx.Phase(y))/(2*math.Pi))
	}
	m.nodes = moved
}

// sample returns the grey of the middle of each module, row by row.
func (m *mesh) sample(p *plane) []float64 {
	greys := make([]float64, m.size*m.size)
	for i := range greys {
		corner := xy(i%m.size, i/m.size)
		for _, within := range [...]point{0.38 + 0.38i, 0.62 + 0.38i, 0.38 + 0.62i, 0.62 + 0.62i} {
			greys[i] += p.grey(m.pixel(corner+within)) / 4
		}
	}
	return greys
}

// A grid has a value for each module: negative if it is dark, and the further
// from zero, the more certain.
type grid struct {
	size     int
	values   []float64
	mirrored bool
}

// newGrid sharpens each grey against its four neighbours, and compares it with
// the middle of the dark and the light modules around it.
func newGrid(size int, greys []float64, sharpness float64) grid {
	const tile, reach = 3, 4 // modules that share a threshold, and how much further it looks
	at := func(x, y int) float64 { return greys[max(0, min(y, size-1))*size+max(0, min(x, size-1))] }
	g := grid{size: size, values: make([]float64, len(greys))}
	var window []float64
	for top := 0; top < size; top += tile {
		for left := 0; left < size; left += tile {
			window = window[:0]
			for y := max(top-reach, 0); y < min(top+tile+reach, size); y++ {
				window = append(window, greys[y*size:][max(left-reach, 0):min(left+tile+reach, size)]...)
			}
			threshold := middle(window)
			for y := top; y < min(top+tile, size); y++ {
				for x := left; x < min(left+tile, size); x++ {
					around := (at(x-1, y) + at(x+1, y) + at(x, y-1) + at(x, y+1)) / 4
					g.values[y*size+x] = at(x, y) + sharpness*(at(x, y)-around) - threshold
				}
			}
		}
	}
	return g
}

// middle splits greys at their mean, and returns the midpoint of the two halves' means.
func middle(greys []float64) float64 {
	var sum, darkSum, darks float64
	for _, v := range greys {
		sum += v
	}
	n := float64(len(greys))
	mean := sum / n
	for _, v := range greys {
		if v < mean {
			darkSum, darks = darkSum+v, darks+1
		}
	}
	if darks == 0 || darks == n {
		return mean
	}
	return (darkSum/darks + (sum-darkSum)/(n-darks)) / 2
}

func (g grid) at(x, y int) float64 {
	if g.mirrored {
		x, y = y, x
	}
	return g.values[y*g.size+x]
}
