package desk

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/internal/plaintext"
	"github.com/hss/hss/share"
)

// withoutCommands replaces the advice that only someone at a terminal could follow.
var withoutCommands = strings.NewReplacer(
	"install it in a folder on your PATH", "a web page can run no plugin, so use the program hss",
	`take off one layer with "age -d"`, "take off one layer with the program age",
	`decrypt it with "age -d" first`, "decrypt it with the program age first",
	`which "ssh-keygen -p" replaces`, "which the program ssh-keygen can replace",
	`"hss convert" makes a clean copy`, "the program hss can make a clean copy",
	"it is a private key, perhaps the secret itself or an identity; give the share files",
	"it is a private key; one that opens shares is an age identity or an SSH key, and is added by itself",
	"a folder; name it to have it read", "a folder; add it by itself to have it read",
)

// say makes words that may hold a file's name fit for the page.
func say(words string) string { return plaintext.Printable(withoutCommands.Replace(words)) }

// sentence is say for an error's words.
func sentence(words string) string {
	words = say(words)
	first, size := utf8.DecodeRuneInString(words)
	return string(unicode.ToUpper(first)) + strings.TrimSuffix(words[size:], ".") + "."
}

// faultFinding words what is wrong with a share.
func faultFinding(err error) Finding {
	subject := "This"
	if e, ok := errors.AsType[*share.Error](err); ok {
		err = e.Err
		if e.Holder != "" {
			subject = "The share of " + e.Holder
		}
	}
	locked, isLocked := errors.AsType[*agekeys.LockedError](err)
	lines, lacksLines := errors.AsType[*share.LineError](err)
	switch {
	case isLocked && errors.Is(err, errNoPassphrase):
		name := strings.TrimSuffix(locked.Cause.Error(), " needs a passphrase, and "+errNoPassphrase.Error())
		return Finding{State: NeedsPassphrase, Title: "This is locked, and needs a passphrase.", Locked: say(name)}
	case isLocked && locked.Cause != nil:
		return Finding{State: NeedsKey, Title: "This is locked with a key.", Detail: sentence(wording.Message(locked.Cause))}
	case lacksLines && !lines.Repeated:
		return Finding{State: Unfinished, Title: subject + " is not whole yet.", Detail: lacking(lines.Lines)}
	}
	return Finding{State: Faulty, Title: subject + " cannot be used.", Detail: sentence(wording.Message(err))}
}

func lacking(lines share.Lines) string {
	if len(lines) == 1 {
		return fmt.Sprintf("Line %v is mistyped or missing. Type or scan that line, or one that starts with R.", lines)
	}
	return fmt.Sprintf("Lines %v are mistyped or missing. Type or scan them, or as many that start with R.", lines)
}

func remarkFindings(remarks []string) (findings []Finding) {
	const most = 10
	for _, remark := range remarks[:min(len(remarks), most)] {
		findings = append(findings, Finding{State: Remark, Title: say(remark + ".")})
	}
	if len(remarks) > most {
		findings = append(findings, Finding{State: Remark, Title: fmt.Sprintf("And %d more.", len(remarks)-most)})
	}
	return findings
}
