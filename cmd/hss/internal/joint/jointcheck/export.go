package jointcheck

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/hss/hss/cmd/hss/internal/joint/jointkey"
	"github.com/hss/hss/cmd/hss/internal/joint/keyfile"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/recovery"
	"github.com/hss/hss/internal/jointfile"
	"github.com/hss/hss/internal/plaintext"
	"github.com/hss/hss/share"
	"github.com/hss/hss/share/vss"
)

// The reasons for which only the fingerprint on record can say which key is meant.
var (
	ErrMixed       = errors.New("the files have different fingerprints")
	ErrUnconfirmed = errors.New("beside these shares is one that could not be read, so they could have been planted")
)

// ErrNoSeed refuses to export a key that signs.
var ErrNoSeed = problem.Usagef("this key was made to sign, and cannot be exported\n" +
	"Other programs keep an Ed25519 key as a seed, and a joint key has none. A quorum can redeal it to anyone.")

// A Quorum is enough sound shares of a key that opens.
type Quorum struct {
	*Key
	SetAside []error // why each other thing that was given as a share is not used
	OnRecord bool    // it has the fingerprint that was given
}

// Quorum returns the shares from which to export. If want is nil, there must be
// no doubt which key is meant. Its error is a [*recovery.Failure].
func (f *Found) Quorum(want *jointkey.Fingerprint) (*Quorum, error) {
	key, err := f.wanted(want)
	if err != nil {
		return nil, &recovery.Failure{Faults: f.LeftOut(), Err: err}
	}
	return &Quorum{Key: key, SetAside: f.LeftOut(), OnRecord: want != nil}, nil
}

func (f *Found) wanted(want *jointkey.Fingerprint) (*Key, error) {
	unwanted := func(k *Key) bool { return want != nil && *want != k.Fingerprint }
	keys := slices.DeleteFunc(slices.Clone(f.Keys), unwanted)
	switch {
	case len(f.Keys) == 0:
		return nil, errNoSoundShare
	case len(keys) == 0:
		return nil, problem.Distrustf("no share has the fingerprint %v; they have:%s", *want, list(f.Keys))
	case len(keys) > 1:
		return nil, problem.Distrustf("%w:%s", ErrMixed, list(keys))
	}
	key := keys[0]
	if key.Use != jointkey.Open {
		return nil, ErrNoSeed
	}
	if len(key.Shares) == 0 {
		return nil, errNoSoundShare
	}
	if missing := key.Missing(); missing != nil {
		return nil, fmt.Errorf("%w\nPresent: %s", missing, strings.Join(key.Holders(), ", "))
	}
	if want == nil && f.mayBePlanted(key) {
		return nil, problem.Distrustf("%w:%s", ErrUnconfirmed, list(keys))
	}
	return key, nil
}

// list has a line for each key.
func list(keys []*Key) (lines string) {
	for _, k := range keys {
		lines += fmt.Sprintf("\n  %v of %s, %s", k.Fingerprint, k.Created.Format(plaintext.DateLayout), k.PublicKey)
	}
	return lines
}

// Holders names the holder of each share, once.
func (k *Key) Holders() (names []string) {
	for _, s := range k.Shares {
		if !slices.Contains(names, s.Holder) {
			names = append(names, s.Holder)
		}
	}
	return names
}

// mayBePlanted reports whether what could not be read gives reason to doubt a
// quorum. Anyone can make a sound key, add its shares, and spoil the real ones.
//
// A damaged share is a reason unless it still shows the key's fingerprint.
// Anything unreadable is one if a single file or archive holds the whole quorum.
func (f *Found) mayBePlanted(key *Key) bool {
	for _, s := range f.Shares {
		if s.Fingerprint != key.Fingerprint {
			return true
		}
	}
	for _, r := range f.Inputs.Shares {
		claim, hasClaim := errors.AsType[*jointfile.Damaged](r.Err())
		ofThisKey := hasClaim && claim.Fingerprint == key.Fingerprint
		if errors.Is(r.Err(), share.ErrDamaged) && !ofThisKey {
			return true
		}
	}
	if len(f.LeftOut()) == 0 {
		return false
	}
	byOrigin := map[int][]*Share{}
	for _, s := range key.Shares {
		origin := f.Inputs.Origin(s.Reader)
		byOrigin[origin] = append(byOrigin[origin], s)
		if key.Policy().Opens(seatsOf(byOrigin[origin])) {
			return true
		}
	}
	return false
}

// Identity puts the key together, as an age identity file. The caller wipes it.
func (q *Quorum) Identity() ([]byte, error) {
	var parts []*vss.Share
	for _, s := range q.Shares {
		parts = append(parts, s.Sound.Parts...)
	}
	key, _, err := q.Commitment.CombineECDH(parts)
	if err != nil {
		return nil, err
	}
	public, err := q.Commitment.ECDHKey()
	if err != nil || !public.Equal(key.Public()) {
		return nil, errors.New("the key that was put together is not the joint key")
	}
	return keyfile.Identity(key, q.PublicKey), nil
}
