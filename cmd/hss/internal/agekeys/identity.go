package agekeys

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"sync"

	"filippo.io/age"
	"filippo.io/age/plugin"

	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/internal/wiping"
)

// MaxIdentityFile is the longest file of identities.
const MaxIdentityFile = 1 << 20

// A Ring holds identities, and asks for passphrases as they are needed. The
// zero value is empty, and asks for nothing. It is for one goroutine at a time.
type Ring struct {
	// Ask returns a passphrase, which the ring wipes. With none, or with an
	// error, the file stays locked.
	Ask func(prompt string) ([]byte, error)

	// Known are passphrases that are tried before anyone is asked. The caller wipes them.
	Known [][]byte

	// Costly, if not nil, is told before [Ring.DecryptNamed] starts on a file that
	// [Ring.Decrypt] would refuse: how many GiB of memory each try takes, and how
	// many times longer than usual. If it is nil, the file is refused.
	Costly func(name string, gib, times int)

	// UI answers plugins.
	UI *plugin.ClientUI

	// PublicKey returns the ".pub" file that goes with the named SSH key, or nil.
	// An old kind of key needs it to tell, while locked, which files are its own.
	PublicKey func(name string) []byte

	// Identities are tried in this order, so that those that prompt come last.
	ready, plugins, locked []age.Identity

	opened  map[string][]byte // file keys, by header
	history history
}

// Add takes the contents of an identity file: age identities, a file of them
// under a passphrase, or an SSH private key. It keeps no reference to data, and
// adds nothing if it fails.
func (r *Ring) Add(name string, data []byte) error {
	defer r.nameNewKeys(name)
	if err := Available(); err != nil {
		return err
	}
	if len(data) > MaxIdentityFile {
		return errors.New("it is too long to be an identity file")
	}
	text := Narrow(data)
	defer clear(text)
	switch {
	case IsEncrypted(data):
		r.addEncrypted(name, bytes.Clone(data))
		return nil
	case isPGPPacket(data) || bytes.Contains(text, []byte(pgpArmor)):
		return errPGPIdentity
	case bytes.Contains(text, []byte("PRIVATE KEY-----")):
		return r.addSSH(name, text)
	}
	return r.addLines(text)
}

func (r *Ring) addLines(text []byte) error {
	ui := r.UI
	if ui == nil {
		ui = new(plugin.ClientUI)
	}
	var ready, plugins []age.Identity
	for n, line := range bytes.Split(text, []byte("\n")) {
		line = bytes.TrimSpace(line)
		var err error
		switch {
		case len(line) == 0 || line[0] == '#':
		case bytes.HasPrefix(line, []byte("AGE-PLUGIN-")):
			var id age.Identity
			id, err = plugin.NewIdentity(string(line), ui)
			plugins = append(plugins, id)
		default:
			var ids []age.Identity
			ids, err = age.ParseIdentities(bytes.NewReader(line))
			ready = append(ready, ids...)
		}
		if err != nil {
			return fmt.Errorf("line %d is not an age identity or an SSH private key; "+
				"give the private key's file, not the public one", n+1)
		}
	}
	if len(ready)+len(plugins) == 0 {
		return errors.New("it holds no identity")
	}
	r.ready = append(r.ready, ready...)
	r.plugins = append(r.plugins, plugins...)
	return nil
}

func (r *Ring) addEncrypted(name string, data []byte) {
	unlock := func() ([]age.Identity, error) { return r.unlockIdentities(name, data) }
	r.locked = append(r.locked, lazy(sync.OnceValues(unlock)))
}

func (r *Ring) unlockIdentities(name string, data []byte) ([]age.Identity, error) {
	outer := &Ring{Ask: r.Ask, Known: r.Known, Costly: r.Costly, plugins: r.plugins} // without the file itself
	src, err := opener{ring: outer, name: name, maxWork: maxWork}.decrypt(bytes.NewReader(data))
	if errors.Is(err, ErrLocked) && !errors.Is(err, errNoMatch) && !errors.Is(err, errNoIdentity) {
		return nil, err
	}
	if errors.Is(err, ErrLocked) {
		return nil, problem.WithAdvice(fmt.Errorf("%s is itself encrypted to a key", name), problem.DecryptFirst)
	}
	var plain wiping.Buffer
	defer plain.Wipe()
	if err == nil {
		_, err = wiping.Copy(&plain, src)
	}
	if err != nil {
		return nil, fmt.Errorf("%s is damaged or cut short", name) // age's own words may quote it
	}
	inner := &Ring{Ask: r.Ask, Known: r.Known, UI: r.UI, PublicKey: r.PublicKey}
	if err := inner.Add(name, plain.Data); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return slices.Concat(inner.ready, inner.plugins, inner.locked), nil
}

// lazy is identities that are read only when they are first tried.
type lazy func() ([]age.Identity, error)

func (l lazy) Unwrap(stanzas []*age.Stanza) ([]byte, error) {
	ids, err := l()
	if err != nil {
		return nil, err
	}
	return unwrapAny(ids, stanzas)
}

// Narrow returns the ASCII bytes of data other than NUL, which undoes UTF-16 and byte order marks.
func Narrow(data []byte) []byte {
	text := make([]byte, 0, len(data))
	for _, b := range data {
		if b-1 < 0x7f {
			text = append(text, b)
		}
	}
	return text
}
