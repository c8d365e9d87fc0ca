package agekeys

import (
	"fmt"
	"slices"
	"strings"

	"filippo.io/age"
)

// A namedKey is an identity that knows which file it came from, and whether it has opened anything.
type namedKey struct {
	age.Identity
	file   string
	opened bool
}

func (k *namedKey) Unwrap(stanzas []*age.Stanza) ([]byte, error) {
	key, err := k.Identity.Unwrap(stanzas)
	k.opened = k.opened || err == nil
	return key, err
}

// headerOf identifies an age file.
func headerOf(stanzas []*age.Stanza) string {
	var b strings.Builder
	for _, s := range stanzas {
		fmt.Fprintf(&b, "%q %q %x\n", s.Type, s.Args, s.Body)
	}
	return b.String()
}

// nameNewKeys records the file that the latest identities came from.
func (r *Ring) nameNewKeys(file string) {
	for _, ids := range [][]age.Identity{r.ready, r.plugins, r.locked} {
		for i, id := range ids {
			if _, isNamed := id.(*namedKey); !isNamed {
				ids[i] = &namedKey{Identity: id, file: file}
			}
		}
	}
}

// HasOpened reports whether an identity from the named file has opened anything.
func (r *Ring) HasOpened(file string) bool {
	return slices.ContainsFunc(slices.Concat(r.ready, r.plugins, r.locked), func(id age.Identity) bool {
		return id.(*namedKey).file == file && id.(*namedKey).opened
	})
}

// Remove takes the identities from the named file off the ring. What they have opened stays open.
func (r *Ring) Remove(file string) {
	isFromFile := func(id age.Identity) bool { return id.(*namedKey).file == file }
	r.ready = slices.DeleteFunc(r.ready, isFromFile)
	r.plugins = slices.DeleteFunc(r.plugins, isFromFile)
	r.locked = slices.DeleteFunc(r.locked, isFromFile)
}
