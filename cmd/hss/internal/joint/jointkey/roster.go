package jointkey

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"filippo.io/age"
	"filippo.io/age/plugin"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/joint/shown"
	"github.com/hss/hss/cmd/hss/internal/policy"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/internal/jointfile"
	"github.com/hss/hss/internal/shape"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/scheme/rule"
	"github.com/hss/hss/share/vss"
)

// A Holder is a person in a roster: their Name, their Seats, and their Key or "".
type Holder = jointfile.Holder

// A Roster says who holds a key, and who is a quorum. It has been checked, and
// must not be changed.
type Roster struct {
	Scheme  *scheme.Scheme // with its people's names
	Holders []Holder       // in the order of their first seats; no two have one name or key

	// Rule is the policy as it was written, or nil. It has passed [rule.Rule.Check].
	Rule *rule.Rule

	file *jointfile.Roster
}

// ErrSpares refuses a policy with spares, whose shares only a record could keep.
var ErrSpares = problem.Usagef("the policy has spares, and a joint key has no record to keep their shares in\n" +
	"Leave them out. A quorum can redeal the key when someone joins.")

// NewRoster returns the roster that a policy gives. What it refuses is a *problem.Usage.
func NewRoster(p *policy.Policy) (*Roster, error) {
	if p.Spares != nil {
		return nil, ErrSpares
	}
	if err := p.CheckNames(); err != nil {
		return nil, err
	}
	if _, err := p.Recipients(nil); err != nil {
		return nil, err
	}
	file := jointfile.Roster{Policy: shape.Encode(p.Scheme.Policy())}
	for _, person := range p.Scheme.People() {
		key, _ := Spelling(p.Keys[person.Name]) // Recipients has read it
		file.Holders = append(file.Holders, Holder{Name: person.Name, Seats: person.Seats, Key: key})
	}
	if p.Rule != nil {
		file.Rule = strings.Join(strings.Fields(p.Rule.Text), " ")
		for _, team := range p.Rule.Teams {
			file.Teams = append(file.Teams, jointfile.Team{Name: team.Name, Members: team.Members})
		}
	}
	r, err := ParseRoster(file.Bytes())
	if err == nil {
		_, err = r.Sharing()
	}
	if err != nil {
		return nil, problem.Usagef("a joint key cannot have this policy: %w", err)
	}
	return r, nil
}

// Spelling returns the one way in which a roster writes a holder's key.
func Spelling(key string) (string, error) {
	if key == "" {
		return "", nil
	}
	_, id, err := agekeys.ParseRecipient(key, nil)
	return strings.TrimSpace(id), err
}

// ParseRoster reads what [Roster.Bytes] returns.
func ParseRoster(data []byte) (*Roster, error) {
	file, named, err := jointfile.DecodeRoster(data)
	if err != nil {
		return nil, err
	}
	return checkRoster(file, named)
}

// maxRule bounds the bytes of a rule, which holders are to read.
const maxRule = 8 << 10

// checkRoster reads the keys and the rule, which package jointfile does not.
func checkRoster(file *jointfile.Roster, named *scheme.Scheme) (*Roster, error) {
	taken := map[string]bool{}
	for _, h := range file.Holders {
		key, err := Spelling(h.Key)
		if err != nil || key != h.Key || taken[key] {
			return nil, fmt.Errorf("%w: the key of %s is not valid, or is another holder's too", ErrMalformed, shown.Quote(h.Name))
		}
		taken[key] = key != ""
	}
	r := &Roster{Scheme: named, Holders: file.Holders, file: file}
	if file.Rule == "" {
		return r, nil
	}
	if len(file.Rule) > maxRule {
		return nil, fmt.Errorf("%w: its rule is longer than %d KiB", ErrMalformed, maxRule>>10)
	}
	r.Rule = &rule.Rule{Text: file.Rule}
	for _, team := range file.Teams {
		r.Rule.Teams = append(r.Rule.Teams, rule.Team{Name: team.Name, Members: team.Members})
	}
	if r.Rule.Check(named) != nil {
		return nil, fmt.Errorf("%w: its rule does not say who its quorums are", ErrMalformed)
	}
	return r, nil
}

// Bytes returns the roster's one encoding.
func (r *Roster) Bytes() []byte { return r.file.Bytes() }

// Sharing returns the scheme under which the roster's key is dealt.
func (r *Roster) Sharing() (*vss.Scheme, error) { return vss.New(r.Scheme, vss.Ed25519) }

// Holder returns the person with just this name.
func (r *Roster) Holder(name string) (Holder, bool) {
	i := slices.IndexFunc(r.Holders, func(h Holder) bool { return h.Name == name })
	if i < 0 {
		return Holder{}, false
	}
	return r.Holders[i], true
}

// ErrNoKey is for a holder to whom the roster gives no key.
var ErrNoKey = errors.New("has no key in the roster")

// Recipient returns the key of the person with this name.
func (r *Roster) Recipient(name string, ui *plugin.ClientUI) (age.Recipient, error) {
	h, _ := r.Holder(name)
	if h.Key == "" {
		return nil, fmt.Errorf("%s %w", name, ErrNoKey)
	}
	recipient, _, err := agekeys.ParseRecipient(h.Key, ui)
	return recipient, err
}
