package deal

import (
	"bytes"
	"fmt"
	"io"

	"github.com/hss/hss/cmd/hss/internal/paper"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/report"
	"github.com/hss/hss/internal/plaintext"
	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/share"
)

// ErrTooLongForPaper refuses a secret or a share that no sheet holds.
var ErrTooLongForPaper = problem.Usagef("a secret on paper can be at most %d KiB", paper.MaxSecret>>10)

const (
	maxSheetLines = 990       // the most that are read in any order, as codes are scanned
	maxSheetText  = 128 << 10 // more than the text of that many
)

// writeSheet draws one holder's shares.
func writeSheet(w io.Writer, shares []*share.Reader, form Form) (spelled []string, err error) {
	var text wiping.Buffer
	defer text.Wipe()
	var seats []int
	var tags []string
	for _, r := range shares {
		if err := appendSheetText(&text, r); err != nil {
			return nil, err
		}
		seats = append(seats, r.Header().Seat)
		tags = append(tags, r.Header().SetTag(len(shares)))
	}
	h := shares[0].Header()
	sheet := paper.Sheet{
		Holder:      h.Holder,
		Place:       report.Places(h.Scheme, seats),
		Label:       h.Label,
		Date:        h.Created.Format(plaintext.DateLayout),
		Fingerprint: h.Fingerprint.String(),
		Policy:      h.Scheme.Describe(),
		Title:       form.Title,
		Rule:        form.Rule,
		OwnerNote:   form.Note,
		Text:        text.Data,
	}
	if len(shares) > 1 {
		sheet.Tags = tags
		sheet.Notes = append(sheet.Notes, fmt.Sprintf("This holder has %d shares, each on its own pages. "+
			"Keep the pages together, and use them all.", len(shares)))
	}
	if note := report.Kind(&h.Info); note != "" {
		sheet.Notes = append(sheet.Notes, note)
	}
	return paper.Write(w, sheet)
}

// appendSheetText adds a share's text form to all, after reading back the very
// lines that go on the sheet.
func appendSheetText(all io.Writer, r *share.Reader) error {
	text := &wiping.Buffer{Limit: maxSheetText, Full: ErrTooLongForPaper}
	defer text.Wipe()
	if err := r.WriteText(text); err != nil {
		return err
	}
	lines, err := sheetLines(text.Data)
	if err != nil {
		return err
	}
	readBack := share.Open("the sheet of "+r.Header().Holder, bytes.NewReader(lines))[0]
	defer readBack.Close()
	if err := readBack.Err(); err != nil {
		return err
	}
	return wiping.WriteAll(all, text.Data)
}

// sheetLines returns the numbered lines of a text share, which stand between its first two blank lines.
func sheetLines(text []byte) ([]byte, error) {
	_, lines, _ := bytes.Cut(text, []byte("\n\n"))
	lines = lines[:bytes.Index(lines, []byte("\n\n"))+1]
	if bytes.Count(lines, []byte("\n")) > maxSheetLines {
		return nil, ErrTooLongForPaper
	}
	return lines, nil
}
