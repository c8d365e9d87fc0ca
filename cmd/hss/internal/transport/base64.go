package transport

import (
	"bytes"

	"github.com/hss/hss/internal/wiping"
)

const (
	minBlock = 64 // characters; the shortest key takes more
	minWidth = 16 // of a wrapped block's rows
	maxWidth = 128
)

// sextet returns the value of a character in either alphabet of base64.
func sextet(c byte) (value byte, ok bool) {
	capital, small, digit := within(c, 'A', 'Z'), within(c, 'a', 'z'), within(c, '0', '9')
	plus, slash := within(c, '+', '+')|within(c, '-', '-'), within(c, '/', '/')|within(c, '_', '_')
	value = -capital&(c-'A') | -small&(c-'a'+26) | -digit&(c-'0'+52) | -plus&62 | -slash&63
	return value, capital|small|digit|plus|slash == 1
}

func isSextet(c byte) bool { return sextetBit(c) == 1 }

// sextetBit is 1 for a character of base64. It is far quicker than [sextet].
func sextetBit(c byte) byte {
	const below64, from64 = 0x03ff_a800_0000_0000, 0x07ff_fffe_87ff_fffe // a bit for each character
	high := -uint64(c >> 6 & 1)
	return byte((below64&^high|from64&high)>>(c&63)) &^ (c >> 7) & 1
}

// isMargin reports whether c may stand between the rows of a block.
func isMargin(c byte) bool { return isSpace(c) || c == '>' }

// FromBase64 decodes each block of base64 in data, wherever it stands, and
// joins those that hold text, a share or an age file. The caller wipes the result.
func FromBase64(data []byte) (out []byte) {
	for data = data[nextRow(data):]; len(data) > 0; data = data[nextRow(data):] {
		n := blockLength(data)
		if n >= minBlock {
			decoded := decodeBlock(data[:n])
			switch {
			case isShareOrAge(decoded):
				out = wiping.Append(out, decoded)
			case isText(decoded):
				out = wiping.Append(out, decoded)
				// A line end keeps two keys apart, but would put UTF-16 out of step.
				if !contains(decoded, "\x00") && !bytes.HasSuffix(decoded, []byte("\n")) {
					out = wiping.Append(out, []byte("\n"))
				}
			}
			clear(decoded)
		}
		data = data[n:]
	}
	return out
}

// nextRow returns where the first row that could start a block does, or the length of data.
func nextRow(data []byte) int {
	run := 0
	for i, c := range data {
		run = (run + 1) & -int(sextetBit(c))
		if run == minWidth {
			return i + 1 - minWidth
		}
	}
	return len(data)
}

// blockLength returns the length of the block that data starts with: rows of
// one width, and perhaps a shorter one.
func blockLength(data []byte) int {
	width := span(data, isSextet)
	if width < minWidth || width > maxWidth {
		return width
	}
	end, characters := width, width
	for {
		start := end + span(data[end:], isMargin)
		rest := data[start:]
		row := span(rest, isSextet)
		if row == 0 || row > width || bytes.HasPrefix(rest, []byte("--")) && row < width {
			return end
		}
		if row == width {
			end, characters = start+row, characters+row
			continue
		}
		// A last row completes the block, or ends the input. A word does neither.
		padding := span(rest[row:], func(c byte) bool { return c == '=' })
		after := rest[row+padding:]
		isKey := len(after) > 0 && after[0] == ':'
		completes := (characters+row+padding)%4 == 0 && !isKey
		if completes || span(after, isSpace) == len(after) && characters > width {
			return start + row
		}
		return end
	}
}

func decodeBlock(block []byte) []byte {
	out := make([]byte, 0, len(block)*3/4)
	var bits uint32
	held := 0
	for _, c := range block {
		value, ok := sextet(c)
		if !ok {
			continue
		}
		bits, held = bits<<6|uint32(value), held+6
		if held >= 8 {
			held -= 8
			out = append(out, byte(bits>>held))
		}
	}
	return out
}

// isShareOrAge takes either half of a share's start, so that a damaged one is
// not passed over.
func isShareOrAge(data []byte) bool {
	start := data[:min(len(data), 32)]
	return contains(start, "\xd9\xd9\xf7") || contains(start, "hss\x01") || contains(start, "age-encryption.org/")
}

// isText tells text in any encoding from noise, of which a tenth is controls.
func isText(data []byte) bool {
	controls, ascii := 0, 0
	for _, c := range data {
		controls += int(within(c, 5, 8) | within(c, 0x0e, 0x1a) | within(c, 0x1c, 0x1f))
		ascii += int(within(c, ' ', '~'))
	}
	cyrillicUTF16 := bytes.HasPrefix(data, []byte("\xff\xfe")) || bytes.HasPrefix(data, []byte("\xfe\xff"))
	return cyrillicUTF16 || 100*controls < len(data) && 5*ascii > len(data)
}
