package scan

import (
	"bytes"
	"crypto/rand"
	"flag"
	"fmt"
	"image"
	"image/draw"
	"image/png"
	"os"
	"path/filepath"
	"testing"
	"testing/cryptotest"
	"testing/synctest"
	"time"

	"github.com/hss/hss/cmd/hss/internal/paper"
	"github.com/hss/hss/cmd/hss/internal/scan/picture"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/share"
)

var (
	pictures = flag.String("pictures", "", "a folder of pictures or PDFs, each of one whole share, to read")
	ocrRuns  = flag.Int("ocr", 1, "how many sheets to put through tesseract")
)

// newSheet returns the same sheet of a secret of n bytes on every run.
func newSheet(t *testing.T, n int) []byte {
	return seededSheet(t, n, 1)
}

func seededSheet(t *testing.T, n int, seed uint64) []byte {
	cryptotest.SetGlobalRandom(t, seed)
	secret := make([]byte, n)
	must(rand.Read(secret))
	var s share.Share
	synctest.Test(t, func(*testing.T) { // for its fixed clock
		s = must(share.Split(secret, must(scheme.New(scheme.Threshold(2, 3))), &share.Options{Text: true}))[0]
	})
	var pdf bytes.Buffer
	must(paper.Write(&pdf, paper.Sheet{
		Holder: s.Holder, Label: "Family wallet", Date: "2000-01-01 00:00 UTC", Fingerprint: s.Fingerprint.String(),
		Policy: s.Scheme.Describe(), Title: "Our estate", Text: s.Bytes(),
		OwnerNote: "This opens the wallet in the blue safe.\n" +
			"Call the law office first, on 555 0142. The fingerprint is kept with my will.",
	}))
	return pdf.Bytes()
}

// oldSheet was written by the first release.
func oldSheet() []byte { return must(os.ReadFile("testdata/first-release.pdf")) }

// soundShare returns nil if text holds one share whose signature verifies.
func soundShare(text []byte) error {
	readers := share.Open("the text", bytes.NewReader(text))
	if len(readers) != 1 {
		return fmt.Errorf("%d shares", len(readers))
	}
	return readers[0].Check()
}

func wantShare(t *testing.T, file []byte) (text []byte) {
	t.Helper()
	text, err := read(file)
	if err == nil {
		err = soundShare(text)
	}
	if err != nil {
		t.Error(err)
	}
	return text
}

func TestSheetsAsPDFs(t *testing.T) {
	// The codes and the printed lines must each give the share by themselves.
	check := func(t *testing.T, file []byte) {
		codes, words, _ := bytes.Cut(wantShare(t, file), []byte("Secret share"))
		for _, part := range [][]byte{codes, words} {
			if err := soundShare(part); err != nil {
				t.Error(err)
			}
		}
	}
	for name, sheet := range map[string][]byte{"new": newSheet(t, 32), "old": oldSheet()} {
		t.Run(name, func(t *testing.T) { check(t, sheet) })
		for program, arguments := range map[string]string{
			"pdftocairo": "-pdf in out",
			"gs":         "-q -sDEVICE=pdfwrite -o out in",
			"qpdf":       "--linearize --object-streams=generate in out",
		} {
			t.Run(name+" through "+program, func(t *testing.T) {
				check(t, shell(t, program+" "+arguments, sheet, program))
			})
		}
	}
	wantShare(t, newSheet(t, 700)) // two pages
}

func TestPhonePictures(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	// About three pixels to a module: bent, seen from below, shaded, soft and grainy.
	const script = `pdftoppm -r 130 -gray -singlefile in page
		convert page.pgm +level 15%,85% -background gray40 -virtual-pixel background -filter point -wave 7x1500 \
			-distort Perspective '0,0 150,20  1074,0 1000,90  0,1430 10,1380  1074,1430 1060,1420' \
			\( -size 1074x1444 gradient:gray50-white \) -compose Multiply -composite \
			-blur 2x0.8 -seed 1 -attenuate 0.3 +noise Gaussian -rotate 90 -quality 75 jpeg:out`
	for name, sheet := range map[string][]byte{"new": newSheet(t, 150), "old": oldSheet()} {
		t.Run(name, func(t *testing.T) { wantShare(t, shell(t, script, sheet, "pdftoppm", "convert")) })
	}
}

func TestPixelsThatAreNotSquare(t *testing.T) {
	sheet := newSheet(t, 32)
	for name, script := range map[string]string{
		"fax":           "gs -q -sDEVICE=tiffg4 -r204x98 -o out in",
		"fax in a PDF":  "gs -q -sDEVICE=tiffg4 -r204x98 -o fax in; tiff2pdf -o out fax",
		"tall, no tags": "pdftoppm -rx 150 -ry 300 -gray in | cjpeg >out",
	} {
		t.Run(name, func(t *testing.T) {
			wantShare(t, shell(t, script, sheet, "gs", "tiff2pdf", "pdftoppm", "cjpeg"))
		})
	}
}

func TestBlottedScans(t *testing.T) {
	const perMM = 5
	scanned := shell(t, "pdftoppm -r 127 -gray -png in >out", newSheet(t, 150), "pdftoppm")
	page := must(png.Decode(bytes.NewReader(scanned)))
	for _, mm := range []image.Rectangle{
		image.Rect(0, 80, 210, 90), image.Rect(0, 240, 210, 250), // across each row of codes
		image.Rect(44, 0, 54, 280), image.Rect(118, 0, 128, 280), // down two columns at once
		image.Rect(80, 60, 130, 110), image.Rect(116, 220, 166, 270), // on three codes
	} {
		blotted := picture.Grey(page)
		blot := image.Rectangle{Min: mm.Min.Mul(perMM), Max: mm.Max.Mul(perMM)}
		draw.Draw(blotted, blot, image.Black, image.Point{}, draw.Src)
		if err := soundShare(must(Image(blotted))); err != nil {
			t.Errorf("%v: %v", mm, err)
		}
	}
}

func TestOCRIsMended(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	sound := 0
	for i := range *ocrRuns {
		sheet := seededSheet(t, []int{150, 32, 215, 310}[i%4], uint64(i))
		text := shell(t, "pdftoppm -r 300 -gray in >page; tesseract page - >out", sheet, "pdftoppm", "tesseract")
		mended := share.Mend([]share.Text{{Name: "OCR", Data: text}}, nil)
		err := mended[0].Reader.Check()
		if err == nil && len(mended) == 1 {
			sound++
		}
		t.Logf("%d shares, %v; corrected %v; rebuilt %v", len(mended), err, mended[0].Corrected, mended[0].Rebuilt)
	}
	t.Logf("%d of %d were mended", sound, *ocrRuns)
	if 10*sound < 9**ocrRuns {
		t.Error("too few")
	}
}

func TestFolderOfPictures(t *testing.T) {
	if *pictures == "" {
		t.Skip("no -pictures")
	}
	files, sound := must(os.ReadDir(*pictures)), 0
	var slowest time.Duration
	for _, file := range files {
		start := time.Now()
		text, err := Read(must(os.ReadFile(filepath.Join(*pictures, file.Name()))))
		slowest = max(slowest, time.Since(start))
		if err == nil {
			err = soundShare(text)
		}
		if err != nil {
			t.Logf("%s: %v", file.Name(), err)
			continue
		}
		sound++
	}
	t.Logf("%d of %d gave a sound share; the slowest took %v", sound, len(files), slowest)
	if sound == 0 || 100*sound < 95*len(files) {
		t.Error("too few were read")
	}
}
