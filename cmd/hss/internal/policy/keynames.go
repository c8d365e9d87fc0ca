package policy

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/sensitive"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/scheme/policyfile"
	"github.com/hss/hss/scheme/rule"
)

// This file finds keys that are written where names belong. A short key is a
// valid name, and old splits have such names, so only a new split refuses it.

const keySpelling = "Give the holder a name, and put their public key beside it in a policy file: " +
	"{name: ann, key: age1…}."

// Errors for a key in place of a name.
var (
	ErrPublicKeyAsName = problem.Usagef("a public key stands where a holder's name belongs, " +
		"and would encrypt nothing\n" + keySpelling)

	ErrPrivateKeyAsName = problem.Usagef("a private key stands where a name belongs, " +
		"and only its holder should have it\n" + keySpelling)
)

func keyIn(names string) error {
	switch {
	case sensitive.Find(names) == sensitive.PrivateKey:
		return ErrPrivateKeyAsName
	case agekeys.HasPublicKey(names):
		return ErrPublicKeyAsName
	}
	return nil
}

// CheckNames returns one of those errors if a holder, level or group is named after a key.
func (p *Policy) CheckNames() error { return keyIn(allNames(p.Scheme.Policy())) }

// nameWarnings is for names that look like a public key's file, or like two people.
func (p *Policy) nameWarnings() (warnings []string) {
	for _, person := range p.Scheme.People() {
		_, hasKey := p.Keys[person.Name]
		if !hasKey && strings.HasSuffix(person.Name, ".pub") {
			warnings = append(warnings, person.Name+" is taken as a name, and not as a key's file, "+
				"so it encrypts nothing. "+keySpelling)
		}
		if strings.Contains(person.Name, " and ") {
			warnings = append(warnings, fmt.Sprintf("%q is taken as one holder. For two, put a comma between them.", person.Name))
		}
	}
	return warnings
}

func allNames(p scheme.Policy) string {
	var names []string
	for _, level := range p.Levels {
		names = append(names, level.Name)
		for _, holder := range level.Holders {
			names = append(names, holder.Name)
			if holder.Group != nil {
				names = append(names, allNames(*holder.Group))
			}
		}
	}
	return strings.Join(names, "\n")
}

// blameKey returns the error for a key among the names in place of err, if err
// is about a name. Most keys are too long for names, and must not be shortened.
func blameKey(err error, names string) error {
	fault, ok := errors.AsType[*scheme.PolicyError](err)
	aboutName := ok && fault.Field == "name" || errors.As(err, new(*rule.Error))
	if !aboutName {
		return err
	}
	if key := keyIn(names); key != nil {
		return key
	}
	return err
}

// blameKeyInFile is blameKey for the line of a policy file that is at fault, less
// its comment and the keys that stand where they should.
func blameKeyInFile(fault *policyfile.Error, text []byte) error {
	lines := bytes.Split(text, []byte("\n"))
	if fault.Line < 1 || fault.Line > len(lines) {
		return fault
	}
	notNames := regexp.MustCompile(`\bkey["']?\s*:[^,}]*|\s#.*`)
	blamed := *fault
	blamed.Err = blameKey(fault.Err, string(notNames.ReplaceAll(lines[fault.Line-1], nil)))
	// A rule or a team may run over several lines, and its error quotes it.
	if errors.As(blamed.Err, new(*rule.Error)) && sensitive.Find(string(text)) == sensitive.PrivateKey {
		blamed.Err = ErrPrivateKeyAsName
	}
	return &blamed
}
