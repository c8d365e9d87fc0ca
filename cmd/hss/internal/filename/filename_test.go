package filename

import (
	"strings"
	"testing"
)

func TestCheckHolder(t *testing.T) {
	for name, why := range map[string]string{
		"user:42": "on Windows", "auth0|abc": "on Windows", "who?": "on Windows", "Jr.": "ends with a dot",
		"Con": "device", "nul.txt": "device", "COM¹": "device", "lpt1 .x": "device", "-f": "dash",
		strings.Repeat("王", 83): "too long",
	} {
		if err := CheckHolder(name); err == nil || !strings.Contains(err.Error(), why) {
			t.Errorf("%q: got %v", name, err)
		}
		if got := HolderWarnings([]string{"ann", name}); len(got) != 1 || !strings.Contains(got[0], why) {
			t.Errorf("%q: got %q", name, got)
		}
	}
	for _, name := range []string{"ann", "Connie", "com10", "J. R-B", strings.Repeat("n", 247)} {
		if err := CheckHolder(name); err != nil {
			t.Error(err)
		}
	}
}
