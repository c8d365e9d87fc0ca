package job

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha256"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/joint/jointkey"
)

// In a new key's first round nobody has a share to prove custody of, and anyone
// can encrypt a reply. So the asker encrypts a ticket to each holder's key, and
// an answer's proof is a MAC under that. It convinces only the asker.

// ticketPrefix keeps a holder from using any other file of theirs that the asker passes off as a ticket.
const ticketPrefix = "hss/1 joint ticket"

func (s *state) ticket(name string) []byte {
	return append([]byte(ticketPrefix), mac(s.Identity, []byte(ticketPrefix+name))...)
}

func (s *state) tickets(roster *jointkey.Roster, ring *agekeys.Ring) (tickets [][]byte, err error) {
	for _, h := range roster.Holders {
		sealed, err := encryptTo(roster, h.Name, ring, s.ticket(h.Name))
		if err != nil {
			return nil, err
		}
		tickets = append(tickets, sealed)
	}
	return tickets, nil
}

func (t *Task) proveByTicket(at attestation) ([][]byte, error) {
	ticket, err := readSecret(t.ring.Unseal("your ticket", bytes.NewReader(t.wire.Tickets[t.ownIndex()])))
	defer clear(ticket)
	if err != nil || len(ticket) != len(ticketPrefix)+sha256.Size || !bytes.HasPrefix(ticket, []byte(ticketPrefix)) {
		return nil, distrust(falsef("it has no ticket for your key"))
	}
	return [][]byte{mac(ticket, t.context(at))}, nil
}

func (j *Job) checkTicket(at attestation) error {
	want := [][]byte{mac(j.state.ticket(at.Holder), j.context(at))}
	if !slices.EqualFunc(at.Proofs, want, hmac.Equal) {
		return errNotFrom(at)
	}
	return nil
}
