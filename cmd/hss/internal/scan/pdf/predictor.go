package pdf

import (
	"io"

	"github.com/hss/hss/cmd/hss/internal/scan/picture"
)

func (d *Document) addPredictor(out *decoded, params dict) error {
	const tiff, firstPNG, maxRowBits = 2, 10, 1 << 22
	predictor := d.integer(params["Predictor"], 1)
	out.differenced = predictor == tiff
	if predictor < firstPNG {
		return nil
	}
	pixelBits := float64(d.integer(params["Colors"], 1)) * float64(d.integer(params["BitsPerComponent"], 8))
	rowBits := pixelBits * float64(d.integer(params["Columns"], 1))
	if pixelBits < 1 || rowBits < 1 || rowBits > maxRowBits {
		return picture.Broken("the width of a picture")
	}
	n := 1 + (int(rowBits)+7)/8
	if !d.spend(&d.quota.unpacked, n) {
		return d.tooLarge
	}
	out.Reader = &unfilter{r: out.Reader, pixel: (int(pixelBits) + 7) / 8, row: make([]byte, n), above: make([]byte, n)}
	return nil
}

// An unfilter undoes PNG's filters. Each row starts with the number of its filter.
type unfilter struct {
	r                  io.Reader
	pixel              int // bytes
	row, above, unread []byte
}

func (u *unfilter) Read(p []byte) (int, error) {
	if len(u.unread) == 0 {
		u.row, u.above = u.above, u.row
		if _, err := io.ReadFull(u.r, u.row); err != nil {
			return 0, err
		}
		u.unread = u.row[1:]
		u.restore(u.row[0], u.row[1:], u.above[1:])
	}
	n := copy(p, u.unread)
	u.unread = u.unread[n:]
	return n, nil
}

func (u *unfilter) restore(filter byte, row, above []byte) {
	for i := range row {
		var left, corner int
		if i >= u.pixel {
			left, corner = int(row[i-u.pixel]), int(above[i-u.pixel])
		}
		switch filter {
		case 1:
			row[i] += byte(left)
		case 2:
			row[i] += above[i]
		case 3:
			row[i] += byte((left + int(above[i])) / 2)
		case 4:
			row[i] += byte(paeth(left, int(above[i]), corner))
		}
	}
}

// paeth returns whichever of its arguments is nearest to left + up - corner.
func paeth(left, up, corner int) int {
	distance := func(v int) int { return max(left+up-corner-v, v-left-up+corner) }
	switch {
	case distance(left) <= min(distance(up), distance(corner)):
		return left
	case distance(up) <= distance(corner):
		return up
	}
	return corner
}
