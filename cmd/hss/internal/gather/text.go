package gather

import (
	"bytes"
	"errors"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/transport"
	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/share"
)

// unwrapText takes an input that is whole in memory, and does not keep data.
// Only one that does not read as it is gets decoded, as that is not constant-time.
func (in *Inputs) unwrapText(given input, data []byte) []*item {
	if !given.allowance.search(len(data)) {
		return in.unsearched(given, data)
	}
	isBinary := bytes.HasPrefix(data, []byte(binaryStart))
	if isBinary {
		it := openItem(given, data, bytes.NewReader(nil))
		if !slices.ContainsFunc(it.readers, isFaulty) {
			return []*item{it}
		}
		it.close()
	}
	asItIs := given.textItem(data)
	items := []*item{asItIs}
	if !asItIs.isClean() {
		items = in.decode(given, asItIs)
	}
	if items == nil || isBinary {
		return items
	}
	return append(items, in.unwrapBase64(given, data, items)...)
}

// decode returns the best reading of a text's lines, and what is in its armored files.
func (in *Inputs) decode(given input, asItIs *item) (items []*item) {
	if in.takeOnlyEnvelopes(given, asItIs) {
		asItIs.close()
		return nil
	}
	if in.skim(given, asItIs) {
		return in.refuseText(given, asItIs)
	}
	best := bestReading(given, asItIs)
	var files []ageFile
	if slices.ContainsFunc(asItIs.allReaders(), isNotShare) {
		files = ageFilesIn(asItIs.text)
	}
	if best == nil && files == nil {
		return in.refuseText(given, asItIs)
	}
	if best != nil {
		best.armored = files != nil
		items = append(items, best)
	}
	items = append(items, in.unwrapArmor(given, files, best != nil)...)
	switch {
	case best != asItIs:
		asItIs.close()
	case files == nil && !best.hasLines():
		best.dropText() // binary shares among other data, as in a tar archive
	}
	return items
}

// refuseText gives up on a text that has no line of a share in any reading.
func (in *Inputs) refuseText(given input, it *item) []*item {
	it.dropText()
	if !holdsNothing(it.readers) {
		return []*item{it}
	}
	if cause := transport.Explain(it.held); cause != nil {
		it.close()
		return in.refuse(given, Unknown.wrap(cause))
	}
	return in.passOverIf(given.optional, []*item{it})
}

// maxPartialReadings bounds the readings that are kept of a part of a share.
const maxPartialReadings = 3

// bestReading returns asItIs, or an item of its text before transport if that
// gives more. It returns nil if there is no share in the clear, nor a line of one.
func bestReading(given input, asItIs *item) *item {
	data := asItIs.text
	best := asItIs

	// If the text is only a part of a share, the right reading cannot be told yet.
	// Wrong ones give no lines that pass their checks, so several are joined.
	joined, partials := bytes.Clone(data), 0
	defer func() { wiping.Wipe(joined) }()

	inline := asItIs.score().sound > 0 || hasSoundStart(data)
	for reading := range transport.Readings(data) {
		dropsLines := inline && reading.FromBase64
		if dropsLines || !hasSoundStart(reading.Data) {
			continue
		}
		candidate := given.textItem(reading.Data)
		if candidate.hasLines() && partials < maxPartialReadings && !sameSymbols(reading.Data, data) {
			joined = wiping.Append(wiping.Append(joined, []byte("\n")), reading.Data)
			partials++
		}
		if candidate.score().beats(best.score()) {
			best, candidate = candidate, best
		}
		if candidate != asItIs {
			candidate.close()
		}
	}
	switch {
	case best.score().sound > 0:
		return best
	case partials > 0:
		return given.textItem(joined)
	case asItIs.hasLines():
		return asItIs
	}
	return nil
}

// A score says how well a text reads by itself.
type score struct {
	sound int // shares
	slips int // lines in them that had to be mended
}

func (it *item) score() (s score) {
	for _, m := range it.mendAlone() {
		if !isFaulty(m.Reader) {
			s.sound++
			s.slips += len(m.Corrected) + len(m.Borrowed) + len(m.Rebuilt) + len(m.RepairCorrected) + len(m.RepairLost)
		}
	}
	return s
}

func (s score) beats(other score) bool {
	return s.sound > other.sound || s.sound == other.sound && s.slips < other.slips
}

// hasSoundStart is a quick test of whether text has a sound share or a sound line.
func hasSoundStart(text []byte) bool {
	readers := share.Open("", bytes.NewReader(text))
	defer closeAll(readers)
	return slices.ContainsFunc(readers, func(r *share.Reader) bool {
		return !isFaulty(r) || errors.As(r.Err(), new(*share.LineError))
	})
}

// sameSymbols reports whether two texts differ only in what lines are not made of.
func sameSymbols(a, b []byte) bool {
	symbols := func(text []byte) []byte {
		return slices.DeleteFunc(bytes.Clone(text), func(c byte) bool { return (c|0x20)-'a' >= 26 && c-'0' >= 10 })
	}
	x, y := symbols(a), symbols(b)
	defer clear(x)
	defer clear(y)
	return bytes.Equal(x, y)
}
