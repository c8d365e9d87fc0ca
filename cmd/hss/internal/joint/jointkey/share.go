package jointkey

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"filippo.io/age"

	"github.com/hss/hss/internal/jointfile"
	"github.com/hss/hss/internal/vssfile"
	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/share/vss"
)

// A Share is all that one person holds of a key. Each scalar fits the
// commitment. Only [Public.Check] shows that the name is right, and that the
// seats are all of that person's.
type Share struct {
	Key
	Holder string
	Seats  []int        // in ascending order
	Parts  []*vss.Share // one for each of Seats

	file *jointfile.Share
}

// NewShare returns a holder's share, from a part for each of their seats, in any
// order. It copies the parts, which stay the caller's to wipe.
func (p *Public) NewShare(holder string, parts []*vss.Share) (*Share, error) {
	h, known := p.Roster.Holder(holder)
	if !known || len(parts) != len(h.Seats) {
		return nil, errSeats(holder)
	}
	var scalars wiping.Buffer
	defer scalars.Wipe()
	for _, seat := range h.Seats {
		i := slices.IndexFunc(parts, func(part *vss.Share) bool { return part.Seat() == seat })
		if i < 0 {
			return nil, errSeats(holder)
		}
		if err := p.Commitment.Verify(parts[i]); err != nil {
			return nil, err
		}
		scalar := parts[i].Scalar()
		scalars.Data = wiping.Append(scalars.Data, scalar)
		clear(scalar)
	}
	data := jointfile.EncodeShare(p.file.Key(), holder, h.Seats, scalars.Data)
	defer wiping.Wipe(data)
	return ParseShare(data)
}

func errSeats(holder string) error {
	return fmt.Errorf("the share %w: the roster does not give %s just these seats", ErrWrong, holder)
}

// ParseShare reads what [Share.Bytes] returns, and does not keep data.
func ParseShare(data []byte) (*Share, error) {
	file, err := jointfile.DecodeShare(data)
	if err != nil {
		return nil, err
	}
	s := &Share{Holder: file.Holder, Seats: file.Seats, file: file}
	if err := s.parseParts(); err != nil {
		s.Wipe()
		return nil, err
	}
	return s, nil
}

func (s *Share) parseParts() (err error) {
	for i, seat := range s.Seats {
		f := vssfile.File{Kind: vssfile.KindShare, Commitment: s.file.Commitment(), Seat: uint16(seat), Scalar: s.file.Scalar(i)}
		data := f.Bytes()
		part, err := vss.ParseShare(data)
		clear(data)
		if err != nil {
			return err
		}
		s.Parts = append(s.Parts, part)
	}
	s.Key, err = newKey(&s.file.Key, s.Parts[0].Commitment())
	return err
}

// Check returns nil if s is a share of this dealing of the key, with a name and
// seats that the roster has. So it also shows a holder that p has the roster
// that their share was dealt under. The error matches [ErrForeign] or [ErrWrong].
func (p *Public) Check(s *Share) error {
	if s.Fingerprint != p.Fingerprint {
		return fmt.Errorf("the share %w: its key's fingerprint is %v, and not %v", ErrForeign, s.Fingerprint, p.Fingerprint)
	}
	if h, _ := p.Roster.Holder(s.Holder); !slices.Equal(h.Seats, s.Seats) {
		return errSeats(s.Holder)
	}
	return nil
}

var errWiped = errors.New("the share has been wiped")

// Bytes returns the share's encoding, which is secret and is not encrypted, or
// nil after Wipe. The caller wipes it.
func (s *Share) Bytes() []byte {
	if !jointfile.HasMagic(s.file.Bytes()) {
		return nil
	}
	return slices.Clone(s.file.Bytes())
}

// File returns the share as package deal writes it. It is valid until Wipe.
func (s *Share) File() *jointfile.Share { return s.file }

// Encrypt writes the share as an age file, as a holder's ".hss.age" has it.
func (s *Share) Encrypt(dst io.Writer, to age.Recipient) error {
	data := s.Bytes()
	defer clear(data)
	if data == nil {
		return errWiped
	}
	w, err := age.Encrypt(dst, to)
	if err != nil {
		return err
	}
	if err := wiping.WriteAll(w, data); err != nil {
		return err
	}
	return w.Close()
}

// Wipe clears the scalars. It may be called on nil.
func (s *Share) Wipe() {
	if s == nil {
		return
	}
	s.file.Wipe()
	for _, part := range s.Parts {
		part.Wipe()
	}
}

// String says whose share it is, and shows nothing secret.
func (s *Share) String() string { return s.file.String() }
