//go:build unix

package main

import (
	"bytes"
	"crypto/ed25519"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
	"golang.org/x/term"
)

// A session is hss on a pseudo-terminal.
type session struct {
	workdir
	cmd    *exec.Cmd
	pty    *os.File
	output chan string
	screen string // everything that it has written
	seen   int
}

func (w workdir) onTerminal(line string) *session {
	s := &session{workdir: w, cmd: w.command(line), output: make(chan string, 1024)}
	s.pty = must(pty.StartWithSize(s.cmd, &pty.Winsize{Rows: 24, Cols: 80}))
	w.Cleanup(func() { _, _ = s.cmd.Process.Kill(), s.pty.Close() })
	go func() {
		defer close(s.output)
		// Linux may report the end while the last words are on their way, so it is asked twice.
		buf := make([]byte, 4096)
		for ends := 0; ends < 2; {
			n, err := s.pty.Read(buf)
			s.output <- string(buf[:n])
			if err != nil {
				ends++
			}
		}
	}()
	return s
}

// more reads on. The time limit only turns a hang into a failure.
func (s *session) more() bool {
	s.Helper()
	select {
	case text, ok := <-s.output:
		s.screen += text
		return ok
	case <-time.After(time.Minute):
		s.Fatalf("stuck after:\n%s", s.screen)
		return false
	}
}

func (s *session) expect(texts ...string) *session {
	s.Helper()
	for _, text := range texts {
		for !strings.Contains(s.screen[s.seen:], text) {
			if !s.more() {
				s.Fatalf("no %q in:\n%s", text, s.screen)
			}
		}
		s.seen += strings.Index(s.screen[s.seen:], text) + len(text)
	}
	return s
}

func (s *session) send(text string) *session {
	must(s.pty.WriteString(text))
	return s
}

// answer waits for a prompt, and then enters a line.
func (s *session) answer(prompt, line string) *session {
	s.Helper()
	return s.expect(prompt).send(line + "\r")
}

// exit wants an exit status, or -1 for a signal, and that none of the hidden
// texts ever reached the screen.
func (s *session) exit(status int, hidden ...string) {
	s.Helper()
	for s.more() {
	}
	if _ = s.cmd.Wait(); s.cmd.ProcessState.ExitCode() != status {
		s.Fatalf("%v, want %d, after:\n%s", s.cmd.ProcessState, status, s.screen)
	}
	for _, text := range hidden {
		if strings.Contains(s.screen, text) {
			s.Errorf("%q is on the screen:\n%s", text, s.screen)
		}
	}
}

func TestSecretPrompt(t *testing.T) {
	w := newWorkdir(t)
	const split = "hss split -t 2 -n 2"
	w.onTerminal(split).answer("Secret", "hunter2").answer("confirm", "hunter3").expect("differ").exit(2, "hunter")
	w.onTerminal(split).answer("Secret", "hunter\x1b[D2").expect("arrow").exit(2, "hunter")
	w.onTerminal(split).answer("Secret", "").expect("empty").exit(2)
	w.onTerminal(split).expect("Secret").send("\x04").exit(2)
	for _, paste := range []string{"hunter2\rhunter2", "hunter2\nline two\nline three", "hunter2\r\n"} {
		w.onTerminal(split).answer("Secret", paste).expect("more than one line").exit(2, "hunter", "line t")
	}
	w.onTerminal(split).answer("Secret", "hunter2").answer("confirm", "hunter2\rline two").exit(2, "hunter", "line t")
	if entries := must(os.ReadDir(w.dir)); len(entries) != 0 {
		t.Fatalf("left %v", entries)
	}

	// Longer than a terminal's own line editing takes.
	secret := " pässwörd\t" + strings.Repeat("x", 5000) + " "
	w.onTerminal(split).answer("Secret", "oops\x15"+secret+"é\x7f").expect("confirm").send(secret+"\r\n").exit(0, "pässwörd")
	if got := w.run("hss combine shares"); string(got) != secret {
		t.Errorf("got %d bytes, want %d", len(got), len(secret))
	}
	w.onTerminal("hss combine shares").expect(secret, "\nRecovered").exit(0)
}

func TestSecretOfSeveralLines(t *testing.T) {
	w := newWorkdir(t)
	const split, secret = "hss split -t 2 -n 2 --multiline", "hunter2\n\n\tzwölf \n"
	enter := func(first, second string) *session {
		return w.onTerminal(split).expect("line 1").send(first).expect("confirm", "line 1").send(second)
	}
	enter("hunter2\rx\x04", "hunter2\ry\x04").expect("differ").exit(2, "hunter")
	for _, blank := range []string{"", "\r", " \t\r\r"} {
		w.onTerminal(split).expect("line 1").send(blank + "\x04").expect("no secret").exit(2)
	}
	w.onTerminal(split).expect("line 1").send("hunter3\x17hunter2\r\x04").expect("control key").exit(2, "hunter")
	w.onTerminal("hss split -t 2 -n 2").answer("Secret", "hunter3\x17hunter2").expect("control key").exit(2, "hunter")
	w.onTerminal(split).expect("line 1").send("hunter2\r\x04hunter3\r").expect("after the Ctrl-D").exit(2, "hunter")
	w.onTerminal(split).expect("line 1").send("hunter2\rx\x1b[A\x04").expect("arrow").exit(2, "hunter")
	w.onTerminal(split).expect("line 1").send(strings.Repeat(strings.Repeat("hunter", 999)+"\r", 11)).expect("64 KiB").exit(2, "hunter")
	if entries := must(os.ReadDir(w.dir)); len(entries) != 0 {
		t.Fatalf("left %v", entries)
	}

	// It is typed with a correction, and then pasted with other line ends and no last one.
	s := w.onTerminal(split).answer("line 1", "hunter3\x7f2").answer("line 2", "").answer("line 3", "\tzwölf ")
	s.expect("line 4").send("\x04").expect("confirm", "line 1").send("hunter2\r\n\n\tzwölf ")
	s.expect("line 3").send("\x04").exit(0, "hunter", "zwölf")
	if got := w.run("hss combine shares"); string(got) != secret {
		t.Errorf("got %q", got)
	}

	phrase := strings.Repeat("abandon\r", 11) + "abuot\r\x04"
	w.onTerminal(split+" -o phrase").expect("line 1").send(phrase).expect("confirm", "line 1").send(phrase).
		expect("word 12 is not").exit(0, "abuot", "abandon")
}

func TestAHolderWithSeveralSeatsIsAskedForOnce(t *testing.T) {
	w := newWorkdir(t)
	must(0, os.WriteFile(filepath.Join(w.dir, "p"), []byte("rule: 3 of (ann*2, bo, cy, di)"), 0o600))
	must(0, os.WriteFile(filepath.Join(w.dir, "key"), []byte("hunter2"), 0o600))
	w.run("hss split -p p key")
	w.onTerminal("hss convert --passphrase -o ann.age shares/ann.hss").answer("for ann", "pw").answer("confirm", "pw").exit(0)
	s := w.onTerminal("hss combine -o out").answer("share>", "ann.age").answer("assphrase", "pw")
	s.expect("Accepted the share of ann (2 shares).", "Present: ann (2 shares)\r", "Needed:  1 more")
	s.answer("share>", "shares/bo.hss").expect("Accepted").answer("?", "yes").expect("from the shares of ann, bo.").exit(0)
	if n := strings.Count(s.screen, "Accepted"); n != 2 {
		t.Errorf("%d are accepted in:\n%s", n, s.screen)
	}
}

func TestInterruptRestoresTheTerminal(t *testing.T) {
	w := newWorkdir(t)
	for _, interrupt := range []func(*session){
		func(s *session) { s.send("half\x03") },
		func(s *session) { must(0, s.cmd.Process.Signal(unix.SIGTERM)) },
	} {
		fresh, tty, err := pty.Open()
		must(0, err)
		before := *must(term.GetState(int(tty.Fd())))
		_, _ = fresh.Close(), tty.Close()
		s := w.onTerminal("hss split -t 2 -n 2").expect("Secret")
		if *must(term.GetState(int(s.pty.Fd()))) == before {
			t.Error("the prompt is not hidden")
		}
		interrupt(s)
		s.expect("interrupted")
		if after, err := term.GetState(int(s.pty.Fd())); err == nil && *after != before {
			t.Error("the terminal is left in raw mode")
		}
		s.exit(-1, "half")
	}
}

func TestBinaryStaysOffTheTerminal(t *testing.T) {
	w := newWorkdir(t)
	w.write("secret", []byte("text, then \x1b[2J"))
	w.run("hss split -t 2 -n 2 secret")
	w.onTerminal("hss combine shares").expect("binary", "-o FILE").exit(2, "text, then")
	w.onTerminal("hss combine shares -o /dev/tty").expect("binary").exit(2, "text, then")
	w.onTerminal("hss convert --format cbor shares/share-1.hss").expect("binary").exit(2)
	w.onTerminal("hss convert --format pdf shares/share-1.hss").expect("binary").exit(2)
	w.onTerminal("hss verify").expect("no shares are given").exit(2)
}

func TestSecretIsLaidOutOnTheTerminal(t *testing.T) {
	w := newWorkdir(t)
	seed := strings.Repeat("abandon ", 11) + "about"
	for i, c := range []struct{ secret, shown, hidden string }{
		{"hunter2", "hunter2\r\nRecovered", "marks"},
		{"hunter2  ", "hunter2␣␣", " 1. "},
		{"\xff\xfeh\x00i\x00", "\r\nhi\r\n", "\x00"},
		{"a\u202eb", "a‹U+202E›b", "\u202e"},
		{seed, "12. about", "marks"},
	} {
		dir := fmt.Sprint("s", i)
		w.write("secret", []byte(c.secret))
		w.run("hss split -t 1 -n 1 secret -o " + dir)
		w.onTerminal("hss combine "+dir).expect(c.shown).exit(0, c.hidden)
		if got := w.run("hss combine " + dir); string(got) != c.secret {
			t.Errorf("in a pipe, got %q", got)
		}
	}
}

func TestPassphrases(t *testing.T) {
	if testing.Short() {
		t.Skip("scrypt is slow")
	}
	w := newWorkdir(t)
	key, public := sshKey(ed25519.NewKeyFromSeed(randomBytes(32)), "ssh-phrase")
	w.write("cy.key", key)
	w.write("secret", []byte("the secret"))
	w.write("policy.yaml", fmt.Appendf(nil, "threshold: 2\nholders: [ann, bo, {name: cy, key: %q}]", public))
	w.onTerminal("hss split -p policy.yaml --passphrase secret").
		answer("for ann", "one-phrase").answer("confirm", "typo-phrase").expect("differ").
		answer("for ann", "one-phrase").answer("confirm", "one-phrase").
		answer("for bo", "one-phrase").answer("confirm", "one-phrase").expect("of their own").
		answer("for bo", "two-phrase").answer("confirm", "two-phrase").exit(0, "-phrase")
	w.onTerminal("hss combine shares -i cy.key").
		answer("ann.hss.age", "").answer("bo.hss.age", "bad-phrase").answer("Wrong", "two-phrase").answer("cy.key", "ssh-phrase").
		expect("the secret", "ann.hss.age", "bo, cy").exit(0, "-phrase")
	w.onTerminal("hss inspect shares").expect("ann.hss.age").send("\x03").exit(-1)

	t.Run("age opens them", func(t *testing.T) {
		needPrograms(t, "age")
		w.onTerminal("age -d -o ann.hss shares/ann.hss.age").answer("passphrase", "one-phrase").exit(0)
		w.run("hss verify ann.hss")
	})
}

var numberedLine = regexp.MustCompile(`(?m)^\d{3}: .*$`)

func fingerprintIn(report []byte) string {
	return string(regexp.MustCompile(`[0-9a-f-]{39}`).Find(report))
}

func TestGuidedRecovery(t *testing.T) {
	w := newWorkdir(t)
	w.write("secret", []byte("the root key"))
	fingerprint := fingerprintIn(w.run("hss split --format text --json secret " + bankFlags))
	w.run("hss split -t 2 -n 2 -o other secret")
	w.run("hss convert --format cbor shares/ed.hss.txt -o", "ed's share.hss")
	lines := func(holder string) []string {
		return numberedLine.FindAllString(string(w.read("shares/"+holder+".hss.txt")), -1)
	}
	typo := func(line string) string { return line[:12] + string(mistype(line[12])) + line[13:] }
	ann, cy := lines("ann"), lines("cy")
	var hidden []string
	for _, line := range append(ann, cy...) {
		hidden = append(hidden, line[5:14], strings.ToLower(line[5:14]))
	}

	// Pasted with a typo, and with no line end after it.
	s := w.onTerminal("hss combine")
	text := strings.TrimSpace(string(w.read("shares/cy.hss.txt")))
	s.expect("share> ").send(strings.Replace(text, cy[6], typo(cy[6]), 1)).answer("[pasted: press Enter]", "")
	s.expect("Accepted the share of cy", "line 007 corrected", "Needed:  1 more from managers")
	// By path.
	s.answer("share> ", "no/such.hss").answer("neither", `ed\'s\ share.hss`)
	s.expect("Present: cy (tellers), ed (tellers)")
	s.answer("share> ", "shares/cy.hss.txt secret").expect("here already", "not an hss share")
	s.answer("share> ", "other/share-1.hss").expect("not everything fits", "2 different splits", "share> ")
	// Typed key by key. The lines that all shares have in common need not be.
	for i, key := range strings.ToLower(ann[0]) {
		masked := "001*" + strings.Repeat(" ****", 10)
		if i < 2 {
			masked = "**"
		}
		s.send(string(key)).expect("share> " + masked[:i+1])
	}
	s.send("\r").expect("Good.", "known already")
	first := slices.IndexFunc(ann, func(line string) bool { return strings.Contains(s.screen, "is line "+line[:3]) })
	if first < 3 {
		t.Fatalf("no line was borrowed:\n%s", s.screen)
	}
	s.answer("share> ", typo(ann[first])).expect("Line " + ann[first][:3] + " is mistyped, but can be mended")
	s.answer("share> ", ann[0]).expect("Line 001 is there already")
	s.answer("share> ", lines("bo")[first]).expect("belongs to another share")
	s.answer("share> ", "help").expect("Drag the file")
	for n := first + 1; n < len(ann); n++ {
		s.answer("share> ", ann[n])
		if n < len(ann)-1 {
			s.expect("Good.")
		}
	}
	s.expect("The share of ann", "taken from another share", "could have been planted")
	s.answer("on record", "yes").expect("A yes will not do", "on record (or no)")
	if strings.Contains(s.screen, "the root key") {
		t.Error("the secret came before the confirmation")
	}
	s.send(fingerprint+"\r").expect("the root key", "ann, cy, ed").exit(0, append(hidden, "Accepted the share of share-1")...)
}

func TestGuidedEditing(t *testing.T) {
	const up, left, home, del = "\x1b[A", "\x1b[D", "\x1b[H", "\x1b[3~"
	w := newWorkdir(t)
	w.write("secret", []byte("the root key"))
	w.run("hss split -t 2 -n 2 --format text secret")
	lines := numberedLine.FindAllString(string(w.read("shares/share-1.hss.txt")), -1)
	line := lines[0]

	s := w.onTerminal("hss combine").answer("share> ", line[:len(line)-9]+"!")
	s.expect("Line 001 is mistyped", "up arrow")
	s.answer("share> ", "show").expect("no one is watching", "share> ")
	if strings.Contains(s.screen, line[5:14]) {
		t.Errorf("it was shown unasked:\n%s", s.screen)
	}
	s.send(up).expect(line[:len(line)-9] + "!")
	s.send(left + line[len(line)-9:] + del + home + "\r").expect("Good. Next is line 002.")
	s.answer("share> ", "hide").expect("now hidden", "share> ")
	// A slip that makes a line look like a path.
	for _, key := range "2. " + lines[1][5:20] + "/" {
		s.send(string(key)).expect("share> ")
	}
	s.send("\x03").expect("interrupted").exit(-1, lines[1][5:14])
}

func TestCodePrompt(t *testing.T) {
	w := newWorkdir(t)
	w.write("secret", []byte("the root key"))
	w.run("hss split -t 2 -n 2 secret")
	var invited struct{ Recipient, Code string }
	must(0, json.Unmarshal(w.run("hss invite -o invite.key --json"), &invited))
	send := "hss send -o reply shares/share-1.hss --to " + invited.Recipient
	const wrong = "11111-22222-33333-44444-55555"

	w.onTerminal(send).expect("share of share-1", "for good").answer("> ", wrong).expect(wrong+"\r\n").
		answer("again", "two\rlines").answer("25 digits", wrong).expect("may be forged").exit(4, invited.Code[:11])
	w.onTerminal(send).expect("> ").send("\x04").expect("no code").exit(1)
	if _, err := os.Stat(w.path("reply")); err == nil {
		t.Fatal("the share was written without the code")
	}
	w.onTerminal(send).answer("> ", "123").answer("again", invited.Code).exit(0)
	if got := w.run("hss combine -i invite.key reply shares/share-2.hss"); string(got) != "the root key" {
		t.Errorf("got %q", got)
	}
}

func TestGuidedRecoveryEndings(t *testing.T) {
	w := newWorkdir(t)
	w.write("secret", randomBytes(600))
	fingerprint := fingerprintIn(w.run("hss split -t 2 -n 3 --format text --json secret"))
	w.run("hss split -t 1 -n 1 -o other secret")
	first, second := string(w.read("shares/share-1.hss.txt")), string(w.read("shares/share-2.hss.txt"))

	w.onTerminal("hss combine").answer("share> ", "shares/share-1.hss.txt").expect("Needed").send("\x04").expect("not enough").exit(3)
	w.onTerminal("hss combine -o secret").expect("already exists").exit(1, "share> ")
	w.onTerminal("hss combine --force -o shares/share-1.hss.txt").answer("share> ", "shares").answer("(yes/no)", "y").expect("also an input").exit(2)

	// Lines that were wrapped anew.
	wrapped := regexp.MustCompile(`.{17}`).ReplaceAllString(strings.ReplaceAll(first, "\n", " "), "> $0\n")
	w.onTerminal("hss combine").answer("share> ", wrapped).expect("Accepted").send("\x04").exit(3)

	// A paste cannot confirm itself.
	w.onTerminal("hss combine -o out").expect("share> ").send(first+strings.Join(numberedLine.FindAllString(second, -1), "\n")+"\nyes\n").
		answer("(yes/no)", "no").expect("They are kept", "share> ").send("\x04").exit(4, "Fingerprint confirmed")
	w.onTerminal("hss combine -o out").answer("share> ", "shares\ryes\ryes").expect("(yes/no)").send("\x04").exit(4)
	w.onTerminal("hss combine -o out").answer("share> ", "other").answer("(yes/no)", fingerprint).
		answer("NOT the same", "no").expect("share> ").send("\x04").expect("not confirmed").exit(4)

	// Neither doubt nor "no" throws the shares away.
	w.onTerminal("hss combine -o kept").answer("share> ", "shares").answer("(yes/no)", "I don't know").
		expect("If there is no record").answer("(yes/no)", "no").answer("share> ", "").answer("(yes/no)", "yes").exit(0)

	// Codes in any order; then a binary secret is given a file.
	lines := numberedLine.FindAllString(second, -1)
	w.onTerminal("hss combine").expect("share> ").send(first).expect("Needed").
		answer("share> ", strings.Join(lines[20:], " ")).answer("missing", strings.Join(lines[:20], " ")).
		answer("(yes/no)", fingerprint).answer("file> ", "secret").answer("already exists", "out").exit(0)
	w.onTerminal("hss combine -o out2 --fingerprint "+fingerprint).answer("share> ", "other").answer("another split", "shares").exit(0, "(yes/no)")
	for _, name := range []string{"kept", "out", "out2"} {
		if !bytes.Equal(w.read(name), w.read("secret")) {
			t.Errorf("%s has a wrong secret", name)
		}
	}
}

func TestGuidedCustody(t *testing.T) {
	w := newWorkdir(t)
	w.write("will", []byte("all to the cat"))
	recipient := w.run("hss keygen -t 1 -n 1 -o key")
	w.run("hss combine key -o ann.key")
	w.write("policy.yaml", fmt.Appendf(nil, "threshold: 2\nholders: [bo, {name: ann, key: %s}]", bytes.TrimSpace(recipient)))
	w.run("hss split -p policy.yaml --format text --seal will")
	w.run("hss split -t 1 -n 1 -o other --seal will")

	// An identity is given on the way, and the sealed file is asked for.
	w.onTerminal("hss combine -i ann.key").answer("share> ", "shares").answer("(yes/no)", "yes").expect("all to the cat").exit(0)
	w.onTerminal("hss combine").answer("share> ", "shares/ann.hss.age shares/bo.hss.txt").answer("path of an identity", "ann.key").
		expect("as an identity").answer("(yes/no)", "yes").
		answer("file> ", "will").answer("not an age file", "other/will.age").answer("not encrypted to", "shares/will.age").
		expect("all to the cat").exit(0, "AGE-SECRET")
	w.onTerminal("hss combine --unseal will").exit(2, "share> ")

	// Armor is pasted.
	w.onTerminal("hss reshare -t 1 -n 1 -o new -i ann.key").expect("share> ").send(string(w.read("shares/ann.hss.age"))).
		expect("Needed").send(string(w.read("shares/bo.hss.txt"))).answer("(yes/no)", "yes").exit(0, "neither")
	if got := w.run("hss combine new --unseal shares/will.age"); string(got) != "all to the cat" {
		t.Errorf("got %q", got)
	}
}

func TestProgressBar(t *testing.T) {
	w := newWorkdir(t)
	must(0, unix.Mkfifo(w.path("slow"), 0o600))
	feed := func() {
		f := must(os.OpenFile(w.path("slow"), os.O_WRONLY, 0))
		defer f.Close()
		for range 3 {
			must(f.Write(randomBytes(1 << 20)))
			time.Sleep(200 * time.Millisecond)
		}
	}
	go feed()
	w.onTerminal("hss split -t 2 -n 2 slow").expect("splitting", "B/s", "Wrote").exit(0)
	go feed()
	if out, err := w.command("hss split -t 2 -n 2 -o piped slow").CombinedOutput(); err != nil || bytes.ContainsAny(out, "\r\x1b") {
		t.Errorf("%v: %q", err, out)
	}
}
