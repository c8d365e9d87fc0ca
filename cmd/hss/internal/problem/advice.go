package problem

import (
	"errors"

	"github.com/hss/hss/internal/jointfile"
)

// Advice is what would get past an error, where a terminal and a web page must
// say that differently. Each front end has a wording for each value.
type Advice int

// The kinds of advice.
const (
	NoAdvice        Advice = iota
	GiveKey                // the file is encrypted to a key, and none was given
	GiveOtherKey           // none of the keys that were given opens it
	InstallPlugin          // an age plugin is needed
	DecryptFirst           // another program must take off a layer of encryption
	ReplaceCipher          // an SSH key must be saved again under a usual cipher
	NameCostlyShare        // a share that is costly to decrypt is tried only if it is given itself
	UndoHex                // a share is in hexadecimal
	ConvertKey             // a private key must be saved again in OpenSSH's format
	AllowMoreFiles         // the system's limit on open files is too low
	GiveFingerprint        // only the fingerprint on record shows that the shares are the real ones
	NameFolder             // a folder inside a folder is read only if it is given itself
	AnswerWithShare        // the share of a joint key that signs is only for answering requests
	AnswerOrExport         // that of a key that opens can also be exported
	UseJointPublic         // a joint key's public file is for those who ask

	// AdviceCount is one more than the last, so that a test can find one with no wording.
	AdviceCount
)

// WithAdvice returns an error with the message of err, which carries advice.
func WithAdvice(err error, advice Advice) error { return &advised{error: err, advice: advice} }

type advised struct {
	error
	advice Advice
}

func (e *advised) Unwrap() error { return e.error }

// AdviceOf returns the advice for one fault. An error that joins several has none.
func AdviceOf(err error) Advice {
	for ; err != nil; err = errors.Unwrap(err) {
		if e, ok := err.(*advised); ok {
			return e.advice
		}
		if found, ok := err.(*jointfile.Found); ok { // it comes from the library, which knows no advice
			return map[jointfile.Use]Advice{jointfile.Sign: AnswerWithShare, jointfile.Open: AnswerOrExport}[found.Share.Use]
		}
	}
	return NoAdvice
}

// A Wording is how one front end gives each kind of advice, as a clause.
type Wording map[Advice]string

// Message returns the error's message, and then its advice.
func (w Wording) Message(err error) string {
	advice := w[AdviceOf(err)]
	if advice == "" {
		return err.Error()
	}
	return err.Error() + "; " + advice
}
