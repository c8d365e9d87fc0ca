package picture

import (
	"bytes"
	"image"
	"image/draw"
	"io"
	"iter"
	"math/bits"
	"slices"

	"golang.org/x/image/ccitt"
	"golang.org/x/image/tiff/lzw"
)

// The compressions of TIFF 6.0 and its technical notes.
const (
	uncompressed = 1
	group3       = 3
	group4       = 4
	lzwCoded     = 5
	oldJPEG      = 6
	newJPEG      = 7
	deflated     = 8
	packBits     = 32773
	oldDeflated  = 32946
)

// TIFF yields each page of a TIFF file, perhaps with an error if only part of
// it could be read. If the file is past a limit it yields only that error.
func TIFF(data []byte) iter.Seq2[*image.Gray, error] {
	return func(yield func(*image.Gray, error) bool) {
		pages, err := directories(data)
		var counter Counter
		for _, d := range pages {
			if err := d.count(&counter); err != nil {
				yield(nil, err)
				return
			}
		}
		var jpegs Counter // a JPEG states its own size, which may differ from the page's
		for _, d := range pages {
			if !yield(d.decode(&jpegs)) {
				return
			}
		}
		if err != nil {
			yield(nil, err)
		}
	}
}

// blocks returns the size of the page's tiles or strips, and the tags that say
// where they are.
func (d directory) blocks() (size image.Point, offsets, lengths uint16) {
	if d.first(tagTileWidth, 0) != 0 {
		return image.Pt(d.first(tagTileWidth, 0), d.first(tagTileHeight, 0)), tagTileOffsets, tagTileLengths
	}
	height := d.first(tagHeight, 0)
	return image.Pt(d.first(tagWidth, 0), min(d.first(tagRowsPerStrip, height), height)), tagOffsets, tagLengths
}

// count adds the page to t, with the padding of its tiles.
func (d directory) count(t *Counter) error {
	const maxBlocks = 1 << 16
	width, height := d.first(tagWidth, 0), d.first(tagHeight, 0)
	size, _, _ := d.blocks()
	for _, p := range []image.Point{{X: width, Y: height}, size} {
		if err := new(Counter).Add(p.X, p.Y); err != nil {
			return err
		}
	}
	across, down := (width+size.X-1)/size.X, (height+size.Y-1)/size.Y
	if int64(across)*int64(down) > maxBlocks {
		return TooLarge(maxBlocks, "tiles in a page")
	}
	return t.Add(across*size.X, height)
}

func (d directory) decode(jpegs *Counter) (*image.Gray, error) {
	if d.first(tagCompression, uncompressed) == oldJPEG {
		img, err := JPEG(d.file[min(d.first(tagOldJPEG, 0), len(d.file)):], jpegs)
		if err != nil {
			return nil, Unsupported("a TIFF with old-style JPEG compression")
		}
		return img, nil
	}
	page := Blank(d.first(tagWidth, 0), d.first(tagHeight, 0))
	size, offsets, lengths := d.blocks()
	samples := d.samples()
	i, unread := 0, len(d.file)
	for y := 0; y < page.Rect.Dy(); y += size.Y {
		for x := 0; x < page.Rect.Dx(); x += size.X {
			data := d.file[min(d.value(offsets, i, len(d.file)), len(d.file)):]
			data = data[:min(d.value(lengths, i, len(data)), len(data))]
			unread -= len(data)
			if unread < 0 {
				return page, Broken("the strips of a page overlap")
			}
			block := page.SubImage(image.Rect(x, y, x+size.X, y+size.Y)).(*image.Gray)
			if err := d.decodeBlock(block, size.X, data, samples, jpegs); err != nil {
				return page, err
			}
			i++
		}
	}
	return page, nil
}

func (d directory) decodeBlock(dst *image.Gray, width int, data []byte, s Samples, jpegs *Counter) error {
	compression := d.first(tagCompression, uncompressed)
	if lowBitFirst := d.first(tagFillOrder, 1) == 2; lowBitFirst && compression != newJPEG {
		data = slices.Clone(data)
		defer clear(data)
		for i, b := range data {
			data[i] = bits.Reverse8(b)
		}
	}
	if compression == newJPEG {
		return d.decodeJPEG(dst, data, jpegs)
	}
	r, err := d.decompress(data, width, dst.Rect.Dy())
	if err != nil {
		return err
	}
	return s.Read(dst, width, r)
}

func (d directory) decompress(data []byte, width, height int) (io.Reader, error) {
	const floatingPoint = 3
	r, compression := bytes.NewReader(data), d.first(tagCompression, uncompressed)
	switch {
	case d.first(tagSampleFormat, 1) == floatingPoint:
		return nil, Unsupported("a TIFF with floating-point pixels")
	case compression == uncompressed:
		return r, nil
	case compression == lzwCoded && bytes.HasPrefix(data, []byte{0}): // the clear code, low bit first
		return nil, Unsupported("a TIFF with old-style LZW compression")
	case compression == lzwCoded:
		return lzw.NewReader(r, lzw.MSB, 8), nil
	case compression == packBits:
		return RunLengths(r), nil
	case compression == deflated || compression == oldDeflated:
		return Inflate(r), nil
	case compression == group3 && d.first(tagGroup3Options, 0) == 0:
		return Fax(r, ccitt.Group3, width, height, ccitt.Options{Invert: true})
	case compression == group3:
		return nil, Unsupported("a TIFF with padded or two-dimensional Group 3 fax compression")
	case compression == group4 && d.first(tagGroup4Options, 0) == 0:
		return Fax(r, ccitt.Group4, width, height, ccitt.Options{Invert: true})
	}
	return nil, Unsupported("a TIFF with a rare compression")
}

// decodeJPEG decodes one tile or strip. The JPEG tables may be stored once for the whole page.
func (d directory) decodeJPEG(dst *image.Gray, data []byte, jpegs *Counter) error {
	const marker, maxTables = 2, 4 << 10 // bytes
	tables := d.fields[tagJPEGTables].data
	if 2*marker < len(tables) && len(tables) < maxTables && len(data) > marker {
		data = slices.Concat(tables[:len(tables)-marker], data[marker:])
		defer clear(data)
	}
	img, err := JPEG(data, jpegs)
	if err != nil {
		return err
	}
	defer clear(img.Pix)
	draw.Draw(dst, dst.Rect, img, image.Point{}, draw.Src)
	return nil
}

func (d directory) samples() Samples {
	const whiteIsZero, blackIsZero, rgb, indexed, cmyk = 0, 1, 2, 3, 5
	s := Samples{
		Bits: d.first(tagBits, 1), Alpha: d.first(tagExtraSamples, 0) != 0,
		LittleEndian: d.file[0] == 'I', Differenced: d.first(tagPredictor, 1) == 2,
	}
	switch d.first(tagPhotometric, whiteIsZero) {
	case whiteIsZero:
		s.Colours, s.Inverted = 1, true
	case blackIsZero:
		s.Colours = 1
	case rgb:
		s.Colours = 3
	case cmyk:
		s.Colours = 4
	case indexed:
		s.Colours, s.Palette = 1, make([]byte, 1<<min(s.Bits, 8))
		for i := range s.Palette {
			primary := func(which int) byte { return byte(d.value(tagPalette, which*len(s.Palette)+i, 0) >> 8) }
			s.Palette[i] = luma(primary(0), primary(1), primary(2))
		}
	}
	s.Extra = d.first(tagSamples, 1) - s.Colours
	if inPlanes := d.first(tagPlanar, 1) == 2; inPlanes && s.Colours < 4 {
		s.Colours, s.Extra = min(s.Colours, 1), 0 // read the first colour as grey
	}
	return s
}
