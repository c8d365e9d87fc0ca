package keyprompt

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"filippo.io/age"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/terminal"
)

// Secret asks twice for a secret of one line. The caller wipes it.
func Secret() ([]byte, error) {
	secret, err := terminal.ReadConfirmed("Secret (hidden): ")
	return secret, explainEntry(err)
}

// SecretLines is [Secret] for any number of lines, each of which ends in a line feed.
func SecretLines() ([]byte, error) {
	secret, err := terminal.ReadConfirmedLines("Secret (hidden). Type or paste its lines, and then press Ctrl-D.")
	if err == nil && secret == nil {
		err = io.EOF
	}
	return secret, explainEntry(err)
}

func explainEntry(err error) error {
	const useFile = "Nothing was split. Give the secret as a file, or through a pipe."
	switch {
	case err == io.EOF:
		return problem.Usagef("no secret was entered")
	case errors.Is(err, terminal.ErrSeveralLines):
		return problem.Usagef("%w, and the prompt takes only one line\n"+useFile, err)
	case errors.Is(err, terminal.ErrTooLong) || errors.Is(err, terminal.ErrTooManyLines) || errors.Is(err, terminal.ErrAfterEnd):
		return problem.Usagef("%w\n"+useFile, err)
	case errors.Is(err, terminal.ErrMismatch) || errors.Is(err, terminal.ErrEscape):
		return problem.Usagef("%w\nNothing was split. Run the command again.", err)
	}
	return err
}

// NewPassphrases asks for a different passphrase for each holder.
func NewPassphrases(holders []string) ([]age.Recipient, error) {
	return askPassphrases(terminal.ReadConfirmed, holders)
}

func askPassphrases(read reader, holders []string) ([]age.Recipient, error) {
	var taken [][]byte
	defer func() {
		for _, passphrase := range taken {
			clear(passphrase)
		}
	}()
	recipients := make([]age.Recipient, len(holders))
	for i, holder := range holders {
		passphrase, err := newPassphrase(read, holder, taken)
		if err != nil {
			return nil, err
		}
		taken = append(taken, passphrase)
		recipients[i], err = age.NewScryptRecipient(string(passphrase))
		if err != nil {
			return nil, err
		}
	}
	return recipients, nil
}

func newPassphrase(read reader, holder string, taken [][]byte) ([]byte, error) {
	const tries = 3
	for try := 1; ; try++ {
		passphrase, err := read("Passphrase for " + holder + ": ")
		slip := errors.Is(err, terminal.ErrMismatch) || errors.Is(err, terminal.ErrEscape) ||
			errors.Is(err, terminal.ErrSeveralLines)
		same := func(other []byte) bool { return agekeys.SamePassphrase(other, passphrase) }
		switch {
		case slip:
		case err != nil:
			return nil, fmt.Errorf("no passphrase for %s: %w", holder, err)
		case len(passphrase) == 0:
			err = errors.New("it is empty")
		case slices.ContainsFunc(taken, same):
			err = errors.New("each holder needs one of their own")
		default:
			return passphrase, nil
		}
		clear(passphrase)
		if try == tries {
			return nil, problem.Usagef("no passphrase for %s: %w", holder, err)
		}
		terminal.Notef("Not taken: %v. Try again.", err)
	}
}
