package report

import (
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/cmd/hss/internal/recovery"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/share"
)

type verifyJSON struct {
	OK          bool          `json:"ok"`
	Fingerprint string        `json:"fingerprint,omitempty"`
	Shares      []checkedJSON `json:"shares"`
	Splits      []trialJSON   `json:"splits"`
	PassedOver  []string      `json:"passed_over,omitempty"`
}

type trialJSON struct {
	splitJSON
	Quorum bool     `json:"quorum"`
	Needed string   `json:"needed,omitempty"`
	Tried  []string `json:"tried"`
	Error  string   `json:"error,omitempty"`

	Sealed []sealedJSON `json:"sealed,omitempty"`

	ToFinish   [][]needJSON `json:"ways_to_finish,omitempty"` // shortest first
	MoreWays   bool         `json:"more_ways,omitempty"`
	Incomplete []string     `json:"incomplete,omitempty"` // holders who are known to have further shares
}

// needJSON is met by the shares of any Count of the seats.
type needJSON struct {
	Count int    `json:"count"`
	From  string `json:"from"`
	Seats []int  `json:"seats"`
}

func newWaysJSON(missing *scheme.QuorumError) (ways [][]needJSON) {
	for _, way := range slices.Concat(missing.Ways, missing.Longer) {
		var needs []needJSON
		for _, need := range way {
			needs = append(needs, needJSON{Count: need.Count, From: need.From, Seats: need.Seats})
		}
		ways = append(ways, needs)
	}
	return ways
}

type sealedJSON struct {
	File  string `json:"file"`
	OK    bool   `json:"ok"`
	Error string `json:"error,omitempty"`
}

// VerifiedJSON is [Verified] for programs.
func VerifiedJSON(result *recovery.Result) any {
	out := verifyJSON{OK: result.Err == nil, Splits: []trialJSON{}}
	if len(result.Trials) == 1 {
		out.Fingerprint = result.Trials[0].Fingerprint.String()
	}
	for _, r := range result.Inputs.Shares {
		out.Shares = append(out.Shares, newCheckedJSON(result.Inputs, r))
	}
	for _, trial := range result.Trials {
		split := trialJSON{splitJSON: newSplitJSON(trial.Info), Quorum: trial.Lacking == nil, Tried: []string{}}
		if trial.Lacking != nil {
			split.Needed = trial.Lacking.Needed()
			split.ToFinish = newWaysJSON(trial.Lacking)
			split.MoreWays = trial.Lacking.Cut || trial.Lacking.LongerCut
		}
		for _, incomplete := range trial.Incomplete() {
			split.Incomplete = append(split.Incomplete, incomplete.Holder)
		}
		if trial.Err != nil {
			split.Error = trial.Err.Error()
		} else {
			split.Tried = append(split.Tried, trial.Tried...)
		}
		for _, sealed := range trial.Sealed {
			split.Sealed = append(split.Sealed, newSealedJSON(sealed))
		}
		out.Splits = append(out.Splits, split)
	}
	for _, why := range unchecked(result) {
		out.PassedOver = append(out.PassedOver, Fault(why))
	}
	return out
}

func newSealedJSON(sealed recovery.Sealed) sealedJSON {
	if sealed.Err != nil {
		return sealedJSON{File: sealed.Name, Error: sealed.Err.Error()}
	}
	return sealedJSON{File: sealed.Name, OK: true}
}

// Verified says what "hss verify" found.
func Verified(result *recovery.Result) string {
	var t text
	for _, warning := range result.Inputs.Warnings {
		t.warnf("%s", warning)
	}
	for _, trial := range result.Trials {
		t.addf("Split %s", Split(trial.Info))
		for _, found := range recovery.Checked(result.Inputs, trial.Shares) {
			t.checked(found)
		}
		t.trial(trial)
	}
	for _, found := range recovery.Checked(result.Inputs, result.Inputs.Shares) {
		if found.Header == nil {
			t.checked(found)
		}
	}
	t.passedOver(unchecked(result))
	if !result.OnRecord {
		t.warnOfReplies(result.Inputs, wording)
	}
	return t.String()
}

// unchecked returns what was passed over, but for sealed files, which the trials tell of.
func unchecked(result *recovery.Result) []gather.Note {
	return slices.DeleteFunc(slices.Clone(result.Inputs.Passed), func(why gather.Note) bool {
		file, ok := errors.AsType[*share.Error](why)
		isSealed := func(trial recovery.Trial) bool { return trial.SealedFile == filepath.Base(file.Name) }
		return ok && slices.ContainsFunc(result.Trials, isSealed)
	})
}

func (t *text) checked(found recovery.Finding) {
	if found.Err != nil {
		t.addf("FAILED %s", Fault(found.Err))
		return
	}
	t.addf("sound  %s: %s", found.Name, Holder(found.Headers()...))
	if note := remark(found.Mending); note != "" {
		t.addf("       Note: %s.", note)
	}
}

func (t *text) trial(trial recovery.Trial) {
	switch {
	case trial.Lacking != nil:
		t.addf("These are not a quorum, so no recovery was tried: need %s.", trial.Lacking.Needed())
		t.add(Caveats(trial.Split)...)
		if trial.Err != nil {
			t.addf("Comparing them FAILED: %v", trial.Err)
		}
	case trial.Err != nil:
		t.addf("These are a quorum, but a trial recovery FAILED: %v", trial.Err)
	default:
		t.addf("These are a quorum. Trial recoveries succeeded, with the shares of %s.", strings.Join(trial.Tried, ", "))
	}
	if trial.Lacking == nil {
		t.add(Incomplete(trial.Split)...)
	}
	for _, sealed := range trial.Sealed {
		if sealed.Err != nil {
			t.addf("FAILED %v", sealed.Err)
		} else {
			t.addf("sound  %s: the key opens it, to its end", sealed.Name)
		}
	}
	if trial.Kind == share.SealedKey && trial.Sealed == nil {
		t.addf("The sealed file %s is needed too, and was NOT checked. That takes a quorum, and the file: "+
			"give it under that name, or under any name with --unseal.", trial.SealedFile)
	}
}
