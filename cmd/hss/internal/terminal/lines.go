package terminal

import (
	"fmt"
	"io"

	"github.com/hss/hss/internal/wiping"
)

// maxLines is the most bytes that ReadConfirmedLines takes.
const maxLines = 64 << 10

// ErrTooManyLines refuses an entry past that.
var ErrTooManyLines = fmt.Errorf("more than %d KiB was entered", maxLines>>10)

// ReadConfirmedLines is [ReadConfirmed] for any number of lines, which Ctrl-D ends.
// In the result each line, the last too, ends in one line feed.
func ReadConfirmedLines(prompt string) ([]byte, error) { return readTwice(readHiddenLines, prompt) }

func readHiddenLines(prompt string) ([]byte, error) {
	Write(out, prompt+"\n")
	text := &wiping.Buffer{Limit: maxLines, Full: ErrTooManyLines}
	var err error
	for number := 1; err == nil; number++ {
		err = appendLine(text, number)
	}
	// What follows Ctrl-D in a paste would otherwise be lost, or reach the shell.
	if more := Drain(); more && err == io.EOF {
		err = ErrAfterEnd
	}
	if err != io.EOF {
		text.Wipe()
		return nil, err
	}
	return text.Data, nil
}

// appendLine reads one line. It returns io.EOF at Ctrl-D, after adding any line that it ends.
func appendLine(text io.Writer, number int) error {
	var last bool
	line, err := ReadLine(Prompt{Text: fmt.Sprintf("line %d: ", number), endedByCtrlD: &last})
	defer clear(line)
	if err == nil {
		_, err = text.Write(line)
	}
	if err == nil {
		_, err = text.Write([]byte{'\n'})
	}
	if err == nil && last {
		return io.EOF
	}
	return err
}
