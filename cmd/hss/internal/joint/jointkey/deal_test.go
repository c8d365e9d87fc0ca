package jointkey

import (
	"crypto/ed25519"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/hss/hss/cmd/hss/internal/policy"
	"github.com/hss/hss/share/vss"
)

func dealt(t *testing.T, rule string) (*Public, []*Share) {
	roster := must(NewRoster(must(policy.FromRule(rule))))
	public, shares, err := Deal(About{Use: Sign, Created: time.Unix(1e9, 0)}, roster, ed25519.NewKeyFromSeed(make([]byte, 32)))
	if err != nil {
		t.Fatal(err)
	}
	return public, shares
}

func TestJustTheRulesQuorumsHoldTheKey(t *testing.T) {
	public, shares := dealt(t, "(a and b) or (b and c) or (c and d)")
	for set := range 16 {
		var parts []*vss.Share
		has := map[string]bool{}
		for i, s := range shares {
			if set>>i&1 == 1 {
				parts, has[s.Holder] = append(parts, s.Parts...), true
			}
		}
		want := has["a"] && has["b"] || has["b"] && has["c"] || has["c"] && has["d"]
		if _, _, err := public.Commitment.Combine(parts); (err == nil) != want {
			t.Errorf("%v: %v", has, err)
		}
	}
}

func TestPartsAndUsesMustFit(t *testing.T) {
	public, shares := dealt(t, "a and b")
	other, others := dealt(t, "a or b")
	_, wrongSeat := public.NewShare("a", shares[1].Parts)
	_, wrongKey := public.NewShare("a", others[0].Parts)
	_, wrongPolicy := NewPublic(public.About, public.Roster, other.Commitment)
	if !errors.Is(wrongSeat, ErrWrong) || !errors.Is(wrongKey, ErrForeign) || !errors.Is(wrongPolicy, ErrForeign) {
		t.Error(wrongSeat, wrongKey, wrongPolicy)
	}
	if public.Require(Sign) != nil || !errors.Is(shares[0].Require(Open), ErrOtherUse) {
		t.Error("a key does not keep to its use")
	}
	if _, _, err := Deal(About{Use: Open, Created: public.Created}, public.Roster, must(Generate(Sign))); err == nil {
		t.Error("a key that signs was dealt to open")
	}
}

func TestShareShowsNothingAndIsWiped(t *testing.T) {
	_, shares := dealt(t, "a and b")
	s := shares[0]
	scalar := s.Parts[0].Scalar()
	document, _ := json.Marshal([]any{s.File(), s.File().Header})
	shown := string(document)
	for _, verb := range []string{"%v", "%+v", "%#v", "%x", "%d"} {
		shown += fmt.Sprintf(strings.Repeat(verb, 4), s, *s, s.File(), *s.File())
	}
	for _, spelling := range []string{
		hex.EncodeToString(scalar), base64.RawStdEncoding.EncodeToString(scalar[:30]),
		strings.Trim(fmt.Sprintf("%d", scalar), "[]"), strings.Trim(fmt.Sprintf("%#v", scalar)[6:], "{}"),
	} {
		if strings.Contains(shown, spelling) {
			t.Errorf("the scalar is shown as %s", spelling)
		}
	}
	if _, err := json.Marshal(s); err == nil {
		t.Error("JSON takes a share, and would lose its secret")
	}
	held := s.File().Bytes()
	s.Wipe()
	if s.Bytes() != nil || s.Parts[0].Scalar() != nil || strings.Trim(string(held), "\x00") != "" {
		t.Error("the share is not wiped")
	}
}
