package policyfile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// fields are the values of a mapping, by lower-case key.
type fields map[string]*value

// fields reads v as a mapping that has only the given keys.
func (v *value) fields(what string, keys ...string) (fields, *Error) {
	known := fmt.Sprintf("The keys of %s are: %s.", what, strings.Join(keys, ", "))
	if v.kind != mapping {
		return nil, fault(v.line, what+" is made of keys and values, as in \"holders: 3\"",
			known+" Put a space after each colon.")
	}
	f := fields{}
	for _, item := range v.items {
		key := strings.ToLower(item.key)
		switch {
		case slices.Contains([]string{"weight", "weights", "vote", "votes"}, key):
			return nil, fault(item.line, "a holder has no weight or votes: only a rule can give them", weightFix)
		case !slices.Contains(keys, key):
			return nil, unknown(item, "key", keys, known)
		case f[key] != nil:
			return nil, fault(item.line, fmt.Sprintf("%s is given twice, here and on line %d", key, f[key].line),
				"Keep one. If a new level or holder starts here, put a dash before its first key.")
		}
		f[key] = item
	}
	return f, nil
}

const weightFix = `To give a person two votes, write a rule, as in "rule: 3 of (ann*2, bo, cy)".`

// showable matches a key that is a word, and so no key material.
var showable = pattern(`^\pL[\pL\pM _-]{0,23}\d{0,2}$`)

// unknown refuses the key of item, and suggests a known one that is close.
func unknown(item *value, noun string, known []string, fix string) *Error {
	cause := "unknown " + noun
	if !showable().MatchString(item.key) {
		return fault(item.line, cause, fix)
	}
	cause += " " + item.key
	closest, least := "", min(3, len(item.key)-1)
	for _, word := range known {
		if d := distance(strings.ToLower(item.key), strings.ToLower(word)); d < least {
			closest, least = word, d
		}
	}
	if closest != "" {
		cause += ": did you mean " + closest + "?"
	}
	return fault(item.line, cause, fix)
}

// distance is the fewest bytes to add, drop or change to turn a into b.
func distance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0]++
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}

var wholeNumber = pattern(`^\+?([0-9]+)(\.0)?$`)

// number reads v as a whole number in decimal.
func (v *value) number(what string) (int, *Error) {
	match := wholeNumber().FindStringSubmatch(v.text)
	if match == nil {
		return 0, fault(v.line, what+" must be a whole number, and not negative",
			"Write it in digits, with nothing else, as in 3.")
	}
	n, err := strconv.ParseInt(match[1], 10, 32)
	if err != nil {
		return 0, fault(v.line, what+" is far too large", "A level has at most 255 holders.")
	}
	return int(n), nil
}

// flag reads v, which may be nil, as true or false.
func (v *value) flag(what string) (bool, *Error) {
	if v == nil {
		return false, nil
	}
	switch strings.ToLower(v.text) {
	case "true", "yes":
		return true, nil
	case "false", "no":
		return false, nil
	}
	return false, fault(v.line, what+" must be true or false", fmt.Sprintf(`Write "%s: true", or leave it out.`, what))
}

var curlyQuoted = pattern(`^[“”„‘’].*[“”‘’]$`)

// name reads v, which may be nil, as one name.
func (v *value) name() (string, *Error) {
	switch {
	case v == nil:
		return "", nil
	case v.kind != scalar:
		return "", fault(v.line, "a name must be plain text",
			"Remove the brackets or the extra dash, or put the name in quotes.")
	case strings.Contains(v.raw, "\n"):
		return "", fault(v.line, "this name runs on into the next line",
			"Line up the dashes of a list, and put commas between the names in brackets.")
	case v.raw == "~" || strings.EqualFold(v.raw, "null"):
		return "", fault(v.line, "a name is null", "Fill it in, or put it in quotes if that really is the name.")
	case !v.verbatim && curlyQuoted().MatchString(v.text):
		return "", fault(v.line, "this name is in curly quotes, which YAML takes as part of it",
			"Use straight quotes, or none.")
	}
	return v.text, nil
}
