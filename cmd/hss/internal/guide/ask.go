package guide

import (
	"bytes"
	"errors"
	"io"
	"strings"

	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/cmd/hss/internal/problem"
	"github.com/hss/hss/cmd/hss/internal/recovery"
	"github.com/hss/hss/cmd/hss/internal/report"
	"github.com/hss/hss/share"
)

// These are the questions after a quorum has been entered. A slip in answering
// one must not cost the shares, which may have been typed.

const whereToLook = `The fingerprint tells the real split from one that someone else made to look like it.
Whoever made the split should have kept it apart from the shares: with a will, say,
or in a letter to the holders. Look for that, or ask them. What you have entered is
kept while you find out.

`

const adviceIfUnsure = whereToLook + `If there is no record, what counts is where the shares came from. If each came from
its own holder, and you trust them, type "trust" to go on without one.`

const adviceInDoubt = whereToLook + `A yes will not do here. If there is no record, give up with Ctrl-D, and start again
with only the shares that came from holders whom you trust.`

var errNotConfirmed = problem.Distrustf("the fingerprint was not confirmed, so no secret is given out")

// confirm asks about the fingerprint, since anyone can make a split. It returns nil
// if there are more shares to enter: a "no" is not the end, as they may have misread.
func (g *Guide) confirm() (*recovery.Recovery, error) {
	switch g.status.Next() {
	case recovery.Ready:
		return g.Session.Start(false)
	case recovery.Compare:
		g.Notef("\nThat is a quorum of the split with the fingerprint\n\n    %v\n\n"+
			"Compare it with the one that was recorded at the split.", g.status.Quorum.Fingerprint)
	case recovery.TypeFingerprint:
		g.Notef("\nThere is a quorum, but some of these shares could have been planted.\n%s\n"+
			"Type the fingerprint from your own record. Do not copy it from this screen or from a sheet.",
			report.Doubt(g.status.Doubt))
	}
	g.refused = true
	for {
		byEye := g.status.Next() == recovery.Compare
		answer, err := g.askFingerprint(byEye)
		if err != nil {
			return nil, err
		}
		typed, typingErr := share.ParseFingerprint(answer)
		switch {
		case typingErr == nil:
			g.Session.Record(typed)
			g.status = g.Session.Status()
			if !g.status.NoneOnRecord() {
				return g.startOnRecord()
			}
			g.Notef("Warning: the fingerprint that you typed is NOT the same. Type it again, or answer no.")
		case byEye && (answer == "yes" || answer == "y"):
			g.Notef("Fingerprint confirmed.")
			return g.Session.Start(true)
		case byEye && answer == "trust":
			g.Notef("Warning: %s", report.Assurance(recovery.Unconfirmed))
			return g.Session.Start(false)
		case answer == "no" || answer == "n":
			g.Notef("Then these may not be the shares that you are after, and no secret is given out.\n" +
				"They are kept: enter other shares, or press Enter to compare again. Ctrl-D gives up.")
			return nil, nil
		case byEye:
			g.Notef("%s", adviceIfUnsure)
		default:
			g.Notef("%s", adviceInDoubt)
		}
	}
}

// askFingerprint returns the answer in lower case, and discards the rest of a paste.
func (g *Guide) askFingerprint(byEye bool) (string, error) {
	prompt := Prompt{Text: "Fingerprint on record (or no): ", Echo: echoAnswer}
	if byEye {
		prompt.Text = "Is it the same? (yes/no) "
	}
	line, err := g.ReadLine(prompt)
	defer clear(line)
	g.Drain()
	switch {
	case err == io.EOF:
		return "", errNotConfirmed
	case err != nil && !errors.Is(err, gather.ErrTooMuchText):
		return "", err
	}
	return strings.ToLower(strings.TrimSpace(string(line))), nil
}

// startOnRecord goes on once some share has the fingerprint that was typed.
func (g *Guide) startOnRecord() (*recovery.Recovery, error) {
	g.refused = false
	if g.status.Next() == recovery.Ready {
		g.Notef("Fingerprint confirmed.")
		return g.Session.Start(false)
	}
	g.Notef("Only the shares with that fingerprint count now, and they are not yet enough.")
	g.noteStanding()
	return nil, nil
}

// askPath returns "" for an empty answer. A surplus share may be entered here, and is not taken for a path.
func (g *Guide) askPath() (string, error) {
	for {
		line, err := g.ReadLine(Prompt{Text: "file> ", Echo: echoPath})
		if err == io.EOF {
			return "", errGivenUp
		}
		if _, isOfShare := share.CheckLine(line); !isOfShare {
			return unquotePath(string(line)), err
		}
		clear(line)
		g.Drain()
		g.Notef("That is a line of a share, and there are enough of those. Give a path.")
	}
}

// AskOutput saves a secret that the screen cannot show. It asks for paths until
// open takes one.
func (g *Guide) AskOutput(open func(path string) error) error {
	g.Notef("The secret is not text, so it cannot be shown. Name a new file for it.")
	for {
		path, err := g.askPath()
		if err != nil {
			return err
		}
		if path == "" || path == "-" {
			continue
		}
		err = open(path)
		if err == nil {
			return nil
		}
		g.Notef("%s", report.Error(err))
	}
}

// Unseal returns what is inside a sealed file, and that file's name. It tries the
// one that is given, if that is not nil, or else one that came with the shares,
// and then asks for others. If the person gives none, what it returns is the key.
func (g *Guide) Unseal(given *gather.Sealed, quorum *recovery.Recovery, key []byte) (io.Reader, string, error) {
	info := quorum.Report().Info
	switch {
	case given != nil:
	case info.Kind == share.SealedKey:
		g.Notef("The secret is the key of the sealed file %s.", info.SealedFile)
	default:
		return g.offerFiles(quorum, key)
	}
	for {
		plain, name, err := quorum.OpenWhole(given, key)
		if err == nil {
			return plain, name, nil
		}
		if !errors.Is(err, recovery.ErrNoSealedFile) {
			g.Notef("%s", report.Error(err))
		}
		given, err = g.askSealed()
		if given == nil {
			return bytes.NewReader(key), "", err
		}
	}
}

// offerFiles is Unseal for a key that is a secret in its own right. It asks
// nothing unless a file for that key came with the shares.
func (g *Guide) offerFiles(quorum *recovery.Recovery, key []byte) (io.Reader, string, error) {
	files := quorum.OpenedBy(key, quorum.Inputs)
	if files == nil {
		return bytes.NewReader(key), "", nil
	}
	for _, file := range files {
		g.Notef("The secret is a key, and opens %s.", file.Name)
	}
	chosen, err := g.askSealed()
	if chosen == nil {
		return bytes.NewReader(key), "", err
	}
	return g.Unseal(chosen, quorum, key)
}

// askSealed asks for paths until one is of an age file. It returns nil for an empty answer.
func (g *Guide) askSealed() (*gather.Sealed, error) {
	for {
		g.Notef("Give the path of the file to open, or press Enter for the secret itself.")
		path, err := g.askPath()
		if err != nil || path == "" {
			return nil, err
		}
		sealed, err := g.Session.Inputs.OpenSealed(path)
		if err == nil {
			return sealed, nil
		}
		g.Notef("%s", report.Error(err))
	}
}
