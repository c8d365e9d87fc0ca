package recovery_test

import (
	"crypto/ed25519"
	"encoding/pem"
	"slices"
	"strings"
	"testing"

	"filippo.io/age"
	"filippo.io/age/agessh"
	"golang.org/x/crypto/ssh"

	"github.com/hss/hss/cmd/hss/internal/gather"
	gt "github.com/hss/hss/cmd/hss/internal/gather/gathertest"
	"github.com/hss/hss/cmd/hss/internal/recovery"
	"github.com/hss/hss/share"
)

func session(t *testing.T, files gt.Files, paths string) *recovery.Session {
	in := files.Inputs(t)
	s := recovery.NewSession(in, nil)
	s.Rereads = true
	for _, path := range strings.Fields(paths) {
		gt.Must(0, s.Add(in.FS, path))
	}
	return s
}

func want(t *testing.T, s *recovery.Session, next recovery.Step, states ...recovery.State) {
	t.Helper()
	status := s.Status()
	var got []recovery.State
	for _, finding := range status.Findings {
		got = append(got, finding.State)
	}
	if status.Next() != next || !slices.Equal(got, states) {
		t.Fatalf("the next step is %v, and the states are %v; want %v and %v", status.Next(), got, next, states)
	}
}

func file(name string) gather.Source { return gather.Source{Given: name, Name: name} }

func TestStates(t *testing.T) {
	split := gt.Deal(t, gt.Secret, nil)
	id, other := gt.Must(age.GenerateX25519Identity()), gt.Must(age.GenerateX25519Identity())
	files := gt.Files{
		"ann": split.Binary[0], "copy": split.Text[0], "torn": gt.Join(split.Lines(1)[:7]), "junk": "junk",
		"spoilt": gt.Spoil(split.Binary[2]), "locked": gt.Encrypt(split.Binary[2], id.Recipient()),
		"key": id.String(), "other": other.String(), "public": id.Recipient().String(),
	}
	want(t, session(t, files, "ann copy torn junk spoilt locked public"), recovery.AddShares,
		recovery.Present, recovery.Repeated, recovery.Unfinished, recovery.Unusable, recovery.Damaged, recovery.NeedsKey, recovery.Unusable)

	s := session(t, files, "ann locked other key")
	want(t, s, recovery.Compare, recovery.Present, recovery.Present, recovery.IdleKey, recovery.UsedKey)
	s.LeaveOut(file("other"), true)
	want(t, s, recovery.Compare, recovery.Present, recovery.Present, recovery.UsedKey)
	s.LeaveOut(file("key"), true) // or the share that it opened could raise no doubt
	want(t, s, recovery.Compare, recovery.Present, recovery.Present, recovery.UsedKey)
	s.LeaveOut(file("other"), false)
	want(t, s, recovery.Compare, recovery.Present, recovery.Present, recovery.IdleKey, recovery.UsedKey)

	files["zip"] = gt.Zip("a.hss", files["ann"], "c.hss.age", files["locked"], "k.txt", files["key"])
	s = session(t, files, "zip other")
	s.Status()
	s.LeaveOut(file("other"), true) // a key is no spoilt share
	want(t, s, recovery.Compare, recovery.Present, recovery.Present, recovery.UsedKey)
}

func TestRecordedFingerprintDecides(t *testing.T) {
	genuine := gt.Deal(t, gt.Secret, nil)
	planted := genuine.Other(t, "planted")
	files := gt.Files{"p": planted.Binary[0], "q": planted.Binary[1], "ann": genuine.Binary[0], "bo": genuine.Binary[1]}
	s := session(t, files, "p q ann")
	want(t, s, recovery.TypeFingerprint, recovery.Contested, recovery.Contested, recovery.Contested)

	s.Record(genuine.Fingerprint)
	want(t, s, recovery.AddShares, recovery.Foreign, recovery.Foreign, recovery.Present)
	s.LeaveOut(file("ann"), true)
	want(t, s, recovery.AddShares, recovery.Foreign, recovery.Foreign)
	if _, err := s.Start(true); err == nil || !s.Status().NoneOnRecord() {
		t.Fatal("a yes overruled the record")
	}
	s.LeaveOut(file("ann"), false)
	gt.Must(0, s.Add(s.Inputs.FS, "bo"))
	want(t, s, recovery.Ready, recovery.Foreign, recovery.Foreign, recovery.Present, recovery.Present)
	if r := gt.Must(s.Start(false)); r.Confirmation != recovery.ByRecord || r.Report().Fingerprint != genuine.Fingerprint {
		t.Errorf("got %v, of %v", r.Confirmation, r.Report().Fingerprint)
	}
}

func TestLeavingOutKeepsTheDoubt(t *testing.T) {
	genuine := gt.Deal(t, gt.Secret, nil)
	planted := genuine.Other(t, "planted")
	files := gt.Files{
		"p": planted.Binary[0], "q": planted.Binary[1], "sound": genuine.Binary[0], "spoilt": gt.Spoil(genuine.Binary[0]),
	}
	for name, doubt := range map[string]recovery.Doubt{"sound": recovery.SeveralSplits, "spoilt": recovery.BesideUnreadable} {
		s := session(t, files, name+" p")
		s.LeaveOut(file(name), true) // before there is a quorum to doubt
		gt.Must(0, s.Add(s.Inputs.FS, "q"))
		want(t, s, recovery.TypeFingerprint, recovery.Contested, recovery.Contested)
		if _, err := s.Start(true); recovery.DoubtOf(err) != doubt {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestOneFileOfAnArchive(t *testing.T) {
	split := gt.Deal(t, gt.Secret, nil)
	lock := func(seat int, passphrase string) string {
		to := gt.Must(age.NewScryptRecipient(passphrase))
		to.SetWorkFactor(1)
		return gt.Encrypt(split.Binary[seat], to)
	}
	files := gt.Files{"z": gt.Zip("a.hss", split.Binary[0], "b.hss.age", lock(1, "bo"), "c.hss.age", lock(2, "cy"))}
	bo, cy := gather.Source{Given: "z", Name: "z/b.hss.age"}, gather.Source{Given: "z", Name: "z/c.hss.age"}
	s := session(t, files, "z")
	want(t, s, recovery.AddShares, recovery.Present, recovery.NeedsPassphrase, recovery.NeedsPassphrase)
	if s.Unlock(bo, []byte("cy")) || !s.Unlock(cy, []byte("cy")) {
		t.Fatal("the second holder's passphrase opens only the second file")
	}
	want(t, s, recovery.Compare, recovery.Present, recovery.NeedsPassphrase, recovery.Present)
	s.LeaveOut(bo, true)
	want(t, s, recovery.Compare, recovery.Present, recovery.Present)

	s = session(t, files, "z")
	s.LeaveOut(bo, true)
	if !s.Unlock(cy, []byte("cy")) {
		t.Error("a file that is left out keeps another locked")
	}
}

func TestGaps(t *testing.T) {
	short, long := gt.Deal(t, gt.Secret, nil).Lines(0), gt.Deal(t, strings.Repeat("s", 1000), nil).Lines(0)
	for name, c := range map[string]struct {
		text      string
		page      int // its first line
		openEnded bool
	}{
		"one line":         {text: gt.Join(long[:30], long[31:])},
		"the start alone":  {text: gt.Join(short[:3]), openEnded: true},
		"a middle page":    {text: gt.Join(long[:22], long[43:]), page: 23},
		"the first page":   {text: gt.Join(long[22:]), page: 1},
		"the last page":    {text: gt.Join(long[:43]), page: 44},
		"most of one page": {text: gt.Join(gt.Deal(t, strings.Repeat("s", 250), nil).Lines(0)[20:])},
	} {
		gap := recovery.GapOf(session(t, gt.Files{"f": c.text}, "f").Status().Findings[0].Err)
		if gap.OpenEnded != c.openEnded || (gap.Page == nil) != (c.page == 0) || c.page > 0 && gap.Page[0] != c.page {
			t.Errorf("%s: got %+v", name, gap)
		}
	}
}

func TestContentsName(t *testing.T) {
	for _, c := range [][3]string{
		{"d/tax.pdf.age", "", "tax.pdf"}, {`d\tax.pdf (2).AGE`, "", "tax.pdf"}, {"tax.pdf.age", "will.age", "tax.pdf"},
		{"renamed", "will.txt.age", "will.txt"}, {"renamed", "", "renamed.opened"}, {".age", "", ".age.opened"},
	} {
		if got := recovery.ContentsName(c[0], &share.Info{SealedFile: c[1]}); got != c[2] {
			t.Errorf("%q: got %q", c, got)
		}
	}
}

// A file in an archive that is not named as a share is only noted while it is locked.
func TestWrongPassphraseForTheKeyOfANotedFile(t *testing.T) {
	split := gt.Deal(t, gt.Secret, nil)
	private := ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize))
	to := gt.Must(agessh.NewEd25519Recipient(gt.Must(ssh.NewPublicKey(private.Public()))))
	files := gt.Files{
		"z":   gt.Zip("a.hss", split.Binary[0], "reply", gt.Encrypt(split.Binary[1], to)),
		"key": string(pem.EncodeToMemory(gt.Must(ssh.MarshalPrivateKeyWithPassphrase(private, "", []byte("right"))))),
	}
	s, reply := session(t, files, "z key"), gather.Source{Given: "z", Name: "z/reply"}
	if s.Unlock(reply, []byte("wrong")) || !s.Unlock(reply, []byte("right")) {
		t.Fatal("only the right passphrase opens it")
	}
	want(t, s, recovery.Compare, recovery.Present, recovery.Present, recovery.UsedKey)
}
