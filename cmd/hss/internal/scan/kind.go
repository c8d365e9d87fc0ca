package scan

import (
	"bytes"
	"encoding/binary"
	"regexp"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/scan/picture"
)

// A Kind is a format of file, by the name that people know it by.
type Kind string

// None is any file that is not a known kind of picture or document.
const None Kind = ""

// The kinds that are read.
const (
	PDF  Kind = "PDF"
	PNG  Kind = "PNG"
	JPEG Kind = "JPEG"
	TIFF Kind = "TIFF"
	WebP Kind = "WebP"
	GIF  Kind = "GIF"
	BMP  Kind = "BMP"
)

// The kinds that are not read, and have advice of their own. [KindOf] names more.
const (
	HEIC  Kind = "HEIC"
	Video Kind = "video"
)

// HeadLen is how many bytes [KindOf] looks at.
const HeadLen = 4 << 10

// KindOf tells a file's kind from its first [HeadLen] bytes, or all it has.
func KindOf(head []byte) Kind {
	head = head[:min(len(head), HeadLen)]
	has := func(offset int, marks ...string) bool {
		return slices.ContainsFunc(marks, func(mark string) bool {
			return len(head) >= offset && bytes.HasPrefix(head[offset:], []byte(mark))
		})
	}
	switch {
	case has(0, "\x89PNG\r\n\x1a\n"):
		return PNG
	case has(0, "\xff\xd8\xff"):
		return JPEG
	case has(0, "II*\x00", "MM\x00*"):
		return TIFF
	case has(0, "RIFF") && has(8, "WEBP"):
		return WebP
	case has(0, "\x00\x00") && has(4, "ftyp"):
		return kindOfBrands(head[8:min(len(head), 32)])
	case has(0, "GIF87a", "GIF89a"):
		return GIF
	case has(0, "BM") && len(head) >= 18 && binary.LittleEndian.Uint32(head[14:]) <= 124: // its header's length
		return BMP
	case has(0, "\x00\x00\x00\x0cjP  ", "\xff\x4f\xff\x51"):
		return "JPEG 2000"
	case has(0, "\x00\x00\x00\x0cJXL ", "\xff\x0a"):
		return "JPEG XL"
	case has(0, "II+\x00", "MM\x00+"):
		return "BigTIFF"
	case has(0, "P4\n", "P5\n", "P6\n") && len(head) > 3 && bytes.IndexByte([]byte("#123456789"), head[3]) >= 0:
		return "Netpbm"
	case has(0, "PK", "7z\xbc\xaf", "Rar!", "\x1f\x8b", "\xd9\xd9\xf7") || has(257, "ustar"):
		return None // an archive or a binary share, which may have a PDF in it
	case isPDF(head):
		return PDF
	}
	return None
}

var (
	// pdfStart matches a PDF's header, any comments, and the start of its first object.
	pdfStart = regexp.MustCompile(`%PDF-\d\.\d.*?[\r\n]+(?:%.*?[\r\n]+)*\d+\s+\d+\s+obj`)

	// otherText matches a sign of text that has a reader of its own: a MIME
	// message, an armored or encrypted file, or a numbered line of a share.
	otherText = regexp.MustCompile(`(?i)mime-version:|content-transfer-encoding:|boundary=|` +
		`-----BEGIN |age-encryption\.org/|\d{3}: *(?:\w{4} ?){10}`)
)

// isPDF allows bytes before the header, as viewers do. In doubt it prefers
// text, so that a share or a mail which quotes a PDF is read as what it is.
func isPDF(head []byte) bool {
	if !bytes.Contains(head, []byte("%PDF-")) {
		return false
	}
	atStart := bytes.HasPrefix(bytes.TrimLeft(head, "\ufeff \t\r\n"), []byte("%PDF-"))
	hasObject := pdfStart.Match(head)
	return atStart && hasObject || (atStart || hasObject) && !otherText.Match(head)
}

func (k Kind) isPicture() bool { return k != None && k != PDF && k != Video }

// kindOfBrands tells apart the files that share the container of MP4.
func kindOfBrands(brands []byte) Kind {
	switch {
	case bytes.Contains(brands, []byte("avi")):
		return "AVIF"
	case bytes.Contains(brands, []byte("hei")) || bytes.Contains(brands, []byte("mif1")):
		return HEIC
	}
	return Video
}

// Err returns nil for a kind that is read. For any other it returns an
// [ErrUnsupported] that says how to convert the file.
func (k Kind) Err() error {
	err := picture.Unsupported(string(k))
	err.NotDecoded = k.isPicture()
	switch k {
	case PDF, PNG, JPEG, TIFF, WebP, GIF, BMP:
		return nil
	case None:
		return picture.Unsupported("neither a picture nor a PDF")
	case HEIC:
		err.Fix = "Convert it to JPEG: with File > Export in Preview on a Mac, Save as in Photos on Windows, " +
			"or heif-convert on Linux. Or on an iPhone, choose Settings > Camera > Formats > Most Compatible " +
			"and take the picture again"
	case Video:
		err.Fix = "Take a still picture of the sheet, as JPEG"
	}
	return err
}
