// Package qr finds and reads the QR codes (ISO/IEC 18004) in a grey picture,
// which may be turned, mirrored, tilted, curled, blurred and unevenly lit.
// Call [Find].
//
// It knows nothing of files or shares. It is not constant-time.
//
// The reader is our own because gozxing, the Go library, read no simulated
// phone picture of a dense code. This one also does better on two public sets of
// real photographs, from the ZXing and BoofCV projects. None of those shows an
// hss sheet. The table counts the pictures in which at least one code was read,
// by this package as of commit cb0b5b6 and by three other readers:
//
//	                              pictures  hss  zxing-cpp 2.3  zbarimg 0.23  gozxing 0.1.1
//	ZXing's qrcode-1 to qrcode-6       179  168            165           156            158
//	BoofCV's benchmark                 536  481            390           250            193
package qr

import (
	"bytes"
	"image"
	"slices"
)

// A picture is halved until its shorter side is less than this.
const smallestSide = 300

// A Budget bounds the work that a hostile picture can cause. One unit is about
// one read of a pixel. The fixed passes over the whole picture are not counted.
type Budget int64

// spend takes n from b, and reports whether b had it.
func (b *Budget) spend(n int) bool {
	*b -= Budget(n)
	return *b >= 0
}

// A search is the state of one call to Find.
type search struct {
	budget   *Budget
	contents [][]byte
	taken    []outline // of the codes that were read, in the pixels of the present level
}

// Find returns the contents of the codes in img, each distinct one once. It
// stops looking when budget is spent, which leaves budget negative.
func Find(img *image.Gray, budget *Budget) [][]byte {
	levels := []*plane{{pix: img.Pix, stride: img.Stride, w: img.Rect.Dx(), h: img.Rect.Dy()}}
	if img.Rect.Empty() {
		return nil
	}
	for p := levels[0]; min(p.w, p.h) >= smallestSide; {
		p = p.halved()
		defer clear(p.pix)
		levels = append(levels, p)
	}
	// Small levels are cheap and have little noise, so they go first.
	s := search{budget: budget}
	for _, p := range slices.Backward(levels) {
		s.readLevel(p)
		for i := range s.taken {
			s.taken[i] = s.taken[i].doubled()
		}
	}
	return s.contents
}

// readLevel tries the likeliest candidates first, and skips those that use a finder
// of a code that has been read.
func (s *search) readLevel(p *plane) {
	for _, g := range s.candidates(p, s.finders(p)) {
		if slices.ContainsFunc(g.centres, s.isTaken) {
			continue
		}
		if !s.budget.spend(costPerModule * g.size * g.size) {
			return
		}
		content, where, ok := readCode(p, g)
		if !ok {
			continue
		}
		s.taken = append(s.taken, where)
		same := func(other []byte) bool { return bytes.Equal(other, content) }
		if slices.ContainsFunc(s.contents, same) {
			clear(content)
		} else {
			s.contents = append(s.contents, content)
		}
	}
}

func (s *search) isTaken(at point) bool {
	s.budget.spend(len(s.taken))
	return slices.ContainsFunc(s.taken, func(o outline) bool { return o.holds(at) })
}

// costPerModule is about what readCode spends when it fails.
const costPerModule = 100

// readCode returns the content and the outline of the code at g.
func readCode(p *plane, g candidate) (content []byte, where outline, ok bool) {
	m := newMesh(g.size, withAlignment(p, g))
	for pass := range 3 {
		if pass > 0 {
			m.refine(p)
		}
		greys := m.sample(p)
		// Blur mixes each module with its neighbours, by an unknown amount.
		for _, sharpness := range [...]float64{0.5, 0, 1.2} {
			content, ok = decode(newGrid(g.size, greys, sharpness))
			if ok {
				return content, m.outline(), true
			}
		}
	}
	return nil, outline{}, false
}
