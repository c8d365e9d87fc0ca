package pdf

import (
	"bytes"
	"maps"
	"strconv"
)

// readObjects reads every object in the file, and returns all trailers merged.
// A later object replaces an earlier one. It ignores the cross-reference tables,
// whose offsets are wrong in damaged files and after any bytes are put in front.
func (d *Document) readObjects(data []byte) (trailer dict) {
	trailer = dict{}
	for d.tooLarge == nil {
		before, after, found := bytes.Cut(data, []byte("obj"))
		d.readTrailers(trailer, before)
		if !found {
			break
		}
		data = after
		number, ok := objectNumber(before)
		if !ok {
			d.spend(&d.quota.values, 1)
			continue
		}
		var v value
		v, data = d.readObject(data)
		d.define(number, v)
		if s, ok := v.(*stream); ok {
			switch s.dict["Type"] {
			case name("XRef"):
				maps.Copy(trailer, s.dict)
			case name("ObjStm"):
				d.readObjectStream(s)
			}
		}
	}
	return trailer
}

// readTrailers adds the entries of every trailer in data to trailer.
func (d *Document) readTrailers(trailer dict, data []byte) {
	for d.tooLarge == nil {
		_, after, found := bytes.Cut(data, []byte("trailer"))
		if !found {
			return
		}
		var v value
		v, data = d.parse(after)
		entries, _ := v.(dict)
		maps.Copy(trailer, entries)
	}
}

// objectNumber reads the "12 0 " with which data ends.
func objectNumber(data []byte) (number int, ok bool) {
	const longest = 32
	fields := bytes.FieldsFunc(data[max(len(data)-longest, 0):], func(r rune) bool { return r < '0' || r > '9' })
	trimmed := bytes.TrimRight(data, " \t\r\n")
	if len(fields) < 2 || len(trimmed) == 0 || !isDigit(trimmed[len(trimmed)-1]) {
		return 0, false
	}
	number, err := strconv.Atoi(string(fields[len(fields)-2]))
	return number, err == nil
}

func (d *Document) define(number int, v value) {
	if _, known := d.objects[number]; !known {
		d.order = append(d.order, number)
	}
	d.objects[number] = v
}

// parse reads one value.
func (d *Document) parse(data []byte) (v value, rest []byte) {
	remaining := d.quota.values.left + 1
	l := lexer{data: data, references: true, remaining: remaining}
	v = l.value(0)
	l.more()
	d.spend(&d.quota.values, 1+remaining-l.remaining)
	return v, l.data
}

func (d *Document) readObject(data []byte) (v value, rest []byte) {
	v, rest = d.parse(data)
	entries, isDict := v.(dict)
	body, isStream := bytes.CutPrefix(rest, []byte("stream"))
	if !isDict || !isStream {
		return v, rest
	}
	body = bytes.TrimPrefix(bytes.TrimPrefix(body, []byte("\r")), []byte("\n"))
	const end = "endstream"
	n := d.integer(entries["Length"], -1)
	stated := 0 <= n && n <= len(body) && bytes.Contains(body[n:min(n+4+len(end), len(body))], []byte(end))
	if !stated {
		n = bytes.Index(body, []byte(end))
	}
	if n < 0 {
		n = len(body)
	}
	return &stream{dict: entries, raw: body[:n]}, body[n:]
}

// readObjectStream reads the objects in an object stream. Each ends where the next starts.
func (d *Document) readObjectStream(s *stream) {
	data := d.unpack(s)
	first := max(0, min(d.integer(s.dict["First"], 0), len(data)))
	index, body := lexer{data: data[:first], remaining: maxValues}, data[first:]
	number, start := d.integer(index.value(0), -1), d.integer(index.value(0), -1)
	for number >= 0 && d.tooLarge == nil {
		next, end := d.integer(index.value(0), -1), d.integer(index.value(0), len(body))
		end = min(end, len(body))
		if start < 0 || start > end {
			return
		}
		v, _ := d.parse(body[start:end])
		d.define(number, v)
		number, start = next, end
	}
}

// The methods below follow references, and give a zero value for the wrong type.

func (d *Document) resolve(v value) value {
	for range maxDepth {
		ref, ok := v.(reference)
		if !ok {
			return v
		}
		v = d.objects[int(ref)]
	}
	return nil
}

func (d *Document) dict(v value) dict {
	switch v := d.resolve(v).(type) {
	case dict:
		return v
	case *stream:
		return v.dict
	}
	return nil
}

// get returns the value of the first of the keys that v has.
func (d *Document) get(v value, keys ...name) value {
	for _, key := range keys {
		if entry := d.resolve(d.dict(v)[key]); entry != nil {
			return entry
		}
	}
	return nil
}

func (d *Document) array(v value) array {
	list, _ := d.resolve(v).(array)
	return list
}

// list is like array, but turns a single value into an array of one.
func (d *Document) list(v value) array {
	if list := d.array(v); list != nil || v == nil {
		return list
	}
	return array{v}
}

func (d *Document) integer(v value, absent int) int {
	if number, ok := d.resolve(v).(float64); ok {
		return int(number)
	}
	return absent
}

// numbers returns the numbers among the first eight values of an array.
func (d *Document) numbers(v value) (numbers []float64) {
	const longest = 8
	list := d.array(v)
	for _, item := range list[:min(len(list), longest)] {
		if number, ok := d.resolve(item).(float64); ok {
			numbers = append(numbers, number)
		}
	}
	return numbers
}
