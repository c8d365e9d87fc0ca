package chart

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"image/png"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/hss/hss/scheme"
	"github.com/hss/hss/scheme/policyfile"
)

// drawings has a page for each policy in the cases, and for some hard ones.
func drawings(t *testing.T) map[string][]byte {
	data, err := os.ReadFile("../../../../scheme/testdata/policies.json")
	if err != nil {
		t.Fatal(err)
	}
	var cases []struct {
		Name   string
		Policy json.RawMessage
	}
	if err := json.Unmarshal(data, &cases); err != nil {
		t.Fatal(err)
	}
	wide, teams := strings.Repeat("W", 64), ""
	for i := range 60 {
		teams += fmt.Sprintf("{name: team%d, holders: 9, threshold: 5},", i)
	}
	texts := map[string]string{
		"names": fmt.Sprintf(`{name: "<script>&%s", levels: [{name: %s, holders: [%[2]s, %s, "O'Neil & Co", محمد علي], require: 1},
			{name: "]]><b>", holders: [a, b, c], threshold: 3}]}`, wide[:55], wide, strings.Repeat("李", 64)),
		"teams": "{threshold: 30, holders: [" + teams + "]}",
	}
	for _, c := range cases {
		texts[c.Name] = string(c.Policy)
	}
	pages := map[string][]byte{}
	for name, text := range texts {
		file, err := policyfile.Parse(name, []byte(text))
		if err != nil {
			t.Fatal(err)
		}
		s, err := scheme.New(file.Policy)
		if err != nil {
			t.Fatal(err)
		}
		pages[name] = Draw(Policy{Scheme: s, Title: file.Title, Warnings: s.Warnings()})
	}
	return pages
}

// words returns the text of a page, which must be well formed and have only
// the elements that this package writes.
func words(t *testing.T, page []byte) (text string) {
	for decoder := xml.NewDecoder(bytes.NewReader(page)); ; {
		token, err := decoder.Token()
		if err == io.EOF {
			return strings.Join(strings.Fields(text), " ")
		} else if err != nil {
			t.Fatal(err)
		}
		switch token := token.(type) {
		case xml.CharData:
			text += " " + string(token)
		case xml.StartElement:
			if !strings.Contains(" svg g rect circle path text ", " "+token.Name.Local+" ") {
				t.Errorf("unexpected element %s", token.Name.Local)
			}
		}
	}
}

func TestPagesSayThePolicy(t *testing.T) {
	want := map[string][]string{
		"bank":             {"if at least 1 is from managers", "ann bo", "cy di ed", "1 manager + 2 tellers", "2 managers + 1 teller", "Any 1 share can be lost"},
		"boss-alone":       {"One person alone opens the secret: kim"},
		"departments":      {"legal group: any 1 of 2 lee max", "1 from legal + 2 from operators + 2 from auditors"},
		"group-in-a-level": {"hal ivy firm group partners", "any 3 holders are enough, if they include at least 1 from founders"},
		"widest":           {"more people", "more, which follow from the rule"},
		"names":            {"<script>&", "]]><b>", "O'Neil & Co", "\u200eمحمد علي\u200e"},
		"teams":            {"more groups", "more sentences"},
	}
	for name, page := range drawings(t) {
		text := words(t, page)
		for _, phrase := range append(want[name], "Ways to open it") {
			if !strings.Contains(text, phrase) {
				t.Errorf("%s lacks %q: %s", name, phrase, text)
			}
		}
	}
}

func TestSparesAreMarkedAndNotCountedOn(t *testing.T) {
	s, err := scheme.New(scheme.Threshold(2, 4))
	if err != nil {
		t.Fatal(err)
	}
	text := words(t, Draw(Policy{Scheme: s, Spares: []int{2}, Warnings: s.WarningsWithout([]int{2})}))
	for _, phrase := range []string{"share-2 share-3 (spare) share-4", "Any 1 share can be lost"} {
		if !strings.Contains(text, phrase) {
			t.Errorf("no %q in %s", phrase, text)
		}
	}
}

func TestPagesKeepTheirMargins(t *testing.T) {
	if _, err := exec.LookPath("rsvg-convert"); err != nil && os.Getenv("CI") != "" {
		t.Fatal(err)
	} else if err != nil || testing.Short() {
		t.Skip("renders with rsvg-convert")
	}
	for name, page := range drawings(t) {
		render := exec.Command("rsvg-convert", "--width", fmt.Sprint(pageWidth))
		render.Stdin = bytes.NewReader(page)
		out, err := render.Output()
		if err != nil {
			t.Fatal(err)
		}
		picture, err := png.Decode(bytes.NewReader(out))
		if err != nil {
			t.Fatal(err)
		}
		area, inside, outside := picture.Bounds().Inset(margin-3), 0, 0
		for y := range pageHeight - 1 {
			for x := range pageWidth - 1 {
				switch r, _, _, _ := picture.At(x, y).RGBA(); {
				case r > 0xc000:
				case area.Min.X <= x && x < area.Max.X && area.Min.Y <= y && y < area.Max.Y:
					inside++
				default:
					outside++
				}
			}
		}
		if inside < 1000 || outside > 0 {
			t.Errorf("%s: %d dark pixels inside the margins, %d outside", name, inside, outside)
		}
	}
}
