// Package shape is the form in which a policy is stored: its levels, numbers
// and groups, without its people's names. Every kind of share uses it, so it
// may never change. It does no encoding itself, and never sees a secret.
package shape

import (
	"reflect"

	"github.com/hss/hss/scheme"
)

// A Level is a level without its people's names, and with both numbers
// filled in.
type Level struct {
	_                        struct{} `cbor:",toarray"`
	Name                     string
	Size, Require, Threshold uint8
	Groups                   []Group
}

// A Group is a member of a level that has a policy of its own.
type Group struct {
	_      struct{} `cbor:",toarray"`
	Index  uint8    // among the level's holders
	Name   string
	Policy []Level
}

// Encode returns the shape of a valid policy.
func Encode(p scheme.Policy) []Level {
	levels := make([]Level, len(p.Levels))
	require := 0
	for i, l := range p.Levels {
		require = max(require, l.Require)
		levels[i] = Level{Name: l.Name, Size: uint8(len(l.Holders)), Require: uint8(require), Groups: []Group{}}
		for j := i; j >= 0 && levels[j].Threshold == 0; j-- {
			levels[j].Threshold = uint8(l.Threshold)
		}
		for k, h := range l.Holders {
			if h.Group != nil {
				group := Group{Index: uint8(k), Name: h.Name, Policy: Encode(*h.Group)}
				levels[i].Groups = append(levels[i].Groups, group)
			}
		}
	}
	return levels
}

// Decode accepts a valid policy that Encode would give back.
func Decode(levels []Level) (*scheme.Scheme, bool) {
	budget := 5 * 1024 // the most people, each inside groups of their own
	p, ok := expand(levels, &budget)
	if !ok {
		return nil, false
	}
	s, err := scheme.Restore(p)
	return s, err == nil && reflect.DeepEqual(Encode(s.Policy()), levels)
}

// expand gives up once it has made more holders than the budget.
func expand(levels []Level, budget *int) (p scheme.Policy, ok bool) {
	for _, l := range levels {
		*budget -= max(int(l.Size), 1)
		if *budget < 0 {
			return p, false
		}
		holders := make([]scheme.Holder, l.Size)
		for _, g := range l.Groups {
			group, ok := expand(g.Policy, budget)
			if !ok || g.Index >= l.Size {
				return p, false
			}
			holders[g.Index] = scheme.Holder{Name: g.Name, Group: &group}
		}
		level := scheme.Level{Name: l.Name, Holders: holders, Require: int(l.Require), Threshold: int(l.Threshold)}
		p.Levels = append(p.Levels, level)
	}
	return p, true
}

// NameSeats gives the seats of p the first of the names, and returns the rest.
func NameSeats(p scheme.Policy, names []string) (rest []string) {
	for _, l := range p.Levels {
		for k, h := range l.Holders {
			if h.Group != nil {
				names = NameSeats(*h.Group, names)
			} else {
				l.Holders[k].Name, names = names[0], names[1:]
			}
		}
	}
	return names
}
