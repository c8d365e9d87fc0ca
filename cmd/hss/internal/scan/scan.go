// Package scan turns a picture or a PDF into the text that it holds: the
// contents of its QR codes and, for a PDF, its own text. Call [KindOf] on the
// start of a file and [Read] on the whole, or [Image] on a camera's frame.
//
// It does not parse shares. It opens no file, prints nothing, and runs no
// program. It is not constant-time. It wipes its pictures and texts, but the
// libraries that decompress them keep buffers that cannot be wiped.
package scan

import (
	"errors"
	"image"
	"iter"

	"github.com/hss/hss/cmd/hss/internal/scan/pdf"
	"github.com/hss/hss/cmd/hss/internal/scan/picture"
	"github.com/hss/hss/cmd/hss/internal/scan/qr"
	"github.com/hss/hss/internal/wiping"
)

// MaxFile is the length in bytes of the longest file that is read.
const MaxFile = 200 << 20

// An Error is the type of every error of this package. Its message is one line
// that gives the cause and the fix.
type Error = picture.Error

// Every [*Error] matches one of these.
var (
	ErrTooLarge    = picture.ErrTooLarge
	ErrUnsupported = picture.ErrUnsupported
	ErrBroken      = picture.ErrBroken
)

// The search for codes may spend this much on a picture, and on a file.
const (
	pictureBudget qr.Budget = 100_000_000
	fileBudget              = 15 * pictureBudget
)

// CheckSize returns an [ErrTooLarge] if size is more than [MaxFile]. With it a
// caller can refuse a file without loading it.
func CheckSize(size int64) error {
	if size > MaxFile {
		return picture.TooLarge(MaxFile>>20, "MiB in a picture or a PDF")
	}
	return nil
}

// Read returns a line for each distinct QR code in each picture of a file, and
// then the text of a PDF. A sound file with neither gives no text and no error.
//
// If only part of the file can be read, Read returns the text of that part
// together with the error. The text is secret, and the caller's to wipe.
func Read(data []byte) (text []byte, err error) {
	// A panic in a library's decoder must not end a recovery.
	defer func() {
		if recover() != nil {
			text, err = nil, picture.Broken("it could not be decoded")
		}
		if e, ok := errors.AsType[*Error](err); ok {
			e.NotDecoded = KindOf(data).isPicture() && !errors.Is(err, ErrTooLarge)
		}
	}()
	return read(data)
}

// decoders has the decoder of each kind that holds one picture.
var decoders = map[Kind]func([]byte, *picture.Counter) (*image.Gray, error){
	PNG: picture.PNG, JPEG: picture.JPEG, WebP: picture.WebP, GIF: picture.GIF, BMP: picture.BMP,
}

func read(data []byte) ([]byte, error) {
	if err := CheckSize(int64(len(data))); err != nil {
		return nil, err
	}
	kind := KindOf(data)
	if decode := decoders[kind]; decode != nil {
		return readPages(func(yield func(*image.Gray, error) bool) { yield(decode(data, new(picture.Counter))) })
	}
	switch kind {
	case TIFF:
		return readPages(picture.TIFF(data))
	case PDF:
		return readPDF(data)
	}
	return nil, kind.Err()
}

func readPDF(data []byte) ([]byte, error) {
	doc, err := pdf.Open(data)
	if err != nil {
		return nil, err
	}
	defer doc.Wipe()
	text, err := readPages(doc.Pictures())
	if errors.Is(err, ErrTooLarge) {
		return nil, err
	}
	return wiping.Append(text, doc.Text()), err
}

// readPages returns the codes on the pages, which it wipes, and the first error.
func readPages(pages iter.Seq2[*image.Gray, error]) (text []byte, first error) {
	left := fileBudget
	for page, err := range pages {
		if page != nil {
			budget := pictureBudget
			text = appendCodes(text, page, &budget)
			left -= pictureBudget - budget
		}
		if left < 0 {
			err = picture.TooLarge(int(fileBudget/pictureBudget), "pages that are full of patterns like QR codes")
		}
		if errors.Is(err, ErrTooLarge) {
			wiping.Wipe(text)
			return nil, err
		}
		if first == nil {
			first = err
		}
	}
	return text, first
}

// Image returns a line for each distinct QR code in img, which it leaves alone.
// It searches as [Read] does, so it serves for a picture that was decoded
// elsewhere. The text is secret, and the caller's to wipe.
func Image(img image.Image) (text []byte, err error) {
	if img == nil || img.Bounds().Empty() {
		return nil, nil
	}
	if err := new(picture.Counter).Add(img.Bounds().Dx(), img.Bounds().Dy()); err != nil {
		return nil, err
	}
	budget := pictureBudget
	return appendCodes(nil, picture.Grey(img), &budget), nil
}

// appendCodes appends a line for each code in page, and wipes page.
func appendCodes(text []byte, page *image.Gray, budget *qr.Budget) []byte {
	defer clear(page.Pix)
	codes := qr.Find(page, budget)
	if codes == nil && mostlyDark(page) {
		// A viewer's dark mode, or a file that mistakes black for white.
		picture.Invert(page)
		codes = qr.Find(page, budget)
	}
	for _, code := range codes {
		text = wiping.Append(wiping.Append(text, code), []byte{'\n'})
		clear(code)
	}
	return text
}

func mostlyDark(page *image.Gray) bool {
	const stride, dark = 101, 128
	balance := 0
	for i := 0; i < len(page.Pix); i += stride {
		balance += int(page.Pix[i]) - dark
	}
	return balance < 0
}
