package desk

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

	"github.com/hss/hss/share"
)

const estateFingerprint = "228d-085f-49b8-7120-84c6-4403-07c2-83b6"

var (
	estate = []byte(strings.Repeat("legal winner thank year wave sausage worth useful ", 2) +
		"legal winner thank year wave sausage worth title\n")
	will = []byte("The house goes to Ann.\n")
)

func TestEstate(t *testing.T) {
	d := newDesk()
	wantView(t, d.Confirm(), AddShares, "no sound share")
	view := d.Add(papers("maya-one-wrong-char.txt", "noah.txt"))
	wantView(t, view, AddShares, "The share of maya (family) is sound.", "corrected", estateFingerprint)
	want := []Box{{Caption: "2 of 2 needed", Boxes: []Box{
		{Name: "lawyers", Caption: "any 1 of 2", Wanted: 2},
		{Name: "family", Caption: "any 2 of 4", Present: []string{"maya", "noah"}, Absent: 2},
	}}}
	if got := view.Splits[0].Levels; !reflect.DeepEqual(got, want) || view.Quorum != "" {
		t.Errorf("the picture is %+v, and the quorum %q", got, view.Quorum)
	}
	wantView(t, d.Confirm(), AddShares, "1 more from lawyers")

	wantView(t, d.Type(paper("lawyer.txt")), AddShares, `"quorum":"`+estateFingerprint)
	wantView(t, d.Key(), AddShares) // nothing is confirmed yet
	wantSecret(t, d.Confirm(), estate, `"isText":true`, "secret.txt")

	d.Add(papers("noah.txt"))
	wantView(t, d.Key(), AddShares, "noah (2).txt", "counts once") // nor is it after a change
}

func TestPagesOfOneShare(t *testing.T) {
	d := newDesk()
	wantView(t, d.Add(papers("pages/page1.txt", "pages/page2.txt", "pages/page4.txt")), AddShares, "not whole yet")
	wantView(t, d.Add(papers("pages/page3.txt")), AddShares, "is sound", "a further part")
}

func TestTyping(t *testing.T) {
	lines := slices.Collect(bytes.Lines(paper("noah.txt")))
	most := bytes.Join(slices.Delete(slices.Clone(lines), 14, 15), nil)
	for name, next := range map[string]struct {
		text   []byte
		things int
	}{
		"corrected in place": {text: paper("noah.txt"), things: 1},
		"only what it lacks": {text: lines[14], things: 2},
	} {
		t.Run(name, func(t *testing.T) {
			d := newDesk()
			wantView(t, d.Type([]byte("hello")), AddShares, `"unfinished":"Not an hss share`)
			wantView(t, d.Type(most), AddShares, `"unfinished":"Line 015 is mistyped or missing`)
			view := d.Type(next.text)
			wantView(t, view, AddShares, "The share of noah (family) is sound.")
			if view.Unfinished != "" || len(view.Things) != next.things {
				t.Errorf("%d things, and unfinished: %q", len(view.Things), view.Unfinished)
			}
			d.Type(paper("lawyer.txt"))
			d.Type(paper("maya-line5-lost.txt"))
			wantSecret(t, d.Confirm(), estate)
		})
	}
}

func TestCamera(t *testing.T) {
	frame := func(name string) image.Image {
		return must(jpeg.Decode(bytes.NewReader(must(os.ReadFile("../../page/test/testdata/" + name)))))
	}
	d := newDesk()
	wantView(t, d.See(frame("noah-camera-1.jpg")), AddShares, `"unfinished":"Lines 013 to 021`)
	if d.See(frame("noah-camera-1.jpg")) != nil || d.See(image.NewGray(image.Rect(0, 0, 99, 99))) != nil {
		t.Error("a frame with nothing new gave a view")
	}
	view := d.See(frame("noah-camera-2.jpg"))
	wantView(t, view, AddShares, "The share of noah (family) is sound.")
	if view.Unfinished != "" || len(view.Things) != 1 {
		t.Errorf("%d things, and unfinished: %q", len(view.Things), view.Unfinished)
	}
}

func TestPicturesAreSearchedOnce(t *testing.T) {
	d := newDesk()
	d.Add(papers("maya.pdf"))
	for sum := range d.pictures {
		d.pictures[sum] = scanned{text: paper("noah.txt")}
	}
	wantView(t, d.Add(nil), AddShares, "The share of noah")
}

func TestGuards(t *testing.T) {
	planted := split(2, []byte("planted"), nil)
	alone := split(1, []byte("planted"), nil)
	junk := file("real.hss", []byte("spoilt"))
	for name, files := range map[string][]File{
		"a pair in one file":    dealt("planted-pair"),
		"a pair in one archive": {file("a.zip", zipped(planted[:2])), junk},
		"one that opens alone":  {file("a.hss", alone[0]), junk},
		"two splits":            append(papers("noah.txt"), file("a.hss", planted[0]), file("b.hss", planted[1])),
	} {
		t.Run(name, func(t *testing.T) {
			d := newDesk()
			wantView(t, d.Add(files), AddShares, `"doubt"`)
			wantView(t, d.Confirm(), Compare, `"doubt"`)
			wantView(t, d.Key(), AddShares)
			wantView(t, d.ConfirmWith(""), Compare, "not a whole fingerprint")
			wantView(t, d.ConfirmWith(strings.Repeat("0", 32)), Compare, "None of these shares has that fingerprint")
			wantView(t, d.Key(), AddShares)
		})
	}
}

func TestMixed(t *testing.T) {
	d := newDesk()
	other := split(2, will, nil)
	files := append(papers("maya-line5-lost.txt", "noah.txt", "lawyer.txt"), file("a", other[0]), file("b", other[1]))
	wantView(t, d.Add(files), AddShares, "belongs to another split")
	wantSecret(t, d.ConfirmWith(estateFingerprint), estate, "Passed over 2 shares")
	for i := range 3 {
		d.LeaveOut(i, true)
	}
	wantSecret(t, d.Confirm(), will)
	d.LeaveOut(1, false)
	wantView(t, d.Confirm(), Compare, "2 different splits")
}

func TestFaultyDealer(t *testing.T) {
	d := newDesk()
	files := dealt("one-misfit")
	d.Add(files[:3])
	wantView(t, d.Confirm(), AddShares, "do not fit together")
	d.Add(files[3:])
	wantSecret(t, d.Confirm(), []byte("real"), `"warnings":["Warning: set aside 0000-h0.hss (h0)`)
}

func TestPassphrases(t *testing.T) {
	shares := split(2, will, nil)
	d := newDesk()
	view := d.Add([]File{file("a.age", lock(shares[0], "one")), file("b.age", lock(shares[1], "two"))})
	wantView(t, view, AddShares, `"locked":"a.age"`, `"locked":"b.age"`)
	wantView(t, d.Unlock(0, []byte("two")), AddShares, "does not open it")
	wantView(t, d.Unlock(2, []byte("two")), AddShares, "does not open it")
	wantView(t, d.Unlock(0, []byte("one")), AddShares, "share-1 is sound", `"locked":"b.age"`)
	if view := d.Unlock(1, []byte("two")); view.Problem != "" {
		t.Error(view.Problem)
	}
	wantSecret(t, d.Confirm(), will)
}

func TestKeyFiles(t *testing.T) {
	shares := split(2, will, nil)
	id, other := must(age.GenerateX25519Identity()), must(age.GenerateX25519Identity())
	d := newDesk()
	view := d.Add([]File{file("a", encrypt(shares[0], id.Recipient())), file("b", encrypt(shares[1], id.Recipient()))})
	wantView(t, view, AddShares, "add its key file")
	wantView(t, d.Type([]byte(other.String())), AddShares, "This is a key.", "no key file that you have added opens it")
	wantView(t, d.Type([]byte(plugin.EncodeIdentity("absent", nil))), AddShares, "use the program hss")
	wantView(t, d.Add([]File{file("key.age", lock([]byte(id.String()), "one"))}), AddShares, "needs a passphrase")
	wantView(t, d.Unlock(4, []byte("one")), AddShares, "share-1 is sound", "share-2 is sound")
	wantSecret(t, d.Confirm(), will)
}

func TestSSHKeyUnderPassphrase(t *testing.T) {
	private := ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize))
	key := pem.EncodeToMemory(must(ssh.MarshalPrivateKeyWithPassphrase(private, "", []byte("one"))))
	to := must(agessh.NewEd25519Recipient(must(ssh.NewPublicKey(private.Public()))))
	d := newDesk()
	view := d.Add([]File{file("a", encrypt(split(2, will, nil)[0], to)), file("id_ed25519", key)})
	wantView(t, view, AddShares, `"locked":"id_ed25519"`)
	wantView(t, d.Unlock(0, []byte("one")), AddShares, "share-1 is sound")
}

func TestAgeIdentity(t *testing.T) {
	id := must(age.GenerateX25519Identity())
	key := []byte(id.String() + "\n")
	d := newDesk()
	d.Add([]File{file("a", split(1, key, &share.Options{Kind: share.AgeIdentity})[0])})
	wantSecret(t, d.Confirm(), key, `"isKey":true`, "key.txt")
	wantSecret(t, d.Open(file("will.txt.age", encrypt(will, id.Recipient()))), will, `"name":"will.txt"`)
}

func TestSealed(t *testing.T) {
	id := must(age.GenerateX25519Identity())
	key := []byte(id.String() + "\n")
	shares := split(2, key, &share.Options{Kind: share.SealedKey, SealedFile: "will.txt.age"})
	contents := bytes.Repeat(will, 9000)
	sealed := encrypt(contents, id.Recipient())
	cut := sealed[:len(sealed)-1]

	d := newDesk()
	d.Add([]File{file("a", shares[0]), file("b", shares[1])})
	wantView(t, d.Open(file("x.age", sealed)), AddShares) // nothing is confirmed yet
	wantView(t, d.Confirm(), AddSealed, `"sealed":"will.txt.age"`)
	wantView(t, d.Open(file("x", will)), AddSealed, "x is not a sealed file")
	wantView(t, d.Open(file("x", lock(will, "one"))), AddSealed, "x was not encrypted to the key")
	wantView(t, d.Open(file("x", cut)), AddSealed, "x is damaged or cut short")
	wantView(t, d.Open(File{Path: "x", Size: MaxFile + 1}), AddSealed, "use the program hss")
	wantSecret(t, d.Key(), key, `"sealed":"will.txt.age"`, `"isKey":true`)
	wantSecret(t, d.Open(file("renamed", sealed)), contents, `"name":"will.txt"`, `"isText":false`)

	// Of two copies, the first fails only after some of it has come out.
	d.Add([]File{file("will.txt.age", cut), file("stick/will.txt.age", sealed)})
	wantSecret(t, d.Confirm(), contents, "Opened stick/will.txt.age")
}

func TestLongShares(t *testing.T) {
	secret := bytes.Repeat([]byte{0, 1, 2}, 400<<10)
	shares := split(2, secret, nil)
	damaged := bytes.Clone(shares[1])
	damaged[len(damaged)-100] ^= 1

	d := newDesk()
	view := d.Add([]File{file("a", shares[0]), file("b", damaged)})
	wantView(t, view, AddShares, "The share of share-2 cannot be used.", `"needed"`)
	wantView(t, d.Confirm(), AddShares, "could not be recovered", "The share of share-2 cannot be used.")
	d.Add([]File{file("c", append(bytes.Clone(shares[2]), '\n'))}) // which spoils nothing before it
	wantSecret(t, d.Confirm(), secret, "set aside b")
	wantSecret(t, d.Confirm(), secret, `"isText":false`)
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
	d := New(host)
	view := d.Add([]File{
		{Path: "small", Size: int64(len(small.data)), Data: small},
		{Path: "large", Size: int64(len(large.data)), Data: large},
	})
	wantView(t, view, AddShares, "share-1 is sound", "The share of share-2 belongs")
	if !slices.ContainsFunc(host.parts, func(part float64) bool { return 0.4 < part && part < 0.6 }) {
		t.Errorf("progress was %v", host.parts)
	}
	small.data, large.data = nil, nil
	wantView(t, d.Add(nil), AddShares, "share-1 is sound", "put that back")
}

func TestOddNames(t *testing.T) {
	shares := split(2, will, nil)
	d := newDesk()
	view := d.Add([]File{file("a\u202e\xff", nil), file("-", shares[0]), file("dir/sub/deep.hss", shares[1])})
	wantView(t, view, AddShares, "share-1 is sound", `a\\u202e\\xff`, "dir/sub: a folder; add it by itself")
	if view.Quorum != "" || view.Things[0].Findings[0].State != Faulty || view.Things[1].Findings[0].State != Sound {
		t.Errorf("%+v", view)
	}
}

func TestPageItself(t *testing.T) {
	d := newDesk()
	d.Add([]File{file("a.zip", zipped(split(2, will, nil))), file("recover.html", []byte("<html>"))})
	wantSecret(t, d.Confirm(), will)
	wantView(t, d.LeaveOut(1, false), AddShares, "cannot be used", `"doubt"`)
}
