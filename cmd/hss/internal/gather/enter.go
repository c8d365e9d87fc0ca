package gather

import (
	"errors"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/share"
)

// This file is for a recovery in which shares come one at a time.

// EnteredName is what the text from [Inputs.Enter] is called.
const EnteredName = "what was entered"

// ErrTooMuchText refuses an entry that would take the entered text past [MaxText].
var ErrTooMuchText = errors.New("too much text")

// Enter takes text that someone has typed, scanned or pasted, and does not keep
// it. All entries make one text, so a share may come a line at a time. Enter
// reports whether there was anything of a share in it.
func (in *Inputs) Enter(entry []byte) (bool, error) {
	entered := input{file: file{Source: in.begin(EnteredName)}, name: EnteredName}
	if in.entered == nil {
		in.entered = &item{source: entered.Source, name: EnteredName}
		in.take([]*item{in.entered})
	}
	if len(in.entered.text)+len(entry) >= MaxText {
		return false, ErrTooMuchText
	}
	found := false
	for _, it := range in.unwrapText(entered, entry) {
		switch {
		case it.text != nil:
			in.entered.forgetAlone()
			in.entered.text = wiping.Append(wiping.Append(in.entered.text, it.text), []byte("\n"))
			in.entered.armored = in.entered.armored || it.armored
			it.close()
		case len(it.readers) == 1 && it.readers[0].Header() == nil && agekeys.Armored(entry) == nil:
			it.close()
			continue
		default:
			in.take([]*item{it})
		}
		found = true
	}
	return found, nil
}

// DropUnusable forgets the inputs that nothing further could make a share of, so
// that they can be given again, and returns why each was of no use. Call Settle
// after it.
func (in *Inputs) DropUnusable() (faults []error) {
	for _, it := range in.items {
		it.readers = slices.DeleteFunc(it.readers, func(r *share.Reader) bool {
			if isFaulty(r) {
				faults = append(faults, r.Err())
			}
			return isFaulty(r)
		})
	}
	return faults
}

// Keep leaves only the sound shares of one split.
func (in *Inputs) Keep(fingerprint share.Fingerprint) {
	in.Shares = slices.DeleteFunc(in.Shares, func(r *share.Reader) bool {
		other := isFaulty(r) || r.Header().Fingerprint != fingerprint
		if other {
			_ = r.Close()
		}
		return other
	})
}

// HidesShares reports whether the only input starts with a long share, so that
// any others in it have not been read.
func (in *Inputs) HidesShares() bool { return len(in.items) == 1 && in.items[0].unread }
