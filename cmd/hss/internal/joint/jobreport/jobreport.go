// Package jobreport turns the values of package job into sentences and JSON. It
// is apart from package report so that the recovery page links no curve library.
// It does no input or output, and nothing that it returns is secret.
package jobreport

import (
	"fmt"
	"strings"

	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/cmd/hss/internal/invitation"
	"github.com/hss/hss/cmd/hss/internal/joint/job"
	"github.com/hss/hss/cmd/hss/internal/joint/shown"
	"github.com/hss/hss/cmd/hss/internal/report"
)

// Started is a job that has just been made.
type Started struct {
	Job     string   `json:"job"`
	Kind    job.Kind `json:"kind"`
	Code    string   `json:"code"`
	Request string   `json:"request"`
	Asked   []string `json:"asked"`

	job    *job.Job
	folder job.Folder
}

// NewStarted describes a new job.
func NewStarted(j *job.Job, folder job.Folder) Started {
	return Started{
		Job: j.ID(), Kind: j.Kind, Code: j.Code(), Request: folder.RequestPath(), Asked: job.Names(j.Asked),
		job: j, folder: folder,
	}
}

func (s Started) String() string {
	return fmt.Sprintf("%v\n\nRequest: %s\nCode:    %s", s.job.Describe(), s.Request, s.Code)
}

// Advice says what the asker does next.
func (s Started) Advice() string {
	text := fmt.Sprintf("Send only the request to %s, and give them the code by another route, such as a call.\n", shown.List(s.Asked))
	if s.Kind == job.Redeal {
		text += "Each holder with a new key runs \"hss joint code\" on it, and reads that code to them.\n"
	}
	return text + fmt.Sprintf("Then run: hss joint finish %s REPLIES", s.folder)
}

// A KeyCode is the code of a holder's own key. It is never shown beside a request,
// whose words could then pass for it.
type KeyCode struct {
	PublicKey string `json:"public_key"`
	Code      string `json:"code"`
}

// NewKeyCode returns the code of a key, as a roster spells it.
func NewKeyCode(key string) KeyCode {
	return KeyCode{PublicKey: key, Code: invitation.Code(job.KeySubject(key))}
}

func (k KeyCode) String() string {
	return fmt.Sprintf("Public key: %s\nCode:       %s\n"+
		"Read it yourself to those who deal, and not through the asker. Never read out a code\n"+
		"that you found anywhere else, such as in a request or a mail.", k.PublicKey, k.Code)
}

// CodeWarning follows every request that a holder is shown.
const CodeWarning = `Read out no code that stands above. Your key's code comes only from "hss joint code".`

// Answered is what a holder has done.
type Answered struct {
	Job         string `json:"job"`
	Round       int    `json:"round"`
	Holder      string `json:"holder,omitempty"` // "" if nothing was asked of them
	Share       string `json:"share,omitempty"`
	Fingerprint string `json:"fingerprint,omitempty"`

	request *job.Request
}

// NewAnswered describes a request that has not been answered. The caller adds the
// holder, and a new share's path and fingerprint.
func NewAnswered(r *job.Request) *Answered { return &Answered{Job: r.ID(), Round: r.Round, request: r} }

func (a *Answered) String() string {
	text := fmt.Sprintf("Answered as %s. Send the reply to the asker.", shown.Quote(a.Holder))
	switch {
	case a.Holder == "":
		text = "This round asks nothing of you, so there is no reply."
	case a.request.Step == job.Commit:
		text += " If you are chosen, a second round will come: answer it on this machine."
	case a.request.Step == job.Deal:
		text += " If a second round comes, answer it on this machine."
	case a.request.Step == job.Confirm:
		text += fmt.Sprintf("\nYour new share is in %s. Its key's fingerprint is\n  %s\n"+
			"Compare all of it with every other holder, and not through the asker. Then read it to the asker.\n"+
			"Delete the mail of this job: it opens to the holders' keys for ever.", a.Share, a.Fingerprint)
	}
	if a.Share != "" && a.request.Kind == job.Redeal {
		text += "\nKeep any old share until this says that it can go: hss inspect --fingerprint FP RECEIPT OLD-SHARE"
	}
	return text
}

// Progress is what one run of finish has done.
type Progress struct {
	Folder job.Folder `json:"-"`

	Done     bool       `json:"done"`
	Round    int        `json:"round,omitempty"`
	NewRound bool       `json:"new_round"`
	Code     string     `json:"code,omitempty"`
	Answered []string   `json:"answered,omitempty"`
	Awaited  []string   `json:"awaited,omitempty"`
	LeftOut  []string   `json:"left_out,omitempty"`
	Absent   []string   `json:"absent,omitempty"`
	SetAside []SetAside `json:"set_aside,omitempty"`
	Outputs  []string   `json:"outputs,omitempty"`

	Receipt     string `json:"receipt,omitempty"`
	Fingerprint string `json:"fingerprint,omitempty"`
	PublicKey   string `json:"public_key,omitempty"`

	passed []string
	lines  []string
}

// SetAside is a reply that does not count.
type SetAside struct {
	File   string `json:"file,omitempty"`
	Holder string `json:"holder,omitempty"` // whom it claims to be from
	Error  string `json:"error"`
}

func (p *Progress) addf(format string, args ...any) {
	p.lines = append(p.lines, fmt.Sprintf(format, args...))
}

func (p *Progress) String() string { return strings.Join(p.lines, "\n") }

// Warnings names all that was passed over or set aside.
func (p *Progress) Warnings() []string {
	warnings := p.passed
	for _, s := range p.SetAside {
		what := shown.Excerpt(s.File)
		switch {
		case s.File == "":
			what = "a confirmation in the name of " + shown.Quote(s.Holder)
		case s.Holder != "":
			what += ", in the name of " + shown.Quote(s.Holder)
		}
		warnings = append(warnings, fmt.Sprintf("set aside %s: %s", what, s.Error))
	}
	return warnings
}

// PassOver notes the files in which no message of a job was found.
func (p *Progress) PassOver(found *gather.Inputs) {
	for _, note := range append(found.Passed, found.Warnings...) {
		if gather.KindOf(note) != gather.JobMessage {
			p.passed = append(p.passed, "passed over "+report.Fault(note))
		}
	}
	for _, r := range found.Shares {
		p.passed = append(p.passed, "passed over "+shown.Excerpt(r.Name())+": it holds no reply")
	}
}

// Took notes what became of a reply.
func (p *Progress) Took(file, holder string, err error) {
	if err != nil {
		p.SetAside = append(p.SetAside, SetAside{File: file, Holder: holder, Error: err.Error()})
	}
}

// Advanced notes how far the job has come.
func (p *Progress) Advanced(j *job.Job, s job.Status) {
	p.Round, p.NewRound, p.Code, p.Answered = j.Round, s.NewRound, j.Code(), s.Answered
	for _, name := range s.Dissenting {
		p.SetAside = append(p.SetAside, SetAside{Holder: name, Error: "it is for another fingerprint than the one given"})
	}
	if s.Receipt != nil {
		return
	}
	p.Awaited, p.LeftOut = s.Awaited, s.LeftOut
	if len(s.LeftOut) > 0 {
		p.addf("Left out: %s. To take them back, add --again.", shown.List(s.LeftOut))
	}
	if s.NewRound {
		p.addf("Round %d has begun. Send %s again, to %s. The code is still %s.", j.Round, p.Folder.RequestPath(), shown.List(s.Awaited), j.Code())
		return
	}
	if len(s.Answered) > 0 {
		p.addf("Answered so far: %s.", shown.List(s.Answered))
	}
	if s.Missing != nil {
		p.addf("Round %d needs %s. Yet to answer: %s.", j.Round, s.Missing.Needed(), shown.List(s.Awaited))
	} else {
		p.addf("Round %d needs the answers of %s.", j.Round, shown.List(s.Awaited))
	}
	if j.Step == job.Respond || j.Step == job.Prove {
		p.addf("To go on without someone, add --without NAME.")
	}
}

// Wrote notes where a result is.
func (p *Progress) Wrote(path string) {
	p.Outputs = append(p.Outputs, path)
	p.addf("Wrote %s.", path)
}

// Finished notes the end of a job.
func (p *Progress) Finished(r *job.Receipt) {
	p.Done, p.Receipt, p.Fingerprint = true, p.Folder.ReceiptPath(), r.Fingerprint().String()
	p.Answered, p.Absent = r.Answered, r.Absent()
	if len(r.Answered) > 0 {
		p.addf("The shares of %s were used.", shown.List(r.Answered))
	}
	if len(r.Absent()) > 0 {
		p.addf("NO ANSWER from %s. If a share is lost, redeal the key.", shown.List(r.Absent()))
	}
	if r.NewKey != nil {
		p.Answered, p.PublicKey = r.Confirmed, r.NewKey.PublicKey
		p.addf("%s have confirmed their shares of %s.", shown.List(r.Confirmed), p.PublicKey)
		p.addf("Send the receipt to every holder, old and new. Delete the requests and replies, and the mail that had them.")
	}
	p.addf("The job is finished, and its one-time key is destroyed. The receipt is %s.", p.Receipt)
}
