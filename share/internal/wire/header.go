// Package wire is the binary share format of docs/format.md: the header, the
// signed chunks and the tagged payload. It knows nothing of text or of mending.
//
// It makes the two checks that all else rests on. Only [Open] makes a [Stream],
// and a Stream yields only chunks whose signatures verify. Only [Tagger.Open]
// turns a recovered payload into a piece of the secret.
package wire

import (
	"bytes"
	"crypto/ed25519"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"sync/atomic"

	"github.com/fxamacker/cbor/v2"

	"github.com/hss/hss/internal/shape"
	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/scheme"
)

const (
	// Every version's shares start with CBOR's self-description tag, the head
	// of an array, the text "hss" and then the version.
	Magic       = "\xd9\xd9\xf7\x85\x63hss"
	tagLength   = 3 // of magic; the array's head follows
	version     = 1
	MaxHeader   = 1 << 20
	maxDate     = 253402300799 // the end of the year 9999
	splitDomain = "hss/1 split"
)

// An envelope is a header as it is encoded.
type envelope struct {
	_       struct{} `cbor:",toarray"`
	Magic   string
	Version int
	Split   cbor.RawMessage
	Seat    uint16
	Holder  string
}

// A Split has the encoded fields that all shares of a split have in common.
type Split struct {
	PublicKey [ed25519.PublicKeySize]byte `cbor:"1,keyasint"`
	KeyHash   [hashSize]byte              `cbor:"2,keyasint"`
	Created   uint64                      `cbor:"3,keyasint"`
	Modulus   []int                       `cbor:"4,keyasint"`
	Policy    []shape.Level               `cbor:"5,keyasint"`
	Kind      uint64                      `cbor:"6,keyasint"`
	Label     string                      `cbor:"7,keyasint,omitempty"`
	File      string                      `cbor:"8,keyasint,omitempty"`
}

const lastKey = 8

// maxNesting leaves an unknown key's value 32 levels, inside the header's array
// and the split's map.
const maxNesting = 34

// Anything that is well-formed passes skipping, which builds no values. What
// this version knows is within the limits of decoding.
var encoding, decoding, skipping = func() (cbor.EncMode, cbor.DecMode, cbor.DecMode) {
	options := cbor.CoreDetEncOptions()
	options.NilContainers = cbor.NilContainerAsEmpty
	enc, err1 := options.EncMode()
	limits := cbor.DecOptions{MaxArrayElements: 255, MaxMapPairs: 255, IndefLength: cbor.IndefLengthForbidden}
	dec, err2 := limits.DecMode()
	limits.MaxArrayElements, limits.MaxMapPairs, limits.MaxNestedLevels = MaxHeader, MaxHeader, maxNesting
	skip, err3 := limits.DecMode()
	if err := errors.Join(err1, err2, err3); err != nil {
		panic(err) // the options are constants
	}
	return enc, dec, skip
}()

// A Common is a Split and what follows from it. It never changes, and is public.
type Common struct {
	Split
	Fingerprint [16]byte
	Scheme      *scheme.Scheme
	Seats       int
	encoded     []byte
}

// NewCommon encodes a split whose policy is that of s.
func NewCommon(split Split, s *scheme.Scheme) (*Common, error) {
	encoded, err := encoding.Marshal(split)
	sum := sha256.Sum256(append([]byte(splitDomain), encoded...))
	return &Common{Split: split, Fingerprint: [16]byte(sum[:]), Scheme: s, Seats: len(s.Holders()), encoded: encoded}, err
}

// A Header is the start of one holder's share.
type Header struct {
	*Common
	Seat   int
	Holder string
	Raw    []byte            // its encoding
	Digest [sha256.Size]byte // of Raw
}

// Header returns the header for one seat.
func (c *Common) Header(seat int, holder string) (*Header, error) {
	body, err := encoding.Marshal(envelope{Magic: "hss", Version: version, Split: c.encoded, Seat: uint16(seat), Holder: holder})
	if len(body)+tagLength > MaxHeader {
		return nil, fmt.Errorf("the names of the levels and groups take more than %d bytes; shorten them", MaxHeader)
	}
	raw := append([]byte(Magic[:tagLength]), body...)
	return &Header{Common: c, Seat: seat, Holder: holder, Raw: raw, Digest: sha256.Sum256(raw)}, err
}

// HasMagic reports whether b starts as a share of some version does.
func HasMagic(b []byte) bool {
	return len(b) >= len(Magic) && string(b[:tagLength]) == Magic[:tagLength] &&
		b[tagLength]>>5 == 4 && string(b[tagLength+1:len(Magic)]) == Magic[tagLength+1:]
}

// PeekHeader decodes the header at the start of in, and consumes nothing. No
// signature has been checked yet.
func PeekHeader(in *wiping.Input) (*Header, error) {
	start := in.Peek(len(Magic) + 9)
	if !HasMagic(start) {
		return nil, ErrMagic
	}
	var v uint64
	if _, err := decoding.UnmarshalFirst(start[len(Magic):], &v); err == nil && v > version {
		return nil, newerf("it is in format %d, and this version reads format %d", v, version)
	}
	// Each step is shorter than any chunk or than the header so far, so this does
	// not wait on a pipe for more bytes than a key's share has.
	for size := 128; ; size = min(size+max(64, size/2), MaxHeader) {
		data := in.Peek(size)
		var item cbor.RawMessage
		rest, err := skipping.UnmarshalFirst(data[tagLength:], &item)
		clear(item) // a damaged header may run on into the data
		switch {
		case err == nil:
			return decodeHeader(data[:len(data)-len(rest)])
		case !errors.Is(err, io.ErrUnexpectedEOF) || size == MaxHeader:
			return nil, ErrHeader
		case len(data) < size:
			return nil, cut(in)
		}
	}
}

// decodeHeader accepts only the one encoding that [Common.Header] gives. Its
// errors quote nothing, since a damaged header may run on into the secret data.
func decodeHeader(raw []byte) (*Header, error) {
	var e envelope
	if skipping.Unmarshal(raw[tagLength:], &e) != nil {
		return nil, ErrHeader
	}
	common, err := decodeSplit(e.Split)
	if err != nil {
		return nil, err
	}
	h, err := common.Header(int(e.Seat), e.Holder)
	if err != nil || !bytes.Equal(h.Raw, raw) {
		return nil, ErrHeader
	}
	if !isHolderName(h.Holder) || h.Seat >= common.Seats {
		return nil, Damagedf("its header has a name or seat that is not allowed")
	}
	return h, nil
}

// latestSplit saves decoding one policy again for each of its shares.
var latestSplit atomic.Pointer[Common]

func decodeSplit(encoded []byte) (*Common, error) {
	if c := latestSplit.Load(); c != nil && bytes.Equal(c.encoded, encoded) {
		return c, nil
	}
	if hasUnknownKey(encoded) {
		return nil, newerf("its header has a field that this version does not know")
	}
	var split Split
	if decoding.Unmarshal(encoded, &split) != nil {
		return nil, ErrHeader
	}
	if split.Kind > sealedKey {
		return nil, newerf("it holds a kind of secret that this version does not know")
	}
	if again, err := encoding.Marshal(split); err != nil || !bytes.Equal(again, encoded) {
		return nil, ErrHeader
	}
	if CheckFields(split.Label, int(split.Kind), split.File) != nil || split.Created > maxDate {
		return nil, Damagedf("its header has a label, file name or date that is not allowed")
	}
	if isWeakKey(split.PublicKey) {
		return nil, Damagedf("its header has a public key under which anyone can sign")
	}
	s, ok := shape.Decode(split.Policy)
	if !ok {
		return nil, Damagedf("its header has a policy that is not valid")
	}
	c, err := NewCommon(split, s)
	if err == nil {
		latestSplit.Store(c)
	}
	return c, err
}

// hasUnknownKey reports whether well-formed CBOR is a map with a key other than
// 1 to lastKey, each of which is that one byte. It looks no further than that key.
func hasUnknownKey(encoded []byte) bool {
	const mapType, longHead = 5, 24
	if len(encoded) == 0 || encoded[0]>>5 != mapType {
		return false
	}
	pairs := encoded[1:]
	if extra := encoded[0] & 31; extra >= longHead {
		pairs = pairs[1<<(extra-longHead):]
	}
	for len(pairs) > 0 {
		if pairs[0] < 1 || pairs[0] > lastKey {
			return true
		}
		pairs, _ = skipping.UnmarshalFirst(pairs[1:], new(cbor.RawMessage)) // nil on failure
	}
	return false
}
