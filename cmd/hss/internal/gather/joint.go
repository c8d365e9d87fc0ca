package gather

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/internal/jointfile"
	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/share"
)

// The share of a joint key is found, decrypted and mended as any other. It is
// then among [Inputs.Shares], with an error of the kind [JointShare].

// JointOf returns the share of a joint key that r stands for, or nil. Only its
// form and checksum have been checked. Closing r wipes it.
func JointOf(r *share.Reader) *jointfile.Share {
	if found, ok := errors.AsType[*jointfile.Found](r.Err()); ok {
		return found.Share
	}
	return nil
}

// TakeJoint removes the shares of joint keys from [Inputs.Shares], and returns them.
func (in *Inputs) TakeJoint() (taken []*share.Reader) {
	var others []*share.Reader
	for _, r := range in.Shares {
		if JointOf(r) != nil {
			taken = append(taken, r)
		} else {
			others = append(others, r)
		}
	}
	in.Shares = others
	return taken
}

// A PublicFile is the public file of a joint key, whose contents have not been checked.
type PublicFile struct {
	Name string
	Text []byte
}

var errJointPublic = problem.WithAdvice(JointPublic.because("it is the public file of a joint key, and no share"), problem.UseJointPublic)

func (in *Inputs) unwrapJointPublic(given input, head []byte) []*item {
	var all wiping.Buffer
	defer all.Wipe()
	if _, err := wiping.Copy(&all, io.LimitReader(prefixed(head, given.src), jointfile.MaxPublicText+1)); err != nil {
		return in.refuse(given, err)
	}
	if _, err := jointfile.Unarmor(all.Data); errors.Is(err, jointfile.ErrNotAlone) {
		given.src = failingReader{err: io.EOF}
		return in.unwrapPlain(given, all.Data) // shares may follow, as after "cat"
	}
	in.PublicFiles = append(in.PublicFiles, PublicFile{Name: given.name, Text: slices.Clone(all.Data)})
	in.Passed = append(in.Passed, Note{Source: given.Source, Err: fmt.Errorf("%s: %w", given.name, errJointPublic)})
	return nil
}

// A shareID identifies a sound share of either kind.
type shareID struct {
	fingerprint string
	seat        int // the first, if there are several
	holder      string
}

func idOf(r *share.Reader) shareID {
	if s := JointOf(r); s != nil {
		return shareID{fingerprint: s.Fingerprint.String(), seat: s.Seats[0], holder: s.Holder}
	}
	h := r.Header()
	return shareID{fingerprint: h.Fingerprint.String(), seat: h.Seat, holder: h.Holder}
}
