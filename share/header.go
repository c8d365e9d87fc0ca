package share

import (
	"bytes"
	"crypto/ed25519"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync/atomic"
	"time"

	"github.com/fxamacker/cbor/v2"

	"github.com/hss/hss/scheme"
)

const (
	// Every version's shares start with CBOR's self-description tag, the head
	// of an array, the text "hss" and then the version.
	magic       = "\xd9\xd9\xf7\x85\x63hss"
	tagLength   = 3 // of magic; the array's head follows
	version     = 1
	maxHeader   = 1 << 20
	maxDate     = 253402300799 // the end of the year 9999
	splitDomain = "hss/1 split"
)

type wireHeader struct {
	_       struct{} `cbor:",toarray"`
	Magic   string
	Version int
	Split   cbor.RawMessage
	Seat    uint16
	Holder  string
}

// A wireSplit is what all shares of a split have in common.
type wireSplit struct {
	PublicKey [ed25519.PublicKeySize]byte `cbor:"1,keyasint"`
	KeyHash   [hashSize]byte              `cbor:"2,keyasint"`
	Created   uint64                      `cbor:"3,keyasint"`
	Modulus   []int                       `cbor:"4,keyasint"`
	Policy    []wireLevel                 `cbor:"5,keyasint"`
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
	limits.MaxArrayElements, limits.MaxMapPairs, limits.MaxNestedLevels = maxHeader, maxHeader, maxNesting
	skip, err3 := limits.DecMode()
	if err := errors.Join(err1, err2, err3); err != nil {
		panic(err) // the options are constants
	}
	return enc, dec, skip
}()

// A header is a Header with what it takes to check the chunks after it.
type header struct {
	Header
	split  *wireSplit
	raw    []byte
	digest [sha256.Size]byte // of raw
}

func newHeader(h Header, split *wireSplit, raw []byte) *header {
	return &header{Header: h, split: split, raw: raw, digest: sha256.Sum256(raw)}
}

// encodeHeader returns the header of one holder's share.
func encodeHeader(split []byte, seat int, holder string) ([]byte, error) {
	wire := wireHeader{Magic: "hss", Version: version, Split: split, Seat: uint16(seat), Holder: holder}
	body, err := encoding.Marshal(wire)
	if len(body)+tagLength > maxHeader {
		return nil, fmt.Errorf("the names of the levels and groups take more than %d bytes; shorten them", maxHeader)
	}
	return append([]byte(magic[:tagLength]), body...), err
}

// seatSize returns the size of a header with no split in it.
func seatSize(seat int, holder string) int {
	raw, _ := encodeHeader(nil, seat, holder) // only a long one fails
	return len(raw)
}

func fingerprint(split []byte) Fingerprint {
	sum := sha256.Sum256(append([]byte(splitDomain), split...))
	return Fingerprint(sum[:len(Fingerprint{})])
}

// hasMagic reports whether b starts as a share of some version does.
func hasMagic(b []byte) bool {
	return len(b) >= len(magic) && string(b[:tagLength]) == magic[:tagLength] &&
		b[tagLength]>>5 == 4 && string(b[tagLength+1:len(magic)]) == magic[tagLength+1:]
}

// peekHeader decodes the header at the start of in, and consumes nothing.
func peekHeader(in *input) (*header, error) {
	start := in.peek(len(magic) + 9)
	if !hasMagic(start) {
		return nil, errMagic
	}
	var v uint64
	if _, err := decoding.UnmarshalFirst(start[len(magic):], &v); err == nil && v > version {
		return nil, newerf("it is in format %d, and this version reads format %d", v, version)
	}
	// The least of chunks is longer than this first step, so a key's share on
	// a pipe is never waited on for more than it has.
	for size := 128; ; size = min(size+max(64, size/2), maxHeader) {
		data := in.peek(size)
		var item cbor.RawMessage
		rest, err := skipping.UnmarshalFirst(data[tagLength:], &item)
		clear(item) // a damaged header may run on into the data
		switch {
		case err == nil:
			raw := bytes.Clone(data[:len(data)-len(rest)])
			h, err := decodeHeader(raw)
			if err != nil {
				clear(raw)
			}
			return h, err
		case !errors.Is(err, io.ErrUnexpectedEOF) || size == maxHeader:
			return nil, errHeader
		case len(data) < size:
			return nil, in.cut()
		}
	}
}

var errHeader = damagedf("its header is unreadable")

// decodeHeader accepts only the one encoding that encodeHeader would give.
// Errors quote nothing from a header that may have run on into the data.
func decodeHeader(raw []byte) (*header, error) {
	var wire wireHeader
	if skipping.Unmarshal(raw[tagLength:], &wire) != nil {
		return nil, errHeader
	}
	split, err := decodeSplit(wire.Split)
	if err != nil {
		return nil, err
	}
	if again, err := encodeHeader(wire.Split, int(wire.Seat), wire.Holder); err != nil || !bytes.Equal(again, raw) {
		return nil, errHeader
	}
	if !isHolderName(wire.Holder) || int(wire.Seat) >= split.seats {
		return nil, damagedf("its header has a name or seat that is not allowed")
	}
	return newHeader(Header{Info: split.info, Holder: wire.Holder, Seat: int(wire.Seat)}, split.wire, raw), nil
}

// A decodedSplit never changes, and holds nothing secret.
type decodedSplit struct {
	encoded []byte
	wire    *wireSplit
	info    Info
	seats   int
}

// latestSplit saves decoding one policy again for each of its shares.
var latestSplit atomic.Pointer[decodedSplit]

func decodeSplit(encoded []byte) (*decodedSplit, error) {
	if d := latestSplit.Load(); d != nil && bytes.Equal(d.encoded, encoded) {
		return d, nil
	}
	if hasUnknownKey(encoded) {
		return nil, newerf("its header has a field that this version does not know")
	}
	split := new(wireSplit)
	if decoding.Unmarshal(encoded, split) != nil {
		return nil, errHeader
	}
	if split.Kind > uint64(SealedKey) {
		return nil, newerf("it holds a kind of secret that this version does not know")
	}
	if again, err := encoding.Marshal(split); err != nil || !bytes.Equal(again, encoded) {
		return nil, errHeader
	}
	options := Options{Label: split.Label, Kind: Kind(split.Kind), SealedFile: split.File}
	if options.Check() != nil || split.Created > maxDate {
		return nil, damagedf("its header has a label, file name or date that is not allowed")
	}
	if isWeakKey(split.PublicKey) {
		return nil, damagedf("its header has a public key under which anyone can sign")
	}
	s, ok := decodePolicy(split.Policy)
	if !ok {
		return nil, damagedf("its header has a policy that is not valid")
	}
	d := &decodedSplit{encoded: encoded, wire: split, info: split.info(encoded, s), seats: len(s.Holders())}
	latestSplit.Store(d)
	return d, nil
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

// info returns what w says, given its encoding and its policy.
func (w *wireSplit) info(encoded []byte, s *scheme.Scheme) Info {
	return Info{
		Fingerprint: fingerprint(encoded),
		Created:     time.Unix(int64(w.Created), 0).UTC(),
		Label:       w.Label,
		Kind:        Kind(w.Kind),
		SealedFile:  w.File,
		Scheme:      s,
	}
}

// checkField is apart from decodeHeader because finding a large modulus takes
// time, which a share with a bad signature is not worth.
func (h *header) checkField() error {
	if !slices.Equal(h.split.Modulus, h.Scheme.Modulus()) {
		return damagedf("its header has a field that does not belong to its policy")
	}
	return nil
}
