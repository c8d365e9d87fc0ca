// Package output is where a command's one piece of data goes: a new file,
// standard output, or a pipe or device that already exists.
//
// It never replaces an input, replaces another file only if it is told to, and
// sends nothing but text to a terminal. It prints no message and knows no flag.
package output

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/readout"
	"github.com/hss/hss/cmd/hss/internal/staging"
	"github.com/hss/hss/cmd/hss/internal/terminal"
	"github.com/hss/hss/internal/plaintext"
	"github.com/hss/hss/internal/wiping"
)

// A Request says where an output goes, and what it may replace.
type Request struct {
	Path    string // "" and "-" are standard output
	Replace bool
	Hint    string          // what to do if a file is in the way
	Inputs  []staging.Input // never replaced
}

// An Output is data on its way out. Call Commit or Abort.
type Output struct {
	// Name is the path, or "standard output".
	Name string

	// Instead, if not nil, opens another output for what the screen cannot show.
	Instead func() (*Output, error)

	// IsSecret has a short text on a terminal followed by what helps to copy it by hand.
	IsSecret bool

	// BeforeScreen, if not nil, is called before anything is shown or asked.
	BeforeScreen func()

	w       io.Writer
	target  fs.FileInfo          // the file that it will replace, or nil
	set     *staging.Set         // for a new file
	device  *os.File             // for a pipe or device
	screen  *plaintext.TextCheck // for a terminal
	started bool

	leftovers []string // warnings of what killed runs left beside it
}

// ErrBinary refuses to send what is not text to a terminal.
var ErrBinary = problem.Usagef("the output is binary, and is not sent to a terminal")

func errDestroys(name string) error {
	return problem.Usagef("%s is also an input, and would be destroyed\nChoose another file.", name)
}

// Open starts an output.
func Open(request Request) (*Output, error) {
	stdout, _ := os.Stdout.Stat() // if it is closed, writing says so
	path := request.Path
	if path == "" || path == "-" {
		const name = "standard output"
		if staging.IsInput("/dev/stdout", stdout, request.Inputs) {
			return nil, errDestroys(name)
		}
		return stream(os.Stdout, name), nil
	}

	target, _ := os.Stat(path) // if it is out of reach, creating it says so
	isStream := target != nil && target.Mode()&(fs.ModeNamedPipe|fs.ModeCharDevice) != 0
	isNoFile := target != nil && !target.Mode().IsRegular() || os.IsPathSeparator(path[len(path)-1])
	switch {
	case staging.IsInput(path, target, request.Inputs):
		return nil, errDestroys(path)
	case staging.Same(target, stdout):
		return stream(os.Stdout, path), nil
	case isStream:
		return openDevice(path)
	case isNoFile:
		return nil, problem.Usagef("%s names a folder or a device\nName a file to create, in a folder that exists.", path)
	}
	return openFile(request, target)
}

func stream(f *os.File, name string) *Output {
	out := &Output{w: f, Name: name}
	if terminal.Is(f) {
		out.screen = new(plaintext.TextCheck)
	}
	return out
}

func openDevice(path string) (*Output, error) {
	f, err := terminal.OpenDevice(path)
	if err != nil {
		return nil, err
	}
	out := stream(f, path)
	out.device = f
	return out, nil
}

func openFile(request Request, target fs.FileInfo) (*Output, error) {
	dir, base := filepath.Split(request.Path) // Dir would drop a link that ".." follows
	dir = cmp.Or(dir, ".")
	_, err := os.Stat(dir)
	if err != nil {
		return nil, fmt.Errorf("cannot write %s: %w", request.Path, err)
	}
	out := &Output{Name: request.Path, target: target, leftovers: staging.Leftovers(dir)}
	if request.Replace {
		out.set, err = staging.BeginReplacing(dir, base)
	} else {
		out.set, err = staging.Begin(dir, base)
	}
	if errors.As(err, new(*staging.ExistsError)) {
		return nil, problem.WithHint(err, cmp.Or(request.Hint, "Choose another name."))
	}
	if err != nil {
		return nil, err
	}
	out.w = out.set.Writer(0)
	return out, nil
}

// Warnings returns warnings about the output's folder.
func (o *Output) Warnings() []string {
	if o.set == nil {
		return nil
	}
	return append(o.set.Warnings(), o.leftovers...)
}

// Spare returns an error if the output would replace one of the inputs, which
// may have grown since it was opened.
func (o *Output) Spare(inputs []staging.Input) error {
	if staging.IsInput(o.Name, o.target, inputs) {
		return errDestroys(o.Name)
	}
	return nil
}

// File returns the path of the file that is being made, or "" for a stream.
func (o *Output) File() string {
	if o.set == nil {
		return ""
	}
	return o.Name
}

// OnScreen reports whether the output is a terminal.
func (o *Output) OnScreen() bool { return o.screen != nil }

// Partial reports whether data has gone where it cannot be taken back.
func (o *Output) Partial() bool { return o.set == nil && o.started }

func (o *Output) Write(p []byte) (int, error) {
	if o.screen != nil && o.BeforeScreen != nil {
		o.BeforeScreen()
	}
	if o.screen != nil && o.IsSecret && !o.started && len(p) <= maxLaidOut && readout.IsText(p) {
		return len(p), o.layOut(p)
	}
	if o.screen != nil && !o.showable(p) {
		if o.Instead == nil || o.started {
			return 0, ErrBinary
		}
		file, err := o.Instead()
		if err != nil {
			return 0, err
		}
		*o = *file
		return o.Write(p)
	}
	o.started = true
	return o.w.Write(p)
}

// maxLaidOut is the length of the longest secret that is laid out on a terminal.
// Only a whole secret comes in so short a first write.
const maxLaidOut = 1 << 10

// layOut shows a secret as it is, if a terminal can, and then what the eye would miss in it.
func (o *Output) layOut(secret []byte) error {
	o.started = true
	var check plaintext.TextCheck
	check.Add(secret)
	isSafe := check.Whole()
	var text wiping.Buffer
	defer text.Wipe()
	if isSafe {
		_, _ = text.Write(secret) // it has no limit
	}
	if isSafe && !check.EndsLine() {
		_, _ = text.Write([]byte("\n"))
	}
	_, _ = text.Write([]byte(readout.Of(secret).ForTerminal(isSafe)))
	o.screen.Add([]byte("\n"))
	_, err := o.w.Write(text.Data)
	return err
}

func (o *Output) showable(p []byte) bool {
	isText := o.screen.Add(p)
	// A short first write is all that there is, so it must not end inside a character.
	isAll := !o.started && len(p) < 4096
	return isText && (!isAll || o.screen.Whole())
}

// Commit finishes the output.
func (o *Output) Commit() error {
	if o.set != nil {
		return o.set.Commit()
	}
	if o.screen != nil && !o.screen.EndsLine() {
		terminal.Write(os.Stderr, "\n")
	}
	if o.device != nil {
		return o.device.Close()
	}
	return nil
}

// Abort leaves no file behind, unless Commit has been called.
func (o *Output) Abort() {
	if o.set != nil {
		o.set.Abort()
	}
}
