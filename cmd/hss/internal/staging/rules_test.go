package staging

import (
	"os"
	"runtime"
	"strings"
	"testing"
)

func TestIsInput(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, dir := range []string{"k", "K", "copy"} {
		check(t, os.MkdirAll(dir, 0o700))
		check(t, os.WriteFile(dir+"/1", []byte("share"), 0o600))
		check(t, os.WriteFile(dir+"/2", []byte("other"), 0o600))
	}
	check(t, os.Link("k/1", "link"))
	input, err := os.Open("k/1")
	check(t, err)
	defer input.Close()
	// Two folders, k and K, look just as one does under a FUSE driver for exFAT.
	for path, want := range map[string]bool{
		"k/1": true, "link": true, "K/1": true, "K/2": false, "copy/1": false, "absent": false, os.DevNull: false,
	} {
		target, _ := os.Stat(path)
		if got := IsInput(path, target, []Input{input}); got != want {
			t.Errorf("%s: got %v", path, got)
		}
	}
}

func TestLostFiles(t *testing.T) {
	defer func() { exclusive = renameExclusive }()
	t.Chdir(t.TempDir())
	for dir, lose := range map[string]func(from, to string) error{
		"new": func(_, to string) error { return os.Mkdir(to, 0o700) },
		".":   func(_, to string) error { return os.WriteFile(to, nil, 0o600) },
	} {
		exclusive = lose
		if err := start(t, dir).Commit(); err == nil || !strings.Contains(err.Error(), "lost the file") {
			t.Errorf("%s: got %v", dir, err)
		}
		wantTree(t, "")
	}
}

func TestExposedFiles(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("it has no modes")
	}
	s := start(t, t.TempDir())
	defer s.Abort()
	if got := s.Warnings(); got != nil {
		t.Errorf("got %q", got)
	}
	check(t, s.files[0].Chmod(0o755))
	if got := s.Warnings(); len(got) != 1 || !strings.Contains(got[0], "readable by other") {
		t.Errorf("got %q", got)
	}
}
