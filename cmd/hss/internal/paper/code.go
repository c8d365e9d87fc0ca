package paper

import (
	"errors"
	"image"
	"image/color"
	"strconv"

	"codeberg.org/go-pdf/fpdf"
	"github.com/boombuler/barcode/qr"
)

// A page's lines are shared out among five codes, which stand in a row above
// the lines and again, in another order, in a row below them. The two copies of
// a code are neither in one row nor in the same or neighbouring columns, so no
// fold, band or blot of moderate size reaches both.
const (
	codesPerRow = 5
	rowShift    = 2 // columns between a code's two copies

	codeSide  = 89.0 // 31 mm: a module is 0.59 mm wide in the densest code, of version 9
	quietZone = 8.7  // four modules of the coarsest, of version 6
)

// A spot is the top left corner of the square that is kept for a code.
type spot struct{ x, y float64 }

// spotsOf returns where the two copies of a page's code i go.
func spotsOf(i int, upper, lower float64) [2]spot {
	const pitch = (width - codeSide) / (codesPerRow - 1)
	return [2]spot{
		{x: left + float64(i)*pitch, y: upper},
		{x: left + float64((i+rowShift)%codesPerRow)*pitch, y: lower},
	}
}

// drawCodes draws both rows, whose tops are at upper and lower.
func (d *document) drawCodes(page portion, upper, lower float64) error {
	for i, part := range page.divide(codesPerRow) {
		content := part.all()
		if i == 0 && page.tag != "" { // the first code has the fewest lines
			content = append(content, []byte(page.tag))
		}
		code, err := encode(content)
		if err != nil {
			return err
		}
		for _, s := range spotsOf(i, upper, lower) {
			d.drawCode(code, s)
		}
	}
	return nil
}

// encode returns the QR code of some lines, with one pixel for each module. It
// holds them without their inner spaces, and one space between them: a scanner
// would type a newline as the Enter key.
func encode(lines [][]byte) (image.Image, error) {
	// What version 9 holds at each level of error correction.
	const mostAtQ, mostAtM, mostAtL = 189, 262, 335
	const longestLine = 64
	content := make([]byte, 0, len(lines)*longestLine)
	defer clear(content[:cap(content)])
	for i, line := range lines {
		if i > 0 {
			content = append(content, ' ')
		}
		for _, c := range line {
			if c != ' ' {
				content = append(content, c)
			}
		}
	}
	level := qr.L
	switch {
	case len(content) <= mostAtQ:
		level = qr.Q
	case len(content) <= mostAtM:
		level = qr.M
	}
	code, err := qr.Encode(view(content), level, qr.AlphaNumeric)
	if err != nil || len(content) > mostAtL {
		// The library's error may quote the content.
		return nil, errors.New("cannot make a QR code of the share")
	}
	return code, nil
}

// drawCode fills the dark modules as one path, so that no seams show between them.
func (d *document) drawCode(code image.Image, at spot) {
	n := code.Bounds().Dx()
	path := make([]byte, 0, n*(n+1)/2*len("100 100 1 1 re\n")) // never outgrown
	defer clear(path[:cap(path)])
	for row := range n {
		for col := 0; col < n; col++ {
			start := col
			for col < n && dark(code.At(col, row)) {
				col++
			}
			if col == start {
				continue
			}
			for _, v := range [...]int{start, row, col - start} {
				path = append(strconv.AppendInt(path, int64(v), 10), ' ')
			}
			path = append(path, "1 re\n"...)
		}
	}
	module := codeSide / float64(n)
	d.pdf.TransformBegin()
	d.pdf.Transform(fpdf.TransformMatrix{A: module, D: -module, E: at.x, F: pageHeight - at.y})
	d.pdf.RawWriteStr(view(path))
	d.pdf.DrawPath("F")
	d.pdf.TransformEnd()
}

func dark(c color.Color) bool {
	r, _, _, _ := c.RGBA()
	return r == 0
}
