package gather_test

import (
	"archive/tar"
	"encoding/pem"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"testing/fstest"

	"filippo.io/age"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/gather"
	gt "github.com/hss/hss/cmd/hss/internal/gather/gathertest"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/share"
)

func within(given string, names ...string) (sources []gather.Source) {
	for _, name := range names {
		sources = append(sources, gather.Source{Given: given, Name: name})
	}
	return sources
}

func TestSources(t *testing.T) {
	split := gt.Deal(t, gt.Secret, nil)
	lines := split.Lines(0)
	files := gt.Files{
		"d/a + b": gt.Join(lines[:6]), "d/c #1": gt.Join(lines[6:]), "d/notes": "call", "d/old/x": "",
		"z": gt.Zip("x.hss", split.Binary[1], "x.hss", "junk", "x.hss (2)", split.Text[2]),
	}
	in := files.Inputs(t)
	var announced []string
	in.Reading = func(name string) { announced = append(announced, name) }
	gt.Must(0, errors.Join(in.AddPath("d"), in.AddPath("z")))
	in.Settle()
	want := [][]gather.Source{
		within("d", "d/a + b", "d/c #1"), within("z", "z/x.hss"), within("z", "z/x.hss (2)"), within("z", "z/x.hss (2) (2)"),
	}
	for i, sources := range want {
		if got := in.Sources(in.Shares[i]); !slices.Equal(got, sources) {
			t.Errorf("share %d: got %v, want %v", i, got, sources)
		}
	}
	if old := in.Passed[1]; old.Source != within("d", "d/old")[0] || gather.KindOf(old) != gather.Subfolder {
		t.Errorf("passed over %v", in.Passed)
	}
	all := slices.Concat(want[0], within("d", "d/notes"), within("z", "z"), want[1], want[2], want[3])
	if !slices.Equal(in.Files(), all) || len(announced) != len(all) {
		t.Errorf("got the files %v, and %q announced", in.Files(), announced)
	}

	in = files.Inputs(t)
	in.Omit = func(s gather.Source) bool { return s == want[2][0] || s == want[0][1] }
	gt.Must(0, errors.Join(in.AddPath("d"), in.AddPath("z")))
	in.Settle()
	wantShares(t, in, "mistyped or missing", "bo", "cy")
}

// The folder is a real one, whose files cannot be read once they are closed.
func TestKeyAndRepliesInArchives(t *testing.T) {
	split := gt.Deal(t, gt.Secret, nil)
	id := gt.Must(age.GenerateX25519Identity())
	replies := gt.Zip("a.txt", gt.Armor(gt.Encrypt(split.Binary[0], id.Recipient())),
		"b.age", gt.Encrypt(split.Binary[1], id.Recipient()))
	named := gt.Files{"z": replies}.Gather(t, "z")
	for i, source := range within("z", "z/a.txt", "z/b.age") {
		if r := named.Shares[i]; !errors.Is(r.Err(), agekeys.ErrLocked) || named.Sources(r)[0] != source {
			t.Errorf("got %v from %v", r.Err(), named.Sources(r))
		}
	}

	dir := t.TempDir()
	gt.Must(0, os.WriteFile(filepath.Join(dir, "keys.zip"), []byte(gt.Zip("mine", id.String())), 0o600))
	gt.Must(0, os.WriteFile(filepath.Join(dir, "replies.zip"), []byte(replies), 0o600))
	in := gt.Files{}.Inputs(t)
	in.FS = os.DirFS(dir)
	gt.Must(0, in.AddPath("."))
	key, locked := in.Passed[0], in.Passed[len(in.Passed)-1]
	if gather.KindOf(key) != gather.PrivateKey || !errors.Is(locked, agekeys.ErrLocked) {
		t.Fatalf("passed over %v", in.Passed)
	}
	if got := gt.Must(io.ReadAll(gt.Must(in.Open(key.Source)))); string(got) != id.String() {
		t.Error("the key does not open again")
	}

	in.Add("pipe", io.MultiReader(strings.NewReader("x")))
	if _, err := in.Open(within("pipe", "pipe")[0]); !errors.Is(err, gather.ErrReadOnce) {
		t.Errorf("got %v", err)
	}
}

func TestKinds(t *testing.T) {
	id := gt.Must(age.GenerateX25519Identity())
	page := string(gt.Must(os.ReadFile("../../page/web/recover/index.html")))
	if in := read(t, page+strings.Repeat("\n", gather.MaxText)); in.Shares != nil || gather.KindOf(in.Passed[0]) != gather.RecoveryPage {
		t.Errorf("the recovery page gives %v, and the notes %v", in.Shares, in.Passed)
	}
	var tarred strings.Builder
	gt.Must(0, tar.NewWriter(&tarred).AddFS(fstest.MapFS{"a": {Data: []byte(gt.Deal(t, gt.Secret, nil).Binary[0])}}))
	for contents, want := range map[string]gather.Kind{
		tarred.String():                          gather.UnreadArchive,
		"7z\xbc\xaf\x27\x1c\x00\x04":             gather.UnreadArchive,
		"PuTTY-User-Key-File-3: ssh-ed25519\r\n": gather.UnusableKey,
		string(pem.EncodeToMemory(&pem.Block{Type: "ENCRYPTED PRIVATE KEY"})): gather.UnusableKey,
		"ssh-ed25519 AAAAC3NzaC1lZDI1NTE5 ann@laptop\n":                       gather.PublicKey,
		"MS12NAMEA" + strings.Repeat("Q", 39):                                 gather.ForeignShare,
		"tuna next keep gyro" + strings.Repeat(" able", 29):                   gather.ForeignShare,
		"Salted__12345678":                               gather.ForeignCipher,
		`{\rtf1 Call the notary.}`:                       gather.Document,
		sender + typed("text/plain", "Call the notary."): gather.EmptyContainer,
		gt.Secret:               gather.Unknown,
		id.String():             gather.PrivateKey,
		inUTF16(id.String()):    gather.PrivateKey,
		inBase64(id.String()):   gather.PrivateKey,
		id.Recipient().String(): gather.PublicKey,
		heic:                    gather.UnreadPicture,
		gt.Zip("a", "b"):        gather.EmptyContainer,
	} {
		if err := read(t, contents).Shares[0].Err(); gather.KindOf(err) != want {
			t.Errorf("%.20q: got kind %d, want %d: %v", contents, gather.KindOf(err), want, err)
		}
	}
}

// A scarceFS allows two open files.
type scarceFS struct {
	fs.FS
	open int
}

type scarceFile struct {
	fs.File
	files *scarceFS
}

func (s *scarceFS) Open(name string) (fs.File, error) {
	if s.open == 2 {
		return nil, &fs.PathError{Op: "open", Path: name, Err: syscall.EMFILE}
	}
	s.open++
	return scarceFile{File: gt.Must(s.FS.Open(name)), files: s}, nil
}

func (f scarceFile) Close() error {
	f.files.open--
	return nil
}

func TestFewOpenFiles(t *testing.T) {
	for size, want := range map[int]problem.Advice{12: problem.NoAdvice, gather.MaxText: problem.AllowMoreFiles} {
		shares := gt.Deal(t, strings.Repeat("s", size), nil).Binary
		in := gt.Files{"a": shares[0], "b": shares[1], "c": shares[2]}.Inputs(t)
		in.FS = &scarceFS{FS: in.FS}
		gt.Must(0, errors.Join(in.AddPath("a"), in.AddPath("b")))
		if err := in.AddPath("c"); problem.AdviceOf(err) != want {
			t.Errorf("a secret of %d bytes: %v", size, err)
		}
		in.Settle()
		if slices.ContainsFunc(in.Shares, func(r *share.Reader) bool { return r.Err() != nil }) {
			t.Errorf("a secret of %d bytes: a share is called faulty", size)
		}
	}
}
