package agekeys

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"testing"
	"testing/cryptotest"

	"filippo.io/age"
)

func phrases(n int) (list [][]byte) {
	for i := range n {
		list = append(list, fmt.Appendf(nil, "phrase %d", i))
	}
	return list
}

func TestListedIsWhatAgeReads(t *testing.T) {
	for _, work := range []int{3, 0} {
		stanzas := must((&Listed{Passphrase: []byte("right"), Index: 7, Work: work}).Wrap([]byte("sixteen byte key")))
		key, err := must(age.NewScryptIdentity("right")).Unwrap(stanzas)
		if string(key) != "sixteen byte key" || listedIndex(stanzas[0]) != 7 || work == 0 && stanzas[0].Args[1] != "18" {
			t.Errorf("%v: got %q, %v", stanzas[0].Args, key, err)
		}
	}
	listed := &Listed{Passphrase: []byte("right"), Work: 1}
	first, second := must(listed.Wrap(nil))[0], must(listed.Wrap(nil))[0]
	if first.Args[0] == second.Args[0] {
		t.Error("a salt is repeated")
	}
}

func TestTries(t *testing.T) {
	cryptotest.SetGlobalRandom(t, 1)
	const n = 20
	list, shuffled := phrases(n), rand.New(rand.NewPCG(1, 2)).Perm(n)
	var inOrder, backwards []int
	for i := range n {
		inOrder, backwards = append(inOrder, i), append(backwards, n-1-i)
	}
	for _, c := range []struct {
		name   string
		listed bool
		before int // other lines at the start of the list
		files  []int
		most   int
	}{
		{"in order", true, 0, inOrder, n},
		{"shuffled", true, 0, shuffled, n},
		{"a quorum", true, 0, []int{19, 4, 11}, 3},
		{"after other lines", true, 5, shuffled, 5 + n + 2*(n-1)},
		{"age's own, in order", false, 0, inOrder, n + 2},
		{"age's own, a quorum in order", false, 0, []int{4, 11, 19}, n + 2},
		{"age's own, backwards", false, 0, backwards, n * (n + 1) / 2},
	} {
		r := new(Ring)
		for range c.before {
			r.Known = append(r.Known, []byte("old"))
		}
		r.Known = append(r.Known, list...)
		tries := 0
		for _, i := range c.files {
			to := cheap(string(list[i]))
			if c.listed {
				to = &Listed{Passphrase: list[i], Index: i, Work: 1}
			}
			index := listedIndex(must(to.Wrap(make([]byte, 16)))[0])
			must(0, r.tryKnown(index, func(passphrase []byte) error {
				tries++
				if !bytes.Equal(passphrase, list[i]) {
					return errWrongPassphrase
				}
				return nil
			}))
		}
		if tries > c.most {
			t.Errorf("%s: %d tries, want at most %d", c.name, tries, c.most)
		}
	}
}

// An index that is wrong, or a passphrase that has been used, only costs time.
func TestEveryKnownPassphraseIsTried(t *testing.T) {
	r := &Ring{Known: phrases(3)}
	for index := range 5 {
		for _, passphrase := range r.Known {
			wantOpen(t, r, encrypt("share", &Listed{Passphrase: passphrase, Index: index, Work: 1}), "")
		}
	}
	wantOpen(t, r, encrypt("share", cheap("other")), "none of the passphrases")
}

func TestAsItStandsAndThenTrimmed(t *testing.T) {
	for _, line := range []string{"right ", " right", "\ufeffright", "right\t\u200b", "right\u00a0"} {
		for _, set := range []string{line, "right"} {
			wantOpen(t, &Ring{Known: [][]byte{[]byte(line)}}, encrypt("share", cheap(set)), "")
			wantOpen(t, answering(t, line), encrypt("share", cheap(set)), "")
		}
	}
	wantOpen(t, &Ring{Known: [][]byte{[]byte("from\u00a0a web\u200b page")}}, encrypt("share", cheap("from a web page")), "")
	for _, line := range []string{"  ", "caf\xe9"} {
		wantOpen(t, &Ring{Known: [][]byte{[]byte(" "), []byte(line)}}, encrypt("share", cheap(line)), "")
	}
}

// BenchmarkPassphrases locks 12 files, and opens them from the last to the first.
func BenchmarkPassphrases(b *testing.B) {
	const work = 12
	list := phrases(12)
	lock := func(listed bool) (files [][]byte) {
		for i, passphrase := range list {
			var to age.Recipient = &Listed{Passphrase: passphrase, Index: i, Work: work}
			if !listed {
				plain := must(age.NewScryptRecipient(string(passphrase)))
				plain.SetWorkFactor(work)
				to = plain
			}
			files = append([][]byte{encrypt("share", to)}, files...)
		}
		return files
	}
	open := func(files [][]byte) func(*testing.B) {
		return func(b *testing.B) {
			for b.Loop() {
				r := &Ring{Known: list}
				for _, file := range files {
					must(io.ReadAll(must(r.Decrypt("file", bytes.NewReader(file)))))
				}
			}
		}
	}
	b.Run("lock", func(b *testing.B) {
		for b.Loop() {
			lock(true)
		}
	})
	b.Run("open", open(lock(true)))
	b.Run("open without an index", open(lock(false)))
}
