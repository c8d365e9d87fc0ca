package matroidio

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hss/hss/matroid"
)

// Parse reads a matroid in the notation "intervals", "sets" or "paths".
func Parse(notation, text string) (*Input, error) {
	parsers := map[string]func(string) (presentation, error){
		"intervals": parseIntervals, "sets": parseSets, "paths": parsePaths,
	}
	m, err := parsers[notation](text)
	if err != nil {
		return nil, err
	}
	return &Input{Matroid: m}, nil
}

func parsePaths(text string) (presentation, error) {
	upper, lower, ok := strings.Cut(strings.ToUpper(text), ",")
	if !ok {
		return nil, errors.New("two paths are needed")
	}
	return matroid.FromPaths(strings.TrimSpace(upper), strings.TrimSpace(lower))
}

func parseIntervals(text string) (presentation, error) {
	var rows []matroid.Interval
	n := 0
	for item := range strings.SplitSeq(text, ",") {
		ends, err := parseElements(strings.SplitN(item, "-", 2))
		if err != nil {
			return nil, fmt.Errorf("%q is not an interval", item)
		}
		rows = append(rows, matroid.Interval{First: ends[0], Last: ends[len(ends)-1]})
		n = max(n, slices.Max(ends), 1)
	}
	return matroid.FromRows(n, rows)
}

func parseSets(text string) (presentation, error) {
	var sets [][]int
	n := 0
	for item := range strings.SplitSeq(text, "/") {
		set, err := parseElements(strings.Split(item, ","))
		if err != nil {
			return nil, fmt.Errorf("%q is not a list of elements", item)
		}
		sets = append(sets, set)
		n = max(n, slices.Max(set), 1)
	}
	return matroid.FromSets(n, sets)
}

// parseElements reads decimal numbers. One that overflows comes back as the
// largest there is, which is past every limit.
func parseElements(items []string) ([]int, error) {
	elements := make([]int, len(items))
	for i, item := range items {
		x, err := strconv.ParseUint(strings.TrimSpace(item), 10, 31)
		if errors.Is(err, strconv.ErrSyntax) {
			return nil, err
		}
		elements[i] = int(x)
	}
	return elements, nil
}
