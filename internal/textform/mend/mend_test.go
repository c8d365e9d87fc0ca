package mend

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/hss/hss/internal/textform/line"
	"github.com/hss/hss/internal/textform/text"
	"github.com/hss/hss/internal/wiping"
)

// A note is a kind of file that is no share: the magic, its size in one byte,
// its words, and a checksum.
const noteMagic = "\xd9\xd9\xf7\x84\x64note"

func newNote(words string) []byte {
	data := append(append([]byte(noteMagic), byte(len(noteMagic)+1+len(words)+sha256.Size)), words...)
	sum := sha256.Sum256(data)
	return append(data, sum[:]...)
}

type noteHeader struct{ size int }

func (noteHeader) Owner() string         { return "" }
func (noteHeader) Family() [16]byte      { return [16]byte{} }
func (h noteHeader) Size([]byte) int     { return h.size }
func (noteHeader) Prefix(uint32) []byte  { return nil }
func (noteHeader) OwnWords() string      { return "" }
func (noteHeader) FamilyWords() []string { return nil }

var notes = &text.Format{
	Magic:    noteMagic,
	HasMagic: func(start []byte) bool { return bytes.HasPrefix(start, []byte(noteMagic)) },
	MaxHeld:  1 << 10,
	PeekHeader: func(in *wiping.Input) (text.Header, error) {
		start := in.Peek(len(noteMagic) + 1)
		if len(start) <= len(noteMagic) {
			return nil, in.Failure()
		}
		return noteHeader{size: int(start[len(noteMagic)])}, nil
	},
}

func checkNote(data []byte) Checked {
	size := int(data[len(noteMagic)])
	if size > len(data) || size <= len(noteMagic)+sha256.Size {
		return Checked{Err: errors.New("wrong size")}
	}
	words := string(data[len(noteMagic)+1 : size-sha256.Size])
	if !bytes.Equal(newNote(words), data[:size]) {
		return Checked{Err: errors.New("wrong checksum")}
	}
	return Checked{File: words, Header: noteHeader{size: size}, Size: size}
}

func TestAnotherKindOfFileIsWrittenReadAndMended(t *testing.T) {
	words := strings.Repeat("Any bytes that end and check themselves. ", 3)
	var printed bytes.Buffer
	w := text.NewWriter(&printed, 5, "This is a note.\n")
	_, err := w.Write(newNote(words))
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	rows := strings.SplitAfter(printed.String(), "\n") // row n is line n

	c := text.NewCollector(wiping.NewInput(&printed), notes)
	c.Collect()
	source, err := c.Open(0)
	got := make([]byte, len(newNote(words)))
	if source.In.Fill(got); err != nil || source.CheckEnd() != nil || !bytes.Equal(got, newNote(words)) {
		t.Errorf("it reads back as %q, %v", got, err)
	}

	mend := func(rows ...[]string) Result {
		damaged := []byte(strings.Join(slices.Concat(rows...), ""))
		m := New(notes, checkNote)
		m.AddText(len(damaged), [][]byte{damaged}, nil)
		return m.Finish()[0]
	}
	slipped := func(row string) []string { return []string{row[:20] + "?" + row[21:]} }
	r := mend(rows[:2], slipped(rows[2]), rows[3:5], rows[6:])
	if r.Err != nil || r.File != words || !slices.Equal(r.Corrected, []int{2}) || !slices.Equal(r.Rebuilt, []int{5}) {
		t.Errorf("a slip and a lost line: %+v", r)
	}
	forged := line.Line{Number: 3, Mark: 5}
	r = mend(rows[:3], slipped(string(forged.Append(nil))), rows[4:10])
	if e, ok := errors.AsType[*text.LineError](r.Err); !ok || r.File != nil || !slices.Equal(e.Lines, []int{3}) {
		t.Errorf("a guess that passes its line's checks and not the checksum: %+v", r)
	}
}
