package recovery_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	gt "github.com/hss/hss/cmd/hss/internal/gather/gathertest"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/recovery"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/share"
)

func isDistrust(err error) bool { return errors.As(err, new(*problem.Distrust)) }

func TestVerify(t *testing.T) {
	split := gt.Deal(t, gt.Secret, nil)
	line := split.Lines(2)[7]
	repair := split.RepairLines(2)[0]
	files := gt.Files{
		"ann": split.Binary[0], "bo": split.Text[1], "cy": split.Binary[2], "junk": "junk",
		"spoiled":  gt.Spoil(split.Binary[2]),
		"slipped":  strings.Replace(split.Text[2], line, gt.Mistype(line), 1),
		"repair":   strings.Replace(split.Text[2], repair, gt.Mistype(repair), 1),
		"stranger": split.Other(t, gt.Secret).Binary[2],
	}
	for _, c := range []struct {
		paths, tried string
		want         error
	}{
		{"ann", "", nil},
		{"ann ann", "", nil},
		{"bo ann", "ann bo", nil},
		{"ann bo cy", "ann bo cy", nil},
		{"ann bo spoiled", "ann bo", share.ErrDamaged},
		{"ann slipped", "ann cy", share.ErrDamaged},
		{"ann repair", "ann cy", share.ErrDamaged},
		{"ann bo junk", "ann bo", share.ErrNotShare},
	} {
		result := recovery.Verify(files.Gather(t, strings.Fields(c.paths)...), &split.Fingerprint, nil)
		trial := result.Trials[0]
		if !errors.Is(result.Err, c.want) || strings.Join(trial.Tried, " ") != c.tried {
			t.Errorf("%s: tried %v: %v", c.paths, trial.Tried, result.Err)
		}
		if (trial.Lacking != nil) != (c.tried == "") {
			t.Errorf("%s: lacking: %v", c.paths, trial.Lacking)
		}
	}
	if err := recovery.Verify(files.Gather(t, "ann", "bo", "stranger"), &split.Fingerprint, nil).Err; !isDistrust(err) {
		t.Errorf("two splits: %v", err)
	}
	if err := recovery.Verify(files.Gather(t, "stranger"), &split.Fingerprint, nil).Err; !isDistrust(err) {
		t.Errorf("another split: %v", err)
	}
	if err := recovery.Verify(files.Gather(t), nil, nil).Err; !errors.Is(err, recovery.ErrNoShares) {
		t.Errorf("nothing: %v", err)
	}
}

// Damage past the first chunk shows only to one who reads to the end.
func TestLongSharesAreReadToTheirEnds(t *testing.T) {
	split := gt.Deal(t, strings.Repeat("s", 600<<10), nil)
	files := gt.Files{"ann": split.Binary[0], "bo": split.Binary[1], "late": gt.Spoil(split.Binary[2])}
	for _, paths := range [][]string{{"late"}, {"ann", "late"}, {"ann", "bo", "late"}} {
		result := recovery.Verify(files.Gather(t, paths...), nil, nil)
		if !errors.Is(result.Err, share.ErrDamaged) || (result.Trials[0].Lacking == nil) != (len(paths) == 3) {
			t.Errorf("%v: %v; lacking: %v", paths, result.Err, result.Trials[0].Lacking)
		}
	}
	gt.WantText(t, fmt.Sprint(recovery.Alone(files.Gather(t, "ann", "late"))), "1 of 2 shares failed")
	if err := recovery.Alone(files.Gather(t, "ann", "bo")); err != nil {
		t.Error(err)
	}
}

func TestSealedFiles(t *testing.T) {
	split, sealed := gt.Seal(t, strings.Repeat("all to the cat", 10_000))
	_, stranger := gt.Seal(t, "all to the dog")
	files := gt.Files{
		"ann": split.Binary[0], "bo": split.Binary[1],
		"sound/will.age":    sealed,
		"changed/will.age":  gt.Spoil(sealed),
		"cut/will.age":      sealed[:len(sealed)/2],
		"stranger/will.age": stranger,
		"empty/will.age":    "",
		"all.zip":           gt.Zip("ann", split.Binary[0], "bo", split.Binary[1], "will.age", gt.Spoil(sealed)),
	}
	for _, c := range []struct {
		paths   string
		checked int
		sound   bool
	}{
		{"ann bo", 0, true},
		{"ann sound", 0, true},
		{"ann bo sound", 1, true},
		{"ann bo sound/will.age", 1, true},
		{"ann bo changed", 1, false},
		{"ann bo cut/will.age", 1, false},
		{"ann bo stranger", 1, false},
		{"ann bo empty", 1, false},
		{"ann bo sound changed", 2, false},
		{"all.zip", 1, false},
	} {
		result := recovery.Verify(files.Gather(t, strings.Fields(c.paths)...), nil, nil)
		right := c.sound && result.Err == nil || !c.sound && isDistrust(result.Err)
		if !right || len(result.Trials[0].Sealed) != c.checked {
			t.Errorf("%s: %v; checked %v", c.paths, result.Err, result.Trials[0].Sealed)
		}
	}

	in := files.Gather(t, "ann")
	if err := recovery.Verify(in, nil, gt.Must(in.OpenSealed("sound/will.age"))).Err; !errors.As(err, new(*scheme.QuorumError)) {
		t.Errorf("a named file that could not be checked: %v", err)
	}
	in = files.Gather(t, "ann", "bo")
	if err := recovery.Verify(in, nil, gt.Must(in.OpenSealed("changed/will.age"))).Err; !isDistrust(err) {
		t.Errorf("a named file that is changed: %v", err)
	}
}
