package explain

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/hss/hss/cmd/hss/internal/policy"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/scheme"
)

// An Answer says whether some people open a secret.
type Answer struct {
	Present []holder `json:"present"`
	Opens   bool     `json:"opens"`
	More    int      `json:"more"`
	Needed  string   `json:"needed"`
	Ways    [][]need `json:"ways"`
	Longer  [][]need `json:"longer_ways"`
}

type need struct {
	Count int      `json:"count"`
	From  string   `json:"from"`
	Among []holder `json:"among"`
}

// Ask says whether some people open the secret. Each list has names, or places
// with counts, and commas between them.
func Ask(s *scheme.Scheme, lists []string) (*Answer, error) {
	holders := holdersOf(s)
	seats, err := seatsWith(holders, policy.List(norm.NFC.String(strings.Join(lists, ","))))
	if err != nil {
		return nil, &problem.Usage{Err: err}
	}
	missing := s.Missing(seats)
	a := &Answer{Present: peopleIn(holders, seats), Opens: missing == nil, Ways: [][]need{}, Longer: [][]need{}}
	if a.Opens {
		return a, nil
	}
	a.More, a.Needed = missing.More, missing.Needed()
	a.Ways, a.Longer = waysOf(holders, missing.Ways), waysOf(holders, missing.Longer)
	return a, nil
}

func waysOf(holders []holder, ways [][]scheme.Need) [][]need {
	all := make([][]need, len(ways))
	for i, way := range ways {
		for _, n := range way {
			all[i] = append(all[i], need{Count: n.Count, From: n.From, Among: peopleIn(holders, n.Seats)})
		}
	}
	return all
}

// withPerson adds a seat, and the other seats of its holder.
func withPerson(holders []holder, seats []int, seat int) []int {
	for other, h := range holders {
		isTheirs := other == seat || h.Name != "" && h.Name == holders[seat].Name
		if isTheirs && !slices.Contains(seats, other) {
			seats = append(seats, other)
		}
	}
	return seats
}

// seatsWith finds the seats of people given by name, or by place and count. A
// name given twice counts once, but a place stands for further people each time.
func seatsWith(holders []holder, items []string) (seats []int, err error) {
	var places []string
	for _, item := range items {
		isIt := func(h holder) bool { return h.Name != "" && strings.EqualFold(h.Name, item) }
		seat := slices.IndexFunc(holders, isIt)
		if seat < 0 {
			places = append(places, item)
		} else {
			seats = withPerson(holders, seats, seat)
		}
	}
	for _, item := range places {
		if seats, err = addFromPlace(holders, seats, item); err != nil {
			return nil, err
		}
	}
	slices.Sort(seats)
	return seats, nil
}

// placeWord is the word by which one asks for the place of h.
func (h holder) placeWord() string {
	if h.Place == "" {
		return "holders"
	}
	return h.Place
}

func addFromPlace(holders []holder, seats []int, item string) (_ []int, err error) {
	place, count := item, 1
	if i := strings.LastIndexByte(item, ':'); i >= 0 && strings.Trim(item[i+1:], "0123456789 ") == "" {
		place = strings.TrimSpace(item[:i])
		if count, err = policy.Number("the count of "+place, item[i+1:]); err != nil {
			return nil, err
		}
	}
	var there []int
	for seat, h := range holders {
		if !strings.EqualFold(h.placeWord(), place) {
			continue
		}
		there = append(there, seat)
		if count > 0 && !slices.Contains(seats, seat) {
			seats = withPerson(holders, seats, seat)
			count--
		}
	}
	switch {
	case there == nil:
		return nil, unknownHolder(holders, item)
	case count > 0:
		return nil, fmt.Errorf("%s has only %s", place, headcount(len(peopleIn(holders, there))))
	}
	return seats, nil
}

func unknownHolder(holders []holder, item string) error {
	var places []holder
	for _, place := range byPlace(holders) {
		places = append(places, holder{Name: place[0].placeWord()})
	}
	seats := make([]int, len(holders))
	for seat := range seats {
		seats[seat] = seat
	}
	known := "The holders are " + namesOrCount(peopleIn(holders, seats)) + ". Or"
	if !allNamed(holders) {
		known = "A share does not list people's names. Instead,"
	}
	return fmt.Errorf("no holder or level is called %q\n%s count people by place, as in %q; the places are %s",
		item, known, places[0].Name+":1", namesOrCount(places))
}

func overlap(a, b []holder) bool {
	return slices.ContainsFunc(a, func(h holder) bool { return slices.Contains(b, h) })
}

// Text is the answer in words.
func (a *Answer) Text() string {
	if a.Opens {
		return fmt.Sprintf("Yes: a quorum (%s).\n", whoThese(a.Present))
	}
	text := fmt.Sprintf("No: not a quorum (%s).\nNeeded: %s.\n", whoThese(a.Present), a.Needed)
	lead := "That is"
	for _, way := range slices.Concat(a.Ways, a.Longer) {
		parts := make([]string, len(way))
		var taken []holder // those who are named as needed
		for i, need := range way {
			need.Among = slices.DeleteFunc(slices.Clone(need.Among), func(h holder) bool { return slices.Contains(taken, h) })
			switch {
			case !allNamed(need.Among):
				return text
			case need.Count == len(need.Among):
				parts[i] = namesOrCount(need.Among)
				taken = append(taken, need.Among...)
			case i > 0 && overlap(way[i-1].Among, need.Among):
				parts[i] = fmt.Sprintf("%d more of %s", need.Count, namesOrCount(need.Among))
			default:
				parts[i] = fmt.Sprintf("any %d of %s", need.Count, namesOrCount(need.Among))
			}
		}
		text += fmt.Sprintf("%7s: %s\n", lead, strings.Join(parts, "; and "))
		lead = "or"
	}
	return text
}
