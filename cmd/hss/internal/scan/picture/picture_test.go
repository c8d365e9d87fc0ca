package picture

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// The test pictures have sides that are no multiples of eight.
const width, height = 53, 37

func drawn(grey func(x, y int) byte) []byte {
	pix := make([]byte, width*height)
	for i := range pix {
		pix[i] = grey(i%width, i/width)
	}
	return pix
}

// converted runs a script that turns the PGM file "in" into the file "out".
func converted(t *testing.T, script string, pix []byte) []byte {
	t.Helper()
	for _, program := range []string{"sh", "convert", "tiffcp"} {
		if _, err := exec.LookPath(program); err != nil && os.Getenv("CI") == "" {
			t.Skip(err)
		}
	}
	cmd := exec.Command("sh", "-ec", "cat >in; "+script)
	cmd.Dir, cmd.Stdin = t.TempDir(), strings.NewReader("P5 53 37 255\n"+string(pix))
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	file, err := os.ReadFile(filepath.Join(cmd.Dir, "out"))
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func firstPage(data []byte, _ *Counter) (*image.Gray, error) {
	for page, err := range TIFF(data) {
		return page, err
	}
	return nil, io.EOF
}

func TestPixelsSurviveOtherPrograms(t *testing.T) {
	ramp := drawn(func(x, y int) byte { return byte(3*x + 2*y) })
	stripes := drawn(func(x, y int) byte { return byte((x + 2*y) / 5 % 2 * 255) })
	const fax, rgb = "convert in -compress Group4 tiff:a; ", "convert in -type TrueColor tiff:a; "
	for _, c := range []struct {
		decode    func([]byte, *Counter) (*image.Gray, error)
		script    string
		pix       []byte
		tolerance int
	}{
		{PNG, "convert in -interlace PNG PNG48:out", ramp, 0},
		{PNG, "convert in PNG8:out", stripes, 0},
		{PNG, "convert in -transparent white PNG32:out", stripes, 0},
		{JPEG, "convert in -type TrueColor -interlace Plane jpeg:out", ramp, 3},
		{JPEG, "convert in -colorspace CMYK jpeg:out", ramp, 3},
		{WebP, "convert in -define webp:lossless=true webp:out", ramp, 0},
		{GIF, "convert in -interlace GIF gif:out", stripes, 0},
		{BMP, "convert in -type TrueColor bmp:out", ramp, 0},
		{BMP, "convert in -monochrome bmp3:out", stripes, 0},
		{firstPage, "convert in -compress LZW tiff:out", ramp, 0},
		{firstPage, "convert in -compress RLE -depth 4 tiff:out", ramp, 17},
		{firstPage, "convert in -colorspace CMYK -compress Zip tiff:out", ramp, 1},
		{firstPage, "convert in -type Palette tiff:out", stripes, 0},
		{firstPage, "convert in -type TrueColor -interlace Plane tiff:out", ramp, 0},
		{firstPage, "convert in -define tiff:tile-geometry=16x16 tiff:out", ramp, 0},
		{firstPage, "convert in -alpha on -depth 16 -define tiff:endian=msb tiff:out", ramp, 0},
		{firstPage, rgb + "tiffcp -c jpeg -r 16 a out", ramp, 3},
		{firstPage, fax + "tiffcp -c g4 -f lsb2msb -r 8 a out", stripes, 0},
		{firstPage, fax + "tiffcp -c g3 a out", stripes, 0},
	} {
		t.Run(c.script, func(t *testing.T) {
			img, err := c.decode(converted(t, c.script, c.pix), new(Counter))
			if err != nil {
				t.Fatal(err)
			}
			near := func(a, b byte) bool { return int(max(a, b)-min(a, b)) <= c.tolerance }
			if img.Rect.Dx() != width || !slices.EqualFunc(img.Pix, c.pix, near) {
				t.Errorf("got %v, starting %v", img.Rect, img.Pix[:width])
			}
		})
	}
}

func TestSamples(t *testing.T) {
	for _, c := range []struct {
		samples   Samples
		raw, want string
	}{
		{Samples{Bits: 2, Colours: 1}, "\x1b", "\x00\x55\xaa\xff"},
		{Samples{Bits: 1, Colours: 1, Inverted: true}, "\x80", "\x00\xff"},
		{Samples{Bits: 4, Colours: 1, Palette: []byte{9, 7}}, "\x10", "\x07\x09"},
		{Samples{Bits: 8, Colours: 1, Differenced: true}, "\xf0\x20\x01", "\xf0\x10\x11"},
		{Samples{Bits: 16, Colours: 1, LittleEndian: true, Differenced: true}, "\xff\x10\x01\x00", "\x10\x11"},
		{Samples{Bits: 8, Colours: 1, Extra: 1, Alpha: true}, "\x00\x00\x00\xff", "\xff\x00"},
		{Samples{Bits: 8, Colours: 4}, "\x00\x00\x00\x00\x00\x00\x00\xff", "\xff\x00"},
	} {
		got := Blank(len(c.want), 1)
		if err := c.samples.Read(got, len(c.want), strings.NewReader(c.raw)); err != nil || string(got.Pix) != c.want {
			t.Errorf("%+v: got %x, %v", c.samples, got.Pix, err)
		}
	}
	cut := Blank(2, 2)
	err := Samples{Bits: 8, Colours: 1}.Read(cut, 2, strings.NewReader("\x01\x02\x03"))
	if !errors.Is(err, ErrBroken) || string(cut.Pix) != "\x01\x02\xff\xff" {
		t.Errorf("a picture that ends early: got %x, %v", cut.Pix, err)
	}
}

func TestLimitsOnPixels(t *testing.T) {
	for size, want := range map[image.Point]error{
		{X: 16_000, Y: 8000}: nil, {X: 16_000, Y: 8001}: ErrTooLarge,
		{X: 1, Y: 65_535}: nil, {X: 1, Y: 65_536}: ErrTooLarge,
		{X: 0, Y: 1}: ErrBroken, {X: -1, Y: -1}: ErrBroken,
	} {
		if err := new(Counter).Add(size.X, size.Y); !errors.Is(err, want) {
			t.Errorf("%v: got %v, want %v", size, err, want)
		}
	}
	var file Counter
	for page := 1; page <= 11; page++ {
		if err := file.Add(10_000, 10_000); errors.Is(err, ErrTooLarge) != (page == 11) {
			t.Errorf("page %d: %v", page, err)
		}
	}
}

func TestDecodedPixelsAreWiped(t *testing.T) {
	r := image.Rect(0, 0, 1, 1)
	rgba, video := image.NewRGBA(r), image.NewNYCbCrA(r, image.YCbCrSubsampleRatio444)
	paletted := image.NewPaletted(r, color.Palette{color.Black})
	planes := [][]byte{rgba.Pix, paletted.Pix, video.Y, video.Cb, video.Cr, video.A}
	for _, plane := range planes {
		plane[0] = 1
	}
	for _, img := range []image.Image{rgba, video, paletted} {
		wipe(img)
	}
	if left := bytes.Join(planes, nil); slices.Max(left) != 0 {
		t.Errorf("%v is left", left)
	}
}
