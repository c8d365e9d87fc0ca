package pdf

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"reflect"
	"testing"

	"github.com/hss/hss/cmd/hss/internal/scan/picture"
)

func streamOf(entries, data string) string {
	return fmt.Sprintf("<<%s/Length %d>>stream\n%s\nendstream", entries, len(data), data)
}

// fileOf returns a PDF of one page, on which a unit is a pixel. Its further
// objects are numbered from 3. The page knows the first two as A and B.
func fileOf(content string, objects ...string) []byte {
	const page = "<</Type/Page/Contents 2 0 R/MediaBox[0 0 9 2400]/Resources<</XObject %[1]s/Font %[1]s/ExtGState %[1]s>>>>"
	file := []byte("%PDF-1.5\n")
	for i, object := range append([]string{fmt.Sprintf(page, "<</A 3 0 R/B 4 0 R>>"), streamOf("", content)}, objects...) {
		file = fmt.Appendf(file, "%d 0 obj\n%s\nendobj\n", i+1, object)
	}
	return file
}

func open(t *testing.T, file []byte) *Document {
	t.Helper()
	d, err := Open(file)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// pictures returns copies of a file's pictures.
func pictures(t *testing.T, file []byte) (all []*image.Gray) {
	t.Helper()
	for img, err := range open(t, file).Pictures() {
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, picture.Grey(img))
	}
	return all
}

func TestValues(t *testing.T) {
	for source, want := range map[string]value{
		"-.5":                     -0.5,
		"12 0 R":                  reference(12),
		"[1 2/R % 3\n null true]": array{1.0, 2.0, name("R"), nil, keyword("true")},
		"<</a<</b[]>>/c 1 0 R>>":  dict{"a": dict{"b": array{}}, "c": reference(1)},
		`(a(b)\)) c`:              text(`(a(b)\))`),
		"[[1":                     array{array{1.0}},
	} {
		if got, _ := (&Document{quota: newQuotas()}).parse([]byte(source)); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %#v", source, got)
		}
	}
}

func TestObjectStreams(t *testing.T) {
	// qpdf --qdf puts a comment before each object, and the offsets may point before or after it.
	const index, body = "7 0 8 10 9 23 ", "/a % one\n\n% two\n/b %x\n /c"
	d := open(t, fileOf("", streamOf(fmt.Sprint("/Type/ObjStm/First ", len(index)), index+body)))
	got := []value{d.objects[7], d.objects[8], d.objects[9]}
	if !reflect.DeepEqual(got, []value{name("a"), name("b"), name("c")}) {
		t.Errorf("got %v", got)
	}
}

func TestFilters(t *testing.T) {
	// A zlib stream of one stored block.
	stored := func(data string) string {
		return "\x78\x01\x01" + string([]byte{byte(len(data)), 0, ^byte(len(data)), 0xff}) + data
	}
	for _, c := range []struct{ entries, data, want string }{
		{"/Filter/ASCIIHexDecode", "68 73\n7>00", "hsp"},
		{"/Filter/ASCII85Decode", "9jqo^\nz9`~>junk", "Man \x00\x00\x00\x00M"},
		{"/Filter/RunLengthDecode", "\x01ab\xfec\x80\x00d", "abccc"},
		{"/Filter/LZWDecode", "\x80\x0b\x60\x50\x22\x0c\x0c\x85\x01", "-----A---B"}, // ISO 32000, 7.4.4.2
		{"/Filter[/AHx/RL]", "fe63>", "ccc"},
		{ // a row in each of PNG's filters
			"/Filter/FlateDecode/DecodeParms<</Predictor 15/Columns 2>>",
			stored("\x00\x01\x02" + "\x01\x03\x04" + "\x02\x01\x01" + "\x03\x00\x01" + "\x04\x01\x01"),
			"\x01\x02" + "\x03\x07" + "\x04\x08" + "\x02\x06" + "\x03\x07",
		},
	} {
		d := open(t, fileOf("", streamOf(c.entries, c.data)))
		if got := d.unpack(reference(3)); string(got) != c.want || d.firstErr != nil {
			t.Errorf("%s: got %q, %v", c.entries, got, d.firstErr)
		}
	}
}

func TestText(t *testing.T) {
	const mappings = "1 beginbfchar <0001><00660069> endbfchar " +
		"2 beginbfrange <0010><0019><0030> <0020><0021>[<00E9><D83DDD11>] endbfrange"
	d := open(t, fileOf(`BT /A 9 Tf 12 TL (a\(b\)\101 (c)) Tj [(d)-20(e)-400(f)]TJ (g)' 5 0 Td (h)Tj % a comment
		/B 9 Tf 0 -12 Td <0001 0013 0020 0021>Tj ET`,
		"<</Subtype/Type1>>", "<</Subtype/Type0/ToUnicode 5 0 R>>", streamOf("", mappings)))
	text := d.Text()
	if string(text) != "a(b)A (c)de f\ngh\nfi3é🔑\n" {
		t.Errorf("got %q", text)
	}
	d.Wipe()
	if len(bytes.Trim(text, "\x00")) > 0 {
		t.Errorf("%q is left", text)
	}
}

func TestImagesComeAloneAndTogether(t *testing.T) {
	// The second image is half as opaque, and covers the first one's right pixel.
	const content = "q 2 0 0 1 0 0 cm BI/W 2/H 1/CS/G/BPC 8 ID \x0a\xc8 EI Q /B gs 1 0 0 1 1 0 cm /A Do"
	var got []string
	for _, img := range pictures(t, fileOf(content, streamOf("/Subtype/Image/Width 1/Height 1", "\x64"), "<</ca 0.5>>")) {
		got = append(got, fmt.Sprintf("%d", img.Pix))
	}
	if want := []string{"[10 200]", "[100]", "[10 150]"}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestFillRules(t *testing.T) {
	enough := string(bytes.Repeat([]byte("0 9 1 1 re f "), minCorners))
	for fill, want := range map[string]string{"f": "\xff\x00\x00\x00\xff", "f*": "\xff\x00\xff\x00\xff"} {
		page := pictures(t, fileOf(enough+"1 0 3 1 re 2 0 1 1 re "+fill))[0]
		if got := page.Pix[page.PixOffset(0, page.Rect.Max.Y-1):][:5]; string(got) != want {
			t.Errorf("%s: got %x", fill, got)
		}
	}
}

func TestPagesInAFormThatIsNotReadAreNotCalledDamaged(t *testing.T) {
	file := "%PDF-2.0\n1 0 obj\n" + streamOf("/Type/ObjStm/Filter/BrotliDecode", "…")
	if _, err := Open([]byte(file)); !errors.Is(err, picture.ErrUnsupported) {
		t.Error(err)
	}
}
