package share

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/hss/hss/internal/jointfile"
	"github.com/hss/hss/internal/textform/text"
	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/share/internal/wire"
)

// sampleSize is how much of a file is looked at to say what it is.
const sampleSize = 1024

// diagnose says what a file with no share in it is, from its first bytes. It
// quotes none of them.
func diagnose(sample []byte) error {
	// Dropping NULs and the mark at the start reads UTF-16 well enough.
	narrow := make([]byte, 0, len(sample)+1)
	defer wiping.Wipe(narrow)
	body := sample
	for _, mark := range []string{"\xef\xbb\xbf", "\xff\xfe", "\xfe\xff"} {
		body = bytes.TrimPrefix(body, []byte(mark))
	}
	for _, b := range body {
		if b != 0 {
			narrow = append(narrow, b)
		}
	}
	narrow = append(narrow, '\n')

	same := 0
	for i := range min(len(sample), len(wire.Magic)) {
		if sample[i] == wire.Magic[i] {
			same++
		}
	}
	switch {
	case len(sample) > 0 && same == len(sample):
		return wire.ErrCut
	case same >= len(wire.Magic)-2:
		return wire.ErrMagic
	case bytes.Contains(narrow[:min(len(narrow), 32)], []byte("hss\x01")):
		return wire.Damagedf("it is a binary share that was saved as text, as PowerShell's > does with UTF-16; " +
			"copy the original file again, or move it in the text form")
	case bytes.Contains(narrow, []byte(textTitle)) || bytes.Contains(narrow, []byte(jointfile.TextTitle)):
		return errNoLines
	}
	return fmt.Errorf("%w: %s", ErrNotShare, text.Identify(narrow))
}

// blameLineEnds adds to err if every line feed in a binary share has come to
// follow a carriage return. It also turns "newer" into "damaged" then, because
// an extra byte in a header can make the rest look like an unknown field.
func blameLineEnds(err error, data []byte) error {
	feeds := bytes.Count(data, []byte("\n"))
	if feeds == 0 || feeds != bytes.Count(data, []byte("\r\n")) {
		return err
	}
	const beyondChance = 4 // line feeds that all follow a carriage return
	if errors.Is(err, ErrNewer) && (feeds >= beyondChance || hasHeaderWithoutReturns(data)) {
		err = wire.ErrHeader
	}
	if !errors.Is(err, ErrDamaged) {
		return err
	}
	return fmt.Errorf("%w; its line ends seem to have been converted to CRLF: "+
		"copy the original again as a binary file, or have a tool such as dos2unix force them back in a copy", err)
}

// hasHeaderWithoutReturns reports whether data starts with a header of this
// version once its line ends are converted back.
func hasHeaderWithoutReturns(data []byte) bool {
	restored := bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n"))
	defer clear(restored)
	_, err := textFormat.HeaderOf(restored)
	return err == nil
}
