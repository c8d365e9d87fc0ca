package main

import (
	"crypto/rand"
	"io"
	"strconv"

	"github.com/urfave/cli/v2"

	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/report"
)

func keygenCommand() *cli.Command {
	return &cli.Command{
		Name:  "keygen",
		Usage: "make a key that no one has seen, and split it",
		Description: `Makes an age identity in memory, splits it, and prints only its public
recipient. Anyone can encrypt to that, and only a quorum can decrypt.

Examples:
  hss keygen -p policy.yaml > recipient.txt
  age -R recipient.txt -o backup.age backup.tar
  hss combine --unseal backup.age -o backup.tar shares

  hss keygen -t 3 -n 5 --bytes 32`,
		Flags: dealFlags("shares", append(passphraseFlags(),
			&cli.StringFlag{Name: "bytes", Usage: "split `N` random bytes instead, up to 1048576"},
		)...),
		Action: runKeygen,
	}
}

const maxRandomBytes = 1 << 20

func runKeygen(c *cli.Context) error {
	if c.Args().Present() {
		return problem.Usagef("keygen takes no file\nTo split a secret that you have, use \"hss split\".")
	}
	size, err := strconv.Atoi(c.String("bytes"))
	validSize := err == nil && 1 <= size && size <= maxRandomBytes
	if c.IsSet("bytes") && !validSize {
		return problem.Usagef("--bytes must be a number from 1 to %d", maxRandomBytes)
	}
	if err := agekeys.Available(); err != nil && !c.IsSet("bytes") {
		return problem.WithHint(err, "With --bytes N, keygen makes a key without age.")
	}
	in := newInputs()
	defer in.close()
	d, err := planDeal(c, in)
	if err != nil {
		return err
	}
	defer d.Abort()
	if err := d.CheckSize(int64(size)); err != nil {
		return err
	}
	if err := beginDeal(d); err != nil {
		return err
	}
	in.progress.Start("splitting")
	if c.IsSet("bytes") {
		err = d.Split(io.LimitReader(rand.Reader, int64(size)))
	} else {
		err = d.Keygen()
	}
	in.progress.Stop()
	if err != nil {
		return err
	}
	return finishDeal(c, in, d, (*report.Dealt).Summary)
}
