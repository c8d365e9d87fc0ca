package qr

import (
	"cmp"
	"math"
	"slices"
)

// A candidate is two or three finders that may belong to a code of a given size.
type candidate struct {
	size    int      // modules a side
	centres []point  // of the finders, in pixels
	anchors []anchor // the corners of their rings
	score   float64  // higher is likelier
}

// The places of finders in a code.
const (
	topLeft    point = 0
	topRight   point = 1
	bottomLeft point = 1i
)

// A placed finder is turned to stand upright in its code.
type placed struct {
	frame
	place point
}

// A neighbour is a finder that lies in line with another.
type neighbour struct {
	frame
	modules float64 // between their centres, along one axis
}

// candidates returns the codes that the finders may make, the likeliest first.
func (s *search) candidates(p *plane, finders []frame) []candidate {
	var all []candidate
	add := func(modules float64, members ...placed) {
		all = append(all, s.sized(p, modules, members)...)
	}
	for _, f := range finders {
		for range 4 {
			if !s.budget.spend(len(finders)) {
				return nil
			}
			f = f.turned()
			corner := placed{frame: f, place: topLeft}
			rights, belows := neighbours(f, finders, 1), neighbours(f, finders, 1i)
			for _, right := range rights {
				for _, below := range belows {
					if math.Abs(right.modules-below.modules) < 2+0.12*right.modules {
						add((right.modules+below.modules)/2, corner,
							placed{frame: right.frame, place: topRight}, placed{frame: below.frame, place: bottomLeft})
					}
				}
			}
			// A stain may have taken any one of the three.
			for _, right := range rights {
				add(right.modules, corner, placed{frame: right.frame, place: topRight})
			}
			for _, below := range belows {
				add(below.modules, corner, placed{frame: below.frame, place: bottomLeft})
			}
			for _, far := range neighbours(f, finders, 1-1i) {
				add(far.modules, placed{frame: f, place: bottomLeft}, placed{frame: far.frame, place: topRight})
			}
		}
	}
	slices.SortStableFunc(all, func(a, b candidate) int { return cmp.Compare(b.score, a.score) })
	return all
}

// neighbours returns the nearest few finders that lie from f in a direction,
// given in modules, and are like it in size and slant.
func neighbours(f frame, finders []frame, direction point) []neighbour {
	const keep = 3
	var found []neighbour
	for _, other := range finders {
		m := f.module(other.origin) / direction
		if real(m) < 10 || math.Abs(imag(m)) > 1+0.15*real(m) {
			continue
		}
		for range 4 {
			other = other.turned()
			alike := length(other.across-f.across) < 0.45*length(f.across) &&
				length(other.down-f.down) < 0.45*length(f.down)
			if alike {
				// In perspective, the true distance is the geometric mean of those seen from each end.
				modules := math.Sqrt(length(m) * length(other.module(f.origin)/direction))
				found = append(found, neighbour{frame: other, modules: modules})
			}
		}
	}
	slices.SortFunc(found, func(a, b neighbour) int { return cmp.Compare(a.modules, b.modules) })
	return found[:min(len(found), keep)]
}

// sized returns a candidate for each plausible size of a code whose finders are
// about the given number of modules apart.
func (s *search) sized(p *plane, modules float64, members []placed) []candidate {
	var found []candidate
	for version := 1; version <= maxVersion; version++ {
		size := sizeOf(version)
		off := math.Abs(float64(size-7) - modules)
		if !(off < 2.5+0.03*modules) || !s.budget.spend(20*size) {
			continue
		}
		g := candidate{size: size}
		for _, f := range members {
			centre := 3.5 + 3.5i + scaled(f.place, float64(size-7))
			g.centres = append(g.centres, f.origin)
			for _, corner := range [...]point{-3 - 3i, 3 - 3i, 3 + 3i, -3 + 3i} {
				g.anchors = append(g.anchors, anchor{module: centre + corner, pixel: f.pixel(corner)})
			}
		}
		across, down := timing(p, g, 1), timing(p, g, 1i)
		switch {
		case len(members) == 3:
			g.score = (across + down) / 2
		case members[0].place == bottomLeft:
			g.score = max(across, down) - pairPenalty
		case members[1].place == topRight:
			g.score = across - pairPenalty
		default:
			g.score = down - pairPenalty
		}
		// A strong curl spoils the timing, but then the distance may still be right.
		if g.score > minScore || len(members) == 3 && off < 2 {
			found = append(found, g)
		}
	}
	return found
}

const (
	minScore    = 0.65
	pairPenalty = 0.2 // two finders are less evidence than three
)

// timing returns the fraction of a timing pattern that alternates as it should,
// which is about a half by chance. The direction is 1 or i.
func timing(p *plane, g candidate, direction point) float64 {
	const stretch = 12 // modules that one frame serves
	start := 6.5 + 6.5i
	good, n := 0, g.size-13
	var f frame
	var middle point
	for i := range n {
		at := start + scaled(direction, float64(i))
		if i%stretch == 0 {
			middle = at + direction*stretch/2
			f = frameAt(g.anchors, middle)
		}
		darker := p.grey(f.pixel(at-middle)) < p.grey(f.pixel(at+direction-middle))
		if darker == (i%2 == 0) {
			good++
		}
	}
	return float64(good) / float64(n)
}
