package report

import (
	"encoding/hex"
	"encoding/json"
	"fmt"
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/hss/hss/cmd/hss/internal/gather"
	gt "github.com/hss/hss/cmd/hss/internal/gather/gathertest"
	"github.com/hss/hss/cmd/hss/internal/recovery"
	"github.com/hss/hss/share"
)

func asJSON(v any) string { return string(gt.Must(JSON(v))) }

// combined says how a recovery went, whichever way that was.
func combined(in *gather.Inputs, c Combined) string {
	var err error
	c.Recovery, err = recovery.Start(in, nil)
	if err == nil {
		err = c.Recovery.WriteSecret(new(strings.Builder))
	}
	if err != nil {
		return Error(err)
	}
	return c.String()
}

func everyReport(in *gather.Inputs) string {
	result := recovery.Verify(in, nil, nil)
	return strings.Join([]string{
		Inspected(in), asJSON(InspectedJSON(in)), Verified(result), asJSON(VerifiedJSON(result)),
		fmt.Sprint(result.Err), combined(in, Combined{}), NoShares(nil, in.Passed),
	}, "\n")
}

func TestNoReportShowsAShare(t *testing.T) {
	split := gt.Deal(t, gt.Secret, nil)
	text, lines := split.Text[0], split.Lines(0)
	for name, contents := range map[string]string{
		"sound":        text,
		"mistyped":     strings.Replace(text, lines[7], gt.Mistype(lines[7]), 1),
		"repeated":     text + lines[7],
		"lost":         strings.Replace(text, lines[7], "", 1),
		"torn":         gt.Join(lines[:6]),
		"unnumbered":   lines[7][5:] + "\n" + lines[8][5:],
		"half a line":  lines[7][:30],
		"in armor":     "-----BEGIN AGE ENCRYPTED FILE-----\n" + lines[7],
		"in age":       "age-encryption.org/v1\n" + lines[7] + "\n",
		"in a stanza":  "age-encryption.org/v1\n-> " + lines[7] + "\n",
		"in a PDF":     "%PDF-1.4\n" + lines[7],
		"in a ZIP":     "PK\x03\x04" + lines[7],
		"the secret":   gt.Secret,
		"binary, text": split.Binary[0][:60] + lines[7],
	} {
		t.Run(name, func(t *testing.T) {
			in := gt.Files{"file": contents, "d/file": contents, "bo": split.Binary[1]}.Gather(t, "file", "d", "bo")
			all := everyReport(in) + fmt.Sprint(in.AddKeys("key", []byte(contents)))
			split.WantHidden(t, all)
			gt.WantText(t, all, "!"+gt.Secret, "!%!")
		})
	}
}

func TestNamesAndLabelsStayText(t *testing.T) {
	const label = `100%s "sure" <b>&amp; $(x) \n 王`
	split := gt.Deal(t, gt.Secret, &share.Options{Label: label})
	in := gt.Files{"%d.zip": gt.Zip("%v<i>.hss", split.Text[0], "x\nsound  bo.hss", "junk")}.Gather(t, "%d.zip")
	gt.WantText(t, Inspected(in), label, "%d.zip/%v<i>.hss\n")
	gt.WantText(t, everyReport(in), "!%!", "!\nsound  bo.hss")

	var parsed struct {
		Shares []struct {
			File  string
			Split struct{ Label string }
		}
	}
	gt.Must(0, json.Unmarshal([]byte(asJSON(InspectedJSON(in))), &parsed))
	if got := parsed.Shares[0]; got.File != "%d.zip/%v<i>.hss" || got.Split.Label != label {
		t.Errorf("got %q", got)
	}
}

func TestRecoveries(t *testing.T) {
	split := gt.Deal(t, gt.Secret, nil)
	lines := split.Lines(0)
	files := gt.Files{
		"ann": split.Binary[0], "bo": split.Binary[1], "spoiled": gt.Spoil(split.Binary[2]),
		"stranger": split.Other(t, gt.Secret).Binary[0],
		"worn":     gt.Join(lines[:1], lines[2:7], []string{gt.Mistype(lines[7])}, lines[9:], split.RepairLines(0)),
	}
	for i := range 12 {
		files[fmt.Sprint("d/note", i)] = "a note"
	}
	for paths, want := range map[string][]string{
		"bo ann":         {"Recovered the secret from the shares of ann, bo.", split.Fingerprint.String(), "!Warning"},
		"ann bo spoiled": {"Warning: set aside spoiled (cy): damaged"},
		"ann ann":        {"need 1 more", "Present: ann", "given twice counts once"},
		"ann d":          {"Passed over:\n  d/note0: ", "and 2 more"},
		"ann stranger":   {"2 different splits", "--fingerprint"},
		"worn bo": {
			"Mended worn (ann)", "line 008 corrected; line 002 taken from another share; " +
				"line 009 made from the repair lines; a margin of 3 lines is left",
		},
	} {
		gt.WantText(t, combined(files.Gather(t, strings.Fields(paths)...), Combined{}), want...)
	}
}

// What verify does not vouch for must not pass for sound by going unmentioned.
func TestVerifySaysWhatItLeftOut(t *testing.T) {
	split, sealed := gt.Seal(t, "all to the cat")
	files := gt.Files{
		"d/ann.hss": split.Binary[0], "d/bo.hss": split.Binary[1], "d/will.age": sealed,
		"d/cy.heic": "\x00\x00\x00\x18ftypheic",
	}
	result := recovery.Verify(files.Gather(t, "d"), nil, nil)
	gt.WantText(t, Verified(result), "Passed over:\n  d/cy.heic: ", "sound  d/will.age", "!locked", "!NOT checked")
	gt.WantText(t, asJSON(VerifiedJSON(result)), `"ok": true`, `"passed_over": [`, "d/cy.heic", "!locked")
	result = recovery.Verify(files.Gather(t, "d/ann.hss", "d/bo.hss"), nil, nil)
	gt.WantText(t, Verified(result), "NOT checked", "!Passed")
}

func TestCommandThatOpensTheSealedFile(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the commands are quoted for another shell")
	}
	for _, c := range []struct{ sealed, wrote, want string }{
		{"will.age", "", "--unseal d/will.age -o will d\n"},
		{"will.age", "out/will", "--unseal d/will.age -o out/will --force d\n"},
		{"a b';rm x.age", "key", `--unseal 'd/a b'\'';rm x.age' -o 'a b'\'';rm x' d` + "\n"},
		{"-.age", "key", "--unseal d/-.age -o ./- d\n"}, // not to the screen
		{".age", "key", "--unseal d/.age -o OUTPUT d\n"},
		{"will", "will", "--unseal d/will -o OUTPUT d\n"},
	} {
		split := gt.Deal(t, "a key", &share.Options{Kind: share.SealedKey, SealedFile: c.sealed})
		in := gt.Files{"d/1.hss": split.Binary[0], "d/2.hss": split.Binary[1], "d/" + c.sealed: ""}.Gather(t, "d")
		gt.WantText(t, combined(in, Combined{File: c.wrote, Again: []string{"d"}}), "only a KEY", "hss combine "+c.want)
	}
}

func TestVerifiableFiles(t *testing.T) {
	var vectors struct {
		Good []struct {
			Curve  string
			Keygen struct {
				Seat                           int
				Inbox                          map[string]string
				Share, Commitment, Fingerprint string
			}
		}
	}
	gt.Must(0, json.Unmarshal(gt.Must(os.ReadFile("../../../../share/vss/testdata/v1.json")), &vectors))
	if len(vectors.Good) == 0 {
		t.Fatal("no vectors")
	}
	for _, v := range vectors.Good {
		decode := func(text string) string { return string(gt.Must(hex.DecodeString(text))) }
		own := decode(v.Keygen.Share)
		files := gt.Files{
			"share": own, "cut": own[:len(own)-1], "commitment": decode(v.Keygen.Commitment),
			"message": decode(v.Keygen.Inbox["2"]),
		}
		seat := fmt.Sprint("For seat:    ", v.Keygen.Seat)
		scalar := v.Keygen.Share[len(v.Keygen.Share)-32:]
		for path, want := range map[string][]string{
			"share":      {"a verifiable share", v.Curve, v.Keygen.Fingerprint, seat},
			"commitment": {"a verifiable commitment", v.Curve, v.Keygen.Fingerprint, "!seat"},
			"message":    {"a verifiable message", v.Curve, "From seat:   2", seat, "Ceremony", "!Fingerprint"},
			"cut":        {"damaged", "share/vss", "cut short"},
		} {
			in := files.Gather(t, path)
			gt.WantText(t, Inspected(in), want...)
			gt.WantText(t, everyReport(in), "!"+scalar)
		}
		gt.WantText(t, asJSON(InspectedJSON(files.Gather(t, "share"))), `"kind": "vss-share"`, v.Keygen.Fingerprint)
	}
}
