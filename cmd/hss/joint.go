package main

import (
	"bytes"
	"fmt"
	"io"

	"github.com/urfave/cli/v2"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/cmd/hss/internal/joint/jointkey"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/internal/wiping"
)

func jointCommand() *cli.Command {
	return &cli.Command{
		Name:  "joint",
		Usage: "open files or sign with a key that is never put together",
		Description: `A joint key is an ordinary age or Ed25519 key to everyone else. A quorum of its
holders uses it, each at home, and nobody hands over a share.`,
		Subcommands: []*cli.Command{
			// In the order of a key's life: new, open, sign, certify, check, redeal, answer, finish, export.
		},
	}
}

// jointPublic reads a joint key's public file.
func (in *inputs) jointPublic(path string) (*jointkey.Public, error) {
	f, err := in.files.Open(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the key's public file: %w", err)
	}
	defer f.Close()
	return jointkey.ReadPublic(path, f)
}

// oneJointShare reads the identities given with -i, and then the one share of a
// joint key that the paths hold. The caller wipes it.
func (in *inputs) oneJointShare(c *cli.Context, paths []string) (*jointkey.Share, error) {
	if len(paths) != 1 {
		return nil, problem.Usagef("one share is needed\nName its file.")
	}
	if err := in.addIdentities(c); err != nil {
		return nil, err
	}
	f, err := in.files.Open(paths[0])
	if err != nil {
		return nil, err
	}
	defer f.Close()
	var data, plain wiping.Buffer
	defer data.Wipe()
	defer plain.Wipe()
	if _, err := wiping.Copy(&data, io.LimitReader(f, gather.MaxText)); err != nil {
		return nil, err
	}
	if !agekeys.IsEncrypted(data.Data) {
		return jointkey.ParseShare(data.Data)
	}
	src, err := in.Ring.DecryptNamed(paths[0], bytes.NewReader(data.Data))
	if err != nil {
		return nil, err
	}
	if _, err := wiping.Copy(&plain, src); err != nil {
		return nil, err
	}
	return jointkey.ParseShare(plain.Data)
}
