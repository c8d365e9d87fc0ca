package gather

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/share"
)

// An item is an input after unwrapping. It has either text or readers.
type item struct {
	source Source
	name   string // for messages: the source's name, or that of a part of it
	origin int    // the same for all items of one file or container

	text    []byte
	alone   []share.Mended // the result of mendAlone, once it is known
	scanned bool           // the text is from a picture or a PDF
	armored bool           // the text's armored files are items of their own

	readers []*share.Reader
	held    []byte // a copy of the input's start, which the readers may still need
	unread  bool   // a long share has taken the rest of the input
	streams bool   // the readers still need the input's file
}

// textItem returns an item with a copy of text.
func (given input) textItem(text []byte) *item {
	return &item{source: given.Source, name: given.name, text: append([]byte{}, text...)}
}

// failed returns the item of an input that gives no share, for this reason.
func (given input) failed(err error) []*item {
	return []*item{{source: given.Source, name: given.name, readers: []*share.Reader{faultyReader(given.name, err)}}}
}

// openItem returns what package share makes of a copy of head, and then of rest.
func openItem(given input, head []byte, rest io.Reader) *item {
	it := &item{source: given.Source, name: given.name, held: bytes.Clone(head)}
	src := &endWatcher{src: io.MultiReader(wiping.NewReader(it.held), rest)}
	it.readers = share.Open(given.name, src)
	it.unread = !src.ended
	return it
}

type endWatcher struct {
	src   io.Reader
	ended bool
}

func (w *endWatcher) Read(p []byte) (int, error) {
	n, err := w.src.Read(p)
	w.ended = err != nil
	return n, err
}

// mendAlone returns what the item's text gives without help from other inputs.
// The readers stay the item's.
func (it *item) mendAlone() []share.Mended {
	if it.alone == nil && it.text != nil {
		it.alone = share.Mend([]share.Text{{Name: it.name, Data: it.text}}, nil)
	}
	return it.alone
}

// allReaders returns the item's readers, or those of its text by itself.
func (it *item) allReaders() []*share.Reader {
	readers := slices.Clone(it.readers)
	for _, m := range it.mendAlone() {
		readers = append(readers, m.Reader)
	}
	return readers
}

// isClean reports whether the text has only sound shares, with no numbered line mended.
func (it *item) isClean() bool {
	return !slices.ContainsFunc(it.mendAlone(), func(m share.Mended) bool {
		return isFaulty(m.Reader) || (&Mending{Lines: m}).Mended()
	})
}

func (it *item) hasLines() bool {
	return slices.ContainsFunc(it.mendAlone(), func(m share.Mended) bool { return m.Mark >= 0 })
}

// forgetAlone closes the readers of mendAlone.
func (it *item) forgetAlone() {
	for _, m := range it.alone {
		_ = m.Reader.Close()
	}
	it.alone = nil
}

func (it *item) close() {
	it.forgetAlone()
	closeAll(it.readers)
	wiping.Wipe(it.text)
	wiping.Wipe(it.held)
}

func closeItems(items []*item) {
	for _, it := range items {
		it.close()
	}
}

// countUsable returns how many of the items' shares are sound or need only a key, and how many there are.
func countUsable(items ...*item) (usable, all int) {
	for _, it := range items {
		for _, r := range it.allReaders() {
			if it.armored && isNotShare(r) {
				continue
			}
			all++
			if !isFaulty(r) || errors.Is(r.Err(), agekeys.ErrLocked) {
				usable++
			}
		}
	}
	return usable, all
}

// dropText turns a text with no line of a share into an item of readers.
func (it *item) dropText() {
	it.readers, it.held = it.allReaders(), it.text
	it.alone, it.text = nil, nil
	it.explain(it.held)
}

// isFaulty is false for a sound share of either kind.
func isFaulty(r *share.Reader) bool { return r.Err() != nil && JointOf(r) == nil }
