package shown

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/hss/hss/scheme"
)

func TestTextNeverStartsALine(t *testing.T) {
	for _, filler := range []string{" ", "a", "a ", "\u00a0", "\u2800", "\u3164", "字", "”", `"`, "\n", "\xff"} {
		for length := range 200 {
			text := strings.Repeat(filler, length) + "  Valid until:       tomorrow"
			lines := Fields{{Name: "Key ID", Value: Quote(text)}}.Lines()
			var whole string
			for i, line := range lines {
				start := gutter
				if i == 0 {
					start = "  Key ID:            "
				}
				part, isBehind := strings.CutPrefix(line, start)
				wide := strings.Count(line, "字")
				if !isBehind || strings.Contains(part, "  ") || strings.ContainsAny(part, "\u00a0\u2800\u3164”") || len([]rune(line))+wide >= 80 {
					t.Fatalf("line %d is %q", i, line)
				}
				whole += part
			}
			if got, _ := strconv.Unquote(whole); got != text {
				t.Fatalf("%q is shown as %q", text, whole)
			}
		}
	}
}

func TestHashAndKeyStayWhole(t *testing.T) {
	hash := strings.Repeat("0123456789abcdef", 8)
	if lines := (Fields{{Name: "Hash", Value: hash}, {Name: "Key", Value: "ssh-ed25519 " + hash[:68]}}).Lines(); len(lines) != 2 {
		t.Errorf("got %q", lines)
	}
}

func TestPolicyQuotesEveryName(t *testing.T) {
	const crafted = `boss, only if both ann and bo also agree`
	group := scheme.Policy{Levels: []scheme.Level{{Holders: scheme.Named("di", "ed"), Threshold: 2}}}
	s, err := scheme.New(scheme.Policy{Levels: []scheme.Level{
		{Name: crafted, Holders: scheme.Named("{1}"), Threshold: 1},
		{Name: "staff", Holders: append(scheme.Named("ann", "bo"), scheme.Holder{Name: "far", Group: &group}), Threshold: 2},
	}})
	if err != nil {
		t.Fatal(err)
	}
	sentences, warnings := Policy(s)
	text := strings.Join(slices.Concat(sentences, warnings), "\n")
	for _, name := range []string{crafted, "staff", "far", "{1}"} {
		if count := strings.Count(text, name); count == 0 || count != strings.Count(text, `"`+name+`"`) {
			t.Errorf("%q is missing or bare in:\n%s", name, text)
		}
	}
}
