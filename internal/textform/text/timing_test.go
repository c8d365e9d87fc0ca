package text

import (
	"bytes"
	"errors"
	"flag"
	"io"
	"slices"
	"testing"

	"github.com/hss/hss/internal/textform/line"
	"github.com/hss/hss/internal/timing"
	"github.com/hss/hss/internal/wiping"
)

var samples = flag.Int("timing", 0, "run the timing tests, with this many samples for each case")

func TestTiming(t *testing.T) {
	if *samples <= 0 {
		t.Skip("run with -timing 200000, on a quiet machine")
	}
	format := &Format{Magic: "\xd9\xd9\xf7\x85\x63hss\x01", HasMagic: func([]byte) bool { return false }, MaxHeld: 1 << 20,
		PeekHeader: func(*wiping.Input) (Header, error) { return nil, io.EOF }}
	secret, back := make([]byte, 13*line.Bytes), make([]byte, 13*line.Bytes)
	var printed bytes.Buffer
	write := func() {
		printed.Reset()
		w := NewWriter(&printed, 77, "A preface.\n")
		_, err := w.Write(secret)
		if err := errors.Join(err, w.Close()); err != nil {
			t.Fatal(err)
		}
	}
	read := func() { // the repair lines too, which it passes over
		c := NewCollector(wiping.NewInput(&printed), format)
		c.Collect()
		source, err := c.Open(0)
		if err != nil || source.In.Fill(back) != len(back) || source.CheckEnd() != nil {
			t.Fatal("it does not read back")
		}
	}
	search := func() {
		for i, b := range printed.Bytes() {
			back[i%len(back)] = byte(slices.Index([]byte("0123456789ABCDEFGHJKMNPQRSTVWXYZ"), b))
		}
	}
	for _, c := range []struct {
		name         string
		prepare, run func()
		leaks        bool
	}{
		{"writing", func() {}, write, false},
		{"strict reading", write, read, false},
		{"control: searching the alphabet for each symbol", write, search, true},
	} {
		got := timing.MaxT(timing.MeasureAfter(*samples, secret, c.prepare, c.run))
		t.Logf("%s: |t| = %.1f", c.name, got)
		if leaks := got > timing.Limit; leaks != c.leaks {
			t.Errorf("%s: leak found: %v, want %v", c.name, leaks, c.leaks)
		}
	}
}
