package output

import (
	"bytes"
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/staging"
	"github.com/hss/hss/internal/plaintext"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestAFileAppearsOnlyWhenCommitted(t *testing.T) {
	t.Chdir(t.TempDir())
	out := must(Open(Request{Path: "key"}))
	must(out.Write([]byte("half")))
	out.Abort()
	if left := must(os.ReadDir(".")); len(left) > 0 || out.Partial() {
		t.Errorf("left %v", left)
	}
	out = must(Open(Request{Path: "key"}))
	must(out.Write([]byte("whole")))
	must(0, out.Commit())
	out.Abort()
	if got := must(os.ReadFile("key")); string(got) != "whole" || out.File() != "key" {
		t.Errorf("%s holds %q", out.File(), got)
	}
}

func TestWhatIsNeverReplaced(t *testing.T) {
	t.Chdir(t.TempDir())
	must(0, os.WriteFile("share", []byte("mine"), 0o600))
	must(0, os.Mkdir("folder", 0o700))
	_, err := Open(Request{Path: "share", Hint: "Think."})
	if !errors.As(err, new(*staging.ExistsError)) || !strings.HasSuffix(err.Error(), "\nThink.") {
		t.Errorf("got %v", err)
	}

	late := must(Open(Request{Path: "share", Replace: true}))
	defer late.Abort()
	inputs := []staging.Input{must(os.Open("share"))}
	defer inputs[0].(*os.File).Close()
	if late.Spare(nil) != nil || late.Spare(inputs) == nil {
		t.Error("an input that came late is not told from none")
	}
	for _, path := range []string{"share", "folder/../share", "folder", "absent/"} {
		if _, err := Open(Request{Path: path, Replace: true, Inputs: inputs}); !errors.As(err, new(*problem.Usage)) {
			t.Errorf("%s: %v", path, err)
		}
	}
	if got := must(os.ReadFile("share")); string(got) != "mine" {
		t.Errorf("the share holds %q", got)
	}
}

func TestADeviceIsWrittenTo(t *testing.T) {
	out := must(Open(Request{Path: os.DevNull}))
	must(out.Write([]byte("key")))
	if err := out.Commit(); err != nil || out.File() != "" || !out.Partial() {
		t.Errorf("%v, %q, partial %v", err, out.File(), out.Partial())
	}
}

func TestOnlyTextReachesAScreen(t *testing.T) {
	t.Chdir(t.TempDir())
	var shown bytes.Buffer
	screen := func() *Output { return &Output{w: &shown, screen: new(plaintext.TextCheck)} }
	for _, secret := range []string{"\x1b[2J", "\x00", "\xff", "cut \xc3"} {
		if _, err := screen().Write([]byte(secret)); err != ErrBinary {
			t.Errorf("%q: %v", secret, err)
		}
	}
	out := screen()
	out.Instead = func() (*Output, error) { return Open(Request{Path: "key"}) }
	must(out.Write([]byte("\x00")))
	must(0, out.Commit())
	must(screen().Write([]byte("pässword\n")))
	if saved := must(os.ReadFile("key")); string(saved) != "\x00" || shown.String() != "pässword\n" {
		t.Errorf("saved %q and showed %q", saved, &shown)
	}
}
