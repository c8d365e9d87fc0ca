package paper

import (
	"fmt"

	"github.com/hss/hss/internal/jointfile"
)

// A wording is the fixed words that differ between the kinds of share.
type wording struct {
	title    string
	owner    string // before the holder's name
	steps    []row
	stepsSay string // what they are about
}

func wordingFor(joint jointfile.Use) wording {
	if joint == "" {
		return wording{title: "Secret share", owner: "Secret share of ", steps: steps(), stepsSay: "how to recover the secret"}
	}
	return wording{title: "Share of a joint key", owner: "Joint share of ", steps: jointSteps(joint), stepsSay: "how to use it"}
}

// opening returns the rows above the codes of a page.
func (d *document) opening(p page) (rows []row) {
	paragraphs := []row{{style: title, text: d.words.title}}
	if p.shares > 1 {
		paragraphs[0].text += fmt.Sprintf(" %d of this holder’s %d", p.share+1, p.shares)
	}
	if p.parts > 1 {
		paragraphs[0].text += fmt.Sprintf(", part %d of %d", p.part+1, p.parts)
	}
	if p.share == 0 && p.part == 0 {
		paragraphs = append(paragraphs, d.words.steps...)
	} else {
		paragraphs = append(paragraphs, row{style: strong,
			text: "Keep this page safe and private, with the others. The first page says " + d.words.stepsSay + "."})
	}
	paragraphs = append(paragraphs, gap(4), row{style: caption, text: "The share, as codes for a camera. " +
		"Those at the foot of the page are spare copies, in case of a stain or a fold."})
	for _, p := range paragraphs {
		rows = append(rows, d.paragraph(p, width)...)
	}
	return rows
}

const indent = 12.0

func step(tag, text string) row { return row{style: body, tag: tag, text: text, indent: indent} }

// steps are for someone who has never used a terminal.
func steps() []row {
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

// jointSteps are for the holder of a joint key's share, who never hands it over.
func jointSteps(use jointfile.Use) []row {
	wayOut := "The page recover.html cannot use this share. "
	if use == jointfile.Open {
		wayOut += "If the key itself is needed, a quorum brings its shares to “hss joint export”. "
	}
	return []row{
		{style: strong, text: "Keep this sheet safe and private. Never send it or show it to anyone, even to use the key."},
		{style: body, text: "It is one holder’s share of a key that " + use.Purpose() + ". " +
			"Enough holders (a quorum) use the key together, and each keeps their own share."},
		gap(3),
		{style: heading, text: "How to take part"},
		step("1.", "Whoever needs the key sends you a request. "+
			"Ask them, by telephone or in person, what it is for and what its code is."),
		step("2.", "On a computer that you trust, get the program hss from “Releases” at github.com/hss/hss. "+
			"Put a scan or a picture of every page in a folder, or type the lines below into a file there."),
		{style: strong, indent: indent, text: "A phone may upload its pictures. " +
			"Turn off its photo backup first, move them by cable, and delete them afterwards."},
		step("3.", "In a terminal, type “hss joint answer REQUEST FOLDER”. "+
			"Read what is asked. If you agree, type the code, and send back only the reply."),
		gap(2),
		{style: body, text: wayOut + "The file docs/joint-format.md at that address tells a programmer what this sheet holds."},
	}
}
