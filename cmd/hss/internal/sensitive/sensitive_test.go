package sensitive

import (
	"crypto/ed25519"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"net/url"
	"strings"
	"testing"

	"filippo.io/age"
	"filippo.io/age/plugin"
	"golang.org/x/crypto/ssh"

	gt "github.com/hss/hss/cmd/hss/internal/gather/gathertest"
)

func want(t *testing.T, kind Kind, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if got := Find(text); got != kind {
			t.Errorf("%q: got %q, want %q", text, got, kind)
		}
	}
}

func inBase64(text string) string { return base64.StdEncoding.EncodeToString([]byte(text)) }

func TestShares(t *testing.T) {
	split := gt.Deal(t, gt.Secret, nil)
	text, binary, line := split.Text[0], split.Binary[0], split.Lines(0)[6]
	want(t, Share, text, strings.ToLower(text), strings.ReplaceAll(text, "\n", "\n> "), inBase64(text), url.QueryEscape(text),
		binary, inBase64(binary), "see "+inBase64(binary)[:30], hex.EncodeToString([]byte(binary)), fmt.Sprintf("% X", binary),
		line, line[5:], "Call Ann. "+gt.Mistype(line), strings.ReplaceAll(line, " ", ""), split.RepairLines(0)[0])
	file := gt.Encrypt(binary, gt.Must(age.GenerateX25519Identity()).Recipient())
	want(t, AgeFile, file, gt.Armor(file), inBase64(file), inBase64(gt.Armor(file)))
	want(t, Nothing, "Safe serial X7K2-9PQ4-M3ZT-8WV1-H5N6")
	want(t, Nothing, split.Fingerprint.String(), text[:strings.Index(text, "001:")])
}

func TestPrivateKeys(t *testing.T) {
	gt.Deal(t, gt.Secret, nil) // which seeds the randomness
	native := gt.Must(age.GenerateX25519Identity()).String()
	block := gt.Must(ssh.MarshalPrivateKey(ed25519.NewKeyFromSeed(make([]byte, 32)), ""))
	openSSH := string(pem.EncodeToMemory(block))
	for _, key := range []string{
		native, strings.ToLower(native), native[:50], gt.Must(age.GenerateHybridIdentity()).String(),
		plugin.EncodeIdentity("yubikey", []byte("the serial and the slot")),
		openSSH, strings.ReplaceAll(openSSH, "\n", " "), openSSH[:200], inBase64(string(block.Bytes)),
	} {
		want(t, PrivateKey, key, "my key: "+key, inBase64(key))
		document := string(gt.Must(json.Marshal([]string{key, "after"})))
		for _, message := range []string{"open " + key + ": no", fmt.Sprintf("unknown %q", key), document} {
			if got := Redact(message); strings.Contains(got, key[38:48]) || strings.Contains(got, key[len(key)-8:]) {
				t.Errorf("got %s", got)
			}
		}
		if got := Redact(document); !json.Valid([]byte(got)) || !strings.Contains(got, "after") {
			t.Errorf("got %s", got)
		}
	}
}

func TestWhatNotesSay(t *testing.T) {
	gt.Deal(t, gt.Secret, nil)
	for _, text := range []string{
		"CALL THEM WHEN THEY HAVE BOTH KEYS, then open safe 1234 5678 9012 3456 7890",
		"IBAN FR14 2004 1010 0505 0001 3M02 606, or GB29 NWBK 6016 1331 9268 19",
		"PGP 0D69 E11F 12BD BA07 7B37 26AB 4E1F 799A A4FF 2279, 0D69E11F12BDBA077B3726AB4E1F799AA4FF2279",
		"sha256 9f86d081884c7d659a2feaa0c55ad015a3bf4f1b2b0b822cd15d6c15b0f00a08",
		"The private key starts with AGE-SECRET-KEY-1. Install age-plugin-yubikey; see https://age-encryption.org/v1",
		gt.Must(age.GenerateX25519Identity()).Recipient().String(),
		gt.Must(age.GenerateHybridIdentity()).Recipient().String(),
		string(ssh.MarshalAuthorizedKey(gt.Must(ssh.NewPublicKey(ed25519.NewKeyFromSeed(make([]byte, 32)).Public())))),
	} {
		want(t, Nothing, text)
		if got := Redact(text); got != text {
			t.Errorf("got %s", got)
		}
	}
}
