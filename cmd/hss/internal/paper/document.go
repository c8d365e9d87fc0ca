package paper

import (
	"bytes"
	"fmt"
	"io"
	"strings"

	"codeberg.org/go-pdf/fpdf"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"

	"github.com/hss/hss/share"
)

// Lengths are in points, from the top left corner. The page is as wide as A4
// and as tall as Letter, so it lies within either however a printer places it.
const (
	pageWidth  = 595.0
	pageHeight = 792.0

	left   = 42.0
	right  = pageWidth - left
	top    = 35.0
	bottom = pageHeight - top
	width  = right - left
)

// The Go fonts have a slashed zero, which defeats OCR. So lines and fingerprints
// are set in Helvetica, which every reader of PDFs has.
const regular, bold, plainFace = "goregular", "gobold", "helvetica"

// A style is a font, its size, and the height of a row set in it.
type style struct {
	font         string
	size, height float64
}

var (
	title   = style{font: bold, size: 18, height: 22}
	heading = style{font: bold, size: 10, height: 14}
	name    = style{font: bold, size: 13, height: 15}
	figures = style{font: plainFace, size: 11, height: 12.5}
	body    = style{font: regular, size: 9, height: 10.8}
	strong  = style{font: bold, size: 9, height: 10.8}
	aside   = style{font: regular, size: 8.5, height: 10.2}
	caption = style{font: bold, size: 7.5, height: 10}
	small   = style{font: regular, size: 7.5, height: 9.5}
)

// A document is a PDF that is being drawn. Every text given to it has been
// through a speller.
type document struct {
	words wording
	pdf   *fpdf.Fpdf
	floor float64 // where the body of a page ends
}

// A row is a line of text, perhaps with a tag in the margin beside it.
type row struct {
	style
	text, tag string
	indent    float64
	prefix    string // for each row of a paragraph
}

func gap(height float64) row { return row{style: style{height: height}} }

func heightOf(rows []row) (height float64) {
	for _, r := range rows {
		height += r.height
	}
	return height
}

func newDocument() *document {
	pdf := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: pageWidth, Ht: pageHeight}})
	pdf.SetAutoPageBreak(false, 0)
	pdf.SetCatalogSort(true)
	// Desktop search copies metadata elsewhere, so none comes from the sheet.
	pdf.SetTitle("hss share", false)
	pdf.SetCreator("hss", false)
	pdf.SetLang("en")
	// The library pads a font's tables in place, so documents must not share one.
	pdf.AddUTF8FontFromBytes(regular, "", bytes.Clone(goregular.TTF))
	pdf.AddUTF8FontFromBytes(bold, "", bytes.Clone(gobold.TTF))
	return &document{pdf: pdf, floor: bottom - small.height - 4}
}

// finish draws the footers, now that the pages can be counted, and writes the PDF.
// The library's alias for the count stays off: it would rewrite users' text too.
func (d *document) finish(w io.Writer, holder, fingerprint string) error {
	const holderAndFingerprint = 320 // points; the first page has the whole name
	longestHolder := max(holderAndFingerprint-d.measure(small, fingerprint), 40)
	if rows := d.wrap(small, holder, longestHolder); len(rows) > 1 {
		holder = rows[0] + "…"
	}
	footer := share.Inert(d.words.owner + holder + "  ·  Fingerprint " + fingerprint)
	pages := d.pdf.PageCount()
	for page := 1; page <= pages; page++ {
		d.pdf.SetPage(page)
		d.rule(d.floor + 2)
		d.put(small, left, bottom-small.height, footer)
		number := fmt.Sprintf("page %d of %d", page, pages)
		d.put(small, right-d.measure(small, number), bottom-small.height, number)
	}
	return d.pdf.Output(w)
}

// put draws one row of text whose top is at y.
func (d *document) put(st style, x, y float64, text string) {
	d.pdf.SetFont(st.font, "", st.size)
	d.pdf.Text(x, y+st.height/2+0.35*st.size, text)
}

// rule draws a thin line across the page.
func (d *document) rule(y float64) {
	d.pdf.SetLineWidth(0.5)
	d.pdf.Line(left, y, right, y)
}

// paragraph breaks r into rows that fit a column.
func (d *document) paragraph(r row, column float64) (rows []row) {
	if r.text == "" {
		return []row{r}
	}
	for _, text := range d.wrap(r.style, r.text, column-r.indent-d.measure(r.style, r.prefix)) {
		r.text = r.prefix + text
		rows = append(rows, r)
		r.tag = ""
	}
	return rows
}

// putRows draws rows from y downwards, and returns where they end.
func (d *document) putRows(x, y float64, rows ...row) float64 {
	for _, r := range rows {
		if r.tag != "" {
			d.put(style{font: bold, size: r.size, height: r.height}, x, y, r.tag)
		}
		if r.text != "" {
			d.put(r.style, x+r.indent, y, r.text)
		}
		y += r.height
	}
	return y
}

func (d *document) measure(st style, text string) float64 {
	d.pdf.SetFont(st.font, "", st.size)
	return d.pdf.GetStringWidth(text)
}

// wrap breaks text into one or more rows no wider than limit. It breaks at a
// space if it can, else before a spelled-out character, else anywhere.
func (d *document) wrap(st style, text string, limit float64) []string {
	d.pdf.SetFont(st.font, "", st.size)
	var rows []string
	for {
		end := d.fit(text, limit)
		if end == len(text) {
			return append(rows, text)
		}
		next := end
		if i := strings.LastIndexByte(text[:end+1], ' '); i > end/2 {
			end, next = i, i+1
		} else if i := strings.LastIndexByte(text[:end+1], '<'); i > 0 && end-i < len("<U+10FFFF>") {
			end, next = i, i
		}
		rows, text = append(rows, text[:end]), text[next:]
	}
}

// fit returns how many bytes of text fit within limit in the current font.
func (d *document) fit(text string, limit float64) int {
	for i, r := range text {
		limit -= d.pdf.GetStringWidth(string(r))
		if limit < 0 && i > 0 {
			return i
		}
	}
	return len(text)
}
