package gather_test

import (
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"html"
	"mime/quotedprintable"
	"net/url"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"filippo.io/age"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	gt "github.com/hss/hss/cmd/hss/internal/gather/gathertest"
	"github.com/hss/hss/cmd/hss/internal/recovery"
)

func inJSON(text string) string {
	return string(gt.Must(json.Marshal(map[string]string{"value": text})))
}

func inBase64(text string) string { return base64.StdEncoding.EncodeToString([]byte(text)) + "\n" }

func inUTF16(text string) string {
	var out []byte
	for _, unit := range utf16.Encode([]rune("\ufeff" + text)) {
		out = append(out, byte(unit), byte(unit>>8))
	}
	return string(out)
}

func inMail(text string) string {
	var body strings.Builder
	w := quotedprintable.NewWriter(&body)
	w.Binary = true
	gt.Must(w.Write([]byte(text)))
	gt.Must(0, w.Close())
	return "Content-Transfer-Encoding: quoted-printable\r\n\r\n" + body.String()
}

func replacing(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }

var transports = map[string]func(string) string{
	"none":        func(text string) string { return text },
	"CRLF":        replacing("\n", "\r\n"),
	"spaces":      replacing("\n", " "),
	"quoted":      replacing("\n", "\n> "),
	"colours":     replacing("\n", "\x1b[0m\n\x1b[32m"),
	"JSON":        inJSON,
	"JSON twice":  func(text string) string { return inJSON(inJSON(text)) },
	"JSON of PHP": func(text string) string { return replacing("/", `\/`, "+", `\u002B`)(inJSON(text)) },
	"HTML": func(text string) string {
		return "<p>" + replacing("\n", "<br>\n", "+", "&#43;")(html.EscapeString(text))
	},
	"URL":            url.PathEscape,
	"mail":           inMail,
	"base64":         inBase64,
	"base64 in JSON": func(text string) string { return inJSON(inBase64(text)) },
	"UTF-16":         inUTF16,
	"UTF-16 of JSON": func(text string) string { return inUTF16(inJSON(text)) },
	"among words":    func(text string) string { return "Dear Bo,\nhere it is:\n\n" + text + "\nYours, Ann\n" },
}

func TestTransport(t *testing.T) {
	split := gt.Deal(t, gt.Secret, nil)
	id := gt.Must(age.GenerateX25519Identity())
	locked := gt.Encrypt(split.Binary[1], id.Recipient())
	phrase := gt.Must(age.NewScryptRecipient("phrase"))
	phrase.SetWorkFactor(1)
	identities := map[string]string{
		"clear":     "# created: today\n" + id.String() + "\n",
		"encrypted": gt.Armor(gt.Encrypt(id.String(), phrase)),
	}
	for name, carry := range transports {
		t.Run(name+"/clear share", func(t *testing.T) {
			in := read(t, carry(split.Text[0]))
			wantShares(t, in, "ann")
			if err := in.Fault(in.Shares[0]); err != nil {
				t.Errorf("transport is taken for a slip: %v", err)
			}
		})
		t.Run(name+"/parts", func(t *testing.T) {
			lines := split.Lines(0)
			files := gt.Files{"start": carry(gt.Join(lines[:6])), "end": carry(gt.Join(lines[6:]))}
			in := files.Gather(t, "end", "start")
			wantShares(t, in, "ann")
			if err := in.Fault(in.Shares[0]); err != nil {
				t.Errorf("transport is taken for a slip: %v", err)
			}
		})
		t.Run(name+"/armored share", func(t *testing.T) {
			wantShares(t, read(t, carry(gt.Armor(locked)), id), "bo")
			wantShares(t, read(t, carry(gt.Armor(locked))), "it takes a key")
		})
		for kind, identity := range identities {
			t.Run(name+"/"+kind+" identity", func(t *testing.T) {
				in := gt.Files{"bo": locked}.Inputs(t)
				in.Ring.Known = [][]byte{[]byte("phrase")}
				if err := in.AddKeys("key", []byte(carry(identity))); err != nil {
					t.Fatal(err)
				}
				gt.Must(0, in.AddPath("bo"))
				in.Settle()
				wantShares(t, in, "bo")
			})
		}
	}
	wantShares(t, read(t, inBase64(split.Binary[0])), "ann")
	wantShares(t, read(t, inBase64(locked), id), "bo")
}

// A scanner presses the keys of an American keyboard.
func TestKeyboardLayouts(t *testing.T) {
	split := gt.Deal(t, gt.Secret, nil)
	lines := split.Lines(0)
	for name, c := range map[string]struct{ pressed, seen string }{
		"German":  {":YZ", "ÖZY"},
		"French":  {":1234567890AQZWM", `M&é"'(-è_çàQAWZ?`},
		"Russian": {":QWERTYPASDFGHJKZXCVBNM", "ЖЙЦУКЕНЗФЫВАПРОЛЯЧСМИТЬ"},
	} {
		var pairs []string
		for i, seen := range []rune(c.seen) {
			pairs = append(pairs, c.pressed[i:i+1], string(seen))
		}
		scan := func(lines []string) string {
			return replacing(pairs...)(strings.Join(strings.Fields(replacing(" ", "")(gt.Join(lines))), " ")) + "\n"
		}
		t.Run(name, func(t *testing.T) {
			wantShares(t, read(t, scan(lines)), "ann")
			in := gt.Files{}.Inputs(t)
			for _, code := range [][]string{lines[8:], lines[:4], lines[4:8]} {
				gt.Must(in.Enter([]byte(scan(code))))
			}
			in.Settle()
			wantShares(t, in, "ann")
		})
	}
}

// Under a German layout only the lines with a Y or a Z are spoiled, so a code may read in part as it is.
func TestLayoutThatSparesALine(t *testing.T) {
	for {
		lines := gt.Deal(t, gt.Secret, nil).Lines(0)
		if strings.ContainsAny(lines[8], "YZ") || strings.Count(lines[11], "Y")+strings.Count(lines[11], "Z") < 3 {
			continue
		}
		code := replacing(" ", "", ":", "Ö", "Y", "Z", "Z", "Y")(gt.Join(lines[8:]))
		wantShares(t, gt.Files{"start": gt.Join(lines[:8]), "end": code}.Gather(t, "start", "end"), "ann")
		return
	}
}

// A mailbox or a chat's log has each share as its sender's program left it.
func TestSharesThatCameDifferentWays(t *testing.T) {
	split := gt.Deal(t, gt.Secret, nil)
	id := gt.Must(age.GenerateX25519Identity())
	armored := func(seat int) string { return gt.Armor(gt.Encrypt(split.Binary[seat], id.Recipient())) }
	for name, parts := range map[string][]string{
		"text and armor":              {split.Text[0], armored(1)},
		"two armors":                  {armored(0), armored(1)},
		"text and attached text":      {split.Text[0], inBase64(split.Text[1])},
		"text and attached binary":    {split.Text[0], inBase64(split.Binary[1])},
		"text and attached armor":     {split.Text[0], inBase64(armored(1))},
		"armor and attached binary":   {armored(0), inBase64(split.Binary[1])},
		"armor and attached armor":    {armored(0), inBase64(armored(1))},
		"two attached":                {inBase64(split.Binary[0]), inBase64(split.Text[1])},
		"text and armor in JSON":      {split.Text[0], inJSON(armored(1))},
		"armor and text in JSON":      {armored(0), inJSON(split.Text[1])},
		"armor and attached age file": {armored(0), inBase64(gt.Encrypt(split.Binary[1], id.Recipient()))},
	} {
		t.Run(name, func(t *testing.T) {
			in := read(t, "From Ann:\n"+parts[0]+"\nFrom Bo:\n\n"+parts[1], id)
			wantSecret(t, in, gt.Secret)
			for _, r := range in.Shares {
				if err := in.Fault(r); err != nil {
					t.Error(err)
				}
			}
		})
	}
}

// Words that spell a share in base64 do not change how the share beside them is read.
func TestNoteIsNoAttachment(t *testing.T) {
	split := gt.Deal(t, gt.Secret, nil)
	line := split.Lines(0)[7]
	for _, spelled := range []string{
		split.Other(t, "another").Binary[0], split.Binary[0], split.Binary[1][:99],
		"age-encryption.org/" + split.Binary[1],
	} {
		for _, text := range []string{split.Text[0], strings.Replace(split.Text[0], line, gt.Mistype(line), 1)} {
			in := read(t, "Note: "+inBase64(spelled)+"\n"+text)
			wantShares(t, in, "ann")
			if in.Encrypted || in.Passed != nil {
				t.Errorf("encrypted: %v; passed over: %v", in.Encrypted, in.Passed)
			}
		}
	}
}

func TestAttachmentHidesNoTypedShare(t *testing.T) {
	split := gt.Deal(t, gt.Secret, nil)
	lines := split.Lines(0)
	attached := "\n\n" + inBase64(split.Binary[1])
	wantShares(t, read(t, gt.Join(lines[:7], []string{gt.Mistype(lines[7])}, lines[8:])+attached), "ann", "bo")
	wantShares(t, read(t, gt.Join(lines[:7])+attached), "mistyped or missing", "bo")
}

func TestLossesAreNamed(t *testing.T) {
	split := gt.Deal(t, gt.Secret, nil)
	id := gt.Must(age.GenerateX25519Identity())
	locked := gt.Encrypt(split.Binary[0], id.Recipient())
	armored := gt.Armor(locked)
	for want, contents := range map[string]string{
		"saved as text":            strings.ToValidUTF8(split.Binary[0], "\ufffd"),
		"in hexadecimal":           hex.EncodeToString([]byte(split.Binary[0])),
		"put in one case":          strings.ToLower(armored),
		"cut short":                armored[:len(armored)/2],
		"encryption does not":      gt.Spoil(locked),
		"encrypted twice":          gt.Encrypt(locked, id.Recipient()),
		"for another key":          gt.Encrypt(split.Binary[0], gt.Must(age.GenerateX25519Identity()).Recipient()),
		"may be the secret itself": gt.Secret,
	} {
		t.Run(want, func(t *testing.T) {
			in := read(t, contents, id)
			wantShares(t, in, want)
			gt.WantText(t, fmt.Sprint(in.Shares[0].Err()), "!"+gt.Secret)
		})
	}
}

func TestBadIdentities(t *testing.T) {
	id := gt.Must(age.GenerateX25519Identity())
	armored := gt.Armor(gt.Encrypt(id.String(), id.Recipient()))
	for want, contents := range map[string]string{
		"not the public one":   id.Recipient().String(),
		"identity that is cut": id.String()[:50] + "\n",
		"masked":               id.String()[:30] + "***",
		"no END line":          armored[:100],
		"too long":             strings.Repeat("#", agekeys.MaxIdentityFile+1),
		"holds no identity":    "",
	} {
		err := gt.Files{"my.key": contents}.Inputs(t).AddIdentity("my.key")
		gt.WantText(t, fmt.Sprint(err), "my.key: ", want, "!"+id.String()[16:30])
	}
}

func TestPassphraseIsAskedOnlyForShares(t *testing.T) {
	phrase := gt.Must(age.NewScryptRecipient("phrase"))
	phrase.SetWorkFactor(1)
	files := gt.Files{
		"d/ann.hss.age": gt.Encrypt(gt.Deal(t, gt.Secret, nil).Binary[0], phrase),
		"d/diary.age":   gt.Encrypt("dear diary", phrase),
	}
	in := files.Inputs(t)
	var asked string
	in.Ring.Ask = func(prompt string) ([]byte, error) {
		asked += prompt
		return []byte("phrase"), nil
	}
	gt.Must(0, in.AddPath("d"))
	in.Settle()
	wantShares(t, in, "ann")
	gt.WantText(t, asked, "ann.hss.age", "!diary")
	if !in.Encrypted || !errors.Is(in.Passed[0], agekeys.ErrLocked) {
		t.Errorf("encrypted: %v; passed over: %v", in.Encrypted, in.Passed)
	}
}

// Skimming misses this stack of layers, which a release has read.
func TestSkimmedTextIsSearchedIfSharesAreTooFew(t *testing.T) {
	split := gt.Deal(t, gt.Secret, nil)
	text := split.Text[0]
	for _, layer := range []string{"base64 in JSON", "JSON twice", "mail", "HTML"} {
		text = transports[layer](text)
	}
	in := gt.Files{"d/deep": text, "d/bo.hss": split.Binary[1], "d/notes": "no share"}.Gather(t, "d")
	wantShares(t, in, "bo")
	recovery.Settle(in)
	wantShares(t, in, "bo", "ann")
	if len(in.Passed) != 1 || in.Passed[0].Name != filepath.Join("d", "notes") {
		t.Errorf("passed over %v", in.Passed)
	}
}
