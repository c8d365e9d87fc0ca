package ocr

import "github.com/hss/hss/internal/textform/line"

// The groups of a sheet's lines stand under each other, and OCR often reads
// some of them as columns: the starts of all lines, and then the next groups of all.

// minColumnRows is how many short rows with numbers make a column.
const minColumnRows = 4

// joinColumns makes such columns rows again, in place.
func joinColumns(glyphs []glyph) {
	var rows [][]glyph
	for start, i := 0, 1; i <= len(glyphs); i++ {
		if i == len(glyphs) || glyphs[i].after == lineEnd {
			rows, start = append(rows, glyphs[start:i]), i
		}
	}
	for len(rows) > 0 {
		height, columns := columnsAt(rows)
		if columns > 1 {
			transpose(rows[:height*columns], height)
		}
		rows = rows[height*columns:]
	}
}

// transpose rewrites rows that lie one after another in memory, and are columns
// of the given height.
func transpose(rows [][]glyph, height int) {
	size := 0
	for _, row := range rows {
		size += len(row)
	}
	joined := make([]glyph, 0, size)
	defer clear(joined[:size])
	for i := range height {
		joined = append(joined, rows[i]...)
		for k := height + i; k < len(rows); k += height {
			first := len(joined)
			joined = append(joined, rows[k]...)
			joined[first].after = space
		}
	}
	copy(rows[0][:size], joined)
}

// columnsAt returns the shape of the table that rows start with, which is one
// row by one column if there is none.
func columnsAt(rows [][]glyph) (height, columns int) {
	isCut := func(row []glyph) bool {
		return len(row) <= line.Symbols-2 && row[tokenLength(row, line.Digits+1)-1].colon
	}
	for height < len(rows) && isCut(rows[height]) {
		height++
	}
	if height < minColumnRows {
		return 1, 1
	}
	total := 0
	for (columns+1)*height <= len(rows) {
		for _, row := range rows[columns*height:][:height] {
			total += len(row)
		}
		columns++
		if total >= (line.Symbols-1)*height {
			break
		}
	}
	if total < (line.Symbols-1)*height || total > (line.Symbols+2)*height {
		return height, 1
	}
	return height, columns
}
