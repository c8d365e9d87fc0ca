// Hss splits a secret among holders under a hierarchical policy, and combines
// their shares to get it back. Run "hss help" for its commands.
//
// This package has a file for each command, which declares the flags, turns them
// into a plain request, calls a package under internal, and shows what package
// report makes of the result. It holds no logic worth a unit test.
package main

import (
	"cmp"
	"errors"
	"os"
	"runtime/debug"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/hss/hss/cmd/hss/internal/manual"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/process"
	"github.com/hss/hss/cmd/hss/internal/terminal"
)

func main() {
	process.Guard()
	err := run(os.Args[1:])
	if errors.Is(err, terminal.ErrInterrupted) {
		process.Die(os.Interrupt)
	}
	process.Exit(exitStatus(err), lastWords(err))
}

// commands lists the commands in the order that the help shows them. It sorts the
// groups by their headings, after the two commands that have none.
func commands() []*cli.Command {
	return slices.Concat(
		[]*cli.Command{splitCommand(), combineCommand()},
		group("Checking", verifyCommand(), inspectCommand(), policyCommand()),
		group("Holders and their shares", reshareCommand(), reissueCommand(), convertCommand(), inviteCommand(), sendCommand()),
		group("Keys", keygenCommand(), jointCommand()),
		group("More", matroidCommand(), manual.CompletionCommand(), manual.Command()),
	)
}

func group(heading string, commands ...*cli.Command) []*cli.Command {
	for _, c := range commands {
		c.Category = heading
	}
	return commands
}

func run(args []string) error {
	app := newApp()
	args = manual.HelpAsFlag(app.Commands, args)
	args, err := manual.FlagsFirst(app.Commands, args)
	if err != nil {
		return err
	}
	if err := manual.RefuseSecrets(args); err != nil {
		return err
	}
	app.OnUsageError = func(c *cli.Context, err error, _ bool) error { return manual.BadFlag(c.Command, args, err) }
	finishCommands(app.Commands, app.OnUsageError)
	var noTopic error // of "hss help WORD"
	app.CommandNotFound = func(c *cli.Context, word string) {
		noTopic = manual.UnknownCommand(&cli.Command{HelpName: app.HelpName, Subcommands: app.Commands}, word)
	}
	err = app.Run(append([]string{app.Name}, args...))
	return cmp.Or(err, noTopic)
}

func newApp() *cli.App {
	return &cli.App{
		Name:     "hss",
		HelpName: "hss",
		Usage:    "split a secret under a hierarchical policy, and get it back",
		Version:  version(),
		Description: `Example:
  hss split -t 3 -n 5 -o shares root.key
  hss combine -o root.key shares/share-1.hss shares/share-3.hss shares/share-4.hss

Exit status: 0 done; 1 input, output or other failure; 2 bad usage or policy;
3 sound shares but no quorum; 4 damaged or mixed shares.`,
		Commands:                  commands(),
		DisableSliceFlagSeparator: true,
		Action:                    needCommand,
		ExitErrHandler:            func(*cli.Context, error) {},
	}
}

// finishCommands gives every command the same handling of bad usage.
func finishCommands(commands []*cli.Command, badFlag cli.OnUsageErrorFunc) {
	for _, c := range commands {
		c.OnUsageError = badFlag
		c.HideHelpCommand = true // "help" may be a file
		if c.Action == nil {
			c.Action = needCommand
		}
		finishCommands(c.Subcommands, badFlag)
	}
}

func needCommand(c *cli.Context) error {
	if c.Args().Present() {
		return manual.UnknownCommand(c.Command, c.Args().First())
	}
	return problem.Usagef("a command is needed\nRun %q for the commands.", c.Command.HelpName+" --help")
}

// release is set by the linker in a release build.
var release string

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && release == "" {
		return info.Main.Version
	}
	return release
}
