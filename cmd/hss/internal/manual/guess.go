package manual

import (
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/hss/hss/cmd/hss/internal/problem"
)

// commandGuesses has what hss calls the things that other tools call otherwise.
var commandGuesses = []struct{ words, ours string }{
	{words: "recover restore join merge reconstruct unseal open decrypt", ours: "combine"},
	{words: "rekey rotate refresh resplit", ours: "reshare"},
	{words: "share create deal seal encrypt backup", ours: "split"},
	{words: "check test validate", ours: "verify"},
	{words: "info show", ours: "inspect"},
	{words: "init generate", ours: "keygen"},
	{words: "version", ours: "--version"},
}

// flagGuesses is the same for flags.
var flagGuesses = []struct{ words, ours string }{
	{words: "k m key-threshold recovery-threshold quorum required min", ours: "-t"},
	{words: "key-shares recovery-shares parts total count", ours: "-n"},
	{words: "names people", ours: "--holders"},
	{words: "out outdir dir", ours: "-o"},
	{words: "key", ours: "-i"},
	{words: "password", ours: "--passphrase"},
}

func isAmong(word, words string) bool {
	return strings.Contains(" "+words+" ", " "+strings.ToLower(word)+" ")
}

// UnknownCommand refuses a word that is none of the parent's commands, and
// suggests the one that was probably meant.
func UnknownCommand(parent *cli.Command, word string) error {
	var meant string
	for _, c := range parent.Subcommands {
		if isSlip(word, c.Name) {
			meant = c.Name
		}
	}
	for _, guess := range commandGuesses {
		applies := parent.Command(guess.ours) != nil || guess.ours == "--version" && parent.HelpName == "hss"
		if applies && isAmong(word, guess.words) {
			meant = guess.ours
		}
	}
	if meant != "" {
		return problem.Usagef("unknown command %q\nDid you mean %q?", word, parent.HelpName+" "+meant)
	}
	return problem.Usagef("unknown command %q\nRun %q for the commands.", word, parent.HelpName+" --help")
}

// BadFlag adds to the flag parser's error the flag that was probably meant. The
// arguments are as [FlagsFirst] returns them.
func BadFlag(command *cli.Command, args []string, err error) error {
	help := command.HelpName + " --help"
	if meant := meantFlag(command, unknownFlag(command, args)); meant != "" {
		return problem.Usagef("%v\nDid you mean %s? Run %q for the flags.", err, meant, help)
	}
	return problem.Usagef("%v\nRun %q for the flags.", err, help)
}

// unknownFlag returns the name of the first flag that the command lacks, or "".
func unknownFlag(command *cli.Command, args []string) string {
	for i := 0; i < len(args) && args[i] != "--"; i++ {
		name, _, _ := strings.Cut(strings.TrimLeft(args[i], "-"), "=")
		switch flag := findFlag(command, name); {
		case !strings.HasPrefix(args[i], "-"):
		case flag == nil:
			return name
		case flag.TakesValue():
			i++
		}
	}
	return ""
}

func meantFlag(command *cli.Command, word string) string {
	for _, guess := range flagGuesses {
		if isAmong(word, guess.words) && findFlag(command, strings.TrimLeft(guess.ours, "-")) != nil {
			return guess.ours
		}
	}
	for _, flag := range command.Flags {
		if name := flag.Names()[0]; isSlip(word, name) {
			return "--" + name
		}
	}
	return ""
}

// isSlip reports whether typed is the start of a name, or is it but for case or
// up to two neighbouring letters.
func isSlip(typed, name string) bool {
	const shortest = 3
	typed = strings.ToLower(typed)
	if len(typed) < shortest {
		return false
	}
	if strings.HasPrefix(name, typed) {
		return true
	}
	for typed != "" && name != "" && typed[0] == name[0] {
		typed, name = typed[1:], name[1:]
	}
	for typed != "" && name != "" && typed[len(typed)-1] == name[len(name)-1] {
		typed, name = typed[:len(typed)-1], name[:len(name)-1]
	}
	return len(typed) <= 2 && len(name) <= 2
}
