package gather

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/hss/hss/cmd/hss/internal/scan"
	"github.com/hss/hss/cmd/hss/internal/transport"
	"github.com/hss/hss/share"
)

// maxMail is the length of the longest mail or mailbox that is taken apart.
const maxMail = 64 << 20

// unwrapMail goes through a saved mail or mailbox as through an archive. It does not keep data.
func (in *Inputs) unwrapMail(given input, data []byte) []*item {
	parts := transport.Parts(data)
	pictures := 0
	for _, part := range parts {
		in.files = append(in.files, wipeOnClose(part.Data))
		if scan.KindOf(part.Data) != scan.None {
			pictures++
		}
	}
	given, done := in.enterContainer(given)
	defer done()
	if parts == nil || given.allowance.admit(len(parts), pictures, len(data)) != nil {
		return in.unwrapPlain(given, data)
	}

	passed := len(in.Passed)
	omitted := in.omitted
	envelopes := len(in.Envelopes)
	items := in.unwrapParts(given, parts)
	if items == nil && in.settleEnvelopes(envelopes) {
		return nil
	}
	usable, all := countUsable(items...)
	if in.omitted == omitted && (usable == 0 || usable < all) {
		// Its header may misstate the encoding, as when a decoded text was saved under it.
		notes := len(in.Passed)
		plain := in.unwrapPlain(given, data)
		if plainUsable, _ := countUsable(plain...); plainUsable > usable {
			closeItems(items)
			in.Passed = slices.Delete(in.Passed, passed, notes)
			return plain
		}
		closeItems(plain)
		in.Passed = in.Passed[:notes]
	}
	if items == nil {
		return in.refuseContainer(given, passed, "it is a mail with no share in it")
	}
	return items
}

func (in *Inputs) unwrapParts(mail input, parts []transport.Part) (items []*item) {
	starts := make([]int, len(parts)) // where each part's items start
	for i, part := range parts {
		starts[i] = len(items)
		if usable, all := countUsable(items[starts[i-part.Repeats]:]...); usable > 0 && usable == all {
			continue // another form of this text has given its shares
		}
		given := in.partInput(mail, part, i, len(parts))
		if given.Source != mail.Source {
			if transport.IsSideFile(given.base) || in.omits(given.Source) {
				continue
			}
			in.start(given.file)
		}
		passed := len(in.Passed)
		items = append(items, in.unwrap(given)...)
		if part.Name == "" { // the letter itself is not worth a note
			notes := slices.DeleteFunc(in.Passed[passed:], isPlainNote)
			in.Passed = in.Passed[:passed+len(notes)]
		}
	}
	return items
}

// partInput names a part after its file, or its place. A mail's only text has the mail's name.
func (in *Inputs) partInput(mail input, part transport.Part, index, parts int) input {
	data := bytes.NewReader(part.Data)
	given := memberInput(mail.file)
	if part.Name != "" || parts > 1 {
		base := fmt.Sprintf("part %d", index+1)
		if part.Name != "" {
			base = path.Base(strings.ReplaceAll(part.Name, `\`, "/"))
		}
		source := in.member(mail.Source, mail.name+"/"+inOneLine(base))
		given = memberInput(file{Source: source, base: base, open: openerOf(base, data, data.Size())})
	}
	given.src, given.at, given.size = io.NewSectionReader(data, 0, data.Size()), data, data.Size()
	given.allowance, given.inArchive, given.decrypted = mail.allowance, mail.inArchive, mail.decrypted
	given.inMail = true
	given.ageCounts = !mail.optional
	return given
}

// isPlainNote reports whether a note says only that a file is no share.
func isPlainNote(n Note) bool { return errors.Is(n, share.ErrNotShare) && KindOf(n) == Unknown }
