// Package filename says which holders' names can name a file.
package filename

import (
	"fmt"
	"regexp"
	"strings"
	"sync"
)

// maxNameBytes leaves room in a file name for the longest suffix of a share.
const maxNameBytes = 255 - len(".hss.age")

var deviceName = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\.|$)`)
})

// A NameError says why a holder's name cannot name a file, and what to do.
type NameError struct{ Name, Why, Fix string }

func (e *NameError) Error() string { return e.Problem() + "\n" + e.Fix }

// Problem is the error without its fix.
func (e *NameError) Problem() string { return fmt.Sprintf("the name %q %s", e.Name, e.Why) }

// CheckHolder returns a *NameError if a holder's name could not name their share
// on every common system. The rule is the same everywhere, as shares travel.
func CheckHolder(name string) error {
	refuse := func(why, fix string) error { return &NameError{Name: name, Why: why, Fix: fix} }
	switch {
	case strings.ContainsAny(name, `<>:"|?*`):
		return refuse("cannot be a file name on Windows",
			`A share is named after its holder: leave out < > : " | ? and *.`)
	case strings.HasSuffix(name, "."):
		return refuse("ends with a dot, which Windows drops from file names", "Leave out the dot.")
	case deviceName().MatchString(name):
		return refuse("is a device on Windows, and cannot be a file name", "Add something to it, such as a surname.")
	case len(name) > maxNameBytes:
		return refuse("is too long for a file name", fmt.Sprintf("Shorten it to %d bytes.", maxNameBytes))
	case strings.HasPrefix(name, "-"):
		return refuse("starts with a dash, and its file would read as a flag", "Leave out the dash.")
	}
	return nil
}

// HolderWarnings has a sentence for each name that CheckHolder refuses.
func HolderWarnings(names []string) (warnings []string) {
	for _, name := range names {
		if e, ok := CheckHolder(name).(*NameError); ok {
			warnings = append(warnings, fmt.Sprintf(`"hss split" will refuse this policy: %s. %s`, e.Problem(), e.Fix))
		}
	}
	return warnings
}
