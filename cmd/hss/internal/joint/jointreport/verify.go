package jointreport

import (
	"slices"

	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/cmd/hss/internal/joint/jointcheck"
	"github.com/hss/hss/cmd/hss/internal/report"
)

// Verified is what "hss verify" found among the files of joint keys.
type Verified struct {
	*jointcheck.Found
	OnRecord bool  // a fingerprint was given
	Err      error // from Verify
}

// passedOver leaves out the public files, which were checked.
func passedOver(in *gather.Inputs) (reasons []string) {
	for _, note := range in.Passed {
		if gather.KindOf(note) != gather.JointPublic {
			reasons = append(reasons, report.Fault(note))
		}
	}
	return reasons
}

// JSON has the keys of a split's report, and more.
func (v Verified) JSON() any {
	type trialJSON struct {
		*keyJSON
		Quorum bool   `json:"quorum"`
		Needed string `json:"needed,omitempty"`
	}
	out := struct {
		OK          bool        `json:"ok"`
		Fingerprint string      `json:"fingerprint,omitempty"`
		Shares      []any       `json:"shares"`
		Splits      []any       `json:"splits"`
		Joint       []any       `json:"joint"`
		JointKeys   []trialJSON `json:"joint_keys"`
		PassedOver  []string    `json:"passed_over,omitempty"`
	}{
		OK: v.Err == nil, Shares: []any{}, Splits: []any{}, JointKeys: []trialJSON{},
		Joint: FilesJSON(v.Found), PassedOver: passedOver(v.Inputs),
	}
	for _, r := range v.Inputs.Shares {
		out.Shares = append(out.Shares, report.CheckedJSON(v.Inputs, r))
	}
	for _, k := range v.Keys {
		trial := trialJSON{keyJSON: newKeyJSON(k.Key), Quorum: k.Missing() == nil}
		if !trial.Quorum {
			trial.Needed = k.Missing().Needed()
		}
		out.JointKeys = append(out.JointKeys, trial)
	}
	if len(v.Keys) == 1 {
		out.Fingerprint = v.Keys[0].Fingerprint.String()
	}
	return out
}

func (v Verified) String() string {
	var t text
	for _, warning := range v.Inputs.Warnings {
		t.addf("Warning: %s", warning)
	}
	for _, k := range v.Keys {
		v.key(&t, k)
	}
	for _, p := range v.Publics {
		t.failed(p.Err)
	}
	for _, fault := range v.LeftOut() {
		t.failed(fault)
	}
	for _, reason := range passedOver(v.Inputs) {
		t.addf("Passed over %s", reason)
	}
	if v.Err == nil {
		v.meaning(&t)
	}
	return t.String()
}

func (t *text) failed(err error) {
	if err != nil {
		t.addf("FAILED %s", report.Fault(err))
	}
}

func (v Verified) key(t *text, k *jointcheck.Key) {
	t.addf("Joint key %s", Key(k.Key))
	t.addf("Public key: %s", k.PublicKey)
	for _, p := range v.Publics {
		if p.Err == nil && p.Sound.Fingerprint == k.Fingerprint {
			t.addf("sound  %s: the key's public file", p.Name)
		}
	}
	for _, s := range k.Shares {
		if fault := v.Fault(s); fault != nil {
			t.failed(fault)
			continue
		}
		t.addf("sound  %s: %s", s.Reader.Name(), holder(s.Holder, s.Place()))
		if steps := report.Mending(v.Inputs.Mends[s.Reader]); steps != "" {
			t.addf("       Note: %s.", steps)
		}
	}
	switch missing := k.Missing(); {
	case len(k.Shares) == 0:
	case missing == nil:
		t.addf("These are a quorum. The key was not put together.")
	default:
		t.addf("These are not a quorum: need %s.", missing.Needed())
	}
}

// meaning says what a check that has passed shows, and what it does not.
func (v Verified) meaning(t *text) {
	if len(v.Shares) > 0 {
		t.addf("Each share fits the key's commitment, so any quorum of such shares can use this public key.")
	}
	if len(v.Shares) > 0 && !slices.ContainsFunc(v.Keys, func(k *jointcheck.Key) bool { return k.Public != nil }) {
		t.addf("Holders' names were not checked: that takes the key's public file.")
	}
	if !v.OnRecord {
		t.addf("Nothing here is signed, and anyone can make a sound key: compare the fingerprint with the one on record.")
	}
	t.addf("No check shows that there is no other copy of a share, or of the key.")
}
