// Compare times hss against other secret sharing tools, and prints the
// Markdown tables of docs/performance.md. Run it in its own folder:
//
//	go run .
//	go run . -only bare,purego -rounds 5
//
// It exits with status 1 if something could not be measured or a secret came
// back wrong.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"strings"
	"syscall"
)

var sections = []struct {
	name string
	run  func(*bench) error
}{
	{name: "bare", run: bareSection},
	{name: "purego", run: puregoSection},
	{name: "files", run: filesSection},
	{name: "key", run: keySection},
	{name: "policies", run: policiesSection},
	{name: "slowest", run: slowestSection},
	{name: "stream", run: streamSection},
	{name: "signatures", run: signaturesSection},
	{name: "verifiable", run: verifiableSection},
	{name: "signing", run: signingSection},
}

// A bench holds the settings and the state of one run.
type bench struct {
	ctx       context.Context
	out       io.Writer
	rounds    int
	search    int // groups to try, for the slowest policy
	streamMiB int64
	dir       string // for secrets and shares
	binDir    string // apart from dir, since a tmpfs may forbid programs
	hss       string // the command, once it is built
	title     string // of the table being printed
}

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "compare:", err)
		os.Exit(1)
	}
}

func run() error {
	var names []string
	for _, s := range sections {
		names = append(names, s.name)
	}
	b := &bench{out: os.Stdout}
	only := flag.String("only", strings.Join(names, ","), "run only these `sections`")
	parent := flag.String("dir", "/dev/shm", "keep files in this `folder`, which should be a tmpfs")
	flag.IntVar(&b.rounds, "rounds", 11, "take each median over this many rounds (the slowest rows stop at 3)")
	flag.Int64Var(&b.streamMiB, "stream", 2048, "`MiB` in the stream section's secret; needs six times that space")
	flag.IntVar(&b.search, "search", 0, "try this many groups for a slower policy than the slowest known")
	flag.Parse()
	chosen := strings.Split(*only, ",")
	for _, name := range chosen {
		if !slices.Contains(names, name) {
			return fmt.Errorf("no section %q: choose from %s", name, strings.Join(names, ", "))
		}
	}
	if b.rounds < 1 || b.streamMiB < 1 || flag.NArg() > 0 {
		return errors.New("-rounds and -stream must be positive, and there are no arguments")
	}

	var stop func()
	b.ctx, stop = signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGPIPE)
	defer stop()
	var err error
	b.dir, err = os.MkdirTemp(*parent, "hss-compare-")
	if err != nil {
		return fmt.Errorf("%w: choose another folder with -dir", err)
	}
	defer os.RemoveAll(b.dir)
	b.binDir, err = os.MkdirTemp("", "hss-compare-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(b.binDir)

	fmt.Fprintf(b.out, "%s, %s/%s, %d cores, medians of %d rounds.\n",
		runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), b.rounds)
	var failures []error
	for _, s := range sections {
		if slices.Contains(chosen, s.name) && b.ctx.Err() == nil {
			if err := s.run(b); err != nil {
				failures = append(failures, fmt.Errorf("%s: %w", s.name, err))
			}
		}
	}
	return errors.Join(failures...)
}
