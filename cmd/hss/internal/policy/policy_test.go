package policy

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"filippo.io/age"

	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/share"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func read(text string) (*Policy, error) { return Read("policy.yaml", strings.NewReader(text)) }

func wantUsage(t *testing.T, err error, words string) {
	t.Helper()
	if !errors.As(err, new(*problem.Usage)) || !strings.Contains(err.Error(), words) {
		t.Errorf("got %v, want %q", err, words)
	}
}

func TestEachWayGivesThePolicyThatIsMeant(t *testing.T) {
	flags := must(Levels([]string{"managers: ann, bo :REQUIRE=1", "tellers:3:threshold=3"}))
	for _, p := range []*Policy{flags, must(read(string(must(flags.Text()))))} {
		if got := strings.Join(p.Scheme.Holders(), " "); got != "ann bo tellers-1 tellers-2 tellers-3" {
			t.Errorf("the holders are %s", got)
		}
		for set := range 32 {
			seats := slices.DeleteFunc([]int{0, 1, 2, 3, 4}, func(seat int) bool { return set>>seat&1 == 0 })
			if want := len(seats) >= 3 && seats[0] < 2; p.Scheme.Opens(seats) != want {
				t.Errorf("seats %v: want %v", seats, want)
			}
		}
	}
	for holders, want := range map[string]string{"2": "share-1 share-2", "7,": "7", "Zoe\u0308, bo": "Zoë bo"} {
		if got := strings.Join(must(Named(1, holders)).Scheme.Holders(), " "); got != want {
			t.Errorf("%q: the holders are %s", holders, got)
		}
	}
}

func TestBadLevels(t *testing.T) {
	for spec, want := range map[string]string{
		"a":                           "a name and then the holders",
		"a:threshold=2":               "a name and then the holders",
		"a:03:threshold=2":            "leading zero",
		"a:3:weight=2":                "neither require=K nor threshold=K",
		"a:3:threshold=2:threshold=2": "given twice",
		"a:3:threshold=0":             "at least 1",
		"a:3:threshold=two":           "in digits",
		"a:99999999999:threshold=2":   "far too large",
	} {
		_, err := Levels([]string{spec})
		wantUsage(t, err, want)
	}
}

func TestSeat(t *testing.T) {
	p := must(Named(2, "ann,Zoë"))
	if must(p.Person("ann")).Seats[0] != 0 || must(p.Person("ZOE\u0308")).Seats[0] != 1 {
		t.Error("wrong seats")
	}
	_, err := p.Person("an")
	wantUsage(t, err, "The holders are ann, Zoë.")
}

func TestRecipients(t *testing.T) {
	const key = "age1243nlaxc52utnfpjesdcxsa8wzdqwtkyfdf0z7e3ud0wmkyulf2ssltsak"
	with := func(annKey string) *Policy {
		return must(read("{threshold: 2, holders: [{name: ann" + annKey + "}, {name: bo, key: " + key + "}]}"))
	}
	if got := must(with("").Recipients(nil)); got[0] != nil || got[1] == nil {
		t.Errorf("got %v", got)
	}
	_, err := with(", key: " + key).Recipients(nil)
	wantUsage(t, err, "policy.yaml: ann and bo have the same key")
	_, err = with(", key: " + key[:50]).Recipients(nil)
	wantUsage(t, err, "policy.yaml: the key of ann")
}

func TestARecordHoldsThePolicyOfItsShares(t *testing.T) {
	const text = "# As written.\n{threshold: 2, holders: [ann, bo, {name: cy, spare: true}]}"
	written := must(read(text))
	record := share.Record{Policy: must(written.Text()), Shares: must(share.Split([]byte("key"), written.Scheme, nil))}
	p := must(FromRecord("r", &record))
	if string(must(p.Text())) != text || !slices.Equal(p.Spares, []int{2}) {
		t.Errorf("got %q, with the spares %v", must(p.Text()), p.Spares)
	}
	_, err := read(string(must(share.SealRecord(record))))
	wantUsage(t, err, "is the record of a split")

	for _, forged := range []string{"{threshold: 1, holders: [ann, bo, cy]}", "{threshold: 2, holders: [ann, bo, eve]}"} {
		record.Policy = []byte(forged)
		if _, err := FromRecord("r", &record); !errors.As(err, new(*problem.Distrust)) {
			t.Errorf("%s: %v", forged, err)
		}
	}
}

// Another release may have found other levels and groups for the same rule.
func TestARecordsRuleNeedOnlyMeanWhatItsSharesDo(t *testing.T) {
	dealt := must(read("{threshold: 2, holders: [{name: g, threshold: 1, holders: [bo, cy]}, ann]}"))
	record := share.Record{Shares: must(share.Split([]byte("key"), dealt.Scheme, nil))}
	record.Policy = []byte("rule: ann and (bo or cy)\nholders: [ann, bo, {name: cy, spare: true}]")
	p := must(FromRecord("r", &record))
	if !slices.Equal(p.Scheme.Holders(), []string{"bo", "cy", "ann"}) || !slices.Equal(p.Spares, []int{1}) {
		t.Errorf("got %q, with the spares %v", p.Scheme.Holders(), p.Spares)
	}
	record.Policy = []byte("rule: bo and (ann or cy)")
	if _, err := FromRecord("r", &record); !errors.As(err, new(*problem.Distrust)) {
		t.Errorf("for another rule, got %v", err)
	}
}

func TestAPersonWithSeveralSeatsHasOneKey(t *testing.T) {
	key := must(age.GenerateX25519Identity()).Recipient().String()
	p := must(read("rule: 3 of (ann*2, bo, cy, di)\nholders: [{name: ann, spare: true, key: " + key + "}, bo, cy, di]"))
	recipients := must(p.Recipients(nil))
	if recipients[0] == nil || recipients[1] == nil || recipients[2] != nil || !slices.Equal(p.Spares, []int{0, 1}) {
		t.Errorf("got %v, with the spares %v", recipients, p.Spares)
	}
}

func TestNamesThatMislead(t *testing.T) {
	for name, want := range map[string]int{"ann.pub": 1, "pub": 0, "Ben and Cal": 1, "Alexander": 0} {
		if got := must(read("{threshold: 2, holders: [bo, cy, " + name + "]}")).Warnings(); len(got) != want {
			t.Errorf("%s: got %q", name, got)
		}
	}
}
