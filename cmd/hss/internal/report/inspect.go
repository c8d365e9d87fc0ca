package report

import (
	"errors"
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
	for _, found := range recovery.Checked(in, in.Shares) {
		paragraphs = append(paragraphs, inspected(found))
	}
	for _, split := range recovery.SplitsOf(in, in.Shares) {
		paragraphs = append(paragraphs, Incomplete(split)...)
	}
	for _, other := range in.Others {
		paragraphs = append(paragraphs, inspectedOther(other))
	}
	return strings.Join(append(paragraphs, joint...), "\n\n")
}

func inspected(found recovery.Finding) string {
	h := found.Header
	if h == nil {
		return Fault(found.Err)
	}
	t := &text{lines: []string{found.Name}}
	t.row("Holder", Holder(found.Headers()...))
	t.row("Label", h.Label)
	t.row("Created", h.Created.Format(plaintext.DateLayout))
	t.row("Fingerprint", h.Fingerprint.String())
	t.row("Policy", h.Scheme.Describe()...)
	t.row("Secret", Kind(&h.Info))
	if fault, isFaulty := errors.AsType[*share.Error](found.Err); isFaulty {
		t.row("State", Fault(fault.Err))
	} else {
		t.row("State", "sound")
		t.row("Note", remark(found.Mending))
	}
	t.row("To recover", howToRecover(found.Headers())...)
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

func howToRecover(own []*share.Header) []string {
	h, what := own[0], "share"
	if len(own) > 1 {
		what = "file"
	}
	command := "hss combine -o OUTPUT SHARE..."
	if h.Kind == share.SealedKey {
		command = "hss combine --unseal SEALED-FILE -o OUTPUT SHARE..."
	}
	missing := h.Scheme.Missing(seatsOf(own))
	if missing == nil {
		return []string{"This " + what + " alone opens the secret. Run:", command}
	}
	return []string{
		"Besides this " + what + " you need " + missing.Needed() + ",",
		"all with this fingerprint. Then run:",
		command,
	}
}
