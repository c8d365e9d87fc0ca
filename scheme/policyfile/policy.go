package policyfile

import (
	"errors"
	"fmt"
	"slices"

	"github.com/hss/hss/scheme"
)

// An origin is where a policy, a level or a holder is in the file.
type origin struct {
	line   int
	fields fields
	parts  []*origin // a policy's or group's levels, or a level's holders
}

// locate gives an error from package scheme its line.
func (o *origin) locate(err error) *Error {
	field := "quorums"
	if e, ok := errors.AsType[*scheme.PolicyError](err); ok {
		field = e.Field
		for _, i := range e.Path {
			if i >= len(o.parts) { // one of a number of holders
				field = "holders"
				break
			}
			o = o.parts[i]
		}
	}
	v := o.fields[field]
	if v == nil {
		return &Error{Line: o.line, Err: err}
	}
	if e, ok := errors.AsType[*scheme.ConflictError](err); ok {
		v = v.items[e.Quorums[0]]
	}
	return &Error{Line: v.line, Err: err}
}

// A reader turns values into a policy.
type reader struct {
	verbatim bool // names are as written, and none is filled in
	top      *origin

	keys      map[string]string
	spares    map[string]bool
	spareLine int // of the first spare
	counted   int // holders made from counts so far
	warnings  []string
	offers    int // of a rule in place of quorums, so far
}

var policyKeys = []string{"name", "levels", "quorums", "holders", "threshold", "require"}

func readFile(root *value) (*File, *Error) {
	if root.kind == sequence {
		return nil, fault(root.line, "the file is a list, and a policy is made of keys and values",
			`If these are levels, put "levels:" above them.`)
	}
	f, err := root.fields("a policy", slices.Concat(policyKeys, []string{"rule", "teams", "verbatim"})...)
	if err != nil {
		return nil, err
	}
	verbatim, err := f["verbatim"].flag("verbatim")
	if err != nil {
		return nil, err
	}
	if verbatim {
		root.takeVerbatim()
	}
	title, err := f["name"].name()
	if err != nil {
		return nil, err
	}
	// A title is shown like any other name, so it must be as safe.
	titled := scheme.Threshold(1, 1)
	titled.Levels[0].Name = title
	if _, err := scheme.Restore(titled); err != nil {
		return nil, &Error{Line: f["name"].line, Err: err}
	}

	r := reader{verbatim: verbatim, keys: map[string]string{}, spares: map[string]bool{}}
	file := &File{Title: title, Keys: r.keys}
	r.top = &origin{line: root.line, fields: f}
	s, err := r.scheme(file)
	if err != nil {
		return nil, err
	}
	file.Spares, err = r.checkSpares(s)
	if err != nil {
		return nil, err
	}
	return file, nil
}

// scheme reads the rule or the levels at the top of a file into file.
func (r *reader) scheme(file *File) (*scheme.Scheme, *Error) {
	top := r.top
	if top.fields.isRule() {
		written, compiled, err := r.rule(top)
		if err != nil {
			return nil, err
		}
		file.Rule, file.Policy = written, compiled.Scheme.Policy()
		file.Warnings, file.Notes = compiled.Warnings, compiled.Notes
		return compiled.Scheme, nil
	}
	policy, err := r.policy(top, file.Title)
	if err != nil {
		return nil, err
	}
	s, refusal := scheme.NewWithSeats(policy)
	if refusal != nil {
		return nil, top.locate(refusal)
	}
	if refusal := checkRepeats(policy, top, nil, map[string]bool{}); refusal != nil {
		return nil, top.locate(refusal)
	}
	for _, person := range s.People() {
		if len(person.Seats) > 1 {
			r.warnings = append(r.warnings, fmt.Sprintf("%s is named in %d places, and is taken to be one person.",
				person.Name, len(person.Seats)))
		}
	}
	file.Policy, file.Warnings = policy, r.warnings
	return s, nil
}

// policy reads the top policy or a group, and fills in the parts of o.
func (r *reader) policy(o *origin, name string) (scheme.Policy, *Error) {
	if err := o.findLevels(); err != nil {
		return scheme.Policy{}, err
	}
	var p scheme.Policy
	required := 0
	for _, part := range o.parts {
		level, err := r.level(part, name, len(o.parts) == 1)
		if err != nil {
			return p, err
		}
		// To package scheme, 0 means that nothing was written.
		if v := part.fields["require"]; v != nil && level.Require == 0 && required > 0 {
			return p, fault(v.line,
				fmt.Sprintf("counts include the levels above, so require cannot fall from %d to 0", required),
				"Leave it out to require nothing more of this level.")
		}
		required = max(required, level.Require)
		p.Levels = append(p.Levels, level)
	}
	if o.fields["quorums"] != nil {
		return r.fromQuorums(o, p.Levels)
	}
	return p, nil
}

// findLevels sets the parts of a policy: its levels, or itself if it is inline.
func (o *origin) findLevels() *Error {
	levels := o.fields["levels"]
	if levels == nil {
		if v := o.fields["quorums"]; v != nil {
			return fault(v.line, "quorums count the holders of levels, and there are no levels",
				"List the levels, or give a threshold instead. At the top of a file, each quorum can be a list of names.")
		}
		o.parts = []*origin{{line: o.line, fields: o.fields}}
		return nil
	}
	for _, key := range []string{"holders", "threshold", "require"} {
		if v := o.fields[key]; v != nil {
			return fault(v.line, key+" belongs in a level, not beside levels",
				"Indent it to line up with the name of its level.")
		}
	}
	if levels.kind != sequence {
		return fault(levels.line, "levels must be a list", `Start each level with a dash, as in "- name: managers".`)
	}
	for _, v := range levels.items {
		f, err := v.fields("a level", "name", "holders", "require", "threshold")
		if err != nil {
			return err
		}
		o.parts = append(o.parts, &origin{line: v.line, fields: f})
	}
	return nil
}

// level reads a level. If it is the only one, its name defaults to that of its
// policy or group.
func (r *reader) level(o *origin, owner string, only bool) (l scheme.Level, err *Error) {
	if l.Name, err = o.fields["name"].name(); err != nil {
		return l, err
	}
	if l.Name == "" && only && !r.verbatim {
		l.Name = owner
	}
	if v := o.fields["require"]; v != nil {
		if l.Require, err = v.number("require"); err != nil {
			return l, err
		}
	}
	if v := o.fields["threshold"]; v != nil {
		if l.Threshold, err = v.number("a threshold"); err != nil {
			return l, err
		}
		if l.Threshold == 0 {
			return l, fault(v.line, "a threshold is at least 1", "Say how many holders are enough.")
		}
	}
	switch v := o.fields["holders"]; {
	case v == nil:
	case v.kind == scalar && wholeNumber().MatchString(v.text):
		if l.Name == "" && only {
			l.Name = "share"
		}
		l.Holders, err = r.numbered(v, l.Name)
	default:
		l.Holders, err = r.holders(v, o)
	}
	return l, err
}
