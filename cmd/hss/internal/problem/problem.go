// Package problem sorts the failures of every package by what the caller can do
// about them, so that package main can choose an exit status without guessing.
// It knows no status itself, and prints nothing.
package problem

import "fmt"

// A Usage error is a fault in what was asked for, such as a bad policy.
type Usage struct{ Err error }

func (e *Usage) Error() string { return e.Err.Error() }
func (e *Usage) Unwrap() error { return e.Err }

// Usagef returns a [*Usage]: the cause and then, on a line of its own, the fix.
func Usagef(format string, args ...any) error { return &Usage{Err: fmt.Errorf(format, args...)} }

// A Distrust error means that the shares are not, or may not be, the right ones.
type Distrust struct{ Err error }

func (e *Distrust) Error() string { return e.Err.Error() }
func (e *Distrust) Unwrap() error { return e.Err }

// Distrustf returns a [*Distrust].
func Distrustf(format string, args ...any) error { return &Distrust{Err: fmt.Errorf(format, args...)} }

// WithHint puts what to do on a line after the error.
func WithHint(err error, hint string) error { return fmt.Errorf("%w\n%s", err, hint) }

// Summarize returns an error with a message of its own that matches the causes,
// whose words have been said already.
func Summarize(message string, causes ...error) error {
	return &summary{message: message, causes: causes}
}

type summary struct {
	message string
	causes  []error
}

func (e *summary) Error() string   { return e.message }
func (e *summary) Unwrap() []error { return e.causes }
