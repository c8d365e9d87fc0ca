// Package desk is the recovery page without the browser. Each thing that a person
// can do there is a method of [Desk], which answers with the [View] to show.
//
// A desk keeps only what was brought, and has package gather read all of it afresh
// at each step. So a mistake spends nothing, and a long share, which is a stream,
// can be read again. It prints nothing and opens no file.
//
// What was brought is never wiped: the page ends the whole program instead.
package desk

import (
	"bytes"
	"crypto/sha256"
	"io"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/cmd/hss/internal/scan"
	"github.com/hss/hss/share"
)

// A Host is what a desk needs of its surroundings.
type Host interface {
	// Progress says what is being done, and what part of it is, or else [Unknown].
	Progress(doing string, part float64)

	// NewOutput returns a fresh place for a secret. What is written there must
	// reach no one unless it comes back in a [Secret].
	NewOutput() io.Writer
}

// Unknown is the progress of work that cannot be measured.
const Unknown = -1

// A Desk is one recovery. It is for one goroutine at a time.
type Desk struct {
	host  Host
	doing string

	things []*thing
	draft  *thing         // the typed text that may still be corrected
	camera map[int]*thing // the codes that it has read, by their share's mark
	held   int64          // bytes of files that were copied into memory

	keys     *gather.Inputs // only for its ring and its invitations
	pictures map[[sha256.Size]byte]scanned
	checked  map[string]error // by name, the shares that were read to their ends

	confirmed bool               // the person has vouched for the shares as they stand
	recorded  *share.Fingerprint // what they typed to do so, if anything
}

type scanned struct {
	text []byte
	err  error
}

// New returns an empty desk.
func New(host Host) *Desk {
	return &Desk{
		host:     host,
		camera:   map[int]*thing{},
		keys:     &gather.Inputs{Ring: &agekeys.Ring{Ask: noPassphrase}},
		pictures: map[[sha256.Size]byte]scanned{},
		checked:  map[string]error{},
	}
}

// A reading is what package gather has made of some things. It must be closed.
type reading struct {
	*gather.Inputs
	remarks map[*thing][]string // on what was passed over, or read in part
}

func (d *Desk) read(things ...*thing) *reading {
	in := &gather.Inputs{Ring: d.keys.Ring, Scan: d.scan, Invitations: d.keys.Invitations}
	remarks := map[*thing][]string{}
	for _, t := range things {
		if t.leftOut || t.isKey {
			continue
		}
		d.begin("Reading " + t.name)
		passed, warned := len(in.Passed), len(in.Warnings)
		if err := t.addTo(in); err != nil {
			in.Passed = append(in.Passed, gather.Note{Err: err})
		}
		for _, err := range in.Passed[passed:] {
			remarks[t] = append(remarks[t], "Passed over "+wording.Message(err))
		}
		for _, warning := range in.Warnings[warned:] {
			remarks[t] = append(remarks[t], warning.Error())
		}
	}
	in.Settle()
	return &reading{Inputs: in, remarks: remarks}
}

// scan searches each picture only once, as that takes seconds.
func (d *Desk) scan(picture []byte) ([]byte, error) {
	sum := sha256.Sum256(picture)
	found, seen := d.pictures[sum]
	if !seen {
		found.text, found.err = scan.Read(picture)
		d.pictures[sum] = found
	}
	return bytes.Clone(found.text), found.err
}

// begin names the work to which the reading of files now belongs.
func (d *Desk) begin(doing string) {
	d.doing = say(doing)
	d.host.Progress(d.doing, Unknown)
}

func (d *Desk) advance(part float64) { d.host.Progress(d.doing, part) }
