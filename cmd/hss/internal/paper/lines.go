package paper

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"unsafe"
)

const (
	minLines = 8   // the shortest share has; with its repair lines, each code gets two
	maxLines = 990 // the most that are read in any order, as codes are scanned
)

// A portion is some of a share's lines, without their newlines.
type portion struct {
	numbered, repair [][]byte
	tag              string // printed and encoded with them, if it is not empty
}

func (p portion) len() int      { return len(p.numbered) + len(p.repair) }
func (p portion) all() [][]byte { return slices.Concat(p.numbered, p.repair) }

// sharesOf returns the lines of each share in a text. With no tags, there is one.
func sharesOf(text []byte, tags []string) (shares []portion, err error) {
	if tags == nil {
		tags = []string{""}
	}
	firstLine := []byte("\n001: ")
	for i, tag := range tags {
		end := len(text)
		if i < len(tags)-1 {
			own := bytes.Index(text, firstLine) + 1
			end = own + max(bytes.Index(text[own:], firstLine), 0)
		}
		lines, err := linesOf(text[:end])
		if err != nil {
			return nil, err
		}
		lines.tag = tag
		shares, text = append(shares, lines), text[end:]
	}
	return shares, nil
}

// linesOf returns the rows of a share's text form that are its lines, as slices of it.
func linesOf(text []byte) (portion, error) {
	shape := regexp.MustCompile(`^(R[0-9]{3} )?[0-9]{3}:( [0-9A-HJKMNP-TV-Z]{4}){10}$`)
	var p portion
	for row := range bytes.SplitSeq(text, []byte{'\n'}) {
		switch {
		case !shape.Match(row):
		case row[0] == 'R':
			p.repair = append(p.repair, row)
		default:
			p.numbered = append(p.numbered, row)
		}
	}
	if n := len(p.numbered); n < minLines || n > maxLines {
		return portion{}, fmt.Errorf("the share has %d lines, and %d to %d go on paper", n, minLines, maxLines)
	}
	for i, line := range p.numbered {
		if !bytes.HasPrefix(line, fmt.Appendf(nil, "%03d", i+1)) {
			return portion{}, fmt.Errorf("line %d of the share is missing or misshapen", i+1)
		}
	}
	return p, nil
}

// divide shares the lines out among n portions, which differ by at most one in
// their number of lines, and by at most one in their repair lines.
func (p portion) divide(n int) []portion {
	out := make([]portion, n)
	numbered, repair := 0, 0
	for i := range out {
		repairEnd := (i + 1) * len(p.repair) / n
		numberedEnd := (i+1)*p.len()/n - repairEnd
		out[i] = portion{numbered: p.numbered[numbered:numberedEnd], repair: p.repair[repair:repairEnd]}
		numbered, repair = numberedEnd, repairEnd
	}
	return out
}

// pages shares the lines out among the fewest pages.
func (p portion) pages() []portion { return p.divide((p.len() + linesPerPage - 1) / linesPerPage) }

// view lends b to a library that wants a string, without making a copy that
// could not be wiped. The string must not be used once b has changed.
func view(b []byte) string {
	return unsafe.String(unsafe.SliceData(b), len(b))
}
