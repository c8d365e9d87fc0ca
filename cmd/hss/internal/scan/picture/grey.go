package picture

import (
	"bytes"
	"image"
	"image/draw"
	"reflect"
)

// Blank returns a white picture.
func Blank(width, height int) *image.Gray {
	white := bytes.Repeat([]byte{255}, width*height)
	return &image.Gray{Pix: white, Stride: width, Rect: image.Rect(0, 0, width, height)}
}

// Grey returns a grey copy of img, as it would look on white paper.
func Grey(img image.Image) *image.Gray {
	from := img.Bounds().Min
	out := Blank(img.Bounds().Dx(), img.Bounds().Dy())
	for y := range out.Rect.Dy() {
		row := out.Pix[y*out.Stride:][:out.Stride]
		// Package draw serves for any type, but is several times slower than these loops.
		switch img := img.(type) {
		case *image.Gray:
			copy(row, img.Pix[img.PixOffset(from.X, from.Y+y):])
		case *image.YCbCr:
			copy(row, img.Y[img.YOffset(from.X, from.Y+y):])
		case *image.RGBA:
			pix := img.Pix[img.PixOffset(from.X, from.Y+y):]
			for x := range row {
				row[x] = luma(pix[4*x], pix[4*x+1], pix[4*x+2]) + (255 - pix[4*x+3])
			}
		case *image.NRGBA:
			pix := img.Pix[img.PixOffset(from.X, from.Y+y):]
			for x := range row {
				row[x] = Blend(255, luma(pix[4*x], pix[4*x+1], pix[4*x+2]), pix[4*x+3])
			}
		case image.RGBA64Image:
			for x := range row {
				c := img.RGBA64At(from.X+x, from.Y+y)
				row[x] = luma(byte(c.R>>8), byte(c.G>>8), byte(c.B>>8)) + (255 - byte(c.A>>8))
			}
		default:
			draw.Draw(out, image.Rect(0, y, len(row), y+1), img, from.Add(image.Pt(0, y)), draw.Over)
		}
	}
	return out
}

func luma(r, g, b byte) byte { return byte((77*int(r) + 150*int(g) + 29*int(b)) >> 8) }

// Blend lays one grey over another, with an opacity out of 255.
func Blend(under, over, opacity byte) byte {
	return byte((int(over)*int(opacity) + int(under)*(255-int(opacity))) / 255)
}

// wipe clears the pixels of a decoder's result, which points to one of package image's types.
func wipe(img image.Image) {
	for _, name := range []string{"Pix", "Y", "Cb", "Cr", "A"} {
		if plane := reflect.ValueOf(img).Elem().FieldByName(name); plane.IsValid() {
			clear(plane.Bytes())
		}
	}
}

// Invert makes img its own negative.
func Invert(img *image.Gray) {
	for i := range img.Pix {
		img.Pix[i] = 255 - img.Pix[i]
	}
}
