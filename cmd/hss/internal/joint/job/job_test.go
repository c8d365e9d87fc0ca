package job

import (
	"bytes"
	"crypto/ed25519"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"filippo.io/age"

	"github.com/hss/hss/cmd/hss/internal/joint/jointkey"
)

func TestOpenCountsEveryRecipient(t *testing.T) {
	w := newWorld(t, jointkey.Open, bank)
	var file bytes.Buffer
	plain := must(age.Encrypt(&file, w.identity("other").Recipient(), must(age.ParseX25519Recipient(w.key.PublicKey))))
	must(plain.Write(make([]byte, 2*maxHeader)))
	must(0, plain.Close())
	j := w.start(Plan{Kind: Open, Points: must(Points(w.key, bytes.NewReader(file.Bytes())))})
	if !strings.Contains(j.grant(), "any 2 files") {
		t.Errorf("holders are told %q", j.grant())
	}
	if s := w.round(j, "cy", "di", "ed"); s.Receipt != nil || s.Missing.More != 1 || !slices.Equal(s.Awaited, []string{"ann", "bo"}) {
		t.Fatalf("three tellers: %+v", s)
	}
	w.want("no quorum", failure(j.Decrypt(bytes.NewReader(file.Bytes()))), ErrOtherKey)
	receipt := must(ParseReceipt(w.round(j, "bo").Receipt.Envelope()))
	if n := must(io.Copy(io.Discard, must(j.Decrypt(bytes.NewReader(file.Bytes()))))); n != 2*maxHeader {
		t.Errorf("opened %d bytes", n)
	}
	for _, a := range j.state.Answers {
		if bytes.Contains(receipt.Envelope().Data, a.Body[1]) {
			t.Error("the receipt has a part")
		}
	}
	_, another := w.openJob("another")
	w.want("another file", failure(j.Decrypt(bytes.NewReader(another))), ErrOtherKey)
	w.want("cut short", failure(io.ReadAll(must(j.Decrypt(bytes.NewReader(file.Bytes()[:maxHeader]))))), ErrDamaged)
}

func TestSeveralSeats(t *testing.T) {
	w := newWorld(t, jointkey.Open, manySeats)
	if !slices.ContainsFunc(w.key.Roster.Holders, func(h jointkey.Holder) bool { return len(h.Seats) > 1 }) {
		t.Fatal("nobody has several seats")
	}
	w.opens("bo", "cy")
	j := w.start(Plan{Kind: Redeal, Roster: w.roster(manySeats, nil), With: []string{"bo", "cy"}})
	w.round(j, "bo", "cy")
	w.key, w.shares = w.finishDealing(j).NewKey, w.dealt
	w.opens("cy", "di")

	w = newWorld(t, jointkey.Sign, manySeats)
	j = w.signJob()
	w.round(j, "cy", "bo")
	w.wantSigned(j, w.round(j, "bo", "cy"))
}

func (w *world) wantSigned(j *Job, s Status) {
	w.Helper()
	public := ed25519.NewKeyFromSeed(seed).Public().(ed25519.PublicKey)
	if s.Receipt == nil || !ed25519.Verify(public, j.wire.Message, must(ParseReceipt(s.Receipt.Envelope())).content.Result) {
		w.Errorf("no signature: %+v", s)
	}
}

func TestSignerNeverAnswers(t *testing.T) {
	w := newWorld(t, jointkey.Sign, twoOf3)
	j := w.signJob()
	w.round(j, "ann", "bo", "cy")
	if must(w.task("cy", j.Envelope())).Name != "" {
		t.Error("a spare is asked to sign")
	}
	firstAttempt, second := j.prior[0].Body[0], j.Envelope()
	if s := w.round(j, "ann"); !slices.Equal(s.Awaited, []string{"bo"}) {
		t.Fatalf("%+v", s)
	}
	if _, err := j.Advance(Choices{Without: []string{"bo", "cy"}}); err == nil {
		t.Error("went on with no quorum")
	}
	for range 2 { // as after an interruption
		must(j.Advance(Choices{Without: []string{"bo"}}))
	}
	w.want("late", failure(j.Take(must(w.answer("bo", second)))), ErrStale)
	if s := w.round(j, "bo", "ann"); j.Round != 3 || s.NewRound {
		t.Fatalf("round %d: %+v", j.Round, s)
	}
	w.round(j, "cy")
	if bytes.Equal(firstAttempt[len(firstAttempt)-32:], j.prior[0].Body[0][len(firstAttempt)-32:]) {
		t.Error("a nonce came twice")
	}
	w.wantSigned(j, w.round(j, "ann", "cy"))
}

func TestAgainIsWithEveryone(t *testing.T) {
	w := newWorld(t, jointkey.Sign, twoOf3)
	j := w.signJob()
	w.collect(j, "ann", "bo")
	if s := must(j.Advance(Choices{Without: []string{"bo"}})); s.NewRound || !slices.Equal(s.LeftOut, []string{"bo"}) {
		t.Fatalf("without bo: %+v", s)
	}
	w.round(j, "cy")
	if s := must(j.Advance(Choices{Again: true})); !slices.Equal(s.Awaited, []string{"ann", "bo", "cy"}) {
		t.Fatalf("again: %+v", s)
	}
	w.round(j, "ann", "bo")
	w.wantSigned(j, w.round(j, "ann", "bo"))
}

func TestCheck(t *testing.T) {
	w := newWorld(t, jointkey.Sign, twoOf3)
	j := w.start(Plan{Kind: Check})
	if s := w.round(j, "ann", "cy"); s.Receipt != nil {
		t.Error("a check ends at a quorum")
	}
	receipt := must(ParseReceipt(must(j.Advance(Choices{Without: []string{"bo"}})).Receipt.Envelope()))
	if !slices.Equal(receipt.Absent(), []string{"bo"}) {
		t.Errorf("absent: %v", receipt.Absent())
	}
}

func TestNewAndRedeal(t *testing.T) {
	w := newWorld(t, jointkey.Open, "")
	j := w.start(Plan{Kind: New, Use: jointkey.Open, Roster: w.roster(manySeats, nil)})
	w.round(j, "di", "ann", "bo", "cy")
	w.collect(j, "ann", "bo", "cy", "di")
	w.want("no fingerprint", failure(j.Advance(Choices{})), ErrUnconfirmed)
	if s := must(j.Advance(Choices{Fingerprint: new(jointkey.Fingerprint)})); s.Receipt != nil || len(s.Dissenting) != 4 {
		t.Fatalf("another fingerprint: %+v", s)
	}
	old := must(j.Advance(Choices{Fingerprint: &w.dealt["bo"].Fingerprint})).Receipt.NewKey
	w.key, w.shares, w.dealt = old, w.dealt, map[string]*jointkey.Share{}
	w.opens("ann", "bo")

	delete(w.shares, "di") // lost
	j = w.start(Plan{Kind: Redeal, Roster: w.roster("2 of (bo, di, flo)", nil), With: []string{"ann", "bo", "cy"}})
	w.round(j, Names(j.Asked)...)
	w.collect(j, "bo", "di")
	if s := must(j.Advance(Choices{Fingerprint: &w.dealt["bo"].Fingerprint})); s.Receipt != nil {
		t.Fatal("finished before everyone confirmed")
	}
	w.collect(j, "flo")
	receipt := must(ParseReceipt(must(j.Advance(Choices{Fingerprint: &w.dealt["bo"].Fingerprint})).Receipt.Envelope()))
	fresh := receipt.NewKey
	if fresh.PublicKey != old.PublicKey || !receipt.Retires(old.Fingerprint, fresh.Fingerprint) {
		t.Error("the key has changed, or the old shares must stay")
	}
	if receipt.Retires(fresh.Fingerprint, fresh.Fingerprint) || receipt.Retires(old.Fingerprint, old.Fingerprint) {
		t.Error("it retires other shares, or against another fingerprint")
	}
	w.key, w.shares = fresh, w.dealt
	w.opens("di", "flo")
}

func TestFolderSurvivesInterruption(t *testing.T) {
	w := newWorld(t, jointkey.Sign, twoOf3)
	folder := Folder(w.dir + "/job")
	reload := func(j *Job) *Job {
		must(0, folder.Save(j))
		j, _, err := folder.Load()
		return must(j, err)
	}
	j := w.signJob()
	must(0, folder.Create(j))
	if folder.Create(w.signJob()) == nil {
		t.Error("a job took another's place")
	}
	w.round(j, "ann")
	j = reload(j)
	w.round(j, "cy")
	must(0, os.Remove(folder.RequestPath()))
	j = reload(j)
	if !bytes.Equal(must(os.ReadFile(folder.RequestPath())), j.Envelope().Text()) {
		t.Error("the request was not written again")
	}
	w.collect(j, "ann", "cy")
	s := w.round(reload(j))
	w.wantSigned(j, s)
	must(0, folder.Close(s.Receipt))
	if j, receipt, err := folder.Load(); j != nil || receipt == nil {
		t.Errorf("after the end: %v, %v", j, err)
	}
}
