package desk

import (
	"errors"
	"io"
	"path"
	"strings"

	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/recovery"
	"github.com/hss/hss/cmd/hss/internal/report"
	"github.com/hss/hss/internal/plaintext"
	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/share"
)

// maxShown is the length of the longest text that is put on the screen.
const maxShown = 64 << 10

// Confirm recovers the secret on the person's word that the fingerprint is the
// right one. That does not lift the guards against planted shares.
func (d *Desk) Confirm() *View {
	d.confirmed, d.recorded = true, nil
	return d.recover(d.deliver)
}

// ConfirmWith recovers the secret of the split whose fingerprint is on record.
func (d *Desk) ConfirmWith(recorded string) *View {
	d.confirmed = false
	fingerprint, err := share.ParseFingerprint(recorded)
	if err != nil {
		return d.retry(Compare, "That is not a whole fingerprint. It has eight groups of four digits or letters.")
	}
	d.confirmed, d.recorded = true, &fingerprint
	return d.recover(d.deliver)
}

// Open opens a file with the secret, once that has been confirmed.
func (d *Desk) Open(file File) *View {
	return d.recover(func(r *recovery.Recovery) (*View, error) {
		in := r.Inputs()
		shelf := d.newShelf()
		shelf.files[file.Path] = file
		in.FS = shelf
		sealed, err := in.OpenSealed(file.Path)
		if errors.As(err, new(*problem.Usage)) {
			return askForSealed(r, say(file.Path+" is not a sealed file. The name of one ends in .age.")), nil
		}
		if err != nil {
			return askForSealed(r, sentence(err.Error())), nil
		}
		return d.unseal(r, []*gather.Sealed{sealed})
	})
}

// Key gives the secret itself, once confirmed, though it be a sealed file's key.
func (d *Desk) Key() *View { return d.recover(d.write) }

// recover hands a fresh recovery to finish, whose error is one of the shares.
func (d *Desk) recover(finish func(*recovery.Recovery) (*View, error)) *View {
	if !d.confirmed {
		return d.review()
	}
	in := d.read(d.things...)
	defer in.Close()
	quorum, err := recovery.Start(in.Inputs, d.recorded)
	if err != nil {
		return d.refuse(err)
	}
	view, err := finish(quorum)
	if err != nil {
		return d.refuse(err)
	}
	return view
}

// refuse goes back to the step at which a failed recovery can be put right.
func (d *Desk) refuse(err error) *View {
	d.confirmed, d.recorded = false, nil
	if why := doubt(err); why != "" {
		view := d.retry(Compare, "")
		view.Doubt = why // which a long share may show only at its end
		return view
	}
	if errors.As(err, new(*share.MixedError)) {
		return d.retry(Compare, "None of these shares has that fingerprint, so no secret is given out. "+
			"Check what you typed. If it is right, these are not the shares that you are after.")
	}
	return d.retry(AddShares, say("The secret could not be recovered: "+err.Error()+
		".\nAdd another holder's share, or another copy, and try again."))
}

func (d *Desk) retry(step Step, why string) *View {
	view := d.review()
	view.Step, view.Problem = step, why
	return view
}

// deliver gives the secret or, for a sealed file, what is inside.
func (d *Desk) deliver(r *recovery.Recovery) (*View, error) {
	info := r.Report().Info
	if info.Kind != share.SealedKey {
		return d.write(r)
	}
	return d.unseal(r, r.Inputs().FindSealed(&info))
}

func (d *Desk) write(r *recovery.Recovery) (*View, error) {
	d.begin("Putting the secret together")
	out := &output{dst: d.host.NewOutput()}
	if err := r.WriteSecret(out); err != nil {
		return nil, err
	}
	info := r.Report().Info
	secret := out.secret(report.Recovered("Recovered the secret", r))
	secret.IsKey = info.Kind != share.PlainBytes
	secret.Name = "secret"
	if secret.IsKey {
		secret.Name = "key"
	}
	if secret.IsText {
		secret.Name += ".txt"
	}
	return &View{Step: Done, Sealed: info.SealedFile, Secret: secret}, nil
}

// unseal gives what is in the first of the copies that opens to its end.
func (d *Desk) unseal(r *recovery.Recovery, copies []*gather.Sealed) (*View, error) {
	key, err := r.Key()
	if err != nil {
		return nil, err
	}
	defer wiping.Wipe(key)
	why := ""
	for _, sealed := range copies {
		d.begin("Opening " + sealed.Name)
		out := &output{dst: d.host.NewOutput()}
		plain, err := sealed.Open(key)
		if err == nil {
			_, err = wiping.Copy(out, plain)
		}
		if err != nil {
			why = say(err.Error() + ". Choose another file, or another copy.")
			continue
		}
		secret := out.secret(report.Recovered("Opened "+sealed.Name+" with the key", r))
		secret.Opened = true
		secret.Name = say(strings.TrimSuffix(path.Base(sealed.Name), ".age"))
		if name := r.Report().SealedFile; name != "" { // a copy may have been renamed
			secret.Name = strings.TrimSuffix(name, ".age")
		}
		return &View{Step: Done, Secret: secret}, nil
	}
	return askForSealed(r, why), nil
}

func askForSealed(r *recovery.Recovery, why string) *View {
	return &View{Step: AddSealed, Sealed: r.Report().SealedFile, Problem: why}
}

// An output finds out what a secret is as it goes by.
type output struct {
	dst   io.Writer
	size  int64
	check plaintext.TextCheck
}

func (o *output) Write(p []byte) (int, error) {
	o.size += int64(len(p))
	if o.size <= maxShown {
		o.check.Add(p)
	}
	return o.dst.Write(p)
}

// secret takes the command's account of the recovery.
func (o *output) secret(account string) *Secret {
	secret := &Secret{Output: o.dst, Size: o.size, IsText: o.size <= maxShown && o.check.Whole()}
	for line := range strings.SplitSeq(say(account), "\n") {
		if strings.HasPrefix(line, "Warning: ") {
			secret.Warnings = append(secret.Warnings, line)
		} else {
			secret.Report = append(secret.Report, line)
		}
	}
	return secret
}
