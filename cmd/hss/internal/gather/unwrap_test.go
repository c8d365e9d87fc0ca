package gather_test

import (
	"bytes"
	"fmt"
	"image"
	"image/draw"
	"image/jpeg"
	"image/png"
	"io"
	"strings"
	"testing"

	"filippo.io/age"
	"github.com/boombuler/barcode"
	"github.com/boombuler/barcode/qr"

	gt "github.com/hss/hss/cmd/hss/internal/gather/gathertest"
	"github.com/hss/hss/cmd/hss/internal/paper"
)

func asJPEG(w io.Writer, page image.Image) error { return jpeg.Encode(w, page, nil) }

// picture returns a file that shows a code of the lines.
func picture(encode func(io.Writer, image.Image) error, lines []string) string {
	code := gt.Must(qr.Encode(strings.Join(lines, " "), qr.L, qr.Auto))
	side := 3 * code.Bounds().Dx()
	page := image.NewGray(image.Rect(-20, -20, side+20, side+20))
	draw.Draw(page, page.Rect, image.White, image.Point{}, draw.Src)
	draw.Draw(page, image.Rect(0, 0, side, side), gt.Must(barcode.Scale(code, side, side)), image.Point{}, draw.Src)
	var file strings.Builder
	gt.Must(0, encode(&file, page))
	return file.String()
}

const heic = "\x00\x00\x00\x18ftypheic\x00\x00\x00\x00mif1heic"

func TestPictures(t *testing.T) {
	split := gt.Deal(t, gt.Secret, nil)
	lines := split.Lines(0)
	var sheet strings.Builder
	gt.Must(paper.Write(&sheet, paper.Sheet{Holder: "bo", Text: []byte(split.Text[1])}))
	top := picture(png.Encode, lines[:6])
	files := gt.Files{
		"d/1.png":  top,
		"d/2.jpg":  picture(asJPEG, append(lines[7:], split.RepairLines(0)[0])),
		"d/3.heic": heic,
		"d/4.png":  picture(png.Encode, []string{"A MENU"}),
		"bo.pdf":   sheet.String(),
		"cut.png":  top[:len(top)/2],
		"ann.txt":  split.Text[0],
	}
	in := files.Gather(t, "d", "bo.pdf")
	wantShares(t, in, "ann", "bo")
	wantSecret(t, in, gt.Secret)
	gt.WantText(t, fmt.Sprint(in.Passed), "3.heic", "4.png")
	mending := in.Mends[in.Shares[0]]
	if !mending.Mended() || in.Fault(in.Shares[0]) != nil {
		t.Errorf("a picture that needs a repair line is sound, with a note: got %+v", mending)
	}

	in = files.Gather(t, "d/3.heic", "d/4.png", "cut.png", "d/1.png")
	wantShares(t, in, "Convert it to JPEG", "take the picture again", "cut.png: damaged", "mistyped or missing")

	// A poor picture is no fault beside a whole copy, but does not pass for a sound one.
	in = files.Gather(t, "d/1.png", "ann.txt")
	in.Settle()
	wantShares(t, in, "ann")
	if len(in.Warnings) != 1 || !strings.Contains(in.Warnings[0].Name, "1.png") {
		t.Errorf("warnings: %q", in.Warnings)
	}
}

// An endless reader claims a size, and counts what is taken from it.
type endless struct{ size, taken int64 }

func (e *endless) Size() int64 { return e.size }

func (e *endless) Read(p []byte) (int, error) {
	if e.taken == 0 {
		copy(p, "%PDF-1.4\n")
	}
	e.taken += int64(len(p))
	return len(p), nil
}

func TestHugePictureIsNotRead(t *testing.T) {
	src := &endless{size: 201 << 20}
	in := gt.Files{}.Inputs(t)
	in.Add("huge", src)
	in.Settle()
	wantShares(t, in, "200 MiB")
	if src.taken > 1<<20 {
		t.Errorf("%d bytes were read", src.taken)
	}
}

// FuzzUnwrap wants every input to give a share or a reason, and never another secret.
func FuzzUnwrap(f *testing.F) {
	const key = "AGE-SECRET-KEY-100L70CXFD05XV0PE252YG600GK35Y6WSKVW3S453S4Y4CMK7H4SS9U0SF8" // only for this test
	split := gt.Deal(f, gt.Secret, nil)
	ann, bo := split.Text[0], split.Binary[1]
	locked := gt.Encrypt(bo, gt.Must(age.ParseX25519Identity(key)).Recipient())
	for _, seed := range []string{
		"", heic, split.Binary[0] + bo, ann + split.Text[1], locked, ann + gt.Armor(locked), ann + inBase64(bo),
		inJSON(ann + gt.Armor(locked)), inUTF16(ann), gt.Join(split.Lines(0)[3:], split.Lines(1)),
		multi("mixed", inMail(ann), attached("b", bo)), `{\rtf1 ` + ann,
		gt.Zip("a.hss", ann, "b", gt.Armor(locked)), picture(png.Encode, split.Lines(0)[:1]),
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		in := gt.Files{}.Inputs(t)
		gt.Must(0, in.AddKeys("key", []byte(key)))
		in.Add("input", bytes.NewReader(data))
		in.Settle()
		if len(in.Shares)+len(in.Others) == 0 {
			t.Error("the input was dropped in silence")
		}
		if secret, err := gt.Recover(in, nil); err == nil && secret != gt.Secret {
			t.Errorf("got %q", secret)
		}
	})
}
