package gather

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"

	"github.com/hss/hss/share"
)

// A Source identifies the file that something came from.
type Source struct {
	// Given is the name or path that was passed to Add or AddPath, or
	// [EnteredName]. For the path "-" it is [StdinName].
	Given string

	// Name is the file as messages name it: Given itself, or a member of that
	// folder, archive or mail. It is unique within Given.
	Name string
}

// A Note says why a file was passed over, or read only in part.
type Note struct {
	Source
	Err error // its message names the file
}

func (n Note) Error() string { return n.Err.Error() }
func (n Note) Unwrap() error { return n.Err }

// A file is a Source that has been seen.
type file struct {
	Source
	base string                  // the last element of its path
	open func() (fs.File, error) // nil if it can be read only once
}

// ErrReadOnce is the error of opening a pipe or the like for a second time.
var ErrReadOnce = errors.New("it can be read only once")

// Sources returns the files that one of [Inputs.Shares] came from. There is
// more than one only if its lines came in several.
func (in *Inputs) Sources(r *share.Reader) []Source { return in.sources[r] }

// Origin is the same for those of [Inputs.Shares] that came in one file, archive or mail.
func (in *Inputs) Origin(r *share.Reader) int { return in.origin[r] }

// Files lists every file that has been seen, in order. That includes archives
// and their members, but not folders, hidden files or what Omit left out.
func (in *Inputs) Files() (sources []Source) {
	for _, f := range in.seen {
		sources = append(sources, f.Source)
	}
	return sources
}

// Open opens one of [Inputs.Files] again, and gives its bytes as they were
// found: an age file is not decrypted. The reader is valid until [Inputs.Close].
func (in *Inputs) Open(source Source) (io.ReadCloser, error) {
	i, seen := in.index[source]
	switch {
	case !seen:
		return nil, fmt.Errorf("%s: %w", source.Name, fs.ErrNotExist)
	case in.seen[i].open == nil:
		return nil, fmt.Errorf("%s: %w", source.Name, ErrReadOnce)
	}
	f, _, err := in.open(in.seen[i].open)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", source.Name, err)
	}
	return f, nil
}

// CanOpen reports whether [Inputs.Open] would succeed.
func (in *Inputs) CanOpen(source Source) bool {
	f, err := in.Open(source)
	if err == nil {
		_ = f.Close() // nothing was read
	}
	return err == nil
}

// see records a file. One that is given again replaces its earlier record.
func (in *Inputs) see(f file) {
	if i, seen := in.index[f.Source]; seen {
		in.seen[i] = f
		return
	}
	if in.index == nil {
		in.index = map[Source]int{}
	}
	in.index[f.Source] = len(in.seen)
	in.seen = append(in.seen, f)
}

// begin starts on a name or path that was given.
func (in *Inputs) begin(given string) Source {
	in.names = map[string]int{given: 1}
	return Source{Given: given, Name: given}
}

// member returns the Source of a file inside another. A name that is taken gets
// a number, as an archive may have two entries of one name.
func (in *Inputs) member(outer Source, name string) Source {
	unique := name
	for in.names[unique] > 0 {
		in.names[name]++
		unique = fmt.Sprintf("%s (%d)", name, in.names[name])
	}
	in.names[unique] = 1
	return Source{Given: outer.Given, Name: unique}
}

func (in *Inputs) omits(source Source) bool {
	if in.Omit == nil || !in.Omit(source) {
		return false
	}
	in.omitted++
	return true
}

// warnf adds a warning, unless it is there already.
func (in *Inputs) warnf(source Source, format string, args ...any) {
	warning := Note{Source: source, Err: fmt.Errorf(format, args...)}
	same := func(n Note) bool { return n.Source == source && n.Error() == warning.Error() }
	if !slices.ContainsFunc(in.Warnings, same) {
		in.Warnings = append(in.Warnings, warning)
	}
}
