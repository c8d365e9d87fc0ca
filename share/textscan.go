package share

import "cmp"

// maxJunk is how far a search for the next line goes. It is enough to get past
// a damaged binary share of one chunk.
const maxJunk = chunkSize + 512<<10

// A scanner finds the lines of text shares wherever they stand. It drops every
// byte that is not a symbol, and takes any run of symbols whose checks hold.
// That one rule reads through spacing, wrapping, quoting, UTF-16 and other
// text, and needs no markers that could be mistyped themselves.
type scanner struct {
	in     *input
	batch  [64]byte // the values of the next bytes
	window window
	fresh  int // how many symbols came after the last line
	line   line
	gaveUp bool // maxJunk was reached

	adjoins   bool // no symbol stood between line and the one before
	announced int  // the last of the numbers, with their colons, that have gone on from the line before

	// The latest bytes and symbols, packed, to notice what is being passed.
	bytes, symbols uint64
	passed         error // a share that this scanner cannot read
	signs          sightings
}

// The last twelve symbols of "BEGIN AGE ENCRY" and of "age-encryption.org/v1",
// the two ways in which an age file starts, at five bits each.
const (
	signSymbols = 12
	armorSign   = 0x74035541ceab31e
	ageSign     = 0xc7ada082a0c4361
)

// notice looks out for encrypted shares, and for binary ones with a damaged
// start. No share's own symbols are likely ever to decide its branches.
func (s *scanner) notice(b, value byte, isSymbol bool) {
	s.bytes = s.bytes<<8 | uint64(b)
	if s.signs.open {
		s.signs.follow(b, value, isSymbol)
	}
	if isSymbol {
		s.symbols = s.symbols<<9>>4 | uint64(value)
		if s.symbols == armorSign || s.symbols == ageSign {
			s.signs.begin(s.symbols)
			s.passed = cmp.Or(s.passed, errEncrypted)
		}
		return
	}
	halfOfMagic := s.bytes&0xffffffff == 0xd9d9f785 || s.bytes&0xffffffff == 0x68737301
	if halfOfMagic {
		s.passed = errMagic
	}
	if b == ':' && s.fresh >= numberDigits {
		s.noticeNumber()
	}
}

// noticeNumber looks at what stands before a colon, for the sake of lines that
// may turn out to be mistyped.
func (s *scanner) noticeNumber() {
	number, wrong := s.window.number(0)
	isCount := s.fresh >= repairHead && s.window.back(repairHead-1) == repairSign
	if wrong != 0 || isCount {
		return
	}
	if int(number) == s.announced+1 {
		s.announced++
	}
	if number == 1 {
		s.signs.end(numberDigits)
	}
}

// next finds a line. It stops early at a binary share.
func (s *scanner) next() bool {
	s.announced = s.line.number
	for junk := 0; junk < maxJunk; {
		data := s.in.buffered()
		if len(data) == 0 || data[0] == magic[0] && hasMagic(s.in.peek(len(magic))) {
			found := s.fresh == lineSymbols-1 && s.overlaps(0)
			s.window, s.fresh, s.adjoins = window{}, 0, found
			return found
		}
		data = s.in.buffered()
		data = data[:min(len(data), len(s.batch))]
		decode(s.batch[:], data)
		n := 0
		for n < len(data) {
			value := s.batch[n]
			ok := value != noSymbol
			if !ok && n > 0 && data[n] == magic[0] {
				break
			}
			s.notice(data[n], value, ok)
			n++
			complete := ok && s.push(value)
			if complete {
				s.in.discard(n)
				s.signs.end(lineSymbols)
				return true
			}
		}
		s.in.discard(n)
		junk += n
	}
	s.gaveUp = true
	return false
}

// push adds a symbol, and reports whether it completes a line.
func (s *scanner) push(value byte) bool {
	s.window.push(value)
	s.fresh++
	if s.fresh < lineSymbols {
		return false
	}
	s.adjoins = s.fresh == lineSymbols
	whole := s.window.parse(&s.line, 0)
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

// overlaps reports whether a line ends n symbols back, having started with the
// last symbol of the line before. That one has then lost a symbol that this
// one's first made good, and this one is not to blame.
func (s *scanner) overlaps(n uint) bool { return s.window.parse(&s.line, n) }

func (s *scanner) wipe() {
	s.bytes, s.symbols = 0, 0
	s.window = window{}
	clear(s.batch[:])
	clear(s.line.data[:])
	s.signs.forget(0)
}
