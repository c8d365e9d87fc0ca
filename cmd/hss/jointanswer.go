package main

import (
	"bytes"
	"crypto/subtle"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/hss/hss/cmd/hss/internal/envelope"
	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/cmd/hss/internal/invitation"
	"github.com/hss/hss/cmd/hss/internal/joint/job"
	"github.com/hss/hss/cmd/hss/internal/joint/jobreport"
	"github.com/hss/hss/cmd/hss/internal/joint/jointkey"
	"github.com/hss/hss/cmd/hss/internal/joint/shown"
	"github.com/hss/hss/cmd/hss/internal/joint/signable"
	"github.com/hss/hss/cmd/hss/internal/keyprompt"
	"github.com/hss/hss/cmd/hss/internal/output"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/terminal"
	"github.com/hss/hss/internal/wiping"
)

func jointAnswerCommand() *cli.Command {
	return &cli.Command{
		Name:      "answer",
		Usage:     "read what a request asks, and reply to it as a holder",
		ArgsUsage: "REQUEST [SHARE...]",
		Description: `It shows all that is asked, and then asks for the job's code. Get that from the
asker by another route than the request came. Your share never leaves this machine.

Example:
  hss joint answer -i ann.key request ann.hss.age > reply`,
		Flags: slices.Concat([]cli.Flag{
			&cli.StringFlag{Name: "code", Usage: "take the job's `CODE` from here, and do not ask"},
			&cli.StringSliceFlag{Name: "key-code", Usage: "take the code of a new holder's key from `NAME=CODE`, and do not ask"},
			&cli.StringFlag{Name: "file", Usage: "sign only if the file is the same as your copy, `FILE`"},
			&cli.StringFlag{Name: "keep", Usage: "remember things between rounds in `DIR`, not in the cache folder"},
			&cli.StringFlag{Name: "share", Usage: "write your new share to `PATH`, encrypted to your key"},
			&cli.StringFlag{Name: "output", Aliases: []string{"o"}, Usage: "write the reply to `PATH`, not to standard output"},
			jsonFlag(),
		}, unlockFlags()),
		Action: runJointAnswer,
	}
}

func runJointAnswer(c *cli.Context) error {
	if !c.Args().Present() {
		return problem.Usagef("a request is needed\nName its file, and then your share.")
	}
	if c.Bool("json") && isStdout(c.String("output")) {
		return problem.Usagef("the reply and the report cannot both go to standard output\nName the reply's file with -o.")
	}
	in := newInputs()
	defer in.close()
	request, err := in.readRequest(c.Args().First())
	if err != nil {
		return err
	}
	var share *jointkey.Share
	if c.NArg() > 1 {
		share, err = in.oneJointShare(c, c.Args().Tail())
	} else {
		err = in.addIdentities(c)
	}
	if err != nil {
		return err
	}
	defer share.Wipe()
	if err := request.Fits(share, time.Now()); err != nil {
		return refusal(c, err)
	}
	fields := request.DescribeTo(share)
	if err := refuseHidden(fields); err != nil {
		return refusal(c, err)
	}
	terminal.Notef("%s asks:\n%v\n%s", shown.Excerpt(c.Args().First()), fields, jobreport.CodeWarning)
	answered := jobreport.NewAnswered(request)
	if !request.Spares(share) {
		err = in.answer(c, request, share, answered)
	}
	if err != nil {
		return err
	}
	terminal.Notef("%s", answered)
	if c.Bool("json") {
		return printJSON(answered)
	}
	return nil
}

func isStdout(path string) bool { return path == "" || path == "-" }

// refusal says that a request was not answered, why, and what to do.
func refusal(c *cli.Context, err error) error {
	err = fmt.Errorf("%s was not answered: %w", shown.Excerpt(c.Args().First()), err)
	switch {
	case errors.Is(err, job.ErrShareNeeded):
		return problem.Usagef("%w\nName it after the request.", err)
	case errors.Is(err, job.ErrNotInRoster):
		return problem.WithHint(err, "Give your identity with -i, and both if you move to a new key. "+
			"If you have, the roster has another's key: tell the other holders.")
	case errors.Is(err, job.ErrForgotten):
		return problem.Distrustf("%w\nUse the same machine and --keep as then, within %d days. "+
			"Otherwise the asker must start again.", err, job.Lifetime/(24*time.Hour))
	case errors.Is(err, job.ErrAnswered), errors.Is(err, job.ErrFalse):
		return problem.WithHint(err, "Someone may be cheating: tell the other holders.")
	}
	return err
}

// findEnvelopes looks for a job's messages, and for no share.
func (in *inputs) findEnvelopes(paths []string) (*gather.Inputs, error) {
	found := in.Empty()
	found.OnlyEnvelopes = true
	defer found.Close()
	for _, path := range paths {
		if err := found.AddPath(path); err != nil {
			return nil, err
		}
	}
	found.Settle()
	return found, nil
}

// readRequest takes the latest round, since a mail may quote an earlier one.
func (in *inputs) readRequest(path string) (latest *job.Request, err error) {
	found, err := in.findEnvelopes([]string{path})
	if err != nil {
		return nil, err
	}
	absent := problem.Usagef("%s holds no request\nName the asker's request first, and then your share.", path)
	for _, e := range found.Envelopes {
		if e.Kind != envelope.Request {
			continue
		}
		request, err := job.ParseRequest(e.Envelope)
		switch {
		case errors.Is(err, job.ErrDamaged):
			terminal.Warn(fmt.Sprintf("set aside %s: %v", shown.Excerpt(e.Name), err))
			absent = problem.Distrustf("%s holds no sound request\nGet it again, as an attachment.", path)
		case err != nil:
			return nil, problem.Distrustf("%s is refused: %v", shown.Excerpt(e.Name), err)
		case latest != nil && latest.ID() != request.ID():
			return nil, problem.Usagef("%s holds the requests of several jobs\nSave each as a file of its own.", path)
		case latest == nil || request.Round > latest.Round:
			latest = request
		}
	}
	if latest == nil {
		return nil, absent
	}
	return latest, nil
}

func (in *inputs) answer(c *cli.Context, request *job.Request, own *jointkey.Share, answered *jobreport.Answered) error {
	if request.Step == job.Confirm && isStdout(c.String("share")) {
		return problem.Usagef("this round gives each new holder a share\nName a new file for yours, with --share PATH.")
	}
	if err := in.compareFile(c, request); err != nil {
		return err
	}
	memory, err := memoryOf(c, request)
	if err != nil {
		return err
	}
	out, err := in.openOutput(output.Request{Path: c.String("output")})
	if err != nil {
		return err
	}
	defer out.Abort()
	if err := confirmRequest(c, request); err != nil {
		return err
	}
	task, err := request.Task(own, in.Ring, time.Now())
	if err != nil {
		return refusal(c, err)
	}
	if task.Name == "" {
		return nil
	}
	if err := confirmKeys(c, task); err != nil {
		return err
	}
	answered.Holder = task.Name
	reply, err := task.Answer(memory, func(share *jointkey.Share) error {
		answered.Share, answered.Fingerprint = c.String("share"), share.Fingerprint.String()
		return in.storeShare(c.String("share"), task, share)
	})
	if err != nil {
		return refusal(c, err)
	}
	if _, err := out.Write(reply.Text()); err != nil {
		return err
	}
	return out.Commit()
}

func (in *inputs) compareFile(c *cli.Context, request *job.Request) error {
	switch {
	case !c.IsSet("file") && request.Kind == job.Sign:
		terminal.Notef("Only the file's hash is shown. To compare it with your own copy, add --file FILE.")
		return nil
	case !c.IsSet("file"):
		return nil
	case request.Kind != job.Sign:
		return problem.Distrustf("the request is not for a signature on a file, so --file has nothing to compare")
	}
	f, err := in.files.Open(c.String("file"))
	if err != nil {
		return fmt.Errorf("cannot read your copy: %w", err)
	}
	defer f.Close()
	hash, err := signable.HashFile(f)
	if err != nil {
		return fmt.Errorf("cannot read your copy: %w", err)
	}
	if !bytes.Equal(hash, request.Message.FileHash) {
		return problem.Distrustf("the request is for another file than %s\nNothing was written.", c.String("file"))
	}
	terminal.Notef("That is the hash of %s.", c.String("file"))
	return nil
}

// memoryOf is in the cache folder unless told otherwise, since backups tend to leave that out.
func memoryOf(c *cli.Context, request *job.Request) (*job.Memory, error) {
	memory := &job.Memory{Dir: c.String("keep"), Now: time.Now()}
	if memory.Dir != "" || request.Step == job.Agree || request.Step == job.Prove {
		return memory, nil
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		return nil, problem.Usagef("there is nowhere to remember this round: %w\nName a folder with --keep.", err)
	}
	memory.Dir = filepath.Join(cache, "hss", "joint")
	return memory, nil
}

func confirmRequest(c *cli.Context, request *job.Request) error {
	terminal.Notef("\nIn short:\n%v", request.Gist())
	return confirmJobCode(c.String("code"), request.Subject(), "the job's code", "--code",
		"If you agree, type the code that the asker gave you by another route than the request\n"+
			"came, such as a call. A code from the same message proves nothing.")
}

func confirmKeys(c *cli.Context, task *job.Task) error {
	for _, h := range task.Unconfirmed() {
		var given string
		for _, pair := range c.StringSlice("key-code") {
			if code, isTheirs := strings.CutPrefix(pair, h.Name+"="); isTheirs {
				given = code
			}
		}
		what := "the code of the key of " + shown.Quote(h.Name)
		err := confirmJobCode(given, job.KeySubject(h.Key), what, "--key-code NAME=CODE",
			"Type "+what+".\nGet it from that person, and never from the asker. Ask them to run\n"+
				`"hss joint code" on their own key: a code from anywhere else proves nothing.`)
		if err != nil {
			return err
		}
	}
	return nil
}

// confirmJobCode checks the code that was given with a flag, or else asks for it.
func confirmJobCode(given, subject, what, flag, prompt string) (err error) {
	if given != "" {
		err = invitation.Check(given, subject)
	} else {
		err = keyprompt.CodeOf(subject, prompt)
	}
	switch {
	case errors.Is(err, terminal.ErrAbsent):
		return problem.Usagef("%s is needed, and %w\nGive it with %s.", what, err, flag)
	case errors.Is(err, invitation.ErrNotCode):
		return problem.Usagef("%s: %w\nNothing was written.", what, err)
	case errors.Is(err, invitation.ErrWrongCode):
		return problem.Distrustf("%s is wrong\nNothing was written. If you heard it right, the request may be forged: "+
			"tell whoever gave you the code.", what)
	}
	return err
}

// storeShare writes a new share, unless an interrupted run has written that very one.
func (in *inputs) storeShare(path string, task *job.Task, share *jointkey.Share) error {
	if in.holdsShare(path, share) {
		return nil
	}
	recipient, err := task.Roster.Recipient(share.Holder, in.Ring.UI)
	if err != nil {
		return err
	}
	out, err := in.openOutput(output.Request{Path: path, Hint: "Choose another name: keep your old share for now."})
	if err != nil {
		return err
	}
	defer out.Abort()
	if out.File() == "" {
		return problem.Usagef("%s is not a file, and a share is confirmed only once it is stored\nName a new file.", path)
	}
	if err := share.Encrypt(out, recipient); err != nil {
		return err
	}
	return out.Commit()
}

func (in *inputs) holdsShare(path string, share *jointkey.Share) bool {
	f := openIfRegular(path)
	if f == nil {
		return false
	}
	defer f.Close()
	var stored wiping.Buffer
	defer stored.Wipe()
	plain, err := in.Ring.Unseal(path, f)
	if err == nil {
		_, err = wiping.Copy(&stored, io.LimitReader(plain, gather.MaxText))
	}
	data := share.Bytes()
	defer clear(data)
	return err == nil && subtle.ConstantTimeCompare(stored.Data, data) == 1
}

// openIfRegular returns nil unless there is a file to read. Opening a pipe could hang.
func openIfRegular(path string) *os.File {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return nil
	}
	f, _ := os.Open(path) // nil if it fails
	return f
}
