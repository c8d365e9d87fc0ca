package job

import (
	"bytes"
	"errors"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/envelope"
	"github.com/hss/hss/cmd/hss/internal/invitation"
	"github.com/hss/hss/cmd/hss/internal/joint/jointkey"
	"github.com/hss/hss/cmd/hss/internal/joint/signable"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/internal/vssfile"
)

// altered returns a job's present request after a change.
func altered(j *Job, change func(*wireRequest)) envelope.Envelope {
	var w wireRequest
	must(0, decode(j.Envelope(), envelope.Request, &w))
	change(&w)
	return encode(envelope.Request, w)
}

// forged returns a reply after a change, which anyone can encrypt.
func forged(j *Job, reply envelope.Envelope, change func(*answer)) envelope.Envelope {
	a := must(j.openReply(reply))
	change(&a)
	return encode(envelope.Reply, wireReply{Job: j.id, Sealed: must(encrypt(j.replyTo, vssfile.Marshal(a)))})
}

func TestTermsThatAreRefused(t *testing.T) {
	opener, signer := newWorld(t, jointkey.Open, twoOf3), newWorld(t, jointkey.Sign, twoOf3)
	open, _ := opener.openJob("")
	sign := signer.signJob()
	redeal := opener.start(Plan{Kind: Redeal, Roster: opener.roster(bank, nil), With: []string{"ann", "bo"}})
	for name, request := range map[string]envelope.Envelope{
		"bytes of no kind":       altered(sign, func(w *wireRequest) { w.Terms.Message = []byte("pay me") }),
		"bytes after the hash":   altered(sign, func(w *wireRequest) { w.Terms.Message = append(w.Terms.Message, 0) }),
		"a file as a draft":      altered(sign, func(w *wireRequest) { w.Terms.Kind = Certify }),
		"signing by an open key": altered(sign, func(w *wireRequest) { w.Terms.Key = opener.key.Bytes() }),
		"opening by a sign key":  altered(open, func(w *wireRequest) { w.Terms.Key = signer.key.Bytes() }),
		"points in a check":      altered(open, func(w *wireRequest) { w.Terms.Kind = Check }),
		"a point of small order": altered(open, func(w *wireRequest) { w.Terms.Points[0] = make([]byte, 32) }),
		"a line in the purpose":  altered(open, func(w *wireRequest) { w.Terms.Purpose = "x\n  Answers grant: nothing" }),
		"a second round to open": altered(open, func(w *wireRequest) { w.Round = 2 }),
		"a redeal to a new use":  altered(redeal, func(w *wireRequest) { w.Terms.Use = "sign" }),
		"a lone sender":          altered(redeal, func(w *wireRequest) { w.Terms.Senders = []int{0} }),
		"a round withheld":       altered(sign, func(w *wireRequest) { w.Round = 2 }),
	} {
		if _, err := ParseRequest(request); err == nil {
			t.Errorf("%s passes", name)
		}
	}
	nextYear := altered(open, func(w *wireRequest) { w.Terms.Created += 365 * 24 * 3600 })
	for name, err := range map[string]error{
		"next year":   failure(opener.task("ann", nextYear)),
		"another key": failure(signer.task("ann", open.Envelope())),
	} {
		if !errors.As(err, new(*problem.Distrust)) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestBytesThatDifferInTheSecondRound(t *testing.T) {
	w := newWorld(t, jointkey.Sign, twoOf3)
	j := w.signJob()
	w.round(j, "ann", "bo")
	other := func(r *wireRequest) { r.Terms.Message = must(signable.ForFile("file", strings.NewReader("malware"))) }
	w.want("other bytes", failure(w.answer("ann", altered(j, other))), ErrFalse)
	first := altered(j, func(r *wireRequest) { other(r); r.Round, r.Prior = 1, nil })
	w.want("the code", invitation.Check(j.Code(), must(ParseRequest(first)).Subject()), invitation.ErrWrongCode)
	w.wantSigned(j, w.round(j, "ann", "bo"))
}

// twoSecondRounds returns requests in which ann's one nonce stands beside bo's, and beside cy's.
func twoSecondRounds(w *world) (*Job, [2]envelope.Envelope) {
	j := w.signJob()
	w.round(j, "ann", "bo", "cy")
	return j, [2]envelope.Envelope{j.Envelope(), altered(j, func(r *wireRequest) { r.Prior = slices.Delete(r.Prior, 1, 2) })}
}

func TestSecondRoundTwice(t *testing.T) {
	w := newWorld(t, jointkey.Sign, twoOf3)
	j, requests := twoSecondRounds(w)
	task := must(w.task("ann", requests[0]))
	noncePath := w.memory("ann").Dir + "/" + task.recordName("first")
	nonce := must(os.ReadFile(noncePath))
	reply := must(w.answer("ann", requests[0]))
	w.want("the nonce", failure(os.Stat(noncePath)), os.ErrNotExist)
	w.want("other commitments", failure(w.answer("ann", requests[1])), ErrAnswered)

	must(0, os.WriteFile(noncePath, nonce, 0o600)) // as if the first run had been killed before removing it
	w.want("after a crash", failure(w.answer("ann", requests[1])), ErrAnswered)
	if again := must(w.answer("ann", requests[0])); !bytes.Equal(again.Data, reply.Data) {
		t.Error("the same request got another reply")
	}
	w.wantSigned(j, w.round(j, "ann", "bo"))
}

func TestTwoAnswersAtOnce(t *testing.T) {
	w := newWorld(t, jointkey.Sign, twoOf3)
	_, requests := twoSecondRounds(w)
	var past, done sync.WaitGroup
	past.Add(len(requests))
	errs := make([]error, len(requests))
	for i, request := range requests {
		task := must(w.task("ann", request))
		done.Go(func() {
			_, errs[i] = task.secondRound(w.memory("ann"), task.share, func(kept [][]byte) ([][]byte, error) {
				past.Done()
				past.Wait() // both have read the nonce
				return task.respond(kept)
			})
		})
	}
	done.Wait()
	if (errs[0] == nil) == (errs[1] == nil) || !errors.Is(errors.Join(errs...), ErrAnswered) {
		t.Errorf("got %v, want just one reply", errs)
	}
}

func TestNonceExpires(t *testing.T) {
	w := newWorld(t, jointkey.Sign, twoOf3)
	j, _ := twoSecondRounds(w)
	later := &Memory{Dir: w.memory("ann").Dir, Now: now.Add(Lifetime + time.Second)}
	w.want("expired", failure(must(w.task("ann", j.Envelope())).Answer(later, nil)), ErrForgotten)
	later.sweep()
	if left := must(os.ReadDir(later.Dir)); len(left) > 0 {
		t.Errorf("%v is left", left)
	}
}

func TestEveryReplyForged(t *testing.T) {
	opener, signer, nobody := newWorld(t, jointkey.Open, twoOf3), newWorld(t, jointkey.Sign, twoOf3), newWorld(t, "", "")
	open, _ := opener.openJob("")
	respond := signer.signJob()
	signer.round(respond, "ann", "bo")
	redeal := Plan{Kind: Redeal, Roster: opener.key.Roster, With: []string{"ann", "bo"}}
	confirm := opener.start(redeal)
	opener.round(confirm, "ann", "bo")
	for j, w := range map[*Job]*world{
		open: opener, opener.start(Plan{Kind: Check}): opener, opener.start(redeal): opener, confirm: opener,
		signer.signJob(): signer, respond: signer,
		nobody.start(Plan{Kind: New, Use: jointkey.Sign, Roster: nobody.roster(twoOf3, nil)}): nobody,
	} {
		reply := must(w.answer("ann", j.Envelope()))
		for name, change := range map[string]func(*answer){
			"another's name": func(a *answer) { a.Attestation.Holder = "bo" },
			"a stranger":     func(a *answer) { a.Attestation.Holder = "eve" },
			"no proof":       func(a *answer) { a.Attestation.Proofs = nil },
			"another body":   func(a *answer) { a.Body = append(a.Body, nil) },
			"and its hash":   func(a *answer) { a.Body = [][]byte{{1}, {2}, {3}}; a.Attestation.Body = hash("body", a.Body) },
		} {
			w.want(string(j.Kind)+", "+name, failure(j.Take(forged(j, reply, change))), ErrFalse)
		}
		w.want("another job", failure(signer.signJob().Take(reply)), ErrForeign)
		must(j.Take(reply))
		w.want("twice", failure(j.Take(reply)), ErrRepeated)
	}
}

func TestHolderLiesUnderTheirOwnProof(t *testing.T) {
	opener, signer := newWorld(t, jointkey.Open, twoOf3), newWorld(t, jointkey.Sign, twoOf3)
	open, _ := opener.openJob("")
	respond := signer.signJob()
	signer.round(respond, "ann", "bo")
	for j, w := range map[*Job]*world{open: opener, signer.signJob(): signer, respond: signer} {
		task := must(w.task("ann", j.Envelope()))
		wrong := must(j.openReply(must(task.Answer(w.memory("ann"), nil)))).Body
		wrong[0] = append(wrong[0][:len(wrong[0])-32], make([]byte, 32)...)
		for _, body := range [][][]byte{wrong, nil, {nil}} {
			holder, err := j.Take(envelope.Envelope{Kind: envelope.Reply, Data: must(task.reply(body, task.share))})
			if w.want("a lie", err, ErrFalse); holder != "ann" {
				t.Errorf("%q is named", holder)
			}
		}
	}
	if opener.round(open, "bo", "cy").Receipt == nil {
		t.Error("the rest do not suffice")
	}
}

func TestSwappedKey(t *testing.T) {
	w := newWorld(t, jointkey.Open, twoOf3)
	j := w.start(Plan{Kind: Redeal, Roster: w.roster(twoOf3, map[string]string{"cy": "eve"}), With: []string{"ann", "bo"}})
	asked := must(w.task("ann", j.Envelope())).Unconfirmed()
	if len(asked) != 1 || asked[0].Name != "cy" {
		t.Fatalf("a sender confirms the keys of %v", asked)
	}
	fromCy := invitation.Code(w.identity("cy").Recipient().String())
	w.want("the owner's code", invitation.Check(fromCy, KeySubject(asked[0].Key)), invitation.ErrWrongCode)
	w.round(j, "ann", "bo")
	w.want("the owner", failure(w.task("cy", j.Envelope())), ErrNotInRoster)

	// A dealer is not asked for the code of their own key, and deals only if they can open it.
	moved := w.start(Plan{Kind: Redeal, Roster: w.roster(twoOf3, map[string]string{"ann": "eve"}), With: []string{"ann", "bo"}})
	w.want("a dealer", failure(w.task("ann", moved.Envelope())), ErrNotInRoster)
	both := new(agekeys.Ring)
	must(0, both.Add("keys", []byte(w.identity("ann").String()+"\n"+w.identity("eve").String())))
	if task := must(moved.Task(w.shares["ann"], both, now)); task.Name != "ann" || task.Unconfirmed() != nil {
		t.Errorf("with both her keys, %q confirms %v", task.Name, task.Unconfirmed())
	}

	crossed := w.roster(twoOf3, map[string]string{"ann": "cy", "cy": "ann"})
	j = w.start(Plan{Kind: Redeal, Roster: crossed, With: []string{"ann", "bo"}})
	if _, err := w.task("ann", j.Envelope()); !errors.As(err, new(*problem.Distrust)) {
		t.Errorf("her key under another name: %v", err)
	}

	// The ticket is sealed to cy's real key, to pass for proof that the roster has it.
	w = newWorld(t, "", "")
	j = w.start(Plan{Kind: New, Use: jointkey.Open, Roster: w.roster(twoOf3, nil)})
	swapped := altered(j, func(r *wireRequest) { r.Terms.Roster = w.roster(twoOf3, map[string]string{"cy": "eve"}).Bytes() })
	w.want("a new key", failure(w.task("cy", swapped)), ErrNotInRoster)
	oracle := altered(j, func(r *wireRequest) { r.Terms.Tickets[2] = must(encrypt(w.identity("cy").Recipient(), []byte("1234"))) })
	w.want("a secret as a ticket", failure(w.answer("cy", oracle)), ErrFalse)
}

// dealAs makes the dealing of a new key's holder, as anyone can.
func dealAs(j *Job, index int) answer {
	task := &Task{Request: j.Request, holder: j.Roster.Holders[index], ring: new(agekeys.Ring)}
	body := must(task.deal())
	at := attestation{Round: 1, Request: j.requestHash(1, nil), Holder: task.holder.Name, Body: hash("body", body)}
	return answer{Attestation: at, Body: body}
}

func TestDealingsReplaced(t *testing.T) {
	w := newWorld(t, "", "")
	j := w.start(Plan{Kind: New, Use: jointkey.Open, Roster: w.roster(twoOf3, nil)})
	all := altered(j, func(r *wireRequest) { r.Round, r.Prior = 2, []answer{dealAs(j, 0), dealAs(j, 1), dealAs(j, 2)} })
	w.want("the first round withheld", failure(w.answer("ann", all)), ErrForgotten)
	w.round(j, "ann", "bo", "cy")
	w.want("every dealing", failure(w.answer("ann", all)), ErrFalse)
	w.want("one left out", failure(w.answer("ann", altered(j, func(r *wireRequest) { r.Prior = r.Prior[:2] }))), ErrFalse)
	if len(w.dealt) > 0 {
		t.Fatal("a share was stored")
	}

	// Each is shown their own dealing among the asker's. Only the fingerprints tell.
	for own, name := range Names(j.Asked) {
		request := altered(j, func(r *wireRequest) {
			r.Prior[(own+1)%3], r.Prior[(own+2)%3] = dealAs(j, (own+1)%3), dealAs(j, (own+2)%3)
		})
		w.want("its confirmation", failure(j.Take(must(w.answer(name, request)))), ErrStale)
	}
	if w.dealt["ann"].Fingerprint == w.dealt["bo"].Fingerprint {
		t.Error("the fingerprints agree")
	}
	w.want("a second try", failure(w.answer("ann", j.Envelope())), ErrAnswered)
}

func TestRedealingsReplaced(t *testing.T) {
	w := newWorld(t, jointkey.Open, twoOf3)
	j := w.start(Plan{Kind: Redeal, Roster: w.key.Roster, With: []string{"ann", "bo"}})
	task := must(w.task("bo", j.Envelope()))
	body := must(task.deal())
	body[2] = must(encrypt(w.identity("cy").Recipient(), []byte("junk")))
	must(j.Take(envelope.Envelope{Kind: envelope.Reply, Data: must(task.reply(body, task.share))}))
	w.round(j, "ann")
	if _, err := w.answer("cy", j.Envelope()); !errors.Is(err, ErrFalse) || !strings.Contains(err.Error(), `from "bo"`) {
		t.Errorf("a bad dealing: %v", err)
	}
	replaced := altered(j, func(r *wireRequest) {
		r.Prior[0].Body = body
		r.Prior[0].Attestation.Body = hash("body", body)
	})
	w.want("under the old proof", failure(ParseRequest(replaced)), ErrFalse)
}

func TestReceiptWithNoProof(t *testing.T) {
	w := newWorld(t, jointkey.Open, twoOf3)
	j := w.start(Plan{Kind: Check})
	w.want("a receipt", failure(ParseReceipt(encode(envelope.Receipt, wireReceipt{Terms: j.wire}))), ErrFalse)
	if _, err := j.Advance(Choices{Without: Names(j.Asked)}); !errors.As(err, new(*problem.Usage)) {
		t.Errorf("a check without anyone: %v", err)
	}
}

func TestReceiptForged(t *testing.T) {
	w, signer := newWorld(t, jointkey.Open, twoOf3), newWorld(t, jointkey.Sign, twoOf3)
	j := w.start(Plan{Kind: Redeal, Roster: w.key.Roster, With: []string{"ann", "bo"}})
	w.round(j, "ann", "bo")
	redealt := w.finishDealing(j)
	j, _ = w.openJob("")
	opened := w.round(j, "ann", "bo").Receipt
	j = signer.signJob()
	signer.round(j, "ann", "bo")
	for _, r := range []*Receipt{redealt, opened, signer.round(j, "ann", "bo").Receipt} {
		last := len(r.content.Attestations) - 1
		for name, change := range map[string]func(*wireReceipt){
			"another purpose":  func(w *wireReceipt) { w.Terms.Purpose = "other" },
			"the first gone":   func(w *wireReceipt) { w.Attestations = w.Attestations[1:] },
			"the last gone":    func(w *wireReceipt) { w.Attestations = w.Attestations[:last] },
			"one twice":        func(w *wireReceipt) { w.Attestations[last] = w.Attestations[last-1] },
			"another's name":   func(w *wireReceipt) { w.Attestations[1].Holder = "cy" },
			"another result":   func(w *wireReceipt) { w.Result = w.Terms.Key },
			"the other rounds": func(w *wireReceipt) { w.Attestations[last].Round += 2 },
		} {
			var content wireReceipt
			must(0, decode(r.Envelope(), envelope.Receipt, &content))
			change(&content)
			if _, err := ParseReceipt(encode(envelope.Receipt, content)); err == nil {
				t.Errorf("%s: %s passes", r.Kind, name)
			}
		}
	}
}
