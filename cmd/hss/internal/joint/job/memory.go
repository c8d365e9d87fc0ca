package job

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"time"

	"github.com/hss/hss/cmd/hss/internal/staging"
	"github.com/hss/hss/internal/vssfile"
)

// Lifetime is how long after a holder's first round they will answer the second.
const Lifetime = 14 * 24 * time.Hour

// A Memory is the folder where a holder remembers things between rounds. It has
// one record for each round, which is written once and never replaced. A nonce
// in it is of no use without the share.
type Memory struct {
	Dir string
	Now time.Time
}

type record struct {
	_       struct{} `cbor:",toarray"`
	Made    int64
	Request digest   // that was answered
	Reply   []byte   // as it was sent
	Kept    [][]byte // for the next round: the stored nonces, or the hash of the dealing
}

var (
	// ErrForgotten is for a second round whose first was answered elsewhere, too long ago, or never.
	ErrForgotten = errors.New("nothing is remembered here of your answer to the round before")

	// ErrAnswered is for a round that comes a second time, with other contents.
	ErrAnswered = errors.New("you have answered another request for this round, and never answer two")
)

var recordName = regexp.MustCompile(`^[0-9a-f]{64}\.(first|second)$`)

func (m *Memory) load(name string) (*record, error) {
	path := filepath.Join(m.Dir, name)
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	r := new(record)
	if err := unmarshal(data, r); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return r, nil
}

// recall returns what a first round kept.
func (m *Memory) recall(name string) ([][]byte, error) {
	r, err := m.load(name)
	if errors.Is(err, fs.ErrNotExist) || err == nil && m.Now.Sub(time.Unix(r.Made, 0)) > Lifetime {
		return nil, ErrForgotten
	}
	if err != nil {
		return nil, err
	}
	return r.Kept, nil
}

// once returns the one reply that is ever given under a name. It calls answer
// only if there is none yet, and returns only what is durably on record. So of
// two runs at once, one has its work thrown away unseen.
func (m *Memory) once(name string, request digest, answer func() (*record, error)) ([]byte, error) {
	r, err := m.load(name)
	if errors.Is(err, fs.ErrNotExist) {
		failure := m.create(name, request, answer)
		r, err = m.load(name) // another run may have been first
		lostRace := errors.As(failure, new(*staging.ExistsError)) || errors.Is(failure, ErrForgotten)
		if failure != nil && (err != nil || !lostRace) {
			return nil, failure
		}
	}
	if err != nil {
		return nil, err
	}
	if r.Request != request {
		return nil, distrust(ErrAnswered)
	}
	return r.Reply, nil
}

func (m *Memory) create(name string, request digest, answer func() (*record, error)) error {
	r, err := answer()
	if err != nil {
		return err
	}
	r.Made, r.Request = m.Now.Unix(), request
	if err := os.MkdirAll(m.Dir, 0o700); err != nil {
		return err
	}
	set, err := staging.Begin(m.Dir, name)
	if err != nil {
		return err
	}
	return commit(set, vssfile.Marshal(r))
}

// forget removes a first round's record, once the second's stands in its place.
// It syncs the folder, since the run that wrote that may have been killed before it could.
func (m *Memory) forget(name string) error {
	if err := removeIfThere(filepath.Join(m.Dir, name)); err != nil {
		return err
	}
	return staging.SyncDir(m.Dir)
}

// sweep removes old records. That of a second round outlives any nonce that it guards.
func (m *Memory) sweep() {
	lifetimes := map[string]time.Duration{".first": Lifetime, ".second": 4 * Lifetime}
	entries, _ := os.ReadDir(m.Dir) // there may be no folder yet
	for _, entry := range entries {
		if !recordName.MatchString(entry.Name()) {
			continue
		}
		r, err := m.load(entry.Name())
		if err == nil && m.Now.Sub(time.Unix(r.Made, 0)) > lifetimes[filepath.Ext(entry.Name())] {
			_ = m.forget(entry.Name()) // recall refuses it all the same
		}
	}
}

// commit writes each file of a set, and has them appear.
func commit(set *staging.Set, contents ...[]byte) error {
	defer set.Abort()
	for i, data := range contents {
		if _, err := set.Writer(i).Write(data); err != nil {
			return err
		}
	}
	return set.Commit()
}

func removeIfThere(path string) error {
	err := os.Remove(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}
