package desk

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/cmd/hss/internal/recovery"
	"github.com/hss/hss/cmd/hss/internal/report"
	"github.com/hss/hss/internal/plaintext"
	"github.com/hss/hss/share"
)

// changed is review after the things have changed, when nothing that was
// confirmed still stands.
func (d *Desk) changed() *View {
	d.confirmed, d.recorded = false, nil
	return d.review()
}

// review says what all the things come to.
func (d *Desk) review() *View {
	in := d.read(d.things...)
	for d.findKeys(in) {
		in.Close()
		in = d.read(d.things...)
	}
	defer in.Close()

	view := &View{Step: AddShares, faults: map[*thing]string{}}
	splits := recovery.BySplit(in.Shares)
	if i := slices.IndexFunc(splits, func(s *recovery.Split) bool { return s.Missing() == nil }); i >= 0 {
		view.Quorum = splits[i].Fingerprint.String()
		_, err := recovery.Start(in.Inputs, nil)
		view.Doubt = doubt(err)
	}
	d.check(in.Shares) // which spends the long ones
	for _, split := range splits {
		view.Splits = append(view.Splits, d.describe(split))
	}
	d.list(view, in, splits)
	return view
}

// doubt says why a guard against planted shares has stopped a recovery, if one has.
func doubt(err error) string {
	if mixed, ok := errors.AsType[*share.MixedError](err); ok && mixed.Want == nil {
		return fmt.Sprintf("The shares belong to %d different splits: they were not all made together.",
			len(mixed.Splits))
	}
	if errors.Is(err, share.ErrUnconfirmed) {
		return "Beside the shares that would give the secret is something that could not be read, " +
			"which may be a real share that was spoilt."
	}
	return ""
}

// check reads to its end each share that has not been yet.
func (d *Desk) check(shares []*share.Reader) {
	for _, r := range shares {
		_, done := d.checked[r.Name()]
		if !done && r.Err() == nil {
			d.begin("Checking " + r.Name())
			d.checked[r.Name()] = r.Check()
		}
	}
}

// fault is the share's error, even if that lies further on than it has been read now.
func (d *Desk) fault(r *share.Reader) error { return cmp.Or(r.Err(), d.checked[r.Name()]) }

func (d *Desk) describe(split *recovery.Split) Split {
	faulty := func(r *share.Reader) bool { return d.fault(r) != nil }
	sound := &recovery.Split{Info: split.Info, Shares: slices.DeleteFunc(slices.Clone(split.Shares), faulty)}
	described := Split{
		Fingerprint: split.Fingerprint.String(),
		Label:       split.Label,
		Created:     split.Created.Format(plaintext.DateLayout),
		SealedFile:  split.SealedFile,
		Policy:      split.Scheme.Describe(),
		Levels:      draw(sound),
	}
	if missing := sound.Missing(); missing != nil {
		described.Needed = missing.Needed()
	}
	return described
}

// A seat is one holder's place in one split.
type seat struct {
	split  share.Fingerprint
	number int
}

// list says what was found in each thing.
func (d *Desk) list(view *View, in *reading, splits []*recovery.Split) {
	findings := map[*thing][]Finding{}
	seen := map[seat]bool{}
	for _, r := range in.Shares {
		var finding Finding
		if err := d.fault(r); err != nil {
			finding = faultFinding(err)
			d.blame(view, r, finding)
		} else {
			h := r.Header()
			at := seat{split: h.Fingerprint, number: h.Seat}
			finding = soundFinding(h, in.Mends[r], seen[at], h.Fingerprint != splits[0].Fingerprint)
			seen[at] = true
		}
		owner := d.owner(r)
		if finding.State != Sound && r.Name() != owner.name {
			finding.Title = say(r.Name()) + ": " + finding.Title
		}
		findings[owner] = append(findings[owner], finding)
	}
	for _, t := range d.things {
		found := append(findings[t], remarkFindings(in.remarks[t])...)
		if found == nil {
			found = []Finding{{State: Remark, Title: role(t, in, splits)}}
		}
		view.Things = append(view.Things, Thing{Name: say(t.name), LeftOut: t.leftOut, IsKey: t.isKey, Findings: found})
	}
}

// blame notes a share's fault against each thing that it came from.
func (d *Desk) blame(view *View, r *share.Reader, finding Finding) {
	isLocked := finding.State == NeedsPassphrase || finding.State == NeedsKey // which no retyping helps
	for _, t := range d.things {
		if !isLocked && t.gave(r) {
			view.faults[t] = finding.Detail
		}
	}
}

// role says what has become of a thing that has no share to its own name.
func role(t *thing, in *reading, splits []*recovery.Split) string {
	switch {
	case t.leftOut && t.name == pageName:
		return "Left out: this is the recovery page itself."
	case t.leftOut:
		return "Left out."
	case t.isKey:
		return "This is a key. It opens the shares that were locked with it."
	case slices.ContainsFunc(in.Shares, t.gave):
		return "This is a further part of a share in this list."
	case slices.ContainsFunc(splits, func(s *recovery.Split) bool { return s.SealedFile == t.name }):
		return "This has the name of the sealed file. It will be opened at the end."
	}
	return "There is no share in this."
}

func soundFinding(h *share.Header, mending *gather.Mending, repeated, foreign bool) Finding {
	finding := Finding{State: Sound, Title: fmt.Sprintf("The share of %s is sound.", report.Holder(h))}
	switch {
	case repeated:
		finding.State = Remark
		finding.Title = fmt.Sprintf("The share of %s is here already, and counts once.", h.Holder)
	case foreign:
		finding.State = Faulty
		finding.Title = fmt.Sprintf("The share of %s belongs to another split than the first one that you gave.",
			report.Holder(h))
		finding.Detail = "They were not made together, and do not count together."
	}
	if steps := report.Mending(mending); steps != "" && !foreign {
		finding.Detail = fmt.Sprintf("Mended, and its signature holds: %s.", steps)
	}
	return finding
}
