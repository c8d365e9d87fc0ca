package recoverpage

import (
	"github.com/hss/hss/cmd/hss/internal/agekeys"
	"github.com/hss/hss/cmd/hss/internal/gather"
	"github.com/hss/hss/cmd/hss/internal/recovery"
	"github.com/hss/hss/share"
)

// A sealedFile is an age file that the secret opens.
type sealedFile struct {
	inputs *gather.Inputs
	source gather.Source
}

// listSealed adds to the result the files among some inputs that its key opens.
func (p *Page) listSealed(in *gather.Inputs) {
	for _, source := range p.result.OpenedBy(p.result.key, in) {
		p.result.files = append(p.result.files, sealedFile{inputs: in, source: source})
	}
}

// AddSealed takes files, and folders of them, for the recovered key to open. It
// opens the first that is for that key, and lists the rest.
func (p *Page) AddSealed(files []File) *View {
	if p.result == nil || p.result.key == nil {
		return p.at(AddShares, "")
	}
	noScan := func([]byte) ([]byte, error) { return nil, nil }
	in := &gather.Inputs{Ring: new(agekeys.Ring), Scan: noScan}
	for _, input := range p.shelve(files) {
		in.FS = input
		_ = in.AddPath(input.name) // a file that cannot be read is not listed
	}
	listed := len(p.result.files)
	p.listSealed(in)
	switch found := in.Files(); {
	case len(p.result.files) > listed:
		return p.Open(listed)
	case len(files) == 1 && files[0].Size > MaxFile:
		return p.failToOpen(files[0].Path + ": " + errTooLarge.Error() + ".")
	case len(found) == 1:
		plain, err := recovery.Unseal(p.result.key, in, found[0])
		return p.offerContents(found[0].Name, plain, err)
	}
	return p.failToOpen("None of those files was encrypted to this key.")
}

// Open offers what is inside the i-th of [View.Files].
func (p *Page) Open(i int) *View {
	if p.result == nil || i < 0 || i >= len(p.result.files) {
		return p.at(AddShares, "")
	}
	file := p.result.files[i]
	plain, err := recovery.Unseal(p.result.key, file.inputs, file.source)
	return p.offerContents(file.source.Name, plain, err)
}

// failToOpen asks for another file, and keeps the key.
func (p *Page) failToOpen(why string) *View {
	if p.result.Report().Kind == share.SealedKey {
		return p.ending(AddSealed, say(why))
	}
	view := p.Key()
	view.Problem = say(why)
	return view
}
