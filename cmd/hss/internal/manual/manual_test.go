package manual

import (
	"errors"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"
)

var (
	split = &cli.Command{Name: "split", HelpName: "hss split", Flags: []cli.Flag{
		&cli.StringFlag{Name: "threshold", Aliases: []string{"t"}},
		&cli.StringSliceFlag{Name: "level"},
		&cli.BoolFlag{Name: "seal"},
	}}
	matroid = &cli.Command{Name: "matroid", HelpName: "hss matroid", Subcommands: []*cli.Command{split}}
	root    = &cli.Command{HelpName: "hss", Subcommands: []*cli.Command{split, matroid, {Name: "combine"}}}
)

func TestFlagsFirst(t *testing.T) {
	for line, want := range map[string]string{
		"split a -t 2 - --seal":            "split --threshold 2 --seal -- a -",
		"split -t=-1 -- -t":                "split --threshold -1 -- -t",
		"split --level a x --level b":      "split --level a --level b -- x",
		"matroid split x -t 2":             "matroid split --threshold 2 -- x",
		"split x -t 2 -h":                  "split --help",
		"nosuch x -t 2":                    "nosuch x -t 2",
		"split -t":                         "-t needs a value",
		"split -t 2 --threshold=3":         "--threshold is given twice: give it once",
		"split --threshold= x":             "--threshold is given an empty value",
		"split --level --seal --seal file": "split --level --seal --seal -- file",
	} {
		args, err := FlagsFirst(root.Subcommands, strings.Fields(line))
		got := strings.Join(args, " ")
		if err != nil {
			got = err.Error()
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", line, got, want)
		}
	}
}

func TestGuessedCommands(t *testing.T) {
	for word, want := range map[string]string{
		"recover": `mean "hss combine"`,
		"Restore": `mean "hss combine"`,
		"spilt":   `mean "hss split"`,
		"comb":    `mean "hss combine"`,
		"version": `mean "hss --version"`,
		"rekey":   `Run "hss --help"`, // this tree has no reshare
		"sp":      `Run "hss --help"`,
	} {
		if got := UnknownCommand(root, word).Error(); !strings.Contains(got, want) {
			t.Errorf("%s: %s", word, got)
		}
	}
	if got := UnknownCommand(matroid, "version").Error(); strings.Contains(got, "mean") {
		t.Error(got)
	}
}

func TestGuessedFlags(t *testing.T) {
	for word, want := range map[string]string{
		"k": "mean -t?", "treshold": "mean --threshold?", "key-shares": "\nRun", "zzz": "\nRun",
	} {
		got := BadFlag(split, []string{"split", "--level", "-x", "--seal", "--" + word + "=1"}, errors.New("no")).Error()
		if !strings.Contains(got, want) {
			t.Errorf("%s: %s", word, got)
		}
	}
}

func TestTextIsNoRoffRequest(t *testing.T) {
	if got, want := roff(`.so a\b "ó"`), `\&.so a\eb \(dq\[u00F3]\(dq`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
