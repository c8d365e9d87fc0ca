package agekeys

import (
	"bytes"
	"crypto/ed25519"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"testing/cryptotest"

	"filippo.io/age"
	"filippo.io/age/agessh"
	"filippo.io/age/plugin"
	"golang.org/x/crypto/ssh"
)

const composed, decomposed = "caf\u00e9", "cafe\u0301"

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// run skips the test if the program is missing, except in CI.
func run(t *testing.T, program string, args ...string) []byte {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil && os.Getenv("CI") == "" {
		t.Skip(err)
	}
	return must(exec.Command(program, args...).Output())
}

func encrypt(text string, to age.Recipient) []byte {
	var file bytes.Buffer
	w := must(age.Encrypt(&file, to))
	must(io.WriteString(w, text))
	must(0, w.Close())
	return file.Bytes()
}

func cheap(passphrase string) age.Recipient {
	r := must(age.NewScryptRecipient(passphrase))
	r.SetWorkFactor(2)
	return r
}

// answering returns a ring that must ask exactly as often as there are answers.
func answering(t *testing.T, answers ...string) *Ring {
	t.Cleanup(func() {
		if len(answers) > 0 {
			t.Errorf("%q were not asked for", answers)
		}
	})
	return &Ring{Ask: func(prompt string) ([]byte, error) {
		if len(answers) == 0 {
			t.Fatalf("asked once too often: %s", prompt)
		}
		answer := answers[0]
		answers = answers[1:]
		return []byte(answer), nil
	}}
}

// wantOpen wants file to hold "share", or with a cause, to stay locked for it.
func wantOpen(t *testing.T, r *Ring, file []byte, cause string) {
	t.Helper()
	plain, err := r.Decrypt("file", bytes.NewReader(file))
	switch {
	case cause == "" && (err != nil || string(must(io.ReadAll(plain))) != "share"):
		t.Errorf("not opened: %v", err)
	case cause != "" && (!errors.Is(err, ErrLocked) || !strings.Contains(err.Error(), cause)):
		t.Errorf("got %v, want %q", err, cause)
	}
}

func sshLine(seed byte) string {
	key := ed25519.NewKeyFromSeed(bytes.Repeat([]byte{seed}, 32))
	return strings.TrimSpace(string(ssh.MarshalAuthorizedKey(must(ssh.NewPublicKey(key.Public())))))
}

func TestOneKeyOnly(t *testing.T) {
	cryptotest.SetGlobalRandom(t, 1)
	native := must(age.GenerateX25519Identity()).Recipient().String()
	keys := []string{
		native, must(age.GenerateHybridIdentity()).Recipient().String(), plugin.EncodeRecipient("se", nil),
		sshLine(1), sshLine(2) + " ann@laptop",
	}
	for _, a := range keys {
		for _, b := range keys {
			for _, between := range []string{" ", "\n", ",", ", ", "\r\n# ", "\t", " or "} {
				if _, _, err := ParseRecipient(a+between+b, nil); err != errSeveralKeys {
					t.Errorf("%.20q %q %.20q: %v", a, between, b, err)
				}
			}
			if _, _, err := ParseRecipient(a+b, nil); err == nil {
				t.Errorf("%.20q joined to %.20q is accepted", a, b)
			}
		}
	}
	for _, text := range []string{
		`command="` + native + `" ` + sshLine(1),
		native[:40] + " " + sshLine(1),
		sshLine(1) + " " + strings.ToUpper(native),
	} {
		if _, _, err := ParseRecipient(text, nil); err != errSeveralKeys {
			t.Errorf("%q: %v", text, err)
		}
	}
	for _, text := range append(keys, sshLine(1)+" age1@storage1.rack1abcdef my old key", "no-pty "+sshLine(1)+"\n") {
		if _, _, err := ParseRecipient(text, nil); err != nil {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func TestPGP(t *testing.T) {
	home := t.TempDir()
	gpg := func(line string) []byte {
		flags := []string{"--homedir", home, "--batch", "--passphrase", ""}
		return run(t, "gpg", append(flags, strings.Fields(line)...)...)
	}
	gpg("--version")
	t.Cleanup(func() { run(t, "gpgconf", "--homedir", home, "--kill", "gpg-agent") })
	gpg("--quick-generate-key ann@example.org ed25519")
	armored := string(gpg("--armor --export"))
	_, body, _ := strings.Cut(armored, "\n\n")
	body, _, _ = strings.Cut(body, "-----")
	fingerprint := strings.Split(string(gpg("--list-keys")), "\n")[3]
	folded := strings.ReplaceAll(armored, "\n", " ")
	for _, text := range []string{armored, folded, body, fingerprint, "0x0123456789ABCDEF"} {
		if _, _, err := ParseRecipient(text, nil); err != errPGPRecipient {
			t.Errorf("%q: %v", text, err)
		}
	}
	for _, export := range []string{"--export", "-a --export", "--export-secret-keys", "-a --export-secret-keys"} {
		if err := new(Ring).Add("key", gpg(export)); err != errPGPIdentity {
			t.Errorf("%s: %v", export, err)
		}
	}
}

func TestPassphrases(t *testing.T) {
	const mixed = composed + decomposed
	identity := must(age.GenerateX25519Identity())
	for _, c := range [][2]string{{composed, decomposed}, {decomposed, composed}, {mixed, mixed}} {
		set, typed := c[0], c[1]
		wantOpen(t, answering(t, typed), encrypt("share", cheap(set)), "")

		r := answering(t, "cafe", typed)
		must(0, r.Add("key", encrypt(identity.String(), cheap(set))))
		wantOpen(t, r, encrypt("share", identity.Recipient()), "")
		wantOpen(t, r, encrypt("share", identity.Recipient()), "")
	}
	file := encrypt("share", cheap("right"))
	wantOpen(t, answering(t, "a", "b", "c"), file, "was wrong")
	wantOpen(t, answering(t, ""), file, "no passphrase was given")
	wantOpen(t, new(Ring), file, "needs a passphrase")
	if !SamePassphrase([]byte(composed), []byte(decomposed)) || SamePassphrase([]byte(composed), []byte("cafe")) {
		t.Error("SamePassphrase is wrong")
	}
}

func TestWorkFactor(t *testing.T) {
	withFactor := func(n string) []byte {
		return bytes.Replace(encrypt("share", cheap("right")), []byte(" 2\n"), []byte(" "+n+"\n"), 1)
	}
	wantOpen(t, answering(t, ""), withFactor("20"), "no passphrase")
	wantOpen(t, answering(t), withFactor("21"), "work factor is 21, above the limit of 20 (1 GiB")

	// A file that is named may cost more, once that has been said.
	for _, c := range []struct{ factor, gib, times int }{{20, 0, 0}, {21, 2, 8}, {22, 4, 16}, {23, 0, 0}} {
		var gib, times int
		asked := false
		r := &Ring{Costly: func(_ string, g, n int) { gib, times = g, n }}
		r.Ask = func(string) ([]byte, error) {
			asked = true
			if gib != c.gib || times != c.times {
				t.Errorf("factor %d: said to take %d GiB and %d times as long", c.factor, gib, times)
			}
			return nil, nil
		}
		_, err := r.DecryptNamed("file", bytes.NewReader(withFactor(strconv.Itoa(c.factor))))
		want := c.factor <= 20 || c.factor <= 22 && strconv.IntSize == 64
		if asked != want || !errors.Is(err, ErrLocked) {
			t.Errorf("factor %d: asked is %v: %v", c.factor, asked, err)
		}
	}
	if _, err := answering(t).DecryptNamed("file", bytes.NewReader(withFactor("21"))); !errors.Is(err, ErrLocked) {
		t.Errorf("with no one to tell: %v", err)
	}
}

func TestLockedSSHKeys(t *testing.T) {
	for _, kind := range []string{"-t ed25519 -a 1", "-t rsa -b 2048 -m PEM"} {
		path := filepath.Join(t.TempDir(), "id")
		run(t, "ssh-keygen", append(strings.Fields(kind), "-N", decomposed, "-f", path)...)
		private, public := must(os.ReadFile(path)), must(os.ReadFile(path+".pub"))
		file := encrypt("share", must(agessh.ParseRecipient(string(public))))
		for _, lookup := range []func(string) []byte{nil, func(string) []byte { return public }} {
			r := answering(t, "a", "b", "c", "a", "b", composed)
			r.PublicKey = lookup
			must(0, r.Add("id", private))
			wantOpen(t, r, encrypt("share", must(agessh.ParseRecipient(sshLine(1)))), "for another key")
			wantOpen(t, r, file, "for id was wrong")
			wantOpen(t, r, file, "")
		}
	}
}

func TestIdentityFiles(t *testing.T) {
	identity := must(age.GenerateX25519Identity())
	file := encrypt("share", identity.Recipient())
	locked := encrypt(identity.String(), cheap("right"))

	// No one is asked while a key in the clear will do.
	r := answering(t)
	must(0, r.Add("locked", locked))
	must(0, r.Add("plugin", []byte(plugin.EncodeIdentity("absent", nil))))
	must(0, r.Add("clear", []byte(identity.String())))
	wantOpen(t, r, file, "")

	r = answering(t, "right")
	must(0, r.Add("cut", locked[:len(locked)-1]))
	wantOpen(t, r, file, "cut is damaged")

	r = new(Ring)
	err := r.Add("key", []byte(identity.String()+"\n"+identity.String()[:60]))
	if err == nil || strings.Contains(err.Error(), identity.String()[20:40]) {
		t.Errorf("got %v", err)
	}
	wantOpen(t, r, file, "it takes a key")
}
