package share_test

import (
	"bytes"
	"errors"
	"slices"
	"testing"

	"github.com/hss/hss/internal/jointfile"
	"github.com/hss/hss/internal/shape"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/share"
)

func TestJointShareHidesNoOtherAndIsNeverSound(t *testing.T) {
	policy := scheme.Threshold(1, 1)
	key := &jointfile.Key{Use: jointfile.Open, Policy: shape.Encode(policy), Points: [][]byte{make([]byte, 32)}}
	binary := jointfile.EncodeShare(key, "ann", []int{0}, bytes.Repeat([]byte{7}, 32))
	joint, err := jointfile.DecodeShare(binary)
	var text bytes.Buffer
	if err := errors.Join(err, joint.WriteText(&text, jointfile.Remarks{})); err != nil {
		t.Fatal(err)
	}
	s, _ := scheme.New(policy)
	for _, form := range [][]byte{binary, text.Bytes()} {
		ordinary, err := share.Split([]byte("secret"), s, &share.Options{Text: len(form) > len(binary)})
		if err != nil {
			t.Fatal(err)
		}
		both := slices.Concat(form, ordinary[0].Bytes())
		readers := share.Open("both", bytes.NewReader(both))
		for _, m := range share.Mend([]share.Text{{Data: both}}, nil) {
			readers = append(readers, m.Reader)
		}
		for pair := range slices.Chunk(readers, 2) {
			found, ok := errors.AsType[*jointfile.Found](pair[0].Err())
			if !ok || !found.Share.Equal(joint) || !errors.Is(found, share.ErrNotShare) || pair[0].Header() != nil || pair[1].Err() != nil {
				t.Fatal(pair[0].Err(), pair[1].Err())
			}
			if _ = pair[0].Close(); bytes.Contains(found.Share.Bytes(), []byte{7}) {
				t.Error("closing does not wipe the share")
			}
		}
	}
	if _, err := jointfile.DecodeShare(jointfile.EncodeShare(key, "../ann", []int{0}, make([]byte, 32))); err == nil {
		t.Error("a path is taken for a name")
	}
}
