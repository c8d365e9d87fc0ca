package recoverpage

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"fmt"
	"image"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"filippo.io/age"

	"github.com/hss/hss/scheme"
	"github.com/hss/hss/share"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// A recorder is a host that keeps the parts that were reported.
type recorder struct {
	parts  []float64
	pixels image.Image // what it decodes any picture to
}

func (r *recorder) Progress(_ string, part float64) { r.parts = append(r.parts, part) }
func (r *recorder) NewOutput() io.Writer            { return new(bytes.Buffer) }

func (r *recorder) Decode([]byte) image.Image { return r.pixels }

func newPage() *Page { return New(new(recorder)) }

func file(path string, data []byte) File {
	return File{Path: path, Size: int64(len(data)), Data: bytes.NewReader(data)}
}

func paper(name string) []byte { return must(os.ReadFile("../../testdata/paper/" + name)) }

func papers(names ...string) (files []File) {
	for _, name := range names {
		files = append(files, file(filepath.Base(name), paper(name)))
	}
	return files
}

// dealt returns the shares of a faulty or cheating dealer.
func dealt(name string) (files []File) {
	for _, path := range must(filepath.Glob("../../../../share/testdata/dealer/" + name + "/*")) {
		files = append(files, file(filepath.Base(path), must(os.ReadFile(path))))
	}
	return files
}

// split returns the shares of share-1 to share-3, of which k open the secret.
func split(k int, secret []byte, options *share.Options) (shares [][]byte) {
	for _, s := range must(share.Split(secret, must(scheme.New(scheme.Threshold(k, 3))), options)) {
		shares = append(shares, s.Bytes())
	}
	return shares
}

func zipped(shares [][]byte) []byte {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for i, data := range shares {
		must(must(archive.Create(fmt.Sprint(i, ".hss"))).Write(data))
	}
	must(0, archive.Close())
	return out.Bytes()
}

func encrypt(data []byte, to age.Recipient) []byte {
	var out bytes.Buffer
	w := must(age.Encrypt(&out, to))
	must(w.Write(data))
	must(0, w.Close())
	return out.Bytes()
}

func lock(data []byte, passphrase string) []byte {
	recipient := must(age.NewScryptRecipient(passphrase))
	recipient.SetWorkFactor(1)
	return encrypt(data, recipient)
}

var commandLine = regexp.MustCompile(`[ "]--?[a-z]|"(hss|age) [a-z-]|PATH`)

// wantView checks a view's step, that it gives no secret, and that it has these words.
func wantView(t *testing.T, view *View, step Step, phrases ...string) {
	t.Helper()
	if view.Secret != nil {
		t.Fatal("a secret was given out")
	}
	wantWords(t, view, phrases...)
	if view.Step != step {
		t.Fatalf("the step is %q, want %q", view.Step, step)
	}
}

func wantWords(t *testing.T, view *View, phrases ...string) {
	t.Helper()
	all := string(must(json.Marshal(view)))
	for _, phrase := range phrases {
		if !strings.Contains(all, phrase) {
			t.Fatalf("%q is not in %s", phrase, all)
		}
	}
	if found := commandLine.FindString(all); found != "" {
		t.Fatalf("%q is for a terminal, in %s", found, all)
	}
}

func wantSecret(t *testing.T, view *View, want []byte, phrases ...string) {
	t.Helper()
	if view.Step != Done || view.Secret == nil {
		t.Fatalf("no secret: %s", must(json.Marshal(view)))
	}
	wantWords(t, view, phrases...)
	got := view.Secret.Output.(*bytes.Buffer).Bytes()
	if !bytes.Equal(got, want) || view.Secret.Size != int64(len(want)) {
		t.Fatalf("the secret is wrong: %d bytes, said to be %d; want %d", len(got), view.Secret.Size, len(want))
	}
}

// wantMarks checks the first mark of each row that is shown. Those that are news are in capitals.
func wantMarks(t *testing.T, view *View, want string) {
	t.Helper()
	wantWords(t, view)
	var marks []string
	for _, row := range view.Rows {
		switch {
		case row.Findings == nil:
		case row.IsNews:
			marks = append(marks, strings.ToUpper(string(row.Findings[0].State)))
		default:
			marks = append(marks, string(row.Findings[0].State))
		}
	}
	if got := strings.Join(marks, " "); got != want {
		t.Fatalf("the marks are %q, want %q, in %s", got, want, must(json.Marshal(view)))
	}
}
