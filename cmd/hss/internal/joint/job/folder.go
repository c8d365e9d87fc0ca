package job

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"filippo.io/age"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/envelope"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/staging"
	"github.com/hss/hss/internal/vssfile"
)

// A Folder is where the asker keeps a job. The file "secret" is the whole of an
// unfinished one, and the request is written again from it.
type Folder string

const secretName, requestName, receiptName = "secret", "request", "receipt"

func (f Folder) path(name string) string { return filepath.Join(string(f), name) }

// RequestPath is the file that goes to the holders.
func (f Folder) RequestPath() string { return f.path(requestName) }

// ReceiptPath is the file that a finished job leaves.
func (f Folder) ReceiptPath() string { return f.path(receiptName) }

// Owns reports whether a path is that of a file which the job replaces or removes.
func (f Folder) Owns(path string) bool {
	dir, name := filepath.Split(path)
	in, _ := os.Stat(dir + ".") // nil if there is none
	own, _ := os.Stat(string(f))
	return staging.Same(in, own) && slices.Contains([]string{secretName, requestName, receiptName}, strings.ToLower(name))
}

// Create makes the folder, or uses one that has no job in it.
func (f Folder) Create(j *Job) error {
	secret := vssfile.Marshal(j.state)
	defer clear(secret)
	for _, name := range []string{secretName, receiptName} {
		if _, err := os.Lstat(f.path(name)); err == nil {
			return problem.WithHint(fmt.Errorf("%s holds a job already", f), "Give each job a folder of its own.")
		}
	}
	set, err := staging.Begin(string(f), requestName, secretName)
	if err != nil {
		return err
	}
	return commit(set, j.Envelope().Text(), secret)
}

// Load returns the job, or only its receipt if it is finished.
func (f Folder) Load() (*Job, *Receipt, error) {
	if err := agekeys.Available(); err != nil {
		return nil, nil, err
	}
	secret, err := os.ReadFile(f.path(secretName))
	if errors.Is(err, fs.ErrNotExist) {
		receipt, err := f.loadReceipt()
		return nil, receipt, err
	}
	if err != nil {
		return nil, nil, fmt.Errorf("cannot read the job: %w", err)
	}
	defer clear(secret)
	j := new(Job)
	err = unmarshal(secret, &j.state)
	if err == nil {
		j.identity, err = age.ParseX25519Identity(string(j.state.Identity))
	}
	if err == nil {
		j.Request, err = ParseRequest(envelope.Envelope{Kind: envelope.Request, Data: j.state.Request})
	}
	if err != nil || !j.hasSoundAnswers() {
		return nil, nil, problem.Distrustf("%s: %w\nMake a new job.", f.path(secretName), ErrDamaged)
	}
	return j, nil, nil
}

// hasSoundAnswers finds damage to answers that were checked when they were taken.
func (j *Job) hasSoundAnswers() bool {
	for _, a := range j.state.Answers {
		if a.Attestation.Request != j.hash || a.Attestation.Body != hash("body", a.Body) {
			return false
		}
	}
	return true
}

func (f Folder) loadReceipt() (*Receipt, error) {
	text, err := os.ReadFile(f.ReceiptPath())
	if err != nil {
		return nil, problem.Usagef("%s is not the folder of a job\nName the folder first, and then the replies.", f)
	}
	var receipt *Receipt
	err = ErrDamaged
	if found := envelope.Find(text); len(found) == 1 {
		receipt, err = ParseReceipt(found[0])
	}
	if err != nil {
		return nil, problem.Distrustf("%s: %w", f.ReceiptPath(), err)
	}
	return receipt, nil
}

// Save keeps the answers so far, and then writes the present request.
func (f Folder) Save(j *Job) error {
	secret := vssfile.Marshal(j.state)
	defer clear(secret)
	if err := f.replace(secretName, secret); err != nil {
		return err
	}
	return f.replace(requestName, j.Envelope().Text())
}

func (f Folder) replace(name string, data []byte) error {
	old, _ := os.ReadFile(f.path(name)) // it may be gone
	defer clear(old)
	if bytes.Equal(old, data) {
		return nil
	}
	set, err := staging.BeginReplacing(string(f), name)
	if err != nil {
		return err
	}
	return commit(set, data)
}

// Close writes the receipt, and then removes the one-time key, the answers, and a
// request that has dealings. Call it once the result is safe.
func (f Folder) Close(r *Receipt) error {
	err := f.replace(receiptName, r.Envelope().Text())
	if err == nil && r.Roster != nil {
		err = removeIfThere(f.RequestPath())
	}
	if err != nil {
		return err
	}
	return removeIfThere(f.path(secretName))
}
