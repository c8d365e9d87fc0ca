package deal

import (
	"errors"
	"slices"

	"filippo.io/age"

	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/sensitive"
	"github.com/hss/hss/share"
)

// maxRecordSecret returns a length past which no record holds the shares of so
// many seats. Just below it, [share.SealRecord] decides.
func maxRecordSecret(seats int) int {
	const leastOverhead = 160 // a share's header, tag and signature take more
	return min(oneChunk, share.MaxRecord/seats-leastOverhead)
}

// ErrTooLongForRecord refuses a secret whose shares no record holds.
var ErrTooLongForRecord error = &problem.Usage{Err: share.ErrRecordTooLarge}

func (d *Deal) writeRecord(record share.Record) (err error) {
	p := d.request.Policy
	record.Policy, err = p.Text()
	if err != nil {
		return err
	}
	sealed, err := share.SealRecord(record)
	if errors.Is(err, share.ErrRecordTooLarge) {
		return ErrTooLongForRecord
	}
	if err != nil {
		return err
	}
	index := len(d.names)
	d.dealt.Record = d.request.To.Path(index)
	d.dealt.Spares = p.SpareNames()
	_, err = d.request.To.Writer(index).Write(sealed)
	return err
}

// A Reissue says whose file of a record to write again, and for whom.
type Reissue struct {
	Holder string

	// With neither of these, nor passphrases in the request, the share is
	// encrypted to the holder's recorded key if there is one.
	To      age.Recipient
	InClear bool
}

// PlanReissue is [Plan] for one holder's file of an existing split. The request has the
// record's policy. Give the Deal the record with [Deal.Reissue].
func PlanReissue(request Request, reissue Reissue) (*Deal, error) {
	p := request.Policy
	person, err := p.Person(reissue.Holder)
	if err != nil {
		return nil, err
	}
	seat := person.Seats[0]
	f := file{seats: person.Seats, holder: person.Name, recipient: reissue.To}
	if reissue.To == nil && !reissue.InClear && request.Passphrases == nil {
		recipients, err := p.Recipients(request.UI)
		if err != nil {
			return nil, err
		}
		f.recipient = recipients[seat]
	}
	if sensitive.Find(p.Title) != sensitive.Nothing { // a record cannot be edited, and must still open
		untitled := *p
		untitled.Title = ""
		request.Policy = &untitled
	}
	d, err := plan(request, []file{f})
	if errors.Is(err, ErrPaperEncrypted) {
		return nil, ErrSheetOfKeyed
	}
	if err != nil {
		return nil, err
	}
	if slices.Contains(p.Spares, seat) {
		d.dealt.Spares = []string{f.holder}
	}
	return d, nil
}

// ErrSheetOfKeyed refuses to put on paper, unasked, a share that was encrypted.
var ErrSheetOfKeyed = problem.Usagef("paper is in the clear, and this holder's share is to be encrypted")

// Reissue writes the share that was planned, which does not appear until Commit.
func (d *Deal) Reissue(record *share.Record) error { return d.writeShares(record.Shares) }
