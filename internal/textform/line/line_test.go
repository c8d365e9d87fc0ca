package line

import (
	"bytes"
	mrand "math/rand/v2"
	"slices"
	"strings"
	"testing"
)

const crockford = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"

func testData(n int) []byte {
	data := make([]byte, n)
	_, _ = mrand.NewChaCha8([32]byte{byte(n)}).Read(data) // which never fails
	return data
}

func TestSymbols(t *testing.T) {
	for v := range uint32(32) {
		if symbol(v) != crockford[v] {
			t.Errorf("symbol %d is %q", v, symbol(v))
		}
	}
	alike := strings.NewReplacer("O", "0", "I", "1", "L", "1")
	var all, values [256]byte
	for b := range all {
		all[b] = byte(b)
	}
	Decode(values[:], all[:])
	for _, b := range all {
		want := -1
		if b < 0x80 {
			want = strings.Index(crockford, alike.Replace(strings.ToUpper(string(rune(b)))))
		}
		if got, ok := Value(b); ok != (want >= 0) || ok && int(got) != want || values[b] != byte(want) {
			t.Errorf("%q has the value %d, %v", b, got, ok)
		}
	}
}

func TestAnyThreeWrongSymbolsAreNoticed(t *testing.T) {
	rng := mrand.New(mrand.NewPCG(5, 6))
	l := Line{Number: 42, Mark: 999, Data: [Bytes]byte(testData(Bytes))}
	var values []byte
	for _, b := range l.Append(nil) {
		if v, ok := Value(b); ok {
			values = append(values, v)
		}
	}
	var back Line
	if !back.Parse(values) || back != l {
		t.Fatal("the line does not read back")
	}
	for range 50_000 {
		wrong := slices.Clone(values)
		for range 3 {
			wrong[rng.IntN(len(wrong))] = byte(rng.IntN(32))
		}
		if back.Parse(wrong) && !bytes.Equal(wrong, values) {
			t.Fatalf("%v passes for %v", wrong, values)
		}
	}
}

func TestAnyRepairLinesStandInForAnyLines(t *testing.T) {
	rng := mrand.New(mrand.NewPCG(1, 2))
	try := func(data []byte, lost, numbers []int) {
		damaged := bytes.Clone(data)
		var repairs []*Line
		for k, place := range lost {
			clear(damaged[(place-1)*Bytes:][:Bytes])
			repairs = append(repairs, &Line{Number: numbers[k], Data: RepairData(data, numbers[k])})
		}
		Rebuild(damaged, lost, repairs)
		if !bytes.Equal(damaged, data) {
			t.Fatalf("lines %v from %v", lost, numbers)
		}
	}
	members := func(set int) (list []int) {
		for i := range 13 {
			if set>>i&1 == 1 {
				list = append(list, i+1)
			}
		}
		return list
	}
	for lost := range 1 << 13 {
		for used := range 1 << 4 {
			if len(members(lost)) == len(members(used)) {
				try(testData(13*Bytes), members(lost), members(used))
			}
		}
	}
	some := func(n, k int) []int {
		list := rng.Perm(n)[:k]
		for i := range list {
			list[i]++
		}
		return list
	}
	try(testData(990*Bytes), some(990, 198), some(999, 198))
}

// The running checks must find just the lines that parsing at every place does.
func TestWindowFindsWhatParseDoes(t *testing.T) {
	rng := mrand.New(mrand.NewPCG(3, 4))
	var values []byte
	for range 500 {
		l := Line{Number: rng.IntN(Modulus), Mark: rng.Uint32N(1024), Data: [Bytes]byte(testData(Bytes + rng.IntN(200)))}
		values = AppendValues(values, l.Append(nil))
		values[len(values)-1-rng.IntN(Symbols)] ^= byte(rng.IntN(2))
		values = AppendValues(values, testData(rng.IntN(20)))
	}
	var w Window
	found := 0
	for i, value := range values {
		w.Push(value)
		var got, want Line
		isLine := i+1 >= Symbols && want.Parse(values[i+1-Symbols:])
		if w.Parse(&got, 0) != isLine || got != want {
			t.Fatalf("at symbol %d", i)
		}
		if isLine {
			found++
		}
	}
	if found < 200 || found > 300 {
		t.Errorf("%d lines, want about half of 500", found)
	}
}
