package pdf

import (
	"bytes"
	"errors"
	"maps"
	"strconv"

	"github.com/hss/hss/cmd/hss/internal/scan/picture"
)

// readObjects reads the file from start to end, and returns its trailers as
// one. A later object replaces an earlier one. It ignores the tables of
// offsets, which are the first thing that damage or a careless program spoils.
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
			d.spendValues(1)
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
				d.readPack(s)
			}
		}
	}
	return trailer
}

// readTrailers adds to trailer the entries of those in data.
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
	allowance := maxValues - d.values + 1
	l := lexer{data: data, references: true, allowance: allowance}
	v = l.value(0)
	l.more()
	d.spendValues(1 + allowance - l.allowance)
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

// readPack reads the objects in an object stream. Each ends where the next starts.
func (d *Document) readPack(s *stream) {
	data := d.unpack(s)
	first := max(0, min(d.integer(s.dict["First"], 0), len(data)))
	index, body := lexer{data: data[:first], allowance: maxValues}, data[first:]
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

// report keeps the first error of each kind.
func (d *Document) report(err error) {
	switch {
	case err == nil:
	case errors.Is(err, picture.ErrTooLarge):
		if d.tooLarge == nil {
			d.tooLarge = err
		}
	case d.fault == nil:
		d.fault = err
	}
}

func (d *Document) spendValues(n int) {
	d.values += n
	if d.values > maxValues {
		d.report(picture.TooLarge(maxValues, "values in a PDF's structure"))
	}
}

// spendContent counts bytes that are held unpacked, and reports whether to go on.
func (d *Document) spendContent(n int) bool {
	d.unpackedBytes += n
	if d.unpackedBytes > 2*maxContent { // each stream, and its copy in a page
		d.report(errTooMuchContent())
	}
	return d.tooLarge == nil
}

func errTooMuchContent() error {
	return picture.TooLarge(maxContent>>20, "MiB of text and drawing in a PDF")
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

// list is array, but takes a lone value for a list of one.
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

// numbers returns those of a short array.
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
