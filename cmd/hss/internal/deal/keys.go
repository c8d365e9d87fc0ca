package deal

import (
	"bytes"
	"fmt"
	"io"

	"filippo.io/age"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/share"
)

// newIdentity returns a fresh age identity file, and its recipient. It is of the
// X25519 kind, which every version of age reads. The caller wipes the file.
func newIdentity() ([]byte, *age.X25519Recipient, error) {
	id, err := age.GenerateX25519Identity()
	if err != nil {
		return nil, nil, err
	}
	return []byte(id.String() + "\n"), id.Recipient(), nil
}

// Keygen splits a new age identity.
func (d *Deal) Keygen() error {
	key, recipient, err := newIdentity()
	if err != nil {
		return err
	}
	defer clear(key)
	d.options.Kind = share.AgeIdentity
	d.dealt.Recipient = recipient.String()
	return d.Split(bytes.NewReader(key))
}

// PlanSeal adds the sealed form of a file, by its bare name, to the deal. It comes before Begin.
func (d *Deal) PlanSeal(original string) error {
	if err := agekeys.Available(); err != nil {
		return fmt.Errorf("%s cannot be sealed: %w", original, err)
	}
	name := original + ".age"
	if gather.NamedAsShare(name) {
		return problem.Usagef("%s would be taken for a share\nRename %s so that its name has no \".hss\" in it.",
			name, original)
	}
	d.options.Kind = share.SealedKey
	d.options.SealedFile = name
	d.sealed = len(d.names)
	d.names = append(d.names, name)
	if err := d.options.Check(); err != nil {
		return &problem.Usage{Err: err}
	}
	return nil
}

// Seal encrypts src under a new key, and splits the key. The key's recipient is
// not kept, so only a quorum could encrypt another file to it.
func (d *Deal) Seal(src io.Reader) error {
	src, start, err := d.guardSecret(src)
	defer clear(start)
	if err != nil {
		return err
	}
	key, recipient, err := newIdentity()
	if err != nil {
		return err
	}
	defer clear(key)
	w, err := age.Encrypt(d.request.To.Writer(d.sealed), recipient)
	if err != nil {
		return err
	}
	n, err := wiping.Copy(w, src)
	if err != nil {
		return err
	}
	if n == 0 {
		return share.ErrEmpty
	}
	if err := w.Close(); err != nil {
		return err
	}
	d.dealt.Sealed = d.request.To.Path(d.sealed)
	if err := tryKey(key, d.dealt.Sealed, d.request.To.Reader(d.sealed)); err != nil {
		return err
	}
	return d.Split(bytes.NewReader(key))
}

// tryKey checks that the key opens the start of the sealed file.
func tryKey(key []byte, name string, file io.Reader) error {
	in := &gather.Inputs{Ring: new(agekeys.Ring)}
	sealed, err := in.Sealed(name, file)
	if err != nil {
		return err
	}
	plain, err := sealed.Open(key)
	if err != nil {
		return err
	}
	_, err = wiping.Copy(io.Discard, io.LimitReader(plain, 1))
	return err
}
