package job

import (
	"errors"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/joint/jointkey"
	"github.com/hss/hss/cmd/hss/internal/joint/shown"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/scheme"
)

// A Status says how far a job has come.
type Status struct {
	// Receipt is nil while more answers are needed.
	Receipt *Receipt

	// NewRound reports that the request has changed, and must be sent out again.
	NewRound bool

	// Answered and Awaited are the people who have answered the present round, and who may yet.
	Answered, Awaited []string

	// LeftOut are those whose answers to the present round do not count, as the asker chose.
	LeftOut []string

	// Missing says what a quorum lacks. It is nil if all of Awaited are needed.
	Missing *scheme.QuorumError

	// Dissenting seem to have confirmed a key with another fingerprint than the one given.
	Dissenting []string
}

// ErrUnconfirmed means that all have confirmed a new key, but nothing shows that it is the holders' own.
var ErrUnconfirmed = errors.New("the new key's fingerprint is needed, as its holders read it out")

// Choices are what the asker decides as a job goes on.
type Choices struct {
	// Without names the holders whom a check or a signature is not to wait for. If
	// it is not nil, it replaces those named before.
	Without []string

	// Again starts a signature from its first round, unless it is there already. It
	// takes back those who were left out before.
	Again bool

	// Fingerprint is a new key's, as heard from its holders.
	Fingerprint *jointkey.Fingerprint
}

func (j *Job) choose(c Choices) error {
	switch {
	case c.Fingerprint != nil && j.Roster == nil && *c.Fingerprint != j.Key.Fingerprint:
		return problem.Distrustf("the job's key has the fingerprint %v, which is not the one given", j.Key.Fingerprint)
	case c.Again && j.Message == nil:
		return problem.Usagef("only a signature can start again\nMake a new job.")
	case c.Again && c.Without == nil:
		j.state.Without = nil
		return nil
	case c.Without == nil:
		return nil
	case j.Roster != nil:
		return problem.Usagef("shares are dealt only if everyone answers\nTo go on without someone, make a new job.")
	}
	if err := checkNames(j.Key.Roster, c.Without); err != nil {
		return err
	}
	rest := seatsOf(j.Key.Roster, except(Names(j.Key.Roster.Holders), c.Without))
	if len(rest) == 0 || j.Kind != Check && !j.Key.Roster.Scheme.Opens(rest) {
		return problem.Usagef("without %s there is no quorum\nLeave out fewer people.", shown.List(c.Without))
	}
	j.state.Without = c.Without
	return nil
}

func except(names, unwanted []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return slices.Contains(unwanted, name) })
}

// Advance ends the present round if its answers suffice. Save the job afterwards,
// even if there is an error.
func (j *Job) Advance(c Choices) (Status, error) {
	if err := j.choose(c); err != nil {
		return Status{}, err
	}
	answers, status := j.tally(c.Fingerprint)
	complete := len(status.Awaited) == 0
	if j.Step == Agree || j.Step == Commit {
		complete = status.Missing == nil
	}
	lacksSigner := len(except(status.Awaited, j.state.Without)) < len(status.Awaited)
	var err error
	switch {
	case !complete && j.Step == Respond && (c.Again || lacksSigner):
		return j.nextRound(nil) // with new nonces from everyone
	case !complete:
	case j.Step == Commit || j.Step == Deal:
		return j.nextRound(answers)
	case j.Step == Confirm && c.Fingerprint == nil:
		err = distrust(ErrUnconfirmed)
	default:
		status.Receipt, err = j.receipt(answers)
	}
	return status, err
}

func (j *Job) nextRound(prior []answer) (Status, error) {
	if j.Round == maxRound {
		return Status{}, problem.Usagef("the job has started again too often\nMake a new one.")
	}
	if err := j.startRound(j.Terms, j.Round+1, prior); err != nil {
		return Status{}, err
	}
	_, status := j.tally(nil)
	status.NewRound = true
	return status, nil
}

// tally returns the answers that count, in the roster's order.
func (j *Job) tally(fingerprint *jointkey.Fingerprint) (answers []answer, status Status) {
	for _, name := range Names(j.Asked) {
		isLeftOut := slices.Contains(j.state.Without, name)
		own := slices.DeleteFunc(slices.Clone(j.state.Answers), func(a answer) bool { return a.Attestation.Holder != name })
		counting := slices.DeleteFunc(slices.Clone(own), func(a answer) bool { return j.dissents(a, fingerprint) })
		if len(counting) < len(own) {
			status.Dissenting = append(status.Dissenting, name)
		}
		switch {
		case isLeftOut && j.Step == Commit:
			status.LeftOut = append(status.LeftOut, name)
		case len(counting) > 0:
			answers = append(answers, counting[0])
			status.Answered = append(status.Answered, name)
		case !isLeftOut || j.Step == Respond:
			status.Awaited = append(status.Awaited, name)
		}
	}
	if j.Step == Agree || j.Step == Commit {
		status.Missing = j.Key.Roster.Scheme.Missing(seatsOf(j.Key.Roster, status.Answered))
	}
	return answers, status
}

func (j *Job) dissents(a answer, fingerprint *jointkey.Fingerprint) bool {
	if j.Step != Confirm || fingerprint == nil {
		return false
	}
	key, err := jointkey.ParsePublic(a.Body[0])
	return err != nil || key.Fingerprint != *fingerprint
}

// Status says who is asked in a job that has just been started.
func (j *Job) Status() Status {
	_, status := j.tally(nil)
	return status
}
