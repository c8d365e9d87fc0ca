// Package timing looks for code whose running time depends on a secret.
//
// It follows dudect (Reparaz, Balasch and Verbauwhede, "Dude, is my code
// constant time?", 2017): time the code on a fixed secret and on random
// secrets, in random order, and compare the two classes with Welch's t-test.
// That can show a leak on one machine. It cannot prove that there is none.
package timing

import (
	"crypto/rand"
	"math"
	"slices"
	"time"
)

// Limit is the value of |t| above which the classes count as different. One
// comparison of equal classes exceeds it about 7 times in a million.
const Limit = 4.5

// A Sample is one timed run.
type Sample struct {
	Nanoseconds float64
	Fixed       bool // whether the secret was all zeros, or else random
}

// Measure times n calls of run. Before each it fills secret, which run is
// expected to read, with zeros or with random bytes, by the toss of a coin.
func Measure(n int, secret []byte, run func()) []Sample {
	return MeasureAfter(n, secret, func() {}, run)
}

// MeasureAfter is Measure with a call of prepare, which is not timed, before each of run.
func MeasureAfter(n int, secret []byte, prepare, run func()) []Sample {
	// Secrets are made a batch ahead, by the same instructions for both
	// classes, so that making them leaves no trace in the timed part.
	const batch = 64
	var coins [batch]byte
	pool := make([]byte, batch*len(secret))
	samples := make([]Sample, 0, n+batch)
	for len(samples) < n {
		rand.Read(coins[:])
		rand.Read(pool)
		for i, coin := range coins {
			for j := range secret {
				pool[i*len(secret)+j] &= -(coin & 1)
			}
		}
		var elapsed [batch]time.Duration
		for i := range elapsed {
			copy(secret, pool[i*len(secret):])
			prepare()
			start := time.Now()
			run()
			elapsed[i] = time.Since(start)
		}
		for i, coin := range coins {
			samples = append(samples, Sample{Nanoseconds: float64(elapsed[i]), Fixed: coin&1 == 0})
		}
	}
	return samples[:n]
}

// MaxT returns the largest |t| between the classes, over all samples and over
// several crops of them. A crop drops the slowest samples, whatever their
// class: interrupts make those, and their variance would hide a small leak.
func MaxT(samples []Sample) float64 {
	if len(samples) == 0 {
		return 0
	}
	sorted := make([]float64, len(samples))
	for i, s := range samples {
		sorted[i] = s.Nanoseconds
	}
	slices.Sort(sorted)
	var worst float64
	for _, kept := range []float64{1, 0.999, 0.99, 0.95, 0.9, 0.75, 0.5, 0.25} {
		worst = max(worst, math.Abs(welch(samples, sorted[int(kept*float64(len(sorted)-1))])))
	}
	return worst
}

// welch returns Welch's t for the samples that took no longer than cutoff. It
// is positive if the fixed class is the slower.
func welch(samples []Sample, cutoff float64) float64 {
	var fixed, random moments
	for _, s := range samples {
		switch {
		case s.Nanoseconds > cutoff:
		case s.Fixed:
			fixed.add(s.Nanoseconds)
		default:
			random.add(s.Nanoseconds)
		}
	}
	if fixed.n < 2 || random.n < 2 || fixed.mean == random.mean {
		return 0
	}
	return (fixed.mean - random.mean) / math.Sqrt(fixed.varianceOfMean()+random.varianceOfMean())
}

// moments keeps a mean and a sum of squared deviations, by Welford's method.
type moments struct{ n, mean, squares float64 }

func (m *moments) add(x float64) {
	m.n++
	delta := x - m.mean
	m.mean += delta / m.n
	m.squares += delta * (x - m.mean)
}

func (m *moments) varianceOfMean() float64 { return m.squares / (m.n - 1) / m.n }
