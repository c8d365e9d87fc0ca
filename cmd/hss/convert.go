package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/deal"
	"github.com/hss/hss/cmd/hss/internal/filename"
	"github.com/hss/hss/cmd/hss/internal/joint/jointkey"
	"github.com/hss/hss/cmd/hss/internal/joint/jointreport"
	"github.com/hss/hss/cmd/hss/internal/output"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/recovery"
	"github.com/hss/hss/cmd/hss/internal/report"
	"github.com/hss/hss/cmd/hss/internal/terminal"
)

func convertCommand() *cli.Command {
	return &cli.Command{
		Name:      "convert",
		Usage:     "write one share in another form, or under another key",
		ArgsUsage: "SHARE...",
		Description: `It needs no quorum, and leaves the original alone. The share may be in several
parts, such as the pictures of a sheet's pages. All the shares of a holder who has
several go in one file.

Examples:
  hss convert --format text shares/ann.hss
  hss convert --format pdf --decrypt -i ann.key -o ann.pdf shares/ann.hss.age
  hss convert --to age1... -i old.key -o new.hss.age shares/ann.hss.age`,
		Flags: slices.Concat([]cli.Flag{
			&cli.StringFlag{Name: "format", Usage: "write the share in this `FORM`: cbor, text or pdf"},
			&cli.StringFlag{
				Name: "output", Aliases: []string{"o"},
				Usage: "write to `PATH`, a new file or a folder, not to standard output",
			},
			noteFlag(),
			partialFlag(),
		}, encryptFlags(), unlockFlags()),
		Action: runConvert,
	}
}

func runConvert(c *cli.Context) error {
	in := newInputs()
	defer in.close()
	form, err := wantedForm(c, in)
	if err != nil {
		return err
	}
	if err := in.addShares(c, c.Args().Slice()); err != nil {
		return err
	}
	staysEncrypted := c.IsSet("to") || c.Bool("passphrase")
	if in.Encrypted && !staysEncrypted && !c.Bool("decrypt") {
		return problem.Usagef("%s is encrypted, and would be written in the clear\n"+
			"If that is what you want, add --decrypt.", in.Shares[0].Name())
	}
	own, err := oneHolding(c, in)
	if err != nil {
		return err
	}
	defer own.joint.Wipe()
	if err := in.refuseIdlePassphrases(c); err != nil {
		return err
	}
	if c.Bool("passphrase") {
		recipients, err := in.newPassphrases([]string{own.holder()})
		if err != nil {
			return err
		}
		form.Recipient = recipients[0]
	}
	out, err := shareOutput(c, in, own.holder(), form)
	if err != nil {
		return err
	}
	defer out.Abort()
	return writeShare(in, own, form, out)
}

// wantedForm reads the flags that say how the share is written.
func wantedForm(c *cli.Context, in *inputs) (form deal.Form, err error) {
	encrypts := c.IsSet("to") || c.Bool("passphrase")
	form.Format = deal.CBOR
	if c.IsSet("format") || !encrypts {
		form.Format, err = shareFormat(c)
	}
	switch {
	case err != nil:
		return form, err
	case encrypts && form.Format == deal.PDF:
		return form, problem.Usagef("paper is in the clear\nLeave out --to and --passphrase, or choose another format.")
	case encrypts && agekeys.Available() != nil:
		return form, fmt.Errorf("the share cannot be encrypted: %w", agekeys.Available())
	}
	form.Recipient, _, err = recipientOf(c)
	if err != nil {
		return form, err
	}
	note, err := noteOf(c, in, form.Format)
	form.Note = note.Text
	return form, err
}

// A holding is what one person has: the shares of a split, or the share of a joint key.
type holding struct {
	split *recovery.Holding
	joint *jointkey.Share
}

func (h holding) holder() string {
	if h.joint != nil {
		return h.joint.Holder
	}
	return h.split.Headers[0].Holder
}

func (h holding) convert(w io.Writer, form deal.Form) (spelled []string, err error) {
	if h.joint != nil {
		return deal.ConvertJoint(w, h.joint.File(), form)
	}
	return deal.Convert(w, h.split.Shares, form)
}

func writeShare(in *inputs, own holding, form deal.Form, out *output.Output) error {
	var spelled []string
	err := in.write(out, "converting", func(w io.Writer) (err error) {
		spelled, err = own.convert(w, form)
		return err
	})
	switch {
	case err != nil:
		return err
	case own.joint != nil:
		terminal.Notef("%s", jointreport.Converted(own.joint, out.Name, spelled))
	default:
		terminal.Notef("%s", report.Converted(in.Inputs, own.split.Headers, out.Name, spelled))
	}
	return nil
}

func partialFlag() cli.Flag {
	return &cli.BoolFlag{Name: "partial", Usage: "go on even if some of the holder's shares are missing or damaged"}
}

// oneHolding returns the shares of the one holder that the inputs are of. The caller wipes a joint key's.
func oneHolding(c *cli.Context, in *inputs) (own holding, err error) {
	if in.areJoint() {
		own.joint, err = in.takeJointShare()
	} else {
		own.split, err = oneSplitHolding(c, in)
	}
	return own, err
}

func oneSplitHolding(c *cli.Context, in *inputs) (*recovery.Holding, error) {
	own, err := recovery.One(in.Inputs)
	if err != nil {
		return nil, err
	}
	for _, fault := range own.LeftOut {
		terminal.Warn("left out " + report.Fault(fault))
	}
	switch {
	case own.Incomplete != nil && !c.Bool("partial"):
		return nil, problem.Distrustf("%w\nNothing was written. Give all of their pages, or another copy of their file. "+
			"To pass on only this part, add --partial.", own.Incomplete)
	case own.Incomplete != nil:
		terminal.Warn(own.Incomplete.Error() + ", so this is only a part of what they hold")
	case own.MayBeIncomplete:
		terminal.Warn("if that was a further share of " + own.Headers[0].Holder + ", this is only a part of what they hold")
	}
	return own, nil
}

// shareOutput opens what -o names, or in a folder the holder's file.
func shareOutput(c *cli.Context, in *inputs, holder string, form deal.Form) (*output.Output, error) {
	path := c.String("output")
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		name, err := deal.FileName(holder, form.Format, form.Recipient != nil)
		if refused, ok := errors.AsType[*filename.NameError](err); ok {
			return nil, problem.Usagef("%s\nName the file yourself, with -o FILE.", refused.Problem())
		}
		const separator = string(filepath.Separator)
		path = strings.TrimSuffix(path, separator) + separator + name // Join would drop a link that ".." follows
	}
	out, err := in.openOutput(output.Request{Path: path})
	if err == nil && out.OnScreen() && form.Format != deal.Text && !form.Armored {
		return nil, output.ErrBinary
	}
	return out, err
}
