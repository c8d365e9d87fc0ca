package agekeys

import (
	"fmt"
	"slices"
	"strings"

	"filippo.io/age"
)

// A namedKey is an identity that knows which file it came from, and what it has opened.
type namedKey struct {
	age.Identity
	file   string
	opened []string // as from headerOf
}

func (k *namedKey) Unwrap(stanzas []*age.Stanza) ([]byte, error) {
	key, err := k.Identity.Unwrap(stanzas)
	if err == nil {
		k.opened = append(k.opened, headerOf(stanzas))
	}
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

// openedBy returns the age files that the identities from one file have opened.
func (r *Ring) openedBy(file string) (headers []string) {
	for _, id := range slices.Concat(r.ready, r.plugins, r.locked) {
		if key := id.(*namedKey); key.file == file {
			headers = append(headers, key.opened...)
		}
	}
	return headers
}

// HasOpened reports whether an identity from the named file has opened anything.
func (r *Ring) HasOpened(file string) bool { return r.openedBy(file) != nil }

// Remove takes the identities from the named file off the ring, and forgets what they opened.
func (r *Ring) Remove(file string) {
	for _, header := range r.openedBy(file) {
		clear(r.opened[header])
		delete(r.opened, header)
	}
	isFromFile := func(id age.Identity) bool { return id.(*namedKey).file == file }
	r.ready = slices.DeleteFunc(r.ready, isFromFile)
	r.plugins = slices.DeleteFunc(r.plugins, isFromFile)
	r.locked = slices.DeleteFunc(r.locked, isFromFile)
}
