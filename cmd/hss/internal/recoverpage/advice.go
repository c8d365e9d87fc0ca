package recoverpage

import "github.com/hss/hss/cmd/hss/internal/problem"

// wording is the advice for someone who has only this page.
var wording = problem.Wording{
	problem.NameCostlyShare: "if you trust the file, open it with the program hss",
	problem.GiveKey:         "add its key file, which its holder keeps",
	problem.GiveOtherKey:    "no key file that you have added opens it",
	problem.InstallPlugin:   "a web page can run no plugin, so use the program hss",
	problem.DecryptFirst:    "decrypt it with the program age first",
	problem.ReplaceCipher:   "the program ssh-keygen can replace the cipher",
	problem.GiveFingerprint: "look for the fingerprint that was recorded",
	problem.NameFolder:      "add it by itself to have it read",
	problem.UndoHex:         "the program xxd can turn it back",
	problem.ConvertKey:      "the program ssh-keygen can convert a copy of it",
	problem.AllowMoreFiles:  "add fewer shares",
	problem.AnswerWithShare: "its holder answers requests with the program hss, by its command “joint”",
	problem.AnswerOrExport:  "the program hss uses it by its command “joint”, which can also give a quorum the key itself",
	problem.UseJointPublic:  "the program hss uses it by its command “joint”",
}
