package recoverpage

import (
	"bytes"
	"crypto/ed25519"
	"encoding/pem"
	"errors"
	"image"
	"image/jpeg"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"filippo.io/age"
	"filippo.io/age/agessh"
	"filippo.io/age/plugin"
	"golang.org/x/crypto/ssh"

	gt "github.com/hss/hss/cmd/hss/internal/gather/gathertest"
	"github.com/hss/hss/scheme/rule"
	"github.com/hss/hss/share"
)

const estateFingerprint = "228d-085f-49b8-7120-84c6-4403-07c2-83b6"

var (
	estate = []byte(strings.Repeat("legal winner thank year wave sausage worth useful ", 2) +
		"legal winner thank year wave sausage worth title\n")
	will = []byte("The house goes to Ann.\n")
)

func TestEstate(t *testing.T) {
	p := newPage()
	wantView(t, p.Confirm(true), AddShares, "no sound share")
	view := p.Add(papers("maya-one-wrong-char.txt", "noah.txt"))
	wantView(t, view, AddShares, "corrected", estateFingerprint)
	wantMarks(t, view, "WORN SOUND")
	want := []Box{{Caption: "2 of 2 needed", Boxes: []Box{
		{Name: "lawyers", Caption: "any 1 of 2", Wanted: 2},
		{Name: "family", Caption: "any 2 of 4", Present: []string{"maya", "noah"}, Absent: 2},
	}}}
	if got := view.Splits[0].Levels; !reflect.DeepEqual(got, want) || view.CanContinue {
		t.Errorf("the picture is %+v, and it can continue: %v", got, view.CanContinue)
	}
	wantView(t, p.Confirm(true), AddShares, "1 more from lawyers")

	wantMarks(t, p.Type(paper("lawyer.txt")), "worn sound SOUND")
	wantView(t, p.Continue(), Compare, `"fingerprint":"`+estateFingerprint)
	if view := p.Confirm(false); !view.Unconfirmed || view.Secret == nil {
		t.Error("going on without a record does not say so")
	}
	wantMarks(t, p.Add(nil), "worn sound sound")
	wantView(t, p.Key(), AddShares) // nothing is confirmed yet
	wantSecret(t, p.Confirm(true), estate, `"isText":true`, "secret.txt")

	p.Add(papers("noah.txt"))
	wantView(t, p.Key(), AddShares, "noah (2).txt", "counts once") // nor is it after a change
}

func TestAHolderWithTwoSharesAndALongerWay(t *testing.T) {
	compiled := must(rule.Rule{Text: "3 of (ann*2, bo, cy, di)"}.Compile())
	shares := must(share.Split(will, compiled.Scheme, nil))
	p := newPage()
	view := p.Add([]File{file("ann.hss", slices.Concat(shares[0].Bytes(), shares[1].Bytes()))})
	wantMarks(t, view, "SOUND")
	wantView(t, view, AddShares, "ann (2 shares)")
	p.Add([]File{file("bo.hss", shares[2].Bytes())})
	wantSecret(t, p.Confirm(true), will, "shares of ann, bo.")

	// The children would help, though the spouse alone is the shortest way.
	compiled = must(rule.Rule{Text: "lawyer and (spouse or 2 of (amy, ben, cal))"}.Compile())
	view = newPage().Add([]File{file("lawyer.hss", must(share.Split(will, compiled.Scheme, nil))[0].Bytes())})
	if levels := view.Splits[0].Levels; levels[1].Wanted != 1 || levels[2].Wanted != 3 {
		t.Errorf("the picture is %+v", levels)
	}
}

func TestPagesOfOneShare(t *testing.T) {
	p := newPage()
	wantView(t, p.Add(papers("pages/page1.txt", "pages/page2.txt", "pages/page4.txt")), AddShares, "A page of its")
	wantMarks(t, p.Add(papers("pages/page3.txt")), "remark remark remark SOUND")
}

func TestTyping(t *testing.T) {
	lines := slices.Collect(bytes.Lines(paper("noah.txt")))
	most := bytes.Join(slices.Delete(slices.Clone(lines), 14, 15), nil)
	for name, next := range map[string]struct {
		text []byte
		rows int
	}{
		"corrected in place": {text: paper("noah.txt"), rows: 1},
		"only what it lacks": {text: lines[14], rows: 2},
	} {
		t.Run(name, func(t *testing.T) {
			p := newPage()
			wantView(t, p.Type([]byte("hello")), AddShares, `"noShare":true`, `"rows":null`)
			wantView(t, p.Type(most), AddShares, `"unfinished":"Line 015 is mistyped or missing`)
			view := p.Type(next.text)
			wantView(t, view, AddShares, "The share of noah (family) is sound.")
			if view.Unfinished != "" || len(view.Rows) != next.rows {
				t.Errorf("%d rows, and unfinished: %q", len(view.Rows), view.Unfinished)
			}
			p.Type(paper("lawyer.txt"))
			p.Type(paper("maya-line5-lost.txt"))
			wantSecret(t, p.Confirm(true), estate)
		})
	}
}

func TestPasteReplacesNoShare(t *testing.T) {
	id := must(age.GenerateX25519Identity())
	shares := split(2, will, nil)
	ann, bo := gt.Armor(string(encrypt(shares[0], id.Recipient()))), gt.Armor(string(encrypt(shares[1], id.Recipient())))
	rows := strings.SplitAfter(bo, "\n")
	p := newPage()
	p.Type([]byte(id.String()))
	p.Type([]byte(ann + strings.Join(slices.Delete(rows, 5, 6), "")))
	p.Type([]byte("hello"))
	p.Type([]byte(bo))
	wantSecret(t, p.Confirm(true), will)
}

func TestCamera(t *testing.T) {
	frame := func(name string) image.Image {
		return must(jpeg.Decode(bytes.NewReader(must(os.ReadFile("../../page/test/testdata/" + name)))))
	}
	p := newPage()
	wantView(t, p.See(frame("noah-camera-1.jpg")), AddShares, "Lines 013 to 021", `"unfinished":"Good`)
	if p.See(frame("noah-camera-1.jpg")) != nil || p.See(image.NewGray(image.Rect(0, 0, 99, 99))) != nil {
		t.Error("a frame with nothing new gave a view")
	}
	view := p.See(frame("noah-camera-2.jpg"))
	wantView(t, view, AddShares, "The share of noah (family) is sound.")
	if view.Unfinished != "" || len(view.Rows) != 1 {
		t.Errorf("%d rows, and unfinished: %q", len(view.Rows), view.Unfinished)
	}
}

func TestPicturesAreSearchedOnce(t *testing.T) {
	p := newPage()
	p.Add(papers("maya.pdf"))
	for sum := range p.pictures {
		p.pictures[sum] = scanned{text: paper("noah.txt")}
	}
	wantView(t, p.Add(nil), AddShares, "The share of noah")
}

func TestBrowserDecodes(t *testing.T) {
	avif := file("a.avif", []byte("\x00\x00\x00\x1cftypavif\x00\x00\x00\x00avifmif1miaf, and so on"))
	wantMarks(t, newPage().Add([]File{avif}), "FAULTY")
	pixels := must(jpeg.Decode(bytes.NewReader(must(os.ReadFile("../../page/test/testdata/noah-phone.jpg")))))
	wantMarks(t, New(&recorder{pixels: pixels}).Add([]File{avif}), "SOUND")
}

func TestSeveralSplits(t *testing.T) {
	p := newPage()
	other := split(2, will, nil)
	wantMarks(t, p.Add([]File{file("a", other[0]), file("b", other[1])}), "SOUND SOUND")
	wantMarks(t, p.Add(papers("noah.txt")), "CONTESTED CONTESTED CONTESTED")
	wantMarks(t, p.LeaveOut(2, true), "CONTESTED CONTESTED REMARK")
	if view := p.Confirm(true); view.Step != Compare || view.Fingerprint != "" || view.Doubt == "" {
		t.Fatalf("leaving a share out undid the doubt: %+v", view)
	}
	wantView(t, p.Record(""), Compare, "not a whole fingerprint")
	wantView(t, p.Record(estateFingerprint), Compare, "None of these shares has that fingerprint")
	wantMarks(t, p.LeaveOut(2, false), "faulty faulty SOUND")
	wantView(t, p.Confirm(true), AddShares)
	p.Add(papers("maya-line5-lost.txt", "lawyer.txt"))
	wantSecret(t, p.Continue(), estate, "Passed over 2 shares")
}

func TestFaultyDealer(t *testing.T) {
	p := newPage()
	files := dealt("one-misfit")
	p.Add(files[:3])
	wantView(t, p.Confirm(true), AddShares, "do not fit together")
	p.Add(files[3:])
	wantSecret(t, p.Confirm(true), []byte("real"), `"warnings":["Warning: set aside 0000-h0.hss (h0)`)
}

func TestPassphrases(t *testing.T) {
	shares := split(2, will, nil)
	p := newPage()
	view := p.Add([]File{file("a.age", lock(shares[0], "one")), file("b.age", lock(shares[1], "two"))})
	wantView(t, view, AddShares, `"locked":"a.age"`, `"locked":"b.age"`)
	wantView(t, p.Unlock(0, []byte("two")), AddShares, "does not open it")
	wantView(t, p.Unlock(2, []byte("two")), AddShares, "does not open it")
	wantView(t, p.Unlock(0, []byte("one")), AddShares, "share-1 is sound", `"locked":"b.age"`)
	if view := p.Unlock(1, []byte("two")); view.Problem != "" {
		t.Error(view.Problem)
	}
	wantSecret(t, p.Confirm(true), will)
}

func TestKeyFiles(t *testing.T) {
	shares := split(2, will, nil)
	id, other := must(age.GenerateX25519Identity()), must(age.GenerateX25519Identity())
	p := newPage()
	view := p.Add([]File{file("a", encrypt(shares[0], id.Recipient())), file("b", encrypt(shares[1], id.Recipient()))})
	wantView(t, view, AddShares, "add its key file")
	view = p.Type([]byte(other.String()))
	wantView(t, view, AddShares, "no key file that you have added opens it")
	wantMarks(t, view, "KEY KEY IDLE")
	wantView(t, p.Type([]byte(plugin.EncodeIdentity("absent", nil))), AddShares, "use the program hss")
	wantView(t, p.Add([]File{file("key.age", lock([]byte(id.String()), "one"))}), AddShares, `"locked":"key.age"`)
	wantView(t, p.Unlock(4, []byte("one")), AddShares, "share-1 is sound", "share-2 is sound")
	wantSecret(t, p.Confirm(true), will)
}

func TestSSHKeyUnderPassphrase(t *testing.T) {
	private := ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize))
	key := pem.EncodeToMemory(must(ssh.MarshalPrivateKeyWithPassphrase(private, "", []byte("one"))))
	to := must(agessh.NewEd25519Recipient(must(ssh.NewPublicKey(private.Public()))))
	p := newPage()
	view := p.Add([]File{file("a", encrypt(split(2, will, nil)[0], to)), file("id_ed25519", key)})
	wantView(t, view, AddShares, `"locked":"id_ed25519"`)
	wantMarks(t, view, "PASSPHRASE REMARK")
	wantView(t, p.Unlock(0, []byte("one")), AddShares, "share-1 is sound")
}

func TestKeyOpensAnyNumberOfFiles(t *testing.T) {
	id := must(age.GenerateX25519Identity())
	key := []byte(id.String() + "\n")
	sealed := func(name string) File { return file(name+".age", encrypt([]byte(name), id.Recipient())) }
	for _, kind := range []share.Kind{share.AgeIdentity, share.PlainBytes} {
		p, shares := newPage(), split(2, key, &share.Options{Kind: kind})
		p.Add([]File{file("a", shares[0]), sealed("with.txt"), file("b", shares[1])})
		wantSecret(t, p.Confirm(true), key, `"files":["with.txt.age"]`)
		wantSecret(t, p.Open(0), []byte("with.txt"), `"name":"with.txt"`, `"warnings":null`)
		more := []File{file("d/junk", will), sealed("d/one.pdf"), sealed("d/two.pdf")}
		wantSecret(t, p.AddSealed(more), []byte("d/one.pdf"), `"name":"one.pdf"`)
		wantSecret(t, p.Open(2), []byte("d/two.pdf"), `"name":"two.pdf"`)
		wantSecret(t, p.AddSealed([]File{file("x.age", lock(will, "one"))}), key, `"problem"`)
		wantSecret(t, p.Key(), key, `"files":["with.txt.age","d/one.pdf.age","d/two.pdf.age"]`)
	}
}

func TestSealed(t *testing.T) {
	id := must(age.GenerateX25519Identity())
	key := []byte(id.String() + "\n")
	shares := split(2, key, &share.Options{Kind: share.SealedKey, SealedFile: "will.txt.age"})
	contents := bytes.Repeat(will, 9000)
	sealed := encrypt(contents, id.Recipient())
	cut := sealed[:len(sealed)-1]

	p := newPage()
	p.Add([]File{file("a", shares[0]), file("b", shares[1])})
	wantView(t, p.AddSealed([]File{file("x.age", sealed)}), AddShares) // nothing is confirmed yet
	wantView(t, p.Confirm(true), AddSealed, `"sealed":"will.txt.age"`)
	wantView(t, p.AddSealed([]File{file("x", will)}), AddSealed, "is not a sealed file")
	wantView(t, p.AddSealed([]File{file("x", lock(will, "one"))}), AddSealed, "was not encrypted to the key")
	wantView(t, p.AddSealed([]File{file("x", cut)}), AddSealed, "is damaged or cut short")
	wantView(t, p.AddSealed([]File{{Path: "x", Size: MaxFile + 1}}), AddSealed, "use the program hss")
	wantSecret(t, p.Key(), key, `"sealed":"will.txt.age"`, `"isKey":true`)
	wantSecret(t, p.AddSealed([]File{file("renamed", sealed)}), contents, `"name":"will.txt"`, `"isText":false`)

	// Of two copies, the first fails only after some of it has come out.
	p.Add([]File{file("will.txt.age", cut), file("stick/will.txt.age", sealed)})
	wantSecret(t, p.Confirm(true), contents, "Opened stick/will.txt.age")
}

func TestLongShares(t *testing.T) {
	secret := bytes.Repeat([]byte{0, 1, 2}, 400<<10)
	shares := split(2, secret, nil)
	damaged := bytes.Clone(shares[1])
	damaged[len(damaged)-100] ^= 1

	p := newPage()
	view := p.Add([]File{file("a", shares[0]), file("b", damaged)})
	wantView(t, view, AddShares, "The share of share-2 cannot be used.", `"needed"`)
	wantView(t, p.Confirm(true), AddShares, "could not be recovered", "The share of share-2 cannot be used.")
	p.Add([]File{file("c", append(bytes.Clone(shares[2]), '\n'))}) // which spoils nothing before it
	wantSecret(t, p.Confirm(true), secret, "set aside b")
	wantSecret(t, p.Confirm(true), secret, `"isText":false`)
}

// A stick holds a file until it is pulled out.
type stick struct{ data []byte }

func (s *stick) ReadAt(p []byte, offset int64) (int, error) {
	if s.data == nil {
		return 0, errors.New("gone")
	}
	return bytes.NewReader(s.data).ReadAt(p, offset)
}

func TestStickPulledOut(t *testing.T) {
	small := &stick{data: split(2, will, nil)[0]}
	large := &stick{data: split(2, make([]byte, maxCopy), nil)[1]}
	host := new(recorder)
	p := New(host)
	view := p.Add([]File{
		{Path: "small", Size: int64(len(small.data)), Data: small},
		{Path: "large", Size: int64(len(large.data)), Data: large},
	})
	wantView(t, view, AddShares, "belongs to split A", "belongs to split B")
	if !slices.ContainsFunc(host.parts, func(part float64) bool { return 0.4 < part && part < 0.6 }) {
		t.Errorf("progress was %v", host.parts)
	}
	small.data, large.data = nil, nil
	wantView(t, p.Add(nil), AddShares, "share-1 is sound", "put that back")
}

func TestOddNames(t *testing.T) {
	shares := split(2, will, nil)
	p := newPage()
	view := p.Add([]File{file("a\u202e\xff", nil), file("-", shares[0]), file("dir/sub/deep.hss", shares[1])})
	wantView(t, view, AddShares, "share-1 is sound", `a\\u202e\\xff`, "dir/sub: a folder; add it by itself")
	if view.CanContinue || view.Rows[0].Findings[0].State != Faulty || view.Rows[1].Findings[0].State != Sound {
		t.Errorf("%+v", view)
	}
}

func TestPageItself(t *testing.T) {
	page := append(must(os.ReadFile("../../page/web/recover/index.html")), bytes.Repeat([]byte("H4sI"), 1<<20)...)
	p := newPage()
	view := p.Add([]File{file("a.zip", zipped(split(2, will, nil)[:2])), file("renamed", page)})
	wantMarks(t, view, "REMARK SOUND SOUND")
	wantSecret(t, p.Confirm(true), will)
}
