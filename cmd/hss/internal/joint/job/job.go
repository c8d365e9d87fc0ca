package job

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"filippo.io/age"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/envelope"
	"github.com/hss/hss/cmd/hss/internal/joint/jointkey"
	"github.com/hss/hss/cmd/hss/internal/joint/shown"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/scheme"
)

// A Plan is what the asker wants. Each kind of job reads only the fields that it needs.
type Plan struct {
	Kind    Kind
	Purpose string
	Now     time.Time
	Key     *jointkey.Public

	Points  [][]byte // to open: the [Points] of every file
	Files   []string // to open: where the files are; holders are not told
	Message []byte   // to sign or certify: from package signable

	Roster *jointkey.Roster // to deal to
	With   []string         // to redeal: old holders, among whom is a quorum
	Use    jointkey.Use     // of a new key
	Label  string           // of a new key
	Ring   *agekeys.Ring    // for a new key: only its way of talking to plugins
}

// A Job is the asker's side of a job. It is secret until it is finished.
type Job struct {
	*Request // of the present round

	state    state
	identity *age.X25519Identity
}

// Format prints nothing secret, whatever the verb.
func (j Job) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, "a job of a joint key") }

// state is all that the asker keeps.
type state struct {
	_        struct{} `cbor:",toarray"`
	Identity []byte   // the one-time key
	Request  []byte
	Answers  []answer // the sound ones to Request
	Without  []string // holders whom the job does not wait for
	Files    [][]byte
}

// Start fixes a job's terms. What is wrong with the plan is a *problem.Usage.
func Start(p Plan) (*Job, error) {
	if err := agekeys.Available(); err != nil {
		return nil, err
	}
	identity, err := age.GenerateX25519Identity()
	if err != nil {
		return nil, err
	}
	j := &Job{identity: identity, state: state{Identity: []byte(identity.String())}}
	for _, path := range p.Files {
		j.state.Files = append(j.state.Files, []byte(path))
	}
	w := wireTerms{
		Kind: p.Kind, Created: uint64(p.Now.Unix()), Purpose: p.Purpose, ReplyTo: identity.Recipient().String(),
		Points: p.Points, Message: p.Message, Use: string(p.Use), Label: p.Label,
	}
	if p.Key != nil {
		w.Key = p.Key.Bytes()
	}
	if p.Roster != nil {
		w.Roster = p.Roster.Bytes()
	}
	switch p.Kind {
	case New:
		w.Tickets, err = j.state.tickets(p.Roster, p.Ring)
	case Redeal:
		w.Senders, err = chooseSenders(p.Key.Roster, p.With)
	}
	var terms *Terms
	if err == nil {
		terms, err = parseTerms(w)
	}
	if err != nil {
		return nil, &problem.Usage{Err: err}
	}
	return j, j.startRound(terms, 1, nil)
}

func checkNames(roster *jointkey.Roster, names []string) error {
	for _, name := range names {
		if _, known := roster.Holder(name); !known {
			return problem.Usagef("the key has no holder %q\nIts holders are %s.", name, shown.List(Names(roster.Holders)))
		}
	}
	return nil
}

func chooseSenders(roster *jointkey.Roster, names []string) ([]int, error) {
	if err := checkNames(roster, names); err != nil {
		return nil, err
	}
	quorum, err := roster.Scheme.Recovery(seatsOf(roster, names))
	if missing, isShort := errors.AsType[*scheme.QuorumError](err); isShort {
		return nil, problem.Usagef("those who are to redeal are no quorum\nName %s.", missing.Needed())
	}
	if err != nil {
		return nil, err
	}
	return quorum.Seats(), nil
}

func (j *Job) startRound(terms *Terms, round int, prior []answer) error {
	request, err := terms.request(uint32(round), prior)
	if err != nil {
		return err
	}
	j.Request = request
	j.state.Request, j.state.Answers = request.Envelope().Data, nil
	return nil
}

// Files returns the paths of the files that the job opens.
func (j *Job) Files() (paths []string) {
	for _, path := range j.state.Files {
		paths = append(paths, string(path))
	}
	return paths
}

// Why a reply is set aside, beside [ErrDamaged], [ErrNewer] and [ErrFalse].
var (
	ErrForeign  = errors.New("it is for another job")
	ErrStale    = errors.New("it answers another request than the present one")
	ErrRepeated = errors.New("that holder's answer has been taken already")
)

// Take checks a reply, and keeps it if it is sound. It returns whose it is, or
// with an error whose it claims to be, if that is a holder.
func (j *Job) Take(reply envelope.Envelope) (holder string, err error) {
	a, err := j.openReply(reply)
	if err != nil {
		return "", err
	}
	at := a.Attestation
	if j.knows(at.Holder) {
		holder = at.Holder
	}
	switch {
	case at.Round != uint32(j.Round) || at.Request != j.hash:
		return holder, ErrStale
	case !slices.Contains(Names(j.Asked), at.Holder):
		return holder, falsef("this round asks nothing of %s", shown.Excerpt(at.Holder))
	case at.Body != hash("body", a.Body):
		return holder, errNotFrom(at)
	}
	if err := j.authenticate(a); err != nil {
		return holder, err
	}
	if slices.ContainsFunc(j.state.Answers, func(old answer) bool { return j.repeats(at, old.Attestation) }) {
		return holder, ErrRepeated
	}
	if err := j.checkBody(a); err != nil {
		return holder, falsef("it was made with the share of %s, but: %w", shown.Quote(holder), err)
	}
	j.state.Answers = append(j.state.Answers, a)
	return holder, nil
}

func (j *Job) knows(name string) bool {
	isOld := j.Key != nil && slices.Contains(Names(j.Key.Roster.Holders), name)
	return isOld || j.Roster != nil && slices.Contains(Names(j.Roster.Holders), name)
}

// repeats lets a holder seem to confirm several keys. Otherwise a forged
// confirmation could take the real one's place before the fingerprint is known.
func (j *Job) repeats(a, b attestation) bool {
	return a.Holder == b.Holder && (j.Step != Confirm || a.Body == b.Body)
}

// IDOfReply returns the [Terms.ID] of the job that a reply claims to be for.
func IDOfReply(reply envelope.Envelope) (string, error) {
	var w wireReply
	if err := decode(reply, envelope.Reply, &w); err != nil {
		return "", err
	}
	return hex.EncodeToString(w.Job[:]), nil
}

func (j *Job) openReply(reply envelope.Envelope) (a answer, err error) {
	var w wireReply
	if err := decode(reply, envelope.Reply, &w); err != nil {
		return a, err
	}
	if w.Job != j.id {
		return a, ErrForeign
	}
	plain, err := readSecret(age.Decrypt(bytes.NewReader(w.Sealed), j.identity))
	if err != nil {
		return a, ErrDamaged
	}
	defer wiping.Wipe(plain)
	err = unmarshal(plain, &a)
	return a, err
}

// authenticate checks that an answer is from the holder whom it names.
func (j *Job) authenticate(a answer) error {
	switch {
	case j.Step == Confirm && len(a.Body) != 1:
		return errNotFrom(a.Attestation)
	case j.Step == Confirm:
		key, err := j.parseNewKey(a.Body[0])
		if err != nil {
			return err
		}
		return j.checkCustody(a.Attestation, key)
	case j.Kind == New:
		return j.checkTicket(a.Attestation)
	}
	return j.checkCustody(a.Attestation, j.Key)
}

func (j *Job) checkBody(a answer) error {
	switch j.Step {
	case Agree:
		return j.checkParts(a)
	case Commit:
		return j.checkCommitments(a)
	case Respond:
		return j.checkSignatureShares(a)
	case Deal:
		return j.checkDealing(a)
	}
	return nil
}
