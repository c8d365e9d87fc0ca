package gather

import (
	"errors"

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
	entered := input{file: file{Source: in.begin(EnteredName)}, name: EnteredName, thorough: true}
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
		case len(it.readers) == 1 && it.readers[0].Header() == nil && isFaulty(it.readers[0]) && agekeys.Armored(entry) == nil:
			it.close()
			continue
		default:
			in.take([]*item{it})
		}
		found = true
	}
	return found, nil
}

// Empty returns inputs with the same settings and keys, to which nothing has been added.
func (in *Inputs) Empty() *Inputs {
	return &Inputs{FS: in.FS, Ring: in.Ring, Watch: in.Watch, Scan: in.Scan, Reading: in.Reading, Invitations: in.Invitations}
}

// NamedAsSealed returns the files that have the name of a split's sealed file.
func (in *Inputs) NamedAsSealed(info *share.Info) (sources []Source) {
	for _, f := range in.sealedFiles(info) {
		sources = append(sources, f.Source)
	}
	return sources
}

// HidesShares reports whether the only input starts with a long share, so that
// any others in it have not been read.
func (in *Inputs) HidesShares() bool { return len(in.items) == 1 && in.items[0].unread }
