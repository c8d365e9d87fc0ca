// Package keyprompt puts the questions of package agekeys, and of age plugins,
// to the person at the terminal, and asks there for new secrets and passphrases.
// It keeps no answer, and lets no plugin's words steer the screen.
package keyprompt

import (
	"errors"
	"fmt"
	"io"

	"filippo.io/age/plugin"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/terminal"
)

// NewRing returns an empty ring that asks on the terminal. Ctrl-C at a prompt
// calls interrupt, which must not return: age would take an error for a wrong
// key, and go on.
func NewRing(interrupt func()) *agekeys.Ring {
	a := asker{interrupt: interrupt}
	return &agekeys.Ring{
		Ask: a.passphrase,
		Costly: func(name string, gib, times int) {
			terminal.Notef("Each try of a passphrase on %s takes %d GiB of memory, and %d times as long as usual: "+
				"roughly %[3]d seconds.", name, gib, times)
		},
		UI: &plugin.ClientUI{
			DisplayMessage: func(name, message string) error {
				terminal.Notef("%s plugin: %s", name, message)
				return nil
			},
			RequestValue: a.value,
			Confirm:      a.confirm,
			WaitTimer:    func(name string) { terminal.Notef("waiting on %s plugin...", name) },
		},
	}
}

// A reader asks for one line, as package terminal does.
type reader func(prompt string) ([]byte, error)

type asker struct{ interrupt func() }

func (a asker) passphrase(prompt string) ([]byte, error) {
	passphrase, err := terminal.ReadHidden(terminal.Printable(prompt))
	if errors.Is(err, terminal.ErrInterrupted) {
		a.interrupt()
	}
	if err == io.EOF {
		return nil, nil
	}
	return passphrase, err
}

func (a asker) value(name, prompt string, secret bool) (string, error) {
	read := terminal.ReadShown
	if secret {
		read = terminal.ReadHidden
	}
	answer, err := read(terminal.Printable(prompt) + " ")
	defer clear(answer)
	return string(answer), a.report(name, err)
}

// confirm takes the same keys as the age program does.
func (a asker) confirm(name, prompt, yes, no string) (bool, error) {
	keys, help := "12", fmt.Sprintf("(press [1] for %q or [2] for %q)", yes, no)
	if no == "" {
		keys, help = "\r\n", fmt.Sprintf("(press enter for %q)", yes)
	}
	key, err := terminal.ReadChoice(terminal.Printable(prompt+" "+help+" "), keys)
	return err == nil && key != '2', a.report(name, err)
}

// report shows an error, since age tells the plugin only that there was one.
func (a asker) report(name string, err error) error {
	if errors.Is(err, terminal.ErrInterrupted) {
		a.interrupt()
	}
	if err != nil {
		terminal.Notef("Warning: age-plugin-%s got no answer to its question: %v", name, err)
	}
	return err
}
