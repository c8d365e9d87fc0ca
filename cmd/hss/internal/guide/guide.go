// Package guide is the conversation of a guided recovery, in which shares are
// entered one at a time. It talks through a [Console], so it needs no terminal,
// and it reads no file itself: paths go to package gather.
package guide

import (
	"bytes"
	"cmp"
	"errors"
	"io"

	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/cmd/hss/internal/recovery"
	"github.com/hss/hss/cmd/hss/internal/report"
	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/share"
)

// A Console is the person's side of the conversation. It makes what it shows
// safe to show.
type Console interface {
	// ReadLine returns io.EOF if the person gives up, and gather.ErrTooMuchText
	// for a line that is more than it takes. The caller wipes the line.
	ReadLine(Prompt) ([]byte, error)

	// More reports whether further input follows at once, as in a paste.
	More() bool

	// Drain discards the rest of a paste.
	Drain()

	Notef(format string, args ...any)
}

// A Prompt says how to ask for a line.
type Prompt struct {
	Text      string
	Echo      func(line []byte) string // what to show of it meanwhile
	ShowPaste bool                     // even if it comes faster than typing
	Previous  []byte                   // what the person can bring back to edit
}

var errGivenUp = errors.New("the recovery was given up")

const welcome = `Enter the shares one at a time. Paste one, scan its codes, type its numbered
lines, or give the path of its file or picture. Shares are not shown, unless you
type "show". Type "help" for more. Ctrl-D gives up.`

const help = `Each holder has a sheet or a file. For each of them, do one of these:
  - Drag the file into this window, and press Enter. It can be a photograph or
    scan of the sheet, a PDF, a ZIP file or a folder. Several at once are fine.
  - Paste the share's text, or read the sheet's codes with a bar code scanner.
  - Type the sheet's numbered lines, such as "001: V7CZ ...", pressing Enter after
    each. Case and spaces do not matter. Type ? for a character that you cannot
    read. Skip a line that is lost, and type a line that starts with R instead.
For an encrypted share, also give the file that holds its key.

  show, hide   whether what you type is on the screen
  arrow keys   move within the line; the up arrow brings back the last one
  Enter        say who is present and who is still needed
  Ctrl-D       give up`

// A Guide is one conversation.
type Guide struct {
	Console
	Session *recovery.Session

	shown    bool          // the person has asked to see what they type
	entry    wiping.Buffer // a paste that is still coming in
	pasting  bool          // the line before had more right behind it
	previous wiping.Buffer // the line before

	progress
}

// Collect adds shares to the session until they make a quorum, and its fingerprint is confirmed.
func (g *Guide) Collect() (*recovery.Recovery, error) {
	g.entry = wiping.Buffer{Limit: gather.MaxText, Full: gather.ErrTooMuchText}
	g.progress = progress{status: g.Session.Status(), lines: map[share.Line]bool{}, mark: -1}
	defer g.entry.Wipe()
	defer g.previous.Wipe()
	g.Notef("%s", welcome)
	for {
		if err := g.step(); err != nil {
			return nil, err
		}
		if !g.mayEnd {
			continue
		}
		g.mayEnd = false
		g.Drain() // nothing that was pasted may answer a question
		quorum, err := g.confirm()
		if quorum != nil || err != nil {
			return quorum, err
		}
	}
}

// step takes one line.
func (g *Guide) step() error {
	prompt := Prompt{Text: "share> ", Echo: echoEntry, Previous: g.previous.Data}
	if g.shown {
		prompt.Echo, prompt.ShowPaste = echoAll, true
	}
	line, err := g.ReadLine(prompt)
	defer clear(line)
	if err == io.EOF {
		return g.giveUp()
	}
	if err == nil {
		err = g.take(line)
	}
	if errors.Is(err, gather.ErrTooMuchText) {
		g.Drain()
		g.entry.Wipe()
		g.pasting = false
		g.Notef("That is too long to enter here. Save it to a file, and give its path.")
		return nil
	}
	return err
}

// take handles one line: a word, paths, or a part of a share.
func (g *Guide) take(line []byte) error {
	first := len(g.entry.Data) == 0
	pasted := g.pasting
	g.pasting = g.More()
	if first && !g.pasting && g.obey(line) {
		return nil
	}
	if first && len(bytes.TrimSpace(line)) == 0 {
		return nil
	}
	// The words around a pasted share are not signed, and may name any file or device.
	if first || !pasted {
		if paths := g.pathsIn(line); paths != nil {
			return g.endWithPaths(paths)
		}
	}
	g.previous.Wipe()
	g.previous.Data = wiping.Append(g.previous.Data, line)
	for _, part := range [][]byte{line, []byte("\n")} {
		if _, err := g.entry.Write(part); err != nil {
			return err
		}
	}
	if g.pasting {
		return nil
	}
	if inArmor(g.entry.Data) && len(line) > 0 {
		if first || pasted {
			g.Notef("That encrypted share has no END line yet. Paste the rest, or press Enter if there is none.")
		}
		return nil
	}
	defer g.entry.Wipe()
	return g.takeEntry(g.entry.Data, first)
}

func (g *Guide) pathsIn(line []byte) []string {
	if checked, isLine := share.CheckLine(line); isLine && !checked.Slip {
		return nil
	}
	return entryPaths(g.Session.Inputs.FS, line)
}

// endWithPaths takes what has been pasted so far, and then the paths.
func (g *Guide) endWithPaths(paths []string) (err error) {
	if len(g.entry.Data) > 0 {
		err = g.takeEntry(g.entry.Data, false)
		g.entry.Wipe()
	}
	g.takePaths(paths)
	return err
}

// obey reports whether a line is one of the words that the guide knows, and acts on it.
func (g *Guide) obey(line []byte) bool {
	is := func(word string) bool { return bytes.EqualFold(bytes.Trim(line, ` "`), []byte(word)) }
	switch {
	case is("help") || is("?"):
		g.Notef("%s", help)
	case is("show"):
		g.shown = true
		g.Notef(`Lines are now shown as you type them. Make sure that no one is watching.` + "\n" +
			`Type "hide" to hide them again.`)
	case is("hide"):
		g.shown = false
		g.Notef("What you type is now hidden.")
	case is(""):
		g.noteUnfinished()
		g.noteStanding()
		g.mayEnd = g.status.Next() != recovery.AddShares || g.refused
	default:
		return false
	}
	return true
}

func (g *Guide) takePaths(paths []string) {
	for _, path := range paths {
		g.Notef("Reading %s", path) // pictures take a while
		passed := len(g.Session.Inputs.Passed)
		if err := g.Session.Add(g.Session.Inputs.FS, path); err != nil {
			g.Notef("%v", err)
			continue
		}
		if news := g.review(); !news {
			g.noteNothingNew(path, g.Session.Inputs.Passed[passed:])
		}
	}
}

func (g *Guide) noteNothingNew(path string, passed []gather.Note) {
	if len(passed) > 0 {
		g.Notef("%s", report.NoShares([]string{path}, passed))
	} else if !g.noteUnfinished() {
		g.Notef("There is nothing new in %s.", path)
	}
}

// takeEntry handles a whole paste or, if it is single, one line.
func (g *Guide) takeEntry(entry []byte, single bool) error {
	found, err := g.Session.Enter(entry)
	if err != nil {
		return err
	}
	line, isLine := share.CheckLine(entry)
	label, numbered := labelOf(entry)
	const oneLine = 80 // bytes; a code holds more
	news := found && g.review()
	switch {
	case news:
	case found && isLine && single && len(entry) < oneLine:
		g.acknowledge(line)
	case found:
		if !g.noteUnfinished() {
			g.Notef("That is here already, and counts once.")
		}
	case numbered && single:
		g.Notef("Line %s is mistyped, and was not taken. Type it again, or press the up arrow to\n"+
			`edit it. Type "show" first to see what you type.`, label.name)
	case len(bytes.TrimSpace(entry)) > 0 && !bytes.HasPrefix(entry, []byte("End of the share")):
		g.Notef(`That is neither the path of a file nor a numbered line of a share. Type "help" for what to do.`)
	}
	return nil
}

// giveUp returns the error that ends the conversation. The faults of single shares have been told already.
func (g *Guide) giveUp() error {
	switch {
	case g.refused:
		return errNotConfirmed
	case g.status.Splits == nil:
		return errors.New("no whole share was entered")
	}
	_, err := g.Session.Start(false)
	if failure, ok := errors.AsType[*recovery.Failure](err); ok {
		failure.Faults = nil
	}
	return cmp.Or(err, errGivenUp)
}
