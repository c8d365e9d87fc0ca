package jointfile

import (
	"bytes"
	"encoding/pem"
	"fmt"
	"slices"

	"github.com/hss/hss/internal/plaintext"
	"github.com/hss/hss/internal/shape"
	"github.com/hss/hss/internal/vssfile"
	"github.com/hss/hss/scheme"
)

const (
	// MaxPublic is the most bytes in a public file's binary form, and
	// MaxPublicText in its text.
	MaxPublic     = 512 << 10
	MaxPublicText = 1 << 20

	// PublicName is what a key's public file is called.
	PublicName = "key.public"

	publicMagic   = "hss-joint-key"
	publicVersion = 1
	pemType       = "HSS JOINT KEY"
	maxHolderKey  = 8 << 10
)

// A Roster says who holds a key.
type Roster struct {
	_       struct{} `cbor:",toarray"`
	Policy  []shape.Level
	Holders []Holder // in the order of their first seats
	Rule    string   // as it was written, or ""
	Teams   []Team   // of the rule
}

// A Holder is a person in a roster.
type Holder struct {
	_     struct{} `cbor:",toarray"`
	Name  string
	Seats []int
	Key   string // an age recipient, an SSH public key without its comment, or ""
}

// A Team is a list of people that a rule names.
type Team struct {
	_       struct{} `cbor:",toarray"`
	Name    string
	Members []string
}

// Bytes encodes r.
func (r *Roster) Bytes() []byte { return vssfile.Marshal(r) }

// DecodeRoster accepts only what [Roster.Bytes] would give, and returns the
// policy too, with its people's names. It does not read the keys or the rule.
func DecodeRoster(data []byte) (*Roster, *scheme.Scheme, error) {
	if len(data) > MaxPublic {
		return nil, nil, errTooLong
	}
	r := new(Roster)
	if err := unmarshal(data, r); err != nil {
		return nil, nil, err
	}
	policy, err := r.check()
	if err != nil {
		return nil, nil, err
	}
	return r, policy, nil
}

var errTooLong = malformed("it is longer than 512 KiB")

func (r *Roster) check() (*scheme.Scheme, error) {
	unnamed, ok := shape.Decode(r.Policy)
	if !ok {
		return nil, malformed("its policy is not valid")
	}
	names, ok := r.namesBySeat(len(unnamed.Holders()))
	if !ok {
		return nil, malformed("its roster does not give each seat to one holder, with a name of their own")
	}
	if !r.safe() {
		return nil, malformed("a key or the rule in its roster is too long, or not safe to show")
	}
	levels := unnamed.Policy()
	shape.NameSeats(levels, names)
	named, err := scheme.Restore(levels)
	if err != nil {
		return nil, malformed("its roster's names do not fit its policy")
	}
	return named, nil
}

func (r *Roster) namesBySeat(count int) (names []string, ok bool) {
	names = make([]string, count)
	first := -1
	for _, h := range r.Holders {
		if !validHolder(h.Name) || slices.Contains(names, h.Name) || !validSeats(h.Seats, count) || h.Seats[0] < first {
			return nil, false
		}
		first = h.Seats[0]
		for _, seat := range h.Seats {
			if names[seat] != "" {
				return nil, false
			}
			names[seat] = h.Name
		}
	}
	return names, !slices.Contains(names, "")
}

// safe reports whether the keys, the rule and the teams can be shown.
func (r *Roster) safe() bool {
	ok := plaintext.Safe(r.Rule) && (r.Rule != "" || len(r.Teams) == 0)
	for _, h := range r.Holders {
		ok = ok && len(h.Key) <= maxHolderKey && plaintext.Safe(h.Key)
	}
	for _, team := range r.Teams {
		ok = ok && validName(team.Name)
		for _, member := range team.Members {
			ok = ok && validName(member)
		}
	}
	return ok
}

// A Public is a key's public file.
type Public struct {
	Use     Use
	Created uint64
	Label   string
	Roster  Roster
	Points  [][]byte
}

// publicFile is a Public as it is encoded. The fingerprint serves as a checksum.
type publicFile struct {
	_           struct{} `cbor:",toarray"`
	Magic       string
	Version     uint64
	Use         Use
	Created     uint64
	Label       string
	Roster      Roster
	Points      [][]byte
	Fingerprint Fingerprint
}

// Key returns what the key's shares say of it. The roster's hash covers the
// points, so that the shares of two keys differ from their first line.
func (p *Public) Key() *Key {
	return &Key{
		RosterHash: hash("hss/1 joint roster", vssfile.Marshal(p.Points), p.Roster.Bytes()),
		Use:        p.Use, Created: p.Created, Label: p.Label, Policy: p.Roster.Policy, Points: p.Points,
	}
}

// Bytes returns the binary form.
func (p *Public) Bytes() []byte {
	return vssfile.Marshal(publicFile{
		Magic: publicMagic, Version: publicVersion, Use: p.Use, Created: p.Created, Label: p.Label,
		Roster: p.Roster, Points: p.Points, Fingerprint: p.Key().Fingerprint(),
	})
}

// Text returns the contents of the file.
func (p *Public) Text() []byte {
	return pem.EncodeToMemory(&pem.Block{Type: pemType, Bytes: p.Bytes()})
}

// DecodePublic accepts only what [Public.Bytes] would give, and returns the
// policy too, with its people's names.
func DecodePublic(data []byte) (*Public, *scheme.Scheme, error) {
	if err := checkPublicStart(data); err != nil {
		return nil, nil, err
	}
	var f publicFile
	if err := unmarshal(data, &f); err != nil {
		return nil, nil, err
	}
	p := &Public{Use: f.Use, Created: f.Created, Label: f.Label, Roster: f.Roster, Points: f.Points}
	if !bytes.Equal(p.Bytes(), data) {
		return nil, nil, errUnreadable
	}
	if _, err := p.Key().check(); err != nil {
		return nil, nil, err
	}
	if len(vssfile.Marshal(p.Key())) > maxItem {
		return nil, nil, ErrTooLarge
	}
	policy, err := p.Roster.check()
	if err != nil {
		return nil, nil, err
	}
	return p, policy, nil
}

// ErrNotPublic is for what does not even start as a key's public file.
var ErrNotPublic = malformed("it is not the public file of a joint key")

func checkPublicStart(data []byte) error {
	rest, ok := bytes.CutPrefix(data[min(1, len(data)):], vssfile.Marshal(publicMagic))
	switch {
	case !ok:
		return ErrNotPublic
	case len(rest) > 0 && rest[0] > publicVersion && rest[0] < bytesHead:
		return fmt.Errorf("%w: it is a joint key's public file in a later format", ErrNewer)
	case len(data) > MaxPublic:
		return errTooLong
	}
	return nil
}

const (
	pemBegin = "-----BEGIN " + pemType + "-----"
	pemEnd   = "-----END " + pemType + "-----"
)

// IsPublicText reports whether text starts as a key's public file.
func IsPublicText(text []byte) bool { return bytes.HasPrefix(trimStart(text), []byte(pemBegin)) }

func trimStart(text []byte) []byte { return bytes.TrimLeft(text, "\ufeff \t\r\n") }

// ErrNotAlone is for a public file that has been joined to something else.
var ErrNotAlone = malformed("it is followed by other data")

// Unarmor returns the binary form in what [Public.Text] gave. Line ends and
// blank space may have changed, but nothing may stand before or after it.
func Unarmor(text []byte) ([]byte, error) {
	if !IsPublicText(text) {
		return nil, ErrNotPublic
	}
	if len(text) > MaxPublicText {
		return nil, errTooLong
	}
	_, rest, _ := bytes.Cut(text, []byte(pemEnd))
	if len(bytes.TrimSpace(rest)) > 0 || bytes.Count(text, []byte("-----BEGIN")) > 1 {
		return nil, ErrNotAlone
	}
	block, _ := pem.Decode(trimStart(text))
	if block == nil || len(block.Headers) > 0 {
		return nil, errUnreadable
	}
	return block.Bytes, nil
}
