package picture

import (
	"image"
	"image/color"
	"io"
	"slices"
)

// Samples describes raw pixels, in rows that each start on a byte.
type Samples struct {
	Bits    int    // in a sample: 1, 2, 4, 8 or 16
	Colours int    // samples of colour in a pixel: 1 (grey or an index), 3 (RGB) or 4 (CMYK)
	Extra   int    // samples after those
	Alpha   bool   // the first extra sample is the opacity
	Palette []byte // if not nil, the grey of each index

	Inverted     bool // samples of colour count down from their greatest value
	LittleEndian bool
	Differenced  bool // each sample is given less that of the pixel before
}

// Read decodes rows of width pixels from r into dst, which may be narrower. It
// stops at dst's last row. If r ends early, the rows that it gave are kept.
func (s Samples) Read(dst *image.Gray, width int, r io.Reader) error {
	const maxExtra = 4
	known := slices.Contains([]int{1, 2, 4, 8, 16}, s.Bits) && slices.Contains([]int{1, 3, 4}, s.Colours)
	if !known || s.Extra < 0 || s.Extra > maxExtra {
		return Unsupported("a rare kind of pixel")
	}
	n := s.Colours + s.Extra
	raw, values := make([]byte, (width*n*s.Bits+7)/8), make([]uint16, width*n)
	defer clear(raw)
	defer clear(values)
	levels := s.levels()
	for y := range dst.Rect.Dy() {
		if _, err := io.ReadFull(r, raw); err != nil {
			return Broken("the pixels of a picture")
		}
		s.unpack(values, raw)
		row := dst.Pix[y*dst.Stride:][:dst.Rect.Dx()]
		for x := range row {
			v := values[x*n:]
			switch s.Colours {
			case 1:
				row[x] = levels[v[0]]
			case 3:
				row[x] = luma(levels[v[0]], levels[v[1]], levels[v[2]])
			case 4:
				row[x] = luma(color.CMYKToRGB(levels[v[0]], levels[v[1]], levels[v[2]], levels[v[3]]))
			}
			if s.Alpha && s.Extra > 0 {
				row[x] = Blend(255, row[x], byte(int(v[s.Colours])*255/s.greatest()))
			}
		}
	}
	return nil
}

// greatest is the greatest value that unpack gives.
func (s Samples) greatest() int { return 1<<min(s.Bits, 8) - 1 }

// levels maps the values that unpack gives to the range of a byte.
func (s Samples) levels() (levels [256]byte) {
	for i := range s.greatest() + 1 {
		v := i
		if s.Inverted {
			v = s.greatest() - i
		}
		levels[i] = byte(v * 255 / s.greatest())
		if v < len(s.Palette) {
			levels[i] = s.Palette[v]
		}
	}
	return levels
}

// unpack gives each sample of a row a value of at most eight bits.
func (s Samples) unpack(values []uint16, raw []byte) {
	mask := uint16(1<<s.Bits - 1)
	for i := range values {
		switch {
		case s.Bits == 8:
			values[i] = uint16(raw[i])
		case s.Bits < 8:
			values[i] = uint16(raw[i*s.Bits/8]) >> (8 - s.Bits - i*s.Bits%8) & mask
		case s.LittleEndian:
			values[i] = uint16(raw[2*i]) | uint16(raw[2*i+1])<<8
		default:
			values[i] = uint16(raw[2*i])<<8 | uint16(raw[2*i+1])
		}
	}
	if s.Differenced {
		n := s.Colours + s.Extra
		for i := n; i < len(values); i++ {
			values[i] = (values[i] + values[i-n]) & mask
		}
	}
	if s.Bits == 16 {
		for i := range values {
			values[i] >>= 8
		}
	}
}
