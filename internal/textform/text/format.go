// Package text writes and strictly reads the text form: numbered lines among
// plain words. It carries files of any [Format], and yields their bytes unchecked.
//
// Its time depends on the layout and on which lines are faulty, and not on the
// data in sound ones.
package text

import (
	"errors"
	"fmt"
	"strings"

	"github.com/hss/hss/internal/textform/line"
	"github.com/hss/hss/internal/wiping"
)

// A Format says what the text form needs to know of the files that it carries.
// A file must tell where it ends, and have a signature or checksum of its own.
type Format struct {
	// Magic is the first nine bytes of a file in its binary form, and HasMagic
	// recognises them, or their variants. A search for lines stops there.
	Magic    string
	HasMagic func(start []byte) bool

	// PeekHeader decodes the start of a file, unverified, and consumes nothing.
	// If the input ends too soon, it returns the input's error.
	PeekHeader func(in *wiping.Input) (Header, error)

	// MaxHeld is the size past which a file is streamed, and its lines must come in order.
	MaxHeld int
}

// A Header is what the start of a file says.
type Header interface {
	Owner() string

	// Family is the same for files that belong together, such as the shares of a split.
	Family() [16]byte

	// Size returns the length of the file that starts with these bytes, or 0 if they do not tell.
	Size(start []byte) int

	// Prefix returns the bytes that the family's file with this mark starts with,
	// as far as this header tells. It is nil if no such file has that mark.
	Prefix(mark uint32) []byte

	// OwnWords and FamilyWords return what may be printed beside the file, not made [Inert].
	OwnWords() string
	FamilyWords() []string
}

// Limits on one input.
const (
	MaxFiles         = 4096
	MaxFamilyChanges = 128 // a header of another family than the last is slow to decode
)

// HeaderOf decodes the header in the data of some lines. If they are too few it
// returns a [*LineError].
func (f *Format) HeaderOf(data []byte) (Header, error) {
	in := wiping.NewInput(&Source{unread: data})
	defer in.Wipe()
	return f.PeekHeader(in)
}

// LinesFor returns how many lines a file of the given size takes.
func LinesFor(size int) int { return (size + line.Bytes - 1) / line.Bytes }

// What a text may hold beside whole files. The caller words these for people.
var (
	ErrTrailing     = errors.New("other data follows the end of a file")
	ErrEncrypted    = errors.New("the start of an age file")
	ErrDamagedStart = errors.New("a binary file whose first bytes are wrong")
)

// A LineError names the lines that keep a file from being read.
type LineError struct {
	Lines    []int
	Repeated bool // it appears twice; otherwise they are mistyped or missing
	AtEnd    bool // no later line is there either
	Count    int  // how many lines the file has at least
}

func (e *LineError) Error() string {
	list := ListLines(e.Lines)
	subject, object := "lines "+list+" are", "them"
	if len(e.Lines) == 1 {
		subject, object = "line "+list+" is", "it"
	}
	switch {
	case e.Repeated:
		return "line " + list + " appears twice; delete one"
	case e.AtEnd:
		return subject + " mistyped or missing, and no later one is there; compare its end with the original"
	}
	return subject + " mistyped or missing; compare " + object + " with the original"
}

// ListLines lists places as the text numbers them, with ranges, as in
// "003, 055 to 072".
func ListLines(l []int) string {
	var parts []string
	for len(l) > 0 {
		n := 1
		for n < len(l) && l[n] == l[0]+n {
			n++
		}
		if n > 2 {
			parts = append(parts, lineName(l[0])+" to "+lineName(l[n-1]))
		} else {
			n = 1
			parts = append(parts, lineName(l[0]))
		}
		l = l[n:]
	}
	return strings.Join(parts, ", ")
}

func lineName(place int) string {
	if place >= line.Modulus {
		return fmt.Sprintf("%d (numbered %03d)", place, place%line.Modulus)
	}
	return fmt.Sprintf("%03d", place)
}
