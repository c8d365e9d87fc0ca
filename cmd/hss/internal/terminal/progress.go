package terminal

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
)

// A Progress shows, on a terminal, that long work is going on: a bar while many
// bytes are read, and otherwise the seconds that have passed. The zero value is
// ready to use.
type Progress struct {
	lock        sync.Mutex
	done, total int64
	unknown     bool // some input has no size
	waiting     int  // reads that are under way
	what        string
	clockOnly   bool
	started     time.Time // zero while nothing is to be shown
	clock       *time.Timer
	bar         *progressbar.ProgressBar
}

// Watch counts what is read from src, whose file is info.
func (p *Progress) Watch(src io.Reader, info fs.FileInfo) io.Reader {
	p.lock.Lock()
	defer p.lock.Unlock()
	if info.Mode().IsRegular() {
		p.total += info.Size()
	} else {
		p.unknown = true
	}
	return countingReader{src: src, progress: p}
}

// Done returns how many bytes have been read.
func (p *Progress) Done() int64 {
	p.lock.Lock()
	defer p.lock.Unlock()
	return p.done
}

// Start begins a phase of work. Call Stop before anything goes to standard output.
func (p *Progress) Start(what string) { p.start(what, false) }

// StartClock is Start for a phase that gets no bar, as questions may come in it.
func (p *Progress) StartClock(what string) { p.start(what, true) }

func (p *Progress) start(what string, clockOnly bool) {
	p.Stop()
	if !Is(os.Stderr) {
		return
	}
	p.lock.Lock()
	defer p.lock.Unlock()
	p.what = what
	p.clockOnly = clockOnly
	p.started = time.Now()
	p.clock = time.AfterFunc(time.Second, p.tick)
}

func (p *Progress) tick() {
	p.lock.Lock()
	defer p.lock.Unlock()
	if p.started.IsZero() {
		return
	}
	// A program that is slow to feed a pipe may be asking something itself.
	if p.bar == nil && p.waiting == 0 {
		showStatus(fmt.Sprintf("%s... %.0f s", p.what, time.Since(p.started).Seconds()))
	}
	p.clock.Reset(time.Second)
}

func (p *Progress) beginRead() {
	p.lock.Lock()
	defer p.lock.Unlock()
	p.waiting++
}

func (p *Progress) endRead(n int) {
	p.lock.Lock()
	defer p.lock.Unlock()
	p.waiting--
	p.done += int64(n)
	// A key that is slow to arrive gets no bar, which would show its length.
	long := p.done >= 1<<20 && !p.started.IsZero() && time.Since(p.started) > 300*time.Millisecond
	if !long || p.clockOnly {
		return
	}
	if p.bar == nil {
		total := p.total
		if p.unknown {
			total = -1
		}
		clearStatus()
		p.bar = newBar(total, p.what, progressbar.OptionShowBytes(true), progressbar.OptionSetWidth(24))
	}
	_ = p.bar.Set64(p.done) // a bar that cannot be drawn must not stop the work
}

// Stop takes the progress off the screen.
func (p *Progress) Stop() {
	p.lock.Lock()
	defer p.lock.Unlock()
	if p.started.IsZero() {
		return
	}
	if p.bar != nil {
		_ = p.bar.Clear()
	}
	clearStatus()
	p.clock.Stop()
	p.bar = nil
	p.started = time.Time{}
}

func newBar(total int64, what string, options ...progressbar.Option) *progressbar.ProgressBar {
	return progressbar.NewOptions64(total, append(options,
		progressbar.OptionSetWriter(os.Stderr),
		progressbar.OptionSetDescription(what),
		progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionSetSpinnerChangeInterval(0),
		progressbar.OptionClearOnFinish(),
	)...)
}

type countingReader struct {
	src      io.Reader
	progress *Progress
}

func (c countingReader) Read(p []byte) (int, error) {
	c.progress.beginRead()
	n, err := c.src.Read(p)
	c.progress.endRead(n)
	return n, err
}

// Steps shows work that comes in so many units: as a bar on a terminal, and
// elsewhere as an occasional line.
func Steps(what, units string) (progress func(done, total int), finish func()) {
	if !Is(os.Stderr) {
		var last time.Time
		return func(done, total int) {
			if time.Since(last) > 5*time.Second || done == total {
				Notef("%s: %d of %d %s", what, done, total, units)
				last = time.Now()
			}
		}, func() {}
	}
	var bar *progressbar.ProgressBar
	progress = func(done, total int) {
		if bar == nil {
			bar = newBar(int64(total), what, progressbar.OptionShowCount())
		}
		_ = bar.Set(done)
	}
	return progress, func() {
		if bar != nil {
			_ = bar.Finish()
		}
	}
}

// Reading names the file that a phase has come to.
func (p *Progress) Reading(name string) {
	const most = 50 // characters, so that the status keeps to one line
	shown := []rune(Printable(name))
	if len(shown) > most {
		shown = append([]rune("…"), shown[len(shown)-most:]...)
	}
	p.lock.Lock()
	defer p.lock.Unlock()
	p.what = "reading " + strings.ReplaceAll(string(shown), "\n", " ")
}
