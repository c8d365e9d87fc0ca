package recoverpage

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/recovery"
	"github.com/hss/hss/cmd/hss/internal/report"
	"github.com/hss/hss/internal/plaintext"
	"github.com/hss/hss/share"
)

// say makes words that may hold a file's name fit for the page.
func say(words string) string { return plaintext.Printable(words) }

// sentence is an error and its advice as a sentence, less the name of the share that it is about.
func sentence(err error) string {
	if e, ok := errors.AsType[*share.Error](err); ok {
		err = e.Err
	}
	words := say(wording.Message(err))
	first, size := utf8.DecodeRuneInString(words)
	return string(unicode.ToUpper(first)) + strings.TrimSuffix(words[size:], ".") + "."
}

// word puts a finding into words.
func (p *Page) word(found recovery.Finding) Finding {
	subject := "This"
	if e, ok := errors.AsType[*share.Error](found.Err); ok && e.Holder != "" {
		subject = "The share of " + e.Holder
	}
	switch found.State {
	case recovery.Unfinished:
		return Finding{State: Unfinished, Title: subject + " is not whole yet.", Detail: report.Gap(recovery.GapOf(found.Err))}
	case recovery.NeedsPassphrase:
		return Finding{State: NeedsPassphrase, Title: "This is locked.", Locked: say(recovery.PassphraseFor(found.Err))}
	case recovery.NeedsKey:
		return wordLocked(found, p.status)
	case recovery.Damaged:
		return Finding{State: Faulty, Title: subject + " cannot be used.", Detail: sentence(found.Err), Advice: report.IfDamaged}
	case recovery.Unusable:
		return Finding{State: Faulty, Title: subject + " cannot be used.", Detail: sentence(found.Err)}
	case recovery.OfJointKey:
		return Finding{State: Remark, Title: subject + " is of a joint key, which this page cannot use.", Detail: sentence(found.Err),
			Advice: "Nothing is wrong with it. Keep it, and send it to no one."}
	case recovery.UsedKey:
		return Finding{State: UsedKey, Title: "This is a key, and has opened a file here."}
	case recovery.LockedKey:
		return Finding{State: Remark, Title: "This is a key, under a passphrase."}
	case recovery.IdleKey:
		return Finding{State: IdleKey, Title: "This is a key, but it opens nothing that you have added."}
	case recovery.SealedFile:
		return Finding{State: Remark, Title: "This has the name of the sealed file. It will be opened at the end."}
	case recovery.PassedOver:
		return Finding{State: Remark, Title: say("Passed over " + wording.Message(found.Err) + ".")}
	case recovery.ReadInPart:
		return Finding{State: Remark, Title: say(found.Err.Error() + ".")}
	}
	return p.wordSound(found)
}

// wordLocked is for a file that is encrypted to a key, which may be the secret.
func wordLocked(found recovery.Finding, status *recovery.Status) Finding {
	finding := Finding{State: NeedsKey, Title: "This is locked with a key."}
	if locked, ok := errors.AsType[*agekeys.LockedError](found.Err); ok && locked.Cause != nil {
		finding.Detail = sentence(locked.Cause)
	}
	isOfKey := func(split *recovery.Split) bool { return split.Kind != share.PlainBytes }
	if status.Splits == nil || slices.ContainsFunc(status.Splits, isOfKey) {
		finding.Advice = "If it is the file that the shares open, just go on: it will be tried at the end."
	}
	return finding
}

// wordSound is for a share whose signature holds.
func (p *Page) wordSound(found recovery.Finding) Finding {
	status := p.status
	subject := "The share of " + report.Holder(found.Headers()...)
	finding := Finding{State: Sound, Title: subject + " is sound."}
	if steps := report.Mending(found.Mending); steps != "" {
		finding.Detail = fmt.Sprintf("Mended, and its signature holds: %s.", steps)
	}
	if found.Mending != nil && found.Mending.Slipped() {
		finding.State, finding.Title = Worn, subject+" can be used, but this copy has faults."
		finding.Advice = "If you keep this copy, correct it, or replace it with a clean one."
		if found.Mending.Lines.Margin == 0 {
			finding.Advice = "It cannot lose another line. If you keep this copy, replace it with a clean one."
		}
	}
	letter := splitLetter(slices.IndexFunc(status.Splits, func(split *recovery.Split) bool {
		return split.Fingerprint == found.Header.Fingerprint
	}))
	switch {
	case found.State == recovery.Repeated:
		return Finding{State: Remark, Title: fmt.Sprintf("The share of %s is here already, and counts once.", found.Header.Holder)}
	case found.State == recovery.Foreign:
		return Finding{State: Faulty, Title: subject + " does not count.", Detail: p.foreign}
	case found.State == recovery.Contested && len(status.Splits) > 1:
		finding.State, finding.Title = Contested, fmt.Sprintf("%s is undamaged, and belongs to split %s.", subject, letter)
	case found.State == recovery.Contested:
		finding.State, finding.Title = Contested, subject+" is undamaged, but may not be a real one."
	}
	return finding
}

// splitLetter names one of several splits without ranking it.
func splitLetter(index int) string {
	const letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
	if index < len(letters) {
		return letters[index : index+1]
	}
	return fmt.Sprint(index + 1)
}

// describe returns the first step's view, but for its rows.
func describe(status *recovery.Status) *View {
	view := &View{Doubt: report.Doubt(status.Doubt), CanContinue: status.Next() != recovery.AddShares}
	if status.Recorded != nil {
		view.Recorded = status.Recorded.String()
	}
	if status.Next() == recovery.Compare {
		view.Fingerprint = status.Quorum.Fingerprint.String()
	}
	var counting []Split
	var caveats []string
	for i, split := range status.Splits {
		described := describeSplit(split)
		switch {
		case split.Foreign:
			described.Title = "Not the split on record"
		case status.Recorded != nil:
			described.Title = "The split on record"
		case len(status.Splits) > 1:
			described.Title = "Split " + splitLetter(i)
		}
		view.Splits = append(view.Splits, described)
		if !split.Foreign {
			counting = append(counting, described)
			caveats = report.Caveats(split)
		}
	}
	view.Standing, view.IsEnough = standing(status, counting)
	if len(counting) == 1 {
		view.Standing = strings.Join(append([]string{view.Standing}, caveats...), " ")
	}
	return view
}

// standing says in a line how far the shares are from the secret, and whether all is well.
func standing(status *recovery.Status, counting []Split) (words string, isEnough bool) {
	switch {
	case status.NoneOnRecord():
		return "None of these shares has the fingerprint that you typed.", false
	case len(counting) == 0:
		return "", false
	case len(counting) > 1:
		return fmt.Sprintf("These shares belong to %d different splits. "+
			"Only the fingerprint on record says which is the real one.", len(counting)), false
	case counting[0].Needed != "" && status.Quorum != nil:
		return "Still needed: " + counting[0].Needed + ". You can also try with the damaged share.", false
	case counting[0].Needed != "":
		return "Still needed: " + counting[0].Needed + ".", false
	case status.Doubt != recovery.NoDoubt:
		return "There are enough shares, but not everything fits.", false
	}
	return "There are enough shares.", true
}

func describeSplit(split *recovery.Split) Split {
	described := Split{
		Title:       "Who can open this secret",
		Foreign:     split.Foreign,
		Fingerprint: split.Fingerprint.String(),
		Label:       split.Label,
		Created:     split.Created.Format(plaintext.DateLayout),
		SealedFile:  split.SealedFile,
		Policy:      split.Scheme.Describe(),
		Levels:      draw(split),
	}
	if missing := split.Missing(); missing != nil {
		described.Needed = missing.Needed()
	}
	return described
}
