package paper

import "fmt"

// opening returns the rows above the codes of a page.
func (d *document) opening(p page) (rows []row) {
	paragraphs := []row{{style: title, text: "Secret share"}}
	if p.shares > 1 {
		paragraphs[0].text += fmt.Sprintf(" %d of this holder’s %d", p.share+1, p.shares)
	}
	if p.parts > 1 {
		paragraphs[0].text += fmt.Sprintf(", part %d of %d", p.part+1, p.parts)
	}
	if p.share == 0 && p.part == 0 {
		paragraphs = append(paragraphs, steps()...)
	} else {
		paragraphs = append(paragraphs, row{style: strong,
			text: "Keep this page safe and private, with the others. The first page says how to recover the secret."})
	}
	paragraphs = append(paragraphs, gap(4), row{style: caption, text: "The share, as codes for a camera. " +
		"Those at the foot of the page are spare copies, in case of a stain or a fold."})
	for _, p := range paragraphs {
		rows = append(rows, d.paragraph(p, width)...)
	}
	return rows
}

// steps are for someone who has never used a terminal.
func steps() []row {
	const indent = 12.0
	step := func(tag, text string) row { return row{style: body, tag: tag, text: text, indent: indent} }
	return []row{
		{style: strong, text: "Keep this sheet safe and private. " +
			"Do not photograph it or show it to anyone, except to recover the secret."},
		{style: body, text: "It is one holder’s share of a secret, such as a key. " +
			"The shares of enough holders (a quorum) give the secret back."},
		gap(3),
		{style: heading, text: "How to recover the secret"},
		step("1.", "Gather a quorum of holders. "+
			"Their sheets, or share files, must all show the same fingerprint as this one."),
		step("2.", "On a computer that you trust, find the file recover.html. It may be kept with this sheet; "+
			"if not, get it from “Releases” at github.com/hss/hss. "+
			"Turn off the internet, and double-click the file to open it in a web browser."),
		step("3.", "Add the shares: choose a scan or a picture of every page, "+
			"use the camera, or type the lines below."),
		{style: strong, indent: indent, text: "A phone may upload its pictures. " +
			"Turn off its photo backup first, move them by cable, and delete them afterwards."},
		step("4.", "Check the fingerprint that it shows against the one on record. Then show the secret, or save it."),
		gap(2),
		{style: body, text: "Another way: get the program hss from the same place, " +
			"and type “hss combine -o secret” in a terminal. If neither way works, " +
			"the files docs/format.md and examples/recover.py there tell a programmer what to do."},
	}
}
