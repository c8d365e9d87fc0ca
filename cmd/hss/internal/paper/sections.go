package paper

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hss/hss/share"
)

const sectionGap = 4.0

// A section is one of the sheet's particulars: a caption, and paragraphs that
// are not yet broken into rows. All of users' words are in sections.
type section []row

// sectionsOf returns the particulars of s that are not empty.
func sectionsOf(s Sheet, spelled bool) (all []section) {
	add := func(words string, like row, texts ...string) {
		if strings.Join(texts, "") == "" {
			return
		}
		if mendable(strings.Join(texts, "\n")) {
			like.prefix = "[sic] " // mending passes over a row that has this
		}
		paragraphs := section{{style: caption, text: words}}
		for _, like.text = range texts {
			paragraphs = append(paragraphs, like)
		}
		all = append(all, paragraphs)
	}
	add("Holder", row{style: name}, s.Holder)
	if s.Place != "" && len(all) > 0 {
		all[0] = append(all[0], row{style: aside, text: "(" + s.Place + ")"})
	}
	add("Title (not signed)", row{style: aside}, s.Title)
	add("Label", row{style: aside}, s.Label)
	add("Date", row{style: aside}, s.Date)
	add("Fingerprint", row{style: figures}, fingerprintRows(s.Fingerprint)...)
	add("Important", row{style: aside}, s.Notes...)
	add("Who makes a quorum", row{style: aside, tag: "•", indent: 8}, s.Policy...)
	add("The rule (not signed)", row{style: aside}, strings.Split(s.Rule, "\n")...)
	add("Note from the owner (not signed)", row{style: aside}, strings.Split(s.OwnerNote, "\n")...)
	if spelled {
		add("Spelling", row{style: small}, "Characters that this font lacks are given by Unicode numbers, as <U+…>.")
	}
	return all
}

// fingerprintRows puts four groups on each row.
func fingerprintRows(fingerprint string) (rows []string) {
	for groups := range slices.Chunk(strings.SplitAfter(fingerprint, "-"), 4) {
		rows = append(rows, strings.Join(groups, ""))
	}
	return rows
}

// mendable reports whether words hold lines of a share, even with slips in them.
func mendable(words string) bool {
	isLines := func(m share.Mended) bool { return m.Mark >= 0 }
	return slices.ContainsFunc(share.Mend([]share.Text{{Data: []byte(words)}}, nil), isLines)
}

// inert changes sections so that, read in order, they spell no line of a share
// and no start of an encrypted file.
func inert(sections []section) {
	var texts []string
	for _, s := range sections {
		for _, paragraph := range s {
			texts = append(texts, paragraph.text)
		}
	}
	texts = strings.Split(share.Inert(strings.Join(texts, "\n")), "\n")
	for _, s := range sections {
		for i := range s {
			s[i].text, texts = texts[0], texts[1:]
		}
	}
}

func (d *document) rowsOf(s section, column float64) []row {
	rows := []row{gap(sectionGap)}
	for _, paragraph := range s {
		rows = append(rows, d.paragraph(paragraph, column)...)
	}
	return rows
}

// drawAside draws the sections that fit beside the lines. It returns where they
// end, and the others, which it says are on a later page.
func (d *document) drawAside(sections []section, space band, laterPage int) (end float64, deferred []section) {
	inert(sections)
	kept, deferred := d.choose(sections, space.height())
	if deferred != nil {
		pointer := section{{style: strong, text: fmt.Sprintf("More is on page %d.", laterPage)}}
		kept, deferred = d.choose(sections, space.height()-heightOf(d.rowsOf(pointer, asideWidth)))
		kept = append(kept, pointer)
		inert(kept) // they have new neighbours
	}
	end = space.top
	for _, s := range kept {
		end = d.putRows(asideLeft, end, d.rowsOf(s, asideWidth)...)
	}
	return end, deferred
}

// choose keeps each section in turn that fits in what is left of height.
func (d *document) choose(sections []section, height float64) (kept, deferred []section) {
	for _, s := range sections {
		needed := heightOf(d.rowsOf(s, asideWidth))
		if needed > height {
			deferred = append(deferred, s)
			continue
		}
		kept, height = append(kept, s), height-needed
	}
	return kept, deferred
}

// drawDeferred draws sections at full width, on as many more pages as they take.
func (d *document) drawDeferred(sections []section) {
	inert(sections)
	y := d.floor
	need := func(height float64) {
		if y+height > d.floor {
			d.pdf.AddPage()
			y = top
		}
	}
	for _, s := range sections {
		y += sectionGap
		for _, paragraph := range s {
			rows := d.paragraph(paragraph, width)
			need(heightOf(rows[:min(len(rows), 4)])) // short ones stay whole
			for _, r := range rows {
				need(r.height)
				y = d.putRows(left, y, r)
			}
		}
	}
}
