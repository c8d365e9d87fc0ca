package terminal

import (
	"fmt"
	"os"

	"github.com/hss/hss/cmd/hss/internal/sensitive"
	"github.com/hss/hss/internal/plaintext"
)

// Printable makes s safe to write to a terminal or a log: it has no control
// characters, and no private key.
func Printable(s string) string { return plaintext.Printable(sensitive.Redact(s)) }

// Notef writes a message to standard error, made safe to show, and a line end.
func Notef(format string, args ...any) {
	Write(os.Stderr, Printable(fmt.Sprintf(format, args...))+"\n")
}

// Warn writes each warning as [Notef] does.
func Warn(warnings ...string) {
	for _, warning := range warnings {
		Notef("Warning: %s", warning)
	}
}
