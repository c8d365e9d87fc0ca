package rule

import (
	"fmt"
	"strings"

	"github.com/hss/hss/internal/plaintext"
)

// An Error says why a rule is refused, and where. Its message is the cause, the
// text with a mark under the fault, and the fix.
type Error struct {
	// Offset is where the fault is in the rule's text, in bytes. It is -1 for a
	// fault in a team, or in the rule as a whole.
	Offset int

	// Team is the name of the team at fault, or "".
	Team string

	// Excerpt is the text around the fault and a line that points at it, or "".
	Excerpt string

	// Cause and Fix are a line or two each. Their wording may change.
	Cause, Fix string
}

func (e *Error) Error() string {
	if e.Excerpt == "" {
		return e.Cause + "\n" + e.Fix
	}
	return e.Cause + "\n" + e.Excerpt + "\n" + e.Fix
}

func wholeFault(cause, fix string) *Error { return &Error{Offset: -1, Cause: cause, Fix: fix} }

func tooLarge(cause string) *Error {
	return wholeFault("this rule does not fit in a share: "+cause,
		"Name each person in fewer places, give fewer votes, or use fewer brackets.")
}

// faultAt returns an error that points at an offset in text.
func faultAt(text string, offset int, cause, fix string) *Error {
	const context = 36 // characters on either side
	before, after := []rune(printable(text[:offset])), []rune(printable(text[offset:]))
	if len(before) > context {
		before = append([]rune("..."), before[len(before)-context:]...)
	}
	if len(after) > context {
		after = append(after[:context], []rune("...")...)
	}
	excerpt := fmt.Sprintf("  %s%s\n  %*s^", string(before), string(after), columns(before), "")
	return &Error{Offset: offset, Excerpt: excerpt, Cause: cause, Fix: fix}
}

// printable makes text one line that is safe to show.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case isSpace(r):
			return ' '
		case plaintext.Unsafe(r):
			return '?'
		}
		return r
	}, text)
}
