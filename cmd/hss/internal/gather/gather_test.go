package gather_test

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"testing/iotest"

	"filippo.io/age"

	"github.com/hss/hss/cmd/hss/internal/gather"
	gt "github.com/hss/hss/cmd/hss/internal/gather/gathertest"
	"github.com/hss/hss/cmd/hss/internal/recovery"
	"github.com/hss/hss/share"
)

// wantShares wants, for each share in turn, its holder if it is sound, and otherwise words of its fault.
func wantShares(t *testing.T, in *gather.Inputs, want ...string) {
	t.Helper()
	var got []string
	for _, r := range in.Shares {
		if r.Err() == nil {
			got = append(got, r.Header().Holder)
		} else {
			got = append(got, r.Err().Error())
		}
	}
	matches := func(got, want string) bool {
		return got == want || len(want) > len("ann") && strings.Contains(got, want)
	}
	if !slices.EqualFunc(got, want, matches) {
		t.Errorf("got %q, want %q; passed over %v", got, want, in.Passed)
	}
}

func wantSecret(t *testing.T, in *gather.Inputs, want string) {
	t.Helper()
	got, err := gt.Recover(in, nil)
	if err != nil || got != want {
		t.Errorf("got %.40q, %v", got, err)
	}
}

// read gathers one file, with the identities if any are given.
func read(t *testing.T, contents string, ids ...*age.X25519Identity) *gather.Inputs {
	t.Helper()
	in := gt.Files{"file": contents}.Inputs(t)
	for _, id := range ids {
		gt.Must(0, in.AddKeys("key", []byte(id.String())))
	}
	gt.Must(0, in.AddPath("file"))
	in.Settle()
	return in
}

func TestFolder(t *testing.T) {
	split := gt.Deal(t, gt.Secret, nil)
	files := gt.Files{
		"d/ann.hss":                      split.Binary[0],
		"d/ann.hss:Zone.Identifier":      "[ZoneTransfer]\r\nZoneId=3\r\n",
		"d/._ann.hss":                    "\x00\x05\x16\x07",
		"d/.hidden.hss":                  split.Binary[2],
		"d/Thumbs.db":                    "\xd0\xcf\x11\xe0",
		"d/from bo.eml":                  "Here it is.\n\n" + split.Text[1],
		"d/notes.txt":                    "Call the notary.",
		"d/old/cy.hss":                   split.Binary[2],
		"d/wrong.hss":                    "Call the notary.",
		"d/ann.hss\uf03aZone.Identifier": "[ZoneTransfer]",
	}
	in := files.Gather(t, "d")
	wantShares(t, in, "ann", "bo", "wrong.hss: not an hss share")
	gt.WantText(t, fmt.Sprint(in.Passed), "notes.txt", "old: a folder", "!Zone", "!Thumbs", "!hidden")
	wantSecret(t, in, gt.Secret)

	// As a shell's "d/*" gives them.
	wantShares(t, files.Gather(t, "d/ann.hss", "d/ann.hss:Zone.Identifier", "d/Thumbs.db"), "ann")
	gt.WantText(t, fmt.Sprint(in.AddPath("nowhere")), "nowhere: no such file")
}

func TestPipeInFolderIsNotOpened(t *testing.T) {
	pipe := &fstest.MapFile{Mode: fs.ModeNamedPipe, Data: []byte(gt.Deal(t, gt.Secret, nil).Binary[0])}
	in := gt.Files{}.Inputs(t)
	in.FS = fstest.MapFS{"d/ann.hss": pipe}
	gt.Must(0, in.AddPath("d"))
	in.Settle()
	wantShares(t, in, "it is not a file")
}

func TestNamesStayOnOneLine(t *testing.T) {
	split := gt.Deal(t, gt.Secret, nil)
	const forged = "x.hss\nSplit: 0000"
	files := gt.Files{"d/" + forged: split.Binary[0], "d/sub\ndir/x": "", "a.zip": gt.Zip(forged, "no", "b\nc", "no")}
	in := files.Gather(t, "d", "a.zip")
	wantShares(t, in, "ann", "not an hss share")
	gt.WantText(t, fmt.Sprint(in.Shares, in.Passed), "!\n", `x.hss\u000aSplit`)
}

func TestFailingReader(t *testing.T) {
	split := gt.Deal(t, strings.Repeat("long", 2000), nil)
	broken := errors.New("the disk is failing")
	text := split.Text[0]
	for _, contents := range []string{"", split.Binary[0][:5000], text[:100], text[:9000], "%PDF-1.4"} {
		in := gt.Files{}.Inputs(t)
		in.Add("file", io.MultiReader(strings.NewReader(contents), iotest.ErrReader(broken)))
		in.Settle()
		if !slices.ContainsFunc(in.Shares, func(r *share.Reader) bool { return errors.Is(r.Err(), broken) }) {
			t.Errorf("after %d bytes, the failure is not told: %v", len(contents), in.Shares[0].Err())
		}
	}
}

// Shares are held in memory or streamed, by their lengths and their wrappings.
func TestLongShares(t *testing.T) {
	id := gt.Must(age.GenerateX25519Identity())
	for _, size := range []int{4 << 10, 513 << 10, gather.MaxText + 1} {
		secret := strings.Repeat("s", size)
		split := gt.Deal(t, secret, nil)
		locked := gt.Encrypt(split.Binary[1], id.Recipient())
		files := gt.Files{
			"id.key": id.String(), "ann": split.Binary[0], "bo.age": locked, "bo.asc": gt.Armor(locked),
			"cy.zip": gt.Zip("cy.hss", split.Binary[2]), "cy.txt": split.Text[2],
		}
		for _, paths := range [][]string{{"id.key", "ann", "bo.age", "cy.zip"}, {"id.key", "bo.asc", "cy.txt"}} {
			in := files.Gather(t, paths...)
			wantShares(t, in, []string{"ann", "bo", "cy"}[4-len(paths):]...)
			wantSecret(t, in, secret)
		}
	}
}

func TestPartsInAnyOrder(t *testing.T) {
	split := gt.Deal(t, gt.Secret, nil)
	lines := split.Lines(0)
	files := gt.Files{
		"start":  gt.Join(lines[:5]),
		"middle": gt.Join(lines[4:8], []string{gt.Mistype(lines[8])}),
		"end":    gt.Join(lines[10:], split.RepairLines(0)[:1]),
		"bo":     split.Binary[1],
	}
	for _, order := range []string{
		"start middle end", "start end middle", "middle start end",
		"middle end start", "end start middle", "end middle start",
	} {
		in := files.Gather(t, strings.Fields(order+" bo")...)
		wantShares(t, in, "ann", "bo")
		wantSecret(t, in, gt.Secret)
		mending := in.Mends[in.Shares[0]]
		if got := fmt.Sprint(mending.Lines.Corrected, mending.Lost()); got != "009 010" {
			t.Errorf("%s: corrected and lost: %s", order, got)
		}
	}
	wantShares(t, files.Gather(t, "start", "end"), "lines 006 to 010 are mistyped or missing")
}

func TestCopiesAreJudgedApart(t *testing.T) {
	split := gt.Deal(t, gt.Secret, nil)
	lines := split.Lines(0)
	files := gt.Files{
		"whole":   split.Text[0],
		"slipped": strings.Replace(split.Text[0], lines[6], gt.Mistype(lines[6]), 1),
		"torn":    gt.Join(lines[:3], lines[9:]),
	}
	in := files.Gather(t, "whole", "slipped", "torn")
	wantShares(t, in, "ann", "ann", "are mistyped or missing")
	if err := in.Fault(in.Shares[0]); err != nil {
		t.Error(err)
	}
	slip := in.Fault(in.Shares[1])
	gt.WantText(t, fmt.Sprint(slip), "slipped (ann)", "line 007 is mistyped", "can be mended")
	if !errors.Is(slip, share.ErrDamaged) {
		t.Errorf("%v does not count as damage", slip)
	}
}

func TestEnter(t *testing.T) {
	split := gt.Deal(t, gt.Secret, nil)
	in := gt.Files{}.Inputs(t)
	if gt.Must(in.Enter([]byte("good morning\n"))) {
		t.Error("words were taken for a share")
	}
	lines := slices.Concat(split.Lines(0), split.Lines(1))
	slices.Reverse(lines)
	for _, line := range lines {
		if !gt.Must(in.Enter([]byte(line))) {
			t.Fatalf("line %s was not taken", line[:3])
		}
		in.Settle()
	}
	wantSecret(t, in, gt.Secret)
	if _, err := in.Enter(make([]byte, gather.MaxText)); !errors.Is(err, gather.ErrTooMuchText) {
		t.Errorf("got %v", err)
	}
}

func TestOne(t *testing.T) {
	split := gt.Deal(t, gt.Secret, nil)
	files := gt.Files{"ann": split.Binary[0], "copy": split.Text[0], "bo": split.Binary[1], "junk": "junk"}
	own, err := recovery.One(files.Gather(t, "junk", "ann", "copy"))
	if err != nil || len(own.Shares) != 1 || own.Shares[0].Name() != "ann" || len(own.LeftOut) != 1 {
		t.Errorf("got %v, %v", own, err)
	}
	for want, paths := range map[string][]string{
		"bo is a second share": {"ann", "bo"}, "no sound share": {"junk"}, "no share": nil,
	} {
		_, err := recovery.One(files.Gather(t, paths...))
		gt.WantText(t, fmt.Sprint(err), want)
	}
}

func TestPlantedQuorum(t *testing.T) {
	genuine := gt.Deal(t, gt.Secret, nil)
	planted := genuine.Other(t, "the planted key")
	lines := genuine.Lines(0)
	quorum := planted.Text[0] + planted.Text[1]
	id := gt.Must(age.GenerateX25519Identity())
	lock := func(text string) string { return gt.Armor(gt.Encrypt(text, id.Recipient())) }
	plants := map[string]string{
		"text":    quorum,
		"binary":  planted.Binary[0] + planted.Binary[1],
		"archive": gt.Zip("a.hss", planted.Binary[0], "deep/b.txt", planted.Text[1]),
		"armors":  lock(planted.Binary[0]) + lock(planted.Binary[1]),
		"mixed":   planted.Text[0] + lock(planted.Binary[1]),
		// These lines join those of the torn share, so that its fault is partly the plant's.
		"with genuine lines": quorum + gt.Join(lines[4:7]),
	}
	spoiled := map[string]string{
		"cut": genuine.Binary[0][:5], "torn": gt.Join(lines[7:]), "changed": gt.Spoil(genuine.Binary[0]),
	}
	for plant, contents := range plants {
		for how, damaged := range spoiled {
			files := gt.Files{"id.key": id.String(), "d/0.hss": contents, "d/ann.hss": damaged}
			if got, err := gt.Recover(files.Gather(t, "id.key", "d"), nil); !errors.Is(err, share.ErrUnconfirmed) {
				t.Errorf("%s beside a %s share: got %q, %v", plant, how, got, err)
			}
			if got, err := gt.Recover(files.Gather(t, "id.key", "d"), &planted.Fingerprint); got != "the planted key" {
				t.Errorf("%s with its fingerprint: %v", plant, err)
			}
		}
	}

	// One file or archive of sound shares with a damaged one among them is no plant.
	cy := gt.Spoil(genuine.Binary[2])
	wantSecret(t, read(t, genuine.Binary[0]+genuine.Binary[1]+cy), gt.Secret)
	wantSecret(t, read(t, gt.Zip("a.hss", genuine.Binary[0], "b.hss", genuine.Binary[1], "c.hss", cy[:5])), gt.Secret)
}
