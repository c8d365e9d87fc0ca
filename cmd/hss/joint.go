package main

import "github.com/urfave/cli/v2"

func jointCommand() *cli.Command {
	return &cli.Command{
		Name:  "joint",
		Usage: "open files or sign with a key that is never put together",
		Description: `A joint key is an ordinary age or Ed25519 key to everyone else. A quorum of its
holders uses it, each at home, and nobody hands over a share.

Example:
  hss joint new --for open -p policy.yaml -o shares`,
		Subcommands: []*cli.Command{
			jointNewCommand(),
			jointOpenCommand(),
			jointSignCommand(),
			jointCertifyCommand(),
			jointCheckCommand(),
			jointRedealCommand(),
			jointCodeCommand(),
			jointAnswerCommand(),
			jointFinishCommand(),
			jointExportCommand(),
		},
	}
}
