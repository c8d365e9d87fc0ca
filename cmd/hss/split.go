package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/hss/hss/cmd/hss/internal/deal"
	"github.com/hss/hss/cmd/hss/internal/disk"
	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/cmd/hss/internal/keyprompt"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/report"
	"github.com/hss/hss/cmd/hss/internal/staging"
	"github.com/hss/hss/cmd/hss/internal/terminal"
	"github.com/hss/hss/share"
)

func splitCommand() *cli.Command {
	return &cli.Command{
		Name:      "split",
		Usage:     "split a secret into shares",
		ArgsUsage: "[FILE]",
		Description: `The secret comes from FILE, from standard input, or from a hidden prompt.

Examples:
  hss split -t 3 -n 5 root.key
  hss split --rule 'lawyer and (spouse or 2 of (amy, ben, cal))' --format pdf seed.txt
  hss split --level managers:ann,bo:require=1 --level tellers:cy,di,ed:threshold=3 root.key
  hss split -p policy.yaml --format pdf --seal backup.tar
  tar c dir | hss split -p policy.yaml --seal --name dir.tar`,
		Flags: dealFlags("shares", append(passphraseFlags(),
			&cli.BoolFlag{Name: "seal", Usage: "encrypt FILE to DIR/FILE.age, and split only its key"},
			&cli.StringFlag{Name: "name", Usage: "seal under this `NAME`, as a pipe has none"},
			&cli.BoolFlag{Name: "multiline", Usage: "take several lines at the hidden prompt, up to Ctrl-D"},
		)...),
		Action: runSplit,
	}
}

// largeSecret is the size from which a split mentions --seal.
const largeSecret = 1 << 20

func runSplit(c *cli.Context) error {
	if c.NArg() > 1 {
		return problem.Usagef("split takes one file, and %d are given\n"+
			"To split several together, put them in an archive.", c.NArg())
	}
	if c.Bool("multiline") && c.Args().Present() && c.Args().First() != disk.Stdin {
		return problem.Usagef("--multiline is for the hidden prompt, and a file is given\nLeave out one of them.")
	}
	in := newInputs()
	defer in.close()
	d, err := planDeal(c, in)
	if err != nil {
		return err
	}
	defer d.Abort()
	f, info, err := openSecret(in.files, c.Args().First())
	if err != nil {
		return err
	}
	defer f.Close()
	split, err := planSplit(c, d, f, info)
	if err != nil {
		return err
	}
	if err := beginDeal(d); err != nil {
		return err
	}
	ask := keyprompt.Secret
	if c.Bool("multiline") {
		ask = keyprompt.SecretLines
	}
	size, err := feedSecret(f, info, ask, split)
	if errors.Is(err, terminal.ErrSeveralLines) {
		return problem.WithHint(err, "To enter several lines here, add --multiline.")
	}
	if err != nil {
		return err
	}
	if err := finishDeal(c, in, d, (*report.Dealt).Summary); err != nil {
		return err
	}
	if size >= largeSecret && !c.Bool("seal") {
		terminal.Notef("Each share is as large as the secret. With --seal, they would be a few hundred bytes.")
	}
	return nil
}

func openSecret(files *disk.Files, path string) (f *os.File, info fs.FileInfo, err error) {
	others := slices.Clone(files.Inputs())
	f, err = files.OpenFile(cmp.Or(path, disk.Stdin))
	if err == nil {
		info, err = f.Stat()
	}
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil, problem.WithHint(fmt.Errorf("%s: no such file", path),
			"The argument names the file that holds the secret. Leave it out to type the secret.")
	case err != nil:
		return nil, nil, fmt.Errorf("cannot read the secret: %w", err)
	case info.IsDir():
		return nil, nil, problem.Usagef("%s is a folder\nPut it in an archive, and split that.", path)
	case staging.IsInput(path, info, others):
		return nil, nil, problem.Usagef("%s is the secret, and is also given as the note or the passphrases\n"+
			"Give each a file of its own.", f.Name())
	}
	return f, info, nil
}

// planSplit returns what to do with the secret in f.
func planSplit(c *cli.Context, d *deal.Deal, f *os.File, info fs.FileInfo) (func(io.Reader) error, error) {
	name := c.String("name")
	switch {
	case !c.Bool("seal") && name != "":
		return nil, problem.Usagef("--name names a sealed file\nAdd --seal, or use --label to name the split.")
	case !c.Bool("seal"):
		return d.Split, d.CheckSize(knownSize(f, info))
	case name == "" && f == os.Stdin:
		return nil, problem.Usagef("--seal needs a name for the file, which goes in the shares\n" +
			"Give a file, or for a pipe add a name, as in: --name backup.tar")
	case name == "":
		name = filepath.Base(f.Name())
	}
	return d.Seal, d.PlanSeal(name)
}

// knownSize returns how much is left to read of a regular file, and 0 for anything else.
func knownSize(f *os.File, info fs.FileInfo) int64 {
	if !info.Mode().IsRegular() {
		return 0
	}
	read, _ := f.Seek(0, io.SeekCurrent) // standard input may have been read in part
	return info.Size() - read
}

// feedSecret gives split the secret in f, asking for it if f is a terminal. It
// returns how much was read from a file or pipe.
func feedSecret(f *os.File, info fs.FileInfo, ask func() ([]byte, error), split func(io.Reader) error) (int64, error) {
	var progress terminal.Progress
	secret := progress.Watch(f, info)
	if terminal.Is(f) {
		typed, err := ask()
		if err != nil {
			return 0, err
		}
		defer clear(typed)
		secret = bytes.NewReader(typed)
	}
	progress.Start("splitting")
	err := split(secret)
	progress.Stop()
	if errors.Is(err, share.ErrEmpty) {
		name := f.Name()
		if f == os.Stdin {
			name = gather.StdinName
		}
		return 0, problem.Usagef("%s: %w\nCheck the file, or the command before the pipe.", name, err)
	}
	return progress.Done(), err
}
