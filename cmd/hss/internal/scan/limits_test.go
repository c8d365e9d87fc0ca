package scan

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"image"
	"runtime"
	"slices"
	"strings"
	"testing"
)

// tiffOf returns a TIFF whose pages all have the same grey pixels.
func tiffOf(size image.Point, pages int, pixels []byte) []byte {
	const entries, pageLen = 6, 2 + 6*12 + 4
	order := binary.LittleEndian
	file := []byte("II*\x00\x08\x00\x00\x00")
	for page := 1; page <= pages; page++ {
		file = order.AppendUint16(file, entries)
		for _, e := range [entries][2]int{
			{256, size.X}, {257, size.Y}, {258, 8}, {262, 1}, {273, 8 + pages*pageLen}, {279, len(pixels)},
		} {
			file = append(order.AppendUint16(file, uint16(e[0])), 4, 0, 1, 0, 0, 0)
			file = order.AppendUint32(file, uint32(e[1]))
		}
		file = order.AppendUint32(file, uint32(min(pages-page, 1)*(8+page*pageLen)))
	}
	return append(file, pixels...)
}

// bombs returns files that are small, but past a limit.
func bombs() []namedFile {
	png := pngOf(smallCode())
	copy(png[16:], "\x00\x00\x75\x30\x00\x00\x75\x30")
	binary.BigEndian.PutUint32(png[29:], crc32.ChecksumIEEE(png[12:29]))
	jpeg := jpegOf(smallCode())
	passes := slices.Concat(jpeg[:len(jpeg)-2], bytes.Repeat([]byte("\xff\xda\x00\x02"), 200), jpeg[len(jpeg)-2:])
	copy(jpeg[bytes.Index(jpeg, []byte("\xff\xc0"))+5:], "\x75\x30\x75\x30")
	gif, bmp := gifOf(smallCode()), bmpOf(smallCode())
	copy(gif[6:], "\x30\x75\x30\x75")
	copy(bmp[18:], "\x30\x75\x00\x00\x30\x75")
	spaces := func(n int) string { return streamOf("/Filter/FlateDecode", deflated(bytes.Repeat([]byte(" "), n))) }
	listed := func(key string, file []byte) []byte {
		return bytes.Replace(file, []byte(key+" 4 0 R"), []byte(key+"["+strings.Repeat("4 0 R ", 999)+"]"), 1)
	}
	form := func(content string) string { return streamOf("/Subtype/Form", []byte(content)) }
	var pages []string
	for range 201 {
		pages = append(pages, "<</Type/Page>>")
	}
	return []namedFile{
		{name: "PNG", file: png},
		{name: "JPEG", file: jpeg},
		{name: "JPEG passes", file: passes},
		{name: "GIF", file: gif},
		{name: "BMP", file: bmp},
		{name: "WebP", file: []byte("RIFF\x12\x00\x00\x00WEBPVP8L\x05\x00\x00\x00\x2f\xff\xff\xff\x0f\x00")},
		{name: "TIFF", file: tiffOf(image.Pt(1<<30, 1<<30), 1, nil)},
		{name: "TIFF pixels in all", file: tiffOf(image.Pt(10_000, 10_000), 11, nil)},
		{name: "TIFF pages", file: tiffOf(image.Pt(1, 1), 201, nil)},
		{name: "PDF image", file: pdfOf("/A Do", imageOf(30_000, 30_000, "", nil))},
		{name: "PDF image, many times", file: pdfOf(strings.Repeat("/A Do ", 11), imageOf(10_000, 10_000, "", nil))},
		{name: "PDF image, spread wide", file: pdfOf("2400 0 0 2400 0 0 cm"+strings.Repeat("/A Do ", 999),
			imageOf(1, 1, "", nil))},
		{name: "PDF with a JPEG that it understates", file: pdfOf("/A Do", imageOf(9, 9, "/Filter/DCTDecode", jpeg))},
		{name: "PDF content", file: pdfOf(spaces(33 << 20))},
		{name: "PDF content, many times", file: listed("/Contents", pdfOf(spaces(1<<20)))},
		{name: "PDF forms that call each other", file: pdfOf("/A Do", form("/A Do /A Do"))},
		{name: "PDF values", file: pdfOf("", "["+strings.Repeat("<</a[]>>", 400_000)+"]")},
		{name: "PDF pages", file: bytes.Replace(pdfOf("", pages...), []byte("/Root"), []byte("/Lost"), 1)},
		{name: "PDF shapes", file: pdfOf(strings.Repeat("0 0 200 2400 re f ", 2000))},
	}
}

func TestFilesPastALimitAreRefused(t *testing.T) {
	for _, c := range bombs() {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		text, err := read(c.file)
		runtime.ReadMemStats(&after)
		mib := (after.TotalAlloc - before.TotalAlloc) >> 20
		if !errors.Is(err, ErrTooLarge) || text != nil || mib > 200 {
			t.Errorf("%s: %d MiB, and %v", c.name, mib, err)
		}
	}
	if CheckSize(MaxFile) != nil || !errors.Is(CheckSize(MaxFile+1), ErrTooLarge) {
		t.Error("the limit on a file's length is misplaced")
	}
}

func BenchmarkRefusal(b *testing.B) {
	for _, c := range bombs() {
		b.Run(c.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := Read(c.file); err == nil {
					b.Fatal("not refused")
				}
			}
		})
	}
}
