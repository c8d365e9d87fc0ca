package main

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/hss/hss/cmd/hss/internal/chart"
	"github.com/hss/hss/cmd/hss/internal/explain"
	"github.com/hss/hss/cmd/hss/internal/policy"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/terminal"
	"github.com/hss/hss/share"
)

func policyCommand() *cli.Command {
	return &cli.Command{
		Name:      "policy",
		Usage:     "show what a policy means, before you trust it",
		ArgsUsage: "[POLICY | SHARE]",
		Description: `Explains a policy: its rule, its smallest quorums, and which losses it
survives. Give a policy file, any one share, or the policy flags.

A rule joins people with "and", "or" and "2 of (...)", in brackets. In a policy
file it can also name teams:

   teams:
     children: [amy, ben, cal]
   rule: lawyer and (spouse or 2 of children)

A file can set levels by hand instead. They go from most senior to least, and
each count includes the levels above. For any 3 with at least 1 manager:

   levels:
     - name: managers
       holders: [ann, bo]
       require: 1
     - name: tellers
       holders: [cy, di, ed]
       threshold: 3

Under "holders", {name: ann, key: age1...} has that share encrypted to the key.

Examples:
   hss policy --rule 'lawyer and (spouse or 2 of (amy, ben, cal))'
   hss policy bank.yaml
   hss policy bank.yaml --with ann,cy,ed
   hss policy shares/ann.hss --with managers,tellers:2
   hss policy -t 3 -n 5 --audit --svg policy.svg`,
		Flags: slices.Concat(policyFlags(), []cli.Flag{
			&cli.StringSliceFlag{
				Name:  "with",
				Usage: "only say whether these `PEOPLE` open it, by name or as LEVEL:COUNT; exit 3 if not",
			},
			&cli.BoolFlag{Name: "audit", Usage: "check by linear algebra that quorums recover and others learn nothing"},
			&cli.StringFlag{Name: "svg", Usage: "draw the policy on one page, in the new `FILE`"},
			jsonFlag(),
		}, unlockFlags()),
		Action: runPolicy,
	}
}

func runPolicy(c *cli.Context) error {
	p, err := policyToExplain(c)
	if err != nil {
		return err
	}
	if _, err := p.Recipients(newRing().UI); err != nil {
		return err
	}
	var progress terminal.Progress
	progress.Start("explaining")
	explained := explain.Policy(p)
	progress.Stop()
	if c.IsSet("with") {
		explained.With, err = explain.Ask(p.Scheme, c.StringSlice("with"))
		if err != nil {
			return fmt.Errorf("--with: %w", err)
		}
	}
	if c.IsSet("svg") {
		if err := drawPolicy(p, explained, c.String("svg")); err != nil {
			return err
		}
	}
	if err := printPolicy(c, p, explained); err != nil {
		return err
	}
	if explained.With != nil && !explained.With.Opens {
		return errNotAQuorum
	}
	return nil
}

func drawPolicy(p *policy.Policy, explained *explain.Report, path string) error {
	drawn := chart.Policy{Scheme: p.Scheme, Title: p.Title, Spares: p.Spares, Warnings: explained.Warnings}
	if explained.WrittenRule != nil {
		drawn.Rule = explained.WrittenRule.Text
	}
	if err := writeNewFile(path, chart.Draw(drawn)); err != nil {
		return err
	}
	if path != "-" {
		terminal.Notef("Drew the policy in %s.", path)
	}
	return nil
}

// printPolicy gives a reader the explanation before an audit starts.
func printPolicy(c *cli.Context, p *policy.Policy, explained *explain.Report) (err error) {
	switch {
	case c.Bool("json"):
	case explained.With != nil:
		err = printText(explained.With.Text())
	default:
		err = printText(explained.Text())
	}
	if err == nil && c.Bool("audit") {
		progress, finish := terminal.Steps("Auditing", "sets")
		explained.Audit, err = explain.RunAudit(c.Context, p.Scheme, progress)
		finish()
	}
	switch {
	case err != nil:
		return err
	case c.Bool("json"):
		return printJSON(explained)
	case explained.Audit != nil:
		return printText("\n" + explained.Audit.Text())
	}
	return nil
}

// policyToExplain takes the policy from the argument or from the flags.
func policyToExplain(c *cli.Context) (*policy.Policy, error) {
	switch ways := policyWays(c); {
	case c.NArg() == 0 && len(ways) == 0:
		return nil, problem.Usagef("a policy is needed\nGive a policy file, a share, --rule RULE, -t K -n N, or --level for each level.")
	case c.NArg() == 0:
		return loadPolicy(c)
	case ruleIsCut(c):
		return nil, errRuleCut
	case len(ways) > 0:
		return nil, problem.Usagef("the policy is given by a file and by %s at once\nUse only one of them.", ways[0])
	case c.NArg() > 1:
		return nil, problem.Usagef("%d files are given, and one is needed\n"+
			"Give one policy file or one share. Separate names after --with by commas only.", c.NArg())
	}
	path := c.Args().First()
	info, err := os.Stat(path)
	if err == nil && info.IsDir() {
		return nil, problem.Usagef("%s is a folder\nGive one policy file, or any one share.", path)
	}
	if err != nil || !info.Mode().IsRegular() { // a pipe can be read only once, so it is taken for a policy
		return loadPolicyFile(path)
	}
	in := newInputs()
	defer in.close()
	if in.IsRecord(path) {
		return loadPolicyFile(path) // which says what it is
	}
	if err := in.addShares(c, []string{path}); err != nil {
		return nil, err
	}
	r := in.Shares[0]
	switch {
	case r.Header() != nil:
		return &policy.Policy{Scheme: r.Header().Scheme}, nil
	case errors.Is(r.Err(), share.ErrNotShare):
		return loadPolicyFile(path)
	}
	return nil, r.Err()
}
