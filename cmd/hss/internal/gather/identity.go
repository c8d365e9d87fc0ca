package gather

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/invitation"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/transport"
	"github.com/hss/hss/internal/wiping"
)

// AddIdentity puts the keys in a file on the ring.
func (in *Inputs) AddIdentity(path string) error {
	if err := agekeys.Available(); err != nil {
		return fmt.Errorf("%s cannot be used: %w", path, err)
	}
	f, _, err := in.open(in.opener(path))
	if err != nil {
		return fmt.Errorf("cannot read the identity: %w", err)
	}
	data := make([]byte, agekeys.MaxIdentityFile+1)
	n, _, err := wiping.ReadUpTo(f, data)
	defer clear(data[:n])
	if err != nil {
		return fmt.Errorf("cannot read the identity: %w", err)
	}
	return in.AddKeys(path, data[:n])
}

// AddKeys is AddIdentity for the contents of a file, which it does not keep.
func (in *Inputs) AddKeys(name string, data []byte) error {
	if err := in.addKeys(name, data); err != nil {
		return problem.Usagef("%s: %w", name, err)
	}
	if invitation.Is(data) {
		in.Invitations = append(in.Invitations, name)
	}
	return nil
}

func (in *Inputs) addKeys(name string, data []byte) error {
	if len(data) > agekeys.MaxIdentityFile || isBinaryAge(data) {
		return in.Ring.Add(name, data)
	}
	var err error
	if !agekeys.IsEncrypted(data) { // which the ring would take on trust
		err = in.Ring.Add(name, data)
		if err == nil {
			return nil
		}
	}
	if files := ageFilesIn(data); len(files) == 1 && files[0][0].Header != nil {
		return in.Ring.Add(name, files[0][0].File)
	}
	for reading := range transport.Readings(data) {
		if agekeys.IsEncrypted(reading.Data) {
			continue // ageFilesIn has seen it
		}
		if in.Ring.Add(name, reading.Data) == nil {
			return nil
		}
	}
	if cause := transport.Explain(data); cause != nil {
		return cause
	}
	if cause := identify(data, err); KindOf(cause) == UnusableKey {
		return cause
	}
	if err == nil {
		return errors.New("it is encrypted, and is changed or cut short; use another copy")
	}
	return err
}

func isBinaryAge(data []byte) bool { return bytes.HasPrefix(data, []byte("age-encryption.org/")) }
