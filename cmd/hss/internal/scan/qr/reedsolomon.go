package qr

import "slices"

// A field is GF(2)[x]/(x⁸ + x⁴ + x³ + x² + 1), by its powers of α = x.
type field struct {
	exp [2 * 255]byte
	log [256]byte
}

var gf = newField()

func newField() *field {
	f, v := new(field), 1
	for i := range 255 {
		f.exp[i], f.exp[i+255], f.log[v] = byte(v), byte(v), byte(i)
		v = v<<1 ^ v>>7*0x11d
	}
	return f
}

func (f *field) mul(a, b byte) byte {
	if a == 0 || b == 0 {
		return 0
	}
	return f.exp[int(f.log[a])+int(f.log[b])]
}

func (f *field) inverse(a byte) byte { return f.exp[255-int(f.log[a])] }

// eval evaluates a polynomial whose constant term comes first.
func (f *field) eval(poly []byte, x byte) (sum byte) {
	for _, c := range slices.Backward(poly) {
		sum = f.mul(sum, x) ^ c
	}
	return sum
}

// coefficient returns the coefficient of xⁿ in the product of two polynomials.
func (f *field) coefficient(a, b []byte, n int) (sum byte) {
	for i := range n + 1 {
		sum ^= f.mul(a[i], b[n-i])
	}
	return sum
}

// syndromes evaluates a block, whose constant term comes last, at α⁰, α¹, ….
func (f *field) syndromes(block []byte, checks int) []byte {
	out := make([]byte, checks)
	for i := range out {
		for _, c := range block {
			out[i] = f.mul(out[i], f.exp[i]) ^ c
		}
	}
	return out
}

// correct repairs a Reed–Solomon block in place, which succeeds if
// 2·errors + erasures ≤ checks. It reports whether block is now a valid codeword.
func (f *field) correct(block []byte, checks int, erased []int) bool {
	syndromes := f.syndromes(block, checks)
	locator, degree := f.locator(syndromes, len(block), erased)
	if 2*degree-len(erased) > checks {
		return false
	}
	// Forney's formula gives the error at each root of the locator.
	evaluator, derivative := make([]byte, checks), make([]byte, checks)
	for i := range checks {
		evaluator[i] = f.coefficient(locator, syndromes, i)
		if i%2 == 0 {
			derivative[i] = locator[i+1]
		}
	}
	for i := range block {
		x := f.exp[len(block)-1-i]
		if root := f.inverse(x); f.eval(locator[:degree+1], root) == 0 {
			block[i] ^= f.mul(f.mul(x, f.eval(evaluator, root)), f.inverse(f.eval(derivative, root)))
		}
	}
	return slices.Max(f.syndromes(block, checks)) == 0
}

// locator is the Berlekamp–Massey algorithm, started from the erased places in
// a block of n bytes.
func (f *field) locator(syndromes []byte, n int, erased []int) (locator []byte, degree int) {
	locator = make([]byte, len(syndromes)+1)
	locator[0] = 1
	for _, place := range erased {
		for i := len(locator) - 1; i > 0; i-- {
			locator[i] ^= f.mul(locator[i-1], f.exp[n-1-place])
		}
	}
	degree = len(erased)
	previous := slices.Clone(locator)
	for step := len(erased); step < len(syndromes); step++ {
		copy(previous[1:], previous) // times x
		previous[0] = 0
		discrepancy := f.coefficient(locator, syndromes, step)
		grows := discrepancy != 0 && 2*degree <= step+len(erased)
		for i, old := range locator {
			locator[i] ^= f.mul(discrepancy, previous[i])
			if grows {
				previous[i] = f.mul(old, f.inverse(discrepancy))
			}
		}
		if grows {
			degree = step + 1 + len(erased) - degree
		}
	}
	return locator, degree
}
