// Package policyfile reads a policy from a YAML or JSON file. Call [Read] or
// [Parse], and give the policy to [scheme.NewWithSeats]. [Marshal] writes such
// a file. The format is described in docs/policies.md.
//
// It is apart from package scheme so that a program that builds its policies
// in Go links no YAML code.
package policyfile

import (
	"io"

	"github.com/hss/hss/scheme"
	"github.com/hss/hss/scheme/rule"
)

// A File is what a policy file says.
type File struct {
	// Title is the name at the top of the file, if there is one.
	Title string

	// Policy is one that [scheme.NewWithSeats] accepts, as does [scheme.New]
	// unless a person has several seats. Its names are in Unicode's composed
	// form, NFC, unless the file says "verbatim: true".
	Policy scheme.Policy

	// Rule is what Policy was compiled from, or nil if the file has levels.
	Rule *rule.Rule

	// Keys has the text of each holder's key, by name, for those who have
	// one. It is not checked to be a key.
	Keys map[string]string

	// Spares has the names of the people whose shares are to be kept back, in
	// the order of their seats. The others are a quorum without them.
	Spares []string

	// Warnings has a sentence for each thing in the file that may not mean what
	// its author thinks; the scheme has warnings of its own. Notes is as in
	// [rule.Compiled]. [Marshal] ignores both.
	Warnings, Notes []string
}

const maxFileSize = 1 << 20

// Read is [Parse] for the contents of r, of which it reads at most a byte more
// than the limit of 1 MiB. An error from r is returned as it is.
func Read(name string, r io.Reader) (*File, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxFileSize+1))
	if err != nil {
		return nil, err
	}
	return Parse(name, data)
}

// Parse reads and checks a policy file. The name is only for messages. The
// error is an [*Error].
func Parse(name string, data []byte) (*File, error) {
	file, err := parse(data)
	if err != nil {
		err.Name = name
		return nil, err
	}
	return file, nil
}

func parse(data []byte) (*File, *Error) {
	if len(data) > maxFileSize {
		return nil, fault(0, "this is larger than 1 MiB, the limit for a policy file",
			"Check that it is the right file.")
	}
	text, err := clean(data)
	if err != nil {
		return nil, err
	}
	root, err := text.parse()
	if err != nil {
		return nil, err
	}
	return readFile(root)
}
