package keyprompt

import (
	"errors"
	"io"

	"github.com/hss/hss/cmd/hss/internal/invitation"
	"github.com/hss/hss/cmd/hss/internal/terminal"
)

// Code has a holder type the code of a recipient. It never shows the right one,
// which the holder would then only copy.
func Code(recipient string) error { return askCode(terminal.ReadShown, recipient) }

// CodeOf is [Code] for anything else that has one, with a prompt of the caller's.
func CodeOf(subject, prompt string) error { return askCodeOf(terminal.ReadShown, subject, prompt) }

func askCode(read reader, recipient string) error {
	return askCodeOf(read, recipient, "Type the code that the coordinator gave you by another route than the invitation\n"+
		"came, such as a call. A code from the same message proves nothing.")
}

func askCodeOf(read reader, recipient, prompt string) error {
	const tries = 3
	for try := 1; ; try++ {
		typed, err := read(prompt)
		if err == io.EOF {
			return errors.New("no code was entered")
		}
		if errors.Is(err, terminal.ErrSeveralLines) || errors.Is(err, terminal.ErrTooLong) {
			err = invitation.ErrNotCode
		}
		if err == nil {
			err = invitation.Check(string(typed), recipient)
		}
		slip := errors.Is(err, invitation.ErrNotCode) || errors.Is(err, invitation.ErrWrongCode)
		if !slip || try == tries {
			return err
		}
		prompt = "Not taken: that is not the right code. Type it again."
		if errors.Is(err, invitation.ErrNotCode) {
			prompt = "Not taken: " + err.Error() + ". Type the code again."
		}
	}
}
