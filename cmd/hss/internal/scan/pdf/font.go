package pdf

import (
	"slices"
	"sort"
	"unicode/utf16"
	"unicode/utf8"
)

// A font says which characters its codes stand for.
type font struct {
	wide     bool      // codes have two bytes
	mappings []mapping // in order
}

// A mapping takes the codes from low to high to characters that count up from first.
type mapping struct {
	low, high int
	first     []uint16 // in UTF-16
}

func (d *Document) loadFont(v value) font {
	f := font{wide: d.get(v, "Subtype") == name("Type0")}
	if s, ok := d.get(v, "ToUnicode").(*stream); ok {
		if _, done := d.fonts[s]; !done {
			d.fonts[s] = d.readMappings(d.unpack(s))
		}
		f.mappings = d.fonts[s]
	}
	return f
}

// characters returns what a code stands for. A one-byte code with no mapping is
// read as ASCII, which all the usual encodings include.
func (f font) characters(code int) []rune {
	i := sort.Search(len(f.mappings), func(i int) bool { return f.mappings[i].low > code }) - 1
	switch {
	case i >= 0 && code <= f.mappings[i].high:
		units := slices.Clone(f.mappings[i].first)
		units[len(units)-1] += uint16(code - f.mappings[i].low)
		return utf16.Decode(units)
	case !f.wide && code < utf8.RuneSelf:
		return []rune{rune(code)}
	}
	return []rune{utf8.RuneError}
}

// readMappings reads a ToUnicode table.
func (d *Document) readMappings(data []byte) (mappings []mapping) {
	add := func(low, high int, to value) {
		const longest = 8 // enough for a ligature
		if units := unitsOf(to); len(units) > 0 && len(units) <= longest {
			mappings = append(mappings, mapping{low: low, high: high, first: units})
		}
	}
	remaining := d.quota.values.left + 1
	l := lexer{data: data, remaining: remaining}
	var operands array
	for l.more() {
		v := l.value(0)
		op, isOperator := v.(keyword)
		if !isOperator {
			operands = append(operands, v)
			continue
		}
		for ; op == "endbfchar" && len(operands) >= 2; operands = operands[2:] {
			add(codeOf(operands[0]), codeOf(operands[0]), operands[1])
		}
		for ; op == "endbfrange" && len(operands) >= 3; operands = operands[3:] {
			low := codeOf(operands[0])
			add(low, codeOf(operands[1]), operands[2])
			for i, to := range d.array(operands[2]) {
				add(low+i, low+i, to)
			}
		}
		operands = nil
	}
	d.spend(&d.quota.values, remaining-l.remaining)
	slices.SortFunc(mappings, func(a, b mapping) int { return a.low - b.low })
	return mappings
}

// unitsOf reads a string as big-endian numbers of 16 bits, or one of 8.
func unitsOf(v value) (units []uint16) {
	t, _ := v.(text)
	data := t.bytes()
	if len(data) == 1 {
		return []uint16{uint16(data[0])}
	}
	for ; len(data) >= 2; data = data[2:] {
		units = append(units, uint16(data[0])<<8|uint16(data[1]))
	}
	return units
}

func codeOf(v value) int {
	if units := unitsOf(v); len(units) == 1 {
		return int(units[0])
	}
	return -1
}
