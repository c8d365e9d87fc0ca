package recoverpage

import (
	"bytes"
	"crypto/sha256"
	"errors"

	"github.com/hss/hss/cmd/hss/internal/scan"
)

// scanned is what was found in a picture.
type scanned struct {
	text []byte
	err  error
}

// scan searches each picture only once, as that takes seconds.
func (p *Page) scan(picture []byte) ([]byte, error) {
	sum := sha256.Sum256(picture)
	found, seen := p.pictures[sum]
	if !seen {
		found.text, found.err = p.search(picture)
		p.pictures[sum] = found
	}
	return bytes.Clone(found.text), found.err
}

// search has the browser decode a picture that our own decoders cannot.
func (p *Page) search(picture []byte) ([]byte, error) {
	text, err := scan.Read(picture)
	failure, hasFailed := errors.AsType[*scan.Error](err)
	if len(text) > 0 || !hasFailed || !failure.NotDecoded {
		return text, err
	}
	if pixels := p.host.Decode(picture); pixels != nil {
		return scan.Image(pixels)
	}
	return nil, err
}
