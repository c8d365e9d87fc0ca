package qr

// A plane is a grey picture. Its pixel x, y has its centre at x+½, y+½.
type plane struct {
	pix          []byte
	stride, w, h int
}

func (p *plane) row(y int) []byte { return p.pix[y*p.stride:][:p.w] }

func (p *plane) halved() *plane {
	w, h := p.w/2, p.h/2
	half := &plane{pix: make([]byte, w*h), stride: w, w: w, h: h}
	for y := range h {
		upper, lower, out := p.row(2*y), p.row(2*y+1), half.row(y)
		for x := range out {
			out[x] = byte((int(upper[2*x]) + int(upper[2*x+1]) + int(lower[2*x]) + int(lower[2*x+1]) + 2) / 4)
		}
	}
	return half
}

// grey interpolates between the four nearest pixels. All around the picture is
// white, so that a code may be cropped to its edge.
func (p *plane) grey(at point) float64 {
	x, y := real(at)-0.5, imag(at)-0.5
	inside := x >= 0 && y >= 0 && x < float64(p.w-1) && y < float64(p.h-1) // false for NaN
	if !inside {
		return 255
	}
	col, row := int(x), int(y)
	x, y = x-float64(col), y-float64(row)
	i := row*p.stride + col
	upper := float64(p.pix[i])*(1-x) + float64(p.pix[i+1])*x
	lower := float64(p.pix[i+p.stride])*(1-x) + float64(p.pix[i+p.stride+1])*x
	return upper*(1-y) + lower*y
}

const (
	blockSide   = 8
	blockReach  = 2  // a threshold looks at this many blocks on each side of its own
	minContrast = 20 // less than this between the darkest and lightest pixel is blank
)

// A binarized plane has, for each block of pixels, a threshold between dark and light.
type binarized struct {
	*plane
	thresholds []byte
	across     int
}

type blockStats struct{ low, high, mean byte }

// binarize averages two estimates of each threshold: the local mean, which resists
// noise, and the middle of the local range, which resists a blank margin.
func (p *plane) binarize() binarized {
	across, down := (p.w+blockSide-1)/blockSide, (p.h+blockSide-1)/blockSide
	stats := make([]blockStats, across*down)
	for i := range stats {
		stats[i] = p.block(i%across*blockSide, i/across*blockSide)
	}
	thresholds := make([]byte, len(stats))
	for i := range thresholds {
		col, row := i%across, i/across
		low, high, sum, n := 255, 0, 0, 0
		for y := max(row-blockReach, 0); y <= min(row+blockReach, down-1); y++ {
			for _, b := range stats[y*across:][max(col-blockReach, 0):min(col+blockReach+1, across)] {
				low, high = min(low, int(b.low)), max(high, int(b.high))
				sum, n = sum+int(b.mean), n+1
			}
		}
		if high-low >= max(minContrast, high/6) {
			thresholds[i] = byte((2*sum/n + low + high + 2) / 4)
		}
	}
	return binarized{plane: p, thresholds: thresholds, across: across}
}

// block looks at every other row of the block whose first pixel is left, top.
func (p *plane) block(left, top int) blockStats {
	low, high, sum, n := 255, 0, 0, 0
	for y := top; y < min(top+blockSide, p.h); y += 2 {
		row := p.row(y)[left:min(left+blockSide, p.w)]
		for _, v := range row {
			low, high, sum = min(low, int(v)), max(high, int(v)), sum+int(v)
		}
		n += len(row)
	}
	return blockStats{low: byte(low), high: byte(high), mean: byte(sum / n)}
}

func (p binarized) dark(x, y int) bool {
	inside := x >= 0 && y >= 0 && x < p.w && y < p.h
	return inside && p.pix[y*p.stride+x] < p.thresholds[y/blockSide*p.across+x/blockSide]
}
