package gather_test

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/hss/hss/cmd/hss/internal/gather"
	gt "github.com/hss/hss/cmd/hss/internal/gather/gathertest"
	"github.com/hss/hss/cmd/hss/internal/recovery"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/share"
)

func TestRecord(t *testing.T) {
	shares := gt.Must(share.Split([]byte(gt.Secret), gt.Must(scheme.New(scheme.Threshold(2, 2))), nil))
	record := string(gt.Must(share.SealRecord(share.Record{Policy: []byte("the policy"), Shares: shares})))
	other := gt.Deal(t, gt.Secret, nil)
	files := gt.Files{
		"d/1.hss": string(shares[0].Bytes()), "d/2.hss": string(shares[1].Bytes()), "d/record": record,
		"changed": gt.Spoil(record), "other": other.Binary[0] + other.Binary[1],
	}
	in := files.Gather(t, "d")
	wantShares(t, in, "share-1", "share-2")
	if len(in.Others) != 1 || *in.Others[0].Record != shares[0].Fingerprint {
		t.Errorf("got %v", in.Others)
	}
	if !in.IsRecord("d/record") || in.IsRecord("d/1.hss") || in.IsRecord("d") {
		t.Error("a record is not told from other files")
	}
	open := func(shares, path string) (*share.Record, error) {
		in := files.Gather(t, shares)
		sealed, err := in.ReadRecord(path)
		if err != nil {
			return nil, err
		}
		return gt.Must(recovery.Start(in, nil)).OpenRecord(sealed)
	}
	if opened := gt.Must(open("d", "d/record")); string(opened.Policy) != "the policy" {
		t.Errorf("got %q", opened.Policy)
	}
	for _, c := range []struct {
		shares, record string
		want           error
	}{
		{"d", "d/1.hss", share.ErrNotRecord},
		{"d", "changed", share.ErrDamaged},
		{"other", "d/record", share.ErrOtherSplit},
	} {
		if _, err := open(c.shares, c.record); !errors.Is(err, c.want) {
			t.Errorf("%s with %s: got %v, want %v", c.record, c.shares, err, c.want)
		}
	}
}

func TestSealedFile(t *testing.T) {
	split, sealed := gt.Seal(t, "all to the cat")
	_, stranger := gt.Seal(t, "all to the dog")
	files := gt.Files{
		"d/ann.hss": split.Binary[0], "d/bo.hss": split.Binary[1], "d/will.age": sealed,
		"armored": gt.Armor(sealed), "changed": gt.Spoil(sealed), "cut": sealed[:100], "stranger": stranger,
	}
	in := files.Gather(t, "d/ann.hss", "d/bo.hss", "d/will.age") // as "d/*" gives them
	wantShares(t, in, "ann", "bo")
	key := gt.Must(gt.Must(recovery.Start(in, nil)).Key())
	unseal := func(path string, key []byte) (string, error) {
		plain, err := gt.Must(in.OpenSealed(path)).Open(key)
		if err != nil {
			return "", err
		}
		contents, err := io.ReadAll(plain)
		return string(contents), err
	}
	for path, want := range map[string]error{
		"d/will.age": nil, "armored": nil,
		"changed": gather.ErrSealedDamaged, "cut": gather.ErrSealedDamaged, "stranger": gather.ErrOtherKey,
	} {
		got, err := unseal(path, key)
		if !errors.Is(err, want) || (got == "all to the cat") != (want == nil) {
			t.Errorf("%s: got %q, %v", path, got, err)
		}
	}
	if _, err := unseal("d/will.age", []byte(gt.Secret)); !errors.Is(err, gather.ErrNoKey) {
		t.Errorf("got %v", err)
	}
	_, err := in.OpenSealed("d/ann.hss")
	gt.WantText(t, fmt.Sprint(err), "not an age file")

	files["kit.zip"] = gt.Zip("ann.hss", split.Binary[0], "will.age", sealed)
	in = files.Gather(t, "kit.zip")
	if got, err := unseal(in.SealedName(&split.Info), key); got != "all to the cat" {
		t.Errorf("in an archive: got %q, %v", got, err)
	}

	if got := files.Gather(t, "d/ann.hss").SealedName(&split.Info); got != "d/will.age" {
		t.Errorf("beside a share: got %q", got)
	}
}

// A planted split must not hide a locked share by claiming it as its sealed file.
func TestSealedNameHidesNoShare(t *testing.T) {
	_, locked := gt.Seal(t, gt.Deal(t, gt.Secret, nil).Binary[0])
	planted := gt.Deal(t, "planted", &share.Options{Kind: share.SealedKey, SealedFile: "ann.hss.age"})
	in := gt.Files{"d/0.hss": strings.Join(planted.Binary, ""), "d/ann.hss.age": locked}.Gather(t, "d")
	if got, err := gt.Recover(in, nil); !errors.Is(err, share.ErrUnconfirmed) {
		t.Errorf("got %q, %v", got, err)
	}
}
