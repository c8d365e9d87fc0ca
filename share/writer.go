package share

import (
	"io"

	"github.com/hss/hss/internal/textform/text"
	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/share/internal/wire"
)

// A writer writes the chunks of one share, in its binary or its text form.
type writer struct {
	header *wire.Header
	out    io.Writer
	text   *text.Writer // nil for the binary form
}

func newWriter(out io.Writer, h *wire.Header, options *Options, p part) *writer {
	if !options.Text {
		return &writer{header: h, out: out}
	}
	t := text.NewWriter(out, markOf(h.Fingerprint, h.Seat), preface(headerOf(h), options, p))
	return &writer{header: h, out: t, text: t}
}

// write writes c, after the header if it is the first chunk.
func (w *writer) write(c *wire.Chunk) error {
	if c.Index == 0 {
		if err := wiping.WriteAll(w.out, w.header.Raw); err != nil {
			return err
		}
	}
	if err := wiping.WriteAll(w.out, c.Frame); err != nil || !c.Last || w.text == nil {
		return err
	}
	return w.text.Close()
}

func (w *writer) wipe() {
	if w.text != nil {
		w.text.Wipe()
	}
}
