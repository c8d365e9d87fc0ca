package guide

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"
	"testing"

	"filippo.io/age"

	"github.com/hss/hss/cmd/hss/internal/gather"
	gt "github.com/hss/hss/cmd/hss/internal/gather/gathertest"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/recovery"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/share"
)

// A script is a person who makes entries, and then gives up. An entry of
// several lines is a paste, and one of a single line is typed key by key.
type script struct {
	entries []string
	paste   []string
	screen  strings.Builder
	given   [][]byte
}

func (s *script) ReadLine(prompt Prompt) ([]byte, error) {
	s.Notef("%s", prompt.Text)
	typed := false
	if !s.More() {
		if len(s.entries) == 0 {
			return nil, io.EOF
		}
		s.paste = strings.Split(strings.TrimSuffix(s.entries[0], "\n"), "\n")
		s.entries = s.entries[1:]
		typed = len(s.paste) == 1
	}
	line := []byte(s.paste[0])
	s.paste = s.paste[1:]
	if typed || prompt.ShowPaste {
		for n := range min(len(line), 100) {
			s.Notef("[%s]", prompt.Echo(line[:n+1]))
		}
	}
	s.given = append(s.given, line)
	return line, nil
}

func (s *script) More() bool                       { return len(s.paste) > 0 }
func (s *script) Drain()                           { s.paste = nil }
func (s *script) Notef(format string, args ...any) { fmt.Fprintf(&s.screen, format+"\n", args...) }

// said is the screen without the echo of what was typed.
func (s *script) said() string {
	var said strings.Builder
	for line := range strings.Lines(s.screen.String()) {
		if line[0] != '[' {
			said.WriteString(line)
		}
	}
	return said.String()
}

// converse returns the secret that a guided recovery gives.
func converse(t *testing.T, in *gather.Inputs, want *share.Fingerprint, entries ...string) (*script, string, error) {
	t.Helper()
	s := &script{entries: entries}
	quorum, err := (&Guide{Console: s, Session: recovery.NewSession(in, want)}).Collect()
	for _, line := range s.given {
		if strings.Trim(string(line), "\x00") != "" {
			t.Errorf("%.20q was not wiped", line)
		}
	}
	if len(s.entries) > 0 {
		t.Errorf("it ended with %d entries to come:\n%s", len(s.entries), s.said())
	}
	if err != nil {
		return s, "", err
	}
	var secret strings.Builder
	err = quorum.WriteSecret(&secret)
	return s, secret.String(), err
}

// recovers wants the entries to give the secret, and the words to be said in this order.
func recovers(t *testing.T, files gt.Files, entries []string, words ...string) *script {
	t.Helper()
	s, secret, err := converse(t, files.Inputs(t), nil, entries...)
	if secret != gt.Secret {
		t.Fatalf("got %q, %v, after:\n%s", secret, err, s.said())
	}
	rest := s.said()
	for _, word := range words {
		var found bool
		_, rest, found = strings.Cut(rest, word)
		if !found {
			t.Fatalf("no %q, in its turn, in:\n%s", word, s.said())
		}
	}
	return s
}

func TestTyping(t *testing.T) {
	split := gt.Deal(t, gt.Secret, nil)
	ann, bo, repair := split.Lines(0), split.Lines(1), split.RepairLines(0)
	entries := []string{
		"help", strings.ToLower(ann[0]), ann[0], "2:" + ann[1][4:], ann[2][:30], repair[1][:30], gt.Mistype(ann[2]),
		ann[3][:20] + "???" + ann[3][23:], bo[0], "",
	}
	entries = append(entries, ann[4:7]...)
	entries = append(entries, ann[8:]...)
	entries = append(entries, repair[0], repair[1])
	entries = append(entries, bo[4:]...)
	s := recovers(t, nil, append(entries, "yes"),
		"Drag the file", "Good. Next is line 002.", "Line 001 is there already",
		"Line 002 is mistyped, but can be mended",
		"Line 003 is mistyped, and was not taken", "Line R002 is mistyped, and was not taken", "Next is line 004",
		"Next is line 005", "belongs to another share", "all that come after", "Still lacking: 008",
		"Accepted the share of ann", "line 008 made from the repair lines", "Needed:  1 more", "whole already",
		"Accepted the share of bo", "taken from another share", split.Fingerprint.String())
	split.WantHidden(t, s.screen.String())
}

// watchedFS notes each name that is handed to the system.
type watchedFS struct {
	fs.FS
	names *strings.Builder
}

func (w watchedFS) Open(name string) (fs.File, error) {
	w.names.WriteString(name + "\n")
	return w.FS.Open(name)
}

func TestSlipsStayHidden(t *testing.T) {
	split := gt.Deal(t, gt.Secret, nil)
	line, repair := split.Lines(0)[7], split.RepairLines(0)[0]
	var entries []string
	for _, mark := range strings.Split(pathMarks, "") {
		for _, typed := range []string{line, repair, "8" + line[3:], line[5:], "> " + line} {
			entries = append(entries, typed+mark, typed[:25]+mark+typed[26:])
		}
		squeezed := strings.ReplaceAll(line, " ", "")
		entries = append(entries, "8"+mark+line[4:], squeezed+mark, "ann "+line+mark, "./ann "+line[5:])
	}
	in := gt.Files{"ann": split.Binary[0]}.Inputs(t)
	watched := watchedFS{FS: in.FS, names: new(strings.Builder)}
	in.FS = watched
	s, _, _ := converse(t, in, nil, entries...)
	split.WantHidden(t, s.screen.String())
	for name := range strings.Lines(watched.names.String()) {
		if !strings.HasPrefix(name, "./ann") {
			split.WantHidden(t, name)
		}
	}

	// Even if a slip hides its number.
	s, _, _ = converse(t, gt.Files{}.Inputs(t), nil, "."+line[1:], line[5:8]+"/"+line[9:], "~/ann.hss")
	split.WantHidden(t, s.screen.String())
	gt.WantText(t, s.screen.String(), "[~/ann.hss]")
}

func TestShowAndHide(t *testing.T) {
	split := gt.Deal(t, gt.Secret, nil)
	lines := split.Lines(0)
	s, _, _ := converse(t, gt.Files{}.Inputs(t), nil, "show", lines[7], "HIDE", lines[8], "show\n"+lines[9], lines[10])
	gt.WantText(t, s.screen.String(), lines[7], "!"+lines[8][5:14], "!"+lines[9][5:14], "!"+lines[10][5:14])
}

func TestPaths(t *testing.T) {
	split := gt.Deal(t, gt.Secret, nil)
	files := gt.Files{
		"ann's share.hss": split.Binary[0], "2024/bo.hss": split.Binary[1], "001.txt": split.Text[0],
		"my shares/cy.hss": split.Binary[2], "junk": "junk", "empty/notes.txt": "notes",
	}
	for _, entry := range []string{
		`"ann's share.hss" 2024/bo.hss`, `001.txt 'my shares/cy.hss' `, "2024/*.hss 001.txt", "2024\nmy shares",
		"ann's share.hss\nmy shares/cy.hss",
	} {
		recovers(t, files, []string{entry, "y"})
	}
	recovers(t, files, []string{"nowhere.hss", "junk", "empty", "2024 gone.hss", "2024", "001.txt", "y"},
		"neither", "Not taken: junk", "no shares in empty", "Accepted the share of bo", "gone.hss: no such file",
		"here already")
}

// The words around a share are not signed, so anyone may have written them.
func TestPastedWordsNameNoFile(t *testing.T) {
	split := gt.Deal(t, gt.Secret, nil)
	files := gt.Files{"dev/tty": split.Binary[2], "bo": split.Binary[1]}
	pasted := strings.Replace(split.Text[0], "\n", "\ndev/tty\n", 1) + "dev/tty"
	gt.WantText(t, recovers(t, files, []string{pasted, "bo", "y"}).said(), "!cy")
}

func TestOtherSplit(t *testing.T) {
	split := gt.Deal(t, gt.Secret, nil)
	other, right := split.Other(t, "another"), split.Fingerprint.String()
	s := recovers(t, nil, []string{split.Text[0], other.Text[2], split.Text[1], "y", "trust", right},
		"2 different", "could have been planted", "A yes will not do")
	gt.WantText(t, s.said(), "!Accepted the share of cy", "!Accepted the share of bo")

	entries := []string{other.Text[1], other.Text[2], split.Text[0], split.Text[1]}
	s, secret, err := converse(t, gt.Files{}.Inputs(t), &split.Fingerprint, entries...)
	gt.WantText(t, s.said(), "Not taken: the share of cy belongs to another split", "!(yes/no)")
	if secret != gt.Secret {
		t.Errorf("got %q, %v", secret, err)
	}

	// A quorum that is refused does not stand in the way of the real one.
	recovers(t, nil, []string{other.Text[0] + other.Text[1], "no", split.Text[0], right, split.Text[1]},
		other.Fingerprint.String(), "They are kept", "not yet enough", "Accepted the share of bo")
}

func TestFingerprintQuestion(t *testing.T) {
	split := gt.Deal(t, gt.Secret, nil)
	quorum, right := split.Text[0]+split.Text[1], split.Fingerprint.String()
	wrong := split.Other(t, "another").Fingerprint.String()
	answers := []string{quorum, "I don't know", "", split.Lines(2)[7], wrong, "No", "", strings.ToUpper(right)}
	s := recovers(t, nil, answers,
		"If there is no record", "NOT the same", "They are kept", "Fingerprint on record", "Fingerprint confirmed")
	split.WantHidden(t, s.screen.String())
	gt.WantText(t, s.screen.String(), "["+wrong+"]")

	s = recovers(t, nil, []string{quorum, "trust"}, "not checked against a record")
	gt.WantText(t, s.said(), "!Fingerprint confirmed")

	files := gt.Files{"both": quorum}
	for _, entries := range [][]string{
		{quorum}, {quorum, "n"}, {quorum + "yes\nyes"}, {quorum + right}, {"both\nyes\nyes"}, {quorum, "what\nyes"},
		{quorum, wrong, "yes"}, {quorum, wrong, "no", "", "trust"},
	} {
		_, secret, err := converse(t, files.Inputs(t), nil, entries...)
		if !errors.As(err, new(*problem.Distrust)) {
			t.Errorf("got %q, %v", secret, err)
		}
	}
}

func TestEncryptedShares(t *testing.T) {
	split := gt.Deal(t, gt.Secret, nil)
	id := gt.Must(age.GenerateX25519Identity())
	armored := gt.Armor(gt.Encrypt(split.Binary[0], id.Recipient()))
	files := gt.Files{"ann.key": id.String(), "bo": split.Binary[1], "ann.age": armored}
	recovers(t, files, []string{"bo", "ann.age", "ann.key", "y"}, "path of an identity", "as an identity")
	recovers(t, files, []string{"bo", armored, "ann.key", "y"})

	// A real share that came before its key still stands against planted ones.
	planted := split.Other(t, "planted")
	for _, genuine := range []string{"ann.age", armored} {
		_, secret, err := converse(t, files.Inputs(t), nil, genuine, "ann.key", planted.Text[0], planted.Text[1], "yes")
		if !errors.As(err, new(*problem.Distrust)) {
			t.Errorf("got %q, %v", secret, err)
		}
	}
	recovers(t, files, []string{"ann.key", armored, "bo", "y"})

	// A row at a time, as over a slow line.
	rows := strings.Split(strings.TrimSpace(armored), "\n")
	recovers(t, files, append(append([]string{"ann.key"}, rows...), "bo", "y"))
	// Cut short.
	cut := gt.Join(rows[:4])
	recovers(t, files, []string{"ann.key", cut, "", cut, "bo", armored, "y"},
		"no END line yet", "Not taken", "no END line yet", "Not taken", "Accepted the share of bo")
}

// Nothing that went before keeps a whole share from being taken.
func TestFreshStart(t *testing.T) {
	split := gt.Deal(t, gt.Secret, nil)
	lines := split.Lines(0)
	tooLong := strings.Repeat(strings.Repeat("-", 60_000)+"\n", 20)
	for _, before := range []string{gt.Join(lines[:6]), gt.Join(lines[:3], lines[:3]), gt.Mistype(lines[7]), tooLong} {
		recovers(t, nil, []string{before, split.Text[0], split.Text[0], split.Text[1], "y"})
	}
}

func TestGivingUp(t *testing.T) {
	split := gt.Deal(t, gt.Secret, nil)
	_, _, err := converse(t, gt.Files{}.Inputs(t), nil, split.Lines(0)[0])
	gt.WantText(t, fmt.Sprint(err), "no whole share")
	_, _, err = converse(t, gt.Files{}.Inputs(t), nil, split.Text[0], split.Lines(1)[7])
	if !errors.As(err, new(*scheme.QuorumError)) || errors.Is(err, share.ErrDamaged) {
		t.Errorf("got %v", err)
	}
}

func TestUnseal(t *testing.T) {
	split, sealed := gt.Seal(t, "all to the cat")
	_, stranger := gt.Seal(t, "all to the dog")
	files := gt.Files{"ann": split.Binary[0], "bo": split.Binary[1], "will.age": sealed, "other": stranger, "renamed": sealed,
		"spoilt/will.age": gt.Spoil(sealed)}
	unseal := func(paths string, entries ...string) (string, error) {
		in := files.Gather(t, strings.Fields(paths)...)
		quorum := gt.Must(recovery.Start(in, nil))
		s := &script{entries: entries}
		g := &Guide{Console: s, Session: recovery.NewSession(in, nil)}
		plain, _, err := g.Unseal(nil, quorum, gt.Must(quorum.Key()))
		gt.WantText(t, s.screen.String(), "sealed file will.age", "!AGE-SECRET")
		gt.WantText(t, s.said(), "!"+split.Lines(2)[7][5:])
		return string(gt.Must(io.ReadAll(plain))), err
	}
	for paths, entries := range map[string][]string{
		"ann bo":        {"gone", "ann", "other", "spoilt/will.age", split.Lines(2)[7], "'will.age'"},
		"ann bo spoilt": {"will.age"}, "ann bo will.age": nil, "ann other renamed bo": nil,
	} {
		if got, err := unseal(paths, entries...); got != "all to the cat" {
			t.Errorf("%s: got %q, %v", paths, got, err)
		}
	}
	if got, err := unseal("ann bo", ""); err != nil || !strings.HasPrefix(got, "AGE-SECRET") {
		t.Errorf("Enter does not give the key: %v", err)
	}
	if _, err := unseal("ann bo"); err == nil {
		t.Error("giving up gives out the key")
	}
}

func TestKeyOffersTheFilesThatCameWithIt(t *testing.T) {
	id := gt.Must(age.GenerateX25519Identity())
	split := gt.Deal(t, id.String(), &share.Options{Kind: share.AgeIdentity})
	files := gt.Files{"ann": split.Binary[0], "bo": split.Binary[1], "tax.age": gt.Encrypt("tax", id.Recipient())}
	for paths, want := range map[string]string{"ann bo": id.String(), "ann bo tax.age": "tax"} {
		in := files.Gather(t, strings.Fields(paths)...)
		quorum := gt.Must(recovery.Start(in, nil))
		g := &Guide{Console: &script{entries: []string{"tax.age"}}, Session: recovery.NewSession(in, nil)}
		plain, _, err := g.Unseal(nil, quorum, gt.Must(quorum.Key()))
		if err != nil || string(gt.Must(io.ReadAll(plain))) != want {
			t.Errorf("%s: %v", paths, err)
		}
	}
}

func TestAskOutput(t *testing.T) {
	s := &script{entries: []string{"", "-", "taken", "'new file' "}}
	var tried []string
	err := (&Guide{Console: s}).AskOutput(func(path string) error {
		tried = append(tried, path)
		if path == "taken" {
			return fs.ErrExist
		}
		return nil
	})
	if err != nil || strings.Join(tried, ",") != "taken,new file" {
		t.Errorf("tried %q: %v", tried, err)
	}
	gt.WantText(t, s.said(), "already exists")
}
