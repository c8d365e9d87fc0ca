package shown

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/hss/hss/scheme"
)

// Policy returns a scheme's sentences and warnings, with every name in them quoted.
// They are made for a copy that has marks for names, which are then replaced.
func Policy(s *scheme.Scheme) (sentences, warnings []string) {
	m := marks{}
	marked, err := scheme.Restore(m.policy(s.Policy()))
	if err != nil {
		return []string{"It cannot be described: " + Excerpt(err.Error())}, nil
	}
	var pairs []string
	for name, mark := range m {
		pairs = append(pairs, strconv.Quote(mark), Quote(name), mark, Quote(name))
	}
	names := strings.NewReplacer(pairs...)
	for _, sentence := range marked.Describe() {
		sentences = append(sentences, names.Replace(sentence))
	}
	for _, warning := range marked.Warnings() {
		warnings = append(warnings, names.Replace(warning))
	}
	return sentences, warnings
}

// marks has what stands for each name.
type marks map[string]string

func (m marks) of(name string) string {
	if name != "" && m[name] == "" {
		m[name] = fmt.Sprintf("{%d}", len(m))
	}
	return m[name]
}

func (m marks) policy(p scheme.Policy) (marked scheme.Policy) {
	for _, l := range p.Levels {
		level := scheme.Level{Name: m.of(l.Name), Require: l.Require, Threshold: l.Threshold}
		for _, h := range l.Holders {
			holder := scheme.Holder{Name: m.of(h.Name)}
			if h.Group != nil {
				holder.Group = new(m.policy(*h.Group))
			}
			level.Holders = append(level.Holders, holder)
		}
		marked.Levels = append(marked.Levels, level)
	}
	return marked
}
