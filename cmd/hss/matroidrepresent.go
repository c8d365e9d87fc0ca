package main

import (
	"cmp"
	"errors"
	"math/big"
	"os"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/hss/hss/cmd/hss/internal/matroidio"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/terminal"
	"github.com/hss/hss/field"
	"github.com/hss/hss/matroid"
)

func matroidRepresentCommand() *cli.Command {
	return &cli.Command{
		Name:  "represent",
		Usage: "write a matrix over a finite field that represents a matroid",
		UsageText: "hss matroid represent " + matroidSources +
			"\n  [--method NAME] [--q Q] [--degree tight|paper] [--modulus search|shoup] [--check] [--json | --sage]",
		Description: `The methods:
  clonal     lattice path matroids, over GF(q^s) for q above the largest part
  isolating  transversal matroids, over GF(q^s) for any q
  prime      transversal matroids, over a large prime field
  birkhoff   nested matroids, over a large prime field
  sumrank    as clonal, for up to three parts, with s at most the rank

"hss matroid info" shows the field that each one needs. A prime below the
proven bound is accepted only if every minor passes the check.

Examples:
  hss matroid represent --intervals 1-3,2-5,4-6 --method clonal --q 5
  hss matroid represent --sets 1,2,4/2,3 --method prime --check --json`,
		Flags: matroidFlags(
			&cli.StringFlag{
				Name: "method", Value: "clonal",
				Usage: "use the method `NAME`: clonal, isolating, prime, birkhoff or sumrank",
			},
			&cli.StringFlag{
				Name: "q", DefaultText: "the least that is proven to work",
				Usage: "work over GF(`Q`) or an extension of it",
			},
			&cli.StringFlag{Name: "degree", Value: "tight", Usage: "size the field by the `BOUND` tight or paper"},
			&cli.StringFlag{
				Name: "modulus", Value: "search",
				Usage: "find the extension's modulus by the `ALGORITHM` search or shoup",
			},
			&cli.BoolFlag{Name: "check", Usage: "compare every maximal minor with the matroid"},
			&cli.BoolFlag{Name: "json", Usage: "write JSON"},
			&cli.BoolFlag{Name: "sage", Usage: "write SageMath code"},
		),
		Action: runMatroidRepresent,
	}
}

func runMatroidRepresent(c *cli.Context) error {
	options, err := representOptions(c)
	if err != nil {
		return err
	}
	write := matroidio.WriteMatrixText
	switch {
	case c.Bool("json") && c.Bool("sage"):
		return problem.Usagef("--json and --sage are given together\nUse only one of them.")
	case c.Bool("json"):
		write = matroidio.WriteMatrixJSON
	case c.Bool("sage"):
		write = matroidio.WriteMatrixSage
	}
	input, err := loadMatroid(c)
	if err != nil {
		return err
	}
	var progress terminal.Progress
	progress.Start("working")
	matrix, err := matroid.Represent(input.Matroid, options)
	progress.Stop()
	switch {
	case errors.Is(err, matroid.ErrMethod):
		return problem.Usagef("%w\n%s", err, methodHint(input, options))
	case errors.Is(err, matroid.ErrSmallField), errors.Is(err, matroid.ErrInvalid):
		return problem.Usagef("--q: %w\nLeave out --q to get the least that is proven to work.", err)
	case errors.Is(err, matroid.ErrTooLarge):
		return problem.Usagef("%w\n%s", err, sizeHint(options))
	case err != nil:
		return err
	}
	if options.Check {
		terminal.Notef("Checked: the non-zero maximal minors are exactly the bases.")
	}
	return write(os.Stdout, matrix)
}

// representOptions reads the flags that choose a representation.
func representOptions(c *cli.Context) (matroid.Options, error) {
	q, isNumber := new(big.Int).SetString(c.String("q"), 10) // nil if it is not set
	if c.IsSet("q") && !isNumber {
		return matroid.Options{}, problem.Usagef("--q cannot be %q\n"+
			"Give a prime or a power of a prime in decimal, such as 7 or 256.", c.String("q"))
	}
	modulus, modulusErr := choice(c, "modulus", []string{field.Search: "search", field.Shoup: "shoup"})
	_, degreeErr := choice(c, "degree", []string{"tight", "paper"})
	method, methodErr := choice(c, "method", matroidio.Methods())
	return matroid.Options{
		Method:  matroid.Method(method),
		Q:       q,
		Paper:   c.String("degree") == "paper",
		Modulus: field.Algorithm(modulus),
		Check:   c.Bool("check"),
	}, cmp.Or(modulusErr, degreeErr, methodErr)
}

// choice returns the index of a flag's value among names.
func choice(c *cli.Context, flag string, names []string) (int, error) {
	i := slices.Index(names, c.String(flag))
	if i < 0 {
		return 0, problem.Usagef("--%s cannot be %q\nChoose from: %s.", flag, c.String(flag), strings.Join(names, ", "))
	}
	return i, nil
}

// methodHint says what to use where a method does not apply.
func methodHint(input *matroidio.Input, o matroid.Options) string {
	if _, ok := input.Matroid.LatticePath(); ok && o.Method == matroid.SumRank {
		return "Use --method clonal, which takes any number of parts."
	}
	return "Use --method isolating or --method prime, which take any presentation."
}

// sizeHint says how to ask for less work.
func sizeHint(o matroid.Options) string {
	hint := `Run "hss matroid info" to see which method needs the smallest field.`
	needsModulus := o.Method != matroid.Prime && o.Method != matroid.Birkhoff
	if needsModulus && o.Modulus == field.Search {
		hint += "\nAt high degrees --modulus shoup is often faster."
	}
	if o.Paper {
		hint += "\nWithout --degree paper the field is smaller."
	}
	if o.Check {
		hint += "\nWithout --check the matrix is still proven right."
	}
	return hint
}
