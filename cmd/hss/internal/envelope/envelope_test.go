package envelope

import (
	"bytes"
	"reflect"
	"strings"
	"testing"
)

var sample = Envelope{Kind: Reply, Data: bytes.Repeat([]byte("\x00\xffa sample."), 30)}

func TestSurvivesTransport(t *testing.T) {
	text := string(sample.Text())
	for name, changed := range map[string]string{
		"as it is":   text,
		"quoted":     "On Monday, Ann wrote:\r\n> " + strings.ReplaceAll(text, "\n", "\r\n> ") + "\r\nBest wishes",
		"one line":   strings.ReplaceAll(text, "\n", " "),
		"dashes":     strings.ReplaceAll(text, "--", "—"),
		"lower case": strings.ToLower(text),
		"UTF-16":     strings.Join(strings.Split(text, ""), "\x00"),
	} {
		if found := Find([]byte(changed)); !reflect.DeepEqual(found, []Envelope{sample}) {
			t.Errorf("%s: found %v", name, found)
		}
	}
}

func TestDamageShows(t *testing.T) {
	lines := strings.SplitAfter(string(sample.Text()), "\n")
	for name, changed := range map[string]string{
		"a line lost":   lines[0] + strings.Join(lines[2:], ""),
		"cut short":     strings.Join(lines[:3], ""),
		"lines swapped": lines[0] + lines[2] + lines[1] + strings.Join(lines[3:], ""),
		"another kind":  strings.ReplaceAll(string(sample.Text()), "REPLY", "RECEIPT"),
	} {
		found := Find(append([]byte(changed), sample.Text()...))
		if len(found) != 2 || found[0].Data != nil || !reflect.DeepEqual(found[1], sample) {
			t.Errorf("%s: found %v", name, found)
		}
	}
}

func FuzzFind(f *testing.F) {
	f.Add(sample.Text())
	f.Fuzz(func(t *testing.T, text []byte) {
		for _, e := range Find(text) {
			if e.Data != nil && !reflect.DeepEqual(Find(e.Text()), []Envelope{e}) {
				t.Errorf("%v does not read back", e)
			}
		}
	})
}
