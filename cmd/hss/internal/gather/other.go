package gather

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/internal/vssfile"
	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/share"
)

// An Other is a file of hss's own that is no share of a split. One of its two
// descriptions is set.
type Other struct {
	Name       string
	Record     *share.Fingerprint // of the split that it claims to be the record of
	Verifiable *vssfile.Description
}

// Error says why it was passed over.
func (o *Other) Error() string {
	if o.Record != nil {
		return fmt.Sprintf("%s: it is the record of the split %v, and no share", o.Name, *o.Record)
	}
	return fmt.Sprintf("%s: it is a %s of package share/vss, for the program that made it", o.Name, o.Verifiable.Kind)
}

func isRecord(head []byte) bool {
	_, err := share.RecordFingerprint(head)
	return !errors.Is(err, share.ErrNotRecord)
}

func isOther(head []byte) bool { return isRecord(head) || vssfile.HasMagic(head) }

func (in *Inputs) holdsOther(name string) bool {
	return slices.ContainsFunc(in.Others, func(o *Other) bool { return o.Name == name }) ||
		slices.ContainsFunc(in.PublicFiles, func(p PublicFile) bool { return p.Name == name })
}

func (in *Inputs) unwrapOther(given input, head []byte) []*item {
	other, err := describeOther(given, head)
	if err != nil {
		return in.refuse(given, err)
	}
	in.Others = append(in.Others, other)
	in.Passed = append(in.Passed, Note{Source: given.Source, Err: other})
	return nil
}

func describeOther(given input, head []byte) (*Other, error) {
	if isRecord(head) {
		fingerprint, err := share.RecordFingerprint(head)
		return &Other{Name: given.name, Record: &fingerprint}, err
	}
	var all wiping.Buffer
	defer all.Wipe()
	if _, err := wiping.Copy(&all, io.LimitReader(prefixed(head, given.src), vssfile.MaxSize+1)); err != nil {
		return nil, err
	}
	description, err := vssfile.Describe(all.Data)
	switch {
	case errors.Is(err, vssfile.ErrNewer):
		return nil, fmt.Errorf("%w: it is a file of package share/vss in a later format", share.ErrNewer)
	case err != nil:
		return nil, damaged("it is a file of package share/vss that is changed or cut short")
	}
	return &Other{Name: given.name, Verifiable: &description}, nil
}

// IsRecord reports whether the file at a path starts as the record of a split.
// It does not open a pipe, which can be read only once.
func (in *Inputs) IsRecord(path string) bool {
	if info, err := fs.Stat(in.FS, path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	f, _, err := in.open(in.opener(path))
	if err != nil {
		return false
	}
	head := make([]byte, 64)
	defer clear(head)
	n, _, _ := wiping.ReadUpTo(f, head) // a failure recurs when it is read whole
	return isRecord(head[:n])
}

// A SealedRecord is the record of a split, waiting for a quorum.
type SealedRecord struct {
	Name string
	Data []byte
}

// ReadRecord refuses a wrong file before a quorum goes to any trouble.
func (in *Inputs) ReadRecord(path string) (*SealedRecord, error) {
	f, info, err := in.open(in.opener(path))
	if err != nil {
		return nil, fmt.Errorf("cannot read the record: %w", err)
	}
	all := &wiping.Buffer{Limit: share.MaxRecord, Full: share.ErrRecordTooLarge}
	err = all.Full
	if info.Size() <= share.MaxRecord {
		_, err = wiping.Copy(all, f)
	}
	if err == nil {
		_, err = share.RecordFingerprint(all.Data)
	}
	if err != nil {
		all.Wipe() // it may be anything
	}
	if errors.Is(err, share.ErrNotRecord) || errors.Is(err, share.ErrRecordTooLarge) {
		return nil, problem.Usagef("%s is %w\nGive the record that was written with the shares.", path, share.ErrNotRecord)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return &SealedRecord{Name: path, Data: all.Data}, nil
}
