package chart

import (
	"slices"
	"testing"

	"github.com/hss/hss/scheme"
)

func TestCaptions(t *testing.T) {
	level := func(name string, size, require, threshold int) scheme.Level {
		return scheme.Level{Name: name, Holders: scheme.Numbered(name, size), Require: require, Threshold: threshold}
	}
	for _, c := range []struct {
		levels []scheme.Level
		want   []string
	}{
		{[]scheme.Level{level("lawyer", 1, 1, 0), level("spouse", 1, 0, 2), level("children", 3, 0, 3)}, []string{
			"everyone here must take part",
			"any 1 is enough, with everyone in lawyer",
			"any 2 from spouse or children are enough, with everyone in lawyer",
		}},
		{[]scheme.Level{level("directors", 3, 1, 2), level("managers", 4, 2, 4), level("staff", 5, 0, 5)}, []string{
			"any 2 are enough; otherwise at least 1 must take part",
			"any 4 from directors or managers are enough, if they include at least 1 from directors; " +
				"otherwise at least 2 from directors or managers must take part",
			"any 5 holders are enough, if they include at least 1 from directors and at least 2 from directors or managers",
		}},
	} {
		var got []string
		for i := range c.levels {
			got = append(got, Caption(scheme.Policy{Levels: c.levels}, i))
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("got %q", got)
		}
	}
}
