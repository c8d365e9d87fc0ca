package gather_test

import (
	"encoding/base64"
	"errors"
	"fmt"
	"image/png"
	"io"
	"mime/multipart"
	"net/textproto"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"filippo.io/age"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/gather"
	gt "github.com/hss/hss/cmd/hss/internal/gather/gathertest"
	"github.com/hss/hss/share"
)

const sender = "From: Ann <ann@example.org>\nSubject: my share\n"

// The functions that make an entity return its header fields, a blank line and its body.

func typed(mediaType, body string) string { return "Content-Type: " + mediaType + "\n\n" + body }

func attached(name, contents string) string {
	entity := fmt.Sprintf("Content-Disposition: attachment; filename=%q\nContent-Transfer-Encoding: base64\n\n", name)
	for row := range slices.Chunk([]byte(base64.StdEncoding.EncodeToString([]byte(contents))), 76) {
		entity += string(row) + "\n"
	}
	return entity
}

func multi(subtype string, entities ...string) string {
	var body strings.Builder
	w := multipart.NewWriter(&body)
	for _, entity := range entities {
		fields, contents, _ := strings.Cut(strings.Replace(entity, "\r\n\r\n", "\n\n", 1), "\n\n")
		header := textproto.MIMEHeader{}
		for field := range strings.SplitSeq(fields, "\n") {
			name, value, _ := strings.Cut(field, ": ")
			header.Set(name, value)
		}
		gt.Must(io.WriteString(gt.Must(w.CreatePart(header)), contents))
	}
	gt.Must(0, w.Close())
	return typed("multipart/"+subtype+"; boundary="+w.Boundary(), body.String())
}

func quoted(text string) string { return "> " + strings.ReplaceAll(text, "\n", "\n> ") + "\n" }

func TestMail(t *testing.T) {
	split := gt.Deal(t, gt.Secret, nil)
	id := gt.Must(age.GenerateX25519Identity())
	reply := func(seat int) string { return gt.Armor(gt.Encrypt(split.Binary[seat], id.Recipient())) }
	plain := func(text string) string { return typed("text/plain", text) }
	both := func(text string) string {
		return multi("alternative", inMail(text), typed("text/html", transports["HTML"](text)))
	}
	card := attached("ann.vcf", "BEGIN:VCARD\nEND:VCARD\n")
	for form, s := range map[string][]string{"replies": {reply(0), reply(1)}, "text": split.Text} {
		for name, saved := range map[string]string{
			"under a header": sender + s[0] + s[1],
			"with HTML":      sender + both(s[0]+s[1]),
			"with a vCard":   sender + multi("mixed", plain(s[0]+s[1]), card),
			"forwarded":      sender + multi("mixed", typed("message/rfc822", sender+both(s[0])), attached("b.eml", sender+inMail(s[1]))),
			"joined":         sender + both(s[0]) + sender + inMail(s[1]),
			"with a file":    sender + attached("a", s[0]) + s[1],
			"a mailbox":      "From ann Mon\n" + sender + inMail(s[0]) + "\nFrom bo Tue\n" + sender + "\n" + s[1],
			"misstated":      sender + "Content-Transfer-Encoding: base64\n\nHello,\n" + s[0] + s[1],
			"cut short":      sender + strings.TrimRight(multi("mixed", plain(s[0]), plain(s[1])), "-\r\n"),
			"with a ZIP":     sender + multi("mixed", card, attached("a.zip", gt.Zip("a", s[0], "b", s[1]))),
			"in a ZIP":       gt.Zip("m.eml", sender+multi("mixed", attached("a", s[0]), attached("a", s[1]))),
			"rich text": `{\rtf1\ansi{\fonttbl\f0 Helvetica;}\pard ` +
				replacing("\n", "\\par\r\n{\\*\\bkmkstart a}", "+", `\'2b`, "-----", `\emdash -`)(s[0]+s[1]) + "}",
		} {
			t.Run(form+"/"+name, func(t *testing.T) {
				in := read(t, saved, id)
				wantShares(t, in, "ann", "bo")
				for _, r := range in.Shares {
					if err := in.Fault(r); err != nil {
						t.Error(err)
					}
				}
			})
		}
	}

	ann, bo := reply(0), reply(1)
	wantShares(t, read(t, sender+quoted(ann[:300])+bo+quoted(ann+quoted(ann)), id), "ann", "bo")
	wantShares(t, read(t, sender+ann[:100]+bo, id), "encryption does not hold", "bo")
	wantShares(t, read(t, sender+both(ann)), "locked")
	wantShares(t, read(t, replacing("\r\n", "\r", "\n", "\r")(sender+both(ann)), id), "ann")
	sheets := multi("mixed", attached("1.png", picture(png.Encode, split.Lines(0))), attached("2", split.Binary[1]))
	wantSecret(t, read(t, sender+sheets), gt.Secret)
}

func TestMailIsOneOrigin(t *testing.T) {
	genuine := gt.Deal(t, gt.Secret, nil)
	planted := genuine.Other(t, "the planted key")
	files := gt.Files{
		"d/0.eml":   sender + multi("mixed", attached("a", planted.Binary[0]), inMail(planted.Text[1])),
		"d/ann.hss": genuine.Binary[0][:5],
	}
	if got, err := gt.Recover(files.Gather(t, "d"), nil); !errors.Is(err, share.ErrUnconfirmed) {
		t.Errorf("got %q, %v", got, err)
	}

	in := files.Inputs(t)
	in.Omit = func(s gather.Source) bool { return s.Name != "d/0.eml" }
	gt.Must(0, in.AddPath("d/0.eml"))
	in.Settle()
	if len(in.Shares) != 1 || gather.KindOf(in.Shares[0].Err()) != gather.EmptyContainer {
		t.Errorf("with its parts left out, the mail gives %v", in.Shares)
	}
}

func TestLimitsOfMail(t *testing.T) {
	ann := gt.Deal(t, gt.Secret, nil).Text[0]
	deep := typed("text/plain", ann)
	for range 40 {
		deep = multi("mixed", deep)
	}
	wantShares(t, read(t, deep), "ann")
	wantShares(t, read(t, multi("mixed", append(slices.Repeat([]string{typed("a/b", "c")}, 5000), typed("a/b", ann))...)), "ann")

	// The archives in a mail share its limits.
	archive := attached("a.zip", overlapping(gt.Zip("a/", ""), 3000))
	in := read(t, multi("mixed", archive, archive))
	if err := in.Shares[0].Err(); gather.KindOf(err) != gather.UnreadArchive || in.Shares[0].Name() != "file/a.zip (2)" {
		t.Errorf("got %v", err)
	}
}

func TestDearmor(t *testing.T) {
	id := gt.Must(age.GenerateX25519Identity())
	file := gt.Encrypt(strings.Repeat("long", 30_000), id.Recipient())
	text := inUTF16("Here it is:\n" + quoted(gt.Armor(file)) + "Yours, Ann")
	for _, src := range []io.Reader{strings.NewReader(text), iotest.OneByteReader(strings.NewReader(text))} {
		if got, err := io.ReadAll(agekeys.Dearmor(src)); string(got) != file || err != nil {
			t.Errorf("got %d bytes of %d, %v", len(got), len(file), err)
		}
	}
	if _, err := io.ReadAll(agekeys.Dearmor(strings.NewReader(text + text))); err == nil {
		t.Error("a second file is passed over")
	}
}

func TestArmoredFileToUnseal(t *testing.T) {
	id := gt.Must(age.GenerateX25519Identity())
	unseal := func(text string) (string, error) {
		sealed, err := gt.Files{}.Inputs(t).Sealed("file", strings.NewReader(text))
		if err != nil {
			return "", err
		}
		contents, err := io.ReadAll(gt.Must(sealed.Open([]byte(id.String()))))
		return string(contents), err
	}
	short := gt.Armor(gt.Encrypt("the will", id.Recipient()))
	for name, carry := range transports {
		if got, err := unseal(carry(short)); got != "the will" || err != nil {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
	long := strings.Repeat("l", gather.MaxText)
	if got, err := unseal(sender + quoted(gt.Armor(gt.Encrypt(long, id.Recipient())))); got != long || err != nil {
		t.Errorf("a long file: got %d bytes, %v", len(got), err)
	}
	if _, err := unseal(short + gt.Armor(gt.Encrypt("a codicil", id.Recipient()))); err == nil {
		t.Error("one of two files was chosen")
	}
}
