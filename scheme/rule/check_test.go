package rule

import "testing"

// This check is the only one for a rule that is too intricate for the exact one.
func TestSampledCheckFindsAnotherMeaning(t *testing.T) {
	compiled, err := Rule{Text: "3 of (a, b, c, d, e)"}.Compile()
	if err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string]bool{
		"3 of (a, b, c, d, e)":              true,
		"3 of (a, b, c, d, e) or (a and b)": false,
		"3 of (a, b, c, d, e) and (a or b)": false,
	} {
		p, _ := parse(Rule{Text: text})
		if p.agreesAtEdges(compiled.Scheme, [][]int{{0}, {1}, {2}, {3}, {4}}, true) != want {
			t.Errorf("%s: want %v", text, want)
		}
	}
}
