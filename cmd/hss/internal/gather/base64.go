package gather

import (
	"bytes"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/transport"
	"github.com/hss/hss/internal/wiping"
)

// base64Row is longer than a line of a share, even in a code, and shorter than a
// row of base64 in a mail. So a plain share is spared a search that is not constant-time.
const base64Row = 56

// unwrapBase64 returns the shares that stand in bare base64 beside those that
// were found in a text, as in a chat's log. A label or a note can spell
// anything, so beside a sound share only further sound ones of its split count.
func (in *Inputs) unwrapBase64(given input, data []byte, found []*item) (items []*item) {
	rest := withoutArmor(data)
	defer wiping.Wipe(rest)
	have := soundIDs(found...)
	isText := func(it *item) bool { return it.text != nil }
	if have == nil && !slices.ContainsFunc(found, isText) || !transport.HasLongWord(rest, base64Row) {
		return nil
	}
	decoded := transport.FromBase64(rest)
	if decoded == nil {
		return nil
	}
	defer wiping.Wipe(decoded)
	isFurther := func(h shareID) bool {
		sameSplit := func(other shareID) bool { return other.fingerprint == h.fingerprint }
		sameShare := func(other shareID) bool { return sameSplit(other) && other.seat == h.seat }
		return have == nil || slices.ContainsFunc(have, sameSplit) && !slices.ContainsFunc(have, sameShare)
	}
	aside := &Inputs{Ring: in.Ring, names: in.names} // what it passes over is not worth a note
	given.name += ", attachment"
	given.optional, given.ageCounts, given.thorough = true, false, true
	var candidates []*item
	if isBinaryAge(decoded) {
		candidates = aside.decrypt(given, bytes.NewReader(bytes.Clone(decoded)))
	} else {
		candidates = aside.unwrapText(given, decoded)
	}
	for _, it := range candidates {
		if slices.ContainsFunc(soundIDs(it), isFurther) {
			items = append(items, it)
		} else {
			it.close()
		}
	}
	in.files = append(in.files, aside.files...)
	in.Encrypted = in.Encrypted || aside.Encrypted && items != nil
	return items
}

// withoutArmor returns a copy of text, less its armored files.
func withoutArmor(text []byte) []byte {
	rest := make([]byte, 0, len(text))
	for len(text) > 0 {
		before, inside, _ := bytes.Cut(text, []byte("-BEGIN AGE"))
		rest = append(rest, before...)
		_, text, _ = bytes.Cut(inside, []byte("-END AGE"))
	}
	return rest
}

func soundIDs(items ...*item) (ids []shareID) {
	for _, it := range items {
		for _, r := range it.allReaders() {
			if !isFaulty(r) {
				ids = append(ids, idOf(r))
			}
		}
	}
	return ids
}
