package share

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/cryptotest"

	"github.com/fxamacker/cbor/v2"

	"github.com/hss/hss/scheme"
)

func dealerTrial(name string) (shares [][]byte) {
	for _, path := range must(filepath.Glob("testdata/dealer/" + name + "/*")) {
		shares = append(shares, must(os.ReadFile(path)))
	}
	return shares
}

func verifyAll(shares ...[]byte) (*Report, error) {
	var readers []*Reader
	for _, data := range shares {
		readers = append(readers, Open("x", bytes.NewReader(data))...)
	}
	return Verify(readers)
}

func named(report *Report) (holders []string) {
	for _, e := range report.SetAside {
		holders = append(holders, e.Holder)
	}
	return holders
}

// wantMisfits wants a recovery to go on without just these, and Verify to fail
// and name the same.
func wantMisfits(t *testing.T, secret []byte, shares [][]byte, holders ...string) {
	t.Helper()
	combined := wantSecret(t, secret, shares...)
	verified, err := verifyAll(shares...)
	if !errors.Is(err, ErrInconsistent) {
		t.Fatalf("Verify: %v", err)
	}
	for _, report := range []*Report{combined, verified} {
		if !slices.Equal(named(report), holders) || report.Doubt != nil {
			t.Fatalf("named %v, want %v; %v", named(report), holders, report.Doubt)
		}
	}
}

// misdeal splits as a faulty dealer would: fault changes chunks before they are signed.
func misdeal(secret []byte, s *scheme.Scheme, fault func(d *dealer, index uint64)) [][]byte {
	d := newDealer(bytes.NewReader(secret), s)
	must(0, d.begin(&Options{}))
	shares := make([][]byte, len(d.headers))
	for seat, h := range d.headers {
		shares[seat] = bytes.Clone(h.Raw)
	}
	for index, last := uint64(0), false; !last; index++ {
		must(d.deal(d.current, index))
		last = d.current[0].Last
		fault(d, index)
		for seat := range shares {
			d.current[seat].Sign(d.headers[seat], d.key)
			shares[seat] = append(shares[seat], d.current[seat].Frame...)
		}
	}
	return shares
}

// spoil changes a different byte for each seat, in one chunk.
func spoil(chunk uint64, seats ...int) func(*dealer, uint64) {
	return func(d *dealer, index uint64) {
		for _, seat := range seats {
			if data := d.current[seat].Data; index == chunk {
				data[len(data)-1-seat] ^= 4
			}
		}
	}
}

func TestSharesOfAFaultyDealer(t *testing.T) {
	wantMisfits(t, []byte("real"), dealerTrial("one-misfit"), "h0")
	wrongLength := dealerTrial("wrong-length")
	secret, _, _ := Combine(wrongLength[1:3], nil)
	wantMisfits(t, secret, wrongLength, "h0")

	if _, err := verifyAll(dealerTrial("two-secrets")...); !errors.Is(err, ErrInconsistent) {
		t.Errorf("two secrets verify: %v", err)
	}
	if got, _, err := Combine(dealerTrial("two-secrets"), nil); got != nil || !errors.Is(err, ErrInconsistent) {
		t.Errorf("two secrets combine: %q, %v", got, err)
	}

	twice := dealerTrial("seat-twice")
	for range 2 {
		report := wantSecret(t, []byte("real"), twice...)
		if len(report.SetAside) != 1 || slices.Contains(report.Used, report.SetAside[0].Holder) {
			t.Errorf("one seat twice: %+v", report)
		}
		if _, err := verifyAll(twice...); !errors.Is(err, ErrInconsistent) {
			t.Errorf("one seat twice verifies: %v", err)
		}
		slices.Reverse(twice)
	}
	if _, err := verifyAll(twice[1:]...); !errors.Is(err, ErrInconsistent) {
		t.Errorf("one seat twice, and no quorum: %v", err)
	}

	for name, want := range map[string]error{"weak-key": ErrDamaged, "newer": ErrNewer} {
		if err := open(dealerTrial(name)[0]).Err(); !errors.Is(err, want) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestAMisfitInAnySeatAndChunk(t *testing.T) {
	cryptotest.SetGlobalRandom(t, 1)
	for _, s := range []*scheme.Scheme{bank, threshold(3, 5), threshold(3, 4), threshold(1, 2)} {
		for seat, holder := range s.Holders() {
			wantMisfits(t, testSecret(32), misdeal(testSecret(32), s, spoil(0, seat)), holder)
		}
	}
	long := testSecret(2*chunkSize + 3000)
	for chunk := range uint64(3) {
		wantMisfits(t, long, misdeal(long, bank, spoil(chunk, int(2*chunk))), bank.Holders()[2*chunk])
	}
	for seat, holder := range threshold(2, 4).Holders() {
		for _, secret := range [][]byte{long, long[:2*chunkSize]} { // it ends early, or goes on
			shares := misdeal(secret, threshold(2, 4), func(d *dealer, index uint64) {
				if c := &d.current[seat]; index == 1 {
					d.current[seat].Reset(index, !c.Last, len(c.Data))
				}
			})
			wantMisfits(t, secret, shares, holder)
		}
	}
}

func TestSeveralMisfits(t *testing.T) {
	cryptotest.SetGlobalRandom(t, 2)
	secret := testSecret(32)
	wantMisfits(t, secret, misdeal(secret, threshold(3, 9), spoil(0, 0, 2, 7)), "share-1", "share-3", "share-8")

	// The first three coefficients are all 1, so these faults cancel in that quorum.
	cancelling := func(d *dealer, _ uint64) {
		d.current[0].Data[40] ^= 1
		d.current[1].Data[40] ^= 1
	}
	wantMisfits(t, secret, misdeal(secret, threshold(3, 8), cancelling), "share-1", "share-2")

	pair := scheme.Threshold(2, 2)
	withPair := must(scheme.New(scheme.Policy{Levels: []scheme.Level{
		{Holders: append([]scheme.Holder{{Name: "pair", Group: &pair}}, scheme.Named("a", "b", "c")...), Threshold: 2},
	}}))
	long := testSecret(chunkSize + 1)
	for what, c := range map[string]struct {
		secret []byte
		shares [][]byte
	}{
		"two of five":   {secret, misdeal(secret, threshold(3, 5), spoil(0, 0, 1))},
		"one of a pair": {long, misdeal(long, withPair, spoil(0, 1))},
	} {
		report := wantSecret(t, c.secret, c.shares...)
		if report.SetAside != nil || report.Doubt == nil || !slices.Equal(report.Doubt.Suspects, []string{"share-1", "share-2"}) {
			t.Errorf("%s: %+v", what, report)
		}
		if _, err := verifyAll(c.shares...); !errors.As(err, new(*MisfitError)) {
			t.Errorf("%s: %v", what, err)
		}
	}
	if got, _, err := Combine(misdeal(secret, threshold(3, 5), spoil(0, 0, 1, 2)), nil); got != nil || !errors.Is(err, ErrInconsistent) {
		t.Errorf("no sound quorum: %v", err)
	}
}

func TestTheRightOneOfTwoSharesForASeatIsUsed(t *testing.T) {
	var right []byte
	shares := misdeal(testSecret(32), threshold(2, 2), func(d *dealer, index uint64) {
		d.current[0].Sign(d.headers[0], d.key)
		right = slices.Concat(d.headers[0].Raw, d.current[0].Frame)
		spoil(0, 0)(d, index)
	})
	if report := wantSecret(t, testSecret(32), append(shares, right)...); len(report.SetAside) != 1 || report.SetAside[0].Name != "share 1" {
		t.Errorf("%+v", report)
	}
}

// Three tellers are no quorum, and their shares still depend on each other.
func TestRelationsAreCheckedWithoutAQuorum(t *testing.T) {
	shares := misdeal(testSecret(32), bank, spoil(0, di))
	if report, err := verifyAll(shares[cy], shares[ed]); err != nil || len(report.Used) != 0 {
		t.Errorf("two tellers: %v, %v", report, err)
	}
	if report, err := verifyAll(shares[cy:]...); !errors.Is(err, ErrInconsistent) || report.SetAside != nil {
		t.Errorf("three tellers: %v, %v", report, err)
	}
}

func TestAPlantedQuorum(t *testing.T) {
	cryptotest.SetGlobalRandom(t, 3)
	planted, real := split([]byte("planted"), threshold(2, 2), nil), split(testSecret(32), bank, nil)
	realText := strings.Join(numbered(split(testSecret(32), bank, &Options{Text: true})[0])[:2], "\n")
	pair := bytes.Join(planted, nil)
	for what, shares := range map[string][][]byte{
		"the trial":                dealerTrial("planted-pair"),
		"beside a locked share":    {pair, []byte("age-encryption.org/v1\n")},
		"beside an emptied share":  {pair, {}},
		"in two files":             {planted[0], planted[1], flip(real[0], 200, 1)},
		"beside a cut share":       {planted[0], planted[1], real[0][:30]},
		"beside a cut text share":  {planted[0], planted[1], []byte(realText)},
		"in one file with another": {slices.Concat(pair, flip(real[0], 200, 1))},
	} {
		if got, _, err := Combine(shares, nil); got != nil || !errors.Is(err, ErrUnconfirmed) {
			t.Errorf("%s: %q, %v", what, got, err)
		}
		if got, _, err := Combine(shares, &open(shares[0]).Header().Fingerprint); string(got) != "planted" {
			t.Errorf("%s, confirmed: %v", what, err)
		}
	}
	// A damaged share of the same split is no sign of anything.
	wantSecret(t, testSecret(32), bytes.Join(real[1:], nil), flip(real[0], 20, 1))

	apart := []*Reader{open(planted[0]), open(planted[1]), open(nil)}
	FromOneSource(apart[:2])
	if _, err := NewCombiner(apart, nil); !errors.Is(err, ErrUnconfirmed) {
		t.Errorf("from one sender: %v", err)
	}
}

func TestAnUnknownKeyMayHoldAnything(t *testing.T) {
	share := split(testSecret(32), bank, nil)[ann]
	wide := map[int]int{}
	for i := range 300 {
		wide[i] = i
	}
	for what, newer := range map[string][]byte{
		"a long array":  with(share, 9, make([]int, 70_000)),
		"a wide map":    with(share, 9, wide),
		"32 deep":       with(share, 9, cbor.RawMessage(strings.Repeat("\x81", 32)+"\x00")),
		"an odd tag":    bytes.Replace(with(share, 9, cbor.RawMessage("\xc6\x61x")), []byte("\xc6\x61x"), []byte("\xc1\x61x"), 1),
		"broken UTF-8":  with(share, 9, cbor.RawMessage("\x61\xff")),
		"an array key":  with(share, [1]int{1}, 1),
		"a key of zero": with(share, 0, 1),
		"many keys": forge(share, func(_ *wireHeader, split map[any]any, _ []byte) {
			for i := range 300 {
				split[uint64(9+i)] = 0
			}
		}),
	} {
		if err := open(newer).Err(); !errors.Is(err, ErrNewer) {
			t.Errorf("%s: %v", what, err)
		}
	}
}

func TestOtherSplitsAreReported(t *testing.T) {
	real, stale := split(testSecret(32), bank, nil), split(testSecret(32), bank, nil)
	want := &open(real[0]).Header().Fingerprint
	_, report, err := Combine([][]byte{real[ann], stale[ed], real[cy], real[di]}, want)
	if err != nil || !slices.Equal(named(report), []string{"ed"}) || !errors.Is(report.SetAside[0], ErrOtherSplit) {
		t.Errorf("%+v, %v", report, err)
	}
	_, _, err = Combine([][]byte{real[ann], stale[ed]}, want)
	e, ok := errors.AsType[*Error](err)
	if !ok || e.Name != "share 2" || !errors.As(err, new(*scheme.QuorumError)) || errors.Is(err, ErrDamaged) {
		t.Errorf("%v", err)
	}
}

func TestReportsSurviveJSON(t *testing.T) {
	secret := testSecret(32)
	shares := misdeal(secret, bank, spoil(0, ed))
	var text bytes.Buffer
	must(0, open(shares[bo]).WriteText(&text))
	lines := numbered(text.Bytes())
	gap := []byte(strings.Join(slices.Delete(lines, 8, 9), "\n"))
	given := append(shares, gap, []byte("hello"), dealerTrial("newer")[0], split(secret, bank, nil)[0])
	_, report, err := Combine(given, &open(shares[0]).Header().Fingerprint)
	if err != nil || len(report.SetAside) != 5 {
		t.Fatal(report, err)
	}
	report.Doubt = &MisfitError{Suspects: []string{"a"}}
	var back Report
	must(0, json.Unmarshal(must(json.Marshal(report)), &back))
	if back.Fingerprint != report.Fingerprint || !back.Created.Equal(report.Created) || !slices.Equal(back.Used, report.Used) ||
		!reflect.DeepEqual(back.Doubt, report.Doubt) || !slices.Equal(back.Scheme.Describe(), bank.Describe()) {
		t.Errorf("%+v", back)
	}
	for i, e := range report.SetAside {
		if back.SetAside[i].Error() != e.Error() {
			t.Errorf("%v reads back as %v", e, back.SetAside[i])
		}
		for _, cause := range []error{ErrDamaged, ErrNewer, ErrNotShare, ErrOtherSplit, ErrInconsistent} {
			if errors.Is(back.SetAside[i], cause) != errors.Is(e, cause) {
				t.Errorf("%v and %v", e, cause)
			}
		}
	}
	if e, ok := errors.AsType[*LineError](back.SetAside[1]); !ok || !slices.Equal(e.Lines, []int{9}) {
		t.Errorf("the lines are lost: %v", back.SetAside[1])
	}

	var h Header
	must(0, json.Unmarshal(must(json.Marshal(open(shares[di]).Header())), &h))
	if h.Holder != "di" || h.Scheme.Place(h.Seat) != "tellers" || h.Scheme.Missing([]int{h.Seat}).More != 2 {
		t.Errorf("%+v", h)
	}
}

func TestZeroValuesDoNotPanic(t *testing.T) {
	for _, v := range []any{
		&Combiner{}, &Error{}, &Fingerprint{}, &Found{}, &Header{}, &Info{}, new(Kind), &LineError{}, &LineError{Repeated: true},
		&MisfitError{}, &MixedError{}, &MixedError{Splits: []Found{{}}}, &Options{}, &Reader{}, &Record{}, &Report{}, &Share{},
	} {
		value := reflect.ValueOf(v)
		for i := range value.NumMethod() {
			method := value.Method(i)
			if value.Type().Method(i).Name == "Format" {
				continue // Sprint calls it, below
			}
			var args []reflect.Value
			for in := range method.Type().Ins() {
				arg := reflect.Zero(in)
				if in == reflect.TypeFor[io.Writer]() {
					arg = reflect.ValueOf(io.Discard)
				}
				args = append(args, arg)
			}
			method.Call(args)
		}
		if text := fmt.Sprint(v); strings.Contains(text, "PANIC") {
			t.Errorf("%T: %s", v, text)
		}
	}
}
