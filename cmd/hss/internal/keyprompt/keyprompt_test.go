package keyprompt

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"filippo.io/age"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	gt "github.com/hss/hss/cmd/hss/internal/gather/gathertest"
	"github.com/hss/hss/cmd/hss/internal/invitation"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/terminal"
)

// A person gives answers, each a string or an error, and then gives up.
type person struct {
	answers []any
	prompts string
	given   [][]byte
}

func (p *person) read(prompt string) ([]byte, error) {
	p.prompts += prompt + "\n"
	if len(p.answers) == 0 {
		return nil, io.EOF
	}
	answer := p.answers[0]
	p.answers = p.answers[1:]
	if err, ok := answer.(error); ok {
		return nil, err
	}
	line := []byte(answer.(string))
	p.given = append(p.given, line)
	return line, nil
}

func TestCode(t *testing.T) {
	const recipient, wrong = "age1example", "11111 22222 33333 44444 55555"
	code := invitation.Code(recipient)
	for _, c := range []struct {
		answers []any
		want    error
	}{
		{[]any{code}, nil},
		{[]any{"", wrong, strings.ReplaceAll(code, "-", " ")}, nil},
		{[]any{terminal.ErrSeveralLines, terminal.ErrTooLong, code}, nil},
		{[]any{wrong, wrong, wrong, code}, invitation.ErrWrongCode},
		{[]any{wrong, wrong, code[1:], code}, invitation.ErrNotCode},
		{[]any{terminal.ErrInterrupted, code}, terminal.ErrInterrupted},
		{[]any{terminal.ErrAbsent}, terminal.ErrAbsent},
	} {
		p := &person{answers: c.answers}
		err := askCode(p.read, recipient)
		if !errors.Is(err, c.want) {
			t.Errorf("%q: got %v, want %v", c.answers, err, c.want)
		}
		gt.WantText(t, fmt.Sprint(p.prompts, err), "another route", "!"+code[:5], "!"+code[24:])
	}
	gt.WantText(t, fmt.Sprint(askCode(new(person).read, recipient)), "no code was entered")
}

// wantPassphrases wants each recipient to be that of a passphrase.
func wantPassphrases(t *testing.T, recipients []age.Recipient, want ...string) {
	t.Helper()
	opens := func(recipient age.Recipient, passphrase string) bool {
		if listed, ok := recipient.(*agekeys.Listed); ok {
			listed.Work = 1
		} else {
			recipient.(*age.ScryptRecipient).SetWorkFactor(1)
		}
		_, err := age.Decrypt(strings.NewReader(gt.Encrypt("", recipient)), gt.Must(age.NewScryptIdentity(passphrase)))
		return err == nil
	}
	if !slices.EqualFunc(recipients, want, opens) {
		t.Errorf("the %d recipients are not those of %q", len(recipients), want)
	}
}

var holders = []string{"ann", "bo"}

func TestNewPassphrases(t *testing.T) {
	p := &person{answers: []any{terminal.ErrMismatch, "", "caf\u00e9", "cafe\u0301", terminal.ErrEscape, "two"}}
	wantPassphrases(t, gt.Must(askPassphrases(p.read, holders)), "caf\u00e9", "two")
	for _, line := range p.given {
		if strings.Trim(string(line), "\x00") != "" {
			t.Errorf("%q was not wiped", line)
		}
	}

	_, err := askPassphrases((&person{answers: []any{"one", "one", "one", "one", "two"}}).read, holders)
	gt.WantText(t, fmt.Sprint(err), "no passphrase for bo", "of their own")
	_, err = askPassphrases((&person{answers: []any{terminal.ErrInterrupted, "one", "two"}}).read, holders)
	if !errors.Is(err, terminal.ErrInterrupted) {
		t.Errorf("got %v", err)
	}
}

func TestFile(t *testing.T) {
	f := gt.Must(ReadFile("file", strings.NewReader("\ufeffold \r\n\r\no  ne\r#two")))
	wantPassphrases(t, gt.Must(f.NewPassphrases(holders)), "o  ne", "#two")
	ring := &agekeys.Ring{Ask: new(person).read}
	f.Answer(ring, 2)
	if got := fmt.Sprintf("%q", ring.Known); got != `["old "]` || ring.Ask != nil {
		t.Errorf("the ring knows %s, or still asks", got)
	}
	f.Wipe()
	if string(ring.Known[0]) != "\x00\x00\x00\x00" {
		t.Error("the passphrases were not wiped")
	}
}

func TestUntypablePassphrases(t *testing.T) {
	for line, want := range map[string]error{
		"hunter2 ":          agekeys.ErrEndSpace,
		" hunter2":          agekeys.ErrEndSpace,
		"   ":               agekeys.ErrBlank,
		"\u3000\t":          agekeys.ErrBlank,
		"\ufeffhunter2":     agekeys.ErrInvisible,
		"hunter\t2":         agekeys.ErrInvisible,
		"hunter\u00a02":     agekeys.ErrInvisible,
		"hunter\u200b2":     agekeys.ErrInvisible,
		"hunter\u00ad2":     agekeys.ErrInvisible,
		"hunter2\u3164":     agekeys.ErrInvisible,
		"hunter2\ufe0f":     agekeys.ErrInvisible,
		"hunter2\x1a":       agekeys.ErrInvisible,
		"hunter\xe9":        agekeys.ErrNotUTF8,
		"hunter\ufffd":      agekeys.ErrNotUTF8,
		"hunter\u0301 王 #🔑": nil,
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			f := gt.Must(ReadFile("file", strings.NewReader("one"+end+end+line+end)))
			for _, recipients := range []func([]string) ([]age.Recipient, error){f.Exactly, f.NewPassphrases} {
				_, err := recipients(holders)
				if !errors.Is(err, want) || errors.As(err, new(*problem.Usage)) != (want != nil) {
					t.Errorf("%q: got %v, want %v", line, err, want)
				}
				if err != nil {
					gt.WantText(t, err.Error(), "file: line 3 ", "!hunter")
				}
			}
		}
	}
}

func TestBadFiles(t *testing.T) {
	for want, contents := range map[string]string{
		"holds no passphrase":   "\r\n\n",
		"not UTF-16":            "\xff\xfeh\x00u\x00",
		"longer than 64 KiB":    strings.Repeat("hunter2\n", 10_000),
		"1, where 2 are needed": "hunter2",
		"3, where 2 are needed": "hunter1\nhunter2\nhunter3",
		"ann and bo the same":   "hunter\u00e9\nhuntere\u0301",
	} {
		f, err := ReadFile("my file", strings.NewReader(contents))
		if err == nil {
			_, err = f.Exactly(holders)
		}
		gt.WantText(t, fmt.Sprint(err), "my file", want, "!hunter")
		if !errors.As(err, new(*problem.Usage)) {
			t.Errorf("%v is no usage error", err)
		}
	}
}
