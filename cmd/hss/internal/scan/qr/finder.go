package qr

import (
	"math"
	"math/cmplx"
	"slices"
)

// A finder is one of the three large squares of a code. Any line through its
// centre crosses dark, light, dark, light and dark as 1:1:3:1:1. It is stored as
// the frame at its centre.

const (
	maxFinders = 1500 // in one level
	rays       = 40
	maxStretch = 5 // of a pixel, between its longer and its shorter side
	ringRadius = 3 // modules from a finder's centre to the middle of its dark ring
)

// finders returns the finders in p, except those in codes that have been read.
func (s *search) finders(p *plane) []frame {
	bw := p.binarize()
	var found []frame
	for y := 0; y < p.h && len(found) < maxFinders && *s.budget >= 0; y += 2 {
		row, thresholds := p.row(y), bw.thresholds[y/blockSide*bw.across:]
		var runs [5]int
		start, wasDark := 0, false
		for x := 0; x <= p.w; x++ {
			dark := x < p.w && row[x] < thresholds[x/blockSide]
			if dark == wasDark {
				continue
			}
			runs = [5]int{runs[1], runs[2], runs[3], runs[4], x - start}
			if wasDark && finderLike(runs) {
				found = s.examine(found, bw, x-runs[4]-runs[3]-(runs[2]+1)/2, y, total(runs))
			}
			start, wasDark = x, dark
		}
	}
	return found
}

func total(runs [5]int) int { return runs[0] + runs[1] + runs[2] + runs[3] + runs[4] }

// finderLike reports whether runs are as 1:1:3:1:1. It compares the sums of adjacent
// runs, which spreading ink and a poor threshold do not change.
func finderLike(runs [5]int) bool {
	const twelveModules = 20 // pixels, at the least
	sum := 2*total(runs) - runs[0] - runs[4]
	if sum < twelveModules || runs[0] == 0 {
		return false
	}
	for i, modules := range [...]int{2, 4, 4, 2} {
		off := 12*(runs[i]+runs[i+1]) - modules*sum // in twelfths of a pixel
		if limit := sum/2 + 8; off > limit || off < -limit {
			return false
		}
	}
	return true
}

// examine checks for a new finder around the pixel x, y, whose row crosses it in
// span pixels. If there is one, it adds it to found.
func (s *search) examine(found []frame, bw binarized, x, y, span int) []frame {
	if !s.budget.spend(span) {
		return found
	}
	up, down := bw.runsFrom(x, y, -1, 2*span), bw.runsFrom(x, y+1, 1, 2*span)
	column := [5]int{up[2], up[1], up[0] + down[0], down[1], down[2]}
	if !finderLike(column) || total(column) > maxStretch*span || span > maxStretch*total(column) {
		return found
	}
	centre := complex(float64(x)+0.5, float64(y+1)+float64(down[0]-up[0])/2)
	// However a square is turned, it is as tall as it is wide. So the ratio of the
	// two is the shape of a pixel. The fit needs that only to within a factor of √2.
	stretch := math.Exp2(math.Round(math.Log2(float64(total(column)) / float64(span))))
	module := (float64(span) + float64(total(column))/stretch) / 14
	// pixels maps offsets from the centre, in which the finder is square, to the picture.
	pixels := frame{origin: centre, across: 1, down: complex(0, stretch)}
	near := func(f frame) bool { return dot(f.origin-centre, f.origin-centre) < 4*module*module }
	if !s.budget.spend(len(found)/8) || slices.ContainsFunc(found, near) || s.isTaken(centre) {
		return found
	}
	s.budget.spend(20 * rays)
	f, ok := fitFinder(ringPoints(bw.plane, pixels, module))
	if !ok {
		return found
	}
	f = frame{origin: pixels.pixel(f.origin), across: pixels.pixel(f.across) - centre, down: pixels.pixel(f.down) - centre}
	return append(found, f)
}

// runsFrom measures a dark, a light and a dark run up or down a column.
func (p binarized) runsFrom(x, y, step, limit int) (runs [3]int) {
	for i := range runs {
		for runs[i] < limit && p.dark(x, y) == (i != 1) {
			runs[i]++
			y += step
		}
	}
	return runs
}

// ringPoints returns where rays from the origin of f cross the middle of the
// dark ring, in f's units, or nothing if too many miss it.
func ringPoints(p *plane, f frame, module float64) []point {
	low, high := 255.0, 0.0
	for i := -9; i <= 9; i++ {
		step := float64(i) * module / 2
		a, b := p.grey(f.pixel(complex(step, 0))), p.grey(f.pixel(complex(0, step)))
		low, high = min(low, a, b), max(high, a, b)
	}
	points := make([]point, 0, rays)
	for i := range rays {
		// Taking every 11th ray spreads the first few around the circle, so a miss shows early.
		step := cmplx.Rect(module/3, 2*math.Pi*float64(i*11)/rays)
		steps, ok := castRay(p, f.origin, f.pixel(step)-f.origin, (low+high)/2)
		if ok {
			points = append(points, scaled(step, steps))
		}
		if missed := i + 1 - len(points); missed > 3+i/5 {
			return nil
		}
	}
	return points
}

// castRay returns how many steps lead to the middle of the dark ring.
func castRay(p *plane, from, step point, threshold float64) (steps float64, ok bool) {
	const maxSteps = 24
	var edges [3]float64
	n, before := 0, p.grey(from)-threshold
	if before >= 0 {
		return 0, false
	}
	for i := 1.0; i <= maxSteps && n < len(edges); i++ {
		now := p.grey(from+scaled(step, i)) - threshold
		if (now < 0) != (before < 0) {
			edges[n] = i - now/(now-before)
			n++
		}
		before = now
	}
	steps = (edges[1] + edges[2]) / 2
	core, ring := edges[0]/steps, (edges[2]-edges[1])/steps // ideally 1/2 and 1/3
	return steps, n == len(edges) && 0.3 < core && core < 0.72 && ring < 0.6
}

// fitFinder fits a parallelogram to points of a finder's ring.
func fitFinder(points []point) (f frame, ok bool) {
	if len(points) == 0 {
		return frame{}, false
	}
	// The radius is greatest four times in a turn, at the corners.
	var radius float64
	for _, p := range points {
		radius += length(p) / float64(len(points))
	}
	var harmonic point
	for _, p := range points {
		unit := scaled(p, 1/length(p))
		harmonic += scaled(unit*unit*unit*unit, radius-length(p))
	}
	f.across = cmplx.Rect(radius/(1.12*ringRadius), cmplx.Phase(harmonic)/4)
	f.down = f.across * 1i
	for _, tolerance := range [...]float64{1.5, 0.6, 0.35} {
		f = refit(f, points, tolerance)
	}
	onRing := 0
	for _, p := range points {
		m := f.module(p)
		if math.Abs(max(math.Abs(real(m)), math.Abs(imag(m)))-ringRadius) < 0.3 {
			onRing++
		}
	}
	upright := cross(f.across, f.down) > 0.5*length(f.across)*length(f.down)
	return f, upright && onRing >= rays*2/3
}

// refit assigns each point to the side of f that is within tolerance of it, and
// returns the frame that fits those points best.
func refit(f frame, points []point, tolerance float64) frame {
	const cornerStart = 2.4 // blur rounds the corners
	fits := [2]leastSquares{{n: 3}, {n: 3}}
	for _, p := range points {
		m := f.module(p)
		axis, out, along := 0, real(m), imag(m)
		if math.Abs(along) > math.Abs(out) {
			axis, out, along = 1, along, out
		}
		if math.Abs(along) < cornerStart && math.Abs(math.Abs(out)-ringRadius) < tolerance {
			fits[axis].add(1, math.Copysign(ringRadius, out), real(p), imag(p), 1)
		}
	}
	// The fits map pixels to modules, and a frame is the inverse of that.
	x, y := fits[0].solve(), fits[1].solve()
	inverse := frame{origin: complex(x[2], y[2]), across: complex(x[0], y[0]), down: complex(x[1], y[1])}
	origin := inverse.module(0)
	return frame{origin: origin, across: inverse.module(1) - origin, down: inverse.module(1i) - origin}
}
