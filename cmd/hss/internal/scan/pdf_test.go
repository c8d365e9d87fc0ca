package scan

import (
	"bytes"
	"compress/lzw"
	"compress/zlib"
	"encoding/ascii85"
	"errors"
	"fmt"
	"strings"
	"testing"
)

func deflated(data []byte) []byte {
	var b bytes.Buffer
	w := must(zlib.NewWriterLevel(&b, zlib.BestSpeed))
	must(w.Write(data))
	must(0, w.Close())
	return b.Bytes()
}

func streamOf(entries string, data []byte) string {
	return fmt.Sprintf("<<%s/Length %d>>stream\n%s\nendstream", entries, len(data), data)
}

// pdfOf returns a PDF of one page. Its further objects are numbered from 5, and
// the first three are known to the page as A, B and C.
func pdfOf(content string, objects ...string) []byte {
	if !strings.HasPrefix(content, "<<") {
		content = streamOf("", []byte(content))
	}
	const names = "<</A 5 0 R/B 6 0 R/C 7 0 R>>"
	file := []byte("%PDF-1.5\n")
	for i, object := range append([]string{
		"<</Type/Catalog/Pages 2 0 R>>",
		// The page is long, so that its pictures are not enlarged much.
		"<</Type/Pages/Kids[3 0 R]/MediaBox[0 0 200 2400]/Resources<</XObject" + names + "/Font" + names +
			"/ExtGState<</Faint<</ca 0.1>>>>>>>>",
		"<</Type/Page/Parent 2 0 R/Contents 4 0 R>>",
		content,
	}, objects...) {
		file = fmt.Appendf(file, "%d 0 obj\n%s\nendobj\n", i+1, object)
	}
	return append(file, "trailer<</Root 1 0 R>>\n%%EOF\n"...)
}

func imageOf(width, height int, entries string, data []byte) string {
	return streamOf(fmt.Sprintf("/Subtype/Image/Width %d/Height %d%s", width, height, entries), data)
}

type namedFile struct {
	name string
	file []byte
}

// imagePDFs returns PDFs that each hold smallCode in another way.
func imagePDFs() []namedFile {
	code := smallCode()
	w, h := code.Rect.Dx(), code.Rect.Dy()
	const grey, whole = "/ColorSpace/DeviceGray/BitsPerComponent 8", "141 0 0 131 0 0 cm /A Do"
	bits := make([]byte, (w+7)/8*h)
	var shapes []byte
	for i, v := range code.Pix {
		x, y := i%w, i/w
		bits[y*((w+7)/8)+x/8] |= v & 0x80 >> (x % 8)
		if v == 0 && x%4 == 0 && y%4 == 0 {
			shapes = fmt.Appendf(shapes, "%d %d 4 4 re ", x, y)
		}
	}
	// A PNG's data are rows with PNG's predictors.
	_, predicted, _ := bytes.Cut(pngOf(code), []byte("IDAT"))
	var lzwCoded bytes.Buffer
	coder := lzw.NewWriter(&lzwCoded, lzw.MSB, 8)
	must(coder.Write(code.Pix))
	must(0, coder.Close())
	printable := make([]byte, ascii85.MaxEncodedLen(len(bits)))
	printable = append(printable[:ascii85.Encode(printable, bits)], "~>"...)
	one := func(entries string, data []byte) []byte { return pdfOf(whole, imageOf(w, h, entries, data)) }
	black := func(entries string) string { return imageOf(1, 1, grey+entries, []byte{0}) }
	// Both of these have, in their first row, what looks like the end of an inline image.
	const falseEnd = " EI\nQ q Q q Q q "
	greys := append([]byte(falseEnd), code.Pix[len(falseEnd):]...)
	digits := "rrEI\nr" + string(printable[5:])
	strips := []string{
		imageOf(w, 60, grey, code.Pix[:60*w]), imageOf(w, 71, grey, code.Pix[60*w:]), black(""),
	}
	const inStrips = "q 141 0 0 60 0 71 cm /A Do Q q 141 0 0 71 0 0 cm /B Do Q "
	return []namedFile{
		{name: "inline, in ASCII85", file: pdfOf("141 0 0 131 0 0 cm BI/W 141/H 131/IM true/F[/A85] ID " + digits + "\nEI")},
		{name: "inline, raw", file: pdfOf("141 0 0 131 0 0 cm BI/W 141/H 131/CS/G/BPC 8 ID " + string(greys) + "\nEI")},
		{name: "under a clipped image", file: pdfOf(whole+" 0 0 .1 .1 re W n /B Do", imageOf(w, h, grey, code.Pix), black(""))},
		{name: "strips under a watermark", file: pdfOf(inStrips+"/Faint gs 141 0 0 131 0 0 cm /C Do", strips...)},
		{name: "shapes under a watermark", file: pdfOf(string(shapes) + "f /Faint gs 0 0 141 131 re f")},
		{name: "shapes under a faint group", file: pdfOf(string(shapes)+"f /Faint gs /A Do",
			streamOf("/Subtype/Form/Group<<>>/Resources<</ExtGState<</Full<</ca 1>>>>>>", []byte("/Full gs 0 0 141 131 re f")))},
		{name: "JPEG in Flate", file: one(grey+"/Filter[/FlateDecode/DCTDecode]", deflated(jpegOf(code)))},
		{name: "predictors", file: one(grey+"/Filter/FlateDecode/DecodeParms<</Predictor 15/Columns 141>>", predicted)},
		{name: "LZW", file: one(grey+"/Filter/LZWDecode/DecodeParms<</EarlyChange 0>>", lzwCoded.Bytes())},
		{name: "stencil", file: one("/ImageMask true/Filter/ASCII85Decode", printable)},
		{name: "palette", file: one("/ColorSpace[/Indexed/DeviceRGB 1<000080 ffffee>]/BitsPerComponent 1", bits)},
		{name: "mask", file: pdfOf(whole, black("/Mask 6 0 R"), imageOf(w, h, "/ImageMask true", bits))},
		{name: "soft mask", file: pdfOf(whole, black("/SMask 6 0 R"),
			imageOf(w, h, grey+"/Decode[1 0]/Filter/FlateDecode", deflated(code.Pix)))},
		{name: "turned strips", file: pdfOf("0 1 -1 0 150 0 cm q 141 0 0 60 0 71 cm /A Do Q 141 0 0 71 0 0 cm /B Do",
			imageOf(w, 60, grey+"/Filter/FlateDecode", deflated(code.Pix[:60*w])),
			imageOf(w, 71, grey+"/Filter/FlateDecode", deflated(code.Pix[60*w:])))},
		{name: "inline", file: pdfOf(fmt.Sprintf("141 0 0 131 0 0 cm BI/W 141/H 131/IM true/F/AHx ID %x> EI", bits))},
		{name: "shapes in a form", file: pdfOf("/A Do", streamOf("/Subtype/Form/Matrix[1 0 0 -1 0 140]",
			append(shapes, "f*"...)))},
	}
}

func TestImagesInPDFs(t *testing.T) {
	for _, c := range imagePDFs() {
		t.Run(c.name, func(t *testing.T) { wantMessages(t, c.file, 1) })
	}
}

func textPDF() []byte {
	return pdfOf(`BT /A 9 Tf 12 TL (a\(b\)) Tj [(c)-400(d)]TJ /B 9 Tf 0 -12 Td <0010>Tj ET`,
		"<</Subtype/Type1>>", "null", streamOf("", []byte("1 beginbfrange <0010><0019><0030> endbfrange")),
		streamOf("/Type/ObjStm/First 4", []byte("6 0 <</Subtype/Type0/ToUnicode 7 0 R>>")))
}

func TestWhatIsNotReadIsNamed(t *testing.T) {
	with := func(filter string) []byte {
		return pdfOf("BT (text) Tj ET 9 0 0 9 0 0 cm /A Do", imageOf(9, 9, "/Filter/"+filter, nil))
	}
	for _, c := range []struct {
		file       []byte
		kind       error
		name, text string
	}{
		{file: with("JBIG2Decode"), kind: ErrUnsupported, name: "JBIG2", text: "text\n"},
		{file: with("JPXDecode"), kind: ErrUnsupported, name: "JPEG 2000", text: "text\n"},
		{file: with("DCTDecode"), kind: ErrBroken, name: "JPEG", text: "text\n"},
		{file: append(textPDF(), "trailer<</Encrypt 9 0 R>>"...), kind: ErrUnsupported, name: "encryption"},
		{file: []byte("%PDF-1.4\n"), kind: ErrBroken, name: "no page"},
		{file: pngOf(smallCode())[:100], kind: ErrBroken, name: "PNG"},
	} {
		text, err := read(c.file)
		if !errors.Is(err, c.kind) || !strings.Contains(err.Error(), c.name) || string(text) != c.text {
			t.Errorf("%s: got %q, %v", c.name, text, err)
		}
	}
}
