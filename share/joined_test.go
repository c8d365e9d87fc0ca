package share

import (
	"bytes"
	"errors"
	"slices"
	"testing"

	"github.com/hss/hss/scheme"
)

// seatedShares splits a secret among ann, who has the first two seats, and bo.
func seatedShares(secret []byte) (open func(seats ...int) []*Reader) {
	policy := scheme.Policy{Levels: []scheme.Level{{Holders: scheme.Named("ann", "ann", "bo"), Threshold: 2}}}
	shares := must(Split(secret, must(scheme.NewWithSeats(policy)), nil))
	return func(seats ...int) (readers []*Reader) {
		for _, seat := range seats {
			readers = append(readers, Open("share", bytes.NewReader(shares[seat].Bytes()))...)
		}
		return readers
	}
}

func TestJoinedShares(t *testing.T) {
	open := seatedShares([]byte("key"))
	for _, options := range []*Options{nil, {Text: true, Rule: "ann or nobody"}} {
		var file bytes.Buffer
		must(0, WriteJoined(&file, open(0, 1), options))
		secret, report, err := Combine([][]byte{file.Bytes()}, nil)
		if err != nil || string(secret) != "key" || !slices.Equal(report.Used, []string{"ann"}) {
			t.Errorf("got %q, %+v, %v", secret, report, err)
		}
	}
	for name, shares := range map[string][]*Reader{
		"none": nil, "nil": {nil}, "zero": {{}}, "two holders": open(0, 2), "a seat twice": open(0, 0),
		"two splits": append(open(0), seatedShares([]byte("key"))(1)...),
		"two chunks": seatedShares(make([]byte, 512<<10+1))(0, 1),
	} {
		var file bytes.Buffer
		if err := WriteJoined(&file, shares, nil); err == nil || file.Len() > 0 {
			t.Errorf("%s: wrote %d bytes, with %v", name, file.Len(), err)
		}
	}
}

func TestATagCountsOnlyForItsOwnShare(t *testing.T) {
	open := seatedShares([]byte("key"))
	var ann, bo bytes.Buffer
	must(0, WriteJoined(&ann, open(0, 1), &Options{Text: true}))
	must(0, WriteJoined(&bo, open(2), &Options{Text: true}))
	first, _, _ := bytes.Cut(ann.Bytes(), []byte("End of the share"))
	for _, change := range []func([]byte) []byte{bytes.Clone, bytes.ToLower} {
		var sizes []int
		for _, m := range Mend([]Text{{Data: change(slices.Concat(first, bo.Bytes()))}}, nil) {
			sizes = append(sizes, m.SetSize)
		}
		if slices.Sort(sizes); !slices.Equal(sizes, []int{0, 2}) {
			t.Errorf("got %v", sizes)
		}
	}
}

func TestOneHoldersQuorumMayBePlanted(t *testing.T) {
	open := seatedShares([]byte("key"))
	junk := Open("junk", bytes.NewReader([]byte("junk")))
	if _, err := NewCombiner(append(open(0, 1), junk...), nil); !errors.Is(err, ErrUnconfirmed) {
		t.Errorf("one holder, from two sources: %v", err)
	}
	if _, err := NewCombiner(append(open(0, 2), junk...), nil); err != nil {
		t.Errorf("two holders: %v", err)
	}
}
