package plaintext

// A TextCheck finds out whether a stream is text that is safe to show: UTF-8
// with no control or direction-changing character but tabs and line ends. It
// takes the same time for any bytes, as they are secret. The zero value is
// ready to use.
type TextCheck struct {
	recent uint32 // the last bytes
	owed   uint32 // continuation bytes
	bad    uint32 // it is no text
	steers uint32 // it is text that could move or hide what is around it
}

// between is 1 if low ≤ v ≤ high, and otherwise 0.
func between(v, low, high uint32) uint32 { return ((v-low)|(high-v))>>31 ^ 1 }

// Add reports whether everything so far is text.
func (t *TextCheck) Add(p []byte) bool {
	for _, b := range p {
		c := uint32(b)
		t.recent = (t.recent<<8 | c) & 0xffffff
		two, three := t.recent&0xffff, t.recent
		follows := between(c, 0x80, 0xbf)
		t.bad |= follows ^ between(t.owed, 1, 3)
		t.owed = (t.owed-1)&-follows&3 | between(c, 0xc2, 0xdf) | 2*between(c, 0xe0, 0xef) | 3*between(c, 0xf0, 0xf4)

		t.bad |= between(c, 0, 8) | between(c, 11, 12) | between(c, 14, 31) | between(c, 0x7f, 0x7f)
		t.bad |= between(c, 0xc0, 0xc1) | between(c, 0xf5, 0xff)
		t.steers |= between(two, 0x0d00, 0x0dff) &^ between(c, '\n', '\n') // a lone CR would overwrite its line
		t.bad |= between(two, 0xe080, 0xe09f) | between(two, 0xeda0, 0xedbf)
		t.bad |= between(two, 0xf080, 0xf08f) | between(two, 0xf490, 0xf4bf)
		t.bad |= between(two, 0xc280, 0xc29f)
		t.steers |= between(two, 0xd89c, 0xd89c) | between(three, 0xe2808e, 0xe2808f)
		t.steers |= between(three, 0xe280a8, 0xe280ae) | between(three, 0xe281a6, 0xe281a9)
	}
	return t.bad|t.steers == 0
}

// Whole reports whether the stream so far is text that ends between characters.
func (t *TextCheck) Whole() bool { return t.bad|t.steers|t.owed == 0 }

// Legible is Whole for a reader who is shown direction-changing characters by their codes.
func (t *TextCheck) Legible() bool { return t.bad|t.owed == 0 }

// EndsLine reports whether the last byte was a line feed.
func (t *TextCheck) EndsLine() bool { return t.recent&0xff == '\n' }
