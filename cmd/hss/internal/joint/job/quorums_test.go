package job

import (
	"math/bits"
	"slices"
	"testing"

	"github.com/hss/hss/cmd/hss/internal/joint/jointkey"
	"github.com/hss/hss/cmd/hss/internal/joint/shown"
	"github.com/hss/hss/cmd/hss/internal/policy"
	"github.com/hss/hss/scheme"
)

// withBoss has cy above ann and bo, who are enough together unless cy is required.
func (w *world) withBoss(boss scheme.Level) *jointkey.Roster {
	boss.Name, boss.Holders = "boss", scheme.Named("cy")
	staff := scheme.Level{Name: "staff", Holders: scheme.Named("ann", "bo"), Threshold: 2}
	p := &policy.Policy{Scheme: must(scheme.New(scheme.Policy{Levels: []scheme.Level{boss, staff}})), Keys: map[string]string{}}
	for _, name := range p.Names() {
		p.Keys[name] = w.identity(name).Recipient().String()
	}
	return must(jointkey.NewRoster(p))
}

func TestNewlyEnoughByBruteForce(t *testing.T) {
	w := newWorld(t, "", "")
	rosters := []*jointkey.Roster{w.withBoss(scheme.Level{Require: 1}), w.withBoss(scheme.Level{Threshold: 1})}
	for _, rule := range []string{
		bank, twoOf3, manySeats, "ann", "flo", "ann and bo and cy", "2 of (cy, bo, ann)", "ed or (ann and 2 of (bo, cy, di))",
		"(ann and bo and cy) or (di and ed)", "(di and ed) or (ann and bo and cy)",
	} {
		rosters = append(rosters, w.roster(rule, nil))
	}
	for i, before := range rosters {
		for k, after := range rosters {
			isNew := func(names []string) bool {
				return after.Scheme.Opens(seatsOf(after, names)) && !before.Scheme.Opens(seatsOf(before, names))
			}
			for _, people := range [][]string{Names(after.Holders), {"ann", "cy"}, nil} {
				smallest := 0
				for set := range uint(1) << len(people) {
					names := slices.DeleteFunc(slices.Clone(people), func(name string) bool { return set>>slices.Index(people, name)&1 == 0 })
					if isNew(names) && (smallest == 0 || bits.OnesCount(set) < smallest) {
						smallest = len(names)
					}
				}
				got, sure := newlyEnough(before, after, people)
				if !sure || len(got) != smallest || got != nil && !isNew(got) {
					t.Errorf("from %d to %d, among %v: got %v, want %d people", i, k, people, got, smallest)
				}
			}
		}
	}
}

func TestRedealShowsNewPower(t *testing.T) {
	w := newWorld(t, jointkey.Open, twoOf3)
	cyAlone := shown.Field{Name: "NEWLY ENOUGH", Value: `"cy"`}
	for roster, want := range map[*jointkey.Roster]bool{
		w.key.Roster:                               false,
		w.withBoss(scheme.Level{Require: 1}):       false,
		w.withBoss(scheme.Level{Threshold: 1}):     true,
		w.roster("flo or cy or (ann and bo)", nil): true, // a newcomer does not hide it
	} {
		j := w.start(Plan{Kind: Redeal, Roster: roster, With: []string{"ann", "bo"}})
		if slices.Contains(j.Describe(), cyAlone) != want || slices.Contains(j.Gist(), cyAlone) != want {
			t.Errorf("holders are told:\n%v", j.Describe())
		}
	}
}
