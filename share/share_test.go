package share

import (
	"bytes"
	"crypto/rand"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	mrand "math/rand/v2"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/iotest"

	"github.com/fxamacker/cbor/v2"
	"pgregory.net/rapid"

	"github.com/hss/hss/scheme"
)

// Facts from the format's page.
const (
	magic         = "\xd9\xd9\xf7\x85\x63hss"
	tagLength     = 3
	chunkSize     = 512 << 10
	chunkTail     = 2 + 64
	keySize       = 16
	lineBytes     = 20
	lineSymbols   = 43
	repairSymbols = 47
)

var (
	maxHeldLines = textFormat.MaxHeld / lineBytes
	encoding     = must(cbor.CoreDetEncOptions().EncMode())
)

// The bank's seats.
const (
	ann = iota
	bo
	cy
	di
	ed
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

var bank = must(scheme.New(scheme.Policy{Levels: []scheme.Level{
	{Name: "managers", Holders: scheme.Named("ann", "bo"), Require: 1},
	{Name: "tellers", Holders: scheme.Named("cy", "di", "ed"), Threshold: 3},
}}))

func threshold(k, n int) *scheme.Scheme { return must(scheme.New(scheme.Threshold(k, n))) }

func testSecret(n int) []byte {
	secret := make([]byte, n)
	must(mrand.NewChaCha8([32]byte{byte(n)}).Read(secret))
	return secret
}

func split(secret []byte, s *scheme.Scheme, options *Options) (encoded [][]byte) {
	for _, share := range must(Split(secret, s, options)) {
		encoded = append(encoded, share.Bytes())
	}
	return encoded
}

func open(data []byte) *Reader { return Open("x", bytes.NewReader(data))[0] }

func wantSecret(t testing.TB, secret []byte, shares ...[]byte) *Report {
	t.Helper()
	got, report, err := Combine(shares, nil)
	if err != nil || !bytes.Equal(got, secret) {
		t.Fatalf("got %d bytes and %v, want the secret of %d", len(got), err, len(secret))
	}
	return report
}

func wantError[E error](t testing.TB, shares ...[]byte) E {
	t.Helper()
	got, _, err := Combine(shares, nil)
	e, ok := errors.AsType[E](err)
	if !ok || got != nil {
		t.Fatalf("got %d bytes and %v, want %T", len(got), err, e)
	}
	return e
}

func TestRoundTrip(t *testing.T) {
	lengths := []int{chunkSize - 1, chunkSize, chunkSize + 1, 2 * chunkSize}
	if !testing.Short() {
		lengths = append(lengths, chunkSize-32, chunkSize+32, 2*chunkSize-1, 2*chunkSize+1, 20_000, 40_000)
	}
	for n := 1; n <= 100; n++ {
		lengths = append(lengths, n)
	}
	for _, n := range lengths {
		for i, edge := range []byte{0, '\n'} {
			secret := testSecret(n)
			for k := range min(n, 3) {
				secret[k], secret[n-1-k] = edge, edge
			}
			text := i == 1 && (n < 100_000 || !testing.Short())
			s := split(secret, bank, &Options{Text: text})
			wantSecret(t, secret, s[ed], s[ann], s[cy])
			s = split(secret, threshold(2, 2), nil)
			wantSecret(t, secret, s...)
		}
	}
}

func TestLongTextIsStreamed(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	secret := testSecret(maxHeldLines*lineBytes + chunkSize)
	s := split(secret, threshold(2, 2), &Options{Text: true})
	src := bytes.NewReader(s[0])
	if Open("x", src); src.Len() == 0 {
		t.Error("Open read all of it")
	}
	wantSecret(t, secret, s...)
	lines := numbered(s[0])
	n := len(lines) - 1500
	for _, c := range []struct {
		lines []string
		want  LineError
	}{
		{slices.Delete(slices.Clone(lines), n, n+1), LineError{Lines: []int{n + 1}}},
		{slices.Insert(slices.Clone(lines), n, lines[n]), LineError{Lines: []int{n + 1}, Repeated: true}},
		{slices.Delete(slices.Clone(lines), 1999, 2000), LineError{Lines: []int{2000}}},
		{lines[:len(lines)-1], LineError{Lines: []int{len(lines)}}},
	} {
		wantLine(t, strings.Join(c.lines, "\n"), c.want)
	}
}

// Any superset of a quorum, in any order and with repeats, gives the secret.
func TestAnyOrderSurplusAndRepeats(t *testing.T) {
	secret := testSecret(32)
	shares := split(secret, bank, nil)
	property := rapid.SliceOfN(rapid.IntRange(ann, ed), 1, 9)
	for seed := range 200 {
		var given [][]byte
		present := map[int]bool{}
		for _, seat := range property.Example(seed) {
			given, present[seat] = append(given, shares[seat]), true
		}
		if len(present) < 3 || !present[ann] && !present[bo] {
			_ = wantError[*scheme.QuorumError](t, given...)
			continue
		}
		for _, report := range []*Report{wantSecret(t, secret, given...), wantSecret(t, secret, bytes.Join(given, nil))} {
			if len(report.Used) != 3 || report.SetAside != nil {
				t.Fatalf("seats %v: %+v", present, report)
			}
		}
	}
	if e := wantError[*scheme.QuorumError](t, shares[cy:]...); e.Needed() != "1 more from managers" {
		t.Error(e)
	}
}

func TestLimits(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	long := func(i int) string { return fmt.Sprintf("%s%04d", strings.Repeat("é", 60), i) }
	var sixteen, most, deep scheme.Policy
	for i := range 16 {
		sixteen.Levels = append(sixteen.Levels, scheme.Level{Name: long(i), Holders: scheme.Named(long(i), long(100+i)), Threshold: i + 2})
	}
	most.Levels = []scheme.Level{{Threshold: 8}}
	for i := range 8 {
		name := fmt.Sprint("g", i)
		group := scheme.Policy{Levels: []scheme.Level{{Holders: scheme.Numbered(name, 128), Threshold: 100}}}
		most.Levels[0].Holders = append(most.Levels[0].Holders, scheme.Holder{Name: name, Group: &group})
	}
	deep = scheme.Threshold(2, 2)
	for i := range 4 {
		inner := deep
		deep = scheme.Policy{Levels: []scheme.Level{{Holders: []scheme.Holder{{Name: long(i)}, {Name: long(9 + i), Group: &inner}}, Threshold: 2}}}
	}
	levels := func(a, b, c int) scheme.Policy {
		return scheme.Policy{Levels: []scheme.Level{
			{Name: "a", Holders: scheme.Numbered("a", a), Threshold: a},
			{Name: "b", Holders: scheme.Numbered("b", 30), Threshold: b},
			{Name: "c", Holders: scheme.Numbered("c", 30), Threshold: c},
		}}
	}
	for name, p := range map[string]scheme.Policy{
		"255 of 255": scheme.Threshold(255, 255), "16 levels": sixteen, "1,024 holders": most, "4 deep": deep,
		"degree 1,023 and threshold 64": levels(22, 60, 64), // 1 + 121 + 900, rounded up to odd
	} {
		s, err := scheme.New(p)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		secret := testSecret(32)
		shares := split(secret, s, &Options{Label: strings.Repeat("界", 200)})
		wantSecret(t, secret, shares...)
		if strings.HasPrefix(name, "degree") {
			wantSecret(t, secret, shares[len(shares)-64:]...)
		}
	}
}

type counter int

func (c *counter) Write(p []byte) (int, error) { *c += counter(len(p)); return len(p), nil }

func TestShareSizes(t *testing.T) {
	for _, share := range split(testSecret(32), bank, nil) {
		if len(share) > 288 {
			t.Errorf("a key's share is %d bytes", len(share))
		}
	}
	if a, b := split([]byte("x"), bank, nil), split(testSecret(32), bank, nil); len(a[0]) != len(b[0]) {
		t.Error("the size shows a password's length")
	}
	if testing.Short() {
		return
	}
	const size = 100 << 20
	var n [5]counter
	must(SplitStream([]io.Writer{&n[0], &n[1], &n[2], &n[3], &n[4]}, io.LimitReader(mrand.NewChaCha8([32]byte{}), size), bank, nil))
	if slices.Min(n[:]) < size || slices.Max(n[:]) > size+size/1000 {
		t.Errorf("100 MiB gives shares of %d bytes", n)
	}
}

func TestHeader(t *testing.T) {
	options := Options{Label: "root 🔑", Kind: SealedKey, SealedFile: "backup.tar.age"}
	shares := must(Split(testSecret(32), bank, &options))
	h := open(shares[di].Bytes()).Header()
	if h.Holder != "di" || h.Seat != di || h.Fingerprint != shares[ann].Fingerprint || !h.Created.Equal(shares[ann].Created) ||
		(Options{Label: h.Label, Kind: h.Kind, SealedFile: h.SealedFile}) != options || !slices.Equal(h.Scheme.Describe(), bank.Describe()) {
		t.Errorf("%+v", h)
	}
	if got := must(ParseFingerprint(strings.ToUpper(strings.ReplaceAll(h.Fingerprint.String(), "-", " ")))); got != h.Fingerprint {
		t.Errorf("the fingerprint reads back as %v", got)
	}
	var back Fingerprint
	if text := must(json.Marshal(h.Fingerprint)); json.Unmarshal(text, &back) != nil || back != h.Fingerprint || len(text) != 41 {
		t.Errorf("the fingerprint's JSON is %s", text)
	}
	if _, err := ParseFingerprint(h.Fingerprint.String()[:34]); err == nil {
		t.Error("part of a fingerprint is accepted")
	}
	if _, err := Split([]byte("x"), h.Scheme, nil); err == nil {
		t.Error("a policy with no names is split")
	}
	for _, bad := range []Options{
		{Label: strings.Repeat("x", 201)}, {Label: "a\nb"}, {Label: "\u202e"}, {Label: "\xff"}, {Kind: 3}, {Kind: -1},
		{Kind: SealedKey}, {SealedFile: "x"}, {Kind: SealedKey, SealedFile: "../x"}, {Kind: SealedKey, SealedFile: ".."},
	} {
		if _, err := Split([]byte("x"), bank, &bad); err == nil {
			t.Errorf("%+v is accepted", bad)
		}
	}
}

func TestNoOtherHolderIsNamed(t *testing.T) {
	names := []string{"alexandra", "bartholomew", "cassiopeia"}
	s := must(scheme.New(scheme.Policy{Levels: []scheme.Level{
		{Name: "owner", Holders: scheme.Named(names[0]), Require: 1},
		{Name: "friends", Holders: scheme.Named(names[1:]...), Threshold: 2},
	}}))
	for _, text := range []bool{false, true} {
		for seat, share := range split(testSecret(32), s, &Options{Text: text}) {
			for other, name := range names {
				if bytes.Contains(share, []byte(name)) != (other == seat) {
					t.Errorf("%s's share and the name %s", names[seat], name)
				}
			}
		}
	}
}

// The chunks' heads are written by hand, so a CBOR library checks them.
func TestSharesAreDeterministicCBOR(t *testing.T) {
	for size, items := range map[int]int{1: 2, 300: 2, 70_000: 2, chunkSize + 1: 3} {
		rest := split(testSecret(size), bank, nil)[cy][tagLength:]
		for ; len(rest) > 0; items-- {
			var item any
			after := must(cbor.UnmarshalFirst(rest, &item))
			if !bytes.Equal(must(encoding.Marshal(item)), rest[:len(rest)-len(after)]) {
				t.Errorf("%d bytes: an item is not in deterministic encoding", size)
			}
			rest = after
		}
		if items != 0 {
			t.Errorf("%d bytes: %d items too few", size, items)
		}
	}
}

func TestMixedSplits(t *testing.T) {
	secret := testSecret(32)
	real, planted := split(secret, bank, nil), split([]byte("planted"), threshold(1, 1), nil)
	all := append(slices.Clone(real), planted[0])
	if e := wantError[*MixedError](t, all...); len(e.Splits) != 2 || len(e.Splits[0].Names) != 5 || e.Splits[1].Names[0] != "share 6" {
		t.Error(e)
	}
	want := open(real[0]).Header().Fingerprint
	if got, _, err := Combine(all, &want); err != nil || !bytes.Equal(got, secret) {
		t.Errorf("with the fingerprint: %v", err)
	}
	for _, want := range []Fingerprint{want, {}} {
		if _, _, err := Combine(planted, &want); !errors.As(err, new(*MixedError)) {
			t.Errorf("another split's share: %v", err)
		}
	}
	for _, aside := range [][]byte{real[0][:200], flip(real[0], len(magic), 3), []byte("locked")} {
		given := [][]byte{aside, planted[0], planted[0]}
		if _, _, err := Combine(given, nil); !errors.Is(err, ErrUnconfirmed) {
			t.Errorf("a lone share beside an unreadable one: %v", err)
		}
		if got, _, err := Combine(given, &open(planted[0]).Header().Fingerprint); string(got) != "planted" {
			t.Errorf("the same, confirmed: %v", err)
		}
	}
}

func TestFailingSourceSignsNoLastChunk(t *testing.T) {
	for _, failure := range []error{io.ErrUnexpectedEOF, fmt.Errorf("wrapped: %w", io.EOF), os.ErrClosed} {
		for _, n := range []int{0, 10, chunkSize, chunkSize + 1, 2*chunkSize + 5} {
			var a, b bytes.Buffer
			src := io.MultiReader(bytes.NewReader(testSecret(n)), failing{failure})
			if _, err := SplitStream([]io.Writer{&a, &b}, src, threshold(2, 2), nil); !errors.Is(err, failure) {
				t.Fatalf("%d bytes, then %v: got %v", n, failure, err)
			}
			_ = wantError[*Error](t, a.Bytes(), b.Bytes())
		}
	}
	if _, err := Split(nil, bank, nil); !errors.Is(err, ErrEmpty) {
		t.Errorf("an empty secret: %v", err)
	}
}

type failing struct{ err error }

func (f failing) Read([]byte) (int, error)  { return 0, f.err }
func (f failing) Write([]byte) (int, error) { return 0, f.err }

func TestFailingWritersReadersAndRandomness(t *testing.T) {
	broken, secret := errors.New("broken"), testSecret(chunkSize+1)
	for _, text := range []bool{false, true} {
		for given, want := range map[error]error{broken: broken, nil: io.ErrShortWrite} {
			if _, err := SplitStream([]io.Writer{io.Discard, failing{given}}, strings.NewReader("x"), threshold(2, 2), &Options{Text: text}); !errors.Is(err, want) {
				t.Errorf("a failing writer: %v", err)
			}
		}
	}
	s := split(secret, threshold(1, 1), nil)[0]
	r := open(s)
	c := must(NewCombiner([]*Reader{r}, nil))
	if _, err := c.WriteTo(failing{broken}); !errors.Is(err, broken) || c.Verify() == nil || r.Check() != nil {
		t.Errorf("a failing output: %v, and then the share: %v", err, r.Err())
	}
	for _, n := range []int{0, 5, 200, len(s) - 1} {
		readers := Open("x", io.MultiReader(bytes.NewReader(s[:n]), failing{broken}))
		if err := readers[0].Check(); len(readers) != 1 || !errors.Is(err, broken) {
			t.Errorf("an input that fails after %d bytes: %d shares, %v", n, len(readers), err)
		}
	}
	if err := Open("x", failing{nil})[0].Err(); !errors.Is(err, io.ErrNoProgress) {
		t.Errorf("an input that stalls: %v", err)
	}

	working := rand.Reader
	defer func() { rand.Reader = working }()
	for _, n := range []int64{0, 48, 85} { // the keys, the first chunk, the second
		rand.Reader = io.MultiReader(io.LimitReader(working, n), failing{broken})
		if _, err := Split(secret, bank, nil); !errors.Is(err, broken) {
			t.Errorf("randomness that fails after %d bytes: %v", n, err)
		}
	}
}

func TestAwkwardReaders(t *testing.T) {
	secret := testSecret(5000)
	for _, wrap := range []func(io.Reader) io.Reader{iotest.OneByteReader, iotest.DataErrReader, iotest.HalfReader} {
		var a, b, got bytes.Buffer
		must(SplitStream([]io.Writer{&a, &b}, wrap(bytes.NewReader(secret)), threshold(2, 2), nil))
		if err := open(b.Bytes()).WriteText(&a); err != nil {
			t.Fatal(err)
		}
		must(must(NewCombiner(Open("x", wrap(&a)), nil)).WriteTo(&got))
		if !bytes.Equal(got.Bytes(), secret) {
			t.Error("wrong secret")
		}
	}
}

func TestMisuseIsAnError(t *testing.T) {
	long := open(split(testSecret(chunkSize+1), threshold(1, 1), nil)[0])
	closed := open(split(testSecret(1), threshold(1, 1), nil)[0])
	frame := closed.stream.Chunk().Frame
	if err := errors.Join(long.Check(), closed.Close()); err != nil || slices.Max(frame) != 0 {
		t.Fatalf("Close left the share in memory, or %v", err)
	}
	for _, r := range []*Reader{long, closed, {}, nil} {
		if _, err := NewCombiner([]*Reader{r}, nil); err == nil {
			t.Errorf("%v is combined", r)
		}
	}
	second := func(_ any, err error) error { return err }
	for i, err := range []error{
		closed.Check(), new(Reader).Check(), Open("", nil)[0].Err(), new(Combiner).Verify(), second(json.Marshal(Share{})),
		second(SplitStream([]io.Writer{io.Discard}, nil, threshold(1, 1), nil)),
		second(must(NewCombiner([]*Reader{open(split(testSecret(1), threshold(1, 1), nil)[0])}, nil)).WriteTo(nil)),
	} {
		if err == nil {
			t.Errorf("misuse %d: no error", i)
		}
	}
	for _, s := range []*scheme.Scheme{nil, {}, bank} {
		if _, err := SplitStream([]io.Writer{nil}, strings.NewReader("x"), s, nil); err == nil {
			t.Error("no error")
		}
	}
}

func TestPrintingShowsNoSecret(t *testing.T) {
	// With a threshold of 1 the share holds the secret as it is.
	secret := []byte("correct horse")
	shares := must(Split(secret, threshold(1, 1), nil))
	r := open(shares[0].Bytes())
	c := must(NewCombiner([]*Reader{r}, nil))
	must(c.checker.next(c.live)) // which leaves the piece in its workspace
	type hidden struct{ v any }
	for _, v := range []any{shares, &shares[0], r, *r, c, *c, c.Report(), hidden{shares[0]}, hidden{*r}, hidden{r}, hidden{*c}, hidden{c}} {
		for _, verb := range []string{"%v", "%+v", "%#v", "%s", "%x", "%d", "%q"} {
			out := fmt.Sprintf(verb, v)
			for _, form := range []string{string(secret), hex.EncodeToString(secret), "99 111 114 114", "0x63, 0x6f, 0x72"} {
				if strings.Contains(out, form) {
					t.Errorf("%s of %T shows the secret", verb, v)
				}
			}
		}
	}
}

func TestConcurrentUse(t *testing.T) {
	s := must(scheme.New(bank.Policy()))
	var wg sync.WaitGroup
	for i := range 8 {
		wg.Go(func() {
			secret := testSecret(1 + 2000*i)
			if got, _, err := Combine(split(secret, s, nil), nil); err != nil || !bytes.Equal(got, secret) {
				t.Error(err)
			}
		})
	}
	wg.Wait()
}

func BenchmarkShares(b *testing.B) {
	s := threshold(3, 5)
	for _, size := range []int{32, 64 << 20} {
		secret := testSecret(size)
		shares := split(secret, s, nil)
		b.Run(fmt.Sprint("split/", size), func(b *testing.B) {
			b.SetBytes(int64(size))
			b.ReportAllocs()
			for b.Loop() {
				must(SplitStream(slices.Repeat([]io.Writer{io.Discard}, 5), bytes.NewReader(secret), s, nil))
			}
		})
		b.Run(fmt.Sprint("combine/", size), func(b *testing.B) {
			b.SetBytes(int64(size))
			b.ReportAllocs()
			for b.Loop() {
				must(must(NewCombiner([]*Reader{open(shares[0]), open(shares[2]), open(shares[4])}, nil)).WriteTo(io.Discard))
			}
		})
	}
}
