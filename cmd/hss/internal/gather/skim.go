package gather

import (
	"bytes"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/transport"
)

// Trying every reading of a text is slow, and most text that lies beside shares
// has none. So it is only skimmed at first. Skimming misses a few deep stacks of
// layers, and the full search is made up for if the shares turn out to be too few.

const (
	alwaysSearched = 16 << 10 // bytes of a file that was given as a share
	maxSkimmed     = 64 << 20 // bytes that are kept for later; further texts are searched at once
)

// A skimmedText has shown no sign of a share.
type skimmedText struct {
	given  input
	data   []byte
	origin int
}

// skim reports whether the search of a text can be put off, and if so keeps a copy of it.
func (in *Inputs) skim(given input, it *item) bool {
	meantAsShare := !given.optional && len(it.text) <= alwaysSearched
	searchNow := given.thorough || meantAsShare || in.skimmedSize+len(it.text) > maxSkimmed
	if searchNow || it.hasLines() || it.score().sound > 0 || showsSign(it.text) {
		return false
	}
	in.skimmed = append(in.skimmed, skimmedText{given: given, data: bytes.Clone(it.text), origin: in.origins + 1})
	in.skimmedSize += len(it.text)
	return true
}

// showsSign reports whether a text with no line of a share may have one, or an
// age file, in some reading.
func showsSign(data []byte) bool {
	hasAgeFile := func(text []byte) bool { return isBinaryAge(text) || agekeys.Armored(text) != nil }
	if hasAgeFile(data) {
		return true
	}
	for text := range transport.Glance(data) {
		if hasAgeFile(text) || bytes.Contains(text, []byte(binaryStart)) || hasSoundStart(text) {
			return true
		}
	}
	return false
}

// SearchSkimmed tries every reading of the texts that were only skimmed, and
// reports whether that found anything. If so, call Settle again.
func (in *Inputs) SearchSkimmed() (found bool) {
	for _, text := range in.skimmed {
		text.given.thorough, text.given.allowance = true, nil
		passed := len(in.Passed)
		items := in.unwrapText(text.given, text.data)
		in.Passed = in.Passed[:passed] // it has been told of already
		clear(text.data)
		isNothing := len(items) == 1 && items[0].text == nil && isNotShare(items[0].readers[0])
		if isNothing {
			items[0].close()
		} else if items != nil {
			in.replace(text, items)
			found = true
		}
	}
	in.skimmed, in.skimmedSize = nil, 0
	return found
}

// replace puts what was found in a text in place of the verdict that there was nothing.
func (in *Inputs) replace(text skimmedText, items []*item) {
	source := text.given.Source
	in.Passed = slices.DeleteFunc(in.Passed, func(note Note) bool { return note.Source == source })
	in.items = slices.DeleteFunc(in.items, func(it *item) bool {
		isVerdict := it.source == source && it.text == nil && holdsNothing(it.readers)
		if isVerdict {
			it.close()
		}
		return isVerdict
	})
	for _, it := range items {
		it.origin = text.origin
	}
	in.items = append(in.items, items...)
}
