package deal

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/cmd/hss/internal/paper"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/internal/jointfile"
	"github.com/hss/hss/internal/plaintext"
	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/share"
)

// PlanJoint adds a joint key's public file to the deal. It comes before Begin.
func (d *Deal) PlanJoint() {
	d.public = len(d.names)
	d.names = append(d.names, jointfile.PublicName)
}

// Joint writes a joint key's public file, and the shares of all its holders.
// They do not appear until Commit.
func (d *Deal) Joint(public []byte, shares []*jointfile.Share) error {
	form := Form{Title: d.options.Title, Note: d.options.Note, Rule: d.options.Rule}
	spelled := make([][]string, len(d.files))
	err := inParallel(len(d.files), func(i int) (err error) {
		f, form := d.files[i], form
		form.Format, form.Recipient = f.format, f.recipient
		s := shares[slices.IndexFunc(shares, func(s *jointfile.Share) bool { return s.Holder == f.holder })]
		spelled[i], err = ConvertJoint(d.request.To.Writer(i), s, form)
		if err != nil || f.recipient != nil || f.format == PDF {
			return err
		}
		return readBackJoint(d.request.To.Path(i), d.request.To.Reader(i), s)
	})
	if err != nil {
		return err
	}
	d.dealt.Spelled = slices.Concat(spelled...)
	d.dealt.Public = d.request.To.Path(d.public)
	return wiping.WriteAll(d.request.To.Writer(d.public), public)
}

func readBackJoint(name string, src io.Reader, want *jointfile.Share) error {
	same := true
	for _, r := range share.Open(name, src) {
		got := gather.JointOf(r)
		same = same && got != nil && got.Equal(want)
		_ = r.Close()
	}
	if !same {
		return fmt.Errorf("%s does not read back as it was written", name)
	}
	return nil
}

// ConvertJoint is [Convert] for the share of a joint key.
func ConvertJoint(dst io.Writer, s *jointfile.Share, form Form) (spelled []string, err error) {
	w, err := encrypt(dst, form.Recipient, form.Armored || form.Format == Text)
	if err != nil {
		return nil, fmt.Errorf("cannot encrypt the share of %s: %w", s.Holder, err)
	}
	switch form.Format {
	case CBOR:
		err = wiping.WriteAll(w, s.Bytes())
	case Text:
		err = s.WriteText(w, jointfile.Remarks{Title: form.Title, Rule: form.Rule, Note: form.Note})
	case PDF:
		spelled, err = writeJointSheet(w, s, form)
	}
	if err != nil {
		return nil, err
	}
	return spelled, w.Close()
}

var errJointTooLong = problem.Usagef("under this policy a share takes more than the %d lines that go on paper\n"+
	"Choose another format.", maxSheetLines)

func writeJointSheet(w io.Writer, s *jointfile.Share, form Form) (spelled []string, err error) {
	var text wiping.Buffer
	defer text.Wipe()
	if err := s.WriteText(&text, jointfile.Remarks{}); err != nil {
		return nil, err
	}
	lines, err := sheetLines(text.Data)
	if errors.Is(err, ErrTooLongForPaper) {
		return nil, errJointTooLong
	}
	if err := readBackJoint("the sheet of "+s.Holder, bytes.NewReader(lines), s); err != nil {
		return nil, err
	}
	return paper.Write(w, paper.Sheet{
		Joint:       s.Use,
		Holder:      s.Holder,
		Place:       s.Place(),
		Label:       s.Label,
		Date:        s.Time().Format(plaintext.DateLayout),
		Fingerprint: s.Fingerprint.String(),
		Policy:      s.Scheme.Describe(),
		Title:       form.Title,
		Rule:        form.Rule,
		OwnerNote:   form.Note,
		Text:        text.Data,
	})
}
