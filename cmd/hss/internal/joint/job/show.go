package job

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/hss/hss/cmd/hss/internal/joint/jointkey"
	"github.com/hss/hss/cmd/hss/internal/joint/signable"
	"github.com/hss/hss/internal/plaintext"
)

// This file says what a job asks, from its terms alone. It is what a holder
// consents to, so it stays beside the checks. The asker's own words are quoted,
// and a roster's names hold no control character.

// Fields are lines to show.
type Fields []signable.Field

func (f *Fields) add(name, format string, args ...any) {
	*f = append(*f, signable.Field{Name: name, Value: fmt.Sprintf(format, args...)})
}

// String returns the fields in two columns.
func (f Fields) String() string {
	lines := make([]string, len(f))
	for i, field := range f {
		name := field.Name
		if name != "" {
			name += ":"
		}
		lines[i] = fmt.Sprintf("  %-18s %s", name, field.Value)
	}
	return strings.Join(lines, "\n")
}

func date(t time.Time) string    { return t.Format(plaintext.DateLayout) }
func list(names []string) string { return strings.Join(names, ", ") }

// Describe says all that the terms ask.
func (t *Terms) Describe() (f Fields) {
	f.add("Job", "%s", t.headline())
	if t.Purpose != "" {
		f.add("Purpose", "%q, says the asker", t.Purpose)
	}
	f.add("Dated", "%s", date(t.Created))
	if label := t.about().Label; label != "" {
		f.add("Key's label", "%q", label)
	}
	if t.Key != nil {
		f.add("Public key", "%s", t.Key.PublicKey)
		f.add("Key's fingerprint", "%v", t.Key.Fingerprint)
	}
	switch t.Kind {
	case Sign, Certify:
		f = append(f, t.Message.Fields...)
	case New:
		f.addPolicy("Policy", t.Roster)
		for _, h := range t.Roster.Holders {
			f.add("Holder", "%s, with %s, and the key %s", h.Name, places(t.Roster, h), h.Key)
		}
	case Redeal:
		f.addPolicy("Old policy", t.Key.Roster)
		f.addPolicy("New policy", t.Roster)
		f.addChanges(t)
	}
	f.add("Answers grant", "%s", t.grant())
	return f
}

func (t *Terms) files() string {
	if len(t.wire.Points) == 1 {
		return "1 file"
	}
	return fmt.Sprintf("%d files", len(t.wire.Points))
}

func (t *Terms) headline() string {
	switch t.Kind {
	case Open:
		return "open up to " + t.files()
	case Check:
		return "check that each holder still has their share"
	case New:
		return fmt.Sprintf("make a new key to %s, with no dealer", t.about().Use)
	case Redeal:
		return "redeal the key to a new roster"
	}
	return fmt.Sprintf("make %s", t.Message.Kind)
}

func (t *Terms) grant() string {
	switch t.Kind {
	case Open:
		return "any " + t.files() + " of the asker's choice, whatever the purpose says, and not the key"
	case Check:
		return "nothing: no file is opened, and nothing is signed"
	case New:
		return "nothing, until every holder has compared the new fingerprint with the others"
	case Redeal:
		return "THE KEY ITSELF, to any quorum of the new roster, at once and for good"
	}
	return "a signature on just what is shown above, and not the key"
}

func (f *Fields) addPolicy(name string, roster *jointkey.Roster) {
	if roster.Rule != nil {
		f.add(name, "%q", roster.Rule.Text)
		name = ""
		for _, team := range roster.Rule.Teams {
			f.add("", "where %q is %s", team.Name, list(team.Members))
		}
	}
	for _, sentence := range roster.Scheme.Describe() {
		f.add(name, "%s", sentence)
		name = ""
	}
	for _, warning := range roster.Scheme.Warnings() {
		f.add("", "Warning: %s", warning)
	}
}

// places says where a holder's seats are.
func places(roster *jointkey.Roster, h jointkey.Holder) string {
	var seats []string
	for _, seat := range h.Seats {
		if place := roster.Scheme.Place(seat); place != "" {
			seats = append(seats, fmt.Sprintf("a seat in %q", place))
		} else {
			seats = append(seats, "a seat")
		}
	}
	return strings.Join(seats, " and ")
}

func (f *Fields) addChanges(t *Terms) {
	for _, h := range t.Key.Roster.Holders {
		if !slices.Contains(Names(t.Roster.Holders), h.Name) {
			f.add("LEAVES", "%s, who had %s", h.Name, places(t.Key.Roster, h))
		}
	}
	for _, h := range t.Roster.Holders {
		old, stays := t.Key.Roster.Holder(h.Name)
		had, has := places(t.Key.Roster, old), places(t.Roster, h)
		switch {
		case !stays:
			f.add("JOINS", "%s, with %s", h.Name, has)
		case had != has:
			f.add("MOVES", "%s, from %s to %s", h.Name, had, has)
		default:
			f.add("Stays", "%s, with %s", h.Name, has)
		}
		if t.HasNewKey(h) {
			f.add("NEW KEY", "%s: %s", h.Name, h.Key)
		}
	}
	f.add("Dealt by", "%s", list(Names(t.senders())))
}

// Describe adds the round to what the terms ask.
func (r *Request) Describe() Fields {
	f := r.Terms.Describe()
	if what, hasRounds := map[Step]string{
		Commit: "offer to sign", Respond: "sign", Deal: "deal", Confirm: "store and confirm the new shares",
	}[r.Step]; hasRounds {
		f.add(fmt.Sprint("Round ", r.Round), "%s; asked of %s", what, list(Names(r.Asked)))
	}
	return f
}

// Describe adds who the holder is to what the request asks.
func (t *Task) Describe() Fields {
	f := t.Request.Describe()
	if t.share != nil {
		f.add("Your share", "that of %s, and of the key above", t.share.Holder)
	}
	if t.share == nil && t.Key != nil {
		f.add("Your share", "none is given, so CHECK YOURSELF that the key above is the one that you mean")
	}
	if t.NewName != "" {
		f.add("Your key", "that of %s in the new roster", t.NewName)
	}
	return f
}

// Describe adds who answered to what the terms ask.
func (r *Receipt) Describe() Fields {
	f := r.Terms.Describe()
	if len(r.Answered) > 0 {
		f.add("Shares used", "%s", list(r.Answered))
	}
	if len(r.Absent()) > 0 {
		f.add("NO ANSWER", "%s", list(r.Absent()))
	}
	if r.NewKey != nil {
		f.add("Confirmed by", "%s", list(r.Confirmed))
		f.add("New public key", "%s", r.NewKey.PublicKey)
		f.add("New fingerprint", "%v", r.NewKey.Fingerprint)
	}
	return f
}
