// Package policy reads a policy as a person gives it: in a file, as a rule,
// as a threshold, or level by level. It also reads the holders' public keys.
//
// It opens no file, handles nothing secret, and prints nothing. What it refuses
// is a *problem.Usage.
package policy

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"

	"filippo.io/age"
	"filippo.io/age/plugin"
	"golang.org/x/text/unicode/norm"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/internal/shape"
	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/scheme/policyfile"
	"github.com/hss/hss/scheme/rule"
	"github.com/hss/hss/share"
)

// A Policy is a checked policy, with whatever else its author wrote.
type Policy struct {
	Scheme *scheme.Scheme
	Title  string
	Keys   map[string]string // the text of holders' keys, by name
	Spares []int             // the seats whose shares are kept only in the record

	// Rule is what Scheme was compiled from, or nil. Notes says which limits
	// kept parts of it from becoming levels.
	Rule  *rule.Rule
	Notes []string

	warnings []string // about how it is written
	file     string   // its name, for messages
	text     []byte   // its contents
}

// Read reads a policy file.
func Read(name string, src io.Reader) (*Policy, error) {
	var text wiping.Buffer
	file, err := policyfile.Read(name, io.TeeReader(src, &text))
	if _, err := share.RecordFingerprint(text.Data); err == nil {
		return nil, problem.Usagef("%s is the record of a split, which only a quorum opens\n"+
			`Give a policy file. "hss reshare" can take its policy from a record.`, name)
	}
	if fault, ok := errors.AsType[*policyfile.Error](err); ok {
		err = blameKeyInFile(fault, text.Data)
	}
	if err != nil {
		text.Wipe() // it may be a secret that was given by mistake
	}
	if errors.As(err, new(*policyfile.Error)) {
		return nil, &problem.Usage{Err: err}
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read the policy: %w", err)
	}
	s, err := scheme.NewWithSeats(file.Policy)
	if err != nil {
		return nil, &problem.Usage{Err: err}
	}
	return &Policy{
		Scheme: s, Title: file.Title, Keys: file.Keys, Spares: seatsNamed(s, file.Spares),
		Rule: file.Rule, Notes: file.Notes,
		warnings: file.Warnings, file: name, text: text.Data,
	}, nil
}

// seatsNamed returns all the seats of the people with these names.
func seatsNamed(s *scheme.Scheme, names []string) (seats []int) {
	for seat, name := range s.Holders() {
		if slices.Contains(names, name) {
			seats = append(seats, seat)
		}
	}
	return seats
}

// FromRule returns the policy that a rule says.
func FromRule(text string) (*Policy, error) {
	if err := keyIn(text); errors.Is(err, ErrPrivateKeyAsName) {
		return nil, err
	}
	r := &rule.Rule{Text: strings.Join(strings.Fields(norm.NFC.String(strings.ReplaceAll(text, "\ufeff", ""))), " ")}
	compiled, err := r.Compile()
	if err != nil {
		return nil, &problem.Usage{Err: blameKey(err, text)}
	}
	return &Policy{Scheme: compiled.Scheme, Rule: r, Notes: compiled.Notes, warnings: compiled.Warnings}, nil
}

// FromRecord returns the policy in an opened record, which must be that of its shares.
func FromRecord(name string, record *share.Record) (*Policy, error) {
	p, err := Read("the policy in "+name, bytes.NewReader(record.Policy))
	if err != nil {
		return nil, err
	}
	var holders []string
	for _, s := range record.Shares {
		holders = append(holders, s.Holder)
	}
	stored := record.Shares[0].Scheme
	if !p.adopt(stored, holders) {
		return nil, problem.Distrustf("%s holds another policy than its shares were made under", name)
	}
	return p, nil
}

// adopt reports whether p is the policy of shares with this scheme and these
// holders. Another release may have compiled a rule differently, so for a rule
// it is enough that they mean the same, and p then takes the shares' scheme.
func (p *Policy) adopt(stored *scheme.Scheme, holders []string) bool {
	sameShape := reflect.DeepEqual(shape.Encode(p.Scheme.Policy()), shape.Encode(stored.Policy()))
	if sameShape && slices.Equal(p.Scheme.Holders(), holders) {
		return true
	}
	if p.Rule == nil || len(holders) != len(stored.Holders()) {
		return false
	}
	levels := stored.Policy()
	shape.NameSeats(levels, holders)
	named, err := scheme.Restore(levels)
	if err != nil || p.Rule.Check(named) != nil {
		return false
	}
	p.Scheme, p.Spares = named, seatsNamed(named, p.SpareNames())
	return true
}

// Text returns the policy as a file: as its author wrote it, if it came from one.
func (p *Policy) Text() ([]byte, error) {
	if p.text != nil {
		return p.text, nil
	}
	return policyfile.Marshal(&policyfile.File{Policy: p.Scheme.Policy(), Rule: p.Rule})
}

// Person returns the holder with this name, in any letter case.
func (p *Policy) Person(name string) (scheme.Person, error) {
	names := p.Names()
	i := slices.IndexFunc(names, func(holder string) bool { return strings.EqualFold(holder, norm.NFC.String(name)) })
	if exact := slices.Index(names, name); exact >= 0 {
		i = exact
	}
	if i < 0 {
		return scheme.Person{}, problem.Usagef("no holder is called %q\nThe holders are %s.", name, strings.Join(names, ", "))
	}
	return p.Scheme.People()[i], nil
}

// SpareNames returns each spare's name once.
func (p *Policy) SpareNames() (names []string) {
	for _, person := range p.Scheme.People() {
		if slices.Contains(p.Spares, person.Seats[0]) {
			names = append(names, person.Name)
		}
	}
	return names
}

// Names returns each person's name once.
func (p *Policy) Names() (names []string) {
	for _, person := range p.Scheme.People() {
		names = append(names, person.Name)
	}
	return names
}

func check(written scheme.Policy) (*Policy, error) {
	s, err := scheme.New(written)
	if err != nil {
		return nil, &problem.Usage{Err: blameKey(err, allNames(written))}
	}
	return &Policy{Scheme: s}, nil
}

// Warnings says what may surprise the policy's author.
func (p *Policy) Warnings() []string {
	return slices.Concat(p.warnings, p.nameWarnings(), p.Scheme.WarningsWithout(p.Spares))
}

// Recipients returns the recipient that the policy gives each seat, or nil.
func (p *Policy) Recipients(ui *plugin.ClientUI) ([]age.Recipient, error) {
	holders := p.Scheme.Holders()
	recipients := make([]age.Recipient, len(holders))
	owners := map[string]string{} // by key
	for seat, holder := range holders {
		text, ok := p.Keys[holder]
		if !ok {
			continue
		}
		recipient, id, err := agekeys.ParseRecipient(text, ui)
		if err != nil {
			return nil, problem.Usagef("%s: the key of %s: %w", p.file, holder, err)
		}
		if other, taken := owners[id]; taken && other != holder {
			return nil, problem.Usagef("%s: %s and %s have the same key, so one person could read both shares\n"+
				"Give each holder a key of their own.", p.file, other, holder)
		}
		recipients[seat] = recipient
		owners[id] = holder
	}
	return recipients, nil
}
