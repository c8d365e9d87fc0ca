package line

import (
	"encoding/binary"
	"sync"
)

// Repair lines are an erasure code over GF(2¹⁶) = GF(2)[x]/(x¹⁶ + x¹² + x³ + x + 1).
// A line's 20 bytes are ten elements, and repair line j holds the sum over all
// lines i of line i / (i + 1024 + j), where + is XOR. That is a Cauchy matrix,
// of which every square part is invertible: any k repair lines give any k lines.
//
// The data are secret and the coefficients public. Only the coefficients
// decide a branch or index a table.
const (
	repairModulus  = 0x100b // without its x¹⁶
	repairOffset   = 1024
	minRepairLines = 4
)

// RepairCount returns how many repair lines are written for a share.
func RepairCount(lines int) int { return max(minRepairLines, (lines+4)/5) }

// An elements holds the ten elements of a line, four to a word.
type elements [3]uint64

func elementsOf(data []byte) elements {
	order := binary.BigEndian
	return elements{order.Uint64(data), order.Uint64(data[8:]), uint64(order.Uint32(data[16:]))}
}

func (e elements) bytes() (data [Bytes]byte) {
	binary.BigEndian.PutUint64(data[:], e[0])
	binary.BigEndian.PutUint64(data[8:], e[1])
	binary.BigEndian.PutUint32(data[16:], uint32(e[2]))
	return data
}

// plus returns e + c·f.
func (e elements) plus(c uint16, f elements) elements {
	return elements{e[0] ^ scale(f[0], c), e[1] ^ scale(f[1], c), e[2] ^ scale(f[2], c)}
}

// scale multiplies each of the four elements in v by c.
func scale(v uint64, c uint16) (product uint64) {
	const tops = 0x8000_8000_8000_8000
	for ; c != 0; c >>= 1 {
		product ^= v & -uint64(c&1)
		v = (v&^tops)<<1 ^ (v&tops)>>15*repairModulus
	}
	return product
}

func times(a, b uint16) uint16 { return uint16(scale(uint64(a), b)) }

// inverse returns a to the power 2¹⁶ − 2.
func inverse(a uint16) uint16 {
	result := uint16(1)
	for range 15 {
		a = times(a, a)
		result = times(result, a)
	}
	return result
}

var repairInverses = sync.OnceValue(func() *[repairOffset]uint16 {
	table := new([repairOffset]uint16)
	for i := range table {
		table[i] = inverse(uint16(repairOffset + i))
	}
	return table
})

// repairFactor returns the coefficient of a line in a repair line.
func repairFactor(place, number int) uint16 { return repairInverses()[place^number] }

// RepairData returns the data of a repair line, given that of all the lines.
func RepairData(data []byte, number int) [Bytes]byte {
	var sum elements
	for i := range len(data) / Bytes {
		sum = sum.plus(repairFactor(i+1, number), elementsOf(data[i*Bytes:]))
	}
	return sum.bytes()
}

// Rebuild fills in the lost lines of data, which must be zeros, from as many
// repair lines with different numbers.
//
// With x for the repair lines' points and y for the lost ones', the inverse of
// a Cauchy matrix has the entries weight(x)·weight(y) / (x + y).
func Rebuild(data []byte, lost []int, repairs []*Line) {
	xs, ys := make([]uint16, len(lost)), make([]uint16, len(lost))
	for k := range lost {
		xs[k], ys[k] = uint16(repairOffset+repairs[k].Number), uint16(lost[k])
	}
	rests := make([]elements, len(lost)) // what the lost lines add to each repair line, weighted
	defer clear(rests)
	for k := range rests {
		present := RepairData(data, repairs[k].Number)
		rest := elementsOf(present[:]).plus(1, elementsOf(repairs[k].Data[:]))
		rests[k] = elements{}.plus(weight(xs[k], xs, ys), rest)
		clear(present[:])
	}
	for i, place := range lost {
		var sum elements
		for k, rest := range rests {
			sum = sum.plus(repairFactor(place, repairs[k].Number), rest)
		}
		filled := elements{}.plus(weight(ys[i], ys, xs), sum).bytes()
		copy(data[(place-1)*Bytes:], filled[:])
		clear(filled[:])
	}
}

// weight returns the product of p's sums with the points of the other side,
// over that of its sums with the rest of its own.
func weight(p uint16, own, other []uint16) uint16 {
	numerator, denominator := uint16(1), uint16(1)
	for k := range own {
		numerator = times(numerator, p^other[k])
		if own[k] != p {
			denominator = times(denominator, p^own[k])
		}
	}
	return times(numerator, inverse(denominator))
}
