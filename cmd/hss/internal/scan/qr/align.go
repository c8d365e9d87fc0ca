package qr

import (
	"cmp"
	"math"
	"slices"
)

// withAlignment returns g's anchors, and one for each alignment pattern that
// can be found. It works outwards from the finders, so that each pattern is
// sought close to what is already known.
func withAlignment(p *plane, g candidate) []anchor {
	type target struct {
		module   point
		distance float64 // to the nearest finder that was seen
	}
	var targets []target
	places := alignmentPlaces(versionOf(g.size))
	for _, y := range places {
		for _, x := range places {
			if inFinder(g.size, x, y) {
				continue
			}
			t := target{module: xy(x, y) + 0.5 + 0.5i, distance: math.Inf(1)}
			for _, a := range g.anchors {
				t.distance = min(t.distance, length(a.module-t.module))
			}
			targets = append(targets, t)
		}
	}
	slices.SortStableFunc(targets, func(a, b target) int { return cmp.Compare(a.distance, b.distance) })

	anchors := slices.Clone(g.anchors)
	for _, t := range targets {
		if pixel, ok := findAlignment(p, frameAt(anchors, t.module)); ok {
			anchors = append(anchors, anchor{module: t.module, pixel: pixel})
		}
	}
	return anchors
}

// findAlignment looks for the centre of an alignment pattern near f's origin.
func findAlignment(p *plane, f frame) (pixel point, ok bool) {
	const minMatch = 0.7
	best := 0.0
	search := func(reach int, step float64) {
		around := f
		for y := -reach; y <= reach; y++ {
			for x := -reach; x <= reach; x++ {
				moved := around
				moved.origin = around.pixel(scaled(xy(x, y), step))
				if l := alignmentScore(p, moved); l > best {
					f, best = moved, l
				}
			}
		}
	}
	search(2, 0.5)
	if best < minMatch {
		search(7, 0.5)
	}
	// A sharp picture matches equally well over a range, so take its middle.
	var sum point
	var weights float64
	for y := -3; y <= 3; y++ {
		for x := -3; x <= 3; x++ {
			moved := f
			moved.origin = f.pixel(scaled(xy(x, y), 0.2))
			weight := max(alignmentScore(p, moved)-0.8*best, 0)
			sum, weights = sum+scaled(moved.origin, weight), weights+weight
		}
	}
	return scaled(sum, 1/weights), best >= minMatch
}

// alignmentScore is the correlation of the 5×5 modules around f's origin
// with a dark square that has a light ring in it.
func alignmentScore(p *plane, f frame) float64 {
	const all, light = 25.0, 8.0
	var sum, squares, ring float64
	for y := -2; y <= 2; y++ {
		for x := -2; x <= 2; x++ {
			v := p.grey(f.pixel(xy(x, y)))
			sum, squares = sum+v, squares+v*v
			if max(x*x, y*y) == 1 {
				ring += v
			}
		}
	}
	return (ring - sum*light/all) / math.Sqrt((squares-sum*sum/all+1)*light*(all-light)/all)
}
