package recoverpage

import (
	"bytes"
	"fmt"
	"image"
	"slices"

	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/cmd/hss/internal/recovery"
	"github.com/hss/hss/cmd/hss/internal/scan"
	"github.com/hss/hss/internal/wiping"
	"github.com/hss/hss/share"
)

// A text is an input that was typed or filmed, and may grow.
type text struct {
	*shelf
	data []byte
}

func (p *Page) newText(name string, medium Medium) *text {
	t := &text{shelf: p.newShelf(File{Path: name})}
	p.media[t.name] = medium
	p.add(t.shelf)
	return t
}

// set gives a text new contents, which it keeps.
func (p *Page) set(t *text, data []byte) {
	t.data = data
	t.files[t.name] = File{Path: t.name, Size: int64(len(data)), Data: bytes.NewReader(data)}
	p.session.Changed(t.name)
}

// findingsOf returns the findings that a text has a part in.
func (p *Page) findingsOf(t *text) []recovery.Finding {
	return slices.DeleteFunc(slices.Clone(p.status.Findings), func(found recovery.Finding) bool {
		return !slices.Contains(found.Sources, t.source())
	})
}

// faultOf returns the first of those that retyping could put right, or nil.
func (p *Page) faultOf(t *text) *recovery.Finding {
	for _, found := range p.findingsOf(t) {
		if slices.Contains([]recovery.State{recovery.Unfinished, recovery.Damaged, recovery.Unusable}, found.State) {
			return &found
		}
	}
	return nil
}

// Type takes what was typed or pasted, and does not keep typed. While
// [View.Unfinished] is set, the next call is taken for a correction of this
// one, unless it would lose a sound line.
func (p *Page) Type(typed []byte) *View {
	if !p.corrects(typed) {
		p.draft = p.newText("typed text", Typed)
	}
	wiping.Wipe(p.draft.data)
	p.set(p.draft, bytes.Clone(typed))
	view := p.review()
	fault := p.faultOf(p.draft)
	switch {
	case fault == nil:
	case fault.State == recovery.Unusable && gather.KindOf(fault.Err) == gather.Unknown && len(p.findingsOf(p.draft)) == 1:
		view = p.withdrawDraft() // it may be a passphrase, or anything
	default:
		view.Unfinished = p.word(*fault).Detail
	}
	return view
}

// withdrawDraft forgets a text with nothing of a share in it.
func (p *Page) withdrawDraft() *View {
	p.session.Withdraw(p.draft.name)
	p.rows = slices.DeleteFunc(p.rows, func(r *row) bool { return r.source == p.draft.source() })
	delete(p.names, p.draft.name)
	delete(p.media, p.draft.name)
	wiping.Wipe(p.draft.data)
	p.draft = nil
	view := p.review()
	view.NoShare = true
	return view
}

// corrects reports whether a text can replace the draft with nothing lost: the
// draft is faulty, all that it gave came from lines, and the text has its sound ones.
func (p *Page) corrects(typed []byte) bool {
	if p.draft == nil || p.session.IsLeftOut(p.draft.source()) || p.faultOf(p.draft) == nil {
		return false
	}
	isNotOfLines := func(found recovery.Finding) bool { return found.Mending == nil }
	had, have := soundLines(p.draft.data), soundLines(typed)
	isLost := func(line share.Line) bool { return !slices.Contains(have, line) }
	return had != nil && !slices.ContainsFunc(had, isLost) && !slices.ContainsFunc(p.findingsOf(p.draft), isNotOfLines)
}

func soundLines(text []byte) (lines []share.Line) {
	for row := range bytes.Lines(text) {
		line, isLine := share.CheckLine(row)
		if isLine && !line.Slip {
			lines = append(lines, line)
		}
	}
	return lines
}

// See takes a frame from a camera, and returns nil if it has no new code of a share.
func (p *Page) See(frame image.Image) *View {
	codes, _ := scan.Image(frame) // a frame that is too large shows nothing
	defer wiping.Wipe(codes)
	var latest *text
	for code := range bytes.Lines(codes) {
		line, ofShare := share.CheckLine(code)
		if !ofShare {
			continue
		}
		t := p.filmed(line.Mark)
		if !bytes.Contains(t.data, code) { // not constant-time, and neither is finding a code
			p.set(t, append(t.data, code...))
			latest = t
		}
	}
	if latest == nil {
		return nil
	}
	view := p.review()
	if fault := p.faultOf(latest); fault != nil {
		view.Unfinished = cameraNote(recovery.GapOf(fault.Err))
	}
	return view
}

// filmed returns the text that collects the codes of the share with this mark.
func (p *Page) filmed(mark int) *text {
	if p.camera[mark] == nil || p.session.IsLeftOut(p.camera[mark].source()) {
		p.camera[mark] = p.newText("camera", Filmed)
	}
	return p.camera[mark]
}

func cameraNote(gap *recovery.Gap) string {
	if gap == nil || gap.Page == nil {
		return "Good: some of the codes are read. Now move slowly along the others."
	}
	return fmt.Sprintf("Good. This sheet has several pages. Once you have moved along all the codes of this one, "+
		"show the next page. The first line that is still needed is %v.", gap.Lines[:1])
}
