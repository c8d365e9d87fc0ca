// Package pdf takes the text and the pictures out of a PDF (ISO 32000). Call
// [Open], then [Document.Text] and [Document.Pictures].
//
// It is not a viewer: it draws only images and filled shapes, in grey, which is
// what QR codes are made of. It follows no link, runs no script, opens no file
// and prints nothing. Its errors are those of package picture.
//
// The parser is our own because neither library that was tried fits. With pdfcpu
// the program is 11 MB. ledongthuc/pdf lacks the JPEG and fax filters that
// scanners use, and panics on bad files.
package pdf

import (
	"image"
	"iter"

	"github.com/hss/hss/cmd/hss/internal/scan/picture"
	"github.com/hss/hss/internal/wiping"
)

// A Document is a PDF whose pages have been parsed, but not yet drawn.
type Document struct {
	objects  map[int]value
	order    []int // of the objects' numbers, as first met
	unpacked map[*stream][]byte
	fonts    map[*stream][]mapping
	pages    []*page
	text     []byte

	quota   quotas
	counter picture.Counter // of the images
	drawn   picture.Counter // of the pictures that they are drawn into

	tooLarge error // the first limit that was passed; it stops everything
	firstErr error // the first thing that could not be read
}

// A page holds what the first pass found on a page.
type page struct {
	content   []byte
	resources dict
	box       rect
	images    []placedImage
	corners   int // of filled shapes
}

// Open reads the structure and the text of a PDF. It refuses one that is past a
// limit before it decodes any image. The document keeps data, and never changes it.
func Open(data []byte) (*Document, error) {
	d := &Document{objects: map[int]value{}, unpacked: map[*stream][]byte{}, fonts: map[*stream][]mapping{}}
	d.quota = newQuotas()
	trailer := d.readObjects(data)
	if trailer["Encrypt"] != nil {
		return nil, picture.Unsupported("a PDF that is protected by encryption")
	}
	d.findPages(trailer)
	firstPass := interpreter{Document: d}
	for _, p := range d.pages {
		firstPass.runPage(p)
		d.countCanvases(p)
	}
	if d.tooLarge != nil {
		d.Wipe()
		return nil, d.tooLarge
	}
	if len(d.pages) == 0 {
		d.Wipe()
		d.report(picture.Broken("no page was found"))
		return nil, d.firstErr
	}
	return d, nil
}

// Text returns the text of all pages, in the order in which it is drawn.
func (d *Document) Text() []byte { return d.text }

// Pictures yields the pictures to search on each page: its images one by
// one, all its images drawn together, and its filled shapes. Each is wiped
// after its turn. Last, it yields an error if something could not be read.
func (d *Document) Pictures() iter.Seq2[*image.Gray, error] {
	return func(yield func(*image.Gray, error) bool) {
		// The second pass counts afresh, as JPEGs state their own sizes.
		fresh := newQuotas()
		d.counter, d.quota.imageBytes, d.quota.run = picture.Counter{}, fresh.imageBytes, fresh.run
		more := true
		emit := func(img *image.Gray) bool {
			if more && (img != nil || d.tooLarge != nil) {
				more = yield(img, d.tooLarge) && d.tooLarge == nil
			}
			if img != nil {
				clear(img.Pix)
			}
			return more
		}
		painter := interpreter{Document: d}
		for _, p := range d.pages {
			if !emit(d.drawImages(p, emit)) || !emit(painter.drawShapes(p)) {
				return
			}
		}
		if d.firstErr != nil {
			yield(nil, d.firstErr)
		}
	}
}

// Wipe clears the document's text and the streams that it unpacked.
func (d *Document) Wipe() {
	wiping.Wipe(d.text)
	for _, data := range d.unpacked {
		clear(data)
	}
	for _, p := range d.pages {
		clear(p.content)
	}
}

// findPages follows the tree of pages. If that is lost, as in a file that was
// cut short, it takes every page that there is.
func (d *Document) findPages(trailer dict) {
	visited := map[reference]bool{}
	var walk func(node value, depth int)
	walk = func(node value, depth int) {
		ref, ok := node.(reference)
		if !ok || visited[ref] || depth > maxDepth || d.tooLarge != nil {
			return
		}
		visited[ref] = true
		if d.get(node, "Type") == name("Page") {
			d.addPage(node)
		}
		kids := d.array(d.get(node, "Kids"))
		d.spend(&d.quota.values, len(kids)) // many nodes may have the same list
		for _, kid := range kids {
			walk(kid, depth+1)
		}
	}
	walk(d.dict(trailer["Root"])["Pages"], 0)
	if d.pages == nil {
		clear(visited)
		for _, number := range d.order {
			walk(reference(number), 0)
		}
	}
}

func (d *Document) addPage(node value) {
	if len(d.pages) == picture.MaxPages {
		d.report(picture.TooLarge(picture.MaxPages, "pages"))
		return
	}
	p := &page{resources: d.dict(d.inherited(node, "Resources")), box: rect{max: point{x: 612, y: 842}}}
	if box := d.numbers(d.inherited(node, "MediaBox")); len(box) == 4 {
		p.box = boundsOf(point{x: box[0], y: box[1]}, point{x: box[2], y: box[3]})
	}
	contents := d.get(node, "Contents")
	parts := d.array(contents)
	if parts == nil && d.dict(node)["Contents"] != nil {
		parts = array{contents}
	}
	d.spend(&d.quota.values, len(parts))
	for _, part := range parts {
		data := d.unpack(part)
		// A stream may be listed many times over.
		if !d.spend(&d.quota.unpacked, len(data)+1) {
			return
		}
		p.content = wiping.Append(wiping.Append(p.content, data), []byte{'\n'})
	}
	d.pages = append(d.pages, p)
}

func (d *Document) inherited(node value, key name) value {
	for range maxDepth {
		if v := d.get(node, key); v != nil {
			return v
		}
		node = d.get(node, "Parent")
	}
	return nil
}
