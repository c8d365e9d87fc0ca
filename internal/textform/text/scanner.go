package text

import (
	"cmp"
	"encoding/binary"

	"github.com/hss/hss/internal/textform/line"
	"github.com/hss/hss/internal/wiping"
)

// maxJunk is how far a search for the next line goes. It is enough to get past
// a damaged binary share of one chunk.
const maxJunk = 1 << 20

// A scanner finds lines wherever they stand. It drops every byte that is not a
// symbol, and takes any run of symbols whose checks hold.
// That one rule reads through spacing, wrapping, quoting, UTF-16 and other
// text, and needs no markers that could be mistyped themselves.
type scanner struct {
	in     *wiping.Input
	format *Format
	batch  [64]byte // the values of the next bytes
	window line.Window
	fresh  int // how many symbols came after the last line
	line   line.Line
	gaveUp bool // maxJunk was reached

	adjoins   bool // no symbol stood between line and the one before
	announced int  // the highest number before a colon that continues the numbering of the line before

	// The latest bytes and symbols, packed, to notice what is being passed.
	bytes, symbols uint64
	halves         [2]uint32 // the first and last four bytes of the magic
	passed         error     // a file that this scanner cannot read
	markers        ageMarkers
}

// The last twelve symbols of "BEGIN AGE ENCRY" and of "age-encryption.org/v1",
// the two ways in which an age file starts, at five bits each.
const (
	markerSymbols = 12
	armorMarker   = 0x74035541ceab31e
	binaryMarker  = 0xc7ada082a0c4361
)

func newScanner(in *wiping.Input, f *Format) *scanner {
	half := func(at int) uint32 { return binary.BigEndian.Uint32([]byte(f.Magic[at:])) }
	return &scanner{in: in, format: f, halves: [2]uint32{half(0), half(len(f.Magic) - 4)}}
}

// notice looks for encrypted files, and for binary ones with a damaged start.
// Secret symbols take its branches only by a chance of 2⁻⁵⁹ each.
func (s *scanner) notice(b, value byte, isSymbol bool) {
	s.bytes = s.bytes<<8 | uint64(b)
	if s.markers.open {
		s.markers.follow(b, value, isSymbol)
	}
	if isSymbol {
		s.symbols = s.symbols<<9>>4 | uint64(value)
		if s.symbols == armorMarker || s.symbols == binaryMarker {
			s.markers.begin(s.symbols)
			s.passed = cmp.Or(s.passed, ErrEncrypted)
		}
		return
	}
	if uint32(s.bytes) == s.halves[0] || uint32(s.bytes) == s.halves[1] {
		s.passed = ErrDamagedStart
	}
	if b == ':' && s.fresh >= line.Digits {
		s.noticeNumber()
	}
}

// noticeNumber follows the numbers before colons, so that mistyped lines can be named.
func (s *scanner) noticeNumber() {
	number, wrong := s.window.Number(0)
	isCount := s.fresh >= line.RepairHead && s.window.Back(line.RepairHead-1) == line.RepairSign
	if wrong != 0 || isCount {
		return
	}
	if int(number) == s.announced+1 {
		s.announced++
	}
	if number == 1 {
		s.markers.end(line.Digits)
	}
}

// next finds a line. It stops early at a binary file.
func (s *scanner) next() bool {
	s.announced = s.line.Number
	magic := s.format.Magic
	for junk := 0; junk < maxJunk; {
		data := s.in.Buffered()
		if len(data) == 0 || data[0] == magic[0] && s.format.HasMagic(s.in.Peek(len(magic))) {
			found := s.fresh == line.Symbols-1 && s.overlaps(0)
			s.window, s.fresh, s.adjoins = line.Window{}, 0, found
			return found
		}
		data = s.in.Buffered()
		data = data[:min(len(data), len(s.batch))]
		line.Decode(s.batch[:], data)
		n := 0
		for n < len(data) {
			value := s.batch[n]
			ok := value != line.NoSymbol
			if !ok && n > 0 && data[n] == magic[0] {
				break
			}
			s.notice(data[n], value, ok)
			n++
			complete := ok && s.push(value)
			if complete {
				s.in.Discard(n)
				s.markers.end(line.Symbols)
				return true
			}
		}
		s.in.Discard(n)
		junk += n
	}
	s.gaveUp = true
	return false
}

// push adds a symbol, and reports whether it completes a line.
func (s *scanner) push(value byte) bool {
	s.window.Push(value)
	s.fresh++
	if s.fresh < line.Symbols {
		return false
	}
	s.adjoins = s.fresh == line.Symbols
	whole := s.window.Parse(&s.line, 0)
	if whole {
		s.fresh = 0
		return true
	}
	overlapping := s.adjoins && s.overlaps(1)
	if overlapping {
		s.fresh = 1
	}
	return overlapping
}

// overlaps reports whether a line ends n symbols back, and starts with the last
// symbol of the line before. That happens when a line has lost its last symbol
// and the next line's first is the same. Both lines are then taken.
func (s *scanner) overlaps(n uint) bool { return s.window.Parse(&s.line, n) }

func (s *scanner) wipe() {
	s.bytes, s.symbols = 0, 0
	s.window = line.Window{}
	clear(s.batch[:])
	clear(s.line.Data[:])
	s.markers.forget(0)
}
