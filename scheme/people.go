package scheme

// A Person is someone who gets the share of each of their seats.
type Person struct {
	Name  string
	Seats []int // in order; there is at least one
}

// People returns each person once, in the order of their first seats. Seats
// with the same name are one person's. A seat with no name, as in the scheme
// of a share, is a person by itself.
func (s *Scheme) People() (people []Person) {
	index := map[string]int{}
	for seat, name := range s.Holders() {
		if _, known := index[name]; !known || name == "" {
			index[name] = len(people)
			people = append(people, Person{Name: name})
		}
		person := &people[index[name]]
		person.Seats = append(person.Seats, seat)
	}
	return people
}
