package pdf

import (
	"bytes"
	"image"
	"math"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/scan/picture"
)

// A placedImage is one use of an image on a page.
type placedImage struct {
	colours   *stream // if nil, it is all one grey
	grey      byte
	mask      *stream // if nil, it is opaque
	soft      bool    // the mask is opaque where it is light, not where it is dark
	opacity   float64
	toPage    matrix
	resources dict
}

func (p placedImage) streams() []*stream {
	return slices.DeleteFunc([]*stream{p.colours, p.mask}, func(s *stream) bool { return s == nil })
}

func (d *Document) size(s *stream) (width, height int) {
	return d.integer(d.get(s, "Width", "W"), 0), d.integer(d.get(s, "Height", "H"), 0)
}

func (d *Document) isStencil(s *stream) bool { return d.get(s, "ImageMask", "IM") == keyword("true") }

// place records an image on the current page, during the first pass.
func (in *interpreter) place(s *stream, resources dict) {
	if in.painter != nil {
		return
	}
	p := placedImage{colours: s, grey: in.grey, opacity: in.opacity, toPage: in.toPage, resources: resources}
	p.mask, p.soft = in.get(s, "SMask").(*stream)
	if !p.soft {
		p.mask, _ = in.get(s, "Mask").(*stream)
	}
	if in.isStencil(s) {
		p.colours, p.mask, p.soft = nil, s, false
	}
	for _, s := range p.streams() {
		if err := in.counter.Add(in.size(s)); err != nil {
			in.report(err)
			return
		}
		// An image of few pixels may have any amount of data, and be used many times.
		in.spend(&in.quota.imageBytes, len(s.raw))
	}
	in.spend(&in.quota.images, 1)
	in.page.images = append(in.page.images, p)
}

// imageCanvas covers a page's images at the highest resolution among them. It is
// capped at three times their pixels, so that a small, sharp logo cannot make it huge.
func (d *Document) imageCanvas(p *page) canvas {
	if len(p.images) == 0 {
		return canvas{}
	}
	area, pixels := p.images[0].toPage.unitSquare(), 0.0
	scale := shapePixels / max(p.box.width(), p.box.height())
	for _, placed := range p.images {
		m, bounds := placed.toPage, placed.toPage.unitSquare()
		area = boundsOf(area.min, area.max, bounds.min, bounds.max)
		for _, s := range placed.streams() {
			width, height := d.size(s)
			pixels += float64(width) * float64(height)
			scale = max(scale, float64(width)/math.Hypot(m.a, m.b), float64(height)/math.Hypot(m.c, m.d))
		}
	}
	const longestSide = 30_000
	most := min(max(3*pixels, shapePixels*shapePixels), picture.MaxPixels*0.99)
	scale = min(scale, math.Sqrt(most/(area.width()*area.height())), longestSide/max(area.width(), area.height()))
	return newCanvas(area, scale)
}

// countCanvases counts the pixels that drawing a page will take.
func (d *Document) countCanvases(p *page) {
	images := d.imageCanvas(p)
	sizes := []image.Point{images.size, p.shapeCanvas().size}
	for _, placed := range p.images[min(1, len(p.images)):] { // the canvas itself counts for the first
		sizes = append(sizes, images.covered(placed.toPage).Size())
	}
	for _, size := range sizes {
		if size.X > 0 && size.Y > 0 {
			d.report(d.drawn.Add(size.X, size.Y))
		}
	}
}

// drawImages draws the images of a page together, since a code may be cut into
// strips or layers. It returns nil for a page that has none.
//
// It ignores clipping and blend modes, so one image may hide another that a
// viewer shows. Therefore it also passes each image by itself to emit, which
// ignores nil and reports whether to go on.
func (d *Document) drawImages(p *page, emit func(*image.Gray) bool) *image.Gray {
	c := d.imageCanvas(p)
	if c.size.X == 0 {
		return nil
	}
	// A whole scan needs no drawing. A small image does, as it may have one pixel to a module.
	const leastScanSide = 1000
	if only := p.images[0]; len(p.images) == 1 && only.mask == nil {
		if width, height := d.size(only.colours); min(width, height) >= leastScanSide {
			return d.decodeImage(only.colours, only.resources)
		}
	}
	page, emitted := picture.Blank(c.size.X, c.size.Y), map[*stream]bool{}
	offer := func(s *stream, img *image.Gray) {
		if img != nil && (s == nil || emitted[s]) {
			clear(img.Pix)
			return
		}
		emitted[s] = true
		emit(img)
	}
	for _, placed := range p.images {
		colours := d.layer(placed.colours, placed.grey, placed.resources)
		mask := d.layer(placed.mask, 0, placed.resources)
		if colours != nil && mask != nil {
			placed.draw(page, c, colours, mask)
		}
		offer(placed.colours, colours)
		offer(placed.mask, mask)
		if !emit(nil) {
			break
		}
	}
	return page
}

// layer decodes s, or returns one pixel of the given grey if s is nil.
func (d *Document) layer(s *stream, grey byte, resources dict) *image.Gray {
	if s == nil {
		return &image.Gray{Pix: []byte{grey}, Stride: 1, Rect: image.Rect(0, 0, 1, 1)}
	}
	return d.decodeImage(s, resources)
}

func (p placedImage) draw(page *image.Gray, c canvas, colours, mask *image.Gray) {
	toImage, area := p.toPage.then(c.fromPage).inverse(), c.covered(p.toPage)
	for y := area.Min.Y; y < area.Max.Y; y++ {
		row := page.Pix[y*page.Stride:]
		for x := area.Min.X; x < area.Max.X; x++ {
			at := toImage.apply(float64(x)+0.5, float64(y)+0.5)
			if within := at.x >= 0 && at.x <= 1 && at.y >= 0 && at.y <= 1; !within {
				continue
			}
			opacity := pixelAt(mask, at)
			if !p.soft {
				opacity = 255 - opacity
			}
			row[x] = picture.Blend(row[x], pixelAt(colours, at), byte(float64(opacity)*p.opacity))
		}
	}
}

// pixelAt returns the pixel at a point of the unit square, in which y goes upwards.
func pixelAt(img *image.Gray, at point) byte {
	width, height := img.Rect.Dx(), img.Rect.Dy()
	return img.Pix[min(int((1-at.y)*float64(height)), height-1)*img.Stride+min(int(at.x*float64(width)), width-1)]
}

// decodeImage returns as much of an image as it can decode, or nil.
func (d *Document) decodeImage(s *stream, resources dict) *image.Gray {
	r, err := d.open(s)
	if err != nil {
		d.report(err)
		return nil
	}
	samples := picture.Samples{Bits: 1, Colours: 1}
	if !d.isStencil(s) {
		samples = d.colourSpace(d.get(s, "ColorSpace", "CS"), resources, 0)
		samples.Bits = d.integer(d.get(s, "BitsPerComponent", "BPC"), 8)
	}
	if decode := d.numbers(d.get(s, "Decode", "D")); len(decode) >= 2 && decode[0] > decode[1] {
		samples.Inverted = !samples.Inverted
	}
	if r.jpeg {
		// The JPEG decoder has already undone the inversion of CMYK.
		return d.decodeJPEG(r, samples.Inverted && samples.Colours != 4)
	}
	samples.Differenced = r.differenced
	img := picture.Blank(d.size(s))
	d.report(samples.Read(img, img.Rect.Dx(), r))
	return img
}

func (d *Document) decodeJPEG(r decoded, inverted bool) *image.Gray {
	const maxJPEG = 60 << 20
	data, err := readAll(r, maxJPEG)
	defer clear(data)
	d.report(err)
	d.spend(&d.quota.imageBytes, len(data))
	img, err := picture.JPEG(data, &d.counter)
	d.report(err)
	if img != nil && inverted {
		picture.Invert(img)
	}
	return img
}

// deviceColours gives the number of samples in a pixel of the simple colour spaces.
var deviceColours = map[name]int{
	"DeviceGray": 1, "G": 1, "CalGray": 1, "DeviceRGB": 3, "RGB": 3, "CalRGB": 3, "DeviceCMYK": 4, "CMYK": 4,
}

// colourSpace sets the fields of the samples that depend on the colour space.
func (d *Document) colourSpace(space value, resources dict, depth int) picture.Samples {
	parts := d.list(space)
	if len(parts) == 0 || depth > 3 {
		return picture.Samples{Colours: 1}
	}
	switch family, _ := d.resolve(parts[0]).(name); {
	case deviceColours[family] > 0:
		return picture.Samples{Colours: deviceColours[family]}
	case family == "Lab":
		return picture.Samples{Colours: 1, Extra: 2}
	case family == "Separation":
		return picture.Samples{Colours: 1, Inverted: true}
	case family == "ICCBased" && len(parts) > 1:
		return picture.Samples{Colours: d.integer(d.get(parts[1], "N"), 0)}
	case (family == "Indexed" || family == "I") && len(parts) > 3:
		return picture.Samples{Colours: 1, Palette: d.palette(d.colourSpace(parts[1], resources, depth+1), parts[3])}
	case len(parts) == 1:
		return d.colourSpace(d.resource(resources, "ColorSpace", family), resources, depth+1)
	}
	return picture.Samples{}
}

// palette returns the greys of a table of colours.
func (d *Document) palette(base picture.Samples, table value) []byte {
	const longest = 8 << 10 // as written
	var data []byte
	if t, ok := d.resolve(table).(text); ok {
		data = t[:min(len(t), longest)].bytes()
	} else {
		data = d.unpack(table)
	}
	base.Bits = 8
	n := min(len(data)/max(base.Colours+base.Extra, 1), 256)
	greys := picture.Blank(n, 1)
	d.report(base.Read(greys, n, bytes.NewReader(data)))
	return greys.Pix
}
