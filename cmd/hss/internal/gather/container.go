package gather

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/scan"
	"github.com/hss/hss/share"
)

// The limits of a container: a ZIP archive or a mail, with all that is nested in it.
const (
	maxEntries  = 4096
	maxPictures = 256          // each may take seconds to search
	maxUnpacked = scan.MaxFile // bytes of all its files together
	maxSearched = 4 * MaxText  // bytes that are mended, or have transport undone
)

// An allowance counts what one container has used of its limits.
type allowance struct{ entries, pictures, unpacked, searched int }

// admit counts further members, unless they would pass a limit.
func (a *allowance) admit(entries, pictures, unpacked int) error {
	switch {
	case a.entries+entries > maxEntries || a.unpacked+unpacked > maxUnpacked:
		return errHugeArchive
	case a.pictures+pictures > maxPictures:
		return errManyPictures
	}
	a.entries += entries
	a.pictures += pictures
	a.unpacked += unpacked
	return nil
}

// search reports whether so many bytes may be searched. Outside a container, a is nil.
func (a *allowance) search(length int) bool {
	if a == nil {
		return true
	}
	if a.searched <= maxSearched {
		a.searched += length
	}
	return a.searched <= maxSearched
}

// enterContainer gives an outermost container its allowance. Call done after its last member.
func (in *Inputs) enterContainer(given input) (_ input, done func()) {
	if given.allowance != nil {
		return given, func() {}
	}
	given.allowance = new(allowance)
	return given, func() {
		if given.allowance.searched > maxSearched {
			in.warnf(given.Source, "%s holds more than %d MiB of small files, "+
				"so shares in the later ones were not mended or decoded; give them as files of their own",
				given.name, maxSearched>>20)
		}
	}
}

var errUnsearched = notShare("it was not searched for a share, as it comes after too much else; " +
	"give it as a file of its own")

// unsearched takes a container's member just as it is.
func (in *Inputs) unsearched(given input, data []byte) []*item {
	it := openItem(given, data, bytes.NewReader(nil))
	if !holdsNothing(it.readers) {
		return []*item{it}
	}
	it.close()
	return in.refuse(given, errUnsearched)
}

// refuseContainer gives up on a container in which no share was found. The notes
// on its members are those in Passed from the index first on.
//
// Members that could not be opened may be shares, so they become the faults.
// Otherwise the container is the fault, and only members of a known kind keep
// their notes.
func (in *Inputs) refuseContainer(given input, first int, why string) (items []*item) {
	notes := slices.Clone(in.Passed[first:])
	in.Passed = in.Passed[:first]
	anyUnopened := false
	for _, note := range notes {
		fault, isFault := errors.AsType[*share.Error](note.Err)
		unopened := errors.Is(note, agekeys.ErrLocked) || KindOf(note) == UnreadArchive
		switch {
		case isFault && unopened:
			anyUnopened = true
			member := input{file: file{Source: note.Source}, name: fault.Name, optional: given.optional}
			items = append(items, in.refuse(member, fault.Err)...)
		case !isPlainNote(note):
			in.Passed = append(in.Passed, note)
		}
	}
	if anyUnopened {
		return items
	}
	if len(in.Passed) > first {
		why += fmt.Sprintf(" (%v)", in.Passed[first])
	}
	return in.refuse(given, EmptyContainer.because(why))
}

type wipeOnClose []byte

func (w wipeOnClose) Close() error {
	clear(w)
	return nil
}
