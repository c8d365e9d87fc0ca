package matroidio

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/hss/hss/matroid"
	"github.com/hss/hss/scheme"
)

// WriteText writes the lattice region if there is one, the facts, and a table
// of the methods. The only names in it are a scheme's, which are safe to show.
func (info *Info) WriteText(to io.Writer) error {
	w := bufio.NewWriter(to)
	if info.LatticePath {
		fmt.Fprintln(w, newRegion(info.Paths[0], info.Paths[1]).draw())
	}
	table := tabwriter.NewWriter(w, 0, 0, 3, ' ', 0)
	info.writeFacts(table)
	info.writeMethods(table)
	if err := table.Flush(); err != nil {
		return err
	}
	return w.Flush()
}

func (info *Info) writeFacts(w io.Writer) {
	line := func(name string, value any) { fmt.Fprintf(w, "%s\t%v\n", name, value) }
	yes := map[bool]string{true: "yes", false: "no"}

	if info.policy != nil {
		line("Elements", fmt.Sprintf("%d: %s", info.Elements, policyElements(info.policy)))
	} else {
		line("Elements", info.Elements)
	}
	line("Rank", info.Rank)
	if info.Bases != nil {
		line("Bases", *info.Bases)
	} else {
		line("Bases", "not counted: too many sets to try")
	}
	var classes []string
	for _, class := range info.ClonalClasses {
		classes = append(classes, "{"+elementRuns(class)+"}")
	}
	line("Clonal classes", strings.Join(classes, " "))
	if len(info.Loops) > 0 {
		line("Loops", elementRuns(info.Loops))
	}
	line("Connected", yes[info.Connected])
	line("Nested", yes[info.Nested])
	if info.LatticePath {
		line("Lattice path", "yes")
	} else {
		line("Lattice path", "not in this order of the elements")
	}
	if info.policy != nil {
		line("Shares use", &fieldNeed{Q: "256", Degree: info.policy.Degree(), Bits: 8 * int64(info.policy.Degree())})
	}
}

func (info *Info) writeMethods(w io.Writer) {
	fmt.Fprint(w, "\nMethod\tTight bound\tPaper's bound\n")
	settled := info.defaultIsBest()
	for method, name := range Methods() {
		inPaper := matroid.Method(method) != matroid.SumRank
		if settled && !inPaper {
			continue
		}
		needs := info.Methods[name]
		if needs == nil {
			fmt.Fprintf(w, "%s\tdoes not apply\t-\n", name)
			continue
		}
		tight, paper := needs.Tight.String(), "-"
		if !settled && slices.Contains(info.Smallest, name) {
			tight += " (smallest)"
		}
		if inPaper {
			paper = needs.Paper.String()
		}
		fmt.Fprintf(w, "%s\t%s\t%s\n", name, tight, paper)
	}
}

// defaultIsBest reports whether the clonal method has the smallest field, with
// no extension. There is then no degree to save, and no choice to make.
func (info *Info) defaultIsBest() bool {
	clonal := Methods()[matroid.Clonal]
	return slices.Contains(info.Smallest, clonal) && info.Methods[clonal].Tight.Degree == 1
}

func (n *fieldNeed) String() string {
	if n == nil {
		return "too large to work out"
	}
	name := "GF(p)"
	switch {
	case n.Degree == 1:
		name = "GF(" + n.Q + ")"
	case n.Degree > 1:
		name = fmt.Sprintf("GF(%s^%d)", n.Q, n.Degree)
	case n.Bits <= 32:
		name += ", p > " + n.Above
	}
	if n.Bits == 1 {
		return name + ", 1 bit"
	}
	return fmt.Sprintf("%s, %d bits", name, n.Bits)
}

// policyElements says which elements are the secret and each level.
func policyElements(s *scheme.Scheme) string {
	text, next := "the secret {1}", 2
	for _, level := range s.Policy().Levels {
		name := cmp.Or(level.Name, "holders")
		text += fmt.Sprintf(", %s {%s}", name, elementRun(next, next+len(level.Holders)-1))
		next += len(level.Holders)
	}
	return text
}

// elementRuns writes an increasing list as 1-3,5.
func elementRuns(set []int) string {
	var runs []string
	for i, start := 0, 0; i < len(set); i++ {
		if i+1 == len(set) || set[i+1] != set[i]+1 {
			runs = append(runs, elementRun(set[start], set[i]))
			start = i + 1
		}
	}
	return strings.Join(runs, ",")
}

func elementRun(first, last int) string {
	if first == last {
		return strconv.Itoa(first)
	}
	return fmt.Sprintf("%d-%d", first, last)
}
