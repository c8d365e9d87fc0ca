package qr

// The modes of segments (ISO/IEC 18004, table 2). Kanji is not read.
const (
	modeEnd          = 0
	modeNumeric      = 1
	modeAlphanumeric = 2
	modeAppend       = 3
	modeBytes        = 4
	modeCharacterSet = 7
)

const alphanumerics = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ $%*+-./:"

// A bitReader returns zeros past its end, and sets failed.
type bitReader struct {
	data   []byte
	at     int
	failed bool
}

func (r *bitReader) read(n int) (v int) {
	if r.at+n > 8*len(r.data) {
		r.failed = true
		return 0
	}
	for range n {
		v = v<<1 | int(r.data[r.at/8]>>(7-r.at%8)&1)
		r.at++
	}
	return v
}

// readSegments returns the characters in a code's data.
func readSegments(data []byte, version int) (content []byte, ok bool) {
	class := 0 // of the widths of counts (table 3)
	switch {
	case version >= 27:
		class = 2
	case version >= 10:
		class = 1
	}
	r := bitReader{data: data}
	content = make([]byte, 0, 3*len(data)) // never outgrown
	for !r.failed && r.at+4 <= 8*len(data) {
		switch r.read(4) {
		case modeEnd:
			return content, true
		case modeNumeric:
			content = r.characters(content, r.read(10+2*class), alphanumerics[:10], 4, 7, 10)
		case modeAlphanumeric:
			content = r.characters(content, r.read(9+2*class), alphanumerics, 6, 11)
		case modeBytes:
			for n := r.read(8 + 8*min(class, 1)); n > 0 && !r.failed; n-- {
				content = append(content, byte(r.read(8)))
			}
		case modeAppend:
			r.read(16)
		case modeCharacterSet: // one to three bytes, as its first bits say
			first := r.read(8)
			r.read(8 * (first>>7 + first>>7&(first>>6)))
		default:
			r.failed = true
		}
	}
	if r.failed {
		clear(content)
		return nil, false
	}
	return content, true
}

// characters appends n characters that are packed in groups. A group of i has
// widths[i-1] bits.
func (r *bitReader) characters(out []byte, n int, alphabet string, widths ...int) []byte {
	for n > 0 && !r.failed {
		group := min(n, len(widths))
		v := r.read(widths[group-1])
		out = append(out, "000"[:group]...)
		for i := range group {
			out[len(out)-1-i] = alphabet[v%len(alphabet)]
			v /= len(alphabet)
		}
		r.failed = r.failed || v != 0
		n -= group
	}
	return out
}
