// Package report turns values into sentences and JSON, for every command and for
// the recovery page. It does no input or output, and nothing that it is given
// or returns is secret.
//
// Its texts may hold names and paths as they came. Whoever shows them makes
// them safe for that medium.
package report

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/internal/plaintext"
	"github.com/hss/hss/share"
)

// JSON returns v as an indented document.
func JSON(v any) ([]byte, error) {
	var b bytes.Buffer
	enc := json.NewEncoder(&b)
	enc.SetEscapeHTML(false)
	enc.SetIndent("", "  ")
	err := enc.Encode(v)
	return b.Bytes(), err
}

// A text is lines that are being put together.
type text struct {
	lines    []string
	warnings []int // the indexes of those that are
}

func (t *text) addf(format string, args ...any) {
	t.lines = append(t.lines, fmt.Sprintf(format, args...))
}

func (t *text) warnf(format string, args ...any) {
	t.warnings = append(t.warnings, len(t.lines))
	t.addf("Warning: "+format, args...)
}

// String has no line end after the last line.
func (t *text) String() string { return strings.Join(t.lines, "\n") }

// Count is n and the noun, in the plural if need be.
func Count(n int, noun string) string { return fmt.Sprint(n, " ", plural(n, noun)) }

func plural(n int, noun string) string {
	if n == 1 {
		return noun
	}
	return noun + "s"
}

// Split names a split in one line.
func Split(info *share.Info) string {
	title := fmt.Sprintf("%v, made %s", info.Fingerprint, info.Created.Format(plaintext.DateLayout))
	if info.Label != "" {
		title += `, "` + info.Label + `"`
	}
	return title
}

// Kind says what to do with a secret that is a key, and is "" for others.
func Kind(info *share.Info) string {
	switch info.Kind {
	case share.AgeIdentity:
		return `The secret is an age identity. "hss combine --unseal FILE" opens a file that was encrypted to it.`
	case share.SealedKey:
		return fmt.Sprintf(`The secret is the key of the sealed file %s, which is needed too. `+
			`Add "--unseal FILE" to "hss combine" to open it, or run "age -d -i SECRET FILE" afterwards.`, info.SealedFile)
	}
	return ""
}

// Status is one word for what is wrong with a share.
func Status(err error) string {
	switch {
	case err == nil:
		return "sound"
	case errors.Is(err, agekeys.ErrLocked):
		return "locked"
	case errors.Is(err, share.ErrDamaged):
		return "damaged"
	case errors.Is(err, share.ErrNewer):
		return "newer"
	case errors.Is(err, share.ErrNotShare):
		return "not-a-share"
	}
	return "unreadable"
}

// splitJSON is what every JSON report says of a split.
type splitJSON struct {
	Fingerprint string   `json:"fingerprint"`
	Created     string   `json:"created"`
	Label       string   `json:"label,omitempty"`
	Kind        string   `json:"kind"`
	SealedFile  string   `json:"sealed_file,omitempty"`
	Policy      []string `json:"policy"`
}

func newSplitJSON(info *share.Info) splitJSON {
	return splitJSON{
		Fingerprint: info.Fingerprint.String(),
		Created:     info.Created.Format(time.RFC3339),
		Label:       info.Label,
		Kind:        info.Kind.String(),
		SealedFile:  info.SealedFile,
		Policy:      info.Scheme.Describe(),
	}
}

// checkedJSON is the outcome of checking one share alone.
type checkedJSON struct {
	File        string `json:"file"`
	Status      string `json:"status"`
	Error       string `json:"error,omitempty"`
	Holder      string `json:"holder,omitempty"`
	Fingerprint string `json:"fingerprint,omitempty"`

	Mended *mendingJSON `json:"mended,omitempty"`
}

func newCheckedJSON(in *gather.Inputs, r *share.Reader) checkedJSON {
	fault := in.Fault(r)
	checked := checkedJSON{File: r.Name(), Status: Status(fault), Mended: newMendingJSON(in.Mends[r])}
	if e, ok := errors.AsType[*share.Error](fault); ok {
		checked.Holder = e.Holder
		checked.Error = Fault(e.Err)
	}
	if h := r.Header(); h != nil {
		checked.Holder = h.Holder
		checked.Fingerprint = h.Fingerprint.String()
	}
	return checked
}
