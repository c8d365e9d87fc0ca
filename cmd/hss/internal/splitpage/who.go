package splitpage

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/hss/hss/cmd/hss/internal/deal"
	"github.com/hss/hss/cmd/hss/internal/explain"
	"github.com/hss/hss/cmd/hss/internal/policy"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/report"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/scheme/policyfile"
	"github.com/hss/hss/scheme/rule"
)

// SetWho takes the first step's form, and says what its rule means. It forgets
// the second step's, which was checked against the old rule.
func (p *Page) SetWho(who Who) *Rule {
	if p.set != nil {
		return &Rule{Problem: sentences(errMade)}
	}
	p.policy, p.secret = nil, nil
	listed := rosterOf(who.People)
	view := &Rule{Groups: listed.groups()}
	chosen, err := readPolicy(who, listed, view)
	if err == nil {
		err = checkPolicy(chosen)
	}
	if lack, isUnfinished := errors.AsType[unfinished](err); isUnfinished {
		view.Unfinished = say(string(lack))
		return view
	}
	if err != nil {
		view.Problem, view.Excerpt = wordFault(err, who.Choice)
		return view
	}
	p.policy = chosen
	view.Meaning = meaningOf(chosen)
	view.Trial = try(chosen.Scheme, who.Ticked)
	if who.Choice == TypedRule {
		view.Meaning.Warnings = append(listed.mismatches(chosen.Names()), view.Meaning.Warnings...)
	}
	return view
}

// readPolicy gives the view the ways of a plain choice, for the person to start her own from.
func readPolicy(who Who, listed roster, view *Rule) (*policy.Policy, error) {
	if who.Choice == PolicyFile {
		if len(who.Files) == 0 {
			return nil, unfinished("Choose the policy file.")
		}
		file := who.Files[0]
		return policy.Read("the file "+file.Path, io.NewSectionReader(file.Data, 0, file.Size))
	}
	if err := listed.check(); err != nil {
		return nil, err
	}
	if who.Choice == TypedRule {
		if tidy(who.Typed) == "" {
			return nil, unfinished("Type the rule.")
		}
		return compile(rule.Rule{Text: tidy(who.Typed), Teams: listed.teams()})
	}
	ways, err := listed.ways(who)
	if err != nil {
		return nil, err
	}
	view.Ways = ways
	written, err := listed.write(ways)
	if err != nil {
		return nil, err
	}
	chosen, err := compile(written)
	if err != nil {
		return nil, err
	}
	for _, person := range listed {
		if !slices.Contains(chosen.Names(), person.Name) { // as a rule reads "the kids" as the team kids
			return nil, takenForGroup(person.Name)
		}
	}
	return chosen, nil
}

// compile goes by way of a policy file, so that the file which the owner keeps is the one that was used.
func compile(written rule.Rule) (*policy.Policy, error) {
	if _, err := written.Compile(); err != nil {
		return nil, err
	}
	file, err := policyfile.Marshal(&policyfile.File{Rule: &written})
	if err != nil {
		return nil, err
	}
	return policy.Read("the rule", bytes.NewReader(file))
}

// checkPolicy refuses at once what dealing would refuse later.
func checkPolicy(chosen *policy.Policy) error {
	_, err := deal.Plan(deal.Request{Policy: chosen, Format: deal.PDF})
	switch {
	case errors.Is(err, deal.ErrPaperEncrypted):
		return problem.Usagef("this policy encrypts shares to their holders' keys, and this page makes sheets, " +
			"which anyone can read\nTake the keys out of the file, or use the program hss.")
	case errors.Is(err, deal.ErrSparesLost):
		return problem.Usagef("this policy keeps spare shares back, which this page cannot do\n" +
			"Take the spares out of the file, or use the program hss.")
	}
	return err
}

// wordFault shows the text of a rule only to someone who wrote it.
func wordFault(err error, choice Choice) (words, excerpt string) {
	fault, isOfRule := errors.AsType[*rule.Error](err)
	if !isOfRule || choice == PolicyFile {
		return sentences(err), ""
	}
	if choice == TypedRule {
		excerpt = say(fault.Excerpt)
	}
	return sentences(errors.New(fault.Cause + "\n" + fault.Fix)), excerpt
}

// mismatches warns of the differences between the list and a typed rule's people.
func (r roster) mismatches(named []string) (warnings []string) {
	listed := r.names(r.except())
	for _, name := range listed {
		if !slices.Contains(named, name) {
			warnings = append(warnings, name+" is on your list, but not in the rule, and gets no share.")
		}
	}
	for _, name := range named {
		if listed != nil && !slices.Contains(listed, name) {
			warnings = append(warnings, name+" is in the rule, but not on your list. Check the spelling.")
		}
	}
	return warnings
}

// meaningOf goes by the compiled policy, and not by the form, so that it says what the shares will do.
func meaningOf(chosen *policy.Policy) *Meaning {
	explained := explain.Policy(chosen)
	missing := chosen.Scheme.Missing(nil)
	meaning := &Meaning{
		People:   chosen.Names(),
		Ways:     waysInWords(chosen.Scheme, missing),
		MoreWays: missing.Cut || missing.LongerCut,
		OnSheets: explained.Rule,
		Losses:   losses(explained.MayLose),
		Warnings: explained.Warnings,
	}
	if chosen.Rule != nil {
		meaning.Written = policyfile.RuleLines(*chosen.Rule)
	}
	return meaning
}

func losses(mayLose int) string {
	switch mayLose {
	case 0:
		return "No share can safely be lost: losing the wrong one loses the secret."
	case 1:
		return "Any 1 share can be lost, and the secret still opens. Losing 2 may lose it."
	}
	return fmt.Sprintf("Any %s can be lost, and the secret still opens. Losing %d may lose it.",
		report.Count(mayLose, "share"), mayLose+1)
}

// try says whether some people open the secret. It returns nil for nobody.
func try(s *scheme.Scheme, names []string) *Trial {
	var seats []int
	for _, person := range s.People() {
		if slices.Contains(names, person.Name) {
			seats = append(seats, person.Seats...)
		}
	}
	if seats == nil {
		return nil
	}
	missing := s.Missing(seats)
	if missing == nil {
		return &Trial{Opens: true}
	}
	return &Trial{Needed: strings.Join(waysInWords(s, missing), "; or ")}
}
