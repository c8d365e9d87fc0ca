package main

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/hss/hss/cmd/hss/internal/policy"
	"github.com/hss/hss/cmd/hss/internal/problem"
)

// policyFlags are the ways to give a policy.
func policyFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "rule", Usage: "say who opens it in a `RULE`, such as 'ann and 2 of (bo, cy, di)'"},
		&cli.StringFlag{Name: "policy", Aliases: []string{"p"}, Usage: "read the policy from `FILE`, in YAML or JSON"},
		&cli.StringSliceFlag{Name: "level", Usage: "add a level, most senior first; `SPEC` is " + policy.LevelSyntax},
		// Strings, because an integer flag reads 010 as 8.
		&cli.StringFlag{
			Name: "threshold", Aliases: []string{"t"},
			Usage: "let any `K` holders open the secret; goes with -n or --holders",
		},
		&cli.StringFlag{
			Name: "shares", Aliases: []string{"n"},
			Usage: "have `N` holders, named share-1 to share-N; goes with -t",
		},
		&cli.StringFlag{Name: "holders", Usage: "have the holders with these `NAMES`, such as ann,bo,cy; goes with -t"},
	}
}

// policyWays returns the flags by which a policy was given, one for each way.
func policyWays(c *cli.Context) (ways []string) {
	if c.IsSet("policy") {
		ways = append(ways, "-p")
	}
	if c.IsSet("rule") {
		ways = append(ways, "--rule")
	}
	if c.IsSet("level") {
		ways = append(ways, "--level")
	}
	if c.IsSet("threshold") || c.IsSet("shares") || c.IsSet("holders") {
		ways = append(ways, "-t/-n")
	}
	return ways
}

// loadPolicy returns the policy that the flags give.
func loadPolicy(c *cli.Context) (*policy.Policy, error) {
	switch ways := policyWays(c); {
	case len(ways) == 0:
		return nil, problem.Usagef("a policy is needed\n" +
			"Give -t K -n N for any K of N holders, or --rule RULE, or --level for each level, or -p FILE.")
	case len(ways) > 1:
		return nil, problem.Usagef("the policy is given by %s at once\nUse only one of them.",
			strings.Join(ways, " and by "))
	case c.IsSet("policy"):
		return loadPolicyFile(c.String("policy"))
	case c.IsSet("rule"):
		return rulePolicy(c)
	case !c.IsSet("level"):
		return thresholdPolicy(c)
	}
	p, err := policy.Levels(c.StringSlice("level"))
	if errors.As(err, new(*policy.LevelError)) {
		return nil, fmt.Errorf("--level %w", err)
	}
	return p, err
}

var errRuleCut = problem.Usagef("the rule was cut at a space\nPut quotes around it, as in --rule 'ann and bo'.")

// ruleIsCut reports whether words of a rule stand among the arguments. Without
// quotes, "--rule ann and bo" would give the secret to ann alone.
func ruleIsCut(c *cli.Context) bool {
	isRuleWord := func(arg string) bool { return slices.Contains([]string{"and", "or", "of"}, strings.ToLower(arg)) }
	return c.IsSet("rule") && slices.ContainsFunc(c.Args().Slice(), isRuleWord)
}

func rulePolicy(c *cli.Context) (*policy.Policy, error) {
	if ruleIsCut(c) {
		return nil, errRuleCut
	}
	p, err := policy.FromRule(c.String("rule"))
	if err != nil {
		return nil, fmt.Errorf("--rule: %w", err)
	}
	return p, nil
}

func loadPolicyFile(path string) (*policy.Policy, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the policy: %w", err)
	}
	defer f.Close()
	return policy.Read(path, f)
}

func thresholdPolicy(c *cli.Context) (*policy.Policy, error) {
	if !c.IsSet("threshold") || !c.IsSet("shares") && !c.IsSet("holders") {
		return nil, problem.Usagef("-t and -n go together, or -t and --holders\n" +
			"For any 3 of 5 holders, give -t 3 -n 5. For any 2 of some people, give -t 2 --holders ann,bo,cy.")
	}
	k, err := policy.Number("-t", c.String("threshold"))
	if err != nil {
		return nil, err
	}
	if !c.IsSet("shares") {
		return policy.Named(k, c.String("holders"))
	}
	n, err := policy.Number("-n", c.String("shares"))
	if err != nil {
		return nil, err
	}
	if !c.IsSet("holders") {
		return policy.Threshold(k, n)
	}
	p, err := policy.Named(k, c.String("holders"))
	if err == nil && len(p.Scheme.Holders()) != n {
		return nil, problem.Usagef("-n is %d, and --holders names %d\nLeave out -n.", n, len(p.Scheme.Holders()))
	}
	return p, err
}
