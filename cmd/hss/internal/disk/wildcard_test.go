package disk

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
)

func TestMatches(t *testing.T) {
	t.Chdir(t.TempDir())
	files := fstest.MapFS{"a[1]/x.hss": {}, "a[1]/.y.hss": {}, "b/Y.HSS": {}, "b/z.txt": {}}
	if err := os.CopyFS(".", files); err != nil {
		t.Fatal(err)
	}
	for pattern, want := range map[string]string{
		"*/*.hss": "a[1]/x.hss b/Y.HSS", "a[1]/*": "a[1]/x.hss", "?[1]": "a[1]", "*/z.txt": "b/z.txt",
		"b/*.pdf": "", "absent": "absent", "?/": "b",
	} {
		if got := filepath.ToSlash(strings.Join(matches(pattern), " ")); got != want {
			t.Errorf("%s: got %q, want %q", pattern, got, want)
		}
	}
}
