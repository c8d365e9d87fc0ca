package gather

import (
	"bytes"
	"fmt"
	"io"
	"slices"

	"filippo.io/age"
	"filippo.io/age/armor"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/transport"
)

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
