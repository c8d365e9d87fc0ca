package text

import (
	"io"
	"slices"

	"github.com/hss/hss/internal/textform/line"
	"github.com/hss/hss/internal/wiping"
)

// headersIn returns the headers that lines seem to hold, unverified. Other lines
// with the same marks and numbers do no harm, if a header's own lines come in order.
func (f *Format) headersIn(lines []line.Reading) (headers []Header) {
	source := &headerSource{lines: lines, positions: map[lineKey][]int{}}
	for i := range lines {
		key := lineKey{mark: lines[i].Mark, number: lines[i].Number, count: lines[i].Count}
		source.positions[key] = append(source.positions[key], i)
	}
	var latest [16]byte
	changes := 0
	for i := range lines {
		if lines[i].Number != 1 || !f.HasMagic(lines[i].Data[:]) {
			continue
		}
		source.at, source.unread = i, lines[i].Data[:]
		in := wiping.NewInput(source)
		h, err := f.PeekHeader(in)
		in.Wipe()
		if err != nil || h.Family() != latest {
			changes++
		}
		if err == nil {
			headers, latest = append(headers, h), h.Family()
		}
		if changes > MaxFamilyChanges || source.served > 4*len(lines)+line.MaxUnordered {
			break
		}
	}
	return headers
}

type lineKey struct {
	mark          uint32
	number, count int
}

// A headerSource yields the data of a line, and of those that follow it in its file.
type headerSource struct {
	lines     []line.Reading
	positions map[lineKey][]int
	at        int
	unread    []byte
	served    int
}

func (s *headerSource) Read(p []byte) (int, error) {
	if len(s.unread) == 0 {
		l := &s.lines[s.at]
		list := s.positions[lineKey{mark: l.Mark, number: (l.Number + 1) % line.Modulus}]
		if list == nil {
			return 0, io.EOF
		}
		// Take the next one or, if there is none, the one before. Of two that
		// come together, the first is from the foot of a page.
		i, _ := slices.BinarySearch(list, s.at)
		i = min(i, len(list)-1)
		if i+1 < len(list) && list[i+1] == list[i]+1 {
			i++
		}
		s.at, s.unread = list[i], s.lines[list[i]].Data[:]
		s.served++
	}
	n := copy(p, s.unread)
	s.unread = s.unread[n:]
	return n, nil
}
