package manual

import (
	"os"
	"slices"
	"strings"

	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/sensitive"
)

// These flags take a name or a public key. Their own checks say more about a
// private key, and an old split may have a holder who is named after one.
var nameFlags = []string{"--holder", "--holders", "--level", "--with", "--to"}

// RefuseSecrets returns an error if a private key or a share is among the
// arguments, as [FlagsFirst] returns them. No message can then repeat it, and no
// file is named after it. The path of a file that exists is never refused.
func RefuseSecrets(args []string) error {
	var others []string
	for i, arg := range args {
		if _, err := os.Lstat(arg); err == nil {
			continue
		}
		flag := ""
		if i > 0 && args[i-1] != "--" && !strings.Contains(args[i-1], "=") && strings.HasPrefix(args[i-1], "--") {
			flag = args[i-1]
		}
		staysHidden := !strings.Contains(arg, "\n") && sensitive.Redact(arg) != arg // if a message repeats it
		switch kind := sensitive.Find(arg); {
		case kind == sensitive.Nothing:
			others = append(others, arg)
		case staysHidden && slices.Contains(nameFlags, flag):
		case flag != "":
			return refuse("the value of "+flag, kind)
		default:
			return refuse("an argument", kind)
		}
	}
	// A shell cuts an unquoted $(cat FILE) into words.
	if kind := sensitive.Find(strings.Join(others, " ")); kind != sensitive.Nothing {
		return refuse("the command line", kind)
	}
	return nil
}

func refuse(where string, kind sensitive.Kind) error {
	return problem.Usagef("%s holds %s, which is not shown here\n"+
		"hss reads keys and shares from files: give the path, not the contents. "+
		"Your shell's history may have kept this command.", where, kind)
}
