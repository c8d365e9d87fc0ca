package share

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
)

// WriteJoined writes one holder's shares of a split as one file, checking them on
// the way. Of the options it takes those for the text form. A holder has several
// shares if they have several seats, and only those of a secret of up to 512 KiB
// can be joined.
func WriteJoined(w io.Writer, shares []*Reader, options *Options) error {
	options = cmp.Or(options, &Options{})
	if err := cmp.Or(options.Check(), checkJoinable(shares)); err != nil {
		return err
	}
	for i, r := range shares {
		if err := r.write(w, options, part{index: i, count: len(shares)}); err != nil {
			return err
		}
	}
	return nil
}

func checkJoinable(shares []*Reader) error {
	if len(shares) == 0 || slices.Contains(shares, nil) {
		return errNil
	}
	seen := map[int]bool{}
	for _, r := range shares {
		if err := r.atStart(); err != nil {
			return err
		}
		first := shares[0].header
		switch {
		case r.header.Fingerprint != first.Fingerprint || r.header.Holder != first.Holder || seen[r.header.Seat]:
			return fmt.Errorf("%s is not a further share of %s in the same split", r.name, first.Holder)
		case len(shares) > 1 && r.hasMore():
			return errors.New("each share of a secret longer than 512 KiB needs a file of its own")
		}
		seen[r.header.Seat] = true
	}
	return nil
}

// A part is a share's place among those of its holder. The zero value is an only share.
type part struct{ index, count int }

// Nothing that is signed says how many shares a holder has. So the text form has a
// tag beside each of several, by which a reader can tell that one has gone missing.
const (
	tagStart  = "SET-"
	tagFormat = tagStart + "%d-%04d" // the count, and the share's mark
	maxSeats  = 1024
)

// SetTag returns the words that say, beside this share's lines, that its holder
// has so many shares: see [Mended.SetSize]. They fit a QR code's alphanumeric mode.
func (h *Header) SetTag(shares int) string { return fmt.Sprintf(tagFormat, shares, h.Mark()) }

// readTags adds the counts in a text's tags to sizes, by mark. It stops only at
// hyphens, which no line of a share has.
func readTags(sizes map[int]int, text []byte) {
	for at := 0; ; {
		hyphen := bytes.IndexByte(text[at:], '-')
		if hyphen < 0 {
			return
		}
		at += hyphen + 1
		if before := text[max(at-len(tagStart), 0):at]; !bytes.EqualFold(before, []byte(tagStart)) {
			continue
		}
		var count, mark int
		_, err := fmt.Fscanf(bytes.NewReader(text[at:]), "%4d-%4d", &count, &mark)
		if err == nil && count <= maxSeats {
			sizes[mark] = max(sizes[mark], count)
		}
	}
}
