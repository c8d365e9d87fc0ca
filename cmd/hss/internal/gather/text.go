package gather

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"filippo.io/age"
	"filippo.io/age/armor"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/transport"
	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/share"
)

// unwrapText takes an input that is whole in memory, and does not keep data.
func (in *Inputs) unwrapText(given input, data []byte) []*item {
	if !given.archive.spend(len(data)) {
		return in.unsearched(given, data)
	}
	items := in.unwrapInline(given, data)
	if items == nil || bytes.HasPrefix(data, []byte(binaryStart)) {
		return items
	}
	return append(items, in.unwrapAttached(given, data, items)...)
}

// unwrapInline looks into armor and transport only if data does not read as it
// is, as those searches are not constant-time.
func (in *Inputs) unwrapInline(given input, data []byte) []*item {
	asItIs := openItem(given, data, bytes.NewReader(nil))
	allSound := !slices.ContainsFunc(asItIs.readers, isFaulty)
	if allSound && bytes.HasPrefix(data, []byte(binaryStart)) {
		return []*item{asItIs}
	}
	if allSound {
		asItIs.close() // its repair lines have yet to be checked
		return []*item{{source: given.Source, name: given.name, text: bytes.Clone(data)}}
	}

	var items []*item
	text := bestText(data)
	if text != nil {
		items = append(items, &item{source: given.Source, name: given.name, text: text})
	}
	if slices.ContainsFunc(asItIs.readers, isNotShare) {
		items = append(items, in.unwrapArmor(given, data, items)...)
	}
	if items != nil || given.optional && agekeys.Armored(data) != nil {
		asItIs.close()
		return items
	}
	asItIs.explain(data)
	items = []*item{asItIs}
	nothing := holdsNothing(asItIs.readers)
	if cause := transport.Explain(data); nothing && cause != "" {
		asItIs.close()
		items = given.failed(notShare(cause))
	}
	return in.passOverIf(given.optional && nothing, items)
}

func isFaulty(r *share.Reader) bool { return r.Err() != nil }

// unwrapArmor decrypts each armored age file that stands among other text.
func (in *Inputs) unwrapArmor(given input, data []byte, clearItems []*item) (items []*item) {
	files := bestArmor(data)
	if files == nil {
		files = agekeys.Armored(data) // so that each is named as damaged
	}
	for _, it := range clearItems {
		it.armored = files != nil
	}
	for i, file := range files {
		part := given
		if len(files)+len(clearItems) > 1 {
			part.name = fmt.Sprintf("%s, encrypted part %d", given.name, i+1)
		}
		items = append(items, in.decrypt(part, bytes.NewReader(file))...)
	}
	return items
}

// bestArmor returns the armored files in data or, if transport has left its
// marks in them, in the reading that has fewest: each mark makes a file longer.
// It returns nil if no reading has one that is well-formed.
func bestArmor(data []byte) (best [][]byte) {
	plain := agekeys.Armored(data)
	marked := func(file []byte) bool { return !isIntact(file, data) }
	if plain != nil && !slices.ContainsFunc(plain, marked) {
		return plain
	}
	bestCount, bestSize := 0, 0
	consider := func(files [][]byte) {
		count, size := 0, 0
		for _, file := range files {
			if isWellFormed(file) {
				count++
				size += len(file)
			}
		}
		if count > bestCount || count == bestCount && size < bestSize {
			best, bestCount, bestSize = files, count, size
		}
	}
	consider(plain)
	for reading := range transport.Readings(data) {
		if isBinaryAge(reading.Data) {
			return [][]byte{bytes.Clone(reading.Data)}
		}
		consider(agekeys.Armored(reading.Data))
	}
	return best
}

// isIntact reports whether an armored file can be taken as it stood in text.
func isIntact(file, text []byte) bool {
	hasEscapes := bytes.ContainsAny(text, "\\&%<\x1b")
	return !hasEscapes && isWellFormed(file)
}

// isWellFormed checks an armored file as far as can be done without a key.
func isWellFormed(file []byte) bool {
	binary, err := io.ReadAll(armor.NewReader(bytes.NewReader(file)))
	return err == nil && hasAgeHeader(binary)
}

func hasAgeHeader(binary []byte) bool {
	_, err := age.ExtractHeader(bytes.NewReader(binary))
	return err == nil
}

// A yield is what a text gives when it is mended by itself.
type yield struct {
	sound int  // shares
	slips int  // lines in them that had to be mended
	lines bool // some line of a share is there
}

func yieldOf(text []byte) (y yield) {
	for _, m := range share.Mend([]share.Text{{Data: text}}, nil) {
		if m.Reader.Err() == nil {
			y.sound++
			y.slips += len(m.Corrected) + len(m.Borrowed) + len(m.Rebuilt) + len(m.RepairCorrected) + len(m.RepairLost)
		}
		y.lines = y.lines || m.Mark >= 0
		_ = m.Reader.Close()
	}
	return y
}

func (y yield) beats(other yield) bool {
	return y.sound > other.sound || y.sound == other.sound && y.slips < other.slips
}

func hasLines(text []byte) bool { return len(text) > 0 && yieldOf(text).lines }

// maxPartialReadings bounds the readings that are kept of a part of a share.
const maxPartialReadings = 3

// bestText returns a copy of data, or of what it was before transport if that
// gives more. It returns nil if there is no share in the clear, nor a line of one.
func bestText(data []byte) []byte {
	plain := yieldOf(data)
	best, bestYield := bytes.Clone(data), plain

	// Which reading of a mere part is right shows only once the rest has come.
	// Wrong ones give no lines that pass their checks, so all are kept.
	partial, partials := bytes.Clone(data), 0
	defer func() { wiping.Wipe(partial) }()

	inline := plain.sound > 0 || hasSoundStart(data)
	for reading := range transport.Readings(data) {
		attached := inline && slices.Contains(reading.Undone, base64Layer) // it would leave the lines behind
		if attached || !hasSoundStart(reading.Data) {
			continue
		}
		y := yieldOf(reading.Data)
		if y.beats(bestYield) {
			clear(best)
			best, bestYield = bytes.Clone(reading.Data), y
		}
		if y.lines && partials < maxPartialReadings && !sameSymbols(reading.Data, data) {
			partial = wiping.Append(wiping.Append(partial, []byte("\n")), reading.Data)
			partials++
		}
	}
	if bestYield.sound > 0 {
		return best
	}
	clear(best)
	if !plain.lines && partials == 0 {
		return nil
	}
	return bytes.Clone(partial)
}

// hasSoundStart is a quick test of whether text has a sound share or a sound line.
func hasSoundStart(text []byte) bool {
	readers := share.Open("", bytes.NewReader(text))
	defer closeAll(readers)
	return slices.ContainsFunc(readers, func(r *share.Reader) bool {
		return r.Err() == nil || errors.As(r.Err(), new(*share.LineError))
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
