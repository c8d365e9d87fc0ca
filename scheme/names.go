package scheme

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/hss/hss/internal/plaintext"
)

func (c *checker) levelName(p Policy, i int, at site) *PolicyError {
	name := p.Levels[i].Name
	if err := checkSafe(name, at); err != nil || !c.author {
		return err
	}
	if name == "" && len(p.Levels) > 1 {
		return at.fault("name", fmt.Sprintf("level %d has no name", i+1),
			"Where there are several levels, give each a name.")
	}
	for _, above := range p.Levels[:i] {
		if fold(above.Name) == fold(name) {
			return at.fault("name", "two levels are named "+name, "Merge them, or rename one.")
		}
	}
	return checkVisible(name, at)
}

func (c *checker) holderName(h Holder, at site) *PolicyError {
	if err := checkSafe(h.Name, at); err != nil || !c.author {
		return err
	}
	if h.Name == "" {
		return at.fault("name", "a holder has no name", "Give every person and every group a name.")
	}
	if err := checkVisible(h.Name, at); err != nil {
		return err
	}
	if h.Group == nil && strings.Contains(h.Name, ",") {
		return at.fault("name", fmt.Sprintf("the name %q has a comma, and reads as several names", h.Name),
			"List each holder separately, or leave out the comma.")
	}
	key := fold(h.Name)
	switch other, taken := c.taken[key]; {
	case !taken:
		c.taken[key] = h
		return nil
	case h.Group != nil || other.Group != nil:
		return at.fault("name", "the name "+h.Name+" appears twice",
			"Give each group a name that no other group or person has.")
	case other.Name == h.Name && c.severalSeats:
		return nil
	case other.Name == h.Name:
		return at.fault("name", h.Name+" appears twice",
			"A senior holder already counts in the levels below. To give a person two votes, "+
				"write a rule, as in: 3 of (ann*2, bo, cy).")
	default:
		return at.fault("name", fmt.Sprintf("%s and %s would be one file on some systems", other.Name, h.Name),
			"Make the names differ by more than letter case.")
	}
}

// checkSafe applies the rule for names in a share. It is part of the format:
// it must never change, and so uses no Unicode table.
func checkSafe(name string, at site) *PolicyError {
	switch {
	case len(name) > utf8.UTFMax*maxNameLength || utf8.RuneCountInString(name) > maxNameLength:
		return at.fault("name", fmt.Sprintf("a name is longer than %d characters", maxNameLength), "Shorten it.")
	case !utf8.ValidString(name):
		return at.fault("name", "a name is not valid UTF-8", "Write it again in UTF-8.")
	case strings.ContainsFunc(name, plaintext.Unsafe):
		return at.fault("name", fmt.Sprintf("the name %q has a control or direction-changing character", name),
			"Type it again without that.")
	case strings.ContainsAny(name, `/\`):
		return at.fault("name", fmt.Sprintf("a name cannot be a path, as %q would be", name), `Leave out / and \.`)
	case strings.HasPrefix(name, "."):
		return at.fault("name", fmt.Sprintf("the name %q starts with a dot, as a hidden file does", name),
			"Leave out the dot.")
	}
	return nil
}

// checkVisible refuses a name that is not what it looks like.
func checkVisible(name string, at site) *PolicyError {
	invisible := func(r rune) bool {
		return unicode.In(r, unicode.Cf, unicode.Noncharacter_Code_Point) && !isJoiner(r)
	}
	onlyJoiners := name != "" && fold(name) == ""
	switch {
	case strings.TrimSpace(name) != name:
		return at.fault("name", fmt.Sprintf("the name %q starts or ends with a space", name), "Leave out the space.")
	case strings.ContainsRune(name, unicode.ReplacementChar):
		return at.fault("name", fmt.Sprintf("the name %q has lost a letter to a wrong encoding or escape", name),
			"Type it again, in UTF-8.")
	case strings.ContainsFunc(name, invisible) || onlyJoiners:
		return at.fault("name", fmt.Sprintf("the name %q has an invisible character", name),
			"Type it again without that.")
	}
	return nil
}

// isJoiner reports whether r is one of the two invisible characters that
// Persian and Indic spelling needs.
func isJoiner(r rune) bool { return r == 0x200c || r == 0x200d }

// fold maps names that a case-insensitive file system confuses to one string.
func fold(name string) string {
	folded := strings.Map(func(r rune) rune {
		if isJoiner(r) {
			return -1
		}
		return unicode.ToLower(unicode.ToUpper(r))
	}, name)
	return strings.ReplaceAll(folded, "ß", "ss")
}
