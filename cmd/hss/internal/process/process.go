// Package process turns off core dumps, and cleans up on a signal. It is the
// only package that ends the process.
package process

import (
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"

	"github.com/hss/hss/cmd/hss/internal/staging"
	"github.com/hss/hss/cmd/hss/internal/terminal"
)

// Guard keeps secrets out of core dumps, and has a signal clean up
// before it ends the process.
func Guard() {
	disableCoreDumps()
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE) // a closed pipe is then an error like any other
	signals := make(chan os.Signal, 1)
	for _, s := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT} {
		if !signal.Ignored(s) {
			signal.Notify(signals, s)
			signal.Notify(arrived, s)
		}
	}
	go func() { Die(<-signals) }()
}

var arrived = make(chan os.Signal, 1)

// YieldToSignals does not return if a signal has arrived. Call it before
// committing: Ctrl-C also stops the program that feeds a pipe, and the secret
// then seems to end early.
func YieldToSignals() {
	signal.Stop(arrived) // waits for any that is on its way
	select {
	case s := <-arrived:
		Die(s)
	default:
	}
}

// ending is held by whichever of Die and Exit gets to end the process.
var ending sync.Mutex

// Die removes unfinished files, and then ends the process by the signal, so
// that a shell script stops too.
func Die(s os.Signal) {
	ending.Lock()
	staging.Interrupt()
	terminal.Interrupt()
	terminal.Notef("\nhss: interrupted")
	self, err := os.FindProcess(os.Getpid())
	if err == nil && s != syscall.SIGQUIT { // which would print the stacks
		signal.Reset(s)
		if err := self.Signal(s); err == nil {
			time.Sleep(time.Second)
		}
	}
	os.Exit(1)
}

// Exit prints the message, if any, and ends the process, unless a signal is doing so.
func Exit(status int, message string) {
	if status != 0 {
		YieldToSignals() // Ctrl-C ends a plugin too, and its failure may get here first
	}
	ending.Lock()
	if message != "" {
		terminal.Notef("%s", message)
	}
	os.Exit(status)
}
