package main

import (
	"errors"
	"os"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/hss/hss/cmd/hss/internal/matroidio"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/terminal"
	"github.com/hss/hss/matroid"
)

const matroidSources = "(--intervals LIST | --paths UPPER,LOWER | --sets SETS | --policy FILE | --rule RULE)"

func matroidCommand() *cli.Command {
	return &cli.Command{
		Name:  "matroid",
		Usage: "study a lattice path or transversal matroid, and represent it by a matrix",
		Description: `The mathematics behind hss, for research and teaching. Splitting and
combining need none of it. Elements and rows are numbered from 1.

Examples:
  hss matroid info --intervals 1-3,2-5,4-6
  hss matroid represent --paths NNENEE,EENENN --method prime --check`,
		Subcommands: []*cli.Command{matroidInfoCommand(), matroidRepresentCommand()},
	}
}

// matroidFlags returns the ways to give a matroid, then the other flags.
func matroidFlags(others ...cli.Flag) []cli.Flag {
	return append([]cli.Flag{
		&cli.StringFlag{
			Name:  "intervals",
			Usage: "give each row an interval of elements, in a `LIST` such as 1-3,2-5,4-6",
		},
		&cli.StringFlag{
			Name:  "paths",
			Usage: "take the region between the lattice paths `UPPER,LOWER`, such as NNEE,EENN",
		},
		&cli.StringFlag{Name: "sets", Usage: "give each row a set of elements, in `SETS` such as 1,2,4/2,3"},
		&cli.StringFlag{
			Name: "policy", Aliases: []string{"p"},
			Usage: "take the policy in `FILE`: element 1 is the secret, then come the holders",
		},
		&cli.StringFlag{Name: "rule", Usage: "take the policy that a `RULE` says, with its holders in the order of their seats"},
	}, others...)
}

func matroidInfoCommand() *cli.Command {
	return &cli.Command{
		Name:      "info",
		Usage:     "describe a matroid, and the field that each method needs for it",
		UsageText: "hss matroid info " + matroidSources + " [--json]",
		Description: `Draws the lattice region, in which each north step is marked with its
element, and gives the rank, the number of bases and the clonal classes.
Where there is a choice of method, it marks the smallest field.

Examples:
  hss matroid info --intervals 1-3,2-5,4-6
  hss matroid info --sets 1,2,4/2,3 --json`,
		Flags:  matroidFlags(&cli.BoolFlag{Name: "json", Usage: "write JSON"}),
		Action: runMatroidInfo,
	}
}

func runMatroidInfo(c *cli.Context) error {
	input, err := loadMatroid(c)
	if err != nil {
		return err
	}
	var progress terminal.Progress
	progress.Start("working")
	info := input.Info()
	progress.Stop()
	if c.Bool("json") {
		return info.WriteJSON(os.Stdout)
	}
	return info.WriteText(os.Stdout)
}

// notationHints say how to write the value of each flag that gives a matroid.
var notationHints = map[string]string{
	"intervals": "Give one interval of elements for each row, as in 1-3,2-5,4-6. For other rows, use --sets.",
	"sets":      "Give one set of elements for each row, as in 1,2,4/2,3, and as many rows as the rank.",
	"paths":     "Give two paths of north and east steps that end together and do not cross, as in NNEE,EENN.",
}

func parseMatroid(flag, text string) (*matroidio.Input, error) {
	input, err := matroidio.Parse(flag, text)
	switch {
	case errors.Is(err, matroid.ErrTooLarge):
		return nil, problem.Usagef("--%s: %w", flag, err)
	case err != nil:
		return nil, problem.Usagef("--%s: %w\n%s", flag, err, notationHints[flag])
	}
	return input, nil
}

// loadMatroid returns the matroid that the flags give.
func loadMatroid(c *cli.Context) (*matroidio.Input, error) {
	if c.Args().Present() {
		return nil, problem.Usagef("unexpected argument %q\nGive the matroid by a flag, with no spaces in its value.",
			c.Args().First())
	}
	unset := func(flag string) bool { return !c.IsSet(flag) }
	given := slices.DeleteFunc([]string{"intervals", "paths", "sets", "policy", "rule"}, unset)
	if len(given) != 1 {
		return nil, problem.Usagef("exactly one of --intervals, --paths, --sets, --policy and --rule is needed\n" +
			"For example: --intervals 1-3,2-5,4-6")
	}
	if flag := given[0]; flag != "policy" && flag != "rule" {
		return parseMatroid(flag, c.String(flag))
	}
	p, err := loadPolicy(c)
	if err != nil {
		return nil, err
	}
	input, err := matroidio.FromScheme(p.Scheme)
	if err != nil {
		return nil, err
	}
	if note := input.Note(); note != "" {
		terminal.Notef("%s", note)
	}
	return input, nil
}
