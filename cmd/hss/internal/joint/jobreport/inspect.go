package jobreport

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hss/hss/cmd/hss/internal/envelope"
	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/cmd/hss/internal/joint/job"
	"github.com/hss/hss/cmd/hss/internal/joint/jointcheck"
	"github.com/hss/hss/cmd/hss/internal/joint/jointkey"
	"github.com/hss/hss/cmd/hss/internal/joint/shown"
	"github.com/hss/hss/cmd/hss/internal/problem"
)

// Inspected is a message of a job, as "hss inspect" describes it. It never has a
// request's code, which a holder would then only copy.
type Inspected struct {
	File   string `json:"file"`
	Kind   string `json:"kind"`
	Status string `json:"status"`
	Error  string `json:"error,omitempty"`

	Job         string   `json:"job,omitempty"`
	JobKind     job.Kind `json:"job_kind,omitempty"`
	Purpose     string   `json:"purpose,omitempty"`
	Round       int      `json:"round,omitempty"`
	Fingerprint string   `json:"fingerprint,omitempty"`
	Answered    []string `json:"answered,omitempty"`
	Absent      []string `json:"absent,omitempty"` // by the asker's word
	Confirmed   []string `json:"confirmed,omitempty"`
	Retired     []string `json:"retired,omitempty"` // the given shares that can be destroyed
	Keep        []string `json:"keep,omitempty"`    // the other given shares

	// Err is nil if the message is sound.
	Err error `json:"-"`

	fields, advice shown.Fields
}

// Inspect describes a message. A receipt is checked against the fingerprint, if
// that is not nil, and against the public files that were found.
func Inspect(e gather.Envelope, found *jointcheck.Found, fingerprint *jointkey.Fingerprint) *Inspected {
	i := &Inspected{File: e.Name, Kind: "joint-" + string(e.Kind), Status: "sound"}
	var err error
	switch e.Kind {
	case envelope.Request:
		err = i.request(e.Envelope)
	case envelope.Reply:
		i.Job, err = job.IDOfReply(e.Envelope)
		i.add("Kind", `a reply, which only its job can open: give it to "hss joint finish"`)
	case envelope.Receipt:
		err = i.receipt(e.Envelope, found, fingerprint)
		i.adviseOnShares(found)
	}
	if err != nil {
		i.Status, i.Error = "damaged", err.Error()
		i.Err = problem.Distrustf("%s is a %s that fails its check: %v", shown.Excerpt(e.Name), e.Kind, err)
	}
	return i
}

func (i *Inspected) add(name, value string) {
	i.fields.Add(name, "%s", value)
}

func (i *Inspected) request(e envelope.Envelope) error {
	r, err := job.ParseRequest(e)
	if err != nil {
		return err
	}
	i.Job, i.JobKind, i.Purpose, i.Round = r.ID(), r.Kind, r.Purpose, r.Round
	i.add("Kind", `a request, which anyone could have made: a holder gives it to "hss joint answer"`)
	i.fields = append(i.fields, r.Describe()...)
	return nil
}

func (i *Inspected) receipt(e envelope.Envelope, found *jointcheck.Found, fingerprint *jointkey.Fingerprint) error {
	r, err := job.ParseReceipt(e)
	if err != nil {
		return err
	}
	var trusted []jointkey.Fingerprint
	for _, key := range found.Keys {
		if key.Public != nil {
			trusted = append(trusted, key.Fingerprint)
		}
	}
	if err := r.Match(fingerprint, trusted); err != nil {
		return err
	}
	i.Job, i.JobKind, i.Purpose = r.ID(), r.Kind, r.Purpose
	i.Fingerprint, i.Answered, i.Confirmed = r.Fingerprint().String(), r.Answered, r.Confirmed
	i.Absent = r.Absent()
	i.add("Kind", "the receipt of a finished job")
	i.fields = append(i.fields, r.Describe()...)
	if fingerprint == nil && trusted == nil {
		i.add("State", "every proof holds, but anyone can make a key: compare the fingerprint with the one on record")
	} else {
		i.add("State", "every proof holds, and the key is the one that was given")
	}
	for _, s := range found.Shares {
		if s.Sound != nil && fingerprint != nil && r.Retires(s.Fingerprint, *fingerprint) {
			i.Retired = append(i.Retired, s.Reader.Name())
		}
	}
	if r.Kind == job.Redeal && i.Retired == nil {
		i.add("Old shares", "keep yours until this names it: give it here too, with the fingerprint that the new holders compared")
	}
	return nil
}

// adviseOnShares says of every given share whether it can go, even if the receipt is false.
func (i *Inspected) adviseOnShares(found *jointcheck.Found) {
	for _, s := range found.Shares {
		name := s.Reader.Name()
		if slices.Contains(i.Retired, name) {
			i.advice.Add("Retired", "%s can be destroyed, with every copy, since all new holders have confirmed", shown.Excerpt(name))
			continue
		}
		i.Keep = append(i.Keep, name)
		i.advice.Add("KEEP", "%s: nothing here shows that it can go", shown.Excerpt(name))
	}
}

func (i *Inspected) String() string {
	if i.Err != nil {
		return strings.Join(append([]string{i.Err.Error()}, i.advice.Lines()...), "\n")
	}
	id := shown.Fields{{Name: "Job's ID", Value: i.Job}}
	return fmt.Sprintf("%s\n%v", shown.Excerpt(i.File), slices.Concat(i.fields, id, i.advice))
}
