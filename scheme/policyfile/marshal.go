package policyfile

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/hss/hss/scheme"
	"github.com/hss/hss/scheme/rule"
)

// Marshal returns a YAML file from which [Parse] gives back just f, with its
// spares in the order of their seats. It checks that by reading the file.
//
// If f has a Rule, that is written, and Policy must be empty or mean the same.
//
// It refuses a policy that [scheme.NewWithSeats] refuses, with that error. It also
// refuses a key or a spare who is not a person in the policy, and whatever
// Parse would: a title that is not safe to show, an empty key, a policy that
// needs its spares, or a file past the limits on size.
func Marshal(f *File) ([]byte, error) {
	if f == nil {
		f = new(File)
	}
	s, err := f.scheme()
	if err != nil {
		return nil, err
	}
	people := s.Holders()
	for _, name := range slices.Concat(slices.Sorted(maps.Keys(f.Keys)), f.Spares) {
		if !slices.Contains(people, name) {
			return nil, fmt.Errorf("%q has a key or is a spare, but is not a person in the policy", name)
		}
	}

	text := strings.Join(f.lines(s), "\n") + "\n"
	if f.checkReadsBack(text) == nil {
		return []byte(text), nil
	}
	// Tidying changed a name, or filled one in.
	text = "verbatim: true\n" + text
	if err := f.checkReadsBack(text); err != nil {
		return nil, fmt.Errorf("the policy cannot be written as a file: %w", err)
	}
	return []byte(text), nil
}

func (f *File) scheme() (*scheme.Scheme, error) {
	if f.Rule != nil && f.Policy.Levels == nil {
		compiled, err := f.Rule.Compile()
		if err != nil {
			return nil, err
		}
		return compiled.Scheme, nil
	}
	s, err := scheme.NewWithSeats(f.Policy)
	if err == nil && f.Rule != nil {
		err = f.Rule.Check(s)
	}
	return s, err
}

func (f *File) lines(s *scheme.Scheme) []string {
	if f.Rule == nil {
		return f.policyLines(f.Policy, f.Title)
	}
	lines := append(nameLines(f.Title), RuleLines(*f.Rule)...)
	if len(f.Keys) == 0 && len(f.Spares) == 0 {
		return lines
	}
	lines = append(lines, "holders:")
	for _, person := range s.People() {
		lines = append(lines, listItem(f.holderLines(scheme.Holder{Name: person.Name}))...)
	}
	return lines
}

func (f *File) checkReadsBack(text string) error {
	back, err := parse([]byte(text))
	if err != nil {
		return err.Err
	}
	spares := slices.Compact(slices.Sorted(slices.Values(f.Spares)))
	slices.Sort(back.Spares)
	samePolicy := reflect.DeepEqual(back.Policy, f.Policy)
	if f.Rule != nil {
		samePolicy = back.Rule.Text == f.Rule.Text && slices.EqualFunc(back.Rule.Teams, f.Rule.Teams, sameTeam)
	}
	samePeople := maps.Equal(back.Keys, f.Keys) && slices.Equal(back.Spares, spares)
	if back.Title != f.Title || !samePolicy || !samePeople {
		return errors.New("it would not be read back the same: check that its title and keys are UTF-8")
	}
	return nil
}

func sameTeam(a, b rule.Team) bool { return a.Name == b.Name && slices.Equal(a.Members, b.Members) }

// policyLines writes the top policy or a group. A lone level that has its
// owner's name is written inline.
func (f *File) policyLines(p scheme.Policy, name string) []string {
	if len(p.Levels) == 1 && p.Levels[0].Name == name {
		return f.levelLines(p.Levels[0])
	}
	lines := append(nameLines(name), "levels:")
	for _, l := range p.Levels {
		lines = append(lines, listItem(f.levelLines(l))...)
	}
	return lines
}

func (f *File) levelLines(l scheme.Level) []string {
	lines := nameLines(l.Name)
	if l.Require != 0 {
		lines = append(lines, "require: "+strconv.Itoa(l.Require))
	}
	if l.Threshold != 0 {
		lines = append(lines, "threshold: "+strconv.Itoa(l.Threshold))
	}
	lines = append(lines, "holders:")
	for _, h := range l.Holders {
		lines = append(lines, listItem(f.holderLines(h))...)
	}
	return lines
}

func (f *File) holderLines(h scheme.Holder) []string {
	if h.Group != nil {
		return f.policyLines(*h.Group, h.Name)
	}
	var more []string
	if key, ok := f.Keys[h.Name]; ok {
		more = append(more, "key: "+quote(key))
	}
	if slices.Contains(f.Spares, h.Name) {
		more = append(more, "spare: true")
	}
	if more == nil {
		return []string{quote(h.Name)}
	}
	return append(nameLines(h.Name), more...)
}

func nameLines(name string) []string {
	if name == "" {
		return nil
	}
	return []string{"name: " + quote(name)}
}

// listItem indents lines as one item of a list.
func listItem(lines []string) []string {
	item := []string{"  - " + lines[0]}
	for _, line := range lines[1:] {
		item = append(item, "    "+line)
	}
	return item
}

// quote writes text in double quotes, in which YAML has all of Go's escapes.
// It also escapes what the reader refuses, or counts heavily against its limits.
func quote(text string) string {
	return strings.NewReplacer("<", `\u003c`, "\ufffd", `\ufffd`).Replace(strconv.Quote(text))
}
