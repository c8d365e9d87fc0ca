package share

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/share/internal/wire"
)

// Combine returns the secret from shares in either form and in any order.
// Surplus and repeated shares are fine, and unreadable ones are set aside if
// the rest make a quorum. If want is not nil, only that split is used.
//
// Errors and the report call shares[0] "share 1", and so on.
func Combine(shares [][]byte, want *Fingerprint) ([]byte, *Report, error) {
	var readers []*Reader
	for i, data := range shares {
		readers = append(readers, Open(fmt.Sprint("share ", i+1), bytes.NewReader(data))...)
	}
	for _, r := range readers {
		defer r.Close()
	}
	c, err := NewCombiner(readers, want)
	if err != nil {
		return nil, nil, err
	}
	var secret wiping.Buffer
	if _, err := c.WriteTo(&secret); err != nil {
		secret.Wipe()
		return nil, nil, err
	}
	return secret.Data, c.Report(), nil
}

// Verify reads the shares of one split to their ends, whether or not they make
// a quorum, and checks that they fit together: that every linear relation among
// them holds, and that a quorum gives a sound secret. If it returns no error,
// every quorum among the sound shares gives one and the same secret.
//
// A damaged share is no error, and is in the report. Shares that do not fit are
// one that matches [ErrInconsistent], and there is a report then too.
func Verify(shares []*Reader) (*Report, error) {
	c, err := selectShares(shares, nil)
	if err != nil {
		return nil, err
	}
	c.quorumOptional = true
	err = c.Verify()
	return c.Report(), err
}

// A Report says how a recovery went. It holds nothing secret.
type Report struct {
	Info
	Used []string // the holders whose shares went into it, each once, by seat

	// SetAside is what was found faulty, at the start or on the way, and the
	// shares of other splits than the one asked for.
	SetAside []*Error

	// Doubt is not nil if the shares do not all fit together, and too few are
	// there to tell which are at fault. The secret has still passed its checks.
	Doubt *MisfitError `json:",omitempty"`
}

// A Combiner recovers the secret of one split, once.
type Combiner struct {
	header  *wire.Header
	given   []*Reader
	live    []*Reader // of this split, and sound so far
	used    []string  // by seat
	doubt   *MisfitError
	checker *checker // nil once it has run

	plantable      bool // one holder opens the secret alone, and no fingerprint was given
	quorumOptional bool
}

// NewCombiner checks that the shares are of one split and make a quorum. If
// want is not nil, it sets aside the shares of every other split.
func NewCombiner(shares []*Reader, want *Fingerprint) (*Combiner, error) {
	c, err := selectShares(shares, want)
	if err != nil {
		return nil, err
	}
	if missing := c.header.Scheme.Missing(seatsOf(c.live)); missing != nil {
		return nil, c.withFaults(missing)
	}
	if want != nil {
		return c, nil
	}
	c.plantable = c.oneHolderOpens()
	if c.mayBePlanted() {
		return nil, c.withFaults(ErrUnconfirmed)
	}
	return c, nil
}

// selectShares returns a Combiner for the one split that is there, or is wanted.
func selectShares(shares []*Reader, want *Fingerprint) (*Combiner, error) {
	c := new(Combiner)
	var splits []Found
	for _, r := range shares {
		if r == nil || slices.Contains(c.given, r) {
			continue
		}
		c.given = append(c.given, r)
		if r.err != nil {
			continue
		}
		if err := r.atStart(); err != nil {
			return nil, err
		}
		splits = addFound(splits, r)
		if want == nil || *want == r.header.Fingerprint {
			c.live = append(c.live, r)
		}
	}
	if len(splits) == 0 {
		return nil, c.withFaults(errors.New("there is no sound share to combine"))
	}
	ambiguous := want == nil && len(splits) > 1
	if ambiguous || len(c.live) == 0 {
		return nil, c.withFaults(&MixedError{Want: want, Splits: splits})
	}
	c.header = c.live[0].header
	c.used = make([]string, len(c.header.Scheme.Holders()))
	c.checker = newChecker(c.header.Common)
	return c, nil
}

func addFound(splits []Found, r *Reader) []Found {
	i := slices.IndexFunc(splits, func(f Found) bool { return f.Fingerprint == r.header.Fingerprint })
	if i < 0 {
		return append(splits, Found{Info: infoOf(r.header.Common), Names: []string{r.name}})
	}
	splits[i].Names = append(splits[i].Names, r.name)
	return splits
}

// faults returns what is wrong with each share that is not being used.
func (c *Combiner) faults() (faults []*Error) {
	for _, r := range c.given {
		if e := r.fault(); e != nil {
			faults = append(faults, e)
		} else if c.header != nil && r.header.Fingerprint != c.header.Fingerprint {
			err := fmt.Errorf("%w, %v", ErrOtherSplit, Fingerprint(r.header.Fingerprint))
			faults = append(faults, &Error{Name: r.name, Holder: r.holder, Err: err})
		}
	}
	return faults
}

// withFaults returns the shares' own errors, and then err.
func (c *Combiner) withFaults(err error) error {
	var errs []error
	for _, e := range c.faults() {
		errs = append(errs, e)
	}
	return errors.Join(append(errs, err)...)
}

// Report says what is known so far. Before a recovery, no holder is used yet.
func (c *Combiner) Report() *Report {
	if c.header == nil {
		return new(Report)
	}
	used := []string{}
	for _, name := range c.used {
		if name != "" && !slices.Contains(used, name) {
			used = append(used, name)
		}
	}
	return &Report{
		Info:     infoOf(c.header.Common),
		Used:     used,
		SetAside: c.faults(),
		Doubt:    c.doubt,
	}
}

// Verify is the function [Verify] for shares that must make a quorum. It
// recovers the secret and discards it. The report then counts as used every
// share that is in some quorum with nobody to spare.
func (c *Combiner) Verify() error {
	if _, err := c.WriteTo(io.Discard); err != nil {
		return err
	}
	clear(c.used)
	for _, quorum := range c.header.Scheme.Cover(seatsOf(c.live)) {
		c.use(pick(c.live, quorum))
	}
	if c.doubt != nil {
		return c.withFaults(c.doubt)
	}
	if slices.ContainsFunc(c.given, isMisfit) {
		return c.withFaults(ErrInconsistent)
	}
	return nil
}

// WriteTo writes the secret to w, each chunk only once it is checked. A share
// that turns out damaged, or not to fit the others, is set aside, and the rest
// go on while they make a quorum. After an error, w may have the start of the
// secret but not its end.
func (c *Combiner) WriteTo(w io.Writer) (written int64, err error) {
	if w == nil {
		return 0, errNil
	}
	if c.checker == nil {
		return 0, errSpent
	}
	defer c.wipe()
	var fetch workers
	for _, r := range c.live {
		if err := r.atStart(); err != nil {
			return 0, err
		}
		if r.hasMore() {
			fetch.add(func() {
				if r.err == nil { // it has not been set aside
					r.stream.Fetch()
				}
			})
		}
	}
	for {
		var found *outcome
		err := fetch.run(func() (err error) {
			found, err = c.release(w)
			return err
		})
		if err != nil {
			return written, err
		}
		written += int64(len(found.piece))
		c.accept(found) // only now that no share is being read
		if found.last {
			return written, nil
		}
		c.live = slices.DeleteFunc(c.live, func(r *Reader) bool { return !r.advance() })
	}
}

// release checks the current chunk, and writes its piece of the secret.
func (c *Combiner) release(w io.Writer) (*outcome, error) {
	// Other data after a long share shows only once its last chunk is read.
	followed := func(r *Reader) bool { return r.after != nil }
	if c.plantable && slices.ContainsFunc(c.live, followed) {
		return nil, c.withFaults(ErrUnconfirmed)
	}
	if !c.quorumOptional {
		if missing := c.header.Scheme.Missing(seatsOf(c.live)); missing != nil {
			return nil, c.withFaults(missing)
		}
	}
	found, err := c.checker.next(c.live)
	if err != nil {
		return nil, c.withFaults(err)
	}
	if found.piece == nil && !c.quorumOptional { // a quorum never passes with no piece
		return nil, c.withFaults(ErrInconsistent)
	}
	return found, wiping.WriteAll(w, found.piece)
}

// accept records who gave a chunk, and sets aside those who did not fit.
func (c *Combiner) accept(found *outcome) {
	c.use(found.quorum)
	if c.doubt == nil {
		c.doubt = found.doubt
	}
	for _, m := range found.misfits {
		m.reader.err = m.why
	}
	c.live = slices.DeleteFunc(c.live, isMisfit)
}

func (c *Combiner) use(quorum []*Reader) {
	for _, r := range quorum {
		c.used[r.header.Seat] = r.header.Holder
	}
}

func (c *Combiner) wipe() {
	c.checker.wipe()
	c.checker = nil
}
