package jointkey

import (
	"bytes"
	"crypto/ed25519"
	"testing"
	"time"

	"github.com/hss/hss/cmd/hss/internal/policy"
	"github.com/hss/hss/share/vss"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestRoundTrip(t *testing.T) {
	roster := must(NewRoster(must(policy.FromRule("(ann and bob) or (bob and cat) or (cat and dan)"))))
	c, parts, err := must(roster.Sharing()).SplitKey(ed25519.NewKeyFromSeed(make([]byte, 32)))
	if err != nil {
		t.Fatal(err)
	}
	made := must(NewPublic(About{Use: Sign, Label: "root", Created: time.Unix(1e9, 0)}, roster, c))
	public := must(ReadPublic("key", bytes.NewReader(made.Text())))
	for _, h := range public.Roster.Holders {
		var own []*vss.Share
		for _, seat := range h.Seats {
			own = append(own, parts[seat])
		}
		s := must(ParseShare(must(made.NewShare(h.Name, own)).Bytes()))
		if err := public.Check(s); err != nil {
			t.Error(err)
		}
	}
}
