package keyprompt

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"

	"filippo.io/age"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/internal/wiping"
)

// A File answers in place of the person at the terminal. It has a passphrase on
// each line. New passphrases are its last lines, and those before open things.
type File struct {
	name    string
	data    wiping.Buffer
	lines   [][]byte // those that are not empty
	numbers []int    // of those lines, from 1
}

// ReadFile reads passphrases. Only line ends, empty lines and a byte order mark
// at the start are dropped. The caller wipes the File.
func ReadFile(name string, src io.Reader) (*File, error) {
	tooLong := problem.Usagef("%s is longer than 64 KiB\nGive a file with a passphrase on each line.", name)
	f := &File{name: name, data: wiping.Buffer{Limit: 64 << 10, Full: tooLong}}
	_, err := wiping.Copy(&f.data, src)
	f.cutLines(bytes.TrimPrefix(f.data.Data, []byte("\xef\xbb\xbf")))
	switch {
	case err != nil:
		err = fmt.Errorf("cannot read the passphrases: %w", err)
	case len(f.lines) == 0:
		err = problem.Usagef("%s holds no passphrase\nPut one on each line.", name)
	case bytes.IndexByte(f.data.Data, 0) >= 0:
		err = problem.Usagef("%s is not text in UTF-8\nSave it again in UTF-8, not UTF-16.", name)
	default:
		return f, nil
	}
	f.Wipe()
	return nil, err
}

// cutLines ends a line at LF, CRLF or CR.
func (f *File) cutLines(text []byte) {
	number := 0
	for row := range bytes.SplitSeq(text, []byte("\n")) {
		for line := range bytes.SplitSeq(bytes.TrimRight(row, "\r"), []byte("\r")) {
			number++
			if len(line) > 0 {
				f.lines = append(f.lines, line)
				f.numbers = append(f.numbers, number)
			}
		}
	}
}

// Wipe clears the passphrases from memory.
func (f *File) Wipe() { f.data.Wipe() }

// Answer has a ring try the passphrases, and ask no one. The last keptBack lines
// are left out, as they are new passphrases.
func (f *File) Answer(ring *agekeys.Ring, keptBack int) {
	ring.Ask = nil
	ring.Known = f.lines[:max(len(f.lines)-keptBack, 0)]
}

// Exactly is [File.NewPassphrases] for a file that has only new passphrases.
func (f *File) Exactly(holders []string) ([]age.Recipient, error) { return f.recipients(0, holders) }

// NewPassphrases is the function [NewPassphrases], answered by the last lines.
// The recipients work until the File is wiped.
func (f *File) NewPassphrases(holders []string) ([]age.Recipient, error) {
	return f.recipients(max(len(f.lines)-len(holders), 0), holders)
}

// recipients gives the holders the lines from first on.
func (f *File) recipients(first int, holders []string) ([]age.Recipient, error) {
	lines := f.lines[first:]
	for i, line := range lines {
		if err := agekeys.CheckNewPassphrase(line); err != nil {
			return nil, problem.Usagef("%s: line %d %w\nNo one could type that passphrase from seeing it. "+
				"Write the line again, and save the file in UTF-8.", f.name, f.numbers[first+i], err)
		}
	}
	if len(lines) != len(holders) {
		return nil, f.miscount(holders)
	}
	recipients := make([]age.Recipient, len(holders))
	for i, line := range lines {
		same := func(other []byte) bool { return agekeys.SamePassphrase(other, line) }
		if other := slices.IndexFunc(lines[:i], same); other >= 0 {
			return nil, problem.Usagef("%s gives %s and %s the same passphrase\nEach holder needs one of their own.",
				f.name, holders[other], holders[i])
		}
		recipients[i] = &agekeys.Listed{Passphrase: line, Index: i}
	}
	return recipients, nil
}

func (f *File) miscount(holders []string) error {
	return problem.Usagef("%s has the wrong number of passphrases: %d, where %d are needed\n"+
		"Give a line to each of these, in this order: %s.", f.name, len(f.lines), len(holders), strings.Join(holders, ", "))
}
