package qr

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// decode returns the content of a grid, which it wipes.
func decode(g grid) (content []byte, ok bool) {
	defer clear(g.values)
	for _, g.mirrored = range [...]bool{false, true} {
		level, mask, ok := readFormat(g)
		if !ok {
			continue
		}
		data, ok := correctBlocks(readCodewords(g, mask), blockLayouts[versionOf(g.size)-1][level])
		if ok {
			defer clear(data)
			return readSegments(data, versionOf(g.size))
		}
	}
	return nil, false
}

// readFormat returns the level (0 to 3 for L, M, Q and H) and the mask that are
// nearest to either copy of the format information.
func readFormat(g grid) (level, mask int, ok bool) {
	var first, second uint
	for i := range 15 {
		// Both copies step over the timing patterns.
		x, y := 8, i+i/6
		if i >= 8 {
			x, y = 14-i+(14-i)/6, 8
		}
		if g.at(x, y) < 0 {
			first |= 1 << i
		}
		x, y = g.size-1-i, 8
		if i >= 8 {
			x, y = 8, g.size-15+i
		}
		if g.at(x, y) < 0 {
			second |= 1 << i
		}
	}
	const maxWrong = 3
	best := math.MaxInt
	for format := range uint(32) {
		a, b := bits.OnesCount(first^formatWord(format)), bits.OnesCount(second^formatWord(format))
		if distance := 4*min(a, b) + max(a, b); distance < best {
			best, ok = distance, min(a, b) <= maxWrong
			level, mask = int(format>>3^1), int(format&7)
		}
	}
	return level, mask, ok
}

// formatWord adds the BCH checks and the fixed mask to five bits (annex C).
func formatWord(format uint) uint {
	rest := format
	for range 10 {
		rest = rest<<1 ^ rest>>9*0x537
	}
	return (format<<10 | rest) ^ 0x5412
}

// masked reports whether a mask inverts a module (table 10).
func masked(mask, x, y int) bool {
	switch mask {
	case 0:
		return (x+y)%2 == 0
	case 1:
		return y%2 == 0
	case 2:
		return x%3 == 0
	case 3:
		return (x+y)%3 == 0
	case 4:
		return (y/2+x/3)%2 == 0
	case 5:
		return x*y%2+x*y%3 == 0
	case 6:
		return (x*y%2+x*y%3)%2 == 0
	}
	return ((x+y)%2+x*y%3)%2 == 0
}

// A codeword is a byte of a code, with the lowest confidence among its eight modules.
type codeword struct {
	value      byte
	confidence float64
}

// readCodewords goes up and down columns two modules wide, from the bottom right.
func readCodewords(g grid, mask int) []codeword {
	skip := reserved(g.size)
	words := make([]codeword, 0, g.size*g.size/8)
	next, filled := codeword{confidence: math.Inf(1)}, 0
	for right, upwards := g.size-1, true; right > 0; right, upwards = right-2, !upwards {
		if right == 6 { // the timing pattern
			right--
		}
		for i := range 2 * g.size {
			x, y := right-i%2, i/2
			if upwards {
				y = g.size - 1 - y
			}
			if skip[y*g.size+x] {
				continue
			}
			next.value <<= 1
			if (g.at(x, y) < 0) != masked(mask, x, y) {
				next.value |= 1
			}
			next.confidence = min(next.confidence, math.Abs(g.at(x, y)))
			filled++
			if filled == 8 {
				words = append(words, next)
				next, filled = codeword{confidence: math.Inf(1)}, 0
			}
		}
	}
	return words
}

// correctBlocks separates the interleaved blocks, corrects them, and joins their
// data. It wipes words.
func correctBlocks(words []codeword, layout [2]uint8) (data []byte, ok bool) {
	defer clear(words)
	checks, blocks := int(layout[0]), int(layout[1])
	dataWords := len(words) - checks*blocks
	// The last few blocks have one more codeword of data.
	shortLen, shortBlocks := dataWords/blocks, blocks-dataWords%blocks
	data = make([]byte, 0, len(words))
	block := make([]codeword, 0, shortLen+1+checks)
	defer clear(block[:cap(block)])
	for b := range blocks {
		block = block[:0]
		for i := range shortLen {
			block = append(block, words[i*blocks+b])
		}
		if b >= shortBlocks {
			block = append(block, words[shortLen*blocks+b-shortBlocks])
		}
		for i := range checks {
			block = append(block, words[dataWords+i*blocks+b])
		}
		if !correctBlock(data[len(data):][:len(block)], block, checks) {
			clear(data[:cap(data)])
			return nil, false
		}
		data = data[:len(data)+len(block)-checks]
	}
	return data, true
}

// correctBlock writes the corrected block to out. If there are too many
// errors, it erases the least confident codewords and tries again: an erasure
// uses one check byte, where an error uses two.
func correctBlock(out []byte, block []codeword, checks int) bool {
	const spare = 10 // check bytes that are kept to detect a wrong correction
	doubtful := make([]int, len(block))
	for i := range doubtful {
		doubtful[i] = i
	}
	slices.SortFunc(doubtful, func(a, b int) int { return cmp.Compare(block[a].confidence, block[b].confidence) })
	for erased := 0; erased == 0 || erased <= checks-spare; erased += 4 {
		for i, w := range block {
			out[i] = w.value
		}
		if gf.correct(out, checks, doubtful[:erased]) {
			return true
		}
	}
	return false
}
