package picture

import (
	"errors"
	"fmt"
)

// Every [*Error] matches one of these.
var (
	ErrTooLarge    = errors.New("it is too large")
	ErrUnsupported = errors.New("it is in a form that hss does not read")
	ErrBroken      = errors.New("it is damaged or cut short")
)

// An Error says why a file was not read. It neither names the file nor quotes it.
type Error struct {
	Cause error  // wraps ErrTooLarge, ErrUnsupported or ErrBroken
	Fix   string // what the user can do: a sentence, without its full stop

	// NotDecoded is set by package scan if the file is a picture within the
	// limits that was not decoded. Another decoder, such as a browser's, may succeed.
	NotDecoded bool
}

// Error returns the cause and the fix on one line.
func (e *Error) Error() string { return e.Cause.Error() + ". " + e.Fix }
func (e *Error) Unwrap() error { return e.Cause }

// Unsupported returns an [ErrUnsupported] that names the form.
func Unsupported(form string) *Error {
	return &Error{
		Cause: fmt.Errorf("%w (%s)", ErrUnsupported, form),
		Fix:   "Open it in a viewer, and export each page as PNG or JPEG, or take a screenshot",
	}
}

// Broken returns an [ErrBroken] that names the part.
func Broken(part string) *Error {
	return &Error{Cause: fmt.Errorf("%w (%s)", ErrBroken, part), Fix: "Copy, scan or photograph it again"}
}

// TooLarge returns an [ErrTooLarge] that names the limit.
func TooLarge(limit int, unit string) *Error {
	return &Error{
		Cause: fmt.Errorf("%w: the limit is %d %s", ErrTooLarge, limit, unit),
		Fix:   "Scan only the sheets, at 300 dots an inch, or save a smaller copy",
	}
}
