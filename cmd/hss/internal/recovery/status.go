package recovery

import (
	"cmp"
	"errors"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/share"
)

// A Status is what all the inputs come to. It holds nothing secret.
type Status struct {
	Findings []Finding
	Splits   []*Split // in the order in which they came, the foreign ones too

	Recorded *share.Fingerprint // nil until one is given
	Doubt    Doubt              // none once one is

	// Quorum is a split that is not foreign and has enough shares, or nil.
	Quorum *Split
}

// A Step is what a recovery needs next.
type Step int

// The steps.
const (
	AddShares       Step = iota // there is no quorum that counts
	Compare                     // the person says whether the fingerprint is the one on record
	TypeFingerprint             // there is doubt, so they must give the one on record
	Ready                       // the quorum has the recorded fingerprint
)

// Next returns what the recovery needs next.
func (s *Status) Next() Step {
	switch {
	case s.Quorum == nil:
		return AddShares
	case s.Recorded != nil:
		return Ready
	case s.Doubt != NoDoubt:
		return TypeFingerprint
	}
	return Compare
}

// NoneOnRecord reports whether a fingerprint is on record, and no share has it.
func (s *Status) NoneOnRecord() bool {
	counts := func(split *Split) bool { return !split.Foreign }
	return s.Recorded != nil && !slices.ContainsFunc(s.Splits, counts)
}

// A Finding is about one share, or about a file that gives none.
type Finding struct {
	State   State
	Name    string          // as messages name it
	Sources []gather.Source // at least one
	Header  *share.Header   // nil unless the share's start is sound
	Further []*share.Header // of the holder's other shares in the file, after [Merge]
	Mending *gather.Mending // nil unless it was read from lines
	Err     error           // nil for a sound share, and for a key
}

// A State is what a finding means for the recovery.
type State int

// The states of a finding. The first four are those of a sound share.
const (
	Present   State = iota // it counts
	Contested              // it counts towards its own split, and nothing says yet which split is the real one
	Repeated               // its seat is present already
	Foreign                // it is not of the split on record

	Unfinished      // it lacks lines: see [GapOf]
	NeedsKey        // it is encrypted, and no key at hand opens it
	NeedsPassphrase // it, or its key, is under a passphrase: see [PassphraseFor]
	Damaged
	Unusable   // it is no share, or one that this version cannot read
	OfJointKey // it is a sound share of a joint key, which no recovery takes

	UsedKey   // a private key that has opened something
	IdleKey   // one that has not
	LockedKey // one that may, given its passphrase

	SealedFile // it has the name of a split's sealed file
	PassedOver // a member of a folder or archive that is no share
	ReadInPart
)

// Status reads what has been added, and says what it comes to. Private keys
// among the inputs go on the ring.
func (s *Session) Status() *Status {
	s.refresh()
	for s.takeKeys() {
		s.retryLocked()
		s.refresh()
	}
	shares := s.candidates(s.Inputs)
	status := &Status{Splits: SplitsOf(s.Inputs, shares), Recorded: s.recorded, Doubt: DoubtOf(s.guard())}
	for _, split := range status.Splits {
		split.Foreign = s.recorded != nil && *s.recorded != split.Fingerprint
		if status.Quorum == nil && !split.Foreign && split.Missing() == nil {
			status.Quorum = split // even if a long share turns out damaged, as it may serve up to there
		}
	}
	if s.Rereads {
		s.readToEnds(shares)
	}
	for _, split := range status.Splits {
		split.Shares = slices.DeleteFunc(split.Shares, func(r *share.Reader) bool { return s.fault(r) != nil })
	}
	status.Findings = slices.Concat(s.shareFindings(shares, status), s.noteFindings(status))
	status.Findings = append(status.Findings, s.keyFindings(status.Findings)...)
	return status
}

// readToEnds checks each share that has not been yet, which spends the long ones.
func (s *Session) readToEnds(shares []*share.Reader) {
	for _, r := range shares {
		_, done := s.late[r.Name()]
		if done || r.Err() != nil {
			continue
		}
		if s.Inputs.Reading != nil {
			s.Inputs.Reading(r.Name())
		}
		s.late[r.Name()] = r.Check()
		s.stale = true
	}
}

// fault is a share's error, even if that lies further on than it has been read now.
func (s *Session) fault(r *share.Reader) error { return cmp.Or(r.Err(), s.late[r.Name()]) }

func (s *Session) shareFindings(shares []*share.Reader, status *Status) (findings []Finding) {
	type seat struct {
		split  share.Fingerprint
		number int
	}
	in, present := s.Inputs, map[seat]bool{}
	for _, r := range shares {
		h := r.Header()
		finding := Finding{Name: r.Name(), Sources: in.Sources(r), Header: h, Mending: in.Mends[r], Err: s.fault(r)}
		if finding.Err != nil {
			finding.State = stateOf(finding.Err)
			finding.Err = cmp.Or(s.keys[finding.Sources[0].Name], finding.Err)
			findings = append(findings, finding)
			continue
		}
		at := seat{split: h.Fingerprint, number: h.Seat}
		switch {
		case s.recorded != nil && *s.recorded != h.Fingerprint:
			finding.State = Foreign
		case present[at]:
			finding.State = Repeated
		case status.Doubt != NoDoubt:
			finding.State = Contested
		}
		present[at] = true
		findings = append(findings, finding)
	}
	return findings
}

// noteFindings tells of sealed files, and of what was passed over or read only in part.
func (s *Session) noteFindings(status *Status) (findings []Finding) {
	add := func(state State, source gather.Source, err error) {
		findings = append(findings, Finding{State: state, Name: source.Name, Sources: []gather.Source{source}, Err: err})
	}
	var sealed []gather.Source
	for _, split := range status.Splits {
		sealed = append(sealed, s.Inputs.NamedAsSealed(split.Info)...)
	}
	for _, source := range s.Inputs.Files() {
		if slices.Contains(sealed, source) {
			add(SealedFile, source, nil)
		}
	}
	for _, note := range s.Inputs.Passed {
		switch {
		case slices.Contains(sealed, note.Source) || s.isOnRing(note.Source):
		case isLocked(note):
			add(stateOf(note), note.Source, note)
		default:
			add(PassedOver, note.Source, note)
		}
	}
	for _, note := range s.Inputs.Warnings {
		add(ReadInPart, note.Source, note)
	}
	return findings
}

func isLocked(err error) bool { return errors.Is(err, agekeys.ErrLocked) }

// stateOf returns the state of a share that has this error.
func stateOf(err error) State {
	switch {
	case PassphraseFor(err) != "":
		return NeedsPassphrase
	case isLocked(err):
		return NeedsKey
	case gather.KindOf(err) == gather.JointShare:
		return OfJointKey
	case GapOf(err) != nil:
		return Unfinished
	case errors.Is(err, share.ErrDamaged):
		return Damaged
	}
	return Unusable
}
