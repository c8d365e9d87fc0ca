package recoverpage

import (
	"bytes"
	"errors"
	"io"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/readout"
	"github.com/hss/hss/cmd/hss/internal/recovery"
	"github.com/hss/hss/cmd/hss/internal/report"
	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/share"
)

// A result is a recovery that has succeeded.
type result struct {
	*recovery.Recovery
	key   []byte // the secret, if it opens age files
	files []sealedFile
	text  []byte // what is on offer, if it can be shown
}

// Confirm recovers the secret. Compared is the person's word that its fingerprint
// is the one on record, which does not lift the guard against planted shares.
func (p *Page) Confirm(compared bool) *View {
	p.result = nil
	quorum, err := p.session.Start(compared)
	if err != nil {
		return p.refuse(err)
	}
	p.begin("Putting the secret together")
	out := p.newOutput()
	if err := quorum.WriteSecret(out); err != nil {
		return p.refuse(err)
	}
	p.result = &result{Recovery: quorum}
	kind := quorum.Report().Kind
	if kind != share.PlainBytes || isKey(out.text()) {
		p.result.key = bytes.Clone(out.start)
		p.listSealed(quorum.Inputs)
	}
	if kind != share.SealedKey {
		return p.offerSecret(out)
	}
	plain, name, err := quorum.Open(nil, p.result.key)
	if errors.Is(err, recovery.ErrNoSealedFile) {
		return p.ending(AddSealed, "")
	}
	return p.offerContents(name, plain, err)
}

// isKey reports whether a text is an age identity or an SSH private key.
func isKey(text []byte) bool {
	return text != nil && !agekeys.IsEncrypted(text) && new(agekeys.Ring).Add("", text) == nil
}

// refuse goes back to the step at which a failed recovery can be put right.
func (p *Page) refuse(err error) *View {
	if doubt := recovery.DoubtOf(err); doubt != recovery.NoDoubt { // which a long share may show only at its end
		p.shares.Doubt, p.shares.Fingerprint = report.Doubt(doubt), ""
		return p.at(Compare, "")
	}
	return p.at(AddShares, say("The secret could not be recovered: "+err.Error()+
		".\nAdd another holder's share, or another copy, and try again."))
}

// Key offers the secret itself, if it is a key that has been recovered.
func (p *Page) Key() *View {
	if p.result == nil || p.result.key == nil {
		return p.at(AddShares, "")
	}
	out := p.newOutput()
	_, _ = out.Write(p.result.key) // the host's outputs do not fail
	return p.offerSecret(out)
}

// Readout lays out the text that is on offer, and returns nil if there is none.
func (p *Page) Readout() *readout.Readout {
	if p.result == nil || p.result.text == nil {
		return nil
	}
	return readout.Of(p.result.text)
}

func (p *Page) offerSecret(out *output) *View {
	view := p.offer(out, "Recovered the secret")
	secret := view.Secret
	secret.IsKey = p.result.Report().Kind != share.PlainBytes
	secret.Name = "secret"
	if secret.IsKey {
		secret.Name = "key"
	}
	if secret.IsText {
		secret.Name += ".txt"
	}
	return view
}

// offerContents offers what is inside a file, once all of it has been checked.
func (p *Page) offerContents(name string, plain io.Reader, err error) *View {
	p.begin("Opening " + name)
	out := p.newOutput()
	if err == nil {
		_, err = wiping.Copy(out, plain)
	}
	switch {
	case errors.As(err, new(*problem.Usage)):
		return p.failToOpen(name + " is not a sealed file. The name of one ends in .age.")
	case err != nil:
		return p.failToOpen(err.Error() + ". Choose another file, or another copy.")
	}
	view := p.offer(out, "Opened "+name+" with the key")
	view.Secret.Opened = say(name)
	view.Secret.Name = say(recovery.ContentsName(name, &p.result.Report().Info))
	return view
}

func (p *Page) offer(out *output, done string) *View {
	p.result.text = out.text()
	view := p.ending(Done, "")
	view.Secret = &Secret{Output: out.dst, Size: out.size, IsText: p.result.text != nil}
	notes, warnings := report.Account(done, p.result.Recovery, wording)
	for _, note := range notes {
		view.Secret.Report = append(view.Secret.Report, say(note))
	}
	for _, warning := range warnings {
		view.Secret.Warnings = append(view.Secret.Warnings, say(warning))
	}
	return view
}

// ending returns the view of a step that comes after the recovery.
func (p *Page) ending(step Step, problem string) *View {
	view := p.at(step, problem)
	view.Sealed = p.result.Report().SealedFile
	view.Assurance = report.Assurance(p.result.Confirmation)
	view.Unconfirmed = p.result.Confirmation == recovery.Unconfirmed
	view.OpensFiles = p.result.key != nil
	for _, file := range p.result.files {
		view.Files = append(view.Files, say(file.source.Name))
	}
	return view
}

// An output keeps the start of a secret as it goes by.
type output struct {
	dst   io.Writer
	size  int64
	start []byte
}

func (p *Page) newOutput() *output { return &output{dst: p.host.NewOutput()} }

func (o *output) Write(p []byte) (int, error) {
	o.size += int64(len(p))
	o.start = append(o.start, p[:min(len(p), agekeys.MaxIdentityFile-len(o.start))]...)
	return o.dst.Write(p)
}

// text returns the secret if it can be shown, and otherwise nil.
func (o *output) text() []byte {
	if !readout.IsText(o.start) {
		return nil
	}
	return o.start
}
