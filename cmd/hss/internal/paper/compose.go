package paper

import "fmt"

// A page has, from the top: the steps, a row of codes, the lines with the
// particulars beside them, and the second row of codes.
const (
	linesPerPage = 33

	linesWidth = 322.0
	asideLeft  = left + linesWidth + 20
	asideWidth = right - asideLeft

	minWriting   = 44.0 // the height of the place for handwriting
	linesHeading = 36.0 // the height of the words above the numbered and the repair lines
)

// A page is some lines of one share, with its place among the holder's pages.
type page struct {
	portion
	total         int // how many numbered lines the share has
	share, shares int // from 0, and how many the holder has
	part, parts   int // from 0, and how many pages the share has
}

func pagesOf(shares []portion) (pages []page) {
	for i, lines := range shares {
		parts := lines.pages()
		for k, part := range parts {
			part.tag = lines.tag
			pages = append(pages, page{
				portion: part, total: len(lines.numbered), share: i, shares: len(shares), part: k, parts: len(parts),
			})
		}
	}
	return pages
}

// compose draws every page but for its footer.
func (d *document) compose(shares []portion, sections []section) error {
	pages := pagesOf(shares)
	var deferred []section
	for i, page := range pages {
		d.pdf.AddPage()
		upper := d.putRows(left, top, d.opening(page)...) + quietZone
		if page.tag != "" {
			d.put(small, right-d.measure(small, page.tag), top, page.tag)
		}
		lower := d.floor - quietZone - codeSide
		if err := d.drawCodes(page.portion, upper, lower); err != nil {
			return err
		}
		middle := band{top: upper + codeSide + quietZone, bottom: lower - quietZone}
		below := band{top: d.drawLines(page.portion, page.total, middle), bottom: middle.bottom}
		if i > 0 {
			continue
		}
		// Handwriting goes under the lines if it can, and else under the particulars.
		if below.height() >= minWriting {
			d.drawWriting(left, linesWidth, below)
			_, deferred = d.drawAside(sections, middle, len(pages)+1)
		} else {
			space := band{top: middle.top, bottom: middle.bottom - minWriting}
			below.top, deferred = d.drawAside(sections, space, len(pages)+1)
			d.drawWriting(asideLeft, asideWidth, below)
		}
		d.pdf.Line(asideLeft-8, middle.top+4, asideLeft-8, middle.bottom)
	}
	d.drawDeferred(deferred)
	return nil
}

// A band is a stretch of a page's height.
type band struct{ top, bottom float64 }

func (b band) height() float64 { return b.bottom - b.top }

// drawLines draws a page's lines at the top of space, and returns where they end.
func (d *document) drawLines(page portion, total int, space band) float64 {
	const loosest, comfortable = 13.0, 11.0 // from one line to the next
	n := float64(page.len())
	pitch := min(loosest, (space.height()-linesHeading-minWriting-1)/n)
	if pitch < comfortable {
		pitch = min(loosest, (space.height()-linesHeading)/n)
	}
	y := d.putRows(left, space.top,
		row{style: heading, text: fmt.Sprintf("The same share, as %d lines to type", total)},
		row{style: small, text: "Type each one whole, with its number. Capitals and spaces do not matter."})
	y = d.putLines(page.numbered, y, pitch)
	if len(page.repair) > 0 {
		st := caption
		st.height = linesHeading - heading.height - small.height
		const words = "Repair lines: type as many of these as there are lines that you cannot read."
		y = d.putRows(left, y, row{style: st, text: words})
	}
	return d.putLines(page.repair, y, pitch)
}

// putLines indents every other line. That helps the eye to keep its place, and
// keeps OCR from taking the numbers for a column of their own.
func (d *document) putLines(lines [][]byte, y, pitch float64) float64 {
	const stagger, spacing, groupSpacing, groups = 8.0, 0.3, 1.0, 11
	st := style{font: plainFace, size: 9, height: pitch}
	for i, line := range lines {
		indent := stagger * float64(i%2)
		natural := d.measure(st, view(line)) + spacing*float64(len(line)) + groupSpacing*groups
		percent := min(100, int(100*(linesWidth-indent)/natural))
		d.pdf.RawWriteStr(fmt.Sprintf("%g Tc %g Tw %d Tz", spacing, groupSpacing, percent))
		d.put(st, left+indent, y, view(line))
		y += pitch
	}
	d.pdf.RawWriteStr("0 Tc 0 Tw 100 Tz")
	return y
}

// drawWriting rules a place for handwriting.
func (d *document) drawWriting(x, column float64, space band) {
	const pitch = 22.0
	d.put(caption, x, space.top+6, "Your own notes, by hand")
	d.pdf.SetLineWidth(0.5)
	d.pdf.SetDrawColor(150, 150, 150)
	for y := space.bottom - 2; y > space.top+6+caption.height+pitch/3; y -= pitch {
		d.pdf.Line(x, y, x+column, y)
	}
	d.pdf.SetDrawColor(0, 0, 0)
}
