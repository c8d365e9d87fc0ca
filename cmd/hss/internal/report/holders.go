package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hss/hss/cmd/hss/internal/recovery"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/share"
)

// Places says where a holder's seats are, each place once. It may be "".
func Places(s *scheme.Scheme, seats []int) string {
	var places []string
	for _, seat := range seats {
		if place := s.Place(seat); place != "" && !slices.Contains(places, place) {
			places = append(places, place)
		}
	}
	return strings.Join(places, "; ")
}

// withPlaces follows a name with its places, and with how many shares it has if that is not one.
func withPlaces(name string, shares int, places string) string {
	switch {
	case shares > 1 && places != "":
		return fmt.Sprintf("%s (%d shares: %s)", name, shares, places)
	case shares > 1:
		return fmt.Sprintf("%s (%d shares)", name, shares)
	case places != "":
		return name + " (" + places + ")"
	}
	return name
}

func seatsOf(headers []*share.Header) (seats []int) {
	for _, h := range headers {
		seats = append(seats, h.Seat)
	}
	return seats
}

// Holder is the name and the places of the one who has these shares.
func Holder(own ...*share.Header) string {
	return withPlaces(own[0].Holder, len(own), Places(own[0].Scheme, seatsOf(own)))
}

// Holders lists each holder of some shares of a split once, as [Holder] does.
func Holders(headers []*share.Header) string {
	var titles []string
	for _, own := range recovery.ByHolder(headers) {
		titles = append(titles, Holder(own...))
	}
	return strings.Join(titles, ", ")
}

// Incomplete says whose further shares to look for.
func Incomplete(split *recovery.Split) (sentences []string) {
	for _, incomplete := range split.Incomplete() {
		sentences = append(sentences, incomplete.Error()+". Look for the rest of their pages or file, or another copy.")
	}
	return sentences
}

// Caveats are the sentences that go with what a split still needs.
func Caveats(split *recovery.Split) []string {
	if split.Missing() == nil {
		return nil
	}
	sentences := Incomplete(split)
	if split.FewerMayDo() {
		sentences = append(sentences, "What is needed is counted in shares, and one person may hold several.")
	}
	return sentences
}

func (t *text) add(lines ...string) { t.lines = append(t.lines, lines...) }
