package scheme

import (
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"testing"
)

// Package rule tests the counts by person against brute force.

func TestSeveralSeatsNeedTheirOwnWayIn(t *testing.T) {
	p := *inlineGroup("", 2, inlineGroup("a", 1, Named("cto", "ceo")...), inlineGroup("b", 1, Named("sam", "cto")...)).Group
	if _, err := New(p); err == nil {
		t.Error("New takes a name twice")
	}
	s, err := NewWithSeats(p)
	if err != nil {
		t.Fatal(err)
	}
	if want := []Person{{"cto", []int{0, 3}}, {"ceo", []int{1}}, {"sam", []int{2}}}; !reflect.DeepEqual(s.People(), want) {
		t.Errorf("got %v", s.People())
	}
	if e := s.Missing([]int{0}); e.More != 1 || !slices.Equal(e.Ways[0][0].Seats, []int{2, 3}) {
		t.Errorf("with one of two seats, got %+v", *e)
	}
	for _, name := range []string{"CTO", "a"} {
		p.Levels[0].Holders[1].Group.Levels[0].Holders[1].Name = name
		if _, err := NewWithSeats(p); err == nil {
			t.Errorf("%s is taken for a person who came before", name)
		}
	}
}

// Two whole columns of a grid, or one from each row: its diagram is huge in any order.
func TestTooIntricateToCountByPerson(t *testing.T) {
	const size = 20
	var rows, columns []Holder
	for i := range size {
		var row, column []string
		for k := range size {
			row, column = append(row, fmt.Sprint(i, "-", k)), append(column, fmt.Sprint(k, "-", i))
		}
		rows = append(rows, inlineGroup(fmt.Sprint("row", i), 1, Named(row...)...))
		columns = append(columns, inlineGroup(fmt.Sprint("column", i), size, Named(column...)...))
	}
	s, err := NewWithSeats(*inlineGroup("", 1, inlineGroup("rows", size, rows...), inlineGroup("columns", 2, columns...)).Group)
	if err != nil {
		t.Fatal(err)
	}
	if sum := s.Summary(); !sum.BySeat || sum.Smallest.People != size {
		t.Errorf("got %v and %v", sum.BySeat, sum.Smallest)
	}
}

func TestNoValueVanishesInJSON(t *testing.T) {
	s := accepted(t, firmPolicy)
	var copied Scheme
	throughJSON(t, reflect.ValueOf(s).Elem().Interface(), &copied)
	if !reflect.DeepEqual(copied.Policy(), s.Policy()) {
		t.Errorf("a scheme held by value gives %v", copied.Policy())
	}

	relations, err := s.Relations([]int{0, 2, 3, 5, 6, 8})
	if err != nil {
		t.Fatal(err)
	}
	var back Relations
	throughJSON(t, *relations, &back)
	if !slices.Equal(back.seats, relations.seats) || len(back.sums) != len(relations.sums) {
		t.Errorf("got seats %v and %d sums", back.seats, len(back.sums))
	}
	var recovery Recovery
	throughJSON(t, *relations.Recovery(), &recovery)
	if want := relations.Recovery(); !slices.Equal(recovery.seats, want.seats) || !slices.Equal(recovery.coefficients, want.coefficients) {
		t.Errorf("got %v", recovery)
	}
	noQuorum, _ := json.Marshal(seatsJSON{Scheme: s, Seats: []int{2}})
	if json.Unmarshal(noQuorum, &recovery) == nil {
		t.Error("a recovery is made of no quorum")
	}
}
