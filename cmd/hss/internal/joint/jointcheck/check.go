// Package jointcheck makes every decision about the shares and public files of
// joint keys that package gather has read: which fit their commitments, which go
// together, and which may have been planted. It prints nothing and asks nothing.
package jointcheck

import (
	"errors"
	"fmt"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/cmd/hss/internal/joint/jointkey"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/recovery"
	"github.com/hss/hss/internal/jointfile"
	"github.com/hss/hss/scheme"
	"github.com/hss/hss/share"
)

// Found is all that the inputs hold of joint keys.
type Found struct {
	Inputs  *gather.Inputs // its Shares are all that is no joint share with a good checksum
	Shares  []*Share
	Publics []*Public
	Keys    []*Key // in the order in which they came
}

// A Share is one whose checksum holds.
type Share struct {
	*jointfile.Header
	Reader *share.Reader
	Sound  *jointkey.Share // nil if Err is not
	Err    error           // a *share.Error: it does not fit its commitment, or its key's roster
}

// A Public is a public file.
type Public struct {
	Name  string
	Sound *jointkey.Public // nil if Err is not
	Err   error
}

// A Key is the sound files that have one fingerprint.
type Key struct {
	*jointkey.Key
	Public *jointkey.Public // nil if no public file was given
	Shares []*Share
}

// Read takes the shares of joint keys out of settled inputs, and checks them. The caller wipes the result.
func Read(in *gather.Inputs) *Found {
	f := &Found{Inputs: in}
	for _, file := range in.PublicFiles {
		public, err := jointkey.ParsePublicText(file.Text)
		if err != nil {
			f.Publics = append(f.Publics, &Public{Name: file.Name, Err: publicFault(file.Name, err)})
			continue
		}
		f.Publics = append(f.Publics, &Public{Name: file.Name, Sound: public})
		f.keyOf(&public.Key).Public = public
	}
	for _, r := range in.TakeJoint() {
		f.addShare(r)
	}
	return f
}

// publicFault gives the error of a public file the kinds that a share's has.
func publicFault(name string, err error) error {
	cause := share.ErrDamaged
	if errors.Is(err, jointkey.ErrNewer) {
		cause = share.ErrNewer
	}
	return &share.Error{Name: name, Err: problem.Summarize(err.Error(), cause, err)}
}

func (f *Found) keyOf(key *jointkey.Key) *Key {
	i := slices.IndexFunc(f.Keys, func(k *Key) bool { return k.Fingerprint == key.Fingerprint })
	if i >= 0 {
		return f.Keys[i]
	}
	f.Keys = append(f.Keys, &Key{Key: key})
	return f.Keys[len(f.Keys)-1]
}

// The faults of a share whose checksum holds. No slip in copying gives either.
var (
	ErrMisfit = fmt.Errorf("%w: its checksum holds, but it does not fit its key's commitment, "+
		"so it was dealt wrong or changed on purpose", share.ErrDamaged)
	ErrNotInRoster = fmt.Errorf("%w: its checksum holds, but the key's roster does not give its seats to its holder, "+
		"so it was changed on purpose", share.ErrDamaged)
)

func (f *Found) addShare(r *share.Reader) {
	file := gather.JointOf(r)
	s := &Share{Header: file.Header, Reader: r}
	f.Shares = append(f.Shares, s)
	sound, err := jointkey.ParseShare(file.Bytes())
	if err != nil {
		s.Err = &share.Error{Name: r.Name(), Holder: s.Holder, Err: ErrMisfit}
		return
	}
	key := f.keyOf(&sound.Key)
	if key.Public != nil && key.Public.Check(sound) != nil {
		sound.Wipe()
		s.Err = &share.Error{Name: r.Name(), Holder: s.Holder, Err: ErrNotInRoster}
		return
	}
	s.Sound = sound
	key.Shares = append(key.Shares, s)
}

// Wipe clears the shares.
func (f *Found) Wipe() {
	for _, s := range f.Shares {
		s.Sound.Wipe()
	}
}

// Keep returns a sound share, which is then the caller's to wipe.
func (f *Found) Keep(s *Share) *jointkey.Share {
	f.Shares = slices.DeleteFunc(f.Shares, func(other *Share) bool { return other == s })
	return s.Sound
}

// Missing returns nil if the key's shares are a quorum, and else what they lack.
func (k *Key) Missing() *scheme.QuorumError { return k.Policy().Missing(seatsOf(k.Shares)) }

// Policy returns the policy, with its people's names if the public file was given.
func (k *Key) Policy() *scheme.Scheme {
	if k.Public != nil {
		return k.Public.Roster.Scheme
	}
	return k.Commitment.Policy()
}

func seatsOf(shares []*Share) (seats []int) {
	for _, s := range shares {
		seats = append(seats, s.Seats...)
	}
	return seats
}

// Fault returns what is wrong with a share, for someone who is checking a copy.
// Unlike its Err, it counts slips that mending has got past.
func (f *Found) Fault(s *Share) error {
	if s.Err != nil {
		return s.Err
	}
	return f.Inputs.Slips(s.Reader)
}

// Faults returns an error that counts the faulty files of joint keys, or nil.
func (f *Found) Faults() error {
	var faults []error
	for _, s := range f.Shares {
		faults = append(faults, f.Fault(s))
	}
	for _, p := range f.Publics {
		faults = append(faults, p.Err)
	}
	total := len(faults)
	faults = slices.DeleteFunc(faults, func(err error) bool { return err == nil })
	if len(faults) == 0 {
		return nil
	}
	return problem.Summarize(fmt.Sprintf("%d of %d files of a joint key failed the check", len(faults), total), faults...)
}

// Verify returns nil only if every file is sound, and all are of one dealing of
// one key. If want is not nil, it must be that one.
func (f *Found) Verify(want *jointkey.Fingerprint) error {
	switch {
	case len(f.Keys) > 1:
		return problem.Distrustf("the files have %d different fingerprints", len(f.Keys))
	case len(f.Keys) == 1 && want != nil && *want != f.Keys[0].Fingerprint:
		return problem.Distrustf("the joint key %v is not the one on record", f.Keys[0].Fingerprint)
	}
	if err := f.Faults(); err != nil {
		return err
	}
	if faults := f.LeftOut(); faults != nil {
		return problem.Summarize(fmt.Sprintf("%d of %d shares failed the check", len(faults), len(faults)+len(f.Shares)), faults...)
	}
	return nil
}

// ErrOrdinary is for the share of a split, where a joint key's is needed.
var ErrOrdinary = problem.Summarize(`it is the share of a split, for "hss combine", and not of a joint key`, share.ErrNotShare)

// LeftOut returns why each thing that was given as a share cannot be used.
func (f *Found) LeftOut() (faults []error) {
	for _, s := range f.Shares {
		if s.Err != nil {
			faults = append(faults, s.Err)
		}
	}
	for _, r := range f.Inputs.Shares {
		err := r.Err()
		if err == nil {
			err = &share.Error{Name: r.Name(), Holder: r.Header().Holder, Err: ErrOrdinary}
		}
		faults = append(faults, err)
	}
	return faults
}

// One returns the one share that the inputs hold, perhaps in several copies, and
// what else in them could not be used.
func (f *Found) One() (one *Share, leftOut []error, err error) {
	for _, s := range f.Shares {
		switch {
		case s.Err != nil:
		case one == nil:
			one = s
		case s.Fingerprint != one.Fingerprint || s.Holder != one.Holder || !slices.Equal(s.Seats, one.Seats):
			return nil, nil, problem.Usagef("%s is a second share\nGive one share at a time.", s.Reader.Name())
		}
	}
	if one == nil {
		return nil, nil, &recovery.Failure{Faults: f.LeftOut(), Err: errNoSoundShare}
	}
	return one, f.LeftOut(), nil
}

var errNoSoundShare = errors.New("there is no sound share of a joint key")
