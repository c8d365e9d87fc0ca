package report

import (
	"cmp"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/recovery"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/share"
)

// Error is an error's message, with who was there and what to do.
func Error(err error) string {
	var t text
	failure, isFailure := errors.AsType[*recovery.Failure](err)
	if isFailure {
		for _, fault := range failure.Faults {
			t.addf("%s", Fault(fault))
		}
	}
	t.addf("%s", Fault(err))
	if isFailure {
		t.explain(failure)
	}
	switch {
	case errors.Is(err, gather.ErrNoKey):
		t.addf("Leave out --unseal to get the secret itself.")
	case errors.Is(err, gather.ErrOtherKey):
		t.addf(`"hss inspect" says what a share is for.`)
	case errors.Is(err, gather.ErrSealedDamaged):
		t.addf("Use another copy of it.")
	}
	return t.String()
}

func (t *text) explain(f *recovery.Failure) {
	if errors.As(f.Err, new(*share.MixedError)) {
		t.addf("Pick the one that you recorded with --fingerprint, or give only its shares.")
		return
	}
	for _, split := range f.Splits {
		t.addf("Split:   %s", Split(split.Info))
		if errors.As(f.Err, new(*scheme.QuorumError)) {
			t.explainShortfall(f, split)
		}
	}
	if errors.Is(f.Err, share.ErrUnconfirmed) {
		t.addf("That split could have been planted. If this is the fingerprint that you recorded, give it with --fingerprint.")
	}
}

func (t *text) explainShortfall(f *recovery.Failure, split *recovery.Split) {
	present := split.Present()
	t.addf("Policy:  %s", strings.Join(split.Scheme.Describe(), "\n         "))
	t.addf("Present: %s", Holders(present))
	t.add(Caveats(split)...)
	if len(present) < len(split.Shares) && len(f.Faults) == 0 {
		t.addf("A share that is given twice counts once.")
	}
	if errors.Is(errors.Join(f.Faults...), share.ErrDamaged) {
		t.addf("%s", IfDamaged)
	}
	if len(present) == 1 && f.Hidden {
		t.addf("A share of a secret longer than 512 KiB needs a file of its own: any after it are not read.")
	}
	for _, warning := range f.Warnings {
		t.warnf("%s", warning)
	}
	t.passedOver(f.Passed)
}

func (t *text) passedOver(passed []gather.Note) {
	const most = 10
	if len(passed) > 0 {
		t.addf("Passed over:")
	}
	for _, err := range passed[:min(len(passed), most)] {
		t.addf("  %s", Fault(err))
	}
	if len(passed) > most {
		t.addf("  and %d more", len(passed)-most)
	}
}

// NoShares says that nothing in these places even claims to be a share.
func NoShares(paths []string, passed []gather.Note) string {
	var t text
	t.addf("no shares in %s", strings.Join(paths, ", "))
	t.passedOver(passed)
	return t.String()
}

// Recovered says whose shares gave a secret, and which were set aside. What
// was done with it is the start of a sentence.
func Recovered(what string, r *recovery.Recovery) string { return recovered(what, r, wording).String() }

// Account is [Recovered] for another front end, which shows the warnings apart.
func Account(what string, r *recovery.Recovery, wording problem.Wording) (notes, warnings []string) {
	t := recovered(what, r, wording)
	for i, line := range t.lines {
		if slices.Contains(t.warnings, i) {
			warnings = append(warnings, line)
		} else {
			notes = append(notes, line)
		}
	}
	return notes, warnings
}

func recovered(what string, r *recovery.Recovery, wording problem.Wording) *text {
	t := new(text)
	for _, other := range r.Others() {
		t.addf("Passed over %s of the split %s", Count(len(other.Shares), "share"), Split(other.Info))
	}
	found := r.Report()
	for _, fault := range r.SetAside() {
		t.warnf("set aside %s", wording.Message(fault))
	}
	t.mendings(r.Inputs, found.Fingerprint)
	if found.Doubt != nil {
		t.warnf("%v. The secret has passed its check, but other quorums may fail: make a new split.", found.Doubt)
	}
	t.addf("%s from the shares of %s.", what, strings.Join(found.Used, ", "))
	t.addf("Split: %s", Split(&found.Info))
	if r.Confirmation == recovery.Unconfirmed {
		t.warnOfReplies(r.Inputs, wording)
	}
	for _, name := range recovery.UsedInvitations(r.Inputs) {
		t.addf("The invitation %s has served. Destroy it when you are done: it opens every share that was sent.", name)
	}
	return t
}

// warnOfReplies is for shares whose fingerprint has not been checked.
func (t *text) warnOfReplies(in *gather.Inputs, wording problem.Wording) {
	if recovery.UsedInvitations(in) != nil {
		t.warnf("anyone can write a reply to an invitation, so these shares could be of a false split; %s.",
			wording[problem.GiveFingerprint])
	}
}

// IfDamaged is what to do about a damaged share.
const IfDamaged = "Use another copy of that share, such as its sheet, or the share of another holder."

// Doubt says in a sentence why shares may have been planted, and is "" for none.
func Doubt(doubt recovery.Doubt) string {
	switch doubt {
	case recovery.SeveralSplits:
		return "The shares were not all made together: they belong to different splits."
	case recovery.BesideUnreadable:
		return "Beside them is something that could not be read, which may be a real share that was spoilt."
	}
	return ""
}

// Assurance says what has been checked of a recovered secret, and what has not.
func Assurance(confirmation recovery.Confirmation) string {
	if confirmation == recovery.Unconfirmed {
		return "The shares are undamaged and fit together, but their fingerprint was not checked against a record. " +
			"Only your trust in where they came from says that they are the real ones."
	}
	return "The shares are undamaged, fit together, and have the fingerprint that is on record."
}

// Combined says how "hss combine" went.
type Combined struct {
	Recovery *recovery.Recovery
	Opened   string // the sealed file that the secret opened, or ""
	File     string // where the result went, or "" for a stream

	// Again is the command's arguments that say where the shares and their keys are.
	Again []string
}

func (c Combined) String() string {
	var t text
	info := c.Recovery.Report().Info
	if c.Opened != "" {
		t.addf("%s", Recovered("Opened "+c.Opened+" with the key", c.Recovery))
	} else {
		t.addf("%s", Recovered("Recovered the secret", c.Recovery))
	}
	if c.File != "" {
		t.addf("Wrote %s", c.File)
	}
	switch {
	case c.Opened != "":
	case info.Kind == share.SealedKey:
		c.warnOfKey(&t, &info)
	case info.Kind == share.AgeIdentity:
		t.addf("%s", Kind(&info))
	}
	return t.String()
}

// nameOfContents returns a path for what is in a sealed file, whose name anyone
// may have chosen. It is never that file itself, nor standard output.
func nameOfContents(sealed string) string {
	name, found := strings.CutSuffix(sealed, ".age")
	switch {
	case !found || name == "":
		return "OUTPUT"
	case name == "-":
		return "./-"
	}
	return name
}

// warnOfKey comes last, for someone who takes the key for the file that it opens.
func (c Combined) warnOfKey(t *text, info *share.Info) {
	sealed := c.Recovery.Inputs.SealedName(info)
	contents := nameOfContents(info.SealedFile)
	command := []string{"hss", "combine", "--unseal", cmp.Or(sealed, info.SealedFile), "-o", contents}
	if c.File != "" && filepath.Base(c.File) == contents {
		command[len(command)-1] = c.File
		command = append(command, "--force") // it replaces the key
	}
	t.addf("")
	t.addf("WARNING: %s is only a KEY. It is NOT the contents of %s.", cmp.Or(c.File, "what was written"), contents)
	t.addf("The secret is the key of the sealed file %s, which is needed too.", info.SealedFile)
	if sealed == "" {
		t.addf("Find that file, and put it in this folder.")
	}
	t.addf("To get %s itself, run:\n\n    %s\n", contents, commandLine(append(command, c.Again...)))
}
