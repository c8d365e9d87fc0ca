package job

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"filippo.io/age"
	"github.com/fxamacker/cbor/v2"

	"github.com/hss/hss/cmd/hss/internal/envelope"
	"github.com/hss/hss/cmd/hss/internal/invitation"
	"github.com/hss/hss/cmd/hss/internal/joint/shown"
	"github.com/hss/hss/internal/plaintext"
	"github.com/hss/hss/internal/vssfile"
)

// The vectors are never regenerated or edited.
const vectorsHash = "91f327e4eec3b7b3afef8a05c47fa9382d885f8a05cb899961292c5796f581e9"

// A transcript is a whole job: its one-time key, its code, and every message in order.
type transcript struct {
	identity []byte
	code     string
	messages []envelope.Envelope
}

func transcripts() map[Kind]transcript {
	all := map[Kind]transcript{}
	for _, kind := range []Kind{Open, Check, Sign, Certify, New, Redeal} {
		text := must(os.ReadFile("testdata/v1/" + string(kind) + ".txt"))
		v := transcript{messages: envelope.Find(text)}
		must(fmt.Sscanf(string(text), "one-time key: %x\ncode: %s", &v.identity, &v.code))
		all[kind] = v
	}
	return all
}

// at returns the job as it was when it sent a request.
func (v transcript) at(request envelope.Envelope) *Job {
	return &Job{
		Request: must(ParseRequest(request)), state: state{Identity: v.identity},
		identity: must(age.ParseX25519Identity(string(v.identity))),
	}
}

func TestVectors(t *testing.T) {
	all := sha256.New()
	for _, path := range must(filepath.Glob("testdata/v1/*")) {
		all.Write(must(os.ReadFile(path)))
	}
	if hex.EncodeToString(all.Sum(nil)) != vectorsHash {
		t.Fatal("the vectors have changed")
	}
	for kind, v := range transcripts() {
		j := v.at(v.messages[0])
		for _, e := range v.messages[1:] {
			if e.Kind == envelope.Reply {
				must(j.Take(e))
				continue
			}
			var choices Choices
			if e.Kind == envelope.Receipt {
				choices.Fingerprint = new(must(ParseReceipt(e)).Fingerprint())
			}
			status := must(j.Advance(choices))
			next := j.Envelope()
			if status.Receipt != nil {
				next = status.Receipt.Envelope()
			}
			if !next.Equal(e) || j.Code() != v.code {
				t.Errorf("%s: the replies give another %s, or there is another code", kind, e.Kind)
			}
		}
		if kind != Open {
			continue
		}
		plain := must(j.Decrypt(bytes.NewReader(must(os.ReadFile("testdata/v1/open.age")))))
		if string(must(io.ReadAll(plain))) != "the ledger" {
			t.Error("the file opens to something else")
		}
	}
}

// This follows docs/joint-format.md, with none of the package's encoding or hashing.
func TestVectorAsSpecified(t *testing.T) {
	h := func(label string, items ...any) []byte {
		sum := sha256.Sum256(append([]byte("hss/1 joint "+label), must(cbor.Marshal(items))...))
		return sum[:]
	}
	v := transcripts()[Check]
	receipt := v.messages[len(v.messages)-1]
	var message []any
	must(0, cbor.Unmarshal(receipt.Data, &message))
	content := message[3].([]any)
	id := h("terms", content[0])
	if invitation.Code("joint job "+hex.EncodeToString(id)) != v.code {
		t.Error("the code differs")
	}
	for seat, item := range content[1].([]any) {
		a := item.([]any)
		context := h("answer", id, 1, h("request", id, 1, []any{}), a[2], h("body", []any{}))
		if err := must(ParseReceipt(receipt)).Key.Commitment.VerifyCustody(seat, context, a[4].([]any)[0].([]byte)); err != nil {
			t.Error(err)
		}
	}
}

func FuzzMessage(f *testing.F) {
	for _, v := range transcripts() {
		for _, e := range v.messages {
			f.Add(e.Data)
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		var again envelope.Envelope
		var fields shown.Fields
		if r, err := ParseRequest(envelope.Envelope{Kind: envelope.Request, Data: data}); err == nil {
			again, fields = r.Envelope(), r.Describe()
		} else if r, err := ParseReceipt(envelope.Envelope{Kind: envelope.Receipt, Data: data}); err == nil {
			again, fields = r.Envelope(), r.Describe()
		} else {
			_, _ = IDOfReply(envelope.Envelope{Kind: envelope.Reply, Data: data})
			return
		}
		lines := fields.Lines()
		if !bytes.Equal(again.Data, data) || !plaintext.Safe(strings.Join(lines, "")) {
			t.Errorf("it has a second encoding, or is not shown as text: %q", lines)
		}
	})
}

// FuzzAnswer gets past the encryption, as anyone can, and past the proofs, as a holder can.
func FuzzAnswer(f *testing.F) {
	var jobs []*Job
	all := transcripts()
	for _, kind := range []Kind{Open, Check, Sign, New, Redeal} {
		for _, e := range all[kind].messages {
			switch e.Kind {
			case envelope.Request:
				jobs = append(jobs, all[kind].at(e))
			case envelope.Reply:
				f.Add(uint8(len(jobs)-1), vssfile.Marshal(must(jobs[len(jobs)-1].openReply(e))))
			}
		}
	}
	f.Fuzz(func(_ *testing.T, which uint8, plain []byte) {
		j := *jobs[int(which)%len(jobs)]
		_, _ = j.Take(encode(envelope.Reply, wireReply{Job: j.id, Sealed: must(encrypt(j.replyTo, plain))}))
		_, _ = j.Advance(Choices{})
		var a answer
		if unmarshal(plain, &a) == nil {
			_, _ = j.authenticate(a), j.checkBody(a)
		}
	})
}
