// Package picture decodes PNG, JPEG, TIFF, WebP, GIF and BMP files to grey, and
// also the raw samples in TIFF and PDF files. It checks a picture's size before
// it spends time or memory on it. It opens no file and prints nothing.
//
// Libraries do the decoding. Only TIFF's container is parsed here, because
// x/image/tiff reads just the first page, and none of the JPEG, CMYK or grey
// with alpha that scanners write. A form that the libraries lack is reported as
// unsupported, and not parsed by hand.
package picture

import (
	"bytes"
	"errors"
	"image"
	"image/gif"
	"image/jpeg"
	"image/png"
	"io"

	"golang.org/x/image/bmp"
	"golang.org/x/image/webp"
)

// The limits on a file.
const (
	MaxPixels      = 128_000_000   // in one picture
	MaxTotalPixels = 1_000_000_000 // in all its pages
	MaxPages       = 200
	maxSide        = 65535
)

// A Counter counts the pixels of a file against the limits.
type Counter struct{ pixels int64 }

// Add counts one picture.
func (t *Counter) Add(width, height int) error {
	switch {
	case width <= 0 || height <= 0:
		return Broken("a picture has no size")
	case float64(width)*float64(height) > MaxPixels:
		return TooLarge(MaxPixels/1_000_000, "megapixels in a picture")
	case width > maxSide || height > maxSide:
		return TooLarge(maxSide, "pixels on a side")
	}
	t.pixels += int64(width) * int64(height)
	if t.pixels > MaxTotalPixels {
		return TooLarge(MaxTotalPixels/1_000_000, "megapixels in a file")
	}
	return nil
}

// PNG decodes a PNG file, and counts it in t.
func PNG(data []byte, t *Counter) (*image.Gray, error) {
	if len(data) > 16 && string(data[12:16]) == "CgBI" {
		return nil, Unsupported("Apple's variant of PNG")
	}
	return decode("PNG", png.DecodeConfig, png.Decode, bytes.NewReader(data), t)
}

// WebP decodes a WebP file, and counts it in t.
func WebP(data []byte, t *Counter) (*image.Gray, error) {
	const animated = 1 << 1
	if len(data) > 20 && string(data[12:16]) == "VP8X" && data[20]&animated != 0 {
		return nil, Unsupported("an animated WebP")
	}
	return decode("WebP", webp.DecodeConfig, webp.Decode, bytes.NewReader(data), t)
}

// BMP decodes a BMP file, and counts it in t.
func BMP(data []byte, t *Counter) (*image.Gray, error) {
	return decode("BMP", bmp.DecodeConfig, bmp.Decode, bytes.NewReader(data), t)
}

// GIF decodes the first frame of a GIF file, and counts it in t. If more
// follows, it also returns an error: image/gif cannot bound the number of frames.
func GIF(data []byte, t *Counter) (*image.Gray, error) {
	const trailer = 0x3b
	r := bytes.NewReader(data)
	img, err := decode("GIF", gif.DecodeConfig, gif.Decode, r, t)
	if rest := data[len(data)-r.Len():]; err == nil && len(rest) > 0 && rest[0] != trailer {
		return img, Unsupported("a GIF that goes on after its first frame")
	}
	return img, err
}

// decode runs a library's decoder, if the size in the file's header is within the limits.
func decode(format string, header func(io.Reader) (image.Config, error), pixels func(io.Reader) (image.Image, error),
	r *bytes.Reader, t *Counter) (*image.Gray, error) {
	config, err := header(io.NewSectionReader(r, 0, r.Size())) // leaves r at its start
	if err != nil {
		return nil, explain(format, err)
	}
	if err := t.Add(config.Width, config.Height); err != nil {
		return nil, err
	}
	img, err := pixels(r)
	if err != nil {
		return nil, explain(format, err)
	}
	defer wipe(img)
	return Grey(img), nil
}

func explain(format string, err error) error {
	switch {
	case errors.As(err, new(jpeg.UnsupportedError)):
		return Unsupported("a rare kind of JPEG, such as arithmetic-coded, 12-bit or oddly subsampled")
	case errors.As(err, new(png.UnsupportedError)):
		return Unsupported("a rare kind of PNG")
	case errors.Is(err, bmp.ErrUnsupported):
		return Unsupported("a compressed, 16-bit or rare kind of BMP")
	}
	return Broken("its " + format + " data")
}
