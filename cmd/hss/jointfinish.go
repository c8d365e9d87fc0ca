package main

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/hss/hss/cmd/hss/internal/disk"
	"github.com/hss/hss/cmd/hss/internal/envelope"
	"github.com/hss/hss/cmd/hss/internal/joint/job"
	"github.com/hss/hss/cmd/hss/internal/joint/jobreport"
	"github.com/hss/hss/cmd/hss/internal/joint/jointkey"
	"github.com/hss/hss/cmd/hss/internal/output"
	"github.com/hss/hss/cmd/hss/internal/policy"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/terminal"
)

func jointFinishCommand() *cli.Command {
	return &cli.Command{
		Name:      "finish",
		Usage:     "check a job's replies, and write its result or its next request",
		ArgsUsage: "JOB [REPLY|DIR...]",
		Description: `Sound replies are kept in the job, so they can be given as they come. It exits 3
while more answers are needed.

Example:
  hss joint finish -o backup.tar job replies/`,
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "output", Aliases: []string{"o"}, Usage: "write the result to `PATH`: a folder, for several files"},
			&cli.StringFlag{Name: "fingerprint", Usage: "accept only the key with the fingerprint `FP`, as its holders read it out"},
			&cli.StringFlag{Name: "without", Usage: "sign, or end a check, without the holders `NAMES`"},
			&cli.BoolFlag{Name: "again", Usage: "start a signature again from its first round, with everyone"},
			&cli.StringSliceFlag{Name: "file", Usage: "open the copy `FILE` in place of the job's file of that name"},
			jsonFlag(),
		},
		Action: runJointFinish,
	}
}

func runJointFinish(c *cli.Context) error {
	if !c.Args().Present() {
		return problem.Usagef("a job is needed\nName its folder, and then the replies.")
	}
	folder := job.Folder(c.Args().First())
	j, receipt, err := folder.Load()
	if err != nil {
		return err
	}
	in := newInputs()
	defer in.close()
	progress := &jobreport.Progress{Folder: folder}
	if j != nil {
		receipt, err = in.advance(c, j, progress)
	}
	if err == nil && receipt != nil {
		err = in.conclude(c, j, receipt, progress)
	}
	terminal.Warn(progress.Warnings()...)
	if text := progress.String(); text != "" {
		terminal.Notef("%s", text)
	}
	if c.Bool("json") {
		err = errors.Join(err, printJSON(progress))
	}
	if err == nil && receipt == nil {
		return errNotAQuorum
	}
	return err
}

func choicesOf(c *cli.Context) (choices job.Choices, err error) {
	choices.Again = c.Bool("again")
	if c.IsSet("without") {
		choices.Without = slices.DeleteFunc(append([]string{}, policy.List(c.String("without"))...),
			func(name string) bool { return name == "" })
	}
	choices.Fingerprint, err = wantedJointFingerprint(c)
	return choices, err
}

// advance takes the replies, and saves them before anything is made of them.
func (in *inputs) advance(c *cli.Context, j *job.Job, progress *jobreport.Progress) (*job.Receipt, error) {
	choices, err := choicesOf(c)
	if err != nil {
		return nil, err
	}
	found, err := in.findEnvelopes(disk.Expand(c.Args().Tail()))
	if err != nil {
		return nil, err
	}
	progress.PassOver(found)
	for _, e := range found.Envelopes {
		if e.Kind == envelope.Reply {
			holder, err := j.Take(e.Envelope)
			progress.Took(e.Name, holder, err)
		}
	}
	status, failure := j.Advance(choices)
	if err := progress.Folder.Save(j); err != nil {
		return nil, err
	}
	if errors.Is(failure, job.ErrUnconfirmed) {
		return nil, problem.WithHint(failure, "Everyone has confirmed. Get it from the holders by another route "+
			"than the replies came, and give it with --fingerprint.")
	}
	if failure != nil {
		return nil, failure
	}
	progress.Advanced(j, status)
	return status.Receipt, nil
}

// conclude writes a job's result, and only then closes it. If j is nil, it is closed already.
func (in *inputs) conclude(c *cli.Context, j *job.Job, receipt *job.Receipt, progress *jobreport.Progress) (err error) {
	path := c.String("output")
	if receipt.NewKey != nil && (path == "" || isFolder(path)) {
		path = filepath.Join(cmp.Or(path, string(progress.Folder)), jointkey.PublicName)
	}
	choices, err := choicesOf(c)
	switch {
	case err != nil:
	case choices.Fingerprint != nil && *choices.Fingerprint != receipt.Fingerprint():
		err = problem.Distrustf("the job was finished with another fingerprint")
	case receipt.Kind == job.Check && path != "":
		err = problem.Usagef("a check has no result but its receipt\nLeave out -o.")
	case receipt.Kind == job.Check:
	case c.Bool("json") && isStdout(path):
		err = problem.Usagef("the result and the report cannot both go to standard output\nName the result's file with -o.")
	case receipt.Kind == job.Open && j == nil:
		err = problem.WithHint(fmt.Errorf("%s is finished, and its answers have been destroyed", progress.Folder),
			"To open a file again, make a new job.")
	case receipt.Kind == job.Open && path == "" && terminal.Is(os.Stdout):
		err = problem.Usagef("a job opens its files only once, and no place is named for them\n" +
			`Name one with -o, or give "-o -" for the screen. The answers are kept.`)
	case receipt.Kind == job.Open:
		err = in.openFiles(c, j, progress)
	default:
		err = in.writeResult(path, progress, func(w io.Writer) error {
			_, err := w.Write(receipt.Result())
			return err
		})
	}
	if err == nil && j != nil {
		err = progress.Folder.Close(receipt)
	}
	if err == nil {
		progress.Finished(receipt)
	}
	return err
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir() || path != "" && os.IsPathSeparator(path[len(path)-1])
}

// openedName is what a file is called in the folder that it is opened into.
func openedName(path string) string {
	name, isAge := strings.CutSuffix(filepath.Base(path), ".age")
	if !isAge || strings.Trim(name, ".") == "" {
		return filepath.Base(path) + ".opened"
	}
	return name
}

// filesOf returns a job's files, with any copies in their places.
func filesOf(c *cli.Context, j *job.Job) ([]string, error) {
	files := j.Files()
	for _, path := range c.StringSlice("file") {
		i := slices.IndexFunc(files, func(file string) bool { return len(files) == 1 || openedName(file) == openedName(path) })
		if i < 0 {
			return nil, problem.Usagef("the job has no file called %s\nGive the copy the name of the file.", filepath.Base(path))
		}
		files[i] = path
	}
	return files, nil
}

// openFiles opens all that it can. The job keeps its answers unless that is all of them.
func (in *inputs) openFiles(c *cli.Context, j *job.Job, progress *jobreport.Progress) error {
	files, err := filesOf(c, j)
	if err != nil {
		return err
	}
	to := c.String("output")
	intoFolder := len(files) > 1 || isFolder(to)
	if intoFolder && isStdout(to) {
		return problem.Usagef("the job opens several files\nName a folder for them with -o. The answers are kept.")
	}
	if intoFolder {
		if err := os.MkdirAll(to, 0o700); err != nil {
			return err
		}
	}
	var failures []error
	for _, file := range files {
		path := to
		if intoFolder {
			path = to + string(filepath.Separator) + openedName(file)
		}
		failures = append(failures, in.writeResult(path, progress, func(w io.Writer) error { return in.decryptFile(j, file, w) }))
	}
	if err := errors.Join(failures...); err != nil {
		return problem.WithHint(err, "The answers are kept: run this again, with any other copy as --file FILE. "+
			"To give up, delete the job's folder.")
	}
	return nil
}

func (in *inputs) decryptFile(j *job.Job, path string, w io.Writer) error {
	return in.readAgeFile(path, func(file io.Reader) error {
		plain, err := j.Decrypt(file)
		if err == nil {
			_, err = io.Copy(w, plain)
		}
		if errors.Is(err, job.ErrDamaged) || errors.Is(err, job.ErrOtherKey) {
			return problem.Distrustf("%s was not opened: %w", path, err)
		}
		return err
	})
}

// writeResult has fill write a result, whole or not at all, and may call it twice.
// A file that has the result already is left alone, so an interrupted run can be repeated.
func (in *inputs) writeResult(path string, progress *jobreport.Progress, fill func(io.Writer) error) error {
	if progress.Folder.Owns(path) {
		return problem.Usagef("%s is one of the job's own files\nChoose another name.", path)
	}
	if !isStdout(path) && holdsResult(path, fill) {
		progress.Wrote(path)
		return nil
	}
	out, err := in.openOutput(output.Request{Path: path})
	if err != nil {
		return err
	}
	defer out.Abort()
	if out.File() == "" { // what goes to a stream cannot be taken back
		err = fill(io.Discard)
	}
	if err == nil {
		err = in.write(out, "writing", fill)
	}
	if err == nil {
		progress.Wrote(out.Name)
	}
	return err
}

func holdsResult(path string, fill func(io.Writer) error) bool {
	f := openIfRegular(path)
	if f == nil {
		return false
	}
	defer f.Close()
	have, want := sha256.New(), sha256.New()
	_, err := io.Copy(have, f)
	return err == nil && fill(want) == nil && bytes.Equal(have.Sum(nil), want.Sum(nil))
}
