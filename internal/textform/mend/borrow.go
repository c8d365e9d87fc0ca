package mend

import (
	"slices"

	"github.com/hss/hss/internal/textform/line"
	"github.com/hss/hss/internal/textform/text"
)

// borrowed is lines that a part can take from other files, by place.
type borrowed map[int]*line.Reading

// AddDonor notes the header of a sound file, from which others of its family can take lines.
func (m *Mender) AddDonor(h text.Header) {
	sameFamily := func(other text.Header) bool { return other.Family() == h.Family() }
	if !slices.ContainsFunc(m.donors, sameFamily) {
		m.donors = append(m.donors, h)
	}
}

// fromDonors returns the first lines that p would have in each family that it may belong to.
func (m *Mender) fromDonors(p *part) (offers []borrowed) {
	for _, h := range m.donors {
		prefix := h.Prefix(p.mark)
		m.work += lineWork * (1 + len(prefix)/line.Bytes)
		if prefix == nil {
			continue
		}
		lines := borrowed{}
		for i := range len(prefix) / line.Bytes {
			lines[i+1] = &line.Reading{Line: line.Line{Data: [line.Bytes]byte(prefix[i*line.Bytes:])}, Cost: costBorrowed}
		}
		if lines.fits(p) {
			offers = append(offers, lines)
		}
	}
	return offers
}

func (lines borrowed) fits(p *part) bool {
	for place, l := range lines {
		if sound := soundLine(p.lines[place]); sound != nil && !sound.Holds(l.Data[:]) {
			return false
		}
	}
	return true
}

// fromPeers returns the lines of the other damaged files of p's family. It may
// return too many, since it does not know where their header ends.
func (m *Mender) fromPeers(p *part) borrowed {
	const keyLines = 3 // the first ones hold something random, such as a key, that no two families have in common
	lines := borrowed{}
	for _, peer := range m.parts {
		m.work += lineWork
		related := false
		for place := 1; place <= keyLines; place++ {
			ours, theirs := p.lines[place], peer.lines[place]
			related = related || len(ours) > 0 && len(theirs) > 0 && ours[0].Holds(theirs[0].Data[:])
		}
		if !related || peer.done || peer.mark == p.mark || m.spent() {
			continue
		}
		m.work += lineWork * len(peer.lines)
		for place, readings := range peer.lines {
			if lines[place] == nil && p.lines[place] == nil && place <= p.highest {
				lines[place] = &line.Reading{Line: readings[0].Line, Cost: costPeer}
			}
		}
	}
	return lines
}

func (lines borrowed) wipe() {
	for _, l := range lines {
		clear(l.Data[:])
	}
}
