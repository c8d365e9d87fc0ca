package share

import (
	"bytes"
	"errors"
	"io"
	"testing"
	"testing/cryptotest"

	"github.com/hss/hss/scheme"
)

// A fault flips a bit in the result of one computation among many, or of that
// one and all later ones.
type fault struct {
	at, calls int
	lasting   bool
	offset    int // in the result, modulo its length
}

func (f *fault) strike(result []byte) {
	if f.calls == f.at || f.lasting && f.calls > f.at {
		result[f.offset%len(result)] ^= 0x10
	}
	f.calls++
}

func (f *fault) combine(r *scheme.Recovery, payload []byte, shares [][]byte) error {
	defer f.strike(payload)
	return r.CombineInto(payload, shares)
}

// eachFault calls run with a fault in each computation that it makes, in turn,
// and at each of the offsets. It wants at least so many computations.
func eachFault(t *testing.T, least int, offsets []int, run func(f *fault)) {
	t.Helper()
	none := &fault{at: -1}
	if run(none); none.calls < least {
		t.Fatalf("%d computations, want at least %d", none.calls, least)
	}
	for at := range none.calls {
		for _, offset := range offsets {
			run(&fault{at: at, offset: offset})
			run(&fault{at: at, offset: offset, lasting: true})
		}
	}
}

var payloadParts = []int{0, 16, 35, 36, 67} // of a short secret: tag key, tag, length, piece and padding

func combinerWith(f *fault, shares [][]byte) *Combiner {
	var readers []*Reader
	for _, data := range shares {
		readers = append(readers, open(data))
	}
	c := must(NewCombiner(readers, nil))
	c.checker.combine = f.combine
	return c
}

func TestAFaultInARecovery(t *testing.T) {
	cryptotest.SetGlobalRandom(t, 1)
	short, long := []byte("real"), testSecret(2*chunkSize+1)
	for name, c := range map[string]struct {
		secret  []byte
		shares  [][]byte
		least   int
		offsets []int
		misfit  bool
	}{
		"a quorum":         {short, split(short, bank, nil)[:3], 1, payloadParts, false},
		"surplus shares":   {short, split(short, bank, nil), 1, payloadParts, false},
		"three chunks":     {long, split(long, threshold(2, 2), nil), 3, []int{36}, false},
		"one seat twice":   {short, dealerTrial("seat-twice"), 3, payloadParts, true},
		"one misfit":       {short, dealerTrial("one-misfit"), 1, payloadParts, true},
		"no spare to tell": {short, misdeal(short, threshold(3, 4), spoil(0, 0)), 5, payloadParts, true},
		"several misfits":  {short, misdeal(short, threshold(2, 4), spoil(0, 0, 1)), 6, []int{36}, true},
		"a long misfit":    {long, misdeal(long, threshold(2, 3), spoil(1, 0)), 6, []int{36}, true},
	} {
		t.Run(name, func(t *testing.T) {
			eachFault(t, c.least, c.offsets, func(f *fault) {
				var out bytes.Buffer
				_, err := combinerWith(f, c.shares).WriteTo(&out)
				whole := err == nil && bytes.Equal(out.Bytes(), c.secret) && !f.lasting
				refused := errors.Is(err, ErrInconsistent) && out.Len() < len(c.secret) && bytes.HasPrefix(c.secret, out.Bytes())
				// A search may have its answer before a lasting fault begins.
				answered := err == nil && bytes.Equal(out.Bytes(), c.secret) && c.misfit
				if !whole && !answered && (!refused || f.at < 0) {
					t.Errorf("combine, %+v: %d bytes, %v", *f, out.Len(), err)
				}
			})
			eachFault(t, c.least, c.offsets[:1], func(f *fault) {
				err := combinerWith(f, c.shares).Verify()
				if (c.misfit || f.lasting) && !errors.Is(err, ErrInconsistent) {
					t.Errorf("verify, %+v: %v", *f, err)
				}
			})
		})
	}
}

func TestAFaultInARecord(t *testing.T) {
	dealt := must(Split([]byte("real"), threshold(2, 3), nil))
	shares := [][]byte{dealt[0].Bytes(), dealt[1].Bytes(), dealt[2].Bytes()}
	sealed := must(SealRecord(Record{Shares: dealt}))
	eachFault(t, 1, payloadParts, func(f *fault) {
		if _, err := combinerWith(f, shares).sealRecord(nil); errors.Is(err, ErrInconsistent) != (f.at >= 0) {
			t.Errorf("sealing, %+v: %v", *f, err)
		}
	})
	eachFault(t, 1, payloadParts, func(f *fault) {
		if _, err := combinerWith(f, shares).OpenRecord(sealed); errors.Is(err, ErrInconsistent) != (f.at >= 0) {
			t.Errorf("opening, %+v: %v", *f, err)
		}
	})
}

// A fault in the first chunk stops the split. One in a later chunk fails Verify,
// and a recovery gets past it or refuses.
func TestAFaultInASplit(t *testing.T) {
	cryptotest.SetGlobalRandom(t, 1)
	for _, c := range []struct {
		s      *scheme.Scheme
		size   int
		chunks int
	}{{bank, 4, 1}, {threshold(2, 2), 2*chunkSize + 1, 3}, {threshold(2, 3), chunkSize + 1, 2}} {
		secret, seats := testSecret(c.size), len(c.s.Holders())
		eachFault(t, c.chunks*seats+1, []int{36}, func(f *fault) {
			if f.lasting {
				return // faults in several shares may cancel
			}
			d := newDealer(bytes.NewReader(secret), c.s)
			d.combine = f.combine
			d.share = func(shares [][]byte, payload []byte) error {
				err := c.s.SplitInto(shares, payload)
				for _, data := range shares {
					f.strike(data)
				}
				return err
			}
			buffers, writers, shares := make([]bytes.Buffer, seats), make([]io.Writer, seats), make([][]byte, seats)
			for seat := range writers {
				writers[seat] = &buffers[seat]
			}
			_, err := d.split(writers, &Options{})
			for seat := range shares {
				shares[seat] = buffers[seat].Bytes()
			}
			if inFirst := 0 <= f.at && f.at <= seats; inFirst {
				if !errors.Is(err, ErrInconsistent) || len(bytes.Join(shares, nil)) > 0 {
					t.Errorf("%d bytes, %+v: %v", c.size, *f, err)
				}
				return
			}
			if _, err := verifyAll(shares...); errors.Is(err, ErrInconsistent) != (f.at >= 0) {
				t.Errorf("%d bytes, %+v: Verify gives %v", c.size, *f, err)
			}
			if got, _, err := Combine(shares, nil); !bytes.Equal(got, secret) && !errors.Is(err, ErrInconsistent) {
				t.Errorf("%d bytes, %+v: %d bytes, %v", c.size, *f, len(got), err)
			}
		})
	}
}
