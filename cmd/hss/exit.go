package main

import (
	"errors"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/deal"
	"github.com/hss/hss/cmd/hss/internal/joint/jointcheck"
	"github.com/hss/hss/cmd/hss/internal/output"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/report"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/share"
)

// Exit statuses. Scripts depend on them.
const (
	exitFailure  = 1 // input, output or anything else
	exitUsage    = 2 // bad usage or a bad policy
	exitNoQuorum = 3 // sound shares, but no quorum
	exitDamaged  = 4 // damaged or mixed shares stopped the command
)

// errNotAQuorum ends a command that has already said all there is to say.
var errNotAQuorum = errors.New("not a quorum")

func exitStatus(err error) int {
	switch {
	case err == nil:
		return 0
	case errors.As(err, new(*problem.Usage)):
		return exitUsage
	case isDistrust(err):
		return exitDamaged
	case errors.As(err, new(*scheme.QuorumError)) || errors.Is(err, errNotAQuorum):
		return exitNoQuorum
	}
	return exitFailure
}

func isDistrust(err error) bool {
	faults := []error{share.ErrDamaged, share.ErrNewer, share.ErrNotShare, share.ErrInconsistent, share.ErrUnconfirmed}
	faulty := slices.ContainsFunc(faults, func(fault error) bool { return errors.Is(err, fault) })
	return faulty || errors.As(err, new(*share.MixedError)) || errors.As(err, new(*problem.Distrust))
}

// advice has the flags that get past the errors of packages that know no flag.
var advice = map[error]string{
	deal.ErrPaperEncrypted: "Leave those out, or let each holder print their own with " +
		`"hss convert --decrypt --format pdf".`,
	deal.ErrTooLongForPaper:   `Use "hss split --seal FILE" to encrypt it and put only its key on paper.`,
	deal.ErrTooLongForRecord:  `Use "hss split --seal FILE" to encrypt the secret and split only its key.`,
	deal.ErrTooLongForSeats:   `Use "hss split --seal FILE" to encrypt the secret and split only its key.`,
	deal.ErrRuleTooLong:       "Leave out --name-holders, and say what matters in a --note.",
	deal.ErrSparesLost:        "Add --record FILE.",
	deal.ErrSheetOfKeyed:      "To print it all the same, add --decrypt, and leave out --to and --passphrase.",
	jointcheck.ErrMixed:       "Pick the one that you recorded with --fingerprint, or give only its files.",
	jointcheck.ErrUnconfirmed: "If this is the fingerprint that you recorded, give it with --fingerprint.",
	output.ErrBinary:          "Name a file with -o FILE, or pipe it to a program.",
}

// lastWords is what to say of the error that ends a command.
func lastWords(err error) string {
	if err == nil || errors.Is(err, errNotAQuorum) {
		return ""
	}
	message := "hss: " + report.Error(err)
	for cause, fix := range advice {
		if errors.Is(err, cause) {
			message += "\n" + fix
		}
	}
	return message
}
