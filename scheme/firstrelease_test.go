package scheme

import (
	"crypto/sha256"
	"fmt"
	"testing"
)

// The hash is of what Describe and Place gave at the first release.
func TestFirstReleaseWordingNeverChanges(t *testing.T) {
	if testing.Short() {
		t.Skip("a short run draws other policies")
	}
	hash := sha256.New()
	forSmallPolicies(t, 500, func(p Policy, _ *Scheme, _ truthTable) {
		numbered := unnamed(p)
		numbered.Levels[0].Name = "level 1"
		for _, p := range []Policy{p, numbered, vaultPolicy, firmPolicy} {
			s, err := Restore(p)
			if err != nil {
				t.Fatal(err)
			}
			fmt.Fprintln(hash, s.DescribeAsFirstRelease(), s.Place(len(s.names)-1))
		}
	})
	if got := fmt.Sprintf("%x", hash.Sum(nil)); got != "ae5255c22dcecd84ec6e20c5756237e223564d7ece34f64c3cd9a34460693f29" {
		t.Errorf("got %s", got)
	}
}
