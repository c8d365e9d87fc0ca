package deal

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/hss/hss/cmd/hss/internal/paper"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/recovery"
	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/share"
)

// oneChunk is the length of the longest secret whose shares can be joined in a file.
const oneChunk = 512 << 10

// ErrTooLongForSeats refuses a secret whose shares cannot be joined.
var ErrTooLongForSeats = problem.Usagef("where a holder has several shares, the secret can be at most %d KiB", oneChunk>>10)

// limit returns the length of the longest secret that can be split unsealed, and
// the error for a longer one. That is nil if there is no limit.
func (d *Deal) limit() (most int, tooLong error) {
	s := d.request.Policy.Scheme
	switch {
	case d.request.Format == PDF || d.request.Sheets:
		return paper.MaxSecret, ErrTooLongForPaper
	case d.request.Record:
		return maxRecordSecret(len(s.Holders())), ErrTooLongForRecord
	case hasSeveralSeats(s):
		return oneChunk, ErrTooLongForSeats
	}
	return 0, nil
}

// CheckSize returns the error that Split would for a secret of this length, which
// must then be sealed.
func (d *Deal) CheckSize(size int64) error {
	most, tooLong := d.limit()
	if size <= int64(most) {
		return nil
	}
	return tooLong
}

// Split writes the shares of a secret, which do not appear until Commit.
func (d *Deal) Split(secret io.Reader) error {
	secret, start, err := d.guardSecret(secret)
	defer clear(start)
	if err != nil {
		return err
	}
	if most, tooLong := d.limit(); tooLong != nil {
		err = d.splitInMemory(secret, &wiping.Buffer{Limit: most, Full: tooLong})
	} else {
		err = d.splitStream(secret)
	}
	// A fault in the new shares must not be reported as damage to the old ones.
	if errors.Is(err, share.ErrInconsistent) || errors.Is(err, share.ErrDamaged) {
		return errors.New(err.Error())
	}
	return err
}

// splitStream takes a secret of any length, and needs a file for every seat.
func (d *Deal) splitStream(secret io.Reader) error {
	files, err := d.openFiles()
	if err != nil {
		return err
	}
	writers := make([]io.Writer, len(files))
	for i, w := range files {
		writers[i] = w
	}
	d.dealt.Info, err = share.SplitStream(writers, secret, d.request.Policy.Scheme, &d.options)
	if err != nil {
		return err
	}
	return d.closeFiles(files)
}

// splitInMemory is for sheets, a record and joined shares, which all need whole
// shares. It reads the secret into the buffer.
func (d *Deal) splitInMemory(src io.Reader, secret *wiping.Buffer) error {
	defer secret.Wipe()
	if _, err := wiping.Copy(secret, src); err != nil {
		return err
	}
	binary := &share.Options{Label: d.options.Label, Kind: d.options.Kind, SealedFile: d.options.SealedFile}
	shares, err := share.Split(secret.Data, d.request.Policy.Scheme, binary)
	if err != nil {
		return err
	}
	record := share.Record{Shares: shares}
	defer record.Wipe()
	if d.request.Record {
		if err := d.writeRecord(record); err != nil {
			return err
		}
	}
	return d.writeShares(shares)
}

// writeShares writes the binary shares of the seats that have files, in the format that is wanted.
func (d *Deal) writeShares(shares []share.Share) error {
	d.dealt.Info = &shares[0].Info
	files, err := d.openFiles()
	if err != nil {
		return err
	}
	spelled := make([][]string, len(files))
	err = inParallel(len(files), func(i int) (err error) {
		f := d.files[i]
		var own []*share.Reader
		for _, seat := range f.seats {
			r := share.Open("the share of "+f.holder, bytes.NewReader(shares[seat].Bytes()))[0]
			defer r.Close()
			own = append(own, r)
		}
		form := Form{Format: f.format, Title: d.options.Title, Note: d.options.Note, Rule: d.options.Rule}
		spelled[i], err = Convert(files[i], own, form)
		return err
	})
	if err != nil {
		return err
	}
	d.dealt.Spelled = slices.Concat(spelled...)
	return d.closeFiles(files)
}

// inParallel calls task for 0 to n-1 on all cores, and returns the first error.
func inParallel(n int, task func(i int) error) error {
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range n {
		group.Go(func() error { return task(i) })
	}
	return group.Wait()
}

// openFiles returns a writer for each share's file, which encrypts if need be.
func (d *Deal) openFiles() ([]io.WriteCloser, error) {
	writers := make([]io.WriteCloser, len(d.files))
	for i, f := range d.files {
		var err error
		writers[i], err = encrypt(d.request.To.Writer(i), f.recipient, f.format == Text)
		if err != nil {
			return nil, fmt.Errorf("cannot encrypt the share of %s: %w", f.holder, err)
		}
	}
	return writers, nil
}

func (d *Deal) closeFiles(writers []io.WriteCloser) error {
	for _, w := range writers {
		if err := w.Close(); err != nil {
			return err
		}
	}
	return inParallel(len(d.files), d.readBack)
}

// readBack checks the headers in a clear file, since the library's trial recovery
// sees only memory.
func (d *Deal) readBack(i int) error {
	f, path := d.files[i], d.request.To.Path(i)
	if f.recipient != nil || f.format == PDF {
		return nil
	}
	var seats []int
	var faults error
	for _, r := range share.Open(path, d.request.To.Reader(i)) {
		defer r.Close()
		faults = errors.Join(faults, r.Err())
		if h := r.Header(); h != nil && h.Fingerprint == d.dealt.Fingerprint {
			seats = append(seats, h.Seat)
		}
	}
	slices.Sort(seats)
	if faults != nil || !slices.Equal(seats, f.seats) {
		return errors.Join(fmt.Errorf("%s does not read back as it was written", path), faults)
	}
	return nil
}

var errOldShares = errors.New("the old shares failed")

// Reshare splits the secret that a quorum of old shares holds. It keeps the kind
// of secret and, unless the request has one, the label.
func (d *Deal) Reshare(old *recovery.Recovery) error {
	info := old.Report().Info
	d.options.Label = cmp.Or(d.options.Label, info.Label)
	d.options.Kind = info.Kind
	d.options.SealedFile = info.SealedFile

	// The pipe ends cleanly only once the old split's last chunk is checked.
	// Any other end is an error, after which no new last chunk is signed.
	secret, recovered := io.Pipe()
	done := make(chan error, 1)
	go func() {
		_, err := old.WriteTo(recovered)
		done <- err
		if err != nil {
			recovered.CloseWithError(errOldShares)
		} else {
			_ = recovered.Close()
		}
	}()
	err := d.Split(secret)
	_ = secret.Close()
	oldErr := <-done
	if errors.Is(err, errOldShares) {
		return old.Explain(oldErr)
	}
	return err
}
