package disk

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/staging"
)

func TestOnlyOpenedFilesAreInputs(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "share")
	if err := os.WriteFile(path, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	var files Files
	_, statErr := fs.Stat(&files, path)
	entries, listErr := fs.ReadDir(&files, dir)
	absent, openErr := files.Open(path + "s")
	if statErr != nil || listErr != nil || len(entries) != 1 || absent != nil || !errors.Is(openErr, fs.ErrNotExist) {
		t.Fatal(statErr, listErr, entries, absent, openErr)
	}
	f, err := files.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	if err := f.Close(); err != nil {
		t.Fatal(err)
	}
	info, _ := os.Stat(path)
	if len(files.Inputs()) != 1 || !staging.IsInput(path, info, files.Inputs()) {
		t.Errorf("the inputs are %v", files.Inputs())
	}
	f.(file).Forget()
	if staging.IsInput(path, info, files.Inputs()) {
		t.Error("a file that was forgotten is an input")
	}
}

func TestStandardInputIsReadOnce(t *testing.T) {
	var files Files
	if f, err := files.OpenDescriptor("0"); f != os.Stdin || err != nil {
		t.Fatal(f, err)
	}
	if _, err := files.Open(Stdin); !errors.As(err, new(*problem.Usage)) {
		t.Errorf("got %v", err)
	}
}

func TestBadDescriptors(t *testing.T) {
	for _, number := range []string{"", "1", "2", "-3", "x", "4294967296"} {
		if _, err := new(Files).OpenDescriptor(number); !errors.As(err, new(*problem.Usage)) {
			t.Errorf("%q: %v", number, err)
		}
	}
}
