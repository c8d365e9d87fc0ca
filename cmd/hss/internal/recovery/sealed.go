package recovery

import (
	"errors"
	"io"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/share"
)

// Key recovers the secret into memory, as the key of an age file. The caller wipes it.
func (r *Recovery) Key() ([]byte, error) {
	key := &wiping.Buffer{Limit: agekeys.MaxIdentityFile, Full: gather.ErrNoKey}
	if err := r.WriteSecret(key); err != nil {
		key.Wipe()
		return nil, err
	}
	return key.Data, nil
}

// OpenedBy returns the files among some inputs that were encrypted to the recovered
// key, whatever they are called. Damage past their headers has yet to show.
func (r *Recovery) OpenedBy(key []byte, in *gather.Inputs) (files []gather.Source) {
	gaveShare := map[gather.Source]bool{}
	for _, found := range in.Shares {
		for _, source := range in.Sources(found) {
			gaveShare[source] = gaveShare[source] || found.Header() != nil
		}
	}
	for _, source := range in.Files() {
		if gaveShare[source] {
			continue
		}
		if _, err := Unseal(key, in, source); err == nil {
			files = append(files, source)
			r.opened = append(r.opened, source.Name)
		}
	}
	return files
}

// Unseal returns what is inside one of the inputs. Damage shows only when that is read.
func Unseal(key []byte, in *gather.Inputs, source gather.Source) (io.Reader, error) {
	file, err := in.Open(source)
	if err != nil {
		return nil, err
	}
	sealed, err := in.Sealed(source.Name, file)
	if err != nil {
		return nil, err
	}
	return sealed.Open(key)
}

// ErrNoSealedFile means that a split's sealed file did not come with its shares.
var ErrNoSealedFile = errors.New("the sealed file has not been given")

// Open returns what is inside a sealed file, and that file's name. If given is nil
// it chooses among the inputs. Of several copies it takes the first that is sound
// to its end. If the key opens none, the error is that of one with the right name.
func (r *Recovery) Open(given *gather.Sealed, key []byte) (plain io.Reader, name string, err error) {
	if given != nil {
		plain, err = given.Open(key)
		return plain, given.Name, err
	}
	in := r.Inputs
	copies := r.OpenedBy(key, in)
	if len(copies) > 1 {
		isSound := func(source gather.Source) bool { return discard(Unseal(key, in, source)) == nil }
		copies = copies[max(0, slices.IndexFunc(copies, isSound)):]
	}
	copies = append(copies, in.NamedAsSealed(&r.Report().Info)...)
	if len(copies) == 0 {
		return nil, "", ErrNoSealedFile
	}
	plain, err = Unseal(key, in, copies[0])
	return plain, copies[0].Name, err
}

// OpenWhole is [Recovery.Open], but first reads the file to its end, unless it can be
// read only once. So another copy can be tried before anything has been written.
func (r *Recovery) OpenWhole(given *gather.Sealed, key []byte) (plain io.Reader, name string, err error) {
	plain, name, err = r.Open(given, key)
	if err != nil || given != nil && given.Again == nil {
		return plain, name, err
	}
	err = discard(plain, nil)
	if err == nil && given != nil {
		given, err = given.Again()
	}
	if err != nil {
		return nil, name, err
	}
	return r.Open(given, key)
}

// discard reads what is inside a file to its end, unless it could not be opened.
func discard(plain io.Reader, err error) error {
	if err == nil {
		_, err = wiping.Copy(io.Discard, plain)
	}
	return err
}

func baseName(name string) string { return path.Base(strings.ReplaceAll(name, `\`, "/")) }

// ContentsName returns a name for what is inside an age file that a split's key has
// opened. It is the file's own less ".age", and less the number that copying adds.
func ContentsName(opened string, info *share.Info) string {
	ending := regexp.MustCompile(`(?i)( ?\(\d+\))?\.age$`)
	for _, name := range []string{baseName(opened), info.SealedFile} {
		if contents := ending.ReplaceAllString(name, ""); contents != name && contents != "" {
			return contents
		}
	}
	return baseName(opened) + ".opened"
}
