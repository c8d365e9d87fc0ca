package qr

import "math"

// A point is x + iy, with y downwards: in pixels, or in modules from a code's
// top left corner.
type point = complex128

func xy(x, y int) point { return complex(float64(x), float64(y)) }

func scaled(p point, k float64) point { return complex(k*real(p), k*imag(p)) }
func dot(a, b point) float64          { return real(a)*real(b) + imag(a)*imag(b) }
func cross(a, b point) float64        { return real(a)*imag(b) - imag(a)*real(b) }
func length(p point) float64          { return math.Sqrt(dot(p, p)) }

// A frame is an origin, and the steps of one module across and down from it.
type frame struct{ origin, across, down point }

func (f frame) pixel(module point) point {
	return f.origin + scaled(f.across, real(module)) + scaled(f.down, imag(module))
}

func (f frame) module(pixel point) point {
	area := cross(f.across, f.down)
	return complex(cross(pixel-f.origin, f.down)/area, cross(f.across, pixel-f.origin)/area)
}

// turned returns f after a quarter turn clockwise.
func (f frame) turned() frame { return frame{origin: f.origin, across: f.down, down: -f.across} }

// An outline is the corners of a code, clockwise.
type outline [4]point

func (o outline) doubled() outline { return outline{2 * o[0], 2 * o[1], 2 * o[2], 2 * o[3]} }

func (o outline) holds(p point) bool {
	for i, corner := range o {
		if !(cross(o[(i+1)%4]-corner, p-corner) >= 0) {
			return false
		}
	}
	return true
}

// An anchor is a place in a code whose place in the picture is known.
type anchor struct{ module, pixel point }

// frameAt returns the frame at a place in a code. It fits a perspective to the
// anchors in which the nearer ones weigh more, and so follows a curled page.
func frameAt(anchors []anchor, module point) frame {
	const reach = 20.0 // modules
	base := anchors[0].pixel
	unit := length(anchors[1].pixel-base) / length(anchors[1].module-anchors[0].module)

	// X = (a·x + b·y + c) / (g·x + h·y + 1), and Y likewise with d, e and f.
	fit := leastSquares{n: 8}
	for _, a := range anchors {
		from, to := scaled(a.module-module, 1/reach), scaled(a.pixel-base, 1/(reach*unit))
		x, y := real(from), imag(from)
		nearness := 1 / (0.1 + dot(from, from))
		weight := nearness * nearness
		fit.add(weight, real(to), x, y, 1, 0, 0, 0, -x*real(to), -y*real(to))
		fit.add(weight, imag(to), 0, 0, 0, x, y, 1, -x*imag(to), -y*imag(to))
	}
	// Where the anchors do not show a tilt, assume none.
	const doubt = 1e-3
	fit.add(doubt, 0, 0, 0, 0, 0, 0, 0, 1, 0)
	fit.add(doubt, 0, 0, 0, 0, 0, 0, 0, 0, 1)
	v := fit.solve()
	origin := complex(v[2], v[5])
	return frame{
		origin: base + scaled(origin, reach*unit),
		across: scaled(complex(v[0], v[3])-scaled(origin, v[6]), unit),
		down:   scaled(complex(v[1], v[4])-scaled(origin, v[7]), unit),
	}
}

// leastSquares gathers the normal equations of a linear fit in n unknowns.
type leastSquares struct {
	n    int
	rows [8][9]float64
}

// add asks that the unknowns, times the coefficients, add up to want.
func (l *leastSquares) add(weight, want float64, coefficients ...float64) {
	for i, a := range coefficients {
		if a == 0 {
			continue
		}
		for j, b := range coefficients {
			l.rows[i][j] += weight * a * b
		}
		l.rows[i][l.n] += weight * a * want
	}
}

// solve needs no pivoting, since the matrix is positive definite. If it is
// singular the result is not finite, and every later comparison with it is false.
func (l *leastSquares) solve() (unknowns [8]float64) {
	for i := range l.n {
		for j := range l.n {
			if j == i {
				continue
			}
			factor := l.rows[j][i] / l.rows[i][i]
			for k := i; k <= l.n; k++ {
				l.rows[j][k] -= factor * l.rows[i][k]
			}
		}
	}
	for i := range l.n {
		unknowns[i] = l.rows[i][l.n] / l.rows[i][i]
	}
	return unknowns
}
