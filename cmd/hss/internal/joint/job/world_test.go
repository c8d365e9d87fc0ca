package job

import (
	"bytes"
	"crypto/ecdh"
	"crypto/ed25519"
	"errors"
	"io"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"filippo.io/age"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/envelope"
	"github.com/hss/hss/cmd/hss/internal/joint/jointkey"
	"github.com/hss/hss/cmd/hss/internal/joint/signable"
	"github.com/hss/hss/cmd/hss/internal/policy"
	"github.com/hss/hss/share/vss"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

const (
	bank      = "any of (ann, bo) and 3 of (ann, bo, cy, di, ed)"
	twoOf3    = "2 of (ann, bo, cy)"
	manySeats = "(ann and bo) or (bo and cy) or (cy and di)"
)

var (
	now  = time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC)
	seed = bytes.Repeat([]byte{7}, 32)
)

// A world is a key and its people.
type world struct {
	testing.TB
	dir        string
	key        *jointkey.Public
	identities map[string]*age.X25519Identity
	shares     map[string]*jointkey.Share
	dealt      map[string]*jointkey.Share // new shares
}

// newWorld deals the key that seed gives, unless rule is "".
func newWorld(t testing.TB, use jointkey.Use, rule string) *world {
	w := &world{
		TB: t, dir: t.TempDir(), identities: map[string]*age.X25519Identity{},
		shares: map[string]*jointkey.Share{}, dealt: map[string]*jointkey.Share{},
	}
	if rule == "" {
		return w
	}
	var private any = ed25519.NewKeyFromSeed(seed)
	if use == jointkey.Open {
		private = must(ecdh.X25519().NewPrivateKey(seed))
	}
	roster := w.roster(rule, nil)
	c, parts, err := must(roster.Sharing()).SplitKey(private)
	w.key = must(jointkey.NewPublic(jointkey.About{Use: use, Created: now}, roster, must(c, err)))
	for _, h := range roster.Holders {
		var own []*vss.Share
		for _, seat := range h.Seats {
			own = append(own, parts[seat])
		}
		w.shares[h.Name] = must(w.key.NewShare(h.Name, own))
	}
	return w
}

func (w *world) identity(name string) *age.X25519Identity {
	if w.identities[name] == nil {
		w.identities[name] = must(age.GenerateX25519Identity())
	}
	return w.identities[name]
}

// roster gives each person their own key, or that of the one who is swapped in for them.
func (w *world) roster(rule string, swapped map[string]string) *jointkey.Roster {
	p := must(policy.FromRule(rule))
	p.Keys = map[string]string{}
	for _, name := range p.Names() {
		owner, isSwapped := swapped[name]
		if !isSwapped {
			owner = name
		}
		p.Keys[name] = w.identity(owner).Recipient().String()
	}
	return must(jointkey.NewRoster(p))
}

func (w *world) start(p Plan) *Job {
	p.Key, p.Now, p.Ring = w.key, now, new(agekeys.Ring)
	return must(Start(p))
}

func (w *world) signJob() *Job {
	return w.start(Plan{Kind: Sign, Message: must(signable.ForFile("file", strings.NewReader("release")))})
}

func (w *world) openJob(plain string) (*Job, []byte) {
	file := must(encrypt(must(age.ParseX25519Recipient(w.key.PublicKey)), []byte(plain)))
	return w.start(Plan{Kind: Open, Points: must(Points(w.key, bytes.NewReader(file)))}), file
}

func (w *world) memory(name string) *Memory {
	return &Memory{Dir: filepath.Join(w.dir, name), Now: now}
}

// task reads a request as it comes by mail.
func (w *world) task(name string, request envelope.Envelope) (*Task, error) {
	r, err := ParseRequest(envelope.Find(request.Text())[0])
	if err != nil {
		return nil, err
	}
	ring := new(agekeys.Ring)
	must(0, ring.Add(name, []byte(w.identity(name).String())))
	return r.Task(w.shares[name], ring, now)
}

func (w *world) answer(name string, request envelope.Envelope) (envelope.Envelope, error) {
	task, err := w.task(name, request)
	if err != nil {
		return envelope.Envelope{}, err
	}
	return task.Answer(w.memory(name), func(s *jointkey.Share) error {
		w.dealt[name] = must(jointkey.ParseShare(s.Bytes()))
		return nil
	})
}

// collect has the job take these people's replies.
func (w *world) collect(j *Job, names ...string) {
	for _, name := range names {
		must(j.Take(must(w.answer(name, j.Envelope()))))
	}
}

// round is collect and then Advance.
func (w *world) round(j *Job, names ...string) Status {
	w.collect(j, names...)
	return must(j.Advance(Choices{}))
}

// finishDealing has everyone confirm, and reads the fingerprint to the asker.
func (w *world) finishDealing(j *Job) *Receipt {
	w.collect(j, Names(j.Asked)...)
	return must(j.Advance(Choices{Fingerprint: &w.dealt[j.Asked[0].Name].Fingerprint})).Receipt
}

// opens wants a quorum to open a file.
func (w *world) opens(names ...string) {
	w.Helper()
	j, file := w.openJob("the ledger")
	w.round(j, names...)
	if plain := must(io.ReadAll(must(j.Decrypt(bytes.NewReader(file))))); string(plain) != "the ledger" {
		w.Errorf("opened %q", plain)
	}
}

func (w *world) want(what string, err, want error) {
	w.Helper()
	if !errors.Is(err, want) {
		w.Errorf("%s: got %v, want %v", what, err, want)
	}
}

func failure[T any](_ T, err error) error { return err }
