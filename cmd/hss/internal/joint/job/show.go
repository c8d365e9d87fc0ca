package job

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/hss/hss/cmd/hss/internal/joint/jointkey"
	"github.com/hss/hss/cmd/hss/internal/joint/shown"
	"github.com/hss/hss/internal/plaintext"
)

// This file says what a job asks, from its terms alone. It is what a holder
// consents to, so it stays beside the checks. All that others wrote goes through
// package shown.

func date(t time.Time) string { return t.Format(plaintext.DateLayout) }

// Describe says all that the terms ask.
func (t *Terms) Describe() (f shown.Fields) {
	f.Add("Job", "%s", t.headline())
	if t.Purpose != "" {
		f.Add("Purpose", "%s, says the asker", shown.Quote(t.Purpose))
	}
	f.Add("Dated", "%s", date(t.Created))
	if label := t.about().Label; label != "" {
		f.Add("Key's label", "%s", shown.Quote(label))
	}
	if t.Key != nil {
		f.Add("Public key", "%s", t.Key.PublicKey)
		f.Add("Key's fingerprint", "%v", t.Key.Fingerprint)
	}
	switch t.Kind {
	case Sign, Certify:
		f = append(f, t.Message.Fields...)
	case New:
		addPolicy(&f, "Policy", t.Roster)
		for _, h := range t.Roster.Holders {
			f.Add("Holder", "%s, with %s, and the key", shown.Quote(h.Name), places(t.Roster, h))
			f.Add("", "%s", h.Key)
		}
	case Redeal:
		addPolicy(&f, "Old policy", t.Key.Roster)
		addPolicy(&f, "New policy", t.Roster)
		t.addChanges(&f)
		t.addQuorums(&f)
	}
	f.Add("Answers grant", "%s", t.grant())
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

func addPolicy(f *shown.Fields, name string, roster *jointkey.Roster) {
	if roster.Rule != nil {
		f.Add(name, "%s", shown.Quote(roster.Rule.Text))
		name = ""
		for _, team := range roster.Rule.Teams {
			f.Add("", "where %s is %s", shown.Quote(team.Name), shown.List(team.Members))
		}
	}
	sentences, warnings := shown.Policy(roster.Scheme)
	for _, sentence := range sentences {
		f.Add(name, "%s", sentence)
		name = ""
	}
	for _, warning := range warnings {
		f.Add("Warning", "%s", warning)
	}
}

// places says where a holder's seats are.
func places(roster *jointkey.Roster, h jointkey.Holder) string {
	var seats []string
	for _, seat := range h.Seats {
		if place := roster.Scheme.Place(seat); place != "" {
			seats = append(seats, "a seat in "+shown.Quote(place))
		} else {
			seats = append(seats, "a seat")
		}
	}
	return strings.Join(seats, " and ")
}

func (t *Terms) addChanges(f *shown.Fields) {
	for _, h := range t.Key.Roster.Holders {
		if !slices.Contains(Names(t.Roster.Holders), h.Name) {
			f.Add("LEAVES", "%s, who had %s", shown.Quote(h.Name), places(t.Key.Roster, h))
		}
	}
	for _, h := range t.Roster.Holders {
		old, stays := t.Key.Roster.Holder(h.Name)
		had, has := places(t.Key.Roster, old), places(t.Roster, h)
		switch {
		case !stays:
			f.Add("JOINS", "%s, with %s", shown.Quote(h.Name), has)
		case had != has:
			f.Add("MOVES", "%s, from %s to %s", shown.Quote(h.Name), had, has)
		default:
			f.Add("Stays", "%s, with %s", shown.Quote(h.Name), has)
		}
		if t.hasNewKey(h) {
			f.Add("NEW KEY", "%s", h.Key)
		}
	}
	f.Add("Dealt by", "%s", shown.List(Names(t.senders())))
}

// addQuorums says how a redeal changes who is enough, which seats and names do not show.
func (t *Terms) addQuorums(f *shown.Fields) {
	before, after := t.Key.Roster, t.Roster
	gained, sureOfGain := newlyEnough(before, after, Names(after.Holders))
	lost, sureOfLoss := newlyEnough(after, before, Names(before.Holders))
	joining := except(Names(after.Holders), Names(before.Holders))
	staying, sureOfStaying := newlyEnough(before, after, except(Names(after.Holders), joining))
	switch {
	case !sureOfGain || !sureOfLoss || !sureOfStaying:
		f.Add("Quorums", "TOO INTRICATE TO COMPARE: take it that they change")
	case gained != nil:
		f.Add("Quorums", "THEY CHANGE; only a smallest new one is named")
	case lost != nil:
		f.Add("Quorums", "they change, but each new quorum was one before")
	default:
		f.Add("Quorums", "the same as before")
	}
	if gained != nil && len(gained) != len(staying) {
		f.Add("NEWLY ENOUGH", "%s", few(gained))
	}
	if staying != nil {
		f.Add("NEWLY ENOUGH", "%s", few(staying))
	}
}

// few lists no more names than leave room on a screen.
func few(names []string) string {
	const most = 8
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", shown.List(names[:most]), len(names)-most)
	}
	return shown.List(names)
}

// Gist repeats what decides a holder's consent, to be shown right at the question.
// It has no purpose and no label, and it ends in hss's own words.
func (t *Terms) Gist() (f shown.Fields) {
	if t.Message != nil {
		f = append(f, t.Message.Gist...)
	}
	if t.Roster != nil {
		f.Add("Who gets shares", "%s", few(Names(t.Roster.Holders)))
	}
	if t.Kind == Redeal {
		t.addQuorums(&f)
	}
	f.Add("Job", "%s", t.headline())
	f.Add("Answers grant", "%s", t.grant())
	return f
}

// Describe adds the round to what the terms ask.
func (r *Request) Describe() shown.Fields {
	f := r.Terms.Describe()
	if what, hasRounds := map[Step]string{
		Commit: "offer to sign", Respond: "sign", Deal: "deal", Confirm: "store and confirm the new shares",
	}[r.Step]; hasRounds {
		f.Add(fmt.Sprint("Round ", r.Round), "%s; asked of %s", what, shown.List(Names(r.Asked)))
	}
	return f
}

// DescribeTo adds the holder's share, which may be nil, to what the request asks.
func (r *Request) DescribeTo(share *jointkey.Share) shown.Fields {
	f := r.Describe()
	if share != nil {
		f.Add("Your share", "that of %s, and of the key above", shown.Quote(share.Holder))
	}
	if share == nil && r.Key != nil {
		f.Add("Your share", "none is given, so CHECK YOURSELF that the key above is the one that you mean")
	}
	return f
}

// Describe adds who answered to what the terms ask.
func (r *Receipt) Describe() shown.Fields {
	f := r.Terms.Describe()
	if len(r.Answered) > 0 {
		f.Add("Shares used", "%s", shown.List(r.Answered))
	}
	if len(r.Absent()) > 0 {
		f.Add("NO ANSWER", "%s, by the asker's word: an answer can be left out", shown.List(r.Absent()))
	}
	if r.NewKey != nil {
		f.Add("Confirmed by", "%s", shown.List(r.Confirmed))
		f.Add("New public key", "%s", r.NewKey.PublicKey)
		f.Add("New fingerprint", "%v", r.NewKey.Fingerprint)
	}
	return f
}
