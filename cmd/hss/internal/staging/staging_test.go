package staging

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// onEachSystem runs a test with ever fewer of the file system's features, down
// to those of a USB stick.
func onEachSystem(t *testing.T, test func(t *testing.T)) {
	defer func() { unnamed, exclusive, link = createUnnamed, renameExclusive, os.Link }()
	refuse := func(_, _ string) error { return errors.ErrUnsupported }
	run := func(name string) {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			test(t)
		})
	}
	run("everything")
	unnamed = func(string) (*os.File, error) { return nil, errors.ErrUnsupported }
	run("no unnamed files")
	exclusive = refuse
	run("no exclusive rename")
	link = refuse
	run("no hard links")
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// wantTree compares everything under the working folder, hidden or not.
func wantTree(t *testing.T, want string) {
	t.Helper()
	var got []string
	check(t, fs.WalkDir(os.DirFS("."), ".", func(path string, d fs.DirEntry, err error) error {
		if data, err := os.ReadFile(path); err == nil {
			got = append(got, path+"="+string(data))
		} else if path != "." {
			got = append(got, path+"/")
		}
		return err
	}))
	if strings.Join(got, " ") != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func start(t *testing.T, dir string) *Set {
	t.Helper()
	s, err := Begin(dir, "a", "b")
	check(t, err)
	for i, text := range []string{"1", "2"} {
		_, err := io.WriteString(s.Writer(i), text)
		check(t, err)
		if back, err := io.ReadAll(s.Reader(i)); string(back) != text {
			t.Fatalf("read back %q, %v", back, err)
		}
		if _, err := os.Lstat(s.Path(i)); err == nil {
			t.Fatal("a file has its name before the commit")
		}
	}
	return s
}

func TestCommitAbortAndUndo(t *testing.T) {
	onEachSystem(t, func(t *testing.T) {
		for dir, want := range map[string]string{".": "a=1 b=2", "x/": "x/ x/a=1 x/b=2", "x/y": "x/ x/y/ x/y/a=1 x/y/b=2"} {
			start(t, dir).Abort()
			wantTree(t, "")
			s := start(t, dir)
			check(t, s.Commit())
			s.Abort()
			wantTree(t, want)
			if info, _ := os.Stat(s.Path(0)); info.Mode().Perm() != 0o600 && runtime.GOOS != "windows" {
				t.Errorf("the mode is %v", info.Mode())
			}
			s.Undo()
			wantTree(t, "")
		}
	})
}

func TestNothingIsOverwritten(t *testing.T) {
	onEachSystem(t, func(t *testing.T) {
		// The name that comes last is taken after the check, so the other is taken back.
		s := start(t, ".")
		check(t, os.WriteFile("a", []byte("theirs"), 0o600))
		if err := s.Commit(); !errors.As(err, new(*ExistsError)) {
			t.Errorf("got %v", err)
		}
		if _, err := Begin(".", "a", "b"); err == nil || err.Error() != "a already exists" {
			t.Errorf("got %v", err)
		}
		s = start(t, "x")
		check(t, os.Mkdir("x", 0o700))
		if err := s.Commit(); !errors.As(err, new(*ExistsError)) {
			t.Errorf("got %v", err)
		}
		wantTree(t, "a=theirs x/")

		s, err := BeginReplacing(".", "a")
		check(t, err)
		check(t, s.Commit())
		wantTree(t, "a= x/")
	})
}

func TestBadNames(t *testing.T) {
	onEachSystem(t, func(t *testing.T) {
		for _, name := range []string{"../x", "x/y", "", strings.Repeat("n", 300)} {
			if _, err := Begin(".", "a", name); err == nil {
				t.Errorf("%q is accepted", name)
			}
		}
		wantTree(t, "")
	})
}

func TestLeftovers(t *testing.T) {
	onEachSystem(t, func(t *testing.T) {
		killed := start(t, "new")
		defer killed.Abort()
		check(t, killed.linkUnnamed())
		got := Leftovers("new/deep", ".")
		if len(got) != 1 || !strings.HasPrefix(got[0], filepath.Base(killed.stage)) || !strings.Contains(got[0], "new/a, new/b") {
			t.Errorf("got %q", got)
		}
	})
}

func TestInterrupt(t *testing.T) {
	onEachSystem(t, func(t *testing.T) {
		start(t, "x")
		Interrupt()
		lock.Unlock()
		wantTree(t, "")
	})
}

func TestSetsAppearTogether(t *testing.T) {
	onEachSystem(t, func(t *testing.T) {
		first, second := start(t, "x"), start(t, ".")
		check(t, os.WriteFile("b", []byte("theirs"), 0o600))
		if err := CommitAll(first, second); !errors.As(err, new(*ExistsError)) {
			t.Errorf("got %v", err)
		}
		wantTree(t, "b=theirs")

		check(t, CommitAll(start(t, "x"), start(t, "y")))
		wantTree(t, "b=theirs x/ x/a=1 x/b=2 y/ y/a=1 y/b=2")
	})
}
