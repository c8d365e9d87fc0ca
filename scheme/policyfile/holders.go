package policyfile

import (
	"cmp"
	"slices"
	"strings"

	"github.com/hss/hss/scheme"
)

// maxCounted stops counts and commas from making millions of holders before
// package scheme can refuse them. It is well past that package's limit.
const maxCounted = 1 << 13

func (r *reader) count(v *value, holders int) *Error {
	r.counted += holders
	if r.counted > maxCounted {
		return fault(v.line, "the policy has more than 1,024 holders in all", "Give shares to fewer people.")
	}
	return nil
}

// numbered reads v as a number of holders.
func (r *reader) numbered(v *value, prefix string) ([]scheme.Holder, *Error) {
	n, err := v.number("the number of holders")
	if err != nil {
		return nil, err
	}
	if n > 0 && v.text[0] == '0' {
		return nil, fault(v.line, "a number with a leading zero could be a count or a name",
			"Drop the zero for a count, or put a name in brackets, as in [007].")
	}
	holders := scheme.Numbered(prefix, n)
	return holders, r.count(v, len(holders))
}

const holdersFix = "List the names, as in [ann, bo, cy] or [ann], or give their number in digits."

// holders reads v as a list of holders, and adds their origins to level.
func (r *reader) holders(v *value, level *origin) ([]scheme.Holder, *Error) {
	items := v.items
	switch {
	case v.kind == mapping:
		return nil, fault(v.line, "holders must be a list or a number", holdersFix+" Start each group with a dash.")
	case v.text != "":
		if err := r.count(v, strings.Count(v.text, ",")); err != nil {
			return nil, err
		}
		var err *Error
		if items, err = v.splitNames(); err != nil {
			return nil, err
		}
	}
	holders := make([]scheme.Holder, len(items))
	for k, item := range items {
		o := &origin{line: item.line}
		level.parts = append(level.parts, o)
		var err *Error
		if item.kind == mapping {
			holders[k], err = r.holder(item, o)
		} else {
			holders[k].Name, err = item.name()
		}
		if err != nil {
			return nil, err
		}
	}
	return holders, nil
}

var (
	oneName   = pattern(`^\pL[^\s\p{Z};、，،]*$`)
	notAName  = pattern(`(?i)^(null|none|all|one|two|three|four|five|six|seven|eight|nine|ten)$`)
	thousands = pattern(`^[0-9]+(,[0-9]+)+$`)
	joinWord  = pattern(`(?i)(^|\s)(and|or|&)\s`)
	wrapped   = pattern(`\s*,\s*`)
)

// splitNames reads names that are written without brackets, as in "ann, bo".
func (v *value) splitNames() ([]*value, *Error) {
	names := strings.Split(strings.TrimSuffix(v.text, ","), ",")
	doubtfulName := len(names) == 1 && (!oneName().MatchString(names[0]) || notAName().MatchString(names[0]))
	prose := thousands().MatchString(v.text) || slices.ContainsFunc(names, joinWord().MatchString)
	breakWithoutComma := strings.Contains(wrapped().ReplaceAllString(v.raw, ","), "\n")
	strayMark := strings.ContainsAny(v.text, `"[]`)
	if doubtfulName || prose || breakWithoutComma || strayMark {
		return nil, fault(v.line, "it is unclear whether holders is a number, one name or several", holdersFix)
	}
	items := make([]*value, len(names))
	for k, name := range names {
		items[k] = &value{line: v.line, text: strings.TrimSpace(name)}
	}
	return items, nil
}

// holder reads a group, or a person who is written with keys and values.
func (r *reader) holder(v *value, o *origin) (h scheme.Holder, err *Error) {
	for _, item := range v.items {
		if key := strings.ToLower(item.key); key == "rule" || key == "teams" {
			return h, fault(item.line, key+" belongs at the top of the file, not in a group",
				"Say the whole policy as one rule, with brackets for this part.")
		}
	}
	o.fields, err = v.fields("a holder or group", append([]string{"key", "spare"}, policyKeys...)...)
	if err != nil {
		return h, err
	}
	if h.Name, err = o.fields["name"].name(); err != nil {
		return h, err
	}
	spare, err := o.fields["spare"].flag("spare")
	if err != nil {
		return h, err
	}
	key := o.fields["key"]
	isGroup := slices.ContainsFunc(policyKeys, func(k string) bool { return k != "name" && o.fields[k] != nil })
	switch {
	case isGroup && key != nil:
		return h, fault(key.line, "a group gets no share, so it cannot have a key", "Give keys to its members.")
	case isGroup && spare:
		return h, fault(o.fields["spare"].line, "a group gets no share, so it cannot be a spare",
			"Make its members spares.")
	case isGroup:
		group, err := r.policy(o, h.Name)
		return scheme.Holder{Name: h.Name, Group: &group}, err
	case key != nil && key.text == "":
		return h, fault(key.line, "the key is empty, or is not plain text",
			"Give the holder's public key, or remove the line.")
	}
	if key != nil {
		if earlier, given := r.keys[h.Name]; given && earlier != key.text {
			return h, fault(key.line, "this person has another key above"+shown(h.Name),
				"A person has one key: give it once. Two people need different names.")
		}
		r.keys[h.Name] = key.text
	}
	if spare {
		r.spares[h.Name] = true
		r.spareLine = cmp.Or(r.spareLine, o.fields["spare"].line)
	}
	return h, nil
}

// checkRepeats lets a person stand in several groups, but refuses the repeats
// that are likely slips: within one policy or group, or of a name that a count
// made. The map says of each person so far whether a count made their name.
func checkRepeats(p scheme.Policy, o *origin, path []int, counted map[string]bool) *scheme.PolicyError {
	here := map[string]bool{}
	for i, l := range p.Levels {
		isCount := o.parts[i].parts == nil
		for k, h := range l.Holders {
			at := append(slices.Clip(path), i, k)
			if h.Group != nil {
				if err := checkRepeats(*h.Group, o.parts[i].parts[k], at, counted); err != nil {
					return err
				}
				continue
			}
			twice := &scheme.PolicyError{Path: at, Field: "name", Cause: h.Name + " appears twice"}
			wasCount, again := counted[h.Name]
			switch {
			case here[h.Name]:
				twice.Fix = "A senior holder already counts in the levels below. " + weightFix
				return twice
			case again && (wasCount || isCount):
				twice.Fix = "A count names its holders after their level: rename a level, or list the names."
				return twice
			}
			here[h.Name], counted[h.Name] = true, isCount
		}
	}
	return nil
}

// checkSpares returns the spares in the order of their seats. It refuses a
// policy that those who get a share could not open.
func (r *reader) checkSpares(s *scheme.Scheme) (spares []string, _ *Error) {
	var dealt []int
	for _, person := range s.People() {
		if r.spares[person.Name] {
			spares = append(spares, person.Name)
		} else {
			dealt = append(dealt, person.Seats...)
		}
	}
	if missing := s.Missing(dealt); missing != nil {
		return nil, fault(r.spareLine, "it cannot be opened without its spares: the others need "+missing.Needed(),
			"A spare gets no share until a quorum issues it. Have fewer spares, add holders, or ask for fewer.")
	}
	return spares, nil
}
