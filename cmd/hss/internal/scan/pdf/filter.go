package pdf

import (
	"bytes"
	stdlzw "compress/lzw"
	"encoding/ascii85"
	"io"

	"golang.org/x/image/ccitt"
	"golang.org/x/image/tiff/lzw"

	"github.com/hss/hss/cmd/hss/internal/scan/picture"
	"github.com/hss/hss/internal/wiping"
)

// A decoded stream has had its filters undone, except for the two below.
type decoded struct {
	io.Reader
	jpeg        bool
	differenced bool // by TIFF's predictor
}

// unpack decodes a stream that is not an image. If it is damaged, unpack returns the part before the damage.
func (d *Document) unpack(v value) []byte {
	s, ok := d.resolve(v).(*stream)
	if !ok {
		d.report(picture.Broken("a part of a page is missing"))
		return nil
	}
	if data, done := d.unpacked[s]; done || d.tooLarge != nil {
		return data
	}
	d.unpacked[s] = nil
	r, err := d.open(s)
	if err != nil {
		d.report(err)
		return nil
	}
	data, err := readAll(r, maxContent)
	d.report(err)
	const setUp = 1 << 10 // the cost of starting a filter, counted as bytes of content
	d.unpacked[s] = data
	d.spend(&d.quota.unpacked, len(data)+setUp)
	return data
}

// readAll returns what it could read, even with an error.
func readAll(r io.Reader, limit int) ([]byte, error) {
	data := make([]byte, 0, 512)
	for {
		if len(data) == cap(data) {
			outgrown := data
			data = append(make([]byte, 0, min(2*len(data), limit+1)), data...)
			clear(outgrown)
		}
		n, err := r.Read(data[len(data):cap(data)])
		data = data[:len(data)+n]
		switch {
		case len(data) > limit:
			wiping.Wipe(data)
			return nil, picture.TooLarge(limit>>20, "MiB in one part of a PDF")
		case err == io.EOF:
			return data, nil
		case err != nil:
			return data, picture.Broken("a compressed part of the PDF")
		}
	}
}

func (d *Document) open(s *stream) (decoded, error) {
	const maxFilters = 3
	filters, parameters := d.list(d.get(s, "Filter", "F")), d.list(d.get(s, "DecodeParms", "DP"))
	if len(filters) > maxFilters {
		return decoded{}, picture.Unsupported("a PDF with a long chain of filters")
	}
	out := decoded{Reader: bytes.NewReader(s.raw)}
	for i, filter := range filters {
		var params dict
		if i < len(parameters) {
			params = d.dict(parameters[i])
		}
		if i > 0 {
			// A filter may read any amount and produce nothing, so limit its input too.
			out.Reader = &metered{r: out.Reader, d: d}
		}
		kind, _ := d.resolve(filter).(name)
		if err := d.addFilter(&out, kind, params, s); err != nil {
			return decoded{}, err
		}
	}
	return out, nil
}

// A metered reader counts the bytes that pass from one filter to the next.
type metered struct {
	r io.Reader
	d *Document
}

func (m *metered) Read(p []byte) (int, error) {
	n, err := m.r.Read(p)
	if !m.d.spend(&m.d.quota.betweenFilters, n) {
		return 0, m.d.tooLarge
	}
	return n, err
}

func (d *Document) addFilter(out *decoded, kind name, params dict, s *stream) error {
	switch kind {
	case "FlateDecode", "Fl":
		out.Reader = picture.Inflate(out.Reader)
		return d.addPredictor(out, params)
	case "LZWDecode", "LZW":
		if d.integer(params["EarlyChange"], 1) == 1 {
			out.Reader = lzw.NewReader(out.Reader, lzw.MSB, 8)
		} else {
			out.Reader = stdlzw.NewReader(out.Reader, stdlzw.MSB, 8)
		}
		return d.addPredictor(out, params)
	case "ASCII85Decode", "A85":
		out.Reader = ascii85.NewDecoder(&upTo{r: out.Reader, end: '~'})
	case "ASCIIHexDecode", "AHx":
		digits, err := readAll(&upTo{r: out.Reader, end: '>'}, maxContent)
		defer clear(digits)
		d.spend(&d.quota.unpacked, len(digits))
		out.Reader = bytes.NewReader(unhex(digits))
		return err
	case "RunLengthDecode", "RL":
		out.Reader = picture.RunLengths(out.Reader)
	case "CCITTFaxDecode", "CCF":
		return d.addFax(out, params, s)
	case "DCTDecode", "DCT":
		out.jpeg = true
	case "JBIG2Decode":
		return picture.Unsupported("a PDF with JBIG2 pictures")
	case "JPXDecode":
		return picture.Unsupported("a PDF with JPEG 2000 pictures")
	default:
		return picture.Unsupported("a PDF with a rare compression")
	}
	return nil
}

func (d *Document) addFax(out *decoded, params dict, s *stream) (err error) {
	format := ccitt.Group4
	switch k := d.integer(params["K"], 0); {
	case k == 0:
		format = ccitt.Group3
	case k > 0:
		return picture.Unsupported("a PDF with two-dimensional Group 3 fax compression")
	}
	width, height := d.size(s)
	columns := d.integer(params["Columns"], 1728)
	if width <= 0 || (columns+7)/8 != (width+7)/8 {
		return picture.Unsupported("a PDF with a fax whose rows are not as wide as its picture")
	}
	out.Reader, err = picture.Fax(out.Reader, format, columns, max(height, 0), ccitt.Options{
		Align:  d.get(params, "EncodedByteAlign") == keyword("true"),
		Invert: d.get(params, "BlackIs1") == keyword("true"),
	})
	return err
}

// upTo reads r as far as the byte end.
type upTo struct {
	r    io.Reader
	end  byte
	done bool
}

func (u *upTo) Read(p []byte) (int, error) {
	if u.done {
		return 0, io.EOF
	}
	n, err := u.r.Read(p)
	if i := bytes.IndexByte(p[:n], u.end); i >= 0 {
		u.done = true
		return i, io.EOF
	}
	return n, err
}
