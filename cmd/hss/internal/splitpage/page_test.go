package splitpage

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"testing"

	"filippo.io/age"

	"github.com/hss/hss/cmd/hss/internal/gather"
	gt "github.com/hss/hss/cmd/hss/internal/gather/gathertest"
	"github.com/hss/hss/cmd/hss/internal/recoverpage"
	"github.com/hss/hss/share"
)

// combine opens kits with the library alone.
func combine(kits ...map[string][]byte) []byte {
	var readers []*share.Reader
	for _, kit := range kits {
		for name, data := range kit {
			if strings.HasSuffix(name, ".hss.txt") {
				readers = append(readers, share.Open(name, bytes.NewReader(data))...)
			}
		}
	}
	var secret bytes.Buffer
	must(must(share.NewCombiner(readers, nil)).WriteTo(&secret))
	return secret.Bytes()
}

func TestSealedOnlyPastPaper(t *testing.T) {
	for size, want := range map[int][]string{
		8192: {"README.txt", "ann.hss.txt", "recover.html"},
		8193: {"README.txt", "ann.hss.txt", "recover.html", "secret.txt.age"},
	} {
		secret := bytes.Repeat([]byte("x"), size)
		p, handout := made(t, Who{People: people("ann", "bo"), Choice: AnyFew, Count: 2}, What{Text: secret})
		kit := unzip(save(p, handout.Holders[0].Kit))
		if names := slices.Sorted(maps.Keys(kit)); !slices.Equal(names, want) {
			t.Fatalf("%d bytes: %q", size, names)
		}
		got := combine(kit, unzip(save(p, handout.Holders[1].Kit)))
		if sealed := kit["secret.txt.age"]; sealed != nil {
			got = must(io.ReadAll(must(age.Decrypt(bytes.NewReader(sealed), must(age.ParseIdentities(bytes.NewReader(got)))...))))
			wantText(t, string(save(p, handout.Summary)), fmt.Sprintf("%x", sha256.Sum256(sealed)))
		}
		if !bytes.Equal(got, secret) {
			t.Errorf("%d bytes do not come back", size)
		}
	}
}

func TestPersonWithSeveralSeats(t *testing.T) {
	p, handout := made(t, Who{Choice: TypedRule, Typed: "(ann and bo) or (bo and cy) or (cy and di)"}, will)
	if len(handout.Holders) != 4 || len(p.policy.Scheme.Holders()) == 4 {
		t.Fatalf("%+v", handout)
	}
	byName := map[string]Holder{}
	for _, h := range handout.Holders {
		byName[h.Name] = h
	}
	giveBack(p, saved(p, byName["bo"].Sheet), saved(p, byName["cy"].Kit))
	if proof := p.Prove().Proof; proof == nil || len(proof.Tried) != 2 {
		t.Errorf("%+v", proof)
	}
}

// unreadable fails from an offset on, as a file on a stick that is pulled out.
type unreadable struct{ from int64 }

func (u unreadable) ReadAt(p []byte, offset int64) (int, error) {
	if offset+int64(len(p)) > u.from {
		return 0, errors.New("gone")
	}
	return len(p), nil
}

func TestRefusedSecrets(t *testing.T) {
	named := func(name string) What {
		return What{Files: []File{{Path: name, Size: 9000, Data: unreadable{from: 9000}}}}
	}
	for want, what := range map[string]What{
		"no secret yet":     {Text: []byte(" \n")},
		"is empty":          {Files: []File{file("a", nil)}},
		"only one file":     {Files: []File{file("a", will.Text), file("b", will.Text)}},
		"ZIP file":          {Files: []File{file("folder/a", will.Text)}},
		"256 MiB":           {Files: []File{{Path: "a", Size: 256<<20 + 1}}}, // which is not read
		"cannot be read":    {Files: []File{{Path: "a", Size: 10, Data: unreadable{}}}},
		"for a share":       named("a.hss"),
		"Windows":           named("what?.tar"),
		"control character": named("a\u202eb"),
		"label":             {Text: will.Text, Label: strings.Repeat("x", 201)},
		"private key":       {Text: will.Text, Note: must(age.GenerateX25519Identity()).String()},
	} {
		p := New(memory{})
		p.SetWho(twoOfThree)
		p.SetWhat(will)
		problem := p.SetWhat(what).Problem
		wantText(t, problem, want, "! --")
		if p.Make(nil).Problem == "" {
			t.Errorf("%s: the secret before it was split", want)
		}
	}
}

func TestNoSharesOfABadDeal(t *testing.T) {
	for want, what := range map[string]What{
		"holds the secret": {Text: will.Text, Note: "Remember: " + string(will.Text)},
		"cannot be read":   {Files: []File{{Path: "a", Size: 256 << 20, Data: unreadable{from: 100_000}}}},
		"has changed":      {Files: []File{{Path: "a", Size: 200_000, Data: large.Files[0].Data}}},
	} {
		p := New(memory{})
		p.SetWho(twoOfThree)
		wantText(t, p.SetWhat(what).Problem+p.Make(nil).Problem, want)
		if p.set != nil {
			t.Errorf("%s: there are shares", want)
		}
	}
}

func TestSlipInAPhrase(t *testing.T) {
	const sound = "legal winner thank year wave sausage worth useful legal winner thank yellow" // BIP-39's own example
	misspelt := strings.Replace(sound, "wave", "wvae", 1)
	p := New(memory{})
	p.SetWho(twoOfThree)
	for _, c := range []struct {
		what     What
		warnings int
	}{
		{What{Text: []byte(sound)}, 0},
		{What{Text: []byte(strings.Replace(sound, "yellow", "year", 1))}, 1},
		{What{Text: []byte(misspelt)}, 1},
		{What{Files: []File{file("words.txt", []byte(misspelt))}}, 1},
	} {
		review := p.SetWhat(c.what)
		if len(review.Warnings) != c.warnings || (review.Readout == nil) != (c.what.Files != nil) {
			t.Errorf("%q: %+v", c.what.Text, review)
		}
	}
}

func TestSetsAreNeverMixed(t *testing.T) {
	p, first := made(t, twoOfThree, will)
	if p.SetWho(twoOfThree).Problem == "" || p.SetWhat(large).Problem == "" || p.Make(nil).Fingerprint != first.Fingerprint {
		t.Error("a set has changed without being discarded")
	}
	old := saved(p, first.Holders[0].Kit)
	if now := p.Make(nil); !slices.Equal(p.set.lacking(), []string{"bo", "cy"}) || !now.Holders[0].Kit.Saved || now.Holders[0].Sheet.Saved {
		t.Errorf("%+v", now)
	}
	p.Discard()
	p.Make(nil)
	p.Discard() // of which nothing was saved
	second := p.Make(nil)
	if !slices.Equal(second.Discarded, []string{first.Mark}) || second.IsStarted ||
		!slices.Equal(second.Prefixes, []string{"share-" + first.Mark, "share-" + second.Mark}) {
		t.Errorf("%+v", second)
	}
	drill := giveBack(p, old, saved(p, second.Holders[1].Kit))
	wantText(t, p.Make(nil).IfForgotten, first.Mark, second.Mark)
	if drill.CanContinue || p.Prove().Proof != nil {
		t.Error("an old share counts in the drill")
	}
	wantText(t, string(must(json.Marshal(drill))), "another set", "!you typed")
}

func TestDrillSaysWhatItProved(t *testing.T) {
	p, handout := made(t, twoOfThree, large)
	kit := unzip(save(p, handout.Holders[0].Kit))
	slip := bytes.Replace(kit["ann.hss.txt"], []byte("001: V"), []byte("001: W"), 1)
	p.Drill(func(drill *recoverpage.Page) *recoverpage.View { return drill.Type(slip) })
	if p.Prove().Proof != nil {
		t.Error("one share is a proof")
	}
	giveBack(p, saved(p, handout.Holders[1].Sheet))
	giveBack(p, file("renamed", kit["deeds.tar.age"]))
	wantText(t, fmt.Sprint(p.Prove().Proof), "ann was read from lines", "bo was read from a file", "the share of cy can be read",
		"printed sheet of bo can", "kit of ann or bo can", "ann is clean", "Each copy of deeds.tar.age")
	giveBack(p, saved(p, handout.Holders[2].Kit))
	wantText(t, fmt.Sprint(p.Prove().Proof), "kit of ann or bo can", "!the share of cy can")

	p.set.secretSum[0] ^= 1 // as if the dealer had split something else
	if drill := p.Prove(); drill.Proof != nil || drill.Problem == "" {
		t.Error("another secret is a proof")
	}
}

func TestWhatTheOwnerKeeps(t *testing.T) {
	const policy = "name: <i>Ours {{label}}\r\nrule: A&B and bo # </pre><script>\r\n"
	what := What{Files: []File{file("<u>.txt", will.Text)}, Label: "<img src=x>"}
	p, handout := made(t, Who{Choice: PolicyFile, Files: []File{file("p.yaml", []byte(policy))}}, what)
	wantText(t, string(save(p, handout.Summary)), handout.Fingerprint, fmt.Sprintf("%x", sha256.Sum256([]byte("the recovery page"))),
		"A&amp;B and bo", "&lt;img", "{{label}}", "!<img", "!<i>", "!<u>", "!<script", "!12-34-56", fmt.Sprintf("!%x", sha256.Sum256(will.Text)))
	if kept := string(save(p, handout.Policy)); kept != policy {
		t.Errorf("the policy file is %q", kept)
	}
}

func TestNamesOnlyIfAsked(t *testing.T) {
	for show, want := range map[bool]string{false: "!Cyril", true: "Cyril"} {
		who := Who{People: people("ann", "bo", "Cyril"), Choice: AnyFew, Count: 2}
		p, handout := made(t, who, What{Text: will.Text, ShowNames: show})
		kit := unzip(save(p, handout.Holders[0].Kit))
		wantText(t, string(kit["ann.hss.txt"])+string(kit["README.txt"]), want)
	}
}

// As in "hss combine kit/*", where they would otherwise pass for damaged shares.
func TestInstructionsArePassedOver(t *testing.T) {
	p, handout := made(t, Who{People: people("ann", "bo"), Choice: AnyFew, Count: 2}, will)
	readme := string(unzip(save(p, handout.Holders[0].Kit))["README.txt"])
	in := gt.Files{"renamed": readme}.Gather(t, "renamed")
	if len(in.Shares) != 0 || gather.KindOf(in.Passed[0]) != gather.KitReadme {
		t.Errorf("got %v, and passed over %v", in.Shares, in.Passed)
	}
	if in := (gt.Files{"cat": readme + gt.Deal(t, gt.Secret, nil).Binary[0]}).Gather(t, "cat"); len(in.Passed) != 0 {
		t.Error("a share that follows them is passed over too")
	}
}
