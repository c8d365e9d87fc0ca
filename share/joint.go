package share

import (
	"errors"

	"github.com/hss/hss/internal/jointfile"
	"github.com/hss/hss/internal/textform/text"
	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/share/internal/wire"
)

// The share of a joint key is found and mended as any other, since the two kinds
// may stand in one text. It never makes a sound Reader: it comes back as an error
// that matches ErrNotShare, from which the command takes it.

// readJoint is newReader for the share of a joint key.
func readJoint(in *wiping.Input) (*Reader, *wire.Refusal) {
	s, err := jointfile.ReadShare(in)
	if err == nil {
		return &Reader{joint: s, holder: s.Holder, err: &jointfile.Found{Share: s, Kind: ErrNotShare}}, nil
	}
	r := &Reader{err: err} // unless it is the input's own, it is replaced
	damaged := &jointfile.Damaged{Kind: ErrDamaged}
	if h, err := jointfile.PeekHeader(in); err == nil {
		r.holder, damaged.Fingerprint = h.Holder, h.Fingerprint
	}
	switch {
	case errors.Is(err, jointfile.ErrNewer):
		r.err = &causedError{message: err.Error(), causes: []error{ErrNewer}}
	case errors.Is(err, jointfile.ErrMalformed):
		r.err = damaged
	}
	return r, &wire.Refusal{Err: r.err, Skip: 1}
}

// peekTextHeader decodes the start of either kind of share.
func peekTextHeader(in *wiping.Input) (text.Header, error) {
	if !jointfile.HasMagic(in.Peek(len(jointfile.Magic))) {
		h, err := wire.PeekHeader(in)
		return textHeaderOf(h), err
	}
	h, err := jointfile.PeekHeader(in)
	if err != nil {
		return nil, err
	}
	return h.Text(), nil
}

// checked returns the header of a share of either kind that has passed its check, or nil.
func (r *Reader) checked() text.Header {
	switch {
	case r.joint != nil:
		return r.joint.Text()
	case r.err != nil:
		return nil
	}
	return textHeaderOf(r.header)
}
