package report

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/cmd/hss/internal/recovery"
	"github.com/hss/hss/internal/plaintext"
	"github.com/hss/hss/share"
)

type inspectJSON struct {
	Fingerprint string          `json:"fingerprint,omitempty"`
	Shares      []inspectedJSON `json:"shares"`
	Others      []otherJSON     `json:"others,omitempty"`
	Joint       []any           `json:"joint,omitempty"`
}

type inspectedJSON struct {
	checkedJSON
	Place string     `json:"place,omitempty"`
	Split *splitJSON `json:"split,omitempty"`
}

// InspectedJSON is [Inspected] for programs, with entries for the files of joint keys.
func InspectedJSON(in *gather.Inputs, joint ...any) any {
	out := inspectJSON{Joint: joint, Shares: []inspectedJSON{}}
	for _, other := range in.Others {
		out.Others = append(out.Others, newOtherJSON(other))
	}
	if splits := recovery.BySplit(in.Shares); len(splits) == 1 {
		out.Fingerprint = splits[0].Fingerprint.String()
	}
	for _, r := range in.Shares {
		entry := inspectedJSON{checkedJSON: newCheckedJSON(in, r)}
		if h := r.Header(); h != nil {
			entry.Place = h.Scheme.Place(h.Seat)
			entry.Split = new(newSplitJSON(&h.Info))
		}
		out.Shares = append(out.Shares, entry)
	}
	return out
}

// Inspected says of each share whose it is, what it is for, and how to recover.
// The paragraphs on the files of joint keys come last.
func Inspected(in *gather.Inputs, joint ...string) string {
	var paragraphs []string
	for _, r := range in.Shares {
		paragraphs = append(paragraphs, inspected(in, r))
	}
	for _, other := range in.Others {
		paragraphs = append(paragraphs, inspectedOther(other))
	}
	return strings.Join(append(paragraphs, joint...), "\n\n")
}

func inspected(in *gather.Inputs, r *share.Reader) string {
	h := r.Header()
	if h == nil {
		return Fault(r.Err())
	}
	t := &text{lines: []string{r.Name()}}
	t.row("Holder", Holder(h))
	t.row("Label", h.Label)
	t.row("Created", h.Created.Format(plaintext.DateLayout))
	t.row("Fingerprint", h.Fingerprint.String())
	t.row("Policy", h.Scheme.Describe()...)
	t.row("Secret", Kind(&h.Info))
	t.row("State", cmp.Or(newCheckedJSON(in, r).Error, "sound"))
	if in.Fault(r) == nil {
		t.row("Note", remark(in.Mends[r]))
	}
	t.row("To recover", howToRecover(h)...)
	return t.String()
}

// row adds a name and its value, unless that is empty.
func (t *text) row(name string, lines ...string) {
	if row := Row(name, lines...); row != "" {
		t.lines = append(t.lines, row)
	}
}

// Row lays out a name and its value as "hss inspect" does, and is "" if there is no value.
func Row(name string, lines ...string) string {
	if len(lines) == 0 || lines[0] == "" {
		return ""
	}
	return fmt.Sprintf("  %-13s%s", name+":", strings.Join(lines, "\n"+strings.Repeat(" ", 15)))
}

func howToRecover(h *share.Header) []string {
	command := "hss combine -o OUTPUT SHARE..."
	if h.Kind == share.SealedKey {
		command = "hss combine --unseal SEALED-FILE -o OUTPUT SHARE..."
	}
	missing := h.Scheme.Missing([]int{h.Seat})
	if missing == nil {
		return []string{"This share alone opens the secret. Run:", command}
	}
	return []string{
		"Besides this share you need " + missing.Needed() + ",",
		"all with this fingerprint. Then run:",
		command,
	}
}
