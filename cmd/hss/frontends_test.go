package main

import (
	"bytes"
	"encoding/json"
	"image"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"filippo.io/age"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/gather"
	gt "github.com/hss/hss/cmd/hss/internal/gather/gathertest"
	"github.com/hss/hss/cmd/hss/internal/guide"
	"github.com/hss/hss/cmd/hss/internal/recoverpage"
	"github.com/hss/hss/cmd/hss/internal/recovery"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/share"
)

// An outcome is what a front end makes of some files.
type outcome struct {
	secret string
	doubt  bool // it wants the fingerprint on record
}

// A frontEnd is given all the files in the current folder, and the fingerprint
// if that is not "". Otherwise its user answers yes to whatever is asked.
type frontEnd func(t *testing.T, names []string, fingerprint string) outcome

func TestFrontEndsAgree(t *testing.T) {
	genuine := gt.Deal(t, gt.Secret, nil)
	planted := genuine.Other(t, "planted")
	ann, bo, cy := genuine.Binary[0], genuine.Binary[1], genuine.Binary[2]
	pair := planted.Binary[0] + planted.Binary[1]
	alone := string(must(share.Split([]byte("planted"), must(scheme.New(scheme.Threshold(1, 1))), nil))[0].Bytes())
	locked := gt.Encrypt(cy, must(age.GenerateX25519Identity()).Recipient())
	lines := genuine.Lines(1)
	gives, doubts := outcome{secret: gt.Secret}, outcome{doubt: true}

	for name, c := range map[string]struct {
		files    gt.Files
		withYes  outcome
		onRecord string // the secret, given the genuine fingerprint
	}{
		"a quorum":            {gt.Files{"a": ann, "b": genuine.Text[1]}, gives, gt.Secret},
		"too few":             {gt.Files{"a": ann}, outcome{}, ""},
		"one share twice":     {gt.Files{"a": ann, "b": genuine.Text[0]}, outcome{}, ""},
		"a share in parts":    {gt.Files{"a": ann, "b": gt.Join(lines[:9]), "c": gt.Join(lines[9:])}, gives, gt.Secret},
		"a surplus damaged":   {gt.Files{"a": ann, "b": bo, "c": gt.Spoil(cy)}, gives, gt.Secret},
		"a needed damaged":    {gt.Files{"a": ann, "c": gt.Spoil(cy)}, outcome{}, ""},
		"a surplus locked":    {gt.Files{"a": ann, "b": bo, "c": locked}, gives, gt.Secret},
		"junk beside":         {gt.Files{"a": ann, "b": bo, "c": "junk"}, gives, gt.Secret},
		"an old share first":  {gt.Files{"0": planted.Binary[2], "a": ann, "b": bo}, doubts, gt.Secret},
		"a planted pair":      {gt.Files{"0": planted.Binary[0], "1": planted.Binary[1], "a": ann}, doubts, ""},
		"two quorums":         {gt.Files{"0": pair, "a": ann, "b": bo}, doubts, gt.Secret},
		"two halves":          {gt.Files{"0": planted.Binary[0], "a": ann}, doubts, ""},
		"the real one spoilt": {gt.Files{"0": planted.Binary[0], "1": planted.Binary[1], "a": gt.Spoil(ann)}, doubts, ""},
		"the real one torn":   {gt.Files{"0": pair, "b": gt.Join(lines[7:])}, doubts, ""},
		"the real one locked": {gt.Files{"0": gt.Zip("p.hss", pair), "c": locked}, doubts, ""},
		"one opens alone":     {gt.Files{"0": alone, "a": ann[:5]}, doubts, ""},
		"wholly replaced":     {gt.Files{"0": pair}, outcome{secret: "planted"}, ""},
	} {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			for path, contents := range c.files {
				must(0, os.WriteFile(path, []byte(contents), 0o600))
			}
			names := slices.Sorted(maps.Keys(c.files))
			for which, run := range map[string]frontEnd{"command": byCommand, "guide": byGuide, "page": byPage} {
				if got := run(t, names, ""); got != c.withYes {
					t.Errorf("the %s gives %+v, want %+v", which, got, c.withYes)
				}
				if got := run(t, names, genuine.Fingerprint.String()); got != (outcome{secret: c.onRecord}) {
					t.Errorf("with the fingerprint, the %s gives %+v, want %q", which, got, c.onRecord)
				}
			}
		})
	}
}

func byCommand(t *testing.T, names []string, fingerprint string) outcome {
	out := filepath.Join(t.TempDir(), "out")
	args := append([]string{"combine", "-o", out}, names...)
	if fingerprint != "" {
		args = append(args, "--fingerprint", fingerprint)
	}
	err := run(args)
	secret, _ := os.ReadFile(out)
	return outcome{secret: string(secret), doubt: recovery.DoubtOf(err) != recovery.NoDoubt}
}

// A typist enters some lines, and then gives up.
type typist struct{ lines []string }

func (p *typist) ReadLine(guide.Prompt) ([]byte, error) {
	if len(p.lines) == 0 {
		return nil, io.EOF
	}
	line := p.lines[0]
	p.lines = p.lines[1:]
	return []byte(line), nil
}

func (*typist) More() bool           { return false }
func (*typist) Drain()               {}
func (*typist) Notef(string, ...any) {}

func byGuide(_ *testing.T, names []string, fingerprint string) outcome {
	in := &gather.Inputs{FS: os.DirFS("."), Ring: new(agekeys.Ring)}
	defer in.Close()
	var recorded *share.Fingerprint
	if fingerprint != "" {
		recorded = new(must(share.ParseFingerprint(fingerprint)))
	}
	session := recovery.NewSession(in, recorded)
	person := &typist{lines: []string{strings.Join(names, " "), "yes", "trust", "", "yes"}}
	quorum, err := (&guide.Guide{Console: person, Session: session}).Collect()
	if err != nil {
		return outcome{doubt: session.Status().Doubt != recovery.NoDoubt}
	}
	var secret strings.Builder
	must(0, quorum.WriteSecret(&secret))
	return outcome{secret: secret.String()}
}

type browser struct{}

func (browser) Progress(string, float64)  {}
func (browser) NewOutput() io.Writer      { return new(bytes.Buffer) }
func (browser) Decode([]byte) image.Image { return nil }

func byPage(_ *testing.T, names []string, fingerprint string) outcome {
	var files []recoverpage.File
	for _, name := range names {
		data := must(os.ReadFile(name))
		files = append(files, recoverpage.File{Path: name, Size: int64(len(data)), Data: bytes.NewReader(data)})
	}
	page := recoverpage.New(browser{})
	page.Add(files)
	if fingerprint != "" {
		page.Record(fingerprint)
	}
	view := page.Confirm(true)
	if view.Secret == nil {
		return outcome{doubt: view.Doubt != ""}
	}
	return outcome{secret: view.Secret.Output.(*bytes.Buffer).String()}
}

func TestRepliesWithoutAFingerprintAreWarnedOf(t *testing.T) {
	w := newWorkdir(t)
	w.write("secret", []byte(gt.Secret))
	var split struct{ Fingerprint string }
	var invited struct{ Recipient, Code string }
	must(0, json.Unmarshal(w.run("hss split -t 2 --holders ann,bo --json secret"), &split))
	must(0, json.Unmarshal(w.run("hss invite -o invite.key --json"), &invited))
	w.run("hss send -o reply shares/ann.hss --to", invited.Recipient, "--code", invited.Code)
	const warning = "anyone can write a reply"
	for i, command := range []string{"combine", "verify", "reshare -t 1 -n 1 -o next"} {
		line := "hss " + command + " -i invite.key shares/bo.hss "
		w.wantStatus(0, line+"reply", warning)
		must(0, os.RemoveAll(w.path("next")))
		w.wantStatus(0, line+"reply --fingerprint "+split.Fingerprint, "!"+warning)
		if i == 0 {
			w.wantStatus(0, line+"shares/ann.hss", "!"+warning, "!has served")
		}
	}
}
