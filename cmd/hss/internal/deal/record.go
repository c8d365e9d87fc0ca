package deal

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"filippo.io/age"

	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/sensitive"
	"github.com/hss/hss/cmd/hss/internal/staging"
	"github.com/hss/hss/share"
)

// maxRecordSecret returns a length past which no record holds the shares of so
// many seats. Just below it, [share.SealRecord] decides.
func maxRecordSecret(seats int) int {
	const leastOverhead = 160 // a share's header, tag and signature take more
	return min(512<<10, share.MaxRecord/seats-leastOverhead)
}

// ErrTooLongForRecord refuses a secret whose shares no record holds.
var ErrTooLongForRecord error = &problem.Usage{Err: share.ErrRecordTooLarge}

// A recordFile is where the record goes: among the shares, or in a set of its own.
type recordFile struct {
	own   *staging.Set // nil if it is among the shares
	index int          // in its set
}

func (d *Deal) beginRecord() error {
	path := d.request.Record
	dir, name := filepath.Split(path)
	dir = cmp.Or(dir, ".")
	if name == "" || path == "-" {
		return problem.Usagef("the record goes to a file\nName one, such as split.record.")
	}
	if sameFolder(dir, d.request.Dir) {
		if slices.Contains(d.names, name) {
			return problem.Usagef("%s is to be another file of this split\nChoose another name for the record.", path)
		}
		d.record = &recordFile{index: len(d.names)}
		d.names = append(d.names, name)
		return nil
	}
	if _, err := os.Stat(dir); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	own, err := staging.Begin(dir, name)
	if errors.As(err, new(*staging.ExistsError)) {
		inTheWay := errors.New(err.Error()) // drops the type, whose advice is for shares
		return problem.WithHint(inTheWay, "Nothing is overwritten. Choose another name for the record.")
	}
	d.record = &recordFile{own: own}
	return err
}

// sameFolder compares two folders, which may not exist yet.
func sameFolder(a, b string) bool {
	resolve := func(path string) string {
		path, _ = staging.Resolve(path) // a failure recurs when it is written to
		path, _ = filepath.Abs(path)
		return path
	}
	return resolve(a) == resolve(b)
}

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
	set := cmp.Or(d.record.own, d.set)
	d.dealt.Record = set.Path(d.record.index)
	for _, seat := range p.Spares {
		d.dealt.Spares = append(d.dealt.Spares, record.Shares[seat].Holder)
	}
	_, err = set.Writer(d.record.index).Write(sealed)
	return err
}

// A Reissue says which share of a record to write again, and for whom.
type Reissue struct {
	Holder string

	// With neither of these, nor passphrases in the request, the share is
	// encrypted to the holder's recorded key if there is one.
	To      age.Recipient
	InClear bool
}

// PlanReissue is [Plan] for one share of an existing split. The request has the
// record's policy. Give the Deal the record with [Deal.Reissue].
func PlanReissue(request Request, reissue Reissue) (*Deal, error) {
	p := request.Policy
	seat, err := p.Seat(reissue.Holder)
	if err != nil {
		return nil, err
	}
	f := file{seat: seat, holder: p.Scheme.Holders()[seat], recipient: reissue.To}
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
	d.reissue = true
	if slices.Contains(p.Spares, seat) {
		d.dealt.Spares = []string{f.holder}
	}
	return d, nil
}

// ErrSheetOfKeyed refuses to put on paper, unasked, a share that was encrypted.
var ErrSheetOfKeyed = problem.Usagef("paper is in the clear, and this holder's share is to be encrypted")

// Reissue writes the share that was planned, which does not appear until Commit.
func (d *Deal) Reissue(record *share.Record) error { return d.writeShares(record.Shares) }
