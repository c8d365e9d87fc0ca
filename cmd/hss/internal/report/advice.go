package report

import (
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/recovery"
)

// wording is the advice for someone at a terminal.
var wording = problem.Wording{
	problem.NameCostlyShare: "if you trust the file, name it by itself on the command line",
	problem.GiveKey:         "give its identity with -i FILE",
	problem.GiveOtherKey:    "no identity given with -i opens it",
	problem.InstallPlugin:   "install it in a folder on your PATH",
	problem.DecryptFirst:    `decrypt it with "age -d" first`,
	problem.ReplaceCipher:   `"ssh-keygen -p" replaces the cipher`,
	problem.GiveFingerprint: "give the fingerprint that was recorded with --fingerprint",
	problem.NameFolder:      "name it to have it read",
	problem.UndoHex:         `turn it back with "xxd -r", adding -p if its rows are not numbered`,
	problem.ConvertKey:      `"ssh-keygen -p -f FILE" converts a copy of it`,
	problem.AllowMoreFiles:  `raise the limit with "ulimit -n", or give fewer shares at a time`,
	problem.AnswerWithShare: `its holder answers requests with "hss joint answer"`,
	problem.AnswerOrExport:  `its holder answers requests with "hss joint answer", and "hss joint export" gives a quorum the key itself`,
	problem.UseJointPublic:  `"hss inspect" describes it, and "hss joint" uses it`,
}

// Fault is what is wrong with one file, and what to do about it at a terminal.
func Fault(err error) string {
	if gap := recovery.GapOf(err); gap != nil && gap.Page != nil {
		return err.Error() + ", which may have a page that was not given"
	}
	return wording.Message(err)
}
