package terminal

import (
	"fmt"
	"os"
	"strings"
	"unicode/utf8"
)

// statusWidth is that of the line of progress on the screen, if there is one.
// It is guarded by lock. A message or a prompt takes the line off first.
var statusWidth int

func showStatus(text string) {
	lock.Lock()
	defer lock.Unlock()
	asking := original != nil
	if !asking && !ending {
		statusWidth = max(statusWidth, utf8.RuneCountInString(text))
		_, _ = fmt.Fprintf(os.Stderr, "\r%-*s", statusWidth, text)
	}
}

func clearStatus() {
	lock.Lock()
	defer lock.Unlock()
	if statusWidth > 0 {
		_, _ = os.Stderr.WriteString("\r" + strings.Repeat(" ", statusWidth) + "\r")
		statusWidth = 0
	}
}
