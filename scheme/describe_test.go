package scheme

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// unnamed returns p with no names at all, as a share might hold it.
func unnamed(p Policy) Policy {
	out := Policy{Levels: slices.Clone(p.Levels)}
	for i, l := range p.Levels {
		out.Levels[i].Name, out.Levels[i].Holders = "", make([]Holder, len(l.Holders))
		for k, h := range l.Holders {
			if h.Group != nil {
				group := unnamed(*h.Group)
				out.Levels[i].Holders[k].Group = &group
			}
		}
	}
	return out
}

func TestDescribe(t *testing.T) {
	for _, c := range []struct {
		policy Policy
		want   string
	}{
		{Threshold(3, 5), "Any 3 of the 5 holders open the secret."},
		{Threshold(1, 3), "Any 1 of the 3 holders opens the secret."},
		{Threshold(4, 4), "All 4 of the holders are needed to open the secret."},
		{Threshold(1, 1), "The only holder opens the secret."},
		{vaultPolicy, "Any 3 of the 5 holders (2 managers, 3 tellers) open the secret, if at least 1 is from managers."},
		{unnamed(vaultPolicy), "Any 3 of the 5 holders (2 in level 1, 3 in level 2) open the secret, if at least 1 is from level 1."},
		{companyPolicy, `The policy has 12 holders, most senior first: 3 directors, 4 managers, 5 staff.
Any 2 from directors open the secret.
Any 4 from directors or managers also open it, if at least 1 is from directors.
Any 6 of the 12 holders also open it, if at least 1 is from directors and at least 2 are from directors or managers.`},
		{teamsPolicy, `Any 2 of the 3 groups (legal, operators and auditors) open the secret.
The group legal counts when any 1 of its 2 holders takes part.
The group operators counts when any 2 of its 3 holders take part.
The group auditors counts when both of its holders take part.`},
		{heirsPolicy, `The secret opens with the group family, together with the holder who is not in family.
The group family counts with either the group children, or its holder who is not in children.
The group children counts as 1 from family when any 2 of its 3 holders take part.`},
		{ranks(rankOf("owners", 1, 1, 0), rankOf("services", 3, 0, 2)), "The secret opens with 1 owner and any 1 of the 3 services."},
		{firmPolicy, `The policy has 5 holders, most senior first: 2 founders, 3 backers.
Any 2 from founders open the secret.
Any 3 of the 5 holders also open it, if at least 1 is from founders.
The group firm counts as 1 from backers when any 3 of its 5 holders (2 partners, 3 clerks) take part, if at least 1 is from partners.`},
	} {
		s, err := Restore(c.policy)
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(s.Describe(), "\n"); got != c.want {
			t.Errorf("got\n%s\nwant\n%s", got, c.want)
		}
	}
}

// A share carries the description, so it names nobody. And a reader can rely
// on it: policies that are described alike have the same quorums.
func TestDescribeIsAnonymousAndComplete(t *testing.T) {
	seen := map[string]truthTable{}
	forSmallPolicies(t, 4000, func(p Policy, s *Scheme, table truthTable) {
		text := strings.Join(s.Describe(), " ")
		if strings.Contains(strings.ReplaceAll(text, "1 person ", ""), "person") {
			t.Error("a person is named")
		}
		bare, err := Restore(unnamed(p))
		if err != nil {
			t.Fatal(err)
		}
		text = fmt.Sprint(bare.Describe())
		for seat := range bare.names {
			text += "," + bare.Place(seat)
		}
		if other, ok := seen[text]; ok && !slices.Equal(other, table) {
			t.Errorf("two different policies are described as %s", text)
		}
		seen[text] = table
	})
}

func TestPlace(t *testing.T) {
	for _, c := range []struct {
		policy Policy
		seat   int
		want   string
	}{
		{vaultPolicy, 2, "tellers"}, {vaultPolicy, 5, ""}, {vaultPolicy, -1, ""}, {Threshold(2, 3), 0, ""},
		{firmPolicy, 5, "clerks in firm"}, {firmPolicy, 8, "backers"}, {teamsPolicy, 2, "operators"},
	} {
		if got := accepted(t, c.policy).Place(c.seat); got != c.want {
			t.Errorf("seat %d: got %q, want %q", c.seat, got, c.want)
		}
	}
}

func TestWarnings(t *testing.T) {
	owner := ranks(Level{"owner", Named("me"), 1, 0}, rankOf("friends", 4, 0, 3))
	for _, c := range []struct {
		policy Policy
		want   string
	}{
		{vaultPolicy, ""}, {companyPolicy, ""}, {firmPolicy, ""},
		{Threshold(1, 3), "One person alone opens the secret: any holder."},
		{ranks(Level{"boss", Named("kim"), 0, 1}, rankOf("staff", 4, 0, 3)), "One person alone opens the secret: kim."},
		{owner, "Losing one share destroys the secret: each quorum needs me."},
		{unnamed(owner), "Losing one share destroys the secret: each quorum needs everyone from level 1."},
		{ranks(rankOf("a", 2, 1, 0), rankOf("b", 2, 0, 0), rankOf("c", 3, 0, 4)),
			"The levels b and c have the same power: they could be one level."},
		{ranks(rankOf("a", 2, 1, 3), rankOf("b", 4, 0, 4)),
			"The threshold of 3 for a has no effect: there are too few holders to reach it."},
	} {
		s, err := Restore(c.policy)
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(s.Warnings(), "\n"); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestWarningsMatchBruteForce(t *testing.T) {
	forSmallPolicies(t, 3000, func(p Policy, s *Scheme, table truthTable) {
		alone := slices.DeleteFunc(seatsIn(table.everyone()), func(seat int) bool { return !table[1<<seat] })
		if got := s.nodes[0].decisive((*node).enoughAlone); !slices.Equal(got, alone) {
			t.Errorf("open it alone: got %v, want %v", got, alone)
		}
		if _, err := New(p); err != nil || len(s.nodes) > 1 {
			return
		}
		first := 0
		for i, l := range p.Levels[:len(p.Levels)-1] {
			first += len(l.Holders)
			pair, same := 3<<(first-1), true // the last of this level and the first of the next
			for set := range table {
				same = same && (set&pair == 0 || set&pair == pair || table[set] == table[set^pair])
			}
			warning := fmt.Sprintf("The levels %s and %s have the same power", l.Name, p.Levels[i+1].Name)
			if got := strings.Contains(fmt.Sprint(s.Warnings()), warning); got != same {
				t.Errorf("%s: got %v", warning, got)
			}
		}
	})
}
