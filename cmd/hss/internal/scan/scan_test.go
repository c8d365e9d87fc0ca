package scan

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	"image/draw"
	"image/gif"
	"image/jpeg"
	"image/png"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/boombuler/barcode/qr"
	"golang.org/x/image/bmp"

	"github.com/hss/hss/cmd/hss/internal/scan/picture"
)

const message = "001:A SHORT MESSAGE IN A SMALL CODE"

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// smallCode returns a picture of message, whose sides are no multiples of eight.
func smallCode() *image.Gray {
	code := must(qr.Encode(message, qr.L, qr.AlphaNumeric))
	img := picture.Blank(141, 131)
	for i := range img.Pix {
		x, y := i%img.Stride-20, i/img.Stride-12
		if x >= 0 && y >= 0 && image.Pt(x/4, y/4).In(code.Bounds()) {
			img.Pix[i] = color.GrayModel.Convert(code.At(x/4, y/4)).(color.Gray).Y
		}
	}
	return img
}

func pngOf(img image.Image) []byte {
	var b bytes.Buffer
	must(0, png.Encode(&b, img))
	return b.Bytes()
}

func jpegOf(img image.Image) []byte {
	var b bytes.Buffer
	must(0, jpeg.Encode(&b, img, nil))
	return b.Bytes()
}

func gifOf(img image.Image) []byte {
	var b bytes.Buffer
	must(0, gif.Encode(&b, img, nil))
	return b.Bytes()
}

func bmpOf(img image.Image) []byte {
	var b bytes.Buffer
	must(0, bmp.Encode(&b, img))
	return b.Bytes()
}

// shell runs a script in a new folder that holds the file in, and returns what
// it leaves in the file out.
func shell(t *testing.T, script string, in []byte, programs ...string) []byte {
	t.Helper()
	for _, program := range append(programs, "sh") {
		_, err := exec.LookPath(program)
		if err != nil && os.Getenv("CI") != "" {
			t.Fatal(err)
		}
		if err != nil {
			t.Skip(err)
		}
	}
	cmd := exec.Command("sh", "-ec", script)
	cmd.Dir, cmd.Env = t.TempDir(), append(os.Environ(), "OMP_THREAD_LIMIT=1")
	must(0, os.WriteFile(filepath.Join(cmd.Dir, "in"), in, 0o600))
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%s", script, err, out)
	}
	return must(os.ReadFile(filepath.Join(cmd.Dir, "out")))
}

func wantMessages(t *testing.T, file []byte, n int) {
	t.Helper()
	text, err := read(file)
	found := bytes.Count(text, []byte("\n"))
	if KindOf(file) == PDF && found == 2*n {
		n = found // once in the image by itself, and once on the page
	}
	if err != nil || string(text) != strings.Repeat(message+"\n", n) {
		t.Errorf("got %q, %v", text, err)
	}
}

func TestImageOfEveryType(t *testing.T) {
	code := smallCode()
	bounds := code.Rect.Add(image.Pt(-7, 30))
	ink := image.NewAlpha(code.Rect)
	for i, v := range code.Pix {
		ink.Pix[i] = 255 - v
	}
	for _, img := range []draw.Image{
		image.NewRGBA(bounds), image.NewNRGBA(bounds), image.NewNRGBA64(bounds), image.NewCMYK(bounds),
		image.NewPaletted(bounds, color.Palette{color.Transparent, color.Black}),
	} {
		// The paper is left transparent.
		draw.DrawMask(img, bounds, image.Black, image.Point{}, ink, image.Point{}, draw.Over)
		if text, err := Image(img); err != nil || string(text) != message+"\n" {
			t.Errorf("%T: got %q, %v", img, text, err)
		}
		wantMessages(t, pngOf(img), 1)
	}
	if text, _ := Image(code); text == nil || !bytes.Equal(code.Pix, smallCode().Pix) {
		t.Error("a grey picture was not read, or was changed")
	}
	for _, img := range []image.Image{nil, new(image.Gray), picture.Blank(1, 1), picture.Blank(500, 1)} {
		if text, err := Image(img); text != nil || err != nil {
			t.Errorf("%T: got %q, %v", img, text, err)
		}
	}
	if _, err := Image(image.White); !errors.Is(err, ErrTooLarge) {
		t.Errorf("an endless picture: %v", err)
	}
	picture.Invert(code)
	wantMessages(t, jpegOf(code), 1)
}

func TestFilesOfOtherPrograms(t *testing.T) {
	const tiff = "convert in -type TrueColor tiff:rgb; convert in -compress Group4 tiff:fax; "
	for script, pages := range map[string]int{
		"convert in -interlace GIF -transparent white gif:out":                    1,
		"convert in -type TrueColor bmp:out":                                      1,
		"convert in ppm:- | cjpeg -grayscale -progressive -restart 1 >out":        1,
		tiff + "tiff2pdf -z -o a rgb; qpdf --qdf --object-streams=generate a out": 1, // with comments
		tiff + "tiff2pdf -z -o a rgb; (head -c 1000 /dev/zero; cat a) >out":       1,
		"convert in webp:out":                                                  1,
		"convert in in in -compress LZW tiff:out":                              3,
		tiff + "tiffcp rgb fax both; tiff2pdf -z -o out both":                  2,
		tiff + "tiff2pdf -j -o out rgb":                                        1,
		tiff + "tiff2pdf -o a fax; pdftocairo -pdf a out":                      1,
		tiff + "tiff2pdf -z -o a rgb; gs -q -sDEVICE=pdfwrite -o out a":        1,
		tiff + "tiff2pdf -z -r o -o a rgb; gs -q -sDEVICE=pclm -r300 -o out a": 1, // in strips
		tiff + "tiff2pdf -z -o a rgb; gs -q -sDEVICE=pdfimage8 -r300 -o out a": 1,
	} {
		t.Run(strings.TrimPrefix(script, tiff), func(t *testing.T) {
			file := shell(t, script, pngOf(smallCode()), "convert", "tiffcp", "tiff2pdf", "pdftocairo", "gs", "qpdf", "cjpeg")
			wantMessages(t, file, pages)
		})
	}
}

func TestKinds(t *testing.T) {
	for head, want := range map[string]Kind{
		"":                         None,
		"BMW keys, shared by Ann":  None,
		"P5\nis my seat":           None,
		"001: V7CZ F1B3":           None,
		"RIFF\x00\x00\x00\x00WAVE": None,
		"\xd9\xd9\xf7\x85hss\x01":  None,
		"\ufeff\r\n%PDF-1.7":       PDF,
		"\x00\x00\x00\x18ftypheic\x00\x00\x00\x00mif1heic": HEIC,
		"\x00\x00\x00\x1cftypavif\x00\x00\x00\x00avifmif1": "AVIF",
		"\x00\x00\x00\x14ftypqt  ":                         Video,
		"P5\n1240 1650\n255\n":                             "Netpbm",
		"II+\x00":                                          "BigTIFF",
	} {
		got := KindOf([]byte(head))
		if got != want {
			t.Errorf("%q is %q, want %q", head, got, want)
		}
		if _, err := Read([]byte(head)); got != PDF && got != None {
			named := errors.Is(err, ErrUnsupported) && strings.Contains(err.Error(), "("+string(want)+")")
			if !named || !strings.Contains(err.Error(), "JPEG") {
				t.Errorf("%s: %v", want, err)
			}
		}
	}
}

func TestAPDFsHeaderInAnotherFile(t *testing.T) {
	const line = "001: V7CZ F1B3 D1SQ 60D6 05C2 1J4H XD4T Y93K WNXP G4FV\n"
	pdf := string(textPDF())
	for head, want := range map[string]Kind{
		strings.Repeat("0", 3000) + pdf:                                  PDF,
		"HTTP/1.1 200 OK\r\nContent-Type: application/pdf\r\n\r\n" + pdf: PDF,
		"\x1b%-12345X@PJL ENTER LANGUAGE=PDF\n" + pdf:                    PDF,
		pdf + line: PDF,

		"My scan starts with %PDF-1.4 and does not open.\n":   None,
		"%PDF-1.4 is all that I see, so I typed it:\n" + line: None,
		line + pdf:                                                   None,
		"A note:\n%PDF-1.4\n1 0 obj\n" + line:                        None,
		"-----BEGIN AGE ENCRYPTED FILE-----\n" + pdf:                 None,
		"Content-Type: multipart/mixed; boundary=b\n\n--b\n\n" + pdf: None,
		"Content-Transfer-Encoding: quoted-printable\n\n" + pdf:      None,
		"PK\x03\x04" + pdf:                                           None,
		"\xd9\xd9\xf7\x85hss\x01" + pdf:                              None,
		strings.Repeat("\x00", 257) + "ustar\x00" + pdf:              None,
		"\xff\xd8\xff\xfe" + pdf:                                     JPEG,
	} {
		if got := KindOf([]byte(head)); got != want {
			t.Errorf("%.50q is %q, want %q", head, got, want)
		}
	}
}

// Each of these files is valid, but in a form that our decoders lack.
func TestSoundFilesAreNotCalledDamaged(t *testing.T) {
	const colour, fax = "convert in -type TrueColor ppm:rgb; ", "convert in -compress Group4 tiff:fax; "
	// Ghostscript writes a Group 3 image with the given parameters.
	const group3 = `convert in -negate -depth 1 gray:bits; gs -q -dNODISPLAY -dBATCH -dNOSAFER -c "
		(g3) (w) file << /K 0 /Columns 141 /EndOfLine $eol /EncodedByteAlign $pad >> /CCITTFaxEncode filter
		dup (bits) (r) file 9999 string readstring pop writestring closefile"
		(printf '%%PDF-1.4\n1 0 obj<</Type/Page/Contents 2 0 R>>\n2 0 obj<<>>stream\n'
		printf '141 0 0 131 0 0 cm BI/W 141/H 131/IM true/F/CCF/DP<</Columns 141/EncodedByteAlign %s>>ID ' $pad
		cat g3; printf '\nEI\nendstream') >out`
	check := func(t *testing.T, file []byte) {
		_, err := Read(file)
		e, ok := errors.AsType[*Error](err)
		if !ok || !errors.Is(err, ErrUnsupported) || e.Fix == "" || e.NotDecoded != (KindOf(file) != PDF) {
			t.Errorf("got %#v: %v", e, err)
		}
	}
	for name, script := range map[string]string{
		"progressive with restarts": colour + "cjpeg rgb | jpegtran -progressive -restart 1 >out",
		"three scans with restarts": colour + "echo '0;1;2;' >scans; cjpeg -scans scans -restart 1 rgb >out",
		"arithmetic":                colour + "cjpeg -arithmetic rgb >out",
		"subsampled by three":       colour + "cjpeg -sample 3x1 rgb >out",
		"compressed BMP":            "convert in -fill red -opaque black -colors 2 -blur 1 -type Palette -compress RLE bmp3:out",
		"GIF of two frames":         "convert in in gif:out",
		"floating point":            "convert in -define quantum:format=floating-point -depth 16 -compress Zip tiff:out",
		"padded Group 3":            fax + "tiffcp -c g3:1d:fill fax out",
		"two-dimensional Group 3":   fax + "tiffcp -c g3:2d fax out",
		"no line codes in a PDF":    "eol=false pad=false; " + group3,
		"padded Group 3 in a PDF":   "eol=true pad=true; " + group3,
	} {
		t.Run(name, func(t *testing.T) {
			check(t, shell(t, script, pngOf(smallCode()), "convert", "cjpeg", "jpegtran", "tiffcp", "gs"))
		})
	}
	// These are edited headers, as no common program writes them.
	edited := func(file []byte, old, new string) []byte { return bytes.Replace(file, []byte(old), []byte(new), 1) }
	const frame = "\xff\xc0\x00\x0b\x08\x00\x83"
	jpeg := jpegOf(smallCode())
	for name, file := range map[string][]byte{
		"12 bits":           edited(jpeg, frame, "\xff\xc1\x00\x0b\x0c\x00\x83"),
		"lossless":          edited(jpeg, frame, "\xff\xc3\x00\x0b\x08\x00\x83"),
		"height comes last": edited(jpeg, frame, "\xff\xc0\x00\x0b\x08\x00\x00"),
		"no Huffman tables": edited(jpeg, "\xff\xc4", "\xff\xfe"),
		"Apple's PNG":       edited(pngOf(smallCode()), "IHDR", "CgBI"),
		"AVIF":              []byte("\x00\x00\x00\x1cftypavif"),
	} {
		t.Run(name, func(t *testing.T) { check(t, file) })
	}
}

func TestCutFilesAreCalledDamaged(t *testing.T) {
	for _, script := range []string{
		"convert in -type TrueColor ppm:- | cjpeg -progressive -restart 1 >out",
		"convert in gif:out", "convert in -type TrueColor bmp:out",
	} {
		file := shell(t, script, pngOf(smallCode()), "convert", "cjpeg")
		if _, err := Read(file[:len(file)*3/4]); !errors.Is(err, ErrBroken) {
			t.Errorf("%s: %v", script, err)
		}
	}
}

// seeds returns a small file of each kind that is parsed here.
func seeds() [][]byte {
	code := smallCode()
	all := [][]byte{pngOf(code), jpegOf(code), gifOf(code), bmpOf(code), tiffOf(code.Rect.Size(), 2, code.Pix), textPDF()}
	for _, c := range imagePDFs() {
		all = append(all, c.file)
	}
	return all
}

// checkRead goes around Read's guard against panics.
func checkRead(t *testing.T, file []byte) {
	t.Helper()
	before := bytes.Clone(file)
	_, err := read(file)
	known := errors.Is(err, ErrBroken) || errors.Is(err, ErrTooLarge) || errors.Is(err, ErrUnsupported)
	if err != nil && !known || !bytes.Equal(file, before) {
		t.Errorf("the error is %v, or the file was changed", err)
	}
}

func TestDamagedFiles(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, seed := range seeds() {
		for range 8 {
			file := bytes.Clone(seed)
			file[rng.IntN(min(len(file), 600))] = "0 9-/<[(\xff"[rng.IntN(9)]
			checkRead(t, file)
			checkRead(t, seed[:rng.IntN(len(seed))])
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, seed := range seeds() {
		f.Add(seed)
	}
	f.Fuzz(checkRead)
}
