package splitpage

import (
	"archive/zip"
	"bytes"
	"image"
	"io"
	"strings"
	"testing"

	"github.com/hss/hss/cmd/hss/internal/recoverpage"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// memory is a host with no browser.
type memory struct{}

func (memory) Progress(string, float64)  {}
func (memory) NewOutput() io.Writer      { return new(bytes.Buffer) }
func (memory) Decode([]byte) image.Image { return nil }

func (memory) ReadBack(output io.Writer) io.ReaderAt {
	return bytes.NewReader(output.(*bytes.Buffer).Bytes())
}

func file(path string, data []byte) File {
	return File{Path: path, Size: int64(len(data)), Data: bytes.NewReader(data)}
}

// people gives IDs from 1 to names, each of which may have a group after a tab.
func people(names ...string) (listed []Person) {
	for i, name := range names {
		name, group, _ := strings.Cut(name, "\t")
		listed = append(listed, Person{ID: i + 1, Name: name, Group: group})
	}
	return listed
}

var (
	twoOfThree = Who{People: people("ann", "bo", "cy"), Choice: AnyFew, Count: 2}
	will       = What{Text: []byte("the safe opens with 12-34-56\n")}
	large      = What{Files: []File{file("deeds.tar", bytes.Repeat([]byte("deeds "), 20_000))}}
)

// made returns a page at its third step.
func made(t *testing.T, who Who, what What) (*Page, *Handout) {
	t.Helper()
	p := New(memory{})
	if rule := p.SetWho(who); rule.Meaning == nil {
		t.Fatalf("%+v", rule)
	}
	if review := p.SetWhat(what); review.Problem != "" {
		t.Fatal(review.Problem)
	}
	handout := p.Make([]byte("the recovery page"))
	if handout.Problem != "" {
		t.Fatal(handout.Problem)
	}
	return p, handout
}

func save(p *Page, item Item) []byte { return p.Save(item.Name).Output.(*bytes.Buffer).Bytes() }

func saved(p *Page, item Item) File { return file(item.Name, save(p, item)) }

// unzip returns a kit's files by their names.
func unzip(kit []byte) map[string][]byte {
	files := map[string][]byte{}
	for _, f := range must(zip.NewReader(bytes.NewReader(kit), int64(len(kit)))).File {
		files[f.Name] = must(io.ReadAll(must(f.Open())))
	}
	return files
}

func giveBack(p *Page, files ...File) *Drill {
	return p.Drill(func(drill *recoverpage.Page) *recoverpage.View { return drill.Add(files) })
}

// wantText wants each phrase, or the lack of one that starts with "!".
func wantText(t *testing.T, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		words, isUnwanted := strings.CutPrefix(phrase, "!")
		if strings.Contains(text, words) == isUnwanted {
			t.Errorf("want %q in:\n%s", phrase, text)
		}
	}
}
