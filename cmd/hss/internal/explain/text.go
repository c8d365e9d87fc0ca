package explain

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/hss/hss/cmd/hss/internal/report"
)

// Text is the report in words.
func (r *Report) Text() string {
	var b strings.Builder
	if r.Title != "" {
		fmt.Fprintf(&b, "%s\n\n", r.Title)
	}
	if r.WrittenRule != nil {
		fmt.Fprintf(&b, "%s\n\nIn levels and groups, as the shares will say it:\n", strings.Join(r.WrittenRule.lines, "\n"))
	}
	fmt.Fprintf(&b, "%s\n\nHolders\n", strings.Join(r.Rule, "\n"))
	for _, place := range byPlace(r.Holders) {
		label := place[0].Place
		if label != "" {
			label += ": "
		}
		place = slices.CompactFunc(place, func(a, b holder) bool { return a.Name != "" && a == b }) // votes
		fmt.Fprintf(&b, "  %s%s\n", label, namesOrCount(place))
	}
	r.writeSeats(&b)
	for _, note := range r.Notes {
		fmt.Fprintf(&b, "\nNote: %s\n", note)
	}
	if len(r.Spares) > 0 {
		fmt.Fprintf(&b, "\nSpares: %s\n", namesOrCount(r.Spares))
		b.WriteString("  Their shares are kept in the record until they are issued. The losses below leave them out.\n")
	}
	r.writeTable(&b)
	indispensable := "nobody"
	if len(r.Indispensable) == len(r.People)-len(r.Spares) {
		indispensable = "everyone"
	} else if len(r.Indispensable) > 0 {
		indispensable = whoThese(r.Indispensable)
	}
	fmt.Fprintf(&b, "\nFewest who can open it:  %d%s\n", r.Smallest.People, r.example(r.Smallest))
	fmt.Fprintf(&b, "Indispensable:           %s\n", indispensable)
	fmt.Fprintf(&b, "Can be lost:             %s\n", r.mayLose())
	fmt.Fprintf(&b, "Smallest fatal loss:     %s%s\n", report.Count(r.Lockout.People, "share"), r.example(r.Lockout))
	fmt.Fprintf(&b, "Size of a share:         about %d bytes for a 32-byte key; for a large file, just over its size\n",
		r.ShareBytes)
	if len(r.People) < len(r.Holders) {
		b.WriteString("                         That is for each seat.\n")
	}
	if r.AsRule != nil {
		fmt.Fprintf(&b, "\nThe same as a rule\n  %s\n", strings.Join(r.AsRule.lines, "\n  "))
		if r.hasKeys || len(r.Spares) > 0 {
			b.WriteString("  # To keep keys and spares, also list everyone under holders.\n")
		}
	}
	if len(r.Warnings) > 0 {
		fmt.Fprintf(&b, "\nWarning: %s\n", strings.Join(r.Warnings, "\nWarning: "))
	}
	return b.String()
}

// writeSeats says who has more than one seat, and why.
func (r *Report) writeSeats(b *strings.Builder) {
	var several []holder // with all their seats in words, as Place
	for _, who := range r.People {
		if len(who.Places) > 1 {
			several = append(several, holder{Name: who.Name, Place: seatsIn(who.Places)})
		}
	}
	if several == nil {
		return
	}
	b.WriteString("\nMore than one seat\n")
	for _, alike := range byPlace(several) {
		fmt.Fprintf(b, "  %s: %s\n", namesOrCount(alike), alike[0].Place)
	}
	why := "A person has a seat in each group that names them."
	if r.WrittenRule != nil {
		why = "No levels were found for the whole rule, so there is a seat for each part that names a person, and each vote."
	}
	fmt.Fprintf(b, "  %s\n", why)
	if !r.BySeat {
		b.WriteString("  Below, each person counts once, and all their seats count as one share.\n")
	}
}

// seatsIn is the words for one person's seats, given the place of each.
func seatsIn(places []string) string {
	votes := map[string]int{}
	for _, place := range places {
		votes[place]++
	}
	var parts []string
	for _, place := range places {
		where := cmp.Or(place, "the main list")
		switch n := votes[place]; {
		case n == 1:
			parts = append(parts, where)
		case n > 1:
			parts = append(parts, fmt.Sprintf("%d votes in %s", n, where))
		}
		delete(votes, place)
	}
	return fmt.Sprintf("%d seats (%s)", len(places), strings.Join(parts, "; "))
}

// example says who might be in such a set, unless all holders are alike.
func (r *Report) example(k kind) string {
	if len(byPlace(r.Holders)) == 1 && len(r.People) == len(r.Holders) {
		return ""
	}
	return ", such as " + k.Text
}

func (r *Report) mayLose() string {
	switch r.MayLose {
	case 0:
		return "none safely"
	case 1:
		return "1 share, whichever it is"
	}
	return fmt.Sprintf("%d shares, whichever they are", r.MayLose)
}

func (r *Report) writeTable(b *strings.Builder) {
	width := len("sets")
	for _, q := range r.Quorums {
		width = max(width, len(roughly(q.Sets)))
	}
	fmt.Fprintf(b, "\nSmallest quorums, with nobody to spare (%s in all)\n", roughly(r.MinimalSets))
	fmt.Fprintf(b, "  people  %*s  who\n", width, "sets")
	for _, q := range r.Quorums {
		fmt.Fprintf(b, "  %6d  %*s  %s\n", q.People, width, roughly(q.Sets), q.Text)
	}
	if r.QuorumKinds.Cmp(big.NewInt(int64(len(r.Quorums)))) > 0 {
		fmt.Fprintf(b, "  The table is cut: it shows %d of %s kinds.\n",
			len(r.Quorums), roughly(r.QuorumKinds))
	}
}

// roughly writes n in full, or to three figures if it is very long.
func roughly(n *big.Int) string {
	if n.BitLen() < 40 {
		return n.String()
	}
	return strings.Replace(new(big.Float).SetInt(n).Text('e', 2), "+", "", 1)
}

func headcount(n int) string {
	if n == 1 {
		return "1 person"
	}
	return fmt.Sprintf("%d people", n)
}

// byPlace gathers holders by their place, in order of first appearance.
func byPlace(holders []holder) (places [][]holder) {
	index := map[string]int{}
	for _, h := range holders {
		if _, ok := index[h.Place]; !ok {
			index[h.Place] = len(places)
			places = append(places, nil)
		}
		places[index[h.Place]] = append(places[index[h.Place]], h)
	}
	return places
}

// namesOrCount names the first few holders, or counts them if some names are
// unknown.
func namesOrCount(holders []holder) string {
	const most = 12
	var names []string
	for _, h := range holders {
		if h.Name == "" {
			return headcount(len(holders))
		}
		names = append(names, h.Name)
	}
	if len(names) > most {
		return fmt.Sprintf("%s and %d others", strings.Join(names[:most-2], ", "), len(names)-most+2)
	}
	return strings.Join(names, ", ")
}

// whoThese names the holders, or else counts them by place.
func whoThese(holders []holder) string {
	if allNamed(holders) {
		return namesOrCount(holders)
	}
	var parts []string
	for _, place := range byPlace(holders) {
		part := namesOrCount(place)
		if place[0].Place != "" {
			part += " from " + place[0].Place
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ", ")
}
