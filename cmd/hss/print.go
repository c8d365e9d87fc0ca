package main

import (
	"os"

	"github.com/urfave/cli/v2"

	"github.com/hss/hss/cmd/hss/internal/output"
	"github.com/hss/hss/cmd/hss/internal/report"
	"github.com/hss/hss/cmd/hss/internal/sensitive"
	"github.com/hss/hss/cmd/hss/internal/terminal"
)

// printReport writes a report that is the command's data, as JSON or as text.
func printReport(c *cli.Context, value any, text string) error {
	if c.Bool("json") {
		return printJSON(value)
	}
	return printText(text + "\n")
}

func printJSON(value any) error {
	document, err := report.JSON(value)
	if err == nil {
		_, err = os.Stdout.WriteString(sensitive.Redact(string(document)))
	}
	return err
}

func printText(text string) error {
	_, err := os.Stdout.WriteString(terminal.Printable(text))
	return err
}

// writeNewFile writes a whole file, and never in place of another.
func writeNewFile(path string, data []byte) error {
	out, err := newInputs().openOutput(output.Request{Path: path, Hint: "Remove it, or choose another name."})
	if err != nil {
		return err
	}
	defer out.Abort()
	if _, err := out.Write(data); err != nil {
		return err
	}
	return out.Commit()
}
