package gather

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/transport"
	"github.com/hss/hss/internal/wiping"
)

// An ageFile is all the copies of one age file in a text, the likeliest first.
// They differ if it was quoted again, or in how transport was undone.
type ageFile []agekeys.Block

// ageFilesIn returns each age file in a text once, whether it is sound or not.
// The reading in which most have a sound header says which files there are, and
// every reading supplies copies of them.
func ageFilesIn(text []byte) (files []ageFile) {
	copies := map[string]ageFile{} // by header
	note := func(blocks []agekeys.Block) (headers int) {
		for _, b := range blocks {
			if b.Header != nil {
				headers++
				copies[string(b.Header)] = copies[string(b.Header)].with(b)
			}
		}
		return headers
	}

	best := agekeys.Armored(text)
	most := note(best)
	bestFromBase64 := false
	for reading := range transport.Readings(text) {
		blocks := agekeys.Armored(reading.Data)
		if isBinaryAge(reading.Data) {
			blocks = []agekeys.Block{agekeys.NewBlock(bytes.Clone(reading.Data))}
		}
		headers := note(blocks)
		// Decoding base64 drops the text around it, so such a reading is the last resort.
		better := headers > most
		if most > 0 && reading.FromBase64 != bestFromBase64 {
			better = bestFromBase64 && headers > 0
		}
		if better {
			best, most, bestFromBase64 = blocks, headers, reading.FromBase64
		}
	}

	for _, b := range best {
		if b.Header == nil {
			files = append(files, ageFile{b})
		} else if file, first := copies[string(b.Header)]; first {
			files = append(files, file)
			delete(copies, string(b.Header))
		}
	}
	return files
}

// with adds a copy, if it is new. Whole ones go first and then short ones, since
// the marks of transport make a file longer.
func (f ageFile) with(b agekeys.Block) ageFile {
	const maxCopies = 8
	if i := slices.IndexFunc(f, func(old agekeys.Block) bool { return bytes.Equal(old.File, b.File) }); i >= 0 {
		b.Whole = b.Whole || f[i].Whole
		f = slices.Delete(f, i, i+1)
	}
	f = append(f, b)
	slices.SortStableFunc(f, func(x, y agekeys.Block) int {
		switch {
		case x.Whole && y.Whole:
			return cmp.Compare(len(x.File), len(y.File))
		case x.Whole:
			return -1
		case y.Whole:
			return 1
		}
		return cmp.Compare(len(y.File), len(x.File))
	})
	return f[:min(len(f), maxCopies)]
}

var (
	errNoAgeFile       = errors.New("no age file")
	errSeveralAgeFiles = errors.New("several age files")
)

// findAgeFile returns the one age file in src, in binary. Past [MaxText] it is
// streamed, and of what transport does only quoting, wrapping and UTF-16 are undone.
func findAgeFile(src io.Reader) (io.Reader, error) {
	var start wiping.Buffer // a wrong file may be anything
	defer start.Wipe()
	_, err := wiping.Copy(&start, io.LimitReader(src, headSize))
	if err == nil && !isBinaryAge(start.Data) {
		_, err = wiping.Copy(&start, io.LimitReader(src, MaxText+1-headSize))
	}
	switch {
	case err != nil:
		return nil, err
	case isBinaryAge(start.Data):
		return prefixed(start.Data, src), nil
	case len(start.Data) > MaxText && agekeys.Armored(start.Data) != nil:
		return agekeys.Dearmor(prefixed(start.Data, src)), nil
	case len(start.Data) > MaxText:
		return nil, errNoAgeFile
	}
	switch files := ageFilesIn(start.Data); len(files) {
	case 0:
		return nil, errNoAgeFile
	case 1:
		return bytes.NewReader(files[0][0].File), nil
	}
	return nil, errSeveralAgeFiles
}

// unwrapArmor decrypts each age file that stands in a text.
func (in *Inputs) unwrapArmor(given input, files []ageFile, besideLines bool) (items []*item) {
	for i, file := range files {
		part := given
		if len(files) > 1 || besideLines {
			part.name = fmt.Sprintf("%s, encrypted part %d", given.name, i+1)
		}
		items = append(items, in.unwrapAge(part, file.decrypt)...)
	}
	return items
}

// decrypt returns the contents of the first copy that is sound to its end.
func (f ageFile) decrypt(open decrypter) (plain io.Reader, err error) {
	for _, block := range f {
		plain, err = open(bytes.NewReader(block.File))
		if errors.Is(err, agekeys.ErrLocked) {
			return nil, err
		}
		var contents wiping.Buffer
		if err == nil {
			_, err = wiping.Copy(&contents, plain)
		}
		if err == nil {
			return wiping.NewReader(contents.Data), nil
		}
		contents.Wipe()
	}
	return nil, err
}
