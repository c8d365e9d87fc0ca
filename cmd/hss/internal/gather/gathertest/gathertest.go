// Package gathertest makes shares, and the wrappings that they come in, for the
// tests of the packages that read them. Only tests import it.
package gathertest

import (
	"archive/zip"
	"bytes"
	"flag"
	"io"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/cryptotest"
	"testing/fstest"
	"testing/synctest"

	"filippo.io/age"
	"filippo.io/age/armor"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/cmd/hss/internal/recovery"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/share"
)

// Secret is what most tests split.
const Secret = "the root key"

// Must returns v, unless there is an error.
func Must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// A Split has the shares of ann, bo and cy, by seat, in both forms.
type Split struct {
	share.Info
	Binary, Text []string
	marks        []int
}

var (
	fresh  = flag.Bool("fresh", false, "deal from fresh randomness, to find what only some shares show")
	seeded testing.TB
)

// seed makes all further randomness in a test the same on every run. It cannot be parallel.
func seed(tb testing.TB) {
	if t, ok := tb.(*testing.T); ok && !*fresh && seeded != tb {
		seeded = tb
		cryptotest.SetGlobalRandom(t, 1)
	}
}

// Deal splits a secret so that any two of the three open it. In a test, it
// gives the same shares on every run.
func Deal(tb testing.TB, secret string, options *share.Options) (split Split) {
	t, ok := tb.(*testing.T)
	if !ok {
		return deal(secret, options)
	}
	seed(t)
	synctest.Test(t, func(*testing.T) { split = deal(secret, options) }) // where the clock stands still
	return split
}

func deal(secret string, options *share.Options) Split {
	level := scheme.Level{Name: "all", Holders: scheme.Named("ann", "bo", "cy"), Threshold: 2}
	policy := Must(scheme.New(scheme.Policy{Levels: []scheme.Level{level}}))
	var split Split
	for _, s := range Must(share.Split([]byte(secret), policy, options)) {
		var text strings.Builder
		Must(0, share.Open("", bytes.NewReader(s.Bytes()))[0].WriteText(&text))
		split.Info = s.Info
		split.Binary = append(split.Binary, string(s.Bytes()))
		split.Text = append(split.Text, text.String())
		split.marks = append(split.marks, s.Mark())
	}
	return split
}

// Other deals another split, whose lines no chance makes look like this one's.
func (s Split) Other(t testing.TB, secret string) Split {
	for {
		other := Deal(t, secret, nil)
		if !slices.ContainsFunc(other.marks, func(mark int) bool { return slices.Contains(s.marks, mark) }) {
			return other
		}
	}
}

// Seal returns a split of a key, and the file "will.age" that it opens.
func Seal(t testing.TB, contents string) (split Split, sealed string) {
	seed(t)
	id := Must(age.GenerateX25519Identity())
	split = Deal(t, id.String()+"\n", &share.Options{Kind: share.SealedKey, SealedFile: "will.age"})
	return split, Encrypt(contents, id.Recipient())
}

var (
	numbered = regexp.MustCompile(`(?m)^\d{3}: .*$`)
	repair   = regexp.MustCompile(`(?m)^R\d{3} \d{3}: .*$`)
)

// Lines returns the numbered lines of a share.
func (s Split) Lines(seat int) []string { return numbered.FindAllString(s.Text[seat], -1) }

// RepairLines returns its repair lines.
func (s Split) RepairLines(seat int) []string { return repair.FindAllString(s.Text[seat], -1) }

// Join makes a text of lines.
func Join(lines ...[]string) string { return strings.Join(slices.Concat(lines...), "\n") + "\n" }

// Mistype changes one character of a numbered line.
func Mistype(line string) string {
	if line[12] == 'X' {
		return line[:12] + "K" + line[13:]
	}
	return line[:12] + "X" + line[13:]
}

// Spoil changes a byte near the end of a file.
func Spoil(file string) string {
	data := []byte(file)
	data[len(data)-10] ^= 1
	return string(data)
}

// WantHidden fails if two neighbouring groups of any share's line are in a text.
func (s Split) WantHidden(t testing.TB, text string) {
	t.Helper()
	const group = len("V7CZ ")
	squeezed := strings.ToUpper(strings.ReplaceAll(text, " ", ""))
	for seat := range s.Text {
		for _, line := range append(s.Lines(seat), s.RepairLines(seat)...) {
			_, body, _ := strings.Cut(line, ": ")
			for at := 0; at+2*group <= len(body); at += group {
				pair := strings.ReplaceAll(body[at:at+2*group], " ", "")
				if strings.Contains(squeezed, pair) {
					t.Fatalf("%s is a part of a share, and is in:\n%s", pair, text)
				}
			}
		}
	}
}

// Encrypt returns an age file.
func Encrypt(plain string, to age.Recipient) string {
	var file strings.Builder
	w := Must(age.Encrypt(&file, to))
	Must(io.WriteString(w, plain))
	Must(0, w.Close())
	return file.String()
}

// Armor puts an age file in armor.
func Armor(file string) string {
	var text strings.Builder
	w := armor.NewWriter(&text)
	Must(io.WriteString(w, file))
	Must(0, w.Close())
	return text.String()
}

// Zip returns an archive, given each entry's name and then its contents.
func Zip(namesAndContents ...string) string {
	var archive strings.Builder
	w := zip.NewWriter(&archive)
	for entry := range slices.Chunk(namesAndContents, 2) {
		Must(io.WriteString(Must(w.Create(entry[0])), entry[1]))
	}
	Must(0, w.Close())
	return archive.String()
}

// Files are contents, by path.
type Files map[string]string

// Inputs returns empty inputs that can reach the files.
func (f Files) Inputs(t testing.TB) *gather.Inputs {
	files := fstest.MapFS{}
	for path, contents := range f {
		files[path] = &fstest.MapFile{Data: []byte(contents)}
	}
	in := &gather.Inputs{FS: files, Ring: new(agekeys.Ring)}
	t.Cleanup(in.Close)
	return in
}

// Gather returns settled inputs from the paths. Those that end in ".key" are identities.
func (f Files) Gather(t testing.TB, paths ...string) *gather.Inputs {
	t.Helper()
	in := f.Inputs(t)
	for _, path := range paths {
		add := in.AddPath
		if strings.HasSuffix(path, ".key") {
			add = in.AddIdentity
		}
		if err := add(path); err != nil {
			t.Fatal(err)
		}
	}
	in.Settle()
	return in
}

// Recover returns the secret that the inputs give.
func Recover(in *gather.Inputs, want *share.Fingerprint) (string, error) {
	quorum, err := recovery.Start(in, want)
	if err != nil {
		return "", err
	}
	var secret strings.Builder
	err = quorum.WriteSecret(&secret)
	return secret.String(), err
}

// WantText fails unless each part is in the text. One that starts with "!" must not be.
func WantText(t testing.TB, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		plain, forbidden := strings.CutPrefix(part, "!")
		if strings.Contains(text, plain) == forbidden {
			t.Errorf("want %q of:\n%s", part, text)
		}
	}
}
